"""What a notebook's session writes, and which notebooks the commands run. None needs a kernel."""

import json
import re
import time

import nbformat
import pandas as pd
import pytest
from support import ROOT, covering, read_tables

from dynsub import BudgetWalk, InputError
from dynsub.cli import main
from dynsub.experiment.protocol import Instance
from dynsub.paper import studies
from dynsub.paper.profiles import Settings
from dynsub.reproduce import batch, paper
from dynsub.reproduce.batch import ORDER
from dynsub.reproduce.parameters import EXPERIMENTS, REPORT, check_names, declared, parse_settings
from dynsub.reproduce.session import Session

CELLS = read_tables(ROOT / "results", ["table2"]).loc[:2, :"note"]


def session_in(folder, notebook="max_coverage", **given):
    return Session(notebook, dict.fromkeys(declared(notebook)) | {"output_dir": folder} | given)


@pytest.mark.parametrize("name", ORDER)
def test_a_notebook_is_stored_without_outputs_and_with_the_settings_defaults(name):
    cells = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4).cells
    assert not any(cell.get("outputs") for cell in cells)
    (source,) = (cell.source for cell in cells if "parameters" in cell.metadata.get("tags", []))
    assert all(line.count("=") == 1 for line in source.splitlines())
    defaults = {}
    exec(source, {}, defaults)
    assert {"profile", "output_dir", "seed", "jobs"} <= set(defaults)
    assert parse_settings(defaults) == Settings(output_dir=Settings().output_dir.resolve())


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ("r", "budget_step"),
        ("tau", "taus"),
        ("instance", "instances"),
        ("proflie", "profile"),
        ("games_played", None),
        ("n", None),
    ],
)
def test_a_wrong_name_gets_the_one_that_is_meant_or_none(given, meant):
    with pytest.raises(InputError) as error:
        check_names([given], declared("max_coverage"))
    assert re.findall(r"nearest is '(\w+)'", str(error.value)) == ([meant] if meant else [])


def test_a_result_says_how_it_was_made(tmp_path):
    session = session_in(tmp_path, seed=7, baseline=123, budget_step=0.25)
    problem = covering(5, seed=0)[0]
    session.note_walks([Instance("frb30-15/random", problem, BudgetWalk(1, 0, 3, 0.25))])
    session.table("table2", CELLS, "Table 2.", "coverage")
    session.save_errors("coverage", CELLS[["instance"]].assign(error=1))
    walk = "from 1 in steps of 0.25 between 0 and 3"
    for name in ("table2.csv", "errors.csv"):
        made = pd.read_csv(tmp_path / name)[["seed", "sequences", "changes", "baseline", "walk"]]
        assert made.to_numpy().tolist() == [[7, 6, 200, 123, walk]] * 3
        assert (tmp_path / name).read_text().count(f",{problem.digest[:16]}\n") == 3
    assert walk in (tmp_path / "table2.tex").read_text()


def test_a_table_without_rows_is_not_written_and_an_earlier_one_goes(tmp_path):
    session_in(tmp_path).table("table2", CELLS, "Table 2.", "coverage")
    session_in(tmp_path).table("table2", CELLS[:0], "Table 2.", "coverage")
    assert not list(tmp_path.glob("table2*"))


def test_the_index_has_the_headline_and_each_file_that_exists_under_its_notebook(tmp_path):
    for name in ("tutorial.ipynb", "long_baseline.csv", "my notes.txt", "max_coverage.ipynb"):
        (tmp_path / name).touch()
    coverage, verdict = session_in(tmp_path), session_in(tmp_path, "verdict")
    coverage.table("table2", CELLS, "Table 2. Errors.", "coverage")
    coverage.save_csv("lost", CELLS)
    coverage.finish()
    assert "verdict.png" not in (tmp_path / "README.md").read_text("utf-8")
    (tmp_path / "lost.csv").unlink()
    verdict.save("headline.txt", "It replicates.\n", "")
    verdict.save("verdict.png", b"", "")
    verdict.finish()
    top, *sections = (tmp_path / "README.md").read_text("utf-8").split("\n## ")
    assert "It replicates." in top and re.search(r"!\[.+\]\(verdict.png\)", top)
    assert {x.partition("\n")[0]: re.findall(r"\]\((.*?)\)", x) for x in sections} == {
        "Verdict": ["headline.txt", "verdict.png"],
        "Coverage": ["max_coverage.ipynb", "table2.csv", "table2.tex"],
        "Other files": ["long_baseline.csv", "manifest.json", "my%20notes.txt", "tutorial.ipynb"],
    }
    assert "(table2.tex): Table 2. Errors." in sections[1]
    assert "dynsub reproduce replication_report" in sections[2]


