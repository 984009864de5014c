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
def test_an_oversized_archive_is_refused_before_it_is_parsed(save, monkeypatch, pack):
    monkeypatch.setattr("dynsub.formats.packed.MOST_BYTES", 800)
    assert arcs_of(save(pack(b"1 2\n" * 200))) == {("1", "2"): None}
    with pytest.raises(InputError, match=r"^edges: unpacked, .*800 bytes"):
        read_graph_file(save(pack(b'"' + b"1 2\n" * 200)))


@each_packing
@pytest.mark.parametrize(("limit", "most"), [("MOST_NODES", 3), ("MOST_ARCS", 1)])
def test_the_limits_hold_after_unpacking(save, monkeypatch, pack, limit, most):
    monkeypatch.setattr(f"dynsub.base.graph.{limit}", most)
    with pytest.raises(InputError, match=r"line 2: .*limit"):
        read_graph_file(save(pack(b"a b\nc d\n")))


@pytest.mark.parametrize("content", ["graph [ " + "a" * 20_000, "graph [\n" + "# a\n" * 100])
def test_what_must_be_held_whole_has_a_limit(save, monkeypatch, content):
    for module in ("packed", "markup"):
        monkeypatch.setattr(f"dynsub.formats.{module}.MOST_AT_ONCE", 100)
    with pytest.raises(InputError, match="limit of 100 characters"):
        read_graph_file(save(content))
