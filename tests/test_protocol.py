"""Budget walks, errors, readings and parameters."""

from decimal import Decimal
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import plain
import pytest
from scipy import stats
from support import covering

import dynsub
from dynsub import BudgetWalk, InputError
from dynsub.analysis import tables
from dynsub.experiment import studies
from dynsub.experiment.lineup import by_name
from dynsub.experiment.protocol import Instance, Plan, run_comparison
from dynsub.experiment.runner import Runner
from dynsub.experiment.settings import Settings
from dynsub.experiment.walks import PAPER_WALKS, sensible_walk


def test_steps_of_a_tenth_do_not_drift_and_stop_at_the_bounds():
    budgets = PAPER_WALKS["random"].sequence(seed=0, run=0, changes=20_000)
    assert budgets[0] == 1
    assert set(budgets) == {tenths / 10 for tenths in range(31)}
    for old, new in pairwise(budgets):
        assert abs(Decimal(str(new)) - Decimal(str(old))) == Decimal("0.1") or old == new in (0, 3)


def test_outdegree_changes_are_uniform_whole_numbers_up_to_twenty():
    walk = BudgetWalk(10**6, 0, 10**7, 20, any_size=True)
    changes, counts = np.unique(np.diff(walk.sequence(0, 0, 20_000)), return_counts=True)
    assert changes.tolist() == list(range(-20, 21))
    assert stats.chisquare(counts).pvalue > 0.001


def test_a_sequence_depends_on_its_seed_and_number_but_not_its_length():
    walk = PAPER_WALKS["outdegree"]
    assert walk.sequence(0, 0, 200)[:50] == walk.sequence(0, 0, 50)
    assert len({walk.sequence(seed, run, 50) for seed in (0, 1) for run in (0, 1)}) == 4


def test_an_offline_error_is_the_mean_gap_to_the_baseline_over_its_interval():
    problem, f, c = covering(12, seed=1, degree=2)
    instance = Instance("tiny", problem, BudgetWalk(1.5, 0.5, 3, 0.5))
    outcomes = run_comparison([instance], Plan(["GGA"], [100], 2, 12, 50_000), Runner(), "")
    expected = [
        np.mean(
            [plain.brute_force(12, f, c, b) - f(plain.gga(12, f, c, b)) for b in walk[at : at + 3]]
        )
        for at in range(0, 12, 3)
        for walk in outcomes[0].budgets
    ]
    errors = tables.offline_errors(outcomes, intervals=4)
    assert any(expected) and errors["error"].tolist() == pytest.approx(expected)
    assert errors["interval"].unique().tolist() == ["1-3", "4-6", "7-9", "10-12"]


def test_an_algorithm_that_beats_the_baseline_has_a_negative_error():
    problem, _, _ = covering(100, seed=0)
    table = dynsub.compare(
        problem, BudgetWalk(5, 4, 6, 1), ["GGA"], taus=[1], runs=2, changes=3, baseline=100
    )
    assert table["mean"][0] < 0


def test_the_readings_differ_in_pomc_on_coverage_and_in_eamcs_warm_up():
    assert by_name("POMCwp", 20, "tables").settings == {"look_ahead": 20, "drop": True}
    assert by_name("POMCwp", 20, "text").settings == {"look_ahead": 1, "drop": False}
    assert by_name("POMC", 20, "tables", coverage=False) == by_name("POMC", 20, "text")
    assert [by_name("EAMC", 20, reading).warm_up for reading in ("tables", "text")] == [10_000, 0]


def test_the_paper_profile_has_exactly_the_published_cells():
    settings, cells = Settings("paper"), set()
    for study in ("coverage", "influence"):
        plan = studies.plan(study, settings)
        assert (plan.runs, plan.changes, plan.baseline) == (30, 200, 10**6)
        names = [instance.name for instance in studies.instances(study, settings)]
        cells |= {(x, tau, a) for x in names for tau in plan.taus for a in plan.algorithms}
    assert cells == set(
        tables.published()[["instance", "tau", "algorithm"]].itertuples(False, None)
    )


@pytest.mark.parametrize(
    "given", [[100, 1000], "100,1000", "100, 1e3", "[100, 1000]", (100, 1e3, 100)]
)
def test_a_list_may_arrive_in_any_of_papermills_forms(given):
    assert Settings.parse({"taus": given}).taus == (100, 1000)
    assert Settings.parse({"taus": 1e3}).taus == (1000,)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("profile", "papr"),
        ("reading", "both"),
        ("runs", 0),
        ("runs", 2.5),
        ("runs", True),
        ("seed", -1),
        ("jobs", "many"),
        ("taus", "100,ten"),
        ("taus", ""),
        ("algorithms", "GGA,POMX"),
        ("graph", "no-such-file"),
        ("undirected", "true"),
        ("probability", 1.3),
        ("cost", "degree"),
        ("budget_range", "9,3"),
        ("budget_step", float("nan")),
        ("output_dir", Path(__file__) / "below"),
        ("sizes", 7),
    ],
)
def test_a_wrong_value_is_refused_by_the_parameters_name(name, value):
    with pytest.raises(InputError, match=name):
        Settings.parse({name: value})


def test_an_unknown_graph_gets_a_walk_that_fits_its_costs_and_the_users_choices():
    assert sensible_walk(dynsub.coverage(nx.path_graph(500))) == PAPER_WALKS["cardinality"]
    dear = sensible_walk(dynsub.coverage(nx.path_graph(10), dict.fromkeys(range(10), 300)))
    assert dear == BudgetWalk(600, 300, 1800, 300)
    assert studies.adjusted(dear, Settings(budget_range=(2, 4), budget_step=1)) == BudgetWalk(
        3, 2, 4, 1
    )
    with pytest.raises(InputError, match="outside its range"):
        studies.adjusted(dear, Settings(budget_range=(2, 4), budget_start=9))
