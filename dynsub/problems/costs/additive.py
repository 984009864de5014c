"""A sum over the items: most of the paper's costs, and the knapsack's objective."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dynsub.base.errors import InputError
from dynsub.problems.digests import digest
from dynsub.problems.interface import Evaluator
from dynsub.problems.subsets import Items, Subset, has


class Additive(NamedTuple):
    """Item `i` is worth `ticks[i] / scale`.

    Ticks are whole numbers, so a sum is exact in any order: 0.1 + 0.2 fits a budget of 0.3.
    """

    ticks: np.ndarray
    scale: float

    @classmethod
    def from_amounts(cls, amounts: ArrayLike, role: str = "cost") -> "Additive":
        """Keep as many decimals as leave the total below 2**49 ticks, and round the rest down."""
        given = np.asarray(amounts, np.float64)
        total = float(np.minimum(given, 1e290).sum())
        decimals = math.floor(math.log10(2**49 / max(total, 1e-8)))
        scale = 10.0 ** max(decimals, 0)
        ticks = np.rint(given * scale)
        ticks -= ticks / scale > given
        lost = np.max(given - ticks / scale, initial=0)
        if decimals < 0 or (lost > 0 and lost > 1e-6 * np.median(given[given > 0])):
            advice = f"round them to {decimals} decimals" if decimals >= 0 else "use a larger unit"
            raise InputError(
                f"the {role}s run from {given[given > 0].min():g} to {given.max():g}, which cannot "
                f"be summed exactly in 14 digits; {advice}, or cap the largest"
            )
        return cls(ticks.astype(np.int64), scale)

    @property
    def digest(self) -> str:
        return digest((self.ticks, self.scale), "Additive")

    @property
    def amounts(self) -> np.ndarray:
        return self.ticks / self.scale

    @property
    def submodular(self) -> bool:
        return True

    def prepare(self, stop: np.ndarray) -> "Additive":
        return self

    def of(self, items: np.ndarray, rng: np.ndarray) -> float:
        total = 0
        for item in items:
            total += self.ticks[item]
        return total / self.scale

    def after(
        self, evaluator: Evaluator, subset: Subset, known: float, flips: Items, needed: float
    ) -> float:
        total = int(known * self.scale + 0.5)
        for item in flips:
            total += self.ticks[item] * (1 - 2 * has(subset, item))
        return total / self.scale
