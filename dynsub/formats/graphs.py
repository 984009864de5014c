"""Recognises a graph file by its content, and hands it to the reader for that format."""

import re
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from dynsub.base.checks import choice
from dynsub.base.graph import Graph
from dynsub.formats import numbered
from dynsub.formats.arcs import NOT_READ, Arcs
from dynsub.formats.text import COMMENT, TextFile, open_text

# Each is loaded when a file needs it. A table of no named format goes to the reader of matrices,
# which hands an edge list on.
READERS = {
    "edges": "edge_list:read_edge_list",
    "counted": "edge_list:read_edge_list",
    "matrix": "matrix:read_matrix",
    "dimacs": "numbered:read_dimacs",
    "mtx": "numbered:read_matrix_market",
    "graphml": "graphml:read_graphml",
    "gml": "markup:read_gml",
    "gexf": "markup:read_gexf",
    "pajek": "numbered:read_pajek",
}
FORMATS = tuple(READERS)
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


def read_graph_file(path: str | Path, undirected: bool = False, **how: Any) -> Graph:
    """The graph alone, where `how` is as for `read_arcs`."""
    return read_arcs(path, undirected, **how)[0]


def read_arcs(
    path: str | Path,
    undirected: bool = False,
    weights: bool | None = True,
    quiet: bool = False,
    format: str | None = None,
    names: str | None = None,
) -> tuple[Graph, Arcs]:
    """Read a file in one of the `FORMATS`, packed or not. Bad input raises `InputError`.

    Names are text, and `names` is the node attribute that holds them. With `weights`, a weight
    counts as a probability where nothing is named as one. Unless `quiet`, standard error is told
    what was read and what was passed over.
    """
    format = choice("format", format, FORMATS) if format else None
    with open_text(path, quiet) as file:
        arcs = Arcs(file, undirected, weights, format, str(names) if names else None)
        format = format or recognise(file) or "matrix"
        if names and format not in ("graphml", "gml", "gexf", "pajek"):
            raise file.error("--names is for GraphML, GML, GEXF and Pajek, which this is not")
        resolve_name(f"dynsub.formats.{READERS[format]}")(arcs)
        graph = arcs.to_graph()
        file.found.insert(0, graph.summary())
    return graph, arcs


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
