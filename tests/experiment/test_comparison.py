"""`compare` and `Comparison`: what may share a row, what an override does, and the plots."""

import inspect
import pickle
import warnings

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import dynsub
from dynsub import BudgetWalk, Comparison, InputError
from dynsub.experiment.style import COLOURS, look

CLUB, WALK = nx.karate_club_graph(), BudgetWalk(3, 1, 6, 2)
SMALL = {"taus": [20], "runs": 3, "changes": 4, "baseline": 200, "jobs": 1, "details": True}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def compared(*algorithms, problem=CLUB, walk=WALK, **options):
    return dynsub.compare(problem, walk, algorithms, **SMALL | options)


def joined(*errors):
    return Comparison(pd.concat(errors))


def instances(*errors):
    return joined(*errors).table["instance"].unique().tolist()


def curves(figure):
    return {line.get_label(): line for line in figure.axes[0].lines if line.get_label()[0] != "_"}


def test_compare_has_its_own_signature():
    assert "options" not in inspect.getfullargspec(dynsub.compare)
    assert dynsub.compare.__kwdefaults__["reading"] == "tables"


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        ({"problem": nx.path_graph(9)}, "digest"),
        ({"walk": BudgetWalk(3, 1, 6, 1)}, "walk"),
        ({"walk": BudgetWalk(3, 1, 6, 2, any_size=True)}, "walk"),
        ({"seed": 1}, "seed"),
        ({"changes": 8, "intervals": 2}, "changes"),
        ({"baseline": 300}, "baseline"),
        ({"overrides": {"coverage_baseline": "POMC"}}, "yardstick"),
    ],
)
def test_errors_that_cannot_be_compared_never_share_a_row(other, cause, tmp_path):
    compared("GGA").errors.to_csv(tmp_path / "first.csv", index=False)
    first = pd.read_csv(tmp_path / "first.csv")
    assert instances(first, compared("GGA", **other).errors) == ["coverage", "coverage 2"]
    with pytest.raises(InputError, match=f"differ in {cause} cannot share"):
        joined(first, compared("POMC", **other).errors)


def test_further_algorithms_join_as_if_they_had_run_together_even_with_older_errors():
    first, second = compared("GGA").errors, compared("POMC").errors
    together = compared("GGA", "POMC").table
    released = ["instance", "tau", "interval", "algorithm", "note", "run", "error", "digest"]
    for columns in (first.columns, released, released[:-1]):
        assert joined(first[columns], second).table.equals(together)
        assert joined(second, first[columns]).table["instance"].nunique() == 1


def test_a_numbered_name_is_never_given_twice_and_a_true_repeat_names_the_remedy():
    a, b = (compared("GGA", seed=seed).errors for seed in (0, 1))
    pair = joined(a, b).errors
    assert instances(pair, compared("GGA", seed=2).errors)[2] == "coverage 3"
    assert instances(pair, compared("GGA", name="club").errors)[2] == "club"
    with pytest.raises(InputError, match="name="):
        joined(a, a)


def test_python_objectives_join_only_if_they_give_the_same():
    def errors(algorithm, weights):
        problem = dynsub.problem(range(8), lambda items: sum(weights[i] for i in items))
        return compared(algorithm, problem=problem, walk=BudgetWalk(2, 1, 2, 1)).errors

    first = errors("GGA", range(8))
    assert len(instances(first, errors("AdGGA", list(range(8))))) == 1
    for weights in (range(8, 0, -1), [0.5, *range(1, 8)]):  # the second has the same baselines
        with pytest.raises(InputError, match="cannot share a row"):
            joined(first, errors("AdGGA", weights))


def test_a_changed_algorithm_keeps_its_curve_and_its_note_beside_an_unchanged_one():
    both = joined(compared("GGA").errors, compared("POMC", overrides={"pomc_drops": False}).errors)
    figure, title = both.plot(), "coverage (changed: pomc_drops=False for POMC)"
    assert list(curves(figure)) == ["GGA", "POMC"] and figure.axes[0].get_title() == title
    assert both.table["note"].tolist() == ["", "changed: pomc_drops=False"]
    assert title.replace("_", r"\_") in both.latex()


