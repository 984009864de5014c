"""Our own algorithm: what it pays, what it guarantees, and awkward problems."""

import math
import warnings
from copy import deepcopy

import networkx as nx
import numpy as np
import plain
import pytest
from support import covering

import dynsub
from dynsub.algorithms.later.tracker import schedule, tuning
from dynsub.algorithms.later.tracker.schedule import TrackerSearch
from dynsub.paper.constructions import falling_bipartite, rising_knapsack

pytestmark = pytest.mark.filterwarnings("ignore:.*evaluations are too few")


def by_functions(size, objective, cost=len, noisy=False):
    """One kind of problem for all, so that the kernel is compiled once."""
    return dynsub.problem(range(size), objective, cost, noisy=noisy)


@pytest.mark.parametrize("noisy", [False, True])
@pytest.mark.parametrize("evaluations", [1, 7, 45, 600])
def test_every_call_of_the_objective_and_of_the_cost_is_paid_for(evaluations, noisy):
    _, f, c = covering(40, seed=0)
    values, costs, rng = [], [], np.random.default_rng(0)
    problem = by_functions(
        40,
        lambda x: values.append(x) or f(x) + noisy * rng.normal(),
        lambda x: costs.append(x) or c(x),
        noisy,
    )
    costs.clear()
    search = dynsub.Tracker(problem, evaluations=evaluations)
    for period, budget in enumerate([3, 3.5, 0, 12, 1]):
        search.step(budget)
        free = period == 0  # the empty set, as for every algorithm
        assert max(len(values), len(costs)) <= evaluations + free
        assert len(costs) >= evaluations // 3
        values.clear(), costs.clear()


def test_an_answer_does_not_depend_on_later_budgets():
    problem = covering(200, seed=1)[0]
    one, other = (dynsub.solve(problem, [5, 6, x], "tracker", evaluations=500) for x in (6, 90))
    assert one[:2].equals(other[:2])


def test_every_16th_evaluation_after_the_scan_is_a_mutation_of_a_uniform_member():
    asked = []
    problem = by_functions(30, lambda x: float(min(len(x), 3)), lambda x: asked.append(x) or len(x))
    search = TrackerSearch(problem.evaluator(), 20)
    search.run(500)
    near = np.zeros(4)
    for _ in range(1500):
        search.run(15 - search.state["clock"] % 16)
        members = [frozenset(x.items.tolist()) for x in search.members()]
        asked.clear()
        search.run(1)
        near += [bool(asked) and len(asked[0] ^ x) == 1 for x in members]
    assert near.min() > 0.8 * 1500 / (4 * math.e)


@pytest.mark.parametrize(
    ("construction", "optimum"),
    [(rising_knapsack(32), 3 + 32 / 4), (falling_bipartite(64), 64 - 8)],
)
def test_it_ends_at_the_optimum_where_theorems_3_and_4_trap_adaptive_greedy(construction, optimum):
    problem, budgets, predicted = construction
    evaluator = problem.evaluator()
    if problem.name == "knapsack":
        value, cost = evaluator.objective.amounts, evaluator.cost.amounts
        problem = by_functions(33, lambda x: value[[*x]].sum(), lambda x: cost[[*x]].sum())
    assert predicted < 0.35
    assert dynsub.solve(problem, budgets, "tracker", evaluations=100)["value"].iloc[-1] == optimum


@pytest.mark.parametrize("seed", range(6))
def test_with_evaluations_to_spare_it_is_never_behind_gga_and_its_front_is_true(seed):
    problem, f, c = covering(300, seed, free_items=seed % 2)
    budgets = [6, 0, 6.3, 40, 0.1, 11, 1000]
    search = dynsub.Tracker(problem, evaluations=4000, seed=seed)
    for budget, greedy in zip(budgets, dynsub.solve(problem, budgets, "GGA")["value"], strict=True):
        answer = search.step(budget)
        assert answer["value"] >= greedy and float(c(frozenset(answer["nodes"]))) <= budget
    front = search.front()
    assert (front[["value", "cost"]].diff()[1:] > 0).all(axis=None)
    for value, cost, nodes in front.itertuples(index=False):
        assert (value, cost) == (f(frozenset(nodes)), float(c(nodes)))


GRAPH = nx.gnp_random_graph(11, 0.3, seed=3)


def connected_size(nodes):
    return len(nodes) if not nodes or nx.is_connected(GRAPH.subgraph(nodes)) else math.inf


