"""Graphs as Python objects: networkx graphs, sparse matrices and tables, to and from ours."""

import os
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

from dynsub.base import checks
from dynsub.base.errors import InputError, warn
from dynsub.base.graph import Graph, check_size
from dynsub.formats import graphs
from dynsub.formats.arcs import ONLY_ONES, PROBABILITY, WEIGHT, probability_column
from dynsub.formats.edge_list import ONE_SPELLING, TWO_WAY
from dynsub.formats.headings import find_direction, find_ends, is_header
from dynsub.formats.matrix import is_matrix
from dynsub.formats.table import Table, columns
from dynsub.formats.text import LOOK_AHEAD, Source, one_spelling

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
    """Read a graph file into networkx, as `dynsub solve` would read it.

    Parameters
    ----------
    path : str or path
        An edge list, an adjacency matrix, or a DIMACS, Matrix Market, GraphML, GML, GEXF or Pajek
        file, compressed or not. The format is recognised by content: see docs/file-formats.md.
    undirected : bool
        Read each edge as running both ways, whatever the file says.
    format : str, optional
        Settles what the content leaves open: "edges", "counted", "matrix", "dimacs", "mtx",
        "graphml", "gml", "gexf" or "pajek".
    names : str, optional
        The node attribute, such as "label", that names the nodes.
    quiet : bool
        Do not tell standard error what was assumed and passed over.

    Returns
    -------
    networkx.Graph or networkx.DiGraph
        A `Graph` if the file is undirected. Nodes are strings. Edges have the file's "probability"
        or else its "weight", which may be of any size.

    Raises
    ------
    InputError
        If the file is malformed or has two meanings. The message names the line and the cause.

    Examples
    --------
    >>> import pathlib, tempfile, dynsub
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "edges.csv")
    ...     _ = path.write_text("from,to,p\\nAnn,Bob,0.5\\n")
    ...     graph = dynsub.read_graph(path, quiet=True)
    >>> list(graph.edges(data=True))
    [('Ann', 'Bob', {'probability': 0.5})]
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
    chances = edge_probabilities(graph) if with_probabilities else None
    return checked(list(number), ends, chances, not graph.is_directed())


def edge_probabilities(network: nx.Graph) -> list | None:
    """The attribute is chosen as a file's column is, but `probability` and `weight` come first."""
    data = [attributes for *_, attributes in network.edges(data=True)]
    keys = list({key: None for attributes in data for key in attributes if isinstance(key, str)})
    if "probability" in keys:
        return [x.get("probability", x.get("weight")) for x in data]
    if "weight" in keys:
        keys = [key for key in keys if key == "weight" or not columns([key], WEIGHT)]
    source = Source("the graph")
    chosen = probability_column(source, keys)
    key = "weight" if chosen is None else keys[chosen]
    chances = unless_only_ones(key, [x.get(key) for x in data])
    if key != "weight":
        source.print_notes()
    return chances


def unless_only_ones(heading: str, values: list) -> list:
    ones = all(isinstance(value, Real) and value == 1 for value in values)
    if values and ones and not columns([heading], PROBABILITY):
        raise InputError(f"{ONLY_ONES}; pass probability, such as probability=0.1")
    return values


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
    table, source = as_table(frame), Source("the table")
    both = frame.iloc[:, list(find_ends(source, table, asked=False))]
    if len(unnamed_rows := both.index[both.isna().any(axis=1)]):
        raise source.error(f"a node's name is missing in row {unnamed_rows[0]}")
    try:
        codes, distinct = pd.factorize(both.astype(object).to_numpy().ravel())
    except TypeError:
        raise source.error('a list is no node; for sets, pass items="pairs"') from None
    ends, rows = codes.reshape(-1, 2), np.arange(len(frame))
    if table.header and not is_header(table.header) and not with_probabilities:
        source.note('if these are different things, such as sites and zones, pass items="pairs"')
    if (kind := find_direction(table)) is not None:
        back = rows[[TWO_WAY.get(str(word).lower(), False) for word in frame.iloc[:, kind]]]
        ends, rows = np.r_[ends, ends[back, ::-1]], np.r_[rows, back]
    chances = None
    if with_probabilities:
        chosen = 2 if unnamed and table.width > 2 else probability_column(source, table.header)
        if chosen is not None:
            column = frame.iloc[rows, chosen]
            chances = unless_only_ones(str(column.name), column.tolist())
    graph = checked(as_integers(list(distinct)), ends, chances)
    source.print_notes()
    return graph


def as_table(frame: pd.DataFrame) -> Table:
    """The headings and the first rows as text, so that a file's rules can find the columns."""
    unnamed = frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    header = [] if unnamed else [str(heading) for heading in frame.columns]
    sample = [list(map(str, row)) for row in frame.head(LOOK_AHEAD).itertuples(index=False)]
    return Table(header, ",", frame.shape[1], [], sample, iter([]))


def as_integers(names: list[Any]) -> list[Any]:
    """One missing value or fraction beside them turns whole numbers into floats."""
    return [int(x) if isinstance(x, float) and x.is_integer() else x for x in names]


def checked(names: list, ends: np.ndarray, chances: list | None, undirected: bool = False) -> Graph:
    for row, chance in enumerate(chances or ()):
        if not (isinstance(chance, float) and 0 <= chance <= 1):
            arc = f"the arc from {names[ends[row, 0]]!r} to {names[ends[row, 1]]!r}"
            if chance is None:
                advice = "give each edge that attribute, or pass probability"
                raise InputError(f"{arc} has no probability; {advice}")
            checks.probability(f"the probability of {arc}", chance)
    if any(isinstance(name, float) and name != name for name in names):
        raise InputError("a node's name is NaN; drop the rows with a missing value first")
    if (spelled := one_spelling(names)) != names:
        warn(ONE_SPELLING)
        codes, distinct = pd.factorize(pd.Series(spelled, dtype=object))
        names, ends = distinct.tolist(), codes[ends]
    values = None if chances is None else [float(chance) + 0.0 for chance in chances]
    graph = Graph.from_arcs(names, ends[:, 0], ends[:, 1], values, undirected)
    if graph.duplicates:
        warn(f"an arc that repeats counts once: {graph.summary()}")
    return graph
