"""Graph files, checked against what other libraries write and against graphs known by eye."""

import csv
import gzip
import io
import zipfile
from pathlib import Path
from unicodedata import normalize

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from readers import arcs_of, both_ways, seeded

from dynsub.base.errors import InputError
from dynsub.formats import FORMATS, read_graph_file

DATA = Path(__file__).parents[2] / "data"
CLEAN = "source,target,probability\n007,Zoë,0.5\nZoë,New York,0.25\nNA,007,1\n"
CLEAN_ARCS = {("007", "Zoë"): 0.5, ("Zoë", "New York"): 0.25, ("NA", "007"): 1}
PATH = {("1", "2"): None, ("2", "3"): None}
CHANCY_PATH = {("1", "2"): 0.5, ("2", "3"): 0.25}
MATRIX = "%%MatrixMarket matrix coordinate real general\n"


def workbook():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(zipfile.ZipInfo("xl/workbook.xml"), "<workbook/>")
    return content.getvalue()


@pytest.fixture
def network():
    network = nx.relabel_nodes(nx.gnm_random_graph(12, 40, seed=1, directed=True), str)
    for (*_, data), weight in zip(
        network.edges(data=True), np.random.default_rng(1).random(40), strict=True
    ):
        data["weight"] = weight
    return network


SAVED = {
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "code page": CLEAN.encode("cp1252"),
    "gzipped UTF-16": gzip.compress(CLEAN.encode("utf-16"), mtime=0),
    "CR": CLEAN.replace("\n", "\r"),
    "blank rows": CLEAN.replace("\n", "\r\n,,\r\n\r\n"),
    "title": "Arcs from A to B, 2024\nExported by,me,today\n" + CLEAN,
    "comments": "# made by hand\n" + CLEAN + "% the end\n",
    "upper case": CLEAN.replace("source,target,probability", "SOURCE, Target, Probability"),
    "no header": CLEAN.partition("\n")[2],
    "joined twice": CLEAN + "\ufeff" + CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "spaces": CLEAN.replace(",", "  ").replace("New York", '"New York"').replace(".", ","),
    "reordered": "p,to,from\n50%,Zoë,007\n.25,New York,Zoë\n1e0,007,NA",
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_equals_the_clean_one(save, form):
    assert arcs_of(save(SAVED[form])) == CLEAN_ARCS


@pytest.mark.parametrize(
    "write",
    [
        nx.write_edgelist,
        nx.write_weighted_edgelist,
        nx.write_graphml,
        nx.write_gml,
        nx.write_gexf,
        nx.write_pajek,
        lambda network, path: nx.write_edgelist(network, path, delimiter=","),
        lambda network, path: nx.to_pandas_edgelist(network).to_csv(path),
        lambda network, path: nx.to_pandas_edgelist(network).to_csv(path, index=False),
        lambda network, path: nx.to_pandas_edgelist(network).to_csv(path, sep=" "),
        lambda network, path: nx.to_pandas_edgelist(network).to_csv(path, sep=";", decimal=","),
    ],
)
def test_exports_of_networkx_and_pandas_keep_arcs_and_weights(tmp_path, network, write):
    write(network, tmp_path / "export.gz")
    assert arcs_of(tmp_path / "export.gz") == nx.get_edge_attributes(network, "weight")


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("layout", [np.asarray, scipy.sparse.coo_array])
def test_a_matrix_written_by_scipy_has_an_arc_from_row_to_column(
    tmp_path, network, layout, symmetric
):
    matrix = nx.to_numpy_array(network.to_undirected() if symmetric else network)
    symmetry = "symmetric" if symmetric else "general"
    scipy.io.mmwrite(tmp_path / "a.mtx", layout(matrix), symmetry=symmetry)
    expected = {(str(i + 1), str(j + 1)): matrix[i, j] for i, j in np.argwhere(matrix)}
    assert arcs_of(tmp_path / "a.mtx") == pytest.approx(expected)


def test_undirected_graphml_keeps_isolated_nodes_and_default_values(tmp_path):
    network = nx.Graph([("a", "b", {"probability": 0.5}), ("b", "c")])
    network.add_node("alone")
    network.graph["edge_default"] = {"probability": 0.25}
    nx.write_graphml(network, tmp_path / "a")
    assert arcs_of(tmp_path / "a") == both_ways({("a", "b"): 0.5, ("b", "c"): 0.25})
    assert "alone" in read_graph_file(tmp_path / "a").names


def test_the_benchmark_has_its_published_size_and_doubles_when_undirected():
    graph = read_graph_file(DATA / "frb30-15-1.dimacs")
    assert (graph.size, len(graph.sources)) == (450, 17_827)
    assert len(read_graph_file(DATA / "frb30-15-1.dimacs", undirected=True).sources) == 35_654


def test_a_dimacs_header_keeps_isolated_nodes(save):
    assert read_graph_file(save("c three\np edge 3 1\ne 1 2\n")).names == ("1", "2", "3")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1 2 {}\n2 3 {}\n", PATH),
        ("1 2 {'count': 3, 'p': 0.5}\n2 3 {'p': 0.25}\n", CHANCY_PATH),
        ("1 2 0,5\n2 3 0,25\n", CHANCY_PATH),
        ("1 2\t0.5\n2\t3 0.25 # weak\n", CHANCY_PATH),
        ("follower followed\n1 2\n2 3\n", PATH),
        ("My small network\n1 2\n2 3\n", PATH),
        ("My small network\n1 2 0.5\n2 3 0.25\n", CHANCY_PATH),
        (",0,1\n0,1,2\n1,2,3\n", PATH),
        ("u v\nv w\n", {("u", "v"): None, ("v", "w"): None}),
        ("v1,v2\nv2,v3\n", {("v1", "v2"): None, ("v2", "v3"): None}),
        ("c d\ne f\n", {("c", "d"): None, ("e", "f"): None}),
        ("source,target\nsource,a\n", {("source", "a"): None}),
        ("# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", PATH),
        ("# Undirected graph: a.txt\n1\t2\n2\t3\n", both_ways(PATH)),
        ("# target source weight\n2 1 7\n3 2 9\n", PATH),
        ("% sym posweighted\n% 2 3 3\n1 2 5\n2 3 8\n", both_ways(PATH)),
        ("% asym positive\n1 2 5 1234567\n2 3 8 1234568\n", PATH),
        ("1,2,5,1234567\n2,3,8,1234568\n", PATH),
        ("%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n", both_ways(PATH)),
        (MATRIX + "3 3 2\n1 2 7.5\n2 3 -1\n", PATH),
        (
            "Source,Target,Type,Id,Label,Weight\n1,2,Directed,0,,3\n2,3,Undirected,1,,1\n",
            PATH | {("3", "2"): None},
        ),
    ],
)
def test_without_weights_each_dialect_gives_its_arcs(save, content, expected):
    assert arcs_of(save(content), weights=False) == expected


