"""The paper's two examples of EAMC under a change, and the notebook's measurements."""

import math

import numpy as np
import pandas as pd
import pytest
from cells import taught
from scipy.optimize import brentq

from dynsub.algorithms.eamc import EAMC
from dynsub.notebook_helpers.derivations import searches
from dynsub.paper.constructions import knapsack

CELLS = taught("eamc_pathologies")
FIRST, SECOND = ([1, 2], [1, 2]), ([1, 2.1], [1, 2])
ALL_FOUR = "00, 01, 10, 11"


@pytest.mark.parametrize("seed", range(5))
def test_a_decrease_leaves_eamc_with_only_the_empty_set(seed):
    table = CELLS.two_items(*FIRST, 2, 1, seed)
    assert list(table["EAMC"]) == ["00, 01", "00", "00, 10"]
    assert list(table["POMC"]) == [ALL_FOUR] * 3


@pytest.mark.parametrize("seed", range(5))
def test_an_increase_changes_eamcs_population_but_not_pomcs(seed):
    table = CELLS.two_items(*SECOND, 4, 12, seed)
    assert list(table["EAMC"]) == ["00, 01, 11", "00, 01, 11", ALL_FOUR]
    assert list(table["POMC"]) == [ALL_FOUR] * 3


def test_eamcs_population_changes_at_the_budget_where_the_surrogates_cross():
    flip = brentq(lambda budget: CELLS.lead(budget) - 1, 4, 12)
    assert 2 * (1 - math.exp(-1 / flip)) == pytest.approx(1 - math.exp(-2.1 / flip))
    problem, budgets = knapsack("", *SECOND), [flip - 1e-3, flip + 1e-3]
    below, above = searches.held(EAMC, problem, range(2), budgets, 1000, 0)
    assert set(above) - set(below) == {(frozenset({0}), 1, 1)}


@pytest.mark.parametrize("seed", range(5))
def test_the_cell_and_the_package_keep_the_same_sets_and_at_most_two_of_a_size(seed):
    rng = np.random.default_rng(seed)
    prices, values = rng.integers(1, 9, (2, 12)).tolist()
    budgets = rng.integers(1, 50, 30).tolist()
    breed = searches.package_draws(range(12), seed)
    run = CELLS.eamc(CELLS.knapsack(prices, values), budgets, 100, breed)
    theirs = searches.held(EAMC, knapsack("", prices, values), range(12), budgets, 100, seed)
    assert [CELLS.members(bins) for _, bins in run] == theirs
    counts = [np.bincount([len(items) for items, _, _ in population]) for population in theirs]
    assert {x[0] for x in counts} == {1} and max(map(max, counts)) == 2


def test_only_pomc_holds_an_answer_for_the_smaller_budget_of_the_first_example():
    held = CELLS.shares_held(knapsack("", *FIRST), [1, 2], evaluations=1000, runs=1)
    assert pd.DataFrame(held).to_numpy().tolist() == [
        ["EAMC", 1, 0],
        ["EAMC", 2, 1],
        ["POMC", 1, 1],
        ["POMC", 2, 1],
    ]


def test_the_wait_for_the_jackpot_is_as_predicted():
    waits = CELLS.jackpot_waits(30, runs=100).groupby("algorithm").time
    assert waits.mean()["EAMC"] == pytest.approx(math.e * 30**2 / 2, rel=0.45)
    assert waits.median()["POMC"] == 0
