"""A fault of the kernels' cache costs a compilation, and nothing else."""

import errno
import gc
import io
import shutil
import sys
import threading
import time
from pathlib import Path

import networkx as nx
import numba
import pytest
from support import DYNSUB, ROOT, run

import dynsub
from dynsub.compiled import cache, kernel


def halve(x):
    return x / 2


def compilations(*arguments):
    """Call a new dispatcher, which knows only what is on the disk, as a new process would."""
    compiled = kernel(halve)
    assert [compiled(x) for x in arguments] == [x / 2 for x in arguments]
    return len(compiled.stats.cache_misses)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "FOLDER", tmp_path / "cache")
    return cache.FOLDER


@pytest.mark.parametrize("damage", ["empty", "cut", "flipped", "swapped"])
def test_a_damaged_entry_is_compiled_again_and_replaced(folder, damage):
    assert compilations(3, 0.5) == 2
    one, other = folder.glob("*.kernel")
    data = one.read_bytes()
    flipped = data[:999] + bytes([data[999] ^ 1]) + data[1000:]
    damaged = {"empty": b"", "cut": data[:-40], "flipped": flipped, "swapped": other.read_bytes()}
    one.write_bytes(damaged[damage])
    assert [compilations(3, 0.5), compilations(3, 0.5)] == [1, 0]


def test_a_full_disk_or_a_file_in_the_way_only_costs_a_compilation(folder, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", full)
        assert [compilations(3), compilations(3)] == [1, 1]
    shutil.rmtree(folder)
    folder.touch()
    assert [compilations(3), compilations(3)] == [1, 1]


def test_a_writer_that_overtakes_another_disturbs_nothing(folder, monkeypatch):
    write = cache.write_atomically

    def overtaken(path, content):
        monkeypatch.setattr(cache, "write_atomically", write)
        monkeypatch.setattr(cache, "LONGEST_WAIT", 0)  # the first writer holds the lock too long
        assert compilations(0.5, 3) == 2
        write(path, content)

    monkeypatch.setattr(cache, "write_atomically", overtaken)
    assert [compilations(3), compilations(3, 0.5)] == [1, 0]


def test_whoever_finds_an_entry_locked_waits_for_it_and_compiles_nothing(folder, monkeypatch):
    assert compilations(3) == 1
    (entry,) = folder.glob("*.kernel")
    aside, locked, wanted = entry.rename(folder / "aside"), threading.Event(), threading.Event()
    lock_of = cache.lock_of

    def another_process():
        with lock_of(entry):
            locked.set()
            wanted.wait(10)
            time.sleep(0.1)
            aside.rename(entry)

    monkeypatch.setattr(cache, "lock_of", lambda entry: wanted.set() or lock_of(entry))
    threading.Thread(target=another_process).start()
    locked.wait()
    assert compilations(3) == 0
    assert gc.isenabled()


@pytest.mark.parametrize("on_terminal", [True, False])
def test_a_terminal_alone_is_told_why_it_waits_and_only_once(folder, monkeypatch, on_terminal):
    def said(*arguments):
        stream = io.StringIO()
        stream.isatty = lambda: on_terminal
        monkeypatch.setattr(sys, "stderr", stream)
        cache.explain_the_wait.cache_clear()
        compilations(*arguments)
        return stream.getvalue()

    assert said(3, 0.5).count("dynsub: compiling") == on_terminal
    assert said(3, 0.5) == ""


def test_a_numba_that_compiles_with_another_keyword_does_without_the_cache(folder, monkeypatch):
    dispatcher, known = type(kernel(halve)), type(kernel(halve)).compile
    monkeypatch.setattr(dispatcher, "compile", lambda self, sig, flags=None: known(self, sig))
    assert kernel(halve).compile((numba.int64,), flags=None)(3) == 1.5
    assert compilations(3) == 1 and not folder.exists()


def test_a_second_process_compiles_nothing():
    assert dynsub.solve(nx.star_graph(5), [1])["value"][0] == 6
    script = (
        "import dynsub; from dynsub.algorithms.pomc import POMC, evolve;"
        "search = POMC(dynsub.coverage({0: [0, 1], 1: [1]}).evaluator(), 1.0); search.run(100);"
        "print(search.best().value, len(evolve.stats.cache_hits), len(evolve.stats.cache_misses))"
    )
    assert run(sys.executable, "-c", script).stdout == "2.0 1 0\n"


WITHOUT_INTERNALS = """
import builtins

def moved(name, scope=None, *others, original=builtins.__import__, **keywords):
    if name.startswith("numba.core.") and scope["__name__"].startswith("dynsub"):
        raise ImportError(name)
    return original(name, scope, *others, **keywords)

builtins.__import__ = moved
import dynsub
from dynsub.compiled import KERNEL

table = dynsub.solve({"a": [1, 2, 3], "b": [3, 4], "c": [4, 5]}, [1, 2], evaluations=500)
print(table["value"].tolist(), sorted(KERNEL))
"""


def test_a_numba_that_has_moved_all_its_internals_still_solves():
    done = run(sys.executable, "-c", WITHOUT_INTERNALS)
    assert done.stdout == "[3.0, 5.0] ['error_model', 'nogil']\n", done.stderr


def test_running_without_the_compiler_is_refused_in_one_line():
    graph = ROOT / "data" / "frb30-15-1.dimacs"
    done = run(*DYNSUB, "solve", graph, "--budgets", 1, env={"NUMBA_DISABLE_JIT": "1"})
    assert done.returncode == 2 and done.stderr.count("\n") == 1
    assert done.stderr.startswith("dynsub: NUMBA_DISABLE_JIT is set")
