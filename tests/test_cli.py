"""The command line, on files that a user might have."""

import csv
import io
import re
import signal
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest
from support import run

import dynsub
from dynsub.cli import main

EDGES = 'source,target,probability\n007,Zoë,1\n007,a,1\n007,b,0\nNew York,=c,1\n=c,"d,e",0\n'


@pytest.fixture
def solve(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.csv").write_text(EDGES, "utf-8")

    def call(graph="edges.csv", **changes):
        options = {"problem": "coverage", "cost": "cardinality", "budgets": "1", "algorithm": "gga"}
        words = ["solve", graph]
        for name, value in (options | changes).items():
            words += [f"--{name}"] if value is True else [f"--{name}", value]
        status = main(words)
        out, err = capsys.readouterr()
        return status, list(csv.reader(io.StringIO(out))), err

    return call


@pytest.mark.parametrize("algorithm", ["gga", "adgga", "pomc", "eamc", "nsga2"])
def test_solve_prints_a_row_for_each_budget_with_the_names_as_typed(solve, algorithm):
    status, rows, err = solve(budgets="0,1,1e3", algorithm=algorithm)
    assert status == 0 and "7 nodes, 5 arcs" in err
    assert rows[:3] == [
        ["budget", "value", "cost", "nodes"],
        ["0", "0", "0", ""],
        ["1", "4", "1", "007"],
    ]
    assert rows[3][:2] == ["1000", "7"] and '"New York"' in rows[3][3]


def test_costs_and_budgets_come_from_files_and_no_answer_reads_as_a_formula(solve, tmp_path):
    names = ["007", "Zoë", "a", "b", "New York", "d,e"]
    costs = "Node;Cost\r\n=c;0,5\r\n" + "".join(f"{name};9\r\n" for name in names)
    (tmp_path / "costs.csv").write_text(costs, "utf-16")
    (tmp_path / "budgets.txt").write_text("0,5\n")
    status, rows, _ = solve(cost="costs.csv", budgets="budgets.txt", undirected=True)
    assert (status, rows[1]) == (0, ["0.5", "3", "0.5", '"=c"'])


def test_format_and_names_choose_between_two_meanings_of_a_file(solve, tmp_path):
    (tmp_path / "counts").write_text("3 2\n0 1\n1 2\n")
    assert "4 nodes" in solve("counts", format="edges")[2]
    assert "3 nodes" in solve("counts", format="counted")[2]
    (tmp_path / "named").write_text('graph [ node [ id 0 label "x" name "ant" ] ]')
    assert solve("named", names="name")[1][1][3] == "ant"


def test_influence_uses_the_files_probabilities_unless_one_is_given(solve):
    assert solve(problem="influence")[1][1] == ["1", "3", "1", "007"]
    assert solve(problem="influence", probability="1")[1][1] == ["1", "4", "1", "007"]


@pytest.mark.parametrize(
    ("file", "options", "cause"),
    [
        ("", {"budgets": "-5,3"}, "budget must not be negative"),
        ("", {"budgets": "3,nan"}, "finite number"),
        ("", {"budgets": "25,000"}, "thousands separator"),
        ("", {"within": "5"}, "--within applies to --problem sets"),
        ("", {"problem": "sets", "within": "near"}, "--within must be a finite number"),
        ("", {"items": "rows"}, "--items applies to --problem sets"),
        ("", {"problem": "influence", "weights": "bad"}, "--weights applies"),
        ("", {"problem": "sets", "undirected": True}, "--undirected applies"),
        ("1 2 1\n", {"graph": "bad", "problem": "influence"}, "--probability"),
        ("", {"budgets": "five"}, "neither a file nor numbers"),
        ("", {"graph": "bad"}, "empty"),
        ("", {"graph": "absent"}, "no file 'absent'"),
        ("", {"algorithm": "pomx"}, "did you mean"),
        ("", {"problem": "cover"}, "invalid choice"),
        ("", {"evaluations": "0"}, "evaluations"),
        ("", {"problem": "influence", "probability": "1.5"}, "not between 0 and 1"),
        ("a b 1.3\n", {"graph": "bad", "problem": "influence"}, "bad, line 1"),
        ("1 2\n", {"graph": "bad", "problem": "influence"}, "no probabilities"),
        ("node,cost\n007,-1\n", {"cost": "bad"}, "bad, line 2"),
        ("node,cost\n007,1\n", {"cost": "bad"}, "'=c' has no cost"),
    ],
)
def test_bad_input_gets_status_two_and_one_line_with_the_cause(
    solve, tmp_path, file, options, cause
):
    (tmp_path / "bad").write_text(file)
    status, rows, err = solve(**options)
    assert (status, rows) == (2, [])
    *notes, last = err.splitlines()
    assert last.startswith("dynsub: ") and cause in last
    assert all(note.startswith(("edges.csv", "bad")) for note in notes)


def test_a_refused_cost_file_comes_after_what_was_assumed_of_the_first(solve, tmp_path):
    (tmp_path / "pairs").write_text("shop,street\nA,x\nB,y\n")
    (tmp_path / "costs").write_text("shop,cost\nA,1\nB,2\n")
    status, _, err = solve("pairs", cost="costs")
    assert status == 2 and "--problem sets" in err


@pytest.mark.parametrize(
    "content",
    [
        "shop,street\n1,1\n1,2\n2,2\n2,3\n2,4\n3,5\n",
        "street,1,2,3\n1,1,0,0\n2,1,1,0\n3,0,1,0\n4,0,1,0\n5,0,0,1\n",
    ],
)
def test_sets_take_the_items_costs_and_the_elements_weights(solve, tmp_path, content):
    (tmp_path / "sets").write_text(content)
    (tmp_path / "costs").write_text("shop,cost\n1,2\n2,3\n3,1\n")
    (tmp_path / "people").write_text("street,people\n1,20\n2,1\n3,1\n4,1\n5,7\n")
    options = {"problem": "sets", "cost": "costs", "budgets": "3"}
    assert solve("sets", problem="sets", items="shop" if "shop" in content else "columns")[1][
        1
    ] == ["1", "3", "1", "2"]
    assert solve("sets", **options, weights="people", bound=True)[1][1] == [
        "3",
        "28",
        "3",
        "1 3",
        "28",
    ]


def test_the_nodes_of_a_graph_take_weights(solve, tmp_path):
    (tmp_path / "path").write_text("a b\nb c\nb d\n")
    (tmp_path / "weights").write_text("a,9\nb,1\nc,1\nd,1\n")
    assert solve("path", weights="weights")[1][1] == ["1", "10", "1", "a"]
    assert solve("path", w="weights")[1][1] == ["1", "10", "1", "a"]


def test_within_keeps_the_pairs_in_reach(solve, tmp_path):
    (tmp_path / "trips").write_text("site,zone,km\nA,u,1\nA,v,8\nA,w,9\nB,u,6\nB,v,5\nB,w,2\n")
    assert solve("trips", problem="sets", within="5")[1][1] == ["1", "2", "1", "B"]


def test_an_algorithm_comes_from_the_users_file(solve, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import dynsub\n"
        "def fixed(oracle):\n"
        "    while True:\n"
        "        yield oracle.evaluate(['New York'])\n"
        "search = dynsub.Algorithm('Fixed', fixed)\n"
    )
    assert solve(algorithm="mine.py:search")[1][1] == ["1", "2", "1", '"New York"']
    assert dynsub.solve("edges.csv", [1], "mine.py:search")["nodes"][0] == ("New York",)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_ctrl_c_ends_exact_and_its_solver(tmp_path):
    """Sets that are drawn at random take the solver hours."""
    pairs = np.random.default_rng(0).integers(0, [600, 3000], (30_000, 2))
    np.savetxt(tmp_path / "hard", pairs, "%d")
    words = "-m dynsub solve hard --problem sets --budgets 40 --algorithm exact"
    command = psutil.Popen(
        [sys.executable, *words.split()],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        while not (busy := [x for x in command.children() if x.cpu_times().user > 3]):
            assert command.poll() is None
            time.sleep(0.2)
        command.send_signal(signal.SIGINT)
        assert "interrupted" in command.communicate(timeout=60)[1] and command.returncode == 1
        assert not psutil.wait_procs(busy, timeout=10)[1]
    finally:
        if command.poll() is None:
            command.kill()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["reproduce", "-p", "tuas", "100"], "nearest is 'taus'"),
        (["reproduce", "max_coverage", "-p", "sizes", "16"], "no parameter 'sizes'"),
        (["reproduce", "--profile", "fast"], "profile 'fast'"),
        (["reproduce", "max_cover"], "did you mean 'max_coverage'"),
        (["reproduce", "--seed", "1", "-p", "seed", "2"], "twice"),
        (["import-digg", "friends.csv", "votes.csv", "--out", "x"], "friends.csv"),
    ],
)
def test_a_wrong_command_stops_before_it_writes_anything(
    tmp_path, monkeypatch, capsys, words, cause
):
    monkeypatch.chdir(tmp_path)
    assert main(words) == 2
    assert cause in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_help_imports_no_heavy_library():
    done = run(sys.executable, "-X", "importtime", "-m", "dynsub", "--help")
    assert "import-digg" in done.stdout and "dynsub.cli" in done.stderr
    assert "numpy" not in done.stderr