def test_a_readme_of_the_users_own_is_left_alone(tmp_path):
    (tmp_path / "README.md").write_text("# My project")
    session_in(tmp_path).finish()
    assert (tmp_path / "README.md").read_text() == "# My project"


def test_a_manifest_of_format_one_keeps_its_entries_when_a_notebook_is_added(tmp_path):
    released = (ROOT / "tests" / "fixtures" / "manifest-format-1.json").read_text()
    (tmp_path / "manifest.json").write_text(released)
    session_in(tmp_path).finish()
    old, new = (json.loads(x) for x in (released, (tmp_path / "manifest.json").read_text()))
    assert old.keys() == new.keys()
    assert [x for x, entry in old["notebooks"].items() if entry != new["notebooks"][x]] == [
        "max_coverage"
    ]


@pytest.fixture
def executed(monkeypatch):
    """The notebooks that the commands run, in the order in which they end, with parameters."""
    done = {}

    def execute(self, name):
        time.sleep(0.2 if name == ORDER[0] else 0)
        done[name] = self.parameters[name]
        return nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# Title")])

    monkeypatch.setattr(batch.Batch, "execute", execute)
    monkeypatch.setattr(batch, "write_index", lambda _: None)
    monkeypatch.setattr(paper, "available_inputs", lambda: "drawn")
    monkeypatch.setattr(studies, "run_studies", lambda *_: None)
    return done


@pytest.mark.parametrize("given", [{}, {"jobs": 1}])
def test_reproduce_runs_every_notebook_and_the_judges_after_the_experiments(
    given, tmp_path, executed
):
    batch.reproduce([], {"output_dir": tmp_path} | given)
    place = list(executed).index
    assert set(executed) == set(ORDER)
    assert max(map(place, EXPERIMENTS)) < min(map(place, ["verdict", REPORT]))


def test_reproduce_runs_only_the_notebook_that_has_the_instances(tmp_path, executed):
    batch.reproduce([], {"output_dir": tmp_path, "instances": "routing"})
    assert list(executed) == ["influence_maximization"]


@pytest.mark.parametrize(
    ("words", "notebooks", "instances", "taus"),
    [
        ("figure1 figure3", ["population_dynamics", "theory_counterexamples"], None, None),
        ("figure2", ["influence_maximization"], ["cardinality"], [100]),
        ("table1 figure2", ["influence_maximization"], ["routing", "cardinality"], None),
        ("frb30-15/outdegree --taus 1000", ["max_coverage"], ["frb30-15/outdegree"], [1000]),
        (
            "--taus 5,10",
            list(EXPERIMENTS),
            [*studies.NAMES["influence"], *studies.NAMES["coverage"]],
            [5, 10],
        ),
    ],
)
def test_a_part_runs_only_what_it_needs(tmp_path, executed, words, notebooks, instances, taus):
    assert main(["paper", *words.split(), "--out", str(tmp_path)]) == 0
    assert sorted(executed) == notebooks and not list(tmp_path.glob("*.*"))
    given = executed[notebooks[0]]
    assert (given["profile"], given.get("instances"), given.get("taus")) == (
        "paper",
        instances,
        taus,
    )


def test_a_wrong_part_is_named_before_anything_is_written(tmp_path, executed, capsys):
    assert main(["paper", "tabel2", "--out", str(tmp_path / "out")]) == 2
    assert "did you mean 'table2'" in capsys.readouterr().err and not (tmp_path / "out").exists()