@pytest.mark.parametrize(
    ("objective", "cost"),
    [
        (lambda x: nx.cut_size(GRAPH, x), len),
        (lambda x: sum(u in x and v in x for u, v in GRAPH.edges), len),
        (lambda x: sum(v * v % 7 for v in x), connected_size),
        (lambda x: sum(x), lambda x: len(x) / (2 if 1 in x else 1)),
        (lambda x: sum(x) - 20 - len(x) ** 2, lambda x: 0),
    ],
    ids=["not monotone", "supermodular", "infinite costs", "a discount", "negative and free"],
)
def test_it_finds_the_optimum_of_small_problems_that_no_theorem_covers(objective, cost):
    problem = by_functions(11, objective, cost)
    answers = dynsub.solve(problem, [4, 0, 6], "tracker", evaluations=3000)
    for budget, value, spent, nodes in answers.itertuples(index=False):
        assert (value, spent) == (objective(frozenset(nodes)), cost(frozenset(nodes)))
        assert value == plain.brute_force(11, objective, cost, budget)


def test_auto_matches_gga_and_warns_of_nothing_where_10000_evaluations_fall_behind():
    rng = np.random.default_rng(0)
    sets = dict(enumerate(rng.integers(2000, size=(12_000, 6)).tolist()))
    prices = rng.integers(1, 3, 12_000)
    problem = dynsub.coverage(sets, dict(enumerate(prices)))
    budgets = [200, 150, 30, 260, 150]
    greedy = dynsub.solve(problem, budgets, "GGA")["value"]
    assert (dynsub.solve(problem, budgets, "tracker")["value"] < greedy).any()
    with warnings.catch_warnings(action="error"):
        ours = dynsub.solve(problem, budgets, "tracker", evaluations="auto")
    assert (ours["value"] >= greedy).all()
    assert all(prices[[*x.nodes]].sum() <= x.budget for x in ours.itertuples())
    stepped = dynsub.Tracker(problem, evaluations=1)
    assert [stepped.step(x, "auto")["nodes"] for x in budgets] == ours["nodes"].tolist()


@pytest.mark.parametrize(("budgets", "enough"), [([300, 200, 250], True), ([300, 360], False)])
def test_auto_changes_the_answers_only_if_they_fall_behind_gga(monkeypatch, budgets, enough):
    """Here no warning is due, but greedy passes are hurried or skipped, so a twin makes them."""
    graph, twins = nx.fast_gnp_random_graph(2000, 0.004, seed=0), []
    monkeypatch.setattr(schedule, "deepcopy", lambda *x: twins.append(x) or deepcopy(*x))
    with warnings.catch_warnings(action="error"):
        usual, auto = (
            dynsub.solve(graph, budgets, "tracker", evaluations=x) for x in (1e4, "auto")
        )
    greedy = dynsub.solve(graph, budgets, "GGA")["value"]
    assert twins and (auto["value"] >= greedy).all()
    assert auto.equals(usual) == (usual["value"] >= greedy).all() == enough


def test_auto_looks_at_every_item_under_noise_too():
    rng = np.random.default_rng(0)
    problem = by_functions(
        11_000, lambda x: sum(v % 5000 == 7 for v in x) + rng.normal(0, 0.01), noisy=True
    )
    assert dynsub.Tracker(problem, evaluations="auto").step(3)["nodes"] == (7, 5007, 10_007)


def test_one_item_is_taken_when_it_fits():
    answers = dynsub.solve(nx.empty_graph(1), [0, 1, 0.5, 1e300], "tracker", evaluations=20)
    assert answers["value"].tolist() == [0, 1, 0, 1]


def test_under_noise_it_picks_truly_good_items_and_reports_no_luck():
    rng, worth = np.random.default_rng(0), np.linspace(0, 4, 60)
    problem = by_functions(60, lambda x: worth[[*x]].sum() + rng.normal(0, 0.5), noisy=True)
    answers = dynsub.solve(problem, [8] * 6, "tracker", evaluations=2000)[2:]
    true = np.array([worth[[*nodes]].sum() for nodes in answers["nodes"]])
    assert true.mean() > worth[-8:].sum() - 0.5
    assert abs(answers["value"].mean() - true.mean()) < 0.25


def test_an_archive_that_outgrows_its_memory_is_thinned_and_keeps_the_answer(monkeypatch):
    problem, f, _ = covering(300, seed=0)
    monkeypatch.setattr(tuning, "MOST_BYTES", 1)
    search = TrackerSearch(problem.evaluator(), 30)
    search.run(5000)
    assert len(search.front.subsets) == 32
    assert search.best().value >= dynsub.solve(problem, [30], "GGA")["value"][0]
    assert all(x.value == f(frozenset(x.items.tolist())) for x in search.members())
