"""Kinds of file that people publish, and the ordinary edge lists that only resemble them."""

import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from readers import arcs_in, arcs_of, seeded

from dynsub.base.errors import InputError
from dynsub.formats import read_graph_file
from dynsub.formats.amounts import read_amounts

MARKET = "%%MatrixMarket matrix {} general\n"
GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="urn:y">{}</graphml>'


def drawn(path, **options):
    """Such as `a>b b>c d`, where d has no arcs."""
    options = {"weights": False} | options
    arcs = arcs_of(path, **options)
    alone = [x for x in read_graph_file(path, **options).names if not any(x in arc for arc in arcs)]
    return " ".join([*map(">".join, arcs), *alone])


READ = {
    # Matrices
    "0 1 0\n0 0 1\n0 0 0\n": "0>1 1>2",
    "0 0.5\n0 0\n": "0>1",
    "0;7;0;0\n0;0;0;0\n0;0;0;0\n0;0;2,5;0\n": "0>1 3>2",
    "Who asks whom in our office\n0\t1\t0\n0\t0\t1\n0\t0\t0\n": "0>1 1>2",
    "3\n0 1 0\n0 0 1\n0 0 0\n": "0>1 1>2",
    "Report,,\n,a,b\na,,\nb,1,\n": "b>a",
    "Report,,\n0,1,0\n0,0,1\n0,0,0\n": "0>1 1>2",
    ",b,a\na,1,0\nb,0,0\n": "a>b",
    "who,a,b,c\na,,3,\nb,,,9\nc,,,\n": "a>b b>c",
    "id,5,6,7\n5,0,2,0\n6,0,0,3\n7,0,0,0\n": "5>6 6>7",
    "a,0,1,0\nb,0,0,1\nc,0,0,0\n": "a>b b>c",
    '"a" "b" "c"\n"a" 0 1 0\n"b" 0 0 1\n"c" 0 0 0\n': "a>b b>c",
    '"V1" "V2" "V3"\n"1" 0 1 0\n"2" 0 0 1\n"3" 0 0 0\n': "1>2 2>3",
    '"","V1","V2","V3"\n"1",NA,1,0\n"2",0,NA,1\n"3",0,0,NA\n': "1>2 2>3",
    '"","a.x","b","c"\n"a x",0,1,0\n"b",0,0,1\n"c",0,0,0\n': "a x>b b>c",
    "FALSE,TRUE,FALSE\nFALSE,FALSE,TRUE\nFALSE,FALSE,FALSE\n": "0>1 1>2",
    "0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n": "0>1 1>0 1>2 2>1 3",
    "0 5 7 9\n5 0 0 0\n7 0 0 3\n9 0 3 0\n": "0>1 0>2 0>3 1>0 2>0 2>3 3>0 3>2",
    ",1,0,0\n1,,1,0\n0,1,,0\n0,0,0,\n": "0>1 1>0 1>2 2>1 3",
    "NA .5 .2 0\n.5 NA 0 0\n.2 0 NA 0\n0 0 0 NA\n": "0>1 0>2 1>0 2>0 3",
    "a b,c\na\xa0b,d\n": "a b>c a b>d",
    "0 5 7 9\n5 0 1 0\n7 1 0 0\n9 0 0 0\n": "5>7 7>5 9",
    ",b,e\u0301\né,1,0\nb,0,0\n": "é>b",
    # Edge lists that are square
    "1 2\n2 3\n": "1>2 2>3",
    "0 1\n1 0\n": "0>1 1>0",
    "0 1 1\n1 2 1\n2 0 1\n": "0>1 1>2 2>0",
    "1 2 3\n2 3 4\n3 4 5\n": "1>2 2>3 3>4",
    "1.1 1.2 0.5\n1.2 1.3 0.5\n1.1 1.3 0.5\n": "1.1>1.2 1.1>1.3 1.2>1.3",
    "source,target,weight\n0,1,1\n1,0,1\n1,1,0\n": "0>1 1>0",
    # Counts
    "4 3\n0 1\n2 3\n0 2\n": "0>1 0>2 2>3",
    "3 4\n1 2\n2 3\n3 1\n1 3\n": "1>2 1>3 2>3 3>1",
    "3 2\nann bob\nbob cy\n": "ann>bob bob>cy",
    "4 2\n1,2\n2,3\n": "1>2 2>3 4",
    "4 2\n0 1 0.5\n1 2 0.5\n": "0>1 1>2 3",
    "3 3 2\n1 2 7\n2 3 9\n": "1>2 2>3",
    "4\n2\n0 1\n1 2\n": "0>1 1>2 3",
    "4\n1 2\n2 3\n": "1>2 2>3 4",
    "2\n1 2\n2 3\n": "1>2 2>3",
    "0\n1 2\n2 3\n": "1>2 2>3",
    # First arcs that are no counts
    "4 1\n1 2\n2 3\n": "1>2 2>3 4>1",
    "2 1\n1 2\n": "1>2 2>1",
    "3 2\n2 5\n5 3\n": "2>5 3>2 5>3",
    "003 002\n001 002\n002 003\n": "001>002 002>003 003>002",
    "from to\n3 2\n0 1\n1 2\n": "0>1 1>2 3>2",
    # Whole numbers that became floats, and names that only look so
    "1,2.0\n2,7.0\n007,1.0\n": "1>2 2>7 007>1",
    "99999 1e+05\n100000 3\n": "99999>100000 100000>3",
    "1.000000000000000000e+00 1.200000000000000000e+01\n": "1>12",
    "1;2,0\n2;3,0\n": "1>2 2>3",
    "1.0 2.0\n2.0 3.0\n": "1.0>2.0 2.0>3.0",
    "1 1.0\n1.0 1.10\n1.10 1.1\n": "1>1.0 1.0>1.10 1.10>1.1",
    # Names that start like comments, and comments that look like arcs
    "from,to\n#a,#b\n#a,c\n": "#a>#b #a>c",
    "to,from\n#b,#a\nc,#a\n#b,c\n": "#a>#b #a>c c>#b",
    "#c c {}\n#a #b {}\n": "#a>#b #c>c",
    "#a #b\n#b #c\n": "#a>#b #b>#c",
    "#a c\nc #b\n#b d\nc #a\n": "#a>c #b>d c>#a c>#b",
    "//a.org,//b.org\n//c.org,d\n": "//a.org>//b.org //c.org>d",
    "#my graph\na b\n#a c\n#to do\nb c\n": "a>b b>c",
    "#source,target\n1,2\n#9,2\n": "1>2",
    # Headers
    "link,who,whom\n7,1,2\n8,2,3\n": "1>2 2>3",
    "Edge No.,tail,head\ne1,a,b\ne2,b,c\n": "a>b b>c",
    "id,gene_a,gene_b\n1,1,2\n2,2,3\n": "1>2 2>3",
    "edge_id,parent,child\ne1,a,b\ne2,b,c\n": "a>b b>c",
    "id,parent,child\ne1,1,2\ne2,2,3\n": "1>2 2>3",
    "#,a,b\n1,5,6\n2,6,7\n": "5>6 6>7",
    "# id source target\n1 5 6\n2 6 7\n": "5>6 6>7",
    "3 2\nsource target\n0 1\n1 2\n": "0>1 1>2",
    "nr,who,whom\n1,a,b\n2,b,c\n": "a>b b>c",
    "id,parent,depth\n1,0,1\n2,0,1\n3,1,2\n": "1>0 2>0 3>1",
    "head,relation,tail\na,likes,b\nb,likes,c\n": "a>b b>c",
    "0,1\na,b\nb,c\n": "a>b b>c",
    "0,1,2\n5,6,0.5\n6,7,0.25\n": "5>6 6>7",
    "item1 item2 score\nA B 900\nB C 150\nA B 20\n": "A>B B>C",
    # Sizes in comments
    "# Undirected graph: x\n# Nodes: 2 Edges: 2\n1 2\n": "1>2 2>1",
    "# Nodes: 2 Edges: 1\n1 2\n2 1\n": "1>2 2>1",
    # DIMACS and Matrix Market
    "p edge 3 2\nd 2 L2\nv 1 0 0\nn 1 5\nx seed 1\ne 1 2\ne 2 3\n": "1>2 2>3",
    "c*** made by hand\np edge 2 1\nc=====\ncFILE: a\ne 1 2\n": "1>2",
    "p col 3 4\ne 1 2\ne 2 3\n": "1>2 2>3",
    MARKET.format("coordinate unsigned-integer") + "3 3 3\n1 2 4\n1 3 0\n2 3 1\n": "1>2 2>3",
    MARKET.format("coordinate real") + "2 2 2\n1e+00 2 1\n2 1 -0.0e+00\n": "1>2",
    MARKET.format("array integer") + "2 2\n0\n+0\n3\n00\n": "1>2",
    # Pajek
    '% note\n*Network n\n*Vertices 2\n1 "a x"\n2 o\'b\n*Arcs\n*Edges\n1 2\n': "a x>o'b o'b>a x",
    '*vertices 3 1\n*arcs\n1 2 1 c Blue\n*edges :2 "kin"\n2 3\n': "1>2 2>3 3>2",
    "*Vertices 3\n*Arcslist\n1 2 3\n": "1>2 1>3",
    "*Vertices 2\n1 a\n2 a\n*Matrix\n0 0.5\n0 0\n": "1>2",
    # GML and GEXF
    'Creator "x"\ngraph\n[\nnode [ id 1 name "é" ]\nnode [ id 2 name "b" ]\n'
    "edge [ source 1 target 2 ]\nedge [ source 2 target 1 ]\n]": "b>é é>b",
    '# note\ngraph [ directed 1 node [ id 1 label "a" ] node [ id 2 label "a" ] '
    "edge [ source 1 target 2 ] ]": "1>2",
    '<gexf xmlns="http://www.gexf.net/1.3"><graph><nodes><node id="0" label="a"/>'
    '<node id="1" label="b"/><node id="2" label="c"/></nodes><edges><edge source="0" target="1" '
    'type="directed"/><edge source="1" target="2"/></edges></graph></gexf>': "a>b b>c c>b",
    # GraphML with another program's elements
    GRAPHML.format(
        '<graph><y:node id="x"/><node id="a"><data key="d"><graph><node/><edge/></graph></data>'
        '</node><edge source="a" target="b"><y:edge/></edge></graph><y:graph/>'
    ): "a>b",
}