def test_a_third_column_must_hold_probabilities_only_where_they_are_needed(save):
    path = save("1 2 0.5\n\n2 3 1.3\n")
    assert arcs_of(path, weights=False) == PATH
    with pytest.raises(InputError, match=r"line 3: probability 1\.3 is not .*--probability"):
        read_graph_file(path)


def test_a_probability_outranks_a_weight(save):
    assert arcs_of(save("from,to,weight,prob\n1,2,1,0.5\n2,3,1,0.25\n")) == CHANCY_PATH


def test_what_may_be_data_and_is_passed_over_is_reported(save, capsys):
    path = save("Zoë's list\nsource,target,year\na,b,1\n#a,c,1\na,b,2\nb,b,3\n".encode("cp1252"))
    read_graph_file(path, quiet=True)
    assert capsys.readouterr() == ("", "")
    read_graph_file(path)
    out, err = capsys.readouterr()
    for part in ("Windows-1252", "line 1: passed", "line 4: a comment"):
        assert part in err
    assert err.endswith("edges: 2 nodes, 1 arc; 1 duplicate merged, 1 self-loop dropped\n")
    assert not out


@pytest.mark.parametrize("text", ["who,whom\nann,bob\n", "Survey 2024\n1 2\n"])
def test_a_first_arc_that_may_be_a_header_or_title_is_pointed_out(save, capsys, text):
    assert len(arcs_of(save(text))) == 2
    assert "line 1: read as an arc" in capsys.readouterr().err


