"""The site's sources: copies of the pages, laid out as in the repository, and fitted to Sphinx."""

import posixpath
import re
import shutil
from pathlib import Path
from urllib.parse import unquote

import nbformat
from myst_parser.mdit_to_docutils.base import default_slugify

from dynsub.reproduce import pages
from dynsub.reproduce.navigation import PAPER_URL, READING_ORDER

ROOT = Path(__file__).resolve().parents[2]
NOTEBOOKS = [name for name in READING_ORDER if name != "report"]
VERDICT, *PAPERS_FIVE, REPORT = (f"results/{name}.ipynb" for name in NOTEBOOKS)
TUTORIAL = "docs/tutorial.ipynb"
# A page of docs/ that is named in neither list follows the guides.
GUIDES = ["notebooks", "readings", "tutorial", "api", "file-formats", "your-algorithm", "tracker"]
GUIDES += ["influence", "performance", "architecture"]
BACK_MATTER = ["docs/reference.rst", "docs/glossary.md", "data/README.md"]
DOWNLOADS = {
    "Executed notebooks": "*.ipynb",
    "Tables as CSV": "*.csv",
    "Tables as LaTeX": "*.tex",
    "Figures as PDF": "*.pdf",
    "Parameters and versions": "manifest.json",
}
# Where the site has what the repository keeps under another name.
MOVED = {
    "README.md": "index.md",
    "results": "downloads.md",
    "results/README.md": "downloads.md",
    "results/report.html": REPORT,
    "results/tutorial.ipynb": TUTORIAL,
    **{f"results/{name}.html": f"results/{name}.ipynb" for name in NOTEBOOKS},
    **{f"notebooks/{name}.ipynb": f"results/{name}.ipynb" for name in NOTEBOOKS},
}
LOCAL_LINK = re.compile(r"\[([^\[\]]*)\]\((?!\w+:)([^()#\s]*)(?:#([^()\s]*))?\)")


def gather(results: Path, sources: Path) -> None:
    only_files = shutil.ignore_patterns("runs", "parts", "site", "README.md", "*.html", ".*")
    shutil.copytree(results, sources / "results", ignore=only_files)
    shutil.copytree(ROOT / "docs", sources / "docs", ignore=only_files)
    (sources / "data").mkdir()
    for name in ("README.md", "CONTRIBUTING.md", "data/README.md"):
        shutil.copy(ROOT / name, sources / MOVED.get(name, name))
    if (executed := sources / "results/tutorial.ipynb").exists():
        executed.replace(sources / TUTORIAL)
    (sources / "originals").mkdir()
    for page in (VERDICT, *PAPERS_FIVE, REPORT, TUTORIAL):
        shutil.copy(sources / page, sources / "originals")
        fit_notebook(sources, page)
    for path in list(sources.rglob("*.md")):
        text = relinked(path.read_text("utf-8"), path.relative_to(sources).as_posix(), sources)
        path.write_text(text, "utf-8")
    (sources / "downloads.md").write_text(downloads_page(sources), "utf-8")
    with (sources / "index.md").open("a", encoding="utf-8") as front_page:
        front_page.write(table_of_contents(sources))


def table_of_contents(sources: Path) -> str:
    ranks = {name: rank for rank, name in enumerate(GUIDES)}
    paths = [*(sources / "docs").glob("*.md"), sources / TUTORIAL]
    paths.sort(key=lambda path: (ranks.get(path.stem, len(ranks)), path.stem))
    guides = [name for path in paths if (name := f"docs/{path.name}") not in BACK_MATTER]
    parts = {
        "The replication": [VERDICT, *PAPERS_FIVE, REPORT, f"The paper on arXiv <{PAPER_URL}>"],
        "Guides": [*guides, "CONTRIBUTING.md"],
        "Look it up": [*BACK_MATTER, "downloads.md"],
    }
    return "".join(
        "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *entries, "```\n"])
        for caption, entries in parts.items()
    )


def downloads_page(sources: Path) -> str:
    lines = ["# Downloads\n\n[Running the notebooks](docs/notebooks.md) describes these files."]
    for heading, pattern in DOWNLOADS.items():
        paths = sorted(
            sources.glob(f"{'originals' if 'ipynb' in pattern else 'results'}/{pattern}")
        )
        lines.append(f"\n## {heading}\n")
        lines += [f"- {{download}}`{x.name} </{x.parent.name}/{x.name}>`" for x in paths]
    return "\n".join(lines) + "\n"


def fit_notebook(sources: Path, page: str) -> None:
    notebook = nbformat.read(sources / page, as_version=4)
    cells: list[nbformat.NotebookNode] = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = relinked(cell.source, page, sources)
        elif page in (VERDICT, REPORT):
            cell.metadata.tags = ["remove-input"]
        elif pages.FOLDED_TAGS.intersection(cell.metadata.get("tags", ())):
            cell.metadata.tags = ["hide-input"]
            if cells and cells[-1].metadata.get("tags") == ["hide-input"] and not cells[-1].outputs:
                cell.source = f"{cells.pop().source.rstrip()}\n\n{cell.source}"  # one fold for both
        for output in cell.get("outputs", []):
            fit_output(output, page, sources)
        cells.append(cell)
    footer = (
        f"Download {{download}}`this notebook </originals/{Path(page).name}>` with its code, "
        "or [any table or figure](/downloads.md)."
    )
    notebook.cells = [*cells, nbformat.v4.new_markdown_cell(footer)]
    nbformat.write(notebook, sources / page)


def fit_output(output: nbformat.NotebookNode, page: str, sources: Path) -> None:
    data = output.get("data", {})
    if "text/markdown" in data:
        text = relinked(data["text/markdown"], page, sources)
        data["text/markdown"] = f"````{{container}} computed\n{text}\n````"
    elif "image/png" in data or "text/html" in data:
        output.data = {"text/html": pages.output(output)}  # MyST-NB would drop a figure's alt text


def relinked(markdown: str, page: str, sources: Path) -> str:
    """Lead each link to its page on the site. Any other file is copied, and becomes a download."""
    folder = posixpath.dirname(page)

    def on_site(link: re.Match[str]) -> str:
        text, target, heading = link.groups()
        anchor = f"#{default_slugify(unquote(heading))}" if heading else ""
        if not target:
            return f"[{text}]({anchor})"
        path = posixpath.normpath(posixpath.join(folder, unquote(target)))
        if path in MOVED:
            return f"[{text}]({posixpath.relpath(MOVED[path], folder or '.')}{anchor})"
        if (ROOT / path).is_dir():
            return text
        if not (ROOT / path).is_file() or path.startswith(".."):
            return link[0]  # a file of these results, or a dead link, which Sphinx reports
        if not (sources / path).exists():
            (sources / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / path, sources / path)
        return f"[{text}]({target}{anchor})"

    return LOCAL_LINK.sub(on_site, markdown)
