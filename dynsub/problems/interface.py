"""What an algorithm may ask of a problem.

Objectives and costs are both *set functions*: named tuples of arrays with a method `of`. They may
also replace `after` and `flip` with something faster. For that, an objective can keep *notes*
about a subset in the words that follow the subset's bits; the empty set's notes are all zero.
"""

from typing import Any, NamedTuple

import numpy as np

from dynsub.compiled import kernel, overridable, step
from dynsub.problems.subsets import list_flipped, toggle_all


class Evaluator(NamedTuple):
    """A problem in the form that kernels take, with the random state and scratch of one run."""

    objective: Any
    cost: Any
    size: int
    words: int  # in a subset's bits
    width: int  # in its bits and notes together
    noisy: bool
    diminishing: bool  # an item's gain per cost can only fall as the set grows
    rng: np.ndarray
    items: np.ndarray
    stop: np.ndarray  # kernels return early once `stop[0]` is set


class Solution(NamedTuple):
    items: np.ndarray
    value: float
    cost: float


@overridable
def of(function: Any, items: np.ndarray, rng: np.ndarray) -> float:
    """The function's value on `items`, which are in ascending order."""
    raise NotImplementedError


@step
def from_scratch(function: Any, problem: Evaluator, subset: np.ndarray, flips: np.ndarray) -> float:
    items = problem.items[: list_flipped(subset, flips, problem.words, problem.items)]
    return of(function, items, problem.rng)


@overridable
def after(
    function: Any,
    problem: Evaluator,
    subset: np.ndarray,
    known: float,
    flips: np.ndarray,
    needed: float,
) -> float:
    """The value that `subset`, now worth `known`, would have with the items `flips` flipped.

    Where that is less than `needed`, any upper bound on it below `needed` will do.
    """
    return from_scratch(function, problem, subset, flips)


@overridable
def flip(objective: Any, problem: Evaluator, subset: np.ndarray, flips: np.ndarray) -> None:
    """Flip the items and bring the notes up to date. Draws no random number."""
    toggle_all(subset, flips)


@step
def cost_after(problem: Evaluator, subset: np.ndarray, cost: float, flips: np.ndarray) -> float:
    return after(problem.cost, problem, subset, cost, flips, -np.inf) if len(flips) else cost


@step
def value_after(
    problem: Evaluator, subset: np.ndarray, value: float, flips: np.ndarray, needed: float
) -> float:
    if len(flips) == 0 and not problem.noisy:
        return value
    return after(problem.objective, problem, subset, value, flips, needed)


@kernel
def measure(problem: Evaluator, items: np.ndarray) -> tuple[float, float]:
    """The value and the cost of `items`: ascending, distinct, and of type uint32."""
    return of(problem.objective, items, problem.rng), of(problem.cost, items, problem.rng)
