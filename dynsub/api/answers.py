"""An answer as users see it: a row with the items' own names."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from dynsub.problems.influence.forecast import caution
from dynsub.problems.influence.reverse import ReverseInfluence
from dynsub.problems.interface import Solution
from dynsub.problems.problem import Problem


def as_row(problem: Problem, answer: Solution) -> dict[str, Any]:
    """A search favours the sets that its samples flatter, so their value is measured afresh."""
    nodes = tuple(problem.items[i] for i in answer.items)
    row = {"value": answer.value, "cost": answer.cost, "nodes": nodes}
    if isinstance(problem.objective, ReverseInfluence):
        row["value"], row["standard_error"] = problem.objective.fresh_value(answer.items)
    return row


def upper_bound(problem: Problem) -> Callable[[float, np.ndarray], float]:
    from dynsub.problems.coverage.upper_bound import UpperBound  # scipy's solvers are slow to load

    return UpperBound(problem).at


def warn_of_estimator(problem: Problem, evaluations: float, budget: float, level: int) -> None:
    if advice := caution(problem, evaluations, budget):
        warnings.warn(advice, stacklevel=level + 1)
