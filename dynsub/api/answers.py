"""An answer as users see it: a row with the items' own names."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from dynsub.problems.influence.forecast import caution
from dynsub.problems.interface import Solution
from dynsub.problems.problem import Problem

Bound = Callable[[float, np.ndarray], float]  # of a budget and of the items of an answer


def as_row(problem: Problem, answer: Solution) -> dict[str, Any]:
    """An objective with a method `report` adds columns of its own, or corrects the value."""
    nodes = tuple(problem.items[i] for i in answer.items)
    row = {"value": answer.value, "cost": answer.cost, "nodes": nodes}
    if hasattr(problem.objective, "report"):
        row |= problem.objective.report(answer.items)
    return row


def budget_row(
    problem: Problem, budget: float, answer: Solution, bound: Bound | None
) -> dict[str, Any]:
    """A row of `solve`'s table. Rounding may have lifted a cost a hair above its budget."""
    row = {"budget": budget, **as_row(problem, answer._replace(cost=min(answer.cost, budget)))}
    if bound:
        row["bound"] = bound(budget, answer.items)
    return row


def upper_bound(problem: Problem) -> Bound:
    from dynsub.problems.coverage.upper_bound import UpperBound  # scipy's solvers are slow to load

    return UpperBound(problem).at


def warn_of_estimator(problem: Problem, evaluations: float, budget: float, level: int) -> None:
    if advice := caution(problem, evaluations, budget):
        warnings.warn(advice, stacklevel=level + 1)