@pytest.mark.parametrize(
    "idle", [{"eamc_warm_up": 0}, {"pomc_drops": True}, {"influence_baseline": "GGA"}], ids=str
)
def test_an_override_that_changes_nothing_is_not_called_a_change(idle):
    with pytest.warns(UserWarning, match=f"{next(iter(idle))}=.* changes nothing"):
        found = compared("POMC", overrides=idle | {"pomc_look_ahead": 0})
    assert found.table.equals(compared("POMC", overrides={"pomc_look_ahead": 0}).table)
    assert found.table["note"][0] == "changed: pomc_look_ahead=0.0"


def test_an_override_that_influence_would_ignore_is_refused_and_the_advice_works():
    spread = dynsub.influence(CLUB, probability=0.1)
    with pytest.raises(InputError, match="add pomc_by_the_text_on_influence=False"):
        compared("POMC", problem=spread, overrides={"pomc_look_ahead": 5})
    usual = compared("POMC", problem=spread).table
    with pytest.warns(UserWarning, match="changes nothing"):  # it asks for what it gets anyway
        assert compared("POMC", problem=spread, overrides={"pomc_drops": False}).table.equals(usual)
    advised = {"pomc_by_the_text_on_influence": False, "pomc_look_ahead": 5, "pomc_drops": False}
    with warnings.catch_warnings(action="error"):
        assert (
            compared("POMC", problem=spread, overrides=advised).table["mean"][0] != usual["mean"][0]
        )


def test_a_paper_instance_unpacks_and_is_reshaped_whatever_its_note():
    paper = dynsub.paper_instance("frb30-15/random")
    _, problem, walk, _, _, _, _, _ = paper
    relabelled = paper._replace(note="authors' costs")
    digests = [
        compared("GGA", problem=x, walk=walk, overrides={"cost_draw": 1}).errors["digest"][0]
        for x in (paper, relabelled)
    ]
    assert digests[0] == digests[1] != problem.digest[:16]


def test_a_store_in_the_home_folder_is_made_there(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    compared("GGA", store="~/runs")
    assert list((tmp_path / "home" / "runs").rglob("*.npz")) and not (tmp_path / "~").exists()


def test_the_plot_over_time_has_each_periods_mean_error_and_its_band():
    def idle(oracle):
        while True:
            yield oracle.empty

    # A star covers two nodes, and the idle algorithm none, so its error is twice the budget.
    stars = nx.DiGraph((k, -k) for k in range(1, 8))
    options = {"problem": stars, "taus": [5, 20], "baseline": 5000}
    found = compared(dynsub.Algorithm("idle", idle), **options)
    errors = 2 * np.array([WALK.sequence(0, run, 4) for run in range(3)])
    by_interval = compared(dynsub.Algorithm("idle", idle), **options, intervals=4).errors
    for comparison in (found, pickle.loads(pickle.dumps(found)), Comparison(by_interval)):
        figure = comparison.plot_over_time()
        periods, means = curves(figure)["idle"].get_data()
        assert list(periods) == [1, 2, 3, 4] and list(means) == pytest.approx(errors.mean(axis=0))
        top = figure.axes[0].collections[0].get_paths()[0].vertices[:, 1].max()
        assert top == pytest.approx((errors.mean(axis=0) + errors.std(axis=0, ddof=1)).max())
    assert "τ = 20" in figure.axes[0].get_ylabel()
    with pytest.raises(InputError, match=r"\[5, 20\], not 7"):
        found.plot_over_time(tau=7)
    with pytest.raises(InputError, match="intervals="):
        Comparison(found.errors).plot_over_time()


def test_each_algorithm_has_a_colour_of_its_own_whatever_was_drawn_before():
    names = [*COLOURS, *"abcdefg"]
    forwards = {name: look(name, names)["color"] for name in names}
    backwards = {name: look(name, names[::-1])["color"] for name in names[::-1]}
    assert forwards == backwards and len(set(forwards.values())) == len(names)