@pytest.mark.parametrize(("content", "expected"), READ.items(), ids=range(len(READ)))
def test_a_file_gives_the_graph_that_its_author_meant(save, content, expected):
    assert drawn(save(content)) == expected


@pytest.mark.parametrize(
    ("content", "meanings"),
    [
        ("0 1 5\n1 0 2\n5 2 0\n", {"edges": "0>1 1>0 5>2", "matrix": "0>1 0>2 1>0 1>2 2>0 2>1"}),
        ("3 2\n1 2\n2 3\n", {"edges": "1>2 2>3 3>2", "counted": "1>2 2>3"}),
        ("3 2\n2 1\n1 0\n", {"edges": "1>0 2>1 3>2", "counted": "1>0 2>1"}),
        ("4 2\n1 2\n2 3\n", {"edges": "1>2 2>3 4>2", "counted": "1>2 2>3 4"}),
        ("3 9\n0 1\n1 2\n", {"edges": "0>1 1>2 3>9"}),
        ("from,to\n#a,b\nb,c\n", {"edges": "#a>b b>c"}),
        ("0,0,1\n1,0,2\n2,2,3\n3,3,1\n", {"edges": "1>0 2 3"}),
        ("x,y,z\n7,1,2\n8,1,3\n9,3,1\n", {"edges": "7>1 8>1 9>3"}),
        ("from,x,y,z\na,0,1,1\nb,1,0,0\n", {"edges": "a>0 b>1"}),
        ("0 1 0 0 1\n0 0 1 0 0\n0 1 0 1 0\n", {"edges": "0>1"}),
    ],
)
def test_an_ambiguous_file_is_refused_with_the_flags_that_settle_it(save, content, meanings):
    for format, expected in meanings.items():
        with pytest.raises(InputError, match=f"may be .*--format {format}"):
            read_graph_file(save(content), weights=False)
        assert drawn(save(content), format=format) == expected


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("p edge 2 1\ne 1 2\n", "--undirected"),
        ("p edge 2 2\ne 1 2\n", "line 1: declares twice"),
        ("0\n1 2\n", "line 1: passed over the flag 0.*--undirected"),
        ("3 2\n0 1\n1 2\n", "line 1: .*nodes and arcs.*--format edges"),
        ("4 1\n1 2\n2 3\n", "line 1: read as an arc.*--format counted"),
        ("0,1,2\n1,2,5\n", "line 1: read as an arc"),
        ("0,1\n5,6\n6,7\n", "line 1: read as an arc"),
        ("# Nodes: 5 Edges: 1\n1 2\n", "declares 5 nodes"),
        ("#rain sun\nsky sea\n", "line 1: a comment.*in quotes"),
        ("1 2.0\n", "2.0 as 2"),
        ("é a\ne\u0301 b\n", "accents"),
        ("shop_id,street_id\n1,2\n2,3\n", "--problem sets"),
        ("a x\nb x\nb y\n", "--problem sets"),
        ("1 1.0\n1 x\n", "1.0 and 1 are two nodes"),
    ],
)
def test_an_assumption_is_told(save, capsys, content, note):
    read_graph_file(save(content), weights=False)
    assert re.search(note, capsys.readouterr().err)


