"""The two experiment notebooks: their instances, their invited edits and their conclusions."""

import ast
import re
import sys

import nbformat
import pandas as pd
import pytest
from scipy import stats
from support import ROOT, run

from dynsub import InputError
from dynsub.notebook_helpers.experiments import leads_over_gga, standing
from dynsub.notebook_helpers.own_instances import instances_for, without_idle_overrides
from dynsub.reproduce import display
from dynsub.reproduce.parameters import declared, parse_settings

COVERAGE, INFLUENCE = "max_coverage", "influence_maximization"


def edited(name, edits):
    notebook = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)
    notebook.cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for old, new in edits.items():
        (cell,) = (cell for cell in notebook.cells if old in cell.source)
        cell.source = cell.source.replace(old, new)
    return notebook


def tiny_example(name, edits, monkeypatch):
    """The names that the cells before the parameters define, and the text that they show."""
    names, shown = {}, []
    monkeypatch.setattr(display, "emit", lambda kind, content, **_: shown.append((kind, content)))
    for cell in edited(name, edits).cells:
        if "parameters" in cell.metadata.get("tags", []):
            break
        exec(cell.source, names)
    return names, " ".join(content for kind, content in shown if kind != "image/png")


@pytest.mark.parametrize(
    ("edits", "best"),
    [
        ({}, [4, 6]),
        ({'"a": [': '"$x^$": [', '"c": ["r", "s"]}': '"c": ["r", "s", 7, "b"]}'}, [5, 7]),
        ({'"b": 1.4, "c": 1.4': '"b": 0, "gone": 1', "[2, 3]": "[4, 0, 2]"}, [7, 3, 6]),
    ],
)
def test_the_tiny_coverage_case_follows_an_edit(edits, best, monkeypatch):
    names, shown = tiny_example(COVERAGE, edits, monkeypatch)
    assert names["held"]["the best possible"] == names["held"]["POMCwp"] == best
    assert ".00" not in shown


@pytest.mark.parametrize(
    ("edits", "caption"),
    [
        ({}, "The 8 worlds.* spread 1.9"),
        ({'first_seed = "a"': 'first_seed = "b"'}, "that b reaches.* spread 1.72"),
        ({"0.8)]": '0.8), ("d", "a", 0), ("d", 5, 1)]'}, "first 16 of the 32 worlds.* spread 2.3"),
    ],
)
def test_the_tiny_network_follows_an_edit(edits, caption, monkeypatch):
    assert re.search(caption, tiny_example(INFLUENCE, edits, monkeypatch)[1])


@pytest.mark.parametrize(
    ("name", "edits", "message"),
    [
        (COVERAGE, {'["r", "s"]': "list(range(40))"}, "1 to 16 nodes"),
        (COVERAGE, {"[2, 3]": "[2, -3]"}, "below 0"),
        (INFLUENCE, {'"c", 0.5': '"c", 1.5'}, "from 0 to 1"),
        (INFLUENCE, {'("a", "c"': '("Ann", "c"'}, "first_seed"),
    ],
)
def test_an_edit_that_cannot_work_is_told_why(name, edits, message, monkeypatch):
    with pytest.raises(ValueError, match=message):
        tiny_example(name, edits, monkeypatch)


