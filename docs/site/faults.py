"""Finding dead links in a folder of pages, and anything that they would load from the network."""

import re
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

REMOTE_IN_STYLE = re.compile(r"""(?:url\(|@import\s)\s*["']?((?:https?:)?//[^"')\s]+)""")


class Page(HTMLParser):
    """A page's anchors, the links that a reader may follow, and the files that it loads."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors = {""}
        self.links: list[str] = []
        self.loads: list[str] = []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if value and name == "id":
                self.anchors.add(value)
            elif value and name in ("href", "src"):
                (self.links if tag == "a" else self.loads).append(value)


def find_faults(folder: Path) -> list[str]:
    pages = {
        path.resolve(): Page(path)
        for path in sorted(folder.rglob("*.html"))
        if "_static" not in path.parts  # the theme leaves templates there
    }
    faults = []
    for path, page in pages.items():
        faults += [f"{path} loads {url}" for url in page.loads if urlsplit(url).netloc]
        for url in page.links + page.loads:
            scheme, host, file, _, anchor = urlsplit(url)
            if scheme or host:
                continue
            target = (path.parent / unquote(file)).resolve() if file else path
            lost = target in pages and not {anchor, unquote(anchor)} & pages[target].anchors
            if lost or not target.exists():
                faults.append(f"{path} has a dead link to {url}")
    for path in [*folder.rglob("*.css"), *pages]:
        faults += [f"{path} loads {x}" for x in REMOTE_IN_STYLE.findall(path.read_text("utf-8"))]
    return faults
