"""A cost that counts the offspring over a limit, for protocols that do not charge for them."""

from typing import Any, NamedTuple

import numpy as np

from dynsub.problems.interface import Evaluator, after, of
from dynsub.problems.subsets import Items, Subset


class Counting(NamedTuple):
    cost: Any  # as prepared for kernels
    limit: float
    over: np.ndarray  # `over[0]` is the count

    def of(self, items: Items, rng: np.ndarray) -> float:
        return of(self.cost, items, rng)

    def after(
        self, evaluator: Evaluator, subset: Subset, known: float, flips: Items, needed: float
    ) -> float:
        cost = after(self.cost, evaluator, subset, known, flips, needed)
        self.over[0] += cost > self.limit
        return cost
