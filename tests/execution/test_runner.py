"""The same seed gives the same results, however and wherever the runs are made."""

import errno
import os
import re
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numba
import psutil
import pytest
from distributed import Client
from support import DYNSUB, ROOT, covering, run, wait_until
from tqdm import tqdm

import dynsub
from dynsub.algorithms.lineup import NAMES
from dynsub.base import code_digests
from dynsub.base.files import write_atomically
from dynsub.execution import workers
from dynsub.execution.runner import Runner
from dynsub.execution.runs import Run, sets_of
from dynsub.execution.store import RunStore, read_entry
from dynsub.paper.readings import TABLES, TEXT

PROBLEM, F, _ = covering(60, seed=0)
WALK = dynsub.BudgetWalk(3, 1, 5, 0.5)
RUN = Run(PROBLEM, TABLES.set_up("POMC", 0.5), (3.0, 2.5), 200, seed=0)


def table(algorithms=NAMES, **options):
    sizes = {"taus": [20, 100], "runs": 5, "changes": 10, "baseline": 2000}
    return dynsub.compare(PROBLEM, WALK, algorithms, **sizes | options)


def test_the_table_depends_on_the_seed_but_not_on_the_jobs_or_the_rest_of_the_grid():
    whole = table(jobs=1)
    assert whole.equals(table(jobs=2))
    assert not whole.equals(table(seed=1))
    part = table(["EAMC"], taus=[100])
    assert part["mean"][0] == whole.set_index(["tau", "algorithm"])["mean"][100, "EAMC"]


def test_noisy_runs_do_not_depend_on_what_other_threads_have_remembered(monkeypatch):
    problem, tables = dynsub.influence(nx.karate_club_graph(), probability=0.2), []
    for jobs in (1, 2):
        monkeypatch.setattr("dynsub.problems.influence.objective.POOLS", {})
        tables.append(dynsub.compare(problem, WALK, runs=4, changes=10, baseline=2000, jobs=jobs))
    assert tables[0].equals(tables[1])


