"""Paths, sparse matrices and tables against the networkx graphs that they stand for."""

from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from readers import arcs_in, arcs_of

import dynsub
from dynsub.base.errors import InputError
from dynsub.formats.objects import as_graph, read_graph


@pytest.fixture
def network():
    network = nx.gnm_random_graph(12, 40, seed=1, directed=True)
    weights = np.random.default_rng(1).random(40)
    nx.set_edge_attributes(network, dict(zip(network.edges, weights, strict=True)), "weight")
    return network


@pytest.mark.parametrize("with_probabilities", [False, True])
@pytest.mark.parametrize(
    "convert",
    [
        nx.to_scipy_sparse_array,
        lambda network: scipy.sparse.lil_matrix(nx.to_numpy_array(network)),
        nx.to_pandas_adjacency,
        nx.to_pandas_edgelist,
        lambda network: nx.to_pandas_edgelist(network).astype({"target": float}).iloc[:, ::-1],
        lambda network: nx.to_pandas_edgelist(network, "who", "whom").astype({"who": "category"}),
        lambda network: pd.DataFrame(list(network.edges(data="weight"))),
    ],
)
def test_a_matrix_or_table_equals_its_networkx_graph(network, convert, with_probabilities):
    ours, theirs = (as_graph(x, with_probabilities) for x in (convert(network), network))
    assert (repr(ours.names), arcs_in(ours)) == (repr(theirs.names), arcs_in(theirs))


def test_a_sparse_matrix_sums_repeats_and_has_no_arc_at_a_stored_zero():
    matrix = scipy.sparse.coo_array(([0.25, 0.25, 0], ([0, 0, 1], [1, 1, 2])), shape=(3, 3))
    graph = as_graph(matrix, True)
    assert (graph.names, arcs_in(graph), matrix.nnz) == ((0, 1, 2), {(0, 1): 0.5}, 3)


def test_a_table_from_gephi_says_which_edges_run_both_ways():
    table = pd.DataFrame({"Source": ["a", "b"], "Target": ["b", "c"], "Weight": [0.5, 1]})
    graph = as_graph(table.assign(Type=["Undirected", "Directed"]), True)
    assert arcs_in(graph) == {("a", "b"): 0.5, ("b", "a"): 0.5, ("b", "c"): 1}


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (scipy.sparse.csr_array((2, 3)), "square"),
        (scipy.sparse.csr_array([[0, np.nan], [0, 0]]), "NaN"),
        (scipy.sparse.csr_array([[0, 3], [0, 0]]), "from 0 to 1 3 is not between"),
        (scipy.sparse.coo_array((2_000_000, 2_000_000)), "limit"),
        (pd.DataFrame({"source": [], "target": []}), "a row for each arc"),
        (pd.DataFrame({"source": [1, 2], "target": [2, None]}), "missing in row 1"),
        (pd.DataFrame({"source": [1], "target": [2], "p": [np.nan]}), "from 1 to 2"),
        (pd.DataFrame({"source": [1], "target": [2], "p": [1], "prob": [1]}), "more than one"),
        (pd.DataFrame([[0, 1, 5], [1, 0, 2], [5, 2, 0]]), "edges or a matrix"),
        (pd.DataFrame({"source": [1], "target": [2], "weight": [1]}), "all 1"),
        (nx.from_numpy_array(1 - np.eye(2)), "all 1"),
        (nx.DiGraph([(1, 2)]), "from 1 to 2 has no probability"),
        (nx.DiGraph([(1, np.nan, {"p": 0.5})]), "name is NaN"),
        (np.eye(2), "expected a networkx graph, a path"),
    ],
)
def test_a_bad_object_is_refused_with_the_cause(given, cause):
    with pytest.raises(InputError, match=cause):
        as_graph(given, True)


@pytest.mark.parametrize(
    ("content", "kind", "data"),
    [
        ("1 2\n2 10\n", nx.DiGraph, {}),
        ("from,to,weight,p\n1,2,9,0.5\n", nx.DiGraph, {"probability": 0.5}),
        ("1 2 0.5\n2 3 1\n", nx.DiGraph, {"weight": 0.5}),
        ("% sym posweighted\n1 2 12\n", nx.Graph, {"weight": 12}),
        ("p edge 4 1\ne 1 2 7\n", nx.DiGraph, {"weight": 7}),
        ("1 2 5\n1 2 8\n", nx.DiGraph, {}),
        ("from,to,weight\n1,2,5\n2,3,\n", nx.DiGraph, {}),
    ],
)
def test_the_public_reader_keeps_weights_and_agrees_with_the_path(save, content, kind, data):
    network = read_graph(save(content))
    assert (type(network), network.edges["1", "2"]) == (kind, data)
    for path in ("edges", Path("edges")):
        direct, indirect = as_graph(path, False), as_graph(network, False)
        assert (direct.names, list(arcs_in(direct))) == (indirect.names, list(arcs_in(indirect)))
    if 0.5 in data.values():
        assert arcs_in(as_graph(network, True)) == arcs_of("edges")


def test_the_public_reader_takes_the_flags_of_the_command_line(save, capsys):
    network = read_graph(save("3 2\n1 2\n2 3\n"), undirected=True, format="Counted", quiet=True)
    assert nx.utils.graphs_equal(network, nx.path_graph("123"))
    assert capsys.readouterr() == ("", "")


def test_the_public_functions_take_a_path_a_matrix_and_a_table(save):
    expected = nx.DiGraph([(0, 1), (0, 2), (2, 3)])
    path = save("4 3\n0 1\n0 2\n2 3\n")
    objects = nx.to_scipy_sparse_array(expected), nx.to_pandas_edgelist(expected)
    for given in (path, read_graph(path), *objects):
        (nodes,) = dynsub.solve(given, [1], "GGA").nodes
        assert list(map(str, nodes)) == ["0"]
        assert len(dynsub.influence(given, probability=0.5).items) == 4


@pytest.mark.parametrize("others", [{}, {"weight": 1}])
def test_an_attribute_that_is_named_as_a_probability_outranks_the_weight(others):
    network = nx.DiGraph([("a", "b", {"activation_prob": 0.25} | others)])
    assert arcs_in(as_graph(network, True)) == {("a", "b"): 0.25}


@pytest.mark.parametrize("kind", [nx.MultiDiGraph, pd.DataFrame])
@pytest.mark.parametrize(
    ("arcs", "remark", "size"),
    [
        ([("a", "b"), ("a", "b"), ("b", "c")], "1 duplicate merged", 3),
        ([("é", "b"), ("e\u0301", "c")], "accents", 3),
    ],
)
def test_what_is_merged_gets_a_warning_at_the_users_line(kind, arcs, remark, size):
    with pytest.warns(UserWarning, match=remark) as caught:
        assert len(dynsub.coverage(kind(arcs)).items) == size
    assert caught[0].filename == __file__
