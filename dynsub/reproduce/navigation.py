"""The pages of one output folder, and the links between them."""

import re
from pathlib import Path
from typing import Any

from filelock import FileLock

from dynsub.base.files import write_atomically
from dynsub.reproduce.pages import render

PAPER_URL = "https://arxiv.org/abs/1811.07806"
READING_ORDER = {
    "verdict": "Verdict",
    "theory_counterexamples": "Theory",
    "eamc_pathologies": "EAMC",
    "population_dynamics": "Populations",
    "influence_maximization": "Influence",
    "max_coverage": "Coverage",
    "report": "Report",
    "replication_report": "Report with code",
}
WITHOUT_CODE = ("verdict", "report")
TO_GET_THE_REPORT = "dynsub reproduce replication_report --profile paper -p inputs authors"
HINT = f" (to get the long report, run <code>{TO_GET_THE_REPORT}</code>)"


def lock(folder: Path) -> FileLock:
    """For the files that several notebooks write to."""
    (folder / "runs").mkdir(parents=True, exist_ok=True)
    return FileLock(folder / "runs" / "outputs.lock")


def write_page(folder: Path, name: str, notebook: Any) -> None:
    """Render a notebook as `name`.html, and link it with the pages that the folder has so far."""
    page = render(notebook, code=name not in WITHOUT_CODE)
    with lock(folder):
        write_atomically(folder / f"{name}.html", page)
        present = [other for other in READING_ORDER if (folder / f"{other}.html").is_file()]
        for other in present:
            path = folder / f"{other}.html"
            # The other pages may have been edited since, in any encoding.
            old = path.read_bytes().decode("latin-1")
            write_atomically(path, linked(old, other, present).encode("latin-1"))


def linked(page: str, name: str, present: list[str]) -> str:
    """A link to a page that is missing becomes plain text, until that page is written."""

    def switch(link: re.Match[str]) -> str:
        missing = link[1] in READING_ORDER and link[1] not in present
        return f'<a {"data-href" if missing else "href"}="{link[1]}.html'

    page = re.sub(r'<a (?:data-)?href="(\w+)\.html', switch, page.replace(HINT, ""))
    page = re.sub(r'<a data-href="\w*report\.html.*?</a>', rf"\g<0>{HINT}", page)
    page = re.sub('(<nav class="pages".*?>).*?</nav>', rf"\1{menu(name, present)}</nav>", page)
    return re.sub('(<nav class="turn".*?>).*?</nav>', rf"\1{turns(name, present)}</nav>", page)


def menu(name: str, present: list[str]) -> str:
    entries = [f"<b>{READING_ORDER[x]}</b>" if x == name else link_to(x, "{}") for x in present]
    return " ".join([*entries, f'<a href="{PAPER_URL}">The paper</a>'])


def turns(name: str, present: list[str]) -> str:
    place = present.index(name)
    before = link_to(present[place - 1], "Previous: {}") if place else "<span></span>"
    after = link_to(present[place + 1], "Next: {}") if name != present[-1] else ""
    return before + after


def link_to(name: str, template: str) -> str:
    return f'<a href="{name}.html">{template.format(READING_ORDER[name])}</a>'
