"""Getting the authors' files. Downloads come from a server on this machine, with made-up files."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import networkx as nx
import pytest
from support import needs_authors_inputs

import dynsub
from dynsub.cli import main
from dynsub.paper import inputs
from dynsub.reproduce import paper

CONTENT = {key: f"the file of {key}\n".encode() * 50 for key in inputs.FILES}


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Set its `fault` to spoil the answers. `asked` lists the requests."""
    over = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            content, fault = CONTENT[self.path[1:]], self.server.fault
            self.server.asked.append(self.path)
            if fault == "silent":
                over.wait()
                return
            self.send_response(404 if fault == "gone" else 200)
            self.send_header("Content-Length", len(content))
            self.end_headers()
            self.wfile.write({"cut": content[:99], "wrong": content.upper()}.get(fault, content))

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as found:
        found.fault, found.asked = None, []
        threading.Thread(target=found.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("DYNSUB_INPUTS", str(tmp_path / "kept"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        for key, content in CONTENT.items():
            fake = inputs.FILES[key]._replace(
                size=len(content),
                sha256=hashlib.sha256(content).hexdigest(),
                address=f"http://127.0.0.1:{found.server_port}/{key}",
            )
            monkeypatch.setitem(inputs.FILES, key, fake)
        yield found
        over.set()
        found.shutdown()


def test_the_command_downloads_each_file_once_and_says_whose_they_are(server, capsys):
    assert main(["inputs"]) == main(["inputs"]) == 0
    assert {key: inputs.path_of(key).read_bytes() for key in CONTENT} == CONTENT
    assert len(server.asked) == 3
    said = capsys.readouterr().out
    assert all(x in said for x in ("Chao Qian", "academic use", "Kristina Lerman", "no licence"))


@pytest.mark.parametrize(
    ("fault", "cause"),
    [("cut", "it broke"), ("wrong", "checksum"), ("gone", "404"), ("silent", "no complete answer")],
)
def test_a_failed_download_leaves_nothing_and_the_paper_goes_on_with_our_own_draws(
    server, capsys, monkeypatch, fault, cause
):
    server.fault = fault
    if fault == "silent":
        monkeypatch.setattr(paper, "DOWNLOAD_SECONDS", 0.3)
    assert paper.available_inputs() == "drawn"
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line and "our own substitutes" in line
    assert not list(inputs.folder().glob("*"))


def test_the_paper_fetches_what_is_missing_or_damaged(server):
    assert paper.available_inputs() == "authors"
    inputs.path_of("digg").write_bytes(CONTENT["digg"][:-1])
    with pytest.raises(dynsub.InputError, match="is not the authors' file; run dynsub inputs"):
        dynsub.paper_instance("cardinality", inputs="authors")
    assert paper.available_inputs() == "authors" and len(server.asked) == 4
    assert inputs.path_of("digg").read_bytes() == CONTENT["digg"]


def test_copies_are_adopted_under_any_name_and_a_wrong_one_is_named(server, tmp_path, capsys):
    copies = {"cut.txt": CONTENT["digg"][:-1], "a": CONTENT["digg"], "b.csv": CONTENT["frb30-15"]}
    for name, content in copies.items():
        (tmp_path / name).write_bytes(content)
    assert main(["inputs", *(str(tmp_path / name) for name in copies)]) == 2
    said = capsys.readouterr()
    assert "cut.txt is none of the authors' files" in said.err
    assert "Still missing: frb35-17-1.cost.txt\n" in said.out
    assert inputs.missing() == [inputs.FILES["frb35-17"]] and not server.asked


def test_a_run_on_missing_inputs_is_refused_before_it_starts(server, tmp_path, capsys):
    assert main(["reproduce", "-p", "inputs", "authors", "--out", str(tmp_path / "out")]) == 2
    assert "is missing; run dynsub inputs" in capsys.readouterr().err
    assert not (tmp_path / "out").exists() and not server.asked


@needs_authors_inputs
def test_the_instances_have_the_files_own_costs_and_arcs():
    for name in ("frb30-15", "frb35-17"):
        instance = dynsub.paper_instance(f"{name}/random", inputs="authors")
        costs = dict(
            zip(map(int, instance.problem.items), instance.problem.cost.amounts, strict=True)
        )
        listed = map(float, inputs.path_of(name).read_text().split())
        assert costs == pytest.approx(dict(enumerate(listed, 1)), abs=1e-11)
    digg = dynsub.paper_instance("cardinality", inputs="authors")
    graph = nx.read_edgelist(inputs.path_of("digg"), create_using=nx.DiGraph, nodetype=int)
    expected = dynsub.influence(
        nx.DiGraph((u, v, {"probability": 0.3 / graph.in_degree(v)}) for u, v in graph.edges)
    )
    assert (len(graph), len(graph.edges)) == (3523, 90244)
    assert digg.problem.digest == expected.digest and "our probabilities" in digg.note
