"""Recognises a graph file by its content, and hands it to the reader for that format."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dynsub.base.checks import choice
from dynsub.base.errors import InputError
from dynsub.base.graph import Graph
from dynsub.formats import numbered
from dynsub.formats.arcs import AS_SETS, Arcs
from dynsub.formats.edge_list import NOT_READ, read_edge_list
from dynsub.formats.graphml import GraphML
from dynsub.formats.headings import SMALL
from dynsub.formats.matrix import find_matrix, read_matrix
from dynsub.formats.text import COMMENT, LOOK_AHEAD, TextFile, open_text

FORMATS = ("edges", "counted", "matrix", "dimacs", "mtx", "graphml", "gml", "gexf", "pajek")
# How each starts, comments aside. The lines of most could otherwise pass for pairs of names.
OPENINGS = {
    "gexf": r"(<[?!][^<]*)*<(\w+:)?gexf",
    "graphml": r"<(\?xml|!|(\w+:)?graphml|html)",
    "gml": r'((\w+[ \t]+("[^"]*"|[\d.]+))\s+){0,5}graph\s*\[|Creator "',
    "pajek": r"\*(vertices|network)\b",
    "DOT": r"(strict )?(di)?graph\b.*\s*\{",
    "JSON": r'[{\[]\s*(["{\[]|$)',
    "UCINET's DL": r"dl[\s,]+n\s*=",
}
SUFFIXES = {".sif": "Cytoscape's SIF", ".metis": "METIS", ".adjlist": "an adjacency list"}


def read_graph_file(
    path: str | Path,
    undirected: bool = False,
    weights: bool = True,
    quiet: bool = False,
    format: str | None = None,
    names: str | None = None,
) -> Graph:
    """Read a file in one of the `FORMATS`, packed or not. Bad input raises `InputError`.

    Names are text, and `names` is the node attribute that holds them. With `weights`, a weight
    counts as a probability where nothing is named as one. Unless `quiet`, standard error is told
    what was read and what was passed over.
    """
    return read_arcs(path, undirected, weights, quiet, format, names)[0]


def read_arcs(
    path: str | Path,
    undirected: bool,
    weights: bool | None,
    quiet: bool,
    format: str | None,
    names: str | None,
) -> tuple[Graph, Arcs]:
    format = choice("format", format, FORMATS) if format else None
    with open_text(path, quiet) as file, naming_or_library(file):
        arcs = Arcs(file, undirected, weights, format, str(names) if names else None)
        format = format or recognise(file)
        if names and format not in ("graphml", "gml", "gexf", "pajek"):
            raise file.error("--names is for GraphML, GML, GEXF and Pajek, which this is not")
        if format in ("gml", "gexf"):
            from dynsub.formats import markup  # networkx is slow to load

            (markup.read_gml if format == "gml" else markup.read_gexf)(arcs)
        elif format == "graphml":
            GraphML(arcs).read()
        elif format in numbered.READERS:
            numbered.READERS[format](arcs)
        elif format == "matrix":
            read_matrix(arcs, find_matrix(file, asked=True))
        elif not format and (layout := find_matrix(file, asked=False)):
            read_matrix(arcs, layout)
        else:
            read_edge_list(arcs)
        graph = arcs.to_graph()
        file.note(graph.summary())
    return graph, arcs


@contextmanager
def naming_or_library(file: TextFile) -> Iterator[None]:
    """A set covering file from OR-Library fails in many ways, none of which tells the cause."""
    try:
        yield
    except InputError:
        if is_or_library(file):
            advice = f"write a row `item,element` for each pair, and use {AS_SETS}"
            cause = "this looks like OR-Library's format for set covering, which is not read"
            raise file.error(f"{cause}; {advice}") from None
        raise


def is_or_library(file: TextFile) -> bool:
    """It has two sizes, each set's cost, and for each element a count and that many sets."""
    words = [word for _, text in file.head for word in text[:9999].split()]
    if len(words) < 6 or not all(map(SMALL.fullmatch, words)):
        return False
    elements, sets, *numbers = map(int, words)
    at, lists = sets, 0
    while at < len(numbers) and 0 < numbers[at] <= sets:
        at, lists = at + 1 + numbers[at], lists + 1
    if len(file.head) == LOOK_AHEAD:
        return at >= len(numbers) and 1 < lists <= elements
    return (at, lists) == (len(numbers), elements)


def recognise(file: TextFile) -> str | None:
    """None for a table, which may be an edge list or a matrix."""
    texts = [text for _, text in file.head]
    start = "\n".join(text.strip() for text in texts if not COMMENT.match(text))
    found = next((x for x in OPENINGS if re.match(OPENINGS[x], start, re.IGNORECASE)), None)
    for format, mark in (("mtx", numbered.BANNER), ("dimacs", numbered.PROBLEM_LINE)):
        if found not in FORMATS and any(map(mark.match, texts)):
            return format
    found = found or next(filter(None, map(SUFFIXES.get, Path(file.name).suffixes)), None)
    if found and found not in FORMATS:
        raise file.error(NOT_READ.format(found))
    return found
