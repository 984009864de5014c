"""Getting the authors' files. Downloads come from a server on this machine, with made-up files."""

import hashlib
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import networkx as nx
import pytest
import requests
from support import needs_authors_inputs

import dynsub
from dynsub.cli import main
from dynsub.paper import inputs
from dynsub.reproduce import paper

CONTENT = {key: f"the file of {key}\n".encode() * 50 for key in inputs.FILES}


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Set its `fault` to spoil the answers. `asked` lists the requests.

    It first answers 429 once for each of its `rests`, the seconds that it asks a client to wait.
    """
    over = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        timeout = 1  # a greeting in TLS may never end its line

        def do_GET(self):
            content, fault = CONTENT[self.path[1:]], self.server.fault
            self.server.asked.append(self.path)
            if fault == "silent":
                over.wait()
                return
            if self.server.rests:
                self.send_response(429)
                self.send_header("Retry-After", self.server.rests.pop(0))
                self.end_headers()
                return
            self.send_response({"gone": 404, "busy": 503}.get(fault, 200))
            content = b"!" * len(content) if fault in ("gone", "busy") else content
            self.send_header("Content-Length", len(content))
            self.end_headers()
            self.wfile.write({"cut": content[:99], "wrong": content.upper()}.get(fault, content))

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as found:
        found.fault, found.asked, found.rests = None, [], []
        monkeypatch.setattr(inputs, "PAUSES", (0, 0, 0))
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
    ("fault", "cause", "tries"),
    [
        ("cut", "IncompleteRead", 4),
        ("busy", "503 Service Unavailable", 4),
        ("wrong", "checksum", 1),
        ("gone", "404", 1),
        ("silent", "no complete answer", 1),
    ],
)
def test_a_failed_download_leaves_nothing_and_the_paper_goes_on_with_our_own_draws(
    server, capsys, monkeypatch, fault, cause, tries
):
    server.fault = fault
    if fault == "silent":
        monkeypatch.setattr(paper, "DOWNLOAD_SECONDS", 0.3)
    assert paper.available_inputs() == "drawn"
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line and "our own substitutes" in line
    assert not list(inputs.folder().glob("*")) and len(server.asked) == tries


def test_a_busy_server_is_given_the_rest_that_it_asks_for_if_the_time_allows(server, monkeypatch):
    slept = []
    clock = SimpleNamespace(monotonic=time.monotonic, sleep=slept.append)
    monkeypatch.setattr(inputs, "time", clock)
    server.rests = ["7", "Fri, 25 Dec 2026 00:00:00 GMT"]
    assert paper.available_inputs() == "authors" and slept == [7, 0]
    server.rests = ["3600"]
    with pytest.raises(OSError, match="429 Too Many Requests, and asks for 3600 s"):
        inputs.fetch(inputs.FILES["digg"], 30)
    assert slept == [7, 0]


def test_a_failure_of_tls_or_of_a_proxy_is_called_by_its_name(server, monkeypatch):
    file = inputs.FILES["digg"]
    with pytest.raises(OSError, match=r"SSLError: \[SSL"):  # our server speaks plain HTTP
        inputs.fetch(file._replace(address=file.address.replace("http", "https")), 30)
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("http_proxy", f"socks5://127.0.0.1:{server.server_port}")
    monkeypatch.setattr("requests.adapters.SOCKSProxyManager", lacking_socks)
    with pytest.raises(OSError, match="Missing dependencies for SOCKS"):
        inputs.fetch(file, 30)


def lacking_socks(*_, **__):
    """As requests does without PySocks. This error is a ValueError too."""
    raise requests.exceptions.InvalidSchema("Missing dependencies for SOCKS support.")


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
