"""The compiled algorithms against the plain transcriptions, and against brute force."""

import math
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import plain
import pytest
from scipy import stats
from support import as_set, covering

import dynsub
from dynsub.algorithms.eamc import EAMC
from dynsub.algorithms.greedy import GGA, AdGGA
from dynsub.algorithms.greedy_path import PathGGA
from dynsub.algorithms.later.bpodc import BPODC
from dynsub.algorithms.later.greedy_max import GreedyMax
from dynsub.algorithms.nsga2 import NSGA2
from dynsub.algorithms.pomc import POMC
from dynsub.base.bundle import DATA
from dynsub.compiled import kernel
from dynsub.compiled.sorting import Sorter, argsort
from dynsub.notebook_helpers.replication_report.later_paper import their_problem
from dynsub.paper.plain import eamc, greedy, nsga2, pomc
from dynsub.paper.plain.evolution import Draws
from dynsub.paper.plain.problems import Problem
from dynsub.paper.readings import Reading

BUDGETS = [Fraction(tenths, 10) for tenths in (20, 27, 27, 8, 3, 0, 14, 45, 44, 7, 33)]
STEP = 0.3

# The compiled class, the plain one, and the settings of both.
SEARCHES = {
    "POMC text": (POMC, pomc.POMC, {}),
    "POMC tables": (POMC, pomc.POMC, {"look_ahead": STEP, "drop": True}),
    "POMC to twice the budget": (POMC, pomc.POMC, {"look_ahead": "budget", "drop": True}),
    "BPODC": (BPODC, plain.BPODC, {"unbiased": 700}),
    "EAMC": (EAMC, eamc.EAMC, {}),
    "EAMC with ties": (EAMC, eamc.EAMC, {"replaces_ties": True}),
    "EAMC with stored g": (EAMC, eamc.EAMC, {"keeps_g": True}),
    "EAMC with both": (EAMC, eamc.EAMC, {"keeps_g": True, "replaces_ties": True}),
    "NSGA-II20": (NSGA2, nsga2.NSGA2, {"population": 20, "look_ahead": STEP}),
    "NSGA-II100": (NSGA2, nsga2.NSGA2, {"population": 100, "look_ahead": STEP}),
    "NSGA-II uniform": (
        NSGA2,
        nsga2.NSGA2,
        {"population": 20, "look_ahead": STEP, "crossover": "uniform", "crossover_rate": 0.7},
    ),
}


def start(name, problem, budget, seed):
    compiled, _, settings = SEARCHES[name]
    return compiled(problem.evaluator(seed), float(budget), **settings)


def start_plain(name, n, f, c, budget, draws):
    _, transcription, settings = SEARCHES[name]
    problem = Problem(n, f, lambda items: float(c(items)))
    return transcription(problem, float(budget), draws, **settings)


def held(search):
    if isinstance(search, NSGA2):
        return [search.member(row) for row in range(len(search.population.costs))]
    return search.members()


def check_greedy(problem, n, f, c, budgets):
    fresh, adaptive = (kind(problem.evaluator(), float(budgets[0])) for kind in (GGA, AdGGA))
    expected = greedy.gga(Problem(n, f, c), budgets[0])
    assert as_set(adaptive.best()) == expected.items
    for old, new in pairwise(budgets):
        fresh.change(float(new))
        adaptive.change(float(new))
        expected = greedy.adgga(Problem(n, f, c), expected, old, new)
        assert as_set(fresh.best()) == greedy.gga(Problem(n, f, c), new).items
        assert as_set(adaptive.best()) == expected.items
        assert adaptive.best()[1:] == (expected.value, float(expected.cost))


@pytest.mark.parametrize("seed", range(12))
def test_greedy_algorithms_return_exactly_the_sets_of_the_pseudocode(either_coverage, seed):
    n = [1, 2, 9, 30, 65, 140][seed % 6]
    problem, f, c = covering(n, seed, free_items=seed % 4 == 3)
    check_greedy(problem, n, f, c, BUDGETS[:5] if n > 100 else [*BUDGETS, 1000, 5])


@pytest.mark.parametrize("seed", range(4))
def test_greedy_matches_on_a_supermodular_objective_with_a_cost_that_is_no_sum(seed):
    _, covered, summed = covering(14, seed)

    def f(items):
        return covered(items) ** 2

    def c(items):
        return summed(items) + Fraction(len({v % 3 for v in items}), 2)

    check_greedy(dynsub.problem(range(14), f, c), 14, f, c, BUDGETS)


