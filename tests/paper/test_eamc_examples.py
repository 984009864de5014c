"""The paper's two examples of EAMC under a change, and the notebook's measurements."""

import math
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from cells import taught
from scipy.stats import nbinom

from dynsub.algorithms.eamc import EAMC
from dynsub.notebook_helpers.derivations import searches, waiting
from dynsub.paper.constructions import knapsack

CELLS = taught("eamc_pathologies")
FIRST, SECOND = ([1, 2], [1, 2]), ([1, 2.1], [1, 2])
ALL_FOUR = "00, 01, 10, 11"


@pytest.mark.parametrize("seed", range(5))
def test_a_decrease_leaves_eamc_with_only_the_empty_set(seed):
    table = CELLS.populations(*FIRST, 2, 1, seed)
    assert list(table["EAMC"]) == ["00, 01", "00", "00, 10"]
    assert list(table["POMC"]) == [ALL_FOUR] * 3


@pytest.mark.parametrize("seed", range(5))
def test_an_increase_changes_eamcs_population_but_not_pomcs(seed):
    table = CELLS.populations(*SECOND, 4, 12, seed)
    assert list(table["EAMC"]) == ["00, 01, 11", "00, 01, 11", ALL_FOUR]
    assert list(table["POMC"]) == [ALL_FOUR] * 3


def test_eamcs_population_changes_at_the_budget_where_the_surrogates_cross():
    flip = CELLS.flip(2.1)
    assert 2 * (1 - math.exp(-1 / flip)) == pytest.approx(1 - math.exp(-2.1 / flip))
    search = EAMC(knapsack("", *SECOND).evaluator(0), flip - 1e-3)
    ends = searches.steps(search, [flip - 1e-3, flip + 1e-3], 1000)
    below, above = ({tuple(x.items) for x in end.members()} for end in ends)
    assert above - below == {(0,)}


@pytest.mark.parametrize("seed", range(5))
def test_the_cell_and_the_package_keep_the_same_sets_and_at_most_two_of_a_size(seed):
    rng = np.random.default_rng(seed)
    prices, values = rng.integers(1, 9, (2, 12)).tolist()
    budgets = rng.integers(1, 50, 30).tolist()
    run = CELLS.eamc(CELLS.knapsack(prices, values), budgets, 100, CELLS.coins(12, seed))
    search = searches.plain_searches(searches.plain_knapsack(prices, values), budgets, seed)["EAMC"]
    theirs = [[x.items for x in end.population] for end in searches.steps(search, budgets, 100)]
    assert [[x.items for x in CELLS.members(bins)] for _, bins in run] == theirs
    counts = [np.bincount(list(map(len, population))) for population in theirs]
    assert {x[0] for x in counts} == {1} and max(map(max, counts)) == 2


def test_only_pomc_holds_an_answer_for_the_smaller_budget_of_the_first_example():
    held = CELLS.shares_held(knapsack("", *FIRST), [1, 2], evaluations=1000, runs=1)
    assert pd.DataFrame(held).to_numpy().tolist() == [
        ["EAMC", 1, 0],
        ["EAMC", 2, 1],
        ["POMC", 1, 1],
        ["POMC", 2, 1],
    ]


def subsets(n):
    return [frozenset(x) for size in range(n + 1) for x in combinations(range(n), size)]


@pytest.mark.parametrize("n", [4, 6, 8])
def test_the_exact_wait_for_the_jackpot_follows_from_every_parent_and_mutation(n):
    evaluate, old = CELLS.knapsack(*CELLS.jackpot(n, 0.01)), n // 2 - 1
    population = CELLS.matured(evaluate, n, old, CELLS.coins(n, 0))
    assert [len(x.items) for x in population] == list(range(n // 2))
    feasible = [x for x in map(evaluate, subsets(n)) if x.cost <= old + 0.01]
    best = max(x.value for x in feasible)
    good = {x.items for x in feasible if x.value >= CELLS.PHI * best}
    chance = sum(
        (1 / n) ** len(flips) * (1 - 1 / n) ** (n - len(flips)) / len(population)
        for parent in population
        for flips in subsets(n)
        if parent.items ^ flips in good
    )
    assert CELLS.exact_wait(n) == pytest.approx(1 / chance)


def test_the_exact_wait_lies_between_the_two_bounds():
    for n in range(4, 400, 2):
        assert math.e * n * (n - 2) / 2 < CELLS.exact_wait(n) < 2 * math.e * n**2


def test_eamc_waits_as_long_as_predicted_for_the_jackpot_and_pomc_does_not():
    waits = CELLS.jackpot_waits(12, runs=250).groupby("algorithm").time
    assert waits.mean()["EAMC"] == pytest.approx(CELLS.exact_wait(12), rel=0.2)
    assert waits.median()["POMC"] == 0


@pytest.mark.parametrize("runs", [40, 100, 400])
def test_a_mean_wait_leaves_the_range_of_luck_less_than_once_in_a_million(runs):
    low, high = waiting.range_of_luck(runs)
    total, mean = nbinom(runs, 1 / 500, loc=runs), 500 * runs
    assert 1e-10 < total.cdf(low * mean) + total.sf(high / (1 + waiting.LATE) * mean) < 1e-6


def random_coverage(rng, n):
    """Skewed weights, and prices on both sides of a budget of 12."""
    covers, weights = rng.random((n, 8)) < 0.25, rng.integers(1, 5, 8) ** 3
    prices = rng.choice([1, 2, 3, 5, 7, 11, 12, 13, 14], n)
    return {
        x: CELLS.Member(
            x, int(prices[list(x)].sum()), int(weights @ covers[list(x)].any(0)) + len(x)
        )
        for x in subsets(n)
    }


def test_after_a_small_increase_a_mature_eamc_holds_phi_or_a_new_item_is_worth_it():
    rng, needed_new_item = np.random.default_rng(0), 0
    for run in range(300):
        table = random_coverage(rng, 5)
        held = max(x.value for x in CELLS.matured(table.get, 5, 12, CELLS.coins(5, run)))
        new = max((x.value for x in table.values() if len(x.items) == 1 and x.cost > 12), default=0)
        needed = CELLS.PHI * max(x.value for x in table.values() if x.cost <= 14)
        assert max(held, new) >= needed
        needed_new_item += held < needed
    assert needed_new_item > 0


@pytest.mark.parametrize("seed", range(10))
def test_a_mature_eamc_holds_the_best_single_item_where_its_ladder_ends_too_low(seed):
    evaluate = CELLS.knapsack([1, 1, 60, 9], [3, 2, 70, 1])
    population = CELLS.matured(evaluate, 4, 60, CELLS.coins(4, seed))
    assert {frozenset({0}), frozenset({0, 1}), frozenset({2})} <= {x.items for x in population}
    assert CELLS.share_ready(evaluate, 4, population, 60, 70) == 70 / 75
    assert CELLS.share_ready(evaluate, 4, [evaluate({0, 1})], 60, 70) == 5 / 75
