"""What an algorithm may ask of a problem.

Objectives and costs are both *set functions*: named tuples of arrays with a method `of`. They may
also replace `after` and `flip` with something faster. For that, an objective can keep *notes*
about a subset in the words that follow the subset's bits; the empty set's notes are all zero.
"""

from typing import Any, NamedTuple

import numpy as np

from dynsub.compiled import kernel, overridable, step
from dynsub.problems.subsets import Items, Subset, list_flipped, toggle_all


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
def of(function: Any, items: Items, rng: np.ndarray) -> float:
    """The function's value on `items`, which are in ascending order."""
    raise NotImplementedError


@step
def from_scratch(function: Any, evaluator: Evaluator, subset: Subset, flips: Items) -> float:
    items = evaluator.items[: list_flipped(subset, flips, evaluator.words, evaluator.items)]
    return of(function, items, evaluator.rng)


@overridable
def after(
    function: Any, evaluator: Evaluator, subset: Subset, known: float, flips: Items, needed: float
) -> float:
    """The value that `subset`, now worth `known`, would have with the items `flips` flipped.

    Where that is less than `needed`, any upper bound on it below `needed` will do.
    """
    return from_scratch(function, evaluator, subset, flips)


@overridable
def flip(objective: Any, evaluator: Evaluator, subset: Subset, flips: Items) -> None:
    """Flip the items and bring the notes up to date. Draws no random number."""
    toggle_all(subset, flips)


@step
def cost_after(evaluator: Evaluator, subset: Subset, cost: float, flips: Items) -> float:
    return after(evaluator.cost, evaluator, subset, cost, flips, -np.inf) if len(flips) else cost


@step
def value_after(
    evaluator: Evaluator, subset: Subset, value: float, flips: Items, needed: float
) -> float:
    if len(flips) == 0 and not evaluator.noisy:
        return value
    return after(evaluator.objective, evaluator, subset, value, flips, needed)


@kernel
def measure(evaluator: Evaluator, items: Items) -> tuple[float, float]:
    """The value and the cost of `items`: ascending, distinct, and of type uint32."""
    return of(evaluator.objective, items, evaluator.rng), of(evaluator.cost, items, evaluator.rng)
