"""No algorithm's answer passes for feasible unless it is."""

from dataclasses import replace

import networkx as nx
import pytest
from support import covering

import dynsub
from dynsub.algorithms.custom import CustomSearch
from dynsub.algorithms.lineup import NAMES, load
from dynsub.paper.readings import TABLES, TEXT

PROBLEM, F, C = covering(30, seed=0)
BUDGETS = [2, 3, 1, 2]
WALK = dynsub.BudgetWalk(2, 1, 3, 1)


def in_order(oracle):
    while True:
        sets = [oracle.evaluate(oracle.items[:size]) for size in range(12)]
        yield max((x for x in sets if x.cost <= oracle.budget), key=lambda x: x.value)


LINEUP = {name: name for name in NAMES} | {"a user's": dynsub.Algorithm("Mine", in_order)}


def check_answers(name):
    answers = dynsub.solve(PROBLEM, BUDGETS, LINEUP[name], evaluations=2000)
    for budget, value, cost, nodes in answers.itertuples(index=False):
        assert C(frozenset(nodes)) <= budget
        assert (value, cost) == (F(frozenset(nodes)), float(C(frozenset(nodes))))


def overspend(monkeypatch, name):
    """Make the algorithm work with two more than each budget that it is told of."""
    search = load(name) if name in NAMES else CustomSearch
    change = search.change
    monkeypatch.setattr(search, "change", lambda self, budget: change(self, budget + 2))
    return search


@pytest.mark.parametrize("name", LINEUP)
def test_an_algorithm_that_overspends_is_stopped_in_solve_and_in_compare(monkeypatch, name):
    check_answers(name)
    overspend(monkeypatch, name)
    with pytest.raises(dynsub.InputError, match=r"gave a set of cost [\d.]+ at budget \d"):
        check_answers(name)
    with pytest.raises(dynsub.InputError, match="gave a set of cost"):
        plan = {"taus": [2000], "runs": 1, "changes": 4, "baseline": 100, "jobs": 1}
        dynsub.compare(PROBLEM, WALK, [LINEUP[name]], **plan)


@pytest.mark.parametrize("name", LINEUP)
def test_the_items_betray_an_algorithm_that_overspends_and_reports_no_cost(monkeypatch, name):
    search = overspend(monkeypatch, name)
    best = search.best
    monkeypatch.setattr(search, "best", lambda self: best(self)._replace(cost=0.0))
    answers = dynsub.solve(PROBLEM, BUDGETS, LINEUP[name], evaluations=2000)
    assert any(C(frozenset(x.nodes)) > x.budget for x in answers.itertuples())
    with pytest.raises(AssertionError):
        check_answers(name)


def test_a_stepped_tracker_that_overspends_is_stopped(monkeypatch):
    overspend(monkeypatch, "Tracker")
    with pytest.raises(dynsub.InputError, match="at budget 1"):
        dynsub.Tracker(PROBLEM).step(1)


def test_changing_the_oracles_budget_buys_nothing():
    def greedy_for_more(oracle):
        oracle.budget += 2
        yield oracle.evaluate(oracle.items[: int(oracle.budget)])

    with pytest.raises(dynsub.InputError, match="Mine gave a set of cost 3 at budget 1"):
        dynsub.solve(nx.empty_graph(5), [1], dynsub.Algorithm("Mine", greedy_for_more))


def test_a_cost_that_only_rounding_lifts_is_reported_as_the_budget():
    problem = dynsub.problem(range(3), len, lambda items: len(items) / 3)
    (answer,) = dynsub.solve(problem, [2 / 3], "GGA").itertuples()
    assert (answer.value, answer.cost) == (2, 2 / 3)


def test_bpodc_takes_the_warm_up_of_the_algorithms_that_the_paper_lacks():
    for reading, warm_up in (TABLES, 10_000), (TEXT, 10_000), (replace(TEXT, other_warm_up=7), 7):
        bpodc = reading.set_up("BPODC", 1.0)
        assert bpodc.warm_up == bpodc.start(PROBLEM.evaluator(), 2.0).unbiased == warm_up
