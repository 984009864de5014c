"""Exact optima by integer programming, for a coverage or additive value under an additive cost."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from dynsub.base.checks import amount
from dynsub.base.errors import InputError
from dynsub.problems.costs.additive import Additive
from dynsub.problems.coverage.objective import Coverage
from dynsub.problems.coverage.weighted import WeightedCoverage
from dynsub.problems.problem import Problem

LARGEST_GAIN = 1e9  # the solver loses its accuracy on larger numbers


class Optimum(NamedTuple):
    """The best set found. It is proved optimal when `value` equals `upper_bound`."""

    value: float
    upper_bound: float
    items: np.ndarray


def optimum(problem: Problem, budget: float, relaxed: bool = False) -> Optimum:
    """Solve with no gap or, if `relaxed`, with fractions of items allowed, for an upper bound.

    There is a variable for each item and, under coverage, one for each element.
    """
    objective, cost, size = problem.objective, problem.cost, len(problem.items)
    known = isinstance(objective, Coverage | WeightedCoverage | Additive)
    if not known or not isinstance(cost, Additive):
        raise InputError("an exact optimum needs a coverage or additive value and an additive cost")
    budget = amount("the budget", budget)
    prices, unit = lowest_terms(cost.ticks)
    room = min(ticks_within(cost, budget) // unit, int(prices.sum()))
    sets, weights = (None, objective) if isinstance(objective, Additive) else weighted(objective)
    gains, worth = lowest_terms(weights.ticks)
    gains = np.r_[np.zeros(size, int), gains] if sets else gains
    rows = [only_covered_elements(sets)] if sets else []
    shrink = max(1.0, gains.max() / LARGEST_GAIN)
    rows.append(at_most(np.arange(size), prices / max(room, 1), min(room, 1), len(gains)))
    while True:
        result = milp(
            -gains / shrink,
            constraints=rows,
            integrality=(np.arange(len(gains)) < size) & (not relaxed),
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 0},
        )
        items = np.flatnonzero(result.x[:size] > 1 - 1e-4).astype(np.uint32)
        if prices[items].sum() <= room:
            break
        # The solver's tolerance let in a set that is a hair over budget: forbid it.
        rows.append(at_most(items, np.ones(len(items)), len(items) - 1, len(gains)))
    counted = size + np.unique(sets.elements[np.isin(sets.owners, items)]) if sets else items
    total = int(gains[counted].sum())
    bound = math.floor((1e-6 - result.fun) * shrink) if relaxed else total
    return Optimum(total * worth / weights.scale, bound * worth / weights.scale, items)


def weighted(sets: Coverage | WeightedCoverage) -> WeightedCoverage:
    """Where there are no weights, each element is worth 1."""
    if isinstance(sets, WeightedCoverage):
        return sets
    return WeightedCoverage(sets, Additive(np.ones(sets.universe, np.int64), 1.0))


def lowest_terms(ticks: np.ndarray) -> tuple[np.ndarray, int]:
    """The ticks in their largest common unit, and that unit. Small numbers suit the solver."""
    unit = int(np.gcd.reduce(ticks)) or 1
    return ticks // unit, unit


def ticks_within(cost: Additive, budget: float) -> int:
    """The most ticks that the algorithms count as feasible: they compare `ticks / scale`."""
    ticks = min(math.floor(Fraction(budget) * Fraction(cost.scale)), int(cost.ticks.sum()))
    return ticks + ((ticks + 1) / cost.scale <= budget)


def at_most(columns: np.ndarray, weights: np.ndarray, limit: float, width: int) -> LinearConstraint:
    row = sparse.csr_array((weights, (np.zeros_like(columns), columns)), shape=(1, width))
    return LinearConstraint(row, ub=limit)


def only_covered_elements(sets: Coverage) -> LinearConstraint:
    """An element counts only if one of its owners is chosen."""
    pairs = np.ones(len(sets.owners)), (sets.elements, sets.owners)
    owned = sparse.csr_array(pairs, shape=(sets.universe, sets.size))
    return LinearConstraint(sparse.hstack([-owned, sparse.eye_array(sets.universe)]), ub=0)