WRITERS = {
    "savetxt": lambda frame, path: np.savetxt(path, frame),
    "savetxt with commas": lambda frame, path: np.savetxt(path, frame, "%g", ","),
    "unnamed": lambda frame, path: pd.DataFrame(frame.to_numpy()).to_csv(path),
    "unnamed, no index": lambda frame, path: pd.DataFrame(frame.values).to_csv(path, index=False),
    "named": lambda frame, path: frame.to_csv(path),
    "named, no index": lambda frame, path: frame.to_csv(path, index=False),
    "named, blank zeros": lambda frame, path: frame[frame > 0].to_csv(path, sep=";", decimal=","),
    "named, rows reversed": lambda frame, path: frame[::-1].to_csv(path, sep="\t"),
}


@pytest.mark.parametrize("writer", WRITERS)
@settings(seeded, max_examples=25)
@given(
    size=st.integers(4, 12),
    undirected=st.booleans(),
    weights=st.sampled_from([[1], [0.25, 1], np.arange(1, 100) / 100, range(1, 30)]),
    density=st.sampled_from([0.3, 0.6, 1]),
    seed=st.integers(0, 99),
)
def test_a_matrix_from_numpy_or_pandas_has_an_arc_for_each_entry(
    tmp_path, writer, size, undirected, weights, density, seed
):
    rng = np.random.default_rng(seed)
    matrix = rng.choice(weights, (size, size)) * (rng.random((size, size)) < density)
    matrix = np.triu(matrix, 1) + (np.triu(matrix, 1).T if undirected else np.tril(matrix, -1))
    names = [f"né{node}" if writer.startswith("named") else str(node) for node in range(size)]
    WRITERS[writer](pd.DataFrame(matrix, names, names), tmp_path / "a")
    expected = {(names[i], names[j]): matrix[i, j] for i, j in np.argwhere(matrix)}
    graph = read_graph_file(tmp_path / "a", weights=False)
    assert (set(graph.names), set(arcs_in(graph))) == (set(names), set(expected))
    if np.any(matrix % 1):
        assert arcs_of(tmp_path / "a") == expected


