"""Coverage from a mapping, with weights, and the upper bound on its optimum."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import plain
import pytest
from support import covering

import dynsub
from dynsub.algorithms.pomc import POMC
from dynsub.problems.coverage.exact import optimum
from dynsub.problems.coverage.upper_bound import UpperBound

NOTHING = np.zeros(0, np.uint32)


def sensors(size, seed, sites=25):
    """Weights and costs in tenths, some of them zero, with the exact `f` and `c`."""
    rng = np.random.default_rng(seed)
    sees = {i: [f"s{x}" for x in rng.integers(sites, size=rng.integers(7))] for i in range(size)}
    weights = {f"s{x}": Fraction(int(rng.integers(30)), 10) for x in range(sites)}
    prices = {i: Fraction(int(rng.integers(12)), 10) for i in sees}

    def f(items):
        return float(sum(weights[site] for site in set().union(*(sees[i] for i in items))))

    def c(items):
        return float(sum(prices[i] for i in items))

    return dynsub.coverage(sees, prices, weights=weights), f, c


def test_weighted_sets_give_the_answers_of_the_plain_functions():
    problem, f, c = sensors(40, seed=0, sites=90)
    fronts = []
    for each in (problem, dynsub.problem(range(40), f, c)):
        search = POMC(each.evaluator(seed=1), 4)
        search.run(3000)
        fronts.append([(x.items.tolist(), x.value, x.cost) for x in search.members()])
    assert fronts[0] == fronts[1] and len(fronts[0]) > 10
    assert not problem.calls_python


def test_a_mapping_is_the_same_problem_as_its_graph_in_whatever_order_it_lists_elements():
    graph = nx.gnp_random_graph(30, 0.2, seed=0)
    forwards, backwards = ({v: [v, *graph[v]][::way] for v in graph} for way in (1, -1))
    assert dynsub.coverage(forwards).digest == dynsub.coverage(backwards).digest
    assert dynsub.solve(forwards, [2, 5], "GGA").equals(dynsub.solve(graph, [2, 5], "GGA"))


@pytest.mark.parametrize("make", [sensors, lambda n, seed: covering(n, seed, free_items=True)])
@pytest.mark.parametrize("seed", range(5))
def test_no_set_within_the_budget_is_worth_more_than_the_bound(make, seed):
    problem, f, c = make(9, seed)
    for budget in (0, 0.35, 1, 2.2, 99):
        best = plain.brute_force(9, f, lambda items: float(c(items)), budget)
        assert best <= UpperBound(problem).at(budget, NOTHING) <= f(frozenset(range(9)))


@pytest.mark.parametrize("seed", range(4))
def test_the_integer_program_finds_the_optimum_under_weights_of_any_size(seed):
    rng = np.random.default_rng(seed)
    sees = {i: rng.integers(20, size=4).tolist() for i in range(9)}
    weights, prices = rng.random(20) * 10.0 ** rng.integers(-2, 3, 20), rng.integers(1, 9, 9)
    problem = dynsub.coverage(sees, prices, weights=dict(enumerate(weights)))

    def f(items):
        return sum(weights[x] for x in set().union(*(sees[i] for i in items)))

    for budget in (0, 7, 15):
        best = plain.brute_force(9, f, lambda items: prices[list(items)].sum(), budget)
        found = optimum(problem, budget)
        assert found.value == pytest.approx(best, rel=1e-10)
        assert found.value <= UpperBound(problem).at(budget, NOTHING)


def test_exact_gives_the_optimum_for_each_budget_and_no_item_that_adds_nothing():
    problem, f, c = sensors(10, seed=1, sites=12)
    answers = dynsub.solve(problem, [0.9, 0, 1e308, 0.9, 2], "Exact", bound=True)
    for budget, value, cost, nodes, bound in answers.itertuples(index=False):
        assert value == bound == f(nodes) == plain.brute_force(10, f, c, budget)
        assert cost == c(nodes) <= budget
        assert all(f(set(nodes) - {item}) < value for item in nodes)


@pytest.mark.parametrize("seed", range(5))
def test_a_bound_that_proves_an_optimum_equals_it_to_the_last_digit(seed):
    weights = np.random.default_rng(seed).random(8)
    problem = dynsub.coverage({i: [i] for i in range(8)}, weights=weights)
    best = np.argsort(-weights)[:3]
    assert UpperBound(problem).at(3, best) == optimum(problem, 3).value


@pytest.mark.parametrize("weights", [None, {}])
def test_where_nothing_is_in_reach_the_optimum_is_zero(weights):
    problem = dynsub.coverage({"a": [], "b": []}, weights=weights)
    answer = dynsub.solve(problem, [1], "GGA", bound=True).iloc[0]
    assert answer["value"] == answer["bound"] == 0
    assert optimum(problem, 1).value == 0


def test_weights_that_fall_steeply_are_taken_once_they_are_rounded_as_advised():
    sets, weights = {i: [i] for i in range(60)}, np.exp(-np.arange(60))
    with pytest.raises(dynsub.InputError, match="round them to 14 decimals"):
        dynsub.coverage(sets, weights=weights)
    assert optimum(dynsub.coverage(sets, weights=weights.round(14)), 1).value == 1


def test_the_bound_is_within_a_hundredth_of_the_linear_relaxation():
    problem = covering(200, seed=0, degree=6)[0]
    answers = dynsub.solve(problem, [1, 4, 8], "GGA", bound=True)
    for budget, bound in zip(answers["budget"], answers["bound"], strict=True):
        relaxed = optimum(problem, budget, relaxed=True).upper_bound
        assert 0.99 * relaxed <= bound <= math.ceil(1.01 * relaxed)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dynsub.coverage({}), "at least one item"),
        (lambda: dynsub.coverage({"a": "xy"}), "'a' must cover a list or set"),
        (lambda: dynsub.coverage({"a": 3}), "'a' must cover a list or set"),
        (lambda: dynsub.coverage({"a": [1]}, "outdegree"), "needs a graph"),
        (lambda: dynsub.coverage({"a": [1, 2]}, weights={1: 1}), "weight of 2 is missing"),
        (lambda: dynsub.coverage({"a": [1]}, weights={1: -1}), "weight of 1 must not be negative"),
        (lambda: dynsub.coverage({"a": [1]}, weights=[1]), "weights must map"),
        (lambda: dynsub.coverage({"a": [1]}, weights={1: 1e20}), "the weights run from"),
        (lambda: dynsub.solve(dynsub.problem("ab", len), [1], bound=True), "only for coverage"),
        (lambda: dynsub.solve(dynsub.coverage({1: [1]}, len), [1], bound=True), "costs that add"),
    ],
)
def test_bad_sets_and_unknown_bounds_are_refused_with_their_cause(call, message):
    with pytest.raises(dynsub.InputError, match=message):
        call()
