"""An output folder's README.md: the verdict, and each file under the notebook that wrote it."""

import json
from collections import defaultdict
from pathlib import Path
from urllib.parse import quote

from dynsub.base.files import write_atomically
from dynsub.base.names import in_prose
from dynsub.reproduce.navigation import READING_ORDER, TO_GET_THE_REPORT, lock

MARK = "<!-- dynsub writes this index again at every run. -->"
OF_NO_NOTEBOOK = {
    "tutorial.ipynb": "The tutorial, from a planner's CSV files to an answer.",
    "long_baseline.csv": "The coverage baselines at the length that the paper's text gives. "
    "`make long-baseline` computes them, and `make paper` does not.",
    "manifest.json": "Each notebook's parameters and time, and the versions that ran.",
}


def write_index(folder: Path) -> None:
    """The manifest says who wrote what. A README.md that is the user's own is left alone."""
    path = folder / "README.md"
    with lock(folder):
        if not path.exists() or path.read_bytes().startswith(MARK.encode()):
            write_atomically(path, "\n\n".join([MARK, "# Results", *paragraphs(folder)]) + "\n")


def paragraphs(folder: Path) -> list[str]:
    entries = json.loads((folder / "manifest.json").read_bytes())["notebooks"]
    names = {x.name for x in folder.iterdir() if x.is_file() and not x.name.startswith(".")}
    found, listed = [], {"README.md"}
    if "headline.txt" in names:
        found.append((folder / "headline.txt").read_text("utf-8", "replace").strip())
    if "verdict.png" in names:
        found.append("![The paper's results beside ours](verdict.png)")
    for notebook, title in READING_ORDER.items():
        if entry := entries.get(notebook):
            about = f"The notebook, run at the {entry['parameters']['profile']} profile."
            files = dict.fromkeys([f"{notebook}.ipynb", f"{notebook}.html"], about)
            files |= entry.get("files", {})  # older releases did not record them
            found += [f"## {title}", listing({x: files[x] for x in files if x in names})]
            listed |= files.keys()
    others = {name: OF_NO_NOTEBOOK.get(name, "") for name in sorted(names - listed)}
    found += ["## Other files", listing(others)]
    if "verdict" in entries and "replication_report" not in entries:
        found.append(f"The long report is not here. To get it, run `{TO_GET_THE_REPORT}`.")
    return found


def listing(files: dict[str, str]) -> str:
    """A line for each table or figure, with a link to each of its formats."""
    links = defaultdict(list)
    for name, description in files.items():
        links[Path(name).stem, description].append(f"[{in_prose(name)}]({quote(name)})")
    lines = [f"- {', '.join(own)}: {description}" for (_, description), own in links.items()]
    return "\n".join(line.removesuffix(": ") for line in lines)