BAD = {
    "from,to,p\na,b,-0.1\n": "line 2: probability -0.1 is not between 0 and 1$",
    "from,to,p\na,b,\n": "line 2: probability is missing",
    "1,2,nan\n2,3,0.5\n": "line 1: 'nan' is not a number",
    "a,b,oops\nb,c,0.5\n": "line 1: 'oops'",
    "1 2\n2 3 0.5\n3 4 0.5\n": "line 1: expected 3 columns",
    "x,y,0.5\nz,w\nq,r\n": "line 1: expected 2 columns",
    '"a\nb c 0.5': "line 1: a quotation mark",
    "1,2\n2 3\n3 4\n": "line 1: expected 2 columns",
    "from,to,p\na,b,0,5\n": "line 2: expected 3 columns",
    "a,b,0,5\nb,c,0,25\n": "line 1: .*decimal comma",
    "New York Los Angeles\n": "line 1: .*quote a name",
    'a,b\n"b,c\n': "line 2: a quotation mark",
    "a,b\n,b\n": "line 2: a node's name is missing",
    "from to p\na b 0.5\nb c 1\na b 0.25\n": "line 4: .*two probabilities",
    "1 2 {}\n2 3 {'p': 0.5}\n": "line 1: this arc has no probability",
    "% bip unweighted\n1 1\n": "line 1: .*bipartite",
    "p edge 3 3\ne 1 2\n": "line 1: .*declares 3 entries, but there are 1",
    "p edge 3 4\ne 1 2\ne 2 1\n": "declares 4 entries, but there are 2",
    "p sp 3 2\na 1 2 7\n": "declares 2 entries, but there are 1",
    "# Nodes: 9 Edges: 8\n0 1\n0 2\n": "line 1: .*declares 8 arcs, but there are 2",
    "% asym unweighted\n% 3 4 4\n1 2\n": "line 2: .*declares 3 arcs, but there are 1",
    "4 3\n0 1 0.5\n1 2 0.5\n": "line 1: .*declares 3 arcs, but there are 2",
    "3\n1 2\n3 4\n": "line 1: .*declares 3 nodes, but there are 4",
    "3 1\n0 1 0.5\n1 2 0.5\n": "there are 2; that count needs",
    "2 3\n9 8 7\n1 2\n3 1 2 3\n": "line 1: expected 4 columns|expected 2 columns",
    "town,A,B,C\nu,1,0,0\nv,0,1,1\n": "--problem sets",
    "#REF! .5 0 0\n.5 0 1 0\n0 1 0 0\n0 0 0 0\n": "line 1: entry '#REF!'",
    "2000000 2\n0 1 0.5\n1 2 0.5\n": "line 1: .*limit",
    ",a,b,c\na,0,1,0\nb,0,0,x\nc,1,0,0\n": "line 3: entry 'x' is not a number",
    ",a,b,c\nx,0,1,0\ny,0,0,1\nz,1,0,0\n": "must name the same nodes",
    ",a,b,c\na,0,1,0\nb,0,0,1\nc,1": "line 4: expected 4 columns",
    "4 3\n2\n1 3\n2 4\n3\n": "looks like METIS",
    "1 pp 2\n2 pp 3 4\n": "looks like Cytoscape's SIF",
    "1 binds 2\n2 binds 3\n": "looks like Cytoscape's SIF",
    "#x.py\n# GMT Tue\n0 1 2\n1 2 0\n": "looks like networkx's adjacency list",
    ",a,b\na,0,1\nb,1,0\nsum,1,1\n": "line 4: expected a 2 by 2 matrix",
    "link,who\n7,1,2\n8,2\n": "line 2: expected 2 columns",
    "digraph {\na -> b\n}\n": "looks like DOT",
    '{"nodes": []}': "looks like JSON",
    "*Vertices 2\n*Arcs\n1 3\n": "line 3: node '3' is not from 1 to 2",
    '*Vertices 3\n1 "a"\n': "declares 3 vertices, but there are 1",
    "*Vertices 2000000\n": "line 1: .*limit",
    '<gexf><graph><nodes count="2"><node id="a"/></nodes></graph></gexf>': "declares 2 nodes",
    '<graphml><graph parse.edges="2"><edge source="a" target="b"/></graph></graphml>': "2 edges",
    "p edge 3 1\ne 1 4\n": "line 2: node '4' is not from 1 to 3",
    "p edge 99999999999 1\n": "line 1: .*limit",
    "# Nodes: 65608366 Edges: 1806067135\n1 2\n": "line 1: .*limit",
    MATRIX + "3 3 99999999999\n": "line 2: .*limit",
    MATRIX + "3 4 1\n1 2 1\n": "line 2: .*square",
    '<graphml>\n<graph>\n<node id="a"/>\n': "line 3: the XML is cut off",
    '<?xml version="1.0"?>\n<svg/>': "not GraphML",
    "<gexf><graph>": "the GEXF is cut off",
    "graph [\nnode [\nid 0\n]\n": "the GML is cut off",
    "": "empty",
    "source,target\n": "empty",
    "p edge 0 0\n": "empty",
    gzip.compress(CLEAN.encode(), mtime=0)[:-9]: "gzip file is cut off",
    CLEAN.encode("utf-16")[:-1]: "cut off",
    workbook(): "not a text file",
}


