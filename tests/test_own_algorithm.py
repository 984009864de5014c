"""A user's algorithm on the paper's instances, from a file to a LaTeX table."""

import re
import sys

import networkx as nx
import pandas as pd
import pytest
from support import DYNSUB, ROOT, needs_authors_inputs, read_tables, run

import dynsub
from dynsub.paper import studies
from dynsub.paper.profiles import Settings
from dynsub.reproduce.parameters import parse_settings

PAGE = (ROOT / "docs" / "your-algorithm.md").read_text("utf-8")
MINE, EXPERIMENT, RECIPE = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
SMALL = {"taus": [20], "runs": 2, "changes": 3, "baseline": 100, "jobs": 1}
KARATE = nx.karate_club_graph(), dynsub.BudgetWalk(3, 1, 6, 1)


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(MINE, "utf-8")
    return tmp_path


def test_the_page_goes_from_a_short_file_to_a_latex_table(home):
    assert len(MINE.splitlines()) <= 30
    names = {}
    exec(EXPERIMENT.replace("runs=6", "runs=3, baseline=1000, jobs=1"), names)
    table, errors = names["found"].table, pd.read_csv("errors.csv")
    means = errors.groupby(["tau", "algorithm"], sort=False)["error"].mean()
    assert table["mean"].tolist() == pytest.approx(means.tolist())
    latex = (home / "table.tex").read_text("utf-8")
    assert all(f"{x:.2f}" in latex for x in table["mean"].abs()) and "Climber" in latex
    assert (home / "errors.pdf").read_bytes().startswith(b"%PDF")
    assert dynsub.Comparison(errors).latex() == latex


@pytest.mark.slow
def test_the_pages_command_adds_a_column_and_a_mistake_keeps_the_finished_runs(home):
    (command,) = re.findall(r"^dynsub (reproduce .*)", PAGE, re.MULTILINE)
    words = *DYNSUB, *command.split(), "-p", "changes", 3, "-p", "cost", "outdegree", "--jobs", 1
    done = run(*words)
    assert done.returncode == 0 and "\r" not in done.stderr, done.stderr
    cells = read_tables(home / "out", ["table2"])
    assert list(cells["algorithm"].unique()) == ["GGA", "POMCwp", "Climber"]
    stored = set((home / "out" / "runs").rglob("*.npz"))
    (home / "mine.py").write_text(MINE.replace("rng.random()", "rng.randmo()"), "utf-8")
    done = run(*words)
    assert done.returncode == 1 and re.search(r'mine.py", line \d+, in climb', done.stderr)
    assert set((home / "out" / "runs").rglob("*.npz")) == stored


@pytest.mark.slow
def test_plain_papermill_takes_the_file_and_the_reverse_estimator_and_injected_paths(home):
    nx.write_edgelist(KARATE[0], "club.txt", data=False)
    given = {"profile": "smoke", "algorithms": "GGA,mine.py:search", "changes": 4, "taus": 20}
    given |= {"graph": "club.txt", "probability": "weighted", "estimator": "reverse", "runs": 2}
    words = [word for pair in given.items() for word in ("-p", *pair)]
    notebook = ROOT / "notebooks" / "influence_maximization.ipynb"
    done = run(sys.executable, "-m", "papermill", "--inject-paths", notebook, "done.ipynb", *words)
    assert done.returncode == 0, done.stderr
    errors = pd.read_csv("out/errors.csv")
    assert set(errors["algorithm"]) == {"GGA", "Climber"}
    assert errors["audited_error"].tolist() == pytest.approx(errors["error"].tolist(), abs=0.5)


def test_runs_resume_under_a_version_and_are_made_again_under_another(tmp_path):
    started = []

    def idle(oracle):
        started.append(1)
        while True:
            yield oracle.empty

    def runs_made(version):
        started.clear()
        own = dynsub.Algorithm("idle", idle, version=version)
        dynsub.compare(*KARATE, [own], store=tmp_path, **SMALL)
        return len(started)

    assert [runs_made(x) for x in (1, 1, 2, 1, None, None)] == [2, 0, 2, 0, 2, 2]


def test_the_runs_of_a_file_resume_until_the_file_changes(home):
    def stored():
        dynsub.compare(*KARATE, ["mine.py:search"], store="runs", **SMALL)
        return {path: path.stat().st_mtime_ns for path in (home / "runs").rglob("*.npz")}

    first = stored()
    assert stored() == first
    (home / "mine.py").write_text(MINE.replace("0.7", "0.6"), "utf-8")
    assert len(stored()) == len(first) + 2


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("absent.py:search", "no file 'absent.py'"),
        ("mine.py", "as in mine.py:search"),
        ("mine.py:climb", "no dynsub.Algorithm named 'climb'; use mine.py:search"),
        ("GGA,twin.py:search", "'GGA' is one of ours"),
    ],
)
def test_a_wrong_reference_to_a_file_is_named(home, given, cause):
    (home / "twin.py").write_text(MINE.replace("Climber", "GGA"), "utf-8")
    with pytest.raises(dynsub.InputError, match=cause):
        parse_settings({"algorithms": given})


@pytest.mark.slow
@needs_authors_inputs
def test_the_page_adds_a_column_to_the_committed_runs_which_compare_can_repeat(home):
    recipe = RECIPE.replace("results/", f"{ROOT.as_posix()}/results/")
    names = {}
    exec(recipe.replace("mine.py:search", "Greedy+Max"), names)  # compiled, to save time
    instance = names["instance"]
    lineup = [*instance.algorithms, "Greedy+Max"]
    ours = dynsub.compare(instance, algorithms=lineup, taus=[100], store="runs")
    theirs = names["both"].table
    for column in ("mean", "std"):
        assert ours[column].tolist() == pytest.approx(theirs[column].tolist(), abs=1e-8)
    for column in ("algorithm", "better_than", "worse_than"):
        assert ours[column].tolist() == theirs[column].tolist()


@pytest.mark.parametrize("study", studies.LINEUPS)
def test_every_named_instance_is_the_one_that_the_tables_use(study):
    for name, problem, walk, _ in studies.instances(study, Settings("paper")):
        named = dynsub.paper_instance(name)
        assert (named.problem.digest, named.walk) == (problem.digest, walk)
        assert named.baseline == 10**6