@pytest.mark.parametrize(
    "content",
    [
        "0 1 0\n0 0 1\n1 0 0\n",
        "*Vertices 2\n*Arcs\n1 2 1.0\n",
        MARKET.format("coordinate real") + "2 2 1\n2 1 1\n",
        "Source,Target,Weight\na,b,1\n",
        "a b 1\n",
    ],
)
def test_weights_that_are_all_one_are_not_probabilities(save, content):
    assert read_graph_file(save(content)).probabilities is None


def test_ones_that_are_called_probabilities_are(save):
    assert arcs_of(save("from,to,p\na,b,1\n")) == {("a", "b"): 1}


@pytest.mark.parametrize("times", ['timeformat="dateTime"', ""])
def test_gexf_may_have_times_and_leave_out_a_weight_of_one(save, times):
    nodes = '<node id="x" end="2001-02-03T04:05:06"/><node id="y"/>'
    edges = '<edge source="x" target="y" start="7"/><edge source="y" target="x" weight=".2"/>'
    graph = f'<graph defaultedgetype="directed" {times}><nodes>{nodes}</nodes><edges>{edges}'
    assert arcs_of(save(f"<gexf>{graph}</edges></graph></gexf>")) == {
        ("x", "y"): 1,
        ("y", "x"): 0.2,
    }