@pytest.mark.parametrize("seed", range(20))
def test_greedy_matches_on_a_cost_that_rises_and_falls_and_may_be_infinite(seed):
    _, f, _ = covering(10, seed, degree=1.5)
    extras = np.random.default_rng(seed).choice([0, 1, 2, 3, 5, 8, math.inf], 2**10).tolist()

    def c(items):
        return len(items) + extras[sum(1 << v for v in items)] if items else 0

    check_greedy(dynsub.problem(range(10), f, c), 10, f, c, [9, 7, 12, 6, 6, 10, 4, 15, 8])


@pytest.mark.parametrize("seed", range(12))
def test_greedy_max_and_the_shared_path_return_the_sets_of_their_plain_forms(seed):
    n = [1, 2, 9, 12, 30, 65][seed % 6]
    problem, f, c = covering(n, seed, free_items=seed % 4 == 3)
    augmented, shared = (kind(problem.evaluator(), 2.0) for kind in (GreedyMax, PathGGA))
    for budget in [*BUDGETS, 1000, 5]:
        augmented.change(float(budget))
        shared.change(float(budget))
        assert as_set(shared.best()) == greedy.gga(Problem(n, f, c), budget).items
        expected = plain.greedy_max(n, f, c, budget)
        assert as_set(augmented.best()) == expected
        assert augmented.best()[1:] == (f(expected), float(c(expected)))
        assert n > 9 or 2 * f(expected) >= plain.brute_force(n, f, c, budget)


def test_greedy_max_gives_the_row_that_liu_and_qian_publish():
    theirs = pd.read_csv(DATA / "successors.csv").query("algorithm == 'Greedy+Max'")
    ours = dynsub.solve(their_problem(), theirs["budget"], "greedy+max")
    assert ours["value"].tolist() == theirs["value"].tolist()


def by_hand(values, costs):
    """A value that adds up, and a cost that is looked up by the set's letters."""
    return dynsub.problem(
        values, lambda x: sum(values[v] for v in x), lambda x: costs["".join(sorted(x))]
    )


def test_adaptive_greedy_first_removes_an_item_whose_removal_raises_the_cost():
    # Without the junction j, the route from a to b is a detour. From abj the ratios are 3/2 for a,
    # 2/2 for b, and 4/-1 for j, so j goes. From ab they are 3/5 and 2/5, so b goes too.
    costs = {"": 0, "a": 1, "b": 1, "j": 5, "aj": 3, "bj": 3, "ab": 6, "abj": 5}
    problem = by_hand({"a": 3, "b": 2, "j": 4}, costs)
    assert dynsub.solve(problem, [9, 4], "AdGGA")["nodes"].tolist() == [("a", "b", "j"), ("a",)]


def test_greedy_never_returns_to_an_item_that_it_has_discarded():
    # From a, the ratio of b is 8/4 and that of j is 1/1. So b is tried first, does not fit, and is
    # gone, although it would fit once j is there.
    costs = {"": 0, "a": 1, "b": 5, "j": 1, "aj": 2, "bj": 5, "ab": 5, "abj": 4}
    problem = by_hand({"a": 9, "b": 8, "j": 1}, costs)
    assert dynsub.solve(problem, [4], "GGA")["nodes"][0] == ("a", "j")


def test_greedy_adds_last_an_item_that_lowers_the_cost():
    # From a, the ratio of j is 1/-1, so b at 2/1 comes first, and then j no longer fits.
    costs = {"": 0, "a": 3, "b": 3, "j": 3, "aj": 2, "bj": 9, "ab": 4, "abj": 9}
    problem = by_hand({"a": 9, "b": 2, "j": 1}, costs)
    assert dynsub.solve(problem, [4], "GGA")["nodes"][0] == ("a", "b")


@pytest.mark.parametrize("n", [1, 7, 64, 70, 530])
@pytest.mark.parametrize("name", SEARCHES)
def test_populations_equal_those_of_the_pseudocode_on_shared_draws(either_coverage, name, n):
    problem, f, c = covering(n, seed=n)
    search = start(name, problem, BUDGETS[0], seed=5)
    reference = start_plain(name, n, f, c, BUDGETS[0], plain.SharedDraws(n, seed=5))
    for budget in BUDGETS:
        search.change(float(budget))
        reference.change(float(budget))
        search.run(200 if "NSGA" in name else 600)
        reference.run(200 if "NSGA" in name else 600)
        expected = [(x.items, x.value, x.cost) for x in reference.population]
        assert [(as_set(x), x.value, x.cost) for x in held(search)] == expected
        assert search.best().value == reference.best().value
        assert c(as_set(search.best())) <= budget