@pytest.mark.parametrize("name", [COVERAGE, INFLUENCE])
def test_no_cell_overwrites_a_parameter_so_that_each_can_run_again(name):
    cells = [x for x in edited(name, {}).cells if "parameters" not in x.metadata.get("tags", [])]
    nodes = ast.walk(ast.parse("\n".join(cell.source for cell in cells)))
    assigned = {x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store)}
    assert not assigned & set(declared(name))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "given", "table", "edits"),
    [
        (COVERAGE, {"instances": "frb30-15/outdegree", "budget_step": 50}, "table2", {}),
        (INFLUENCE, {"instances": "routing", "algorithms": "AdGGA"}, "table1", {"50, 0.5": "9, 0"}),
    ],
)
def test_an_edited_notebook_runs_on_one_instance_and_loads_only_what_it_needs(
    name, given, table, edits, tmp_path
):
    edits = edits | {"outcomes[0], 0": "outcomes[-1], 1", 'algorithm="POMCwp"': 'algorithm="AdGGA"'}
    notebook = edited(name, edits)
    notebook.cells.append(nbformat.v4.new_code_cell("import sys\nprint(*sys.modules)"))
    nbformat.write(notebook, tmp_path / "edited.ipynb")
    given = given | {"taus": 70, "runs": 2, "changes": 8, "baseline": 300, "jobs": 1}
    words = [word for pair in given.items() for word in ("-p", *pair)]
    done = run(
        sys.executable, "-m", "papermill", "edited.ipynb", "done.ipynb", *words, cwd=tmp_path
    )
    assert done.returncode == 0, done.stderr
    cells = pd.read_csv(tmp_path / "out" / f"{table}.csv")
    assert set(zip(cells["instance"], cells["tau"], strict=True)) == {(given["instances"], 70)}
    page = (tmp_path / "done.ipynb").read_text("utf-8")
    errors = pd.read_csv(tmp_path / "out" / "errors.csv").query("algorithm == 'AdGGA' and run == 2")
    assert f"its offline error, {errors['error'].mean():.2f}." in page
    assert ("budget_step" in given) == bool(re.search(r"\*\* The paper did not run", page))
    assert not re.search(r"dynsub\.(algorithms\.later|api\.tracking|formats\.objects)", page)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"budget_step": 50}, "a change of 50 .* frb30-15/random, 0 to 3"),
        ({"budget_range": "0,3"}, "a change of 20 .* frb30-15/outdegree, 0 to 3"),
        ({"budget_start": 600}, "every budget from 300 up buys all of frb30-15/random"),
        ({"instances": "routing"}, "none of the paper's coverage instances"),
        ({"instances": "frb30-15/random", "cost": "outdegree"}, "none of the paper's"),
        ({"instances": "frb30-15/random", "graph": __file__}, "cannot go with graph"),
    ],
)
def test_instances_that_do_not_suit_the_parameters_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        instances_for("coverage", parse_settings(given))


def test_the_advice_for_a_refused_walk_works():
    for given in ({"cost": "outdegree"}, {"budget_range": "0,100"}):
        found = instances_for("coverage", parse_settings(given | {"budget_step": 50}))
        assert {instance.walk.step for instance in found} == {50}


def test_a_notebook_names_only_the_overrides_that_change_its_runs():
    overrides = "pomc_look_ahead=5,network_draw=1,digg_probability=0.2"
    settings = parse_settings({"instances": "routing", "overrides": overrides})
    with pytest.warns(UserWarning, match="changes nothing"):
        left = without_idle_overrides("influence", instances_for("influence", settings), settings)
    assert left.overrides == {"network_draw": 1}


def test_a_lead_is_called_as_a_paired_t_test_calls_it():
    errors = pd.read_csv(ROOT / "results" / "errors.csv").query("study == 'influence'")
    last = errors.query("interval == '151-200'").groupby(["instance", "algorithm", "tau"])
    leads = leads_over_gga(errors, "audited_error")
    assert len(leads) == 2 * 3 * 4
    for x in leads.itertuples():
        ours, gga = (last.get_group((x.instance, a, x.tau)) for a in (x.algorithm, "GGA"))
        test = stats.ttest_rel(gga["audited_error"], ours["audited_error"])
        side = "ahead of" if test.statistic > 0 else "behind"
        assert x.side == (side if test.pvalue < 0.05 else "not clearly different from")


def test_the_standing_gathers_the_algorithms_that_stand_alike():
    sides = {"A": ["behind"] * 2, "B": ["ahead of", "behind"], "C": ["behind"] * 2}
    rows = [(name, *pair) for name, own in sides.items() for pair in zip("xy", own, strict=True)]
    assert standing(pd.DataFrame(rows, columns=["algorithm", "instance", "side"])) == (
        "A and C are behind GGA on every instance. B is ahead of GGA on x, but behind GGA on y."
    )
