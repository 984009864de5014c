"""Graphs as Python objects: networkx graphs, sparse matrices and tables, to and from ours."""

import os
import sys
from pathlib import Path
from typing import TypeAlias

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

from dynsub import checks
from dynsub.errors import InputError
from dynsub.formats import graphs
from dynsub.formats.arcs import PROBABILITY, WEIGHT
from dynsub.formats.edge_list import TWO_WAY
from dynsub.formats.headings import find_direction, find_ends
from dynsub.formats.matrix import is_matrix
from dynsub.formats.table import Table, columns
from dynsub.formats.text import LOOK_AHEAD, Source
from dynsub.graph import Graph, check_size

GraphLike: TypeAlias = (
    nx.Graph | str | os.PathLike[str] | sparse.sparray | sparse.spmatrix | pd.DataFrame | Graph
)


def read_graph(
    path: str | os.PathLike[str],
    *,
    undirected: bool = False,
    format: str | None = None,
    names: str | None = None,
    quiet: bool = False,
) -> nx.Graph:
    """Read a graph file as `dynsub solve` does: see docs/file-formats.md.

    Returns a `Graph` if the file is `undirected` or says so, and else a `DiGraph`. Nodes are
    strings. Edges have the file's "probability" or else its "weight", which may be of any size.
    `format` settles what the content leaves open, and `names` is the node attribute that names
    the nodes. Unless `quiet`, standard error is told what was assumed and passed over.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file's path, not {type(path).__name__}")
    graph, arcs = graphs.read_arcs(Path(path), bool(undirected), None, quiet, format, names)
    network = nx.Graph() if arcs.undirected else nx.DiGraph()
    network.add_nodes_from(graph.names)
    ends = np.array(graph.names, object)[[graph.sources, graph.targets]]
    if graph.probabilities is None:
        network.add_edges_from(zip(*ends, strict=True))
    else:
        edges = zip(*ends, graph.probabilities.tolist(), strict=True)
        network.add_weighted_edges_from(edges, "probability" if arcs.strict else "weight")
    return network


def as_graph(graph: GraphLike, with_probabilities: bool) -> Graph:
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, str | os.PathLike):
        return graphs.read_graph_file(Path(graph), weights=with_probabilities)
    if isinstance(graph, pd.DataFrame):
        return from_table(graph, with_probabilities)
    if sparse.issparse(graph):
        return from_matrix(graph, pd.RangeIndex(graph.shape[0]), with_probabilities)
    if not isinstance(graph, nx.Graph):
        expected = "a networkx graph, a path, a scipy sparse matrix or a pandas edge table"
        raise InputError(f"expected {expected}, not {type(graph).__name__}")
    number = {node: i for i, node in enumerate(graph)}
    ends = np.array([(number[u], number[v]) for u, v in graph.edges()], int).reshape(-1, 2)
    chances = None
    if with_probabilities:
        chances = [x.get("probability", x.get("weight")) for *_, x in graph.edges(data=True)]
    return checked(list(number), ends, chances, not graph.is_directed())


def from_matrix(matrix: sparse.sparray, names: pd.Index, with_probabilities: bool) -> Graph:
    if matrix.shape != (len(names), len(names)):
        raise InputError(f"a graph's matrix is square, but this has the shape {matrix.shape}")
    check_size(len(names), 0)
    sources, targets, values = sparse.find(matrix)  # sums repeats, and drops stored zeros
    if np.iscomplexobj(values) or np.isnan(values).any():
        raise InputError("the matrix must hold real numbers, and no NaN")
    chances = values.tolist() if with_probabilities and np.any(values != 1) else None
    return checked(names.tolist(), np.c_[sources, targets], chances)


def from_table(frame: pd.DataFrame, with_probabilities: bool) -> Graph:
    """Columns are found as in a file. A table whose rows and columns name the nodes is a matrix."""
    if frame.empty or frame.shape[1] < 2:
        raise InputError("an edge table needs a row for each arc, with a source and a target")
    unnamed = frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    numeric = all(map(pd.api.types.is_numeric_dtype, frame.dtypes))
    if numeric and frame.shape[0] == frame.shape[1] and set(frame.index) == set(frame.columns):
        values = frame.loc[frame.columns].astype(float).fillna(0).to_numpy()
        if (verdict := not unnamed or is_matrix(values, square=True)) is None:
            advice = "name its columns source and target, or pass a sparse matrix"
            raise InputError(f"the table may be a list of edges or a matrix; {advice}")
        if verdict:
            return from_matrix(sparse.coo_array(values), frame.columns, with_probabilities)
    header = [] if unnamed else [str(heading) for heading in frame.columns]
    sample = [list(map(str, row)) for row in frame.head(LOOK_AHEAD).itertuples(index=False)]
    table, source = Table(header, ",", frame.shape[1], [], sample, iter([])), Source("the table")
    both = frame.iloc[:, list(find_ends(source, table, asked=False))]
    for row in both.index[both.isna().any(axis=1)][:1]:
        raise source.error(f"a node's name is missing in row {row}")
    codes, distinct = pd.factorize(both.astype(object).to_numpy().ravel())
    names = [int(x) if isinstance(x, float) and x.is_integer() else x for x in distinct]
    ends, rows = codes.reshape(-1, 2), np.arange(len(frame))
    if (kind := find_direction(table)) is not None:
        back = rows[[TWO_WAY.get(str(word).lower(), False) for word in frame.iloc[:, kind]]]
        ends, rows = np.r_[ends, ends[back, ::-1]], np.r_[rows, back]
    found = columns(header, PROBABILITY) or columns(header, WEIGHT)
    found = [2] if unnamed and table.width > 2 else found
    if with_probabilities and len(found) > 1:
        raise source.error("more than one column could be the probability; keep one")
    chances = frame.iloc[rows, found[0]].tolist() if with_probabilities and found else None
    graph = checked(names, ends, chances)
    sys.stderr.writelines(f"{note}\n" for note in source.notes.values())
    return graph


def checked(names: list, ends: np.ndarray, chances: list | None, undirected: bool = False) -> Graph:
    for (u, v), chance in zip(ends.tolist(), chances, strict=True) if chances else ():
        if not (isinstance(chance, float) and 0 <= chance <= 1):
            arc = f"the arc from {names[u]!r} to {names[v]!r}"
            checks.probability(f"the probability of {arc}", chance)
    values = None if chances is None else [float(chance) + 0.0 for chance in chances]
    return Graph.from_arcs(names, ends[:, 0], ends[:, 1], values, undirected)