@pytest.mark.parametrize(
    "change",
    [
        {"problem": covering(60, seed=1)[0]},
        {"algorithm": TEXT.set_up("POMC", 0.5)},
        {"algorithm": TABLES.set_up("POMCwp", 0.5)},
        {"budgets": (3.0, 3.5)},
        {"tau": 201},
        {"seed": 1},
        {"sequence": 1},
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_stored_run_serves_only_the_very_same_run(tmp_path, change):
    runner = Runner(RunStore(tmp_path))
    for task in (RUN, replace(RUN, **change), replace(RUN, problem=replace(PROBLEM, name="other"))):
        runner.results([task], "")
    assert (runner.computed, runner.loaded) == (2, 1)


@pytest.mark.parametrize(
    ("module", "stale"),
    [
        ("algorithms.pomc", True),
        ("algorithms.variation", True),
        ("problems.coverage.objective", True),
        ("compiled.draws", True),
        ("execution.runs", True),
        ("base.graph", True),
        ("experiment.style", False),
        ("algorithms.eamc", False),
        ("algorithms.lineup", False),
    ],
)
def test_a_run_is_kept_but_not_used_once_its_own_code_changes(tmp_path, monkeypatch, module, stale):
    runner, name = Runner(RunStore(tmp_path)), f"dynsub.{module}"
    runner.results([RUN], "")
    with monkeypatch.context() as patch:
        patch.setitem(code_digests.SOURCES, name, code_digests.SOURCES[name] + b"# later")
        code_digests.code_digest.cache_clear()
        runner.results([RUN], "")
    code_digests.code_digest.cache_clear()
    assert runner.computed == len(list(tmp_path.glob("*/*.npz"))) == 1 + stale


@pytest.mark.parametrize("damage", ["empty", "cut", "flipped", "foreign"])
def test_a_damaged_entry_is_computed_again_with_a_warning(tmp_path, damage):
    runner, other = Runner(RunStore(tmp_path)), replace(RUN, seed=1)
    expected, _ = runner.results([RUN, other], "")
    path, foreign = (runner.store.locate(task.description)[0] for task in (RUN, other))
    data = path.read_bytes()
    flipped = data[:100] + bytes([data[100] ^ 1]) + data[101:]
    path.write_bytes(
        {"empty": b"", "cut": data[:-40], "flipped": flipped}.get(damage, foreign.read_bytes())
    )
    with pytest.warns(UserWarning, match="damaged"):
        (again,) = runner.results([RUN], "")
    assert again["items"].tolist() == expected["items"].tolist()
    assert read_entry(path)[1].keys() == expected.keys()


def test_an_entry_of_format_one_opens_whole():
    header, record = read_entry(ROOT / "tests" / "fixtures" / "run-format-1.npz")
    assert (header["format"], header["algorithm"], header["budgets"]) == (1, "POMC", [3, 2.5])
    assert [F(frozenset(items.tolist())) for items in sets_of(record)] == record["values"].tolist()
    assert len(record["costs"]) == 2


def test_after_a_full_disk_the_next_run_continues_to_the_same_table(tmp_path, monkeypatch):
    write, room = Path.write_bytes, iter(range(20))

    def filling(path, data):
        if path.is_relative_to(tmp_path) and next(room, None) is None:
            write(path, data[:10])
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(path, data)

    with monkeypatch.context() as patch, pytest.raises(OSError, match=r"cannot write .*No space"):
        patch.setattr(Path, "write_bytes", filling)
        table(store=tmp_path)
    kept = {path: path.stat().st_mtime_ns for path in tmp_path.glob("*/*")}
    assert len(kept) == 20
    assert table(store=tmp_path).equals(table())
    assert all(path.stat().st_mtime_ns == stamp for path, stamp in kept.items())


def test_the_error_of_a_task_is_raised_though_the_sibling_that_it_stopped_ends_first():
    sibling_ended = threading.Event()

    def fail(stop):
        stop[0] = True
        sibling_ended.wait(60)
        time.sleep(0.1)  # so that the runner has seen the sibling end
        raise ZeroDivisionError

    def be_stopped(stop):
        wait_until(lambda: stop[0])
        sibling_ended.set()
        raise InterruptedError

    tasks = [SimpleNamespace(execute=x, effort=1, calls_python=False) for x in (fail, be_stopped)]
    with pytest.raises(ZeroDivisionError):
        Runner(jobs=2).results(tasks, "")


@pytest.fixture
def drawn(monkeypatch):
    """Each state that a progress bar shows, with no delay, and the bar's total."""
    states = []

    class Bar(tqdm):
        def __init__(self, **options):
            super().__init__(**options | {"delay": 0, "mininterval": 0})

        def display(self, *_, **__):
            states.append((str(self), self.total))

    monkeypatch.setattr("dynsub.execution.runner.tqdm", Bar)
    return states


def test_the_bar_says_that_it_is_compiling_and_gives_no_time_until_that_is_over(drawn):
    def slow_to_compile(number):
        return number

    @numba.extending.overload(slow_to_compile)
    def _(number):
        wait_until(lambda: any("compiling" in line for line, _ in drawn), seconds=30)
        return lambda number: number

    kernel = numba.njit(lambda number: slow_to_compile(number))
    task = SimpleNamespace(execute=lambda _: kernel(1), effort=1, calls_python=False)
    Runner(jobs=1).results([task, task], "job")
    assert all("left" not in line for line, _ in drawn if "compiling" in line)
    assert re.match("job: 100%.* left, 2/2 runs", drawn[-1][0])


def test_the_pace_of_python_does_not_foretell_the_compiled_runs(drawn):
    tasks = [
        SimpleNamespace(
            execute=lambda _: {}, effort=effort, calls_python=effort == 1, storable=False
        )
        for effort in (1, 500, 1, 500)
    ]
    Runner(jobs=1).results(tasks, "job")
    totals = {line.partition(":")[0]: total for line, total in drawn}
    assert totals == {"job, in Python": 2, "job": 1000}


def test_a_store_may_be_named_from_the_home_folder(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    Runner(RunStore("~/runs")).results([RUN], "")
    assert [path.parts[-4] for path in tmp_path.rglob("*.npz")] == ["home"]


def test_a_write_waits_while_another_process_holds_the_file_open(tmp_path, monkeypatch):
    """Windows refuses to replace such a file."""
    replace_file, refusals = os.replace, [2]

    def as_on_windows(source, target):
        refusals[0] -= 1
        if refusals[0] >= 0:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace_file(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    monkeypatch.setattr("dynsub.base.files.time", SimpleNamespace(sleep=lambda _: None))
    write_atomically(tmp_path / "entry", "first")
    refusals[0] = 100
    with pytest.raises(OSError, match=r"cannot write .*Access is denied"):
        write_atomically(tmp_path / "entry", "second")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["first"]


def test_a_file_is_on_the_disk_before_it_gets_its_name(tmp_path, monkeypatch):
    target, seen = tmp_path / "entry", []
    monkeypatch.setattr(
        os, "fsync", lambda fd: seen.append((os.fstat(fd).st_size, target.exists()))
    )
    write_atomically(target, b"12345")
    assert seen == [(5, False)] and target.read_bytes() == b"12345"


GIVEN = {"taus": 5000, "changes": 100, "runs": 8, "cost": "random"}
GIVEN |= {"algorithms": "GGA,AdGGA,POMCwp,EAMC,NSGA-II20,NSGA-II100"}
GRID = [str(word) for pair in GIVEN.items() for word in ("-p", *pair)]


def as_in_a_terminal():
    """Tests that run in the background inherit an order to ignore Ctrl-C."""
    os.setsid()
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def start(folder, *more):
    words = [
        *DYNSUB,
        "reproduce",
        "max_coverage",
        "--profile",
        "smoke",
        "--out",
        folder,
        *GRID,
        *more,
    ]
    prepare = as_in_a_terminal if os.name == "posix" else None
    return psutil.Popen(words, stderr=subprocess.PIPE, text=True, preexec_fn=prepare)


def results(folder):
    return [(folder / f"{name}.csv").read_text() for name in ("table2", "table3", "errors")]


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    process = start(folder, "--jobs", "1")
    log = process.stderr.buffer.read().decode()  # as text, a carriage return would be a newline
    process.communicate()
    assert re.search(r"^coverage: \d+%, .* spent, .*\d+/\d+ runs\r?$", log, re.MULTILINE)
    assert re.search(r"^max_coverage: done in", log, re.MULTILINE) and not re.search(
        "\r(?!\n)", log
    )
    assert process.returncode == 0
    return results(folder)


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_for_runs(folder, more):
    enough = len(list(folder.glob("runs/*/*.npz"))) + more
    wait_until(lambda: len(list(folder.glob("runs/*/*.npz"))) >= enough)


@pytest.mark.slow
@pytest.mark.xdist_group("undisturbed")
@pytest.mark.skipif(os.name != "posix", reason="sends signals to a process group")
def test_interrupted_runs_leave_nothing_running_and_two_more_continue_in_one_folder(
    tmp_path, undisturbed
):
    for how in ("SIGINT", "SIGKILL"):
        process = start(tmp_path, "--jobs", "1")
        wait_for_runs(tmp_path, 3)
        family = [process, *process.children(recursive=True)]
        os.killpg(process.pid, getattr(signal, how))
        wait_until(lambda family=family: not any(map(alive, family)), seconds=30)
        message = process.communicate()[1]
        assert not (tmp_path / "table2.csv").exists()
        if how == "SIGINT":
            assert process.returncode == 1
            assert "interrupted" in message and "Traceback" not in message
    kept = {path: path.stat().st_mtime_ns for path in tmp_path.glob("runs/*/*.npz")}
    for process in [start(tmp_path), start(tmp_path)]:
        assert "damaged" not in process.communicate()[1] and process.returncode == 0
    assert results(tmp_path) == undisturbed
    assert all(path.stat().st_mtime_ns == stamp for path, stamp in kept.items())


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def cluster(tmp_path_factory):
    """A scheduler and two workers on this machine, each in a folder of its own."""
    port, processes = free_port(), []
    address, local = f"tcp://127.0.0.1:{port}", ["--host", "127.0.0.1", "--no-dashboard"]
    local += ["--dashboard-address", "127.0.0.1:0"]
    worker = ["worker", address, "--nthreads", "1", "--no-nanny"]
    with ExitStack() as stack:
        for words in (["scheduler", "--port", str(port)], worker, worker):
            command, folder = (
                [sys.executable, "-m", "dask", *words, *local],
                tmp_path_factory.mktemp("dask"),
            )
            processes.append(
                stack.enter_context(
                    subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
                )
            )
            stack.callback(processes[-1].kill)
        with Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes


@pytest.mark.slow
@pytest.mark.xdist_group("undisturbed")
def test_a_lost_scheduler_is_named_and_another_gives_the_local_tables_though_a_worker_is_killed(
    tmp_path, tmp_path_factory, undisturbed
):
    with cluster(tmp_path_factory) as (address, (scheduler, *_)):
        process = start(tmp_path, "--scheduler", address)
        wait_for_runs(tmp_path, 3)
        scheduler.kill()
        message = process.communicate()[1]
    assert process.returncode == 1 and "Traceback" not in message
    assert f"dynsub: the Dask scheduler at {address} went away" in message
    with cluster(tmp_path_factory) as (address, (_, first, second)):
        process = start(tmp_path, "--scheduler", address)
        wait_for_runs(tmp_path, 6)
        assert not (tmp_path / "table2.csv").exists()
        first.kill()
        message = process.communicate()[1]
        assert process.returncode == 0, message
        assert results(tmp_path) == undisturbed
        if hasattr(psutil.Process, "memory_maps"):  # macOS has none
            assert any("llvmlite" in x.path for x in psutil.Process(second.pid).memory_maps())


@pytest.mark.slow
def test_a_run_that_dask_gives_up_is_named(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    task = SimpleNamespace(execute=lambda _: os._exit(1), effort=1, calls_python=False)
    with cluster(tmp_path_factory) as (address, _), pytest.raises(OSError, match="gave up a run"):
        Runner(scheduler=address).results([task], "")


@pytest.mark.slow
def test_an_address_where_nothing_answers_gets_a_one_line_error(tmp_path):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = run(*DYNSUB, "reproduce", "--scheduler", address, "--out", tmp_path, timeout=60)
    assert done.returncode == 2
    assert done.stderr.startswith(f"dynsub: no Dask scheduler answers at {address}")
    assert done.stderr.count("\n") == 1


def test_a_worker_with_other_code_is_refused():
    with pytest.raises(dynsub.InputError, match="another version"):
        workers.execute_elsewhere(RUN, "other")