def test_a_reading_reaches_the_ties_of_eamc_and_the_limit_of_pomc():
    reading = Reading(eamc_replaces_ties=True, pomc_look_ahead="budget")
    problem = covering(7, seed=0)[0].evaluator()
    assert reading.set_up("EAMC", 0.1).start(problem, 3.0).rules.replaces_ties
    assert reading.set_up("POMC", 0.1).start(problem, 3.0).limit == 6


def test_nsga2_from_a_random_start_answers_with_the_empty_set_until_a_member_fits():
    problem, f, c = covering(70, seed=1)
    search = NSGA2(problem.evaluator(5), 2.0, 20, STEP, start="random")
    reference = start_plain("NSGA-II20", 70, f, c, 2, plain.SharedDraws(70, seed=5))
    reference.population = [reference.problem.evaluate(as_set(x)) for x in held(search)]
    assert stats.binomtest(sum(len(x.items) for x in held(search)), 40 * 70).pvalue > 0.001
    assert search.best()[1:] == (0, 0)
    search.run(3000)
    reference.run(3000)
    assert [as_set(x) for x in held(search)] == [x.items for x in reference.population]
    assert search.best().value == reference.best().value > 0


def test_eamc_still_matches_after_its_bins_have_grown():
    problem, f, c = covering(90, seed=1, degree=0)
    search = start("EAMC", problem, 100, seed=2)
    reference = start_plain("EAMC", 90, f, c, 100, plain.SharedDraws(90, seed=2))
    search.run(6000)
    reference.run(6000)
    assert len(search.best().items) > 50
    assert [as_set(x) for x in search.members()] == [x.items for x in reference.population]


@pytest.mark.parametrize("name", ["POMC text", "EAMC", "NSGA-II20"])
def test_values_are_distributed_as_with_a_coin_for_every_bit(name):
    problem, f, c = covering(40, seed=0)
    ours, theirs = [], []
    for seed in range(150):
        search = start(name, problem, 3, seed)
        reference = start_plain(name, 40, f, c, 3, Draws(1000 + seed))
        search.run(100)
        reference.run(100)
        ours.append(search.best().value)
        theirs.append(reference.best().value)
    assert np.std(ours) > 1
    assert stats.mannwhitneyu(ours, theirs).pvalue > 0.001


@pytest.mark.parametrize("name", SEARCHES)
def test_every_offspring_of_a_noisy_objective_within_reach_is_evaluated_once(name):
    calls = []
    problem = dynsub.problem(range(8), lambda items: calls.append(items) or len(items), noisy=True)
    search = start(name, problem, 8, seed=0)
    calls.clear()
    for _ in range(20):
        search.run(35)
    assert len(calls) == 700


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("name", [x for x in SEARCHES if x != "BPODC"])  # it can stay on one parent
def test_small_instances_reach_the_brute_force_optimum(name, seed):
    problem, f, c = covering(10, seed, degree=1.5)
    search = start(name, problem, BUDGETS[0], seed)
    for budget in BUDGETS[:7]:
        search.change(float(budget))
        search.run(100_000)
        assert search.best().value == plain.brute_force(10, f, c, budget)


@pytest.mark.parametrize("name", SEARCHES)
def test_items_that_cost_nothing_leave_every_members_value_true(either_coverage, name):
    _, f, _ = covering(12, seed=0)
    graph = nx.fast_gnp_random_graph(12, 3 / 12, seed=0, directed=True)
    search = start(name, dynsub.coverage(graph, {v: v // 9 for v in graph}), 0, seed=0)
    for budget in (0.0, 2.0, 0.0):
        search.change(budget)
        search.run(3000)
        assert all(x.value == f(as_set(x)) for x in held(search))
    assert search.best()[1:] == (f(frozenset(range(9))), 0)


@kernel
def sort(sorter, keys):
    argsort(sorter, keys)


@pytest.mark.parametrize("size", [1, 63, 64, 65, 200])
def test_the_sort_is_numpys_stable_sort_even_where_16_bits_cannot_tell_keys_apart(size):
    rng, sorter = np.random.default_rng(size), Sorter.for_up_to(size)
    keys = rng.choice([0, 1e-30, 1e-7, 1, 1 + 1e-12, 1.001, 2, 1e12, 1e200, np.inf], size)
    keys *= rng.choice([-1, 1], size)
    sort(sorter, keys)
    assert sorter.order[:size].tolist() == np.argsort(keys, kind="stable").tolist()
