"""Budget walks and offline errors."""

from decimal import Decimal
from itertools import pairwise

import numpy as np
import plain
import pytest
from scipy import stats
from support import covering

import dynsub
from dynsub import BudgetWalk
from dynsub.execution.runner import Runner
from dynsub.experiment import tables
from dynsub.experiment.protocol import Instance, Plan, run_comparison
from dynsub.paper.instances import PAPER_WALKS
from dynsub.paper.plain.greedy import gga
from dynsub.paper.plain.problems import Problem
from dynsub.paper.readings import TABLES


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
    outcomes = run_comparison([instance], Plan(["GGA"], [100], 2, 12, 50_000, TABLES), Runner(), "")
    expected = [
        np.mean(
            [
                plain.brute_force(12, f, c, b) - gga(Problem(12, f, c), b).value
                for b in walk[at : at + 3]
            ]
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