@pytest.mark.parametrize(("content", "cause"), BAD.items(), ids=range(len(BAD)))
def test_a_bad_file_gets_one_line_with_its_name_and_the_cause(save, capsys, content, cause):
    with pytest.raises(InputError, match=f"^edges.*{cause}"):
        read_graph_file(save(content), weights=False)
    assert capsys.readouterr().err == ""


def test_a_missing_file_and_a_folder_are_bad_input(tmp_path):
    with pytest.raises(InputError, match=r"absent: .*no such file"):
        read_graph_file(tmp_path / "absent")
    with pytest.raises(InputError, match="is a folder"):
        read_graph_file(tmp_path)


@pytest.mark.parametrize(("limit", "line"), [("MOST_NODES", 10), ("MOST_ARCS", 11)])
def test_an_edge_list_is_refused_on_the_line_that_passes_the_limit(save, monkeypatch, limit, line):
    monkeypatch.setattr(f"dynsub.base.graph.{limit}", 10)
    with pytest.raises(InputError, match=f"line {line}: .*limit"):
        read_graph_file(save("".join(f"{node} {node + 1}\n" for node in range(50))))


names = st.text("ab07ë李 ,;\"'#{}\t", min_size=1, max_size=5).map(str.strip).filter(bool)


@seeded
@given(
    st.dictionaries(
        st.tuples(names, names).filter(lambda ends: ends[0] != ends[1]), st.floats(0, 1), min_size=1
    ),
    st.sampled_from(",;\t "),
)
def test_any_quoted_name_comes_back_as_typed(save, arcs, separator):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([("source", "target", "p"), *((*ends, p) for ends, p in arcs.items())])
    assert arcs_of(save(text.getvalue())) == arcs


@seeded
@given(
    st.lists(st.tuples(*[st.sampled_from(["José", "Zoë", "Åsa", "b"])] * 2), min_size=1), st.data()
)
def test_a_name_is_one_node_however_its_accents_are_stored(save, arcs, data):
    forms = st.sampled_from(["NFC", "NFD"])
    rows = [",".join(normalize(data.draw(forms), name) for name in arc) for arc in arcs]
    found = arcs_of(save("\n".join(["source,target", *rows])))
    composed = sorted(tuple(normalize("NFC", name) for name in arc) for arc in found)
    assert composed == sorted({(u, v) for u, v in arcs if u != v})


PIECES = [*'012a ,;\t\n\n"#%', "0.5", "{}", "source", "target", "p edge 2 1\n", "e ", MATRIX]
PIECES += ["0 1\n", "0,1,0\n", "#a", "2.0", "*Vertices 2\n", "*Matrix\n", "graph [", "node [", "]"]


@seeded
@given(
    st.lists(st.sampled_from(PIECES)).map("".join) | st.binary(),
    st.none() | st.sampled_from(FORMATS),
)
def test_any_content_is_read_or_refused_in_one_line(save, content, format):
    try:
        assert read_graph_file(save(content), format=format).size > 0
    except InputError as error:
        assert str(error).startswith("edges") and str(error).isprintable()
