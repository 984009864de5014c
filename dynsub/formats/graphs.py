"""Recognises a graph file by its content, and hands it to the reader for that format."""

import re
from pathlib import Path

from dynsub.formats.arcs import Arcs
from dynsub.formats.edge_list import read_edge_list
from dynsub.formats.graphml import GraphML
from dynsub.formats.numbered import BANNER, PROBLEM_LINE, read_dimacs, read_matrix_market
from dynsub.formats.text import open_text
from dynsub.graph import Graph

XML = re.compile(r"<(\?xml|!|(\w+:)?graphml|gexf|html)", re.IGNORECASE)
# GML, Pajek, DOT and JSON, whose lines could otherwise pass for pairs of names.
UNSUPPORTED = re.compile(
    r'graph(\s*\[|$)|Creator "|\*(vertices|network)\b|(strict )?(di)?graph\b.*\{'
    r'|[{\[]\s*(["{\[]|$)',
    re.IGNORECASE,
)


def read_graph(
    path: str | Path, undirected: bool = False, weights: bool = True, quiet: bool = False
) -> Graph:
    """Read an edge list, or a DIMACS, Matrix Market or GraphML file, gzipped or not.

    Names are text, as typed. With `weights`, a weight counts as a probability where nothing is
    named as one; without, it is ignored. Unless `quiet`, standard error is told what was read
    and what was passed over. Bad input raises `InputError`.
    """
    with open_text(path, quiet) as file:
        arcs = Arcs(file, undirected, weights)
        first = file.head[0][1].strip() if file.head else ""
        if XML.match(first):
            GraphML(arcs).read()
        elif any(BANNER.match(text) for _, text in file.head):
            read_matrix_market(arcs)
        elif any(PROBLEM_LINE.match(text) for _, text in file.head):
            read_dimacs(arcs)
        elif UNSUPPORTED.match(first):
            raise file.error("this is not an edge list, DIMACS, Matrix Market or GraphML file")
        else:
            read_edge_list(arcs)
        graph = arcs.to_graph()
        file.note(graph.summary())
    return graph
