"""The instances on which the paper's theorems and examples are shown."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dynsub.base.checks import amount
from dynsub.base.errors import InputError
from dynsub.problems.costs.additive import Additive
from dynsub.problems.coverage.objective import Coverage
from dynsub.problems.problem import Problem


class Construction(NamedTuple):
    """A problem, the budgets that mislead AdGGA on it, and the ratio that the theorem predicts."""

    problem: Problem
    budgets: range
    predicted: float


def fits_knapsack(n: int) -> bool:
    return n >= 4 and n % 4 == 0


def fits_bipartite(n: int) -> bool:
    return n >= 9 and math.isqrt(n) ** 2 == n


def checked_size(n: int) -> int:
    if not (fits_knapsack(n) or fits_bipartite(n)):
        raise InputError(
            f"sizes: {n} fits neither construction; the knapsack needs a multiple of 4, "
            "and the bipartite graph a square of at least 9"
        )
    return n


def check_goods(prices: Sequence[float], values: Sequence[float], names: Any = None) -> None:
    """Refuse a knapsack that the derivations' assumptions exclude."""
    if not 0 < len(prices) == len(values):
        raise InputError(f"each item needs a price and a value, but we have {prices} and {values}")
    for name, price, value in zip(names or range(len(prices)), prices, values, strict=True):
        amount(f"the value of item {name!r}", value)
        if amount(f"the price of item {name!r}", price) == 0:
            raise InputError(f"the price of item {name!r} must be above 0, since we divide by it")


def knapsack(name: str, costs: ArrayLike, values: ArrayLike, scale: int = 1) -> Problem:
    """Items e1, e2, ... that are worth `values` over `scale`, to six decimals."""
    finer = 10**6 if np.mod(values, 1).any() else 1
    objective = Additive(np.rint(np.multiply(values, finer)).astype(np.int64), float(scale * finer))
    items = tuple(f"e{i + 1}" for i in range(len(objective.ticks)))
    return Problem(name, items, objective, Additive.from_amounts(costs))


def rising_knapsack(n: int) -> Construction:
    """Theorem 3: n/2 crumbs, n/2 bars and one gem, under a budget that rises from 1."""
    if not fits_knapsack(n):
        raise InputError(f"the knapsack needs a positive multiple of 4, not {n}")
    counts = [n // 2, n // 2, 1]
    problem = knapsack(
        "knapsack", np.repeat([1, 2, 1], counts), np.repeat([1, n, 3 * n], counts), n
    )
    return Construction(problem, range(1, n // 2 + 2), 3.5 / (3 + n / 4))


def falling_bipartite(n: int) -> Construction:
    """Theorem 4: √n blocks of a hub and its spokes, under a budget that falls from n.

    Item "uj.i" is node j of block i, and node 1 is the hub.
    """
    if not fits_bipartite(n):
        raise InputError(f"the bipartite graph needs a square of at least 9, not {n}")
    side = math.isqrt(n)
    width = 2 * side - 2
    hub = [(0, element) for element in range(0, width, 2)]
    spokes = [(1 + element // 2, element) for element in range(width)]
    edges = [(side * i + u, width * i + v) for i in range(side) for u, v in hub + spokes]
    owners, elements = np.array(edges, np.uint32).T.copy()
    items = tuple(f"u{j + 1}.{i + 1}" for i in range(side) for j in range(side))
    objective = Coverage(n, side * width, owners, elements)
    problem = Problem("bipartite", items, objective, Additive.from_amounts(np.ones(n)))
    return Construction(problem, range(n, side - 1, -1), 2 * side / (n - side))


def constructions_of(n: int) -> list[Construction]:
    builders = [(fits_knapsack, rising_knapsack), (fits_bipartite, falling_bipartite)]
    return [build(n) for fits, build in builders if fits(checked_size(n))]
