"""Build site/ from the documentation and a folder of executed notebooks. It runs none of them."""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from faults import find_faults
from sources import NOTEBOOKS, ROOT, gather
from sphinx.cmd.build import build_main

SITE = ROOT / "site"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, help="results, or a folder that reproduce wrote")
    results = parser.parse_args().results
    missing = [f"{name}.ipynb" for name in NOTEBOOKS if not (results / f"{name}.ipynb").is_file()]
    if missing:
        parser.error(f"{results} lacks {', '.join(missing)}; `dynsub reproduce` writes them")
    shutil.rmtree(SITE, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        # MyST-NB leaves a folder of its own beside the pages, so they are built here too.
        sources, built = Path(scratch, "sources"), Path(scratch, "html")
        gather(results, sources)
        options = ["--quiet", "--fail-on-warning", "--conf-dir", str(Path(__file__).parent)]
        status = build_main(
            [*options, "--doctree-dir", f"{scratch}/trees", str(sources), str(built)]
        )
        if built.exists():
            shutil.move(built, SITE)
    if status:
        sys.exit("Sphinx found the faults above")
    if faults := find_faults(SITE):
        sys.exit("\n".join(faults))
    print(f"Open {SITE / 'index.html'}")


if __name__ == "__main__":
    main()
