"""An answer as users see it: a row with the items' own names."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dynsub.base.errors import warn
from dynsub.execution.runs import within_budget
from dynsub.problems.influence.forecast import caution
from dynsub.problems.interface import Solution
from dynsub.problems.problem import Problem, Sampled

BoundAt = Callable[[float, np.ndarray], float]  # of a budget and of the items of an answer


def as_row(problem: Problem, answer: Solution) -> dict[str, Any]:
    nodes = tuple(problem.items[i] for i in answer.items)
    row = {"value": answer.value, "cost": answer.cost, "nodes": nodes}
    if isinstance(problem.objective, Sampled):
        row |= problem.objective.report(answer.items)
    return row


def budget_row(
    problem: Problem, budget: float, answer: Solution, bound: BoundAt | None
) -> dict[str, Any]:
    """A row of `solve`'s table."""
    answer = within_budget(answer, budget, problem, "the algorithm")
    row = {"budget": budget, **as_row(problem, answer)}
    if bound:
        row["bound"] = bound(budget, answer.items)
    return row


def upper_bound(problem: Problem) -> BoundAt:
    from dynsub.problems.coverage.upper_bound import UpperBound  # scipy's solvers are slow to load

    return UpperBound(problem).at


def warn_of_estimator(problem: Problem, evaluations: float, budget: float, jobs: int = 0) -> None:
    if advice := caution(problem, evaluations, budget, jobs):
        warn(advice)
