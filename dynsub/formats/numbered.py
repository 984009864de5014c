"""DIMACS, Matrix Market and Pajek: a header declares sizes, and nodes are numbered from 1."""

import re

import numpy as np

from dynsub.formats.arcs import Arcs, number
from dynsub.formats.table import NUMBER, integer_name, split
from dynsub.formats.text import shown

PROBLEM_LINE = re.compile(r"\s*p\s+(edges?|col|clq|sp|max)\s+\S+\s+\S", re.IGNORECASE)
# Network Repository starts the banner with one percent sign instead of two.
BANNER = re.compile(r"\s*%+\s*MatrixMarket", re.IGNORECASE)


def read_dimacs(arcs: Arcs) -> None:
    file, declared, header, edges = arcs.file, None, 0, False
    for line, text in file.without_comments():
        kind, *cells = text.lower().split() or ["c"]
        if kind.startswith("c") or kind in ("d", "v", "n", "x"):
            continue
        if declared is None and PROBLEM_LINE.match(text):
            header, (nodes, declared) = line, sizes(arcs, line, cells[1:], 2)
            number_nodes(arcs, line, nodes, declared)
        elif declared is None and kind not in ("e", "a"):
            file.pass_over("title", (line, text))
        elif declared is not None and kind in ("e", "a") and len(cells) in (2, 3):
            add_entry(arcs, line, cells)
            edges |= kind == "e"
        else:
            expected = "`p edge NODES EDGES`" if declared is None else "`e SOURCE TARGET`"
            raise file.error(f"expected {expected}, but found {shown(text)}", line)
    if declared is None:
        raise file.error("expected a line `p edge NODES EDGES`, but there is none")
    tails, heads = np.asarray(arcs.sources, np.int64), np.asarray(arcs.targets, np.int64)
    both_ways = np.isin(tails << 32 | heads, heads << 32 | tails)[tails != heads]
    # Half of a file that lists each edge both ways is cut off, not counted twice.
    if edges and declared == 2 * len(arcs.lines) and not both_ways.any():
        file.note("declares twice the edges that follow; is each counted at both ends?", header)
    else:
        arcs.check_count(header, declared, len(arcs.lines), "entries")
    if edges and not arcs.undirected and not both_ways.all():
        file.note("each `e` line is one arc; to read it as an edge, use --undirected")


def read_matrix_market(arcs: Arcs) -> None:
    """Not `scipy.io.mmread`, which does not tell from which line an entry came."""
    file = arcs.file
    line, banner = 0, ""
    for line, banner in file.lines:
        if BANNER.match(banner):
            break
        file.pass_over("title", (line, banner))
    match = re.search(
        r"matrix\s+(coordinate|array)\s+(pattern|real|double|(?:unsigned-)?integer)"
        r"\s+(general|symmetric)",
        banner.lower(),
    )
    if not match:
        kinds = "pattern, real or integer, and general or symmetric"
        raise file.error(f"expected a Matrix Market banner: {kinds}", line)
    dense, symmetric = match[1] == "array", match[3] == "symmetric"
    arcs.undirected |= symmetric
    lines = file.without_comments()
    header, text = next(lines, (line, ""))
    nodes, width, *rest = sizes(arcs, header, text.split(), 2 if dense else 3)
    if nodes != width:
        cause = f"a graph's matrix is square, but this is {nodes} by {width}"
        raise file.error(f"{cause}; for sets, pass scipy.io.mmread's matrix to coverage", header)
    declared = rest[0] if rest else nodes * (nodes + 1) // 2 if symmetric else nodes**2
    number_nodes(arcs, header, nodes, 0 if dense else declared)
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
        if match[2] == "pattern" or number(cells[2]) != 0:
            add_entry(arcs, line, cells)
    arcs.check_count(header, declared, found, "entries")


def read_pajek(arcs: Arcs) -> None:
    """Not networkx, which misreads lists, `*Edges` after `*Arcs`, and labels that repeat."""
    file, section, labels, row = arcs.file, "", {}, 0
    for line, text in file.without_comments():
        first, *cells = split(text, " ") or text.split() or [""]
        if first.lower() == "*vertices" and not arcs.nodes:
            section = "*vertices"
            number_nodes(arcs, line, sizes(arcs, line, cells[:1], 1)[0], 0)
        elif first.lower() == "*network" and not arcs.nodes:
            continue
        elif re.fullmatch(r"(?i)\*((arcs|edges)(list)?|matrix)", first) and arcs.nodes:
            section, row = first.lower(), 0
        elif first.startswith("*") or not section:
            expected = "one network's vertices, arcs and edges" if section else "`*Vertices N`"
            raise file.error(f"expected {expected}, but found {shown(text)}", line)
        elif section == "*vertices":
            labels[numbered(arcs, line, first)] = "".join(cells[:1])
        elif section == "*matrix":
            row += 1
            arcs.check_count(line, len(arcs.nodes), len(cells) + 1, "columns")
            for column, cell in enumerate([first, *cells], 1):
                if number(cell) != 0:
                    add_entry(arcs, line, [str(row), str(column), cell])
        elif section.endswith("list"):
            for cell in cells:
                add_entry(arcs, line, [first, cell], section == "*edgeslist")
        else:
            weight = list(filter(NUMBER.fullmatch, cells[1:2]))  # else a colour or the like
            add_entry(arcs, line, [first, "".join(cells[:1]), *weight], section == "*edges")
    if section == "*vertices" and labels:
        arcs.check_count(0, len(arcs.nodes), len(labels), "vertices")
    if section == "*matrix":
        arcs.check_count(0, len(arcs.nodes), row, "rows")
    arcs.name_by({"label": labels} if any(labels.values()) else {})


def sizes(arcs: Arcs, line: int, cells: list[str], count: int) -> list[int]:
    if len(cells) != count or not all(re.fullmatch("[0-9]{1,18}", cell) for cell in cells):
        found = shown(" ".join(cells))
        raise arcs.file.error(f"expected {count} whole numbers as sizes, but found {found}", line)
    return [int(cell) for cell in cells]


def number_nodes(arcs: Arcs, line: int, nodes: int, entries: int) -> None:
    arcs.check_size(line, nodes, entries)
    arcs.nodes = {str(node + 1): node for node in range(nodes)}


def numbered(arcs: Arcs, line: int, cell: str) -> str:
    if cell not in arcs.nodes and integer_name(cell).lstrip("0") not in arcs.nodes:
        raise arcs.file.error(f"node {shown(cell)} is not from 1 to {len(arcs.nodes)}", line)
    return cell if cell in arcs.nodes else integer_name(cell).lstrip("0")


def add_entry(arcs: Arcs, line: int, cells: list[str], two_way: bool = False) -> None:
    source, target = numbered(arcs, line, cells[0]), numbered(arcs, line, cells[1])
    value = cells[2] if len(cells) > 2 else None
    if value is not None and not arcs.lines:
        arcs.choose_attribute(["value"])
    if value is not None and not arcs.weights and not NUMBER.fullmatch(value):
        raise arcs.file.error(f"value {shown(value)} is not a number", line)
    arcs.add(line, source, target, None if arcs.weights is False else value, two_way)
