"""DIMACS and Matrix Market: a header declares the sizes, and nodes are numbered from 1."""

import re

from dynsub.formats.arcs import Arcs
from dynsub.formats.table import NUMBER
from dynsub.formats.text import shown

PROBLEM_LINE = re.compile(r"\s*p\s+(edges?|col|clq|sp|max)\s+\S+\s+\S", re.IGNORECASE)
# Network Repository starts the banner with one percent sign instead of two.
BANNER = re.compile(r"\s*%+\s*MatrixMarket", re.IGNORECASE)


def read_dimacs(arcs: Arcs) -> None:
    file, declared = arcs.file, None
    for line, text in file.without_comments():
        kind, *cells = text.lower().split() or ["c"]
        if kind == "c":
            continue
        if declared is None and PROBLEM_LINE.match(text):
            nodes, declared = sizes(arcs, line, cells[1:], 2)
            number_nodes(arcs, line, nodes, declared)
        elif declared is None and kind not in ("e", "a"):
            file.pass_over("title", (line, text))
        elif declared is not None and kind in ("e", "a") and len(cells) in (2, 3):
            add_entry(arcs, line, cells)
        elif kind == "n":
            file.note("ignored the `n` lines, which describe nodes")
        else:
            expected = "`p edge NODES EDGES`" if declared is None else "`e SOURCE TARGET`"
            raise file.error(f"expected {expected}, but found {shown(text)}", line)
    check_count(arcs, declared or 0, len(arcs.lines))


def read_matrix_market(arcs: Arcs) -> None:
    """Not `scipy.io.mmread`, which does not tell from which line an entry came."""
    file = arcs.file
    for line, banner in file.lines:
        if BANNER.match(banner):
            break
        file.pass_over("title", (line, banner))
    match = re.search(
        r"matrix\s+(coordinate|array)\s+(pattern|real|double|integer)\s+(general|symmetric)",
        banner.lower(),
    )
    if not match:
        cause = "the matrix must be pattern, real or integer, and general or symmetric"
        raise file.error(cause, line)
    dense, symmetric = match[1] == "array", match[3] == "symmetric"
    arcs.undirected |= symmetric
    lines = file.without_comments()
    line, text = next(lines, (line, ""))
    nodes, width, *rest = sizes(arcs, line, text.split(), 2 if dense else 3)
    if nodes != width:
        raise file.error(f"a graph's matrix is square, but this is {nodes} by {width}", line)
    declared = rest[0] if rest else nodes * (nodes + 1) // 2 if symmetric else nodes**2
    number_nodes(arcs, line, nodes, 0 if dense else declared)
    places = (
        [str(row), str(column)]
        for column in range(1, nodes + 1)
        for row in range(column if symmetric else 1, nodes + 1)
    )
    found, widths = 0, (2, 3) if match[2] == "pattern" else (3,)
    for found, (line, text) in enumerate(lines, 1):
        cells = next(places, []) + text.split() if dense else text.split()
        if len(cells) not in widths or found > declared:
            expected = "a whole entry" if found <= declared else f"only {declared:,} entries"
            raise file.error(f"expected {expected}, but found {shown(text)}", line)
        if not (dense and re.fullmatch(r"-?0([.,]0*)?([eE][-+]?\d+)?", cells[-1])):
            add_entry(arcs, line, cells)
    check_count(arcs, declared, found)


def sizes(arcs: Arcs, line: int, cells: list[str], count: int) -> list[int]:
    if len(cells) != count or not all(re.fullmatch("[0-9]{1,18}", cell) for cell in cells):
        found = shown(" ".join(cells))
        raise arcs.file.error(f"expected {count} whole numbers as sizes, but found {found}", line)
    return [int(cell) for cell in cells]


def number_nodes(arcs: Arcs, line: int, nodes: int, entries: int) -> None:
    arcs.check_size(line, nodes, entries)
    arcs.nodes = {str(node + 1): node for node in range(nodes)}


def add_entry(arcs: Arcs, line: int, cells: list[str]) -> None:
    source, target = cells[0].lstrip("0"), cells[1].lstrip("0")
    if source not in arcs.nodes or target not in arcs.nodes:
        stray = shown(cells[source in arcs.nodes])
        raise arcs.file.error(f"node {stray} is not from 1 to {len(arcs.nodes)}", line)
    value = cells[2] if len(cells) > 2 else None
    if value is not None and not arcs.lines:
        arcs.choose_attribute(["value"])
    if value is not None and not arcs.weights and not NUMBER.fullmatch(value):
        raise arcs.file.error(f"value {shown(value)} is not a number", line)
    arcs.add(line, source, target, value if arcs.weights else None)


def check_count(arcs: Arcs, declared: int, found: int) -> None:
    if found != declared:
        cause = f"the header declares {declared:,} entries, but there are {found:,}"
        raise arcs.file.error(f"{cause}; the file is cut off, or its header needs correcting")