def test_unsigned_integers_from_scipy_are_read(tmp_path):
    scipy.io.mmwrite(tmp_path / "a.mtx", np.array([[0, 3], [0, 0]], np.uint32))
    assert drawn(tmp_path / "a.mtx") == "1>2"


@pytest.mark.parametrize("first", [0, 1])
def test_a_counted_file_keeps_its_isolated_nodes_and_is_refused_when_cut_off(save, first):
    network = nx.gnm_random_graph(60, 70, seed=3, directed=True)
    assert nx.number_of_isolates(network) and network.degree[0]
    rows = ["60 70\n", *(f"{u + first} {v + first}\n" for u, v in network.edges)]
    graph = read_graph_file(save("".join(rows)))
    assert graph.names == tuple(str(node + first) for node in network)
    assert set(zip(graph.sources, graph.targets, strict=True)) == set(network.edges)
    for format in (None, "counted"):
        with pytest.raises(InputError, match=r"line 1: .*70 arcs.* 65"):
            read_graph_file(save("".join(rows[:-5])), format=format)


def test_gml_keeps_a_weight_that_has_an_exponent_but_no_point(save):
    text = 'graph [ directed 1 node [ id 1 label "a 1e5" ] node [ id 2 label "b" ] edge [ {} ] ]'
    assert arcs_of(save(text.format("source 1 target 2 weight 1e-05"))) == {("a 1e5", "b"): 1e-5}


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_gexf])
def test_any_attribute_can_name_the_nodes(tmp_path, write):
    network = nx.DiGraph([(0, 1)])
    network.add_nodes_from([(0, {"town": "Ayr", "size": 1}), (1, {"town": "Bath", "size": 1})])
    write(network, tmp_path / "a")
    assert drawn(tmp_path / "a", names="town") == "Ayr>Bath"
    assert drawn(tmp_path / "a", names="id") == "0>1"
    for names, cause in (("size", "the same for some"), ("city", "no 'city'; choose .*'town'")):
        with pytest.raises(InputError, match=cause):
            read_graph_file(tmp_path / "a", names=names)


def test_graphml_goes_by_ids_and_tells_how_to_get_the_names(tmp_path, capsys):
    network = nx.DiGraph([("n0", "n1")])
    nx.set_node_attributes(network, {"n0": "Ayr", "n1": "Bath"}, "name")
    nx.write_graphml(network, tmp_path / "a")
    assert drawn(tmp_path / "a") == "n0>n1"
    assert "--names name" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"format": "matirx"}, "did you mean 'matrix'"),
        ({"names": "label"}, "--names is for GraphML"),
        *(({"format": x}, "^edges") for x in ("counted", "matrix", "dimacs", "mtx", "graphml")),
        *(({"format": x}, "^edges") for x in ("gml", "gexf", "pajek")),
    ],
)
def test_an_option_that_does_not_suit_the_file_is_refused(save, options, cause):
    with pytest.raises(InputError, match=cause):
        read_graph_file(save("a b\nb c\n"), **options)


def test_a_cost_file_finds_nodes_that_start_like_comments_or_became_floats(save):
    costs = read_amounts(save("node,cost\n#a,1\n#b,9\n2.0,3\n"), ["2", "#a"])
    assert costs.tolist() == [3, 1]