def test_a_graph_and_a_budget_are_enough_and_a_warning_is_one_line(solve, capsys):
    assert main(["solve", "edges.csv", "--budgets", "2", "--bound"]) == 0
    assert capsys.readouterr().out.splitlines()[0] == "budget,value,cost,nodes,bound"
    status, rows, err = solve(algorithm="tracker", budgets="2", bound=True)
    assert (status, rows[1][1], rows[1][4]) == (0, "6", "6") and "warning" not in err
    last = solve(algorithm="pomc", evaluations="3")[2].splitlines()[-1]
    assert last.startswith("dynsub: warning: 3 evaluations") and "algorithm tracker" in last


@pytest.mark.parametrize("algorithm", ["tracker", "pomc"])
def test_a_second_solve_loads_no_table_graph_or_solver_library(solve, algorithm):
    assert solve(algorithm=algorithm)[0] == 0  # compiles
    words = "-X", "importtime", "-m", "dynsub", "solve", "edges.csv", "--budgets", 1
    done = run(sys.executable, *words, "--algorithm", algorithm)
    assert done.stdout.endswith('1,4,1,"007"\n') and "dynsub.api" in done.stderr
    assert not re.search(
        r"\| +(pandas|networkx|scipy\.(sparse|linalg|optimize))$", done.stderr, re.M
    )


def test_with_no_flags_the_answer_is_not_below_greedys_on_many_nodes(solve, tmp_path, capsys):
    """The best nodes come last, and there are more nodes than 10,000 evaluations can look at."""
    rows = (
        f"{node} {node - step}\n" for node in range(9, 12_000) for step in range(node // 3000 + 2)
    )
    (tmp_path / "large").write_text("source target\n" + "".join(rows))
    assert main(["solve", "large", "--budgets", "300"]) == 0
    out, err = capsys.readouterr()
    assert "warning" not in err
    assert float(out.splitlines()[1].split(",")[1]) >= float(solve("large", budgets="300")[1][1][1])
