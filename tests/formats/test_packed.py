"""Archives: what they hold is read, and the limits hold for what they unpack to."""

import bz2
import gzip
import io
import lzma
import zipfile

import pytest
from readers import arcs_of

from dynsub.base.errors import InputError
from dynsub.formats import read_graph_file

TEXT = "from,to,p\na,Zoë,0.5\n".encode("utf-16")


def zipped(content, *others):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("data/graph.csv", *others):
            archive.writestr(name, content if name == "data/graph.csv" else "")
    return stream.getvalue()


each_packing = pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])


@each_packing
def test_a_packed_file_is_read_unless_it_is_cut_off(save, pack):
    assert arcs_of(save(pack(TEXT))) == {("a", "Zoë"): 0.5}
    with pytest.raises(InputError, match=r"^edges: the \w+ file is cut off or damaged"):
        read_graph_file(save(pack(TEXT)[:-12]))


def test_a_zip_may_hold_a_readme_but_no_second_graph(save):
    extras = "data/", "readme.html", "LICENSE", "__MACOSX/data/._graph.csv", ".DS_Store"
    assert arcs_of(save(zipped(TEXT, *extras))) == {("a", "Zoë"): 0.5}
    with pytest.raises(InputError, match="the zip holds 2 files"):
        read_graph_file(save(zipped(TEXT, "nodes.csv")))


@each_packing
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"1 2\n" * 200, "100 arcs"),
        (b"<graphml><graph>" + b'<edge source="1" target="2"/>' * 200, "100 arcs"),
        (b"graph [" + b"edge [ source 1 target 2 ]" * 200, "100 arcs"),
        (b"<graphml>" + b"<node/>" * 3000, "10,000 bytes"),
        (b"<graphml>" + b" " * 9000, "hardly a node"),
        (b"graph [ comment " + b"a" * 9000, "hardly a node"),
        (b"*Vertices 9\n*Arcslist\n" + b"1 2 3 4 5 6 7 8 9\n" * 20, "100 arcs"),
        (b"1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1\n" * 20, "100 arcs"),
        (b"graph [" + b"node [ id 1 ]" * 20, "10 nodes"),
        (b"a" * 5000, "line beyond"),
    ],
    ids=range(10),
)
def test_an_oversized_archive_is_refused_before_it_is_parsed(
    save, monkeypatch, pack, content, cause
):
    monkeypatch.setattr("dynsub.base.graph.MOST_ARCS", 100)
    monkeypatch.setattr("dynsub.base.graph.MOST_NODES", 10)
    monkeypatch.setattr("dynsub.formats.packed.MOST_BYTES", 10_000)
    monkeypatch.setattr("dynsub.formats.packed.BLOCK", 1000)
    monkeypatch.setattr("dynsub.formats.packed.WIDE_ROW", 30)
    with pytest.raises(InputError, match=f"^edges: unpacked, .*{cause}"):
        read_graph_file(save(pack(content)))


@each_packing
def test_the_limit_on_nodes_holds_after_unpacking(save, monkeypatch, pack):
    monkeypatch.setattr("dynsub.base.graph.MOST_NODES", 3)
    with pytest.raises(InputError, match=r"line 2: .*limit"):
        read_graph_file(save(pack(b"a b\nc d\n")))


@pytest.mark.parametrize("content", ["graph [ " + "a" * 20_000, "graph [\n" + "# a\n" * 100])
def test_what_must_be_held_whole_has_a_limit(save, monkeypatch, content):
    for module in ("packed", "markup"):
        monkeypatch.setattr(f"dynsub.formats.{module}.MOST_AT_ONCE", 100)
    with pytest.raises(InputError, match="limit of 100 characters"):
        read_graph_file(save(content))
