"""Periods of one, two and three evaluations, so that a period ends at every moment of a search.

Populations grow between calls of a kernel. With NUMBA_BOUNDSCHECK=1, as in .ci/run, a kernel that
writes past one fails here; without it, the answers' values and costs are checked.
"""

from fractions import Fraction

import networkx as nx
import pytest
from support import as_set, covering

import dynsub
from dynsub.algorithms.lineup import NAMES
from dynsub.algorithms.variation import MOST_FLIPS
from dynsub.paper.readings import TABLES


@pytest.mark.parametrize("tau", [1, 2, 3])
@pytest.mark.parametrize("name", NAMES)
def test_every_answer_is_true_and_within_budget_however_short_the_periods(name, tau):
    problem, f, c = covering(130, seed=tau, degree=0.5)
    search = TABLES.set_up(name, 1.0).start(problem.evaluator(seed=tau), 60.0)
    for period in range(20 if search.greedy else 3000):
        budget = 60 - period % 3
        search.change(float(budget))
        search.run(tau)
        if period % 10 == 0:
            best = search.best()
            assert (best.value, best.cost) == (f(as_set(best)), float(c(as_set(best))))
            assert c(as_set(best)) <= Fraction(budget)
    assert len(best.items) > 5


@pytest.mark.parametrize("tau", [1, 2, 3])
def test_eamcs_bins_grow_even_if_no_evaluation_is_left_over(tau):
    problem = dynsub.coverage(nx.empty_graph(200)).evaluator(seed=0)
    search = TABLES.set_up("EAMC", 1.0).start(problem, 150.0)
    first_bins = len(search.bins.held)
    for _ in range(30_000 // tau):
        search.run(tau)
        if search.size > first_bins + MOST_FLIPS:
            break
    sizes = [len(x.items) for x in search.members()]
    assert max(sizes) > first_bins
    assert [x.value for x in search.members()] == sizes
