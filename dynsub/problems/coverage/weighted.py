"""Coverage in which each element has a weight: a choice is worth the weight of its union."""

from typing import Any, NamedTuple

import numpy as np

from dynsub.compiled import step
from dynsub.problems.costs.additive import Additive
from dynsub.problems.coverage.objective import Coverage, grouped, is_covered
from dynsub.problems.digests import digest
from dynsub.problems.interface import Evaluator
from dynsub.problems.subsets import has, toggle


class WeightedCoverage(NamedTuple):
    sets: Coverage
    weights: Additive  # by element, in whole ticks, so that a value is exact in any order

    @property
    def digest(self) -> str:
        return digest((self.sets, self.weights), "WeightedCoverage")

    def prepare(self, stop: np.ndarray) -> "WeightedUnion":
        size, universe, owners, elements = self.sets
        return WeightedUnion(
            *grouped(owners, elements, size),
            *grouped(elements, owners, universe),
            *self.weights,
            np.zeros(universe, bool),
            notes=-(-universe // 64),
        )


class WeightedUnion(NamedTuple):
    """Lists in both directions. A subset's notes are its union."""

    starts: np.ndarray
    elements: np.ndarray
    owner_starts: np.ndarray
    owners: np.ndarray
    ticks: np.ndarray
    scale: float
    seen: np.ndarray
    notes: int

    @property
    def submodular(self) -> bool:
        return True

    def of(self, items: np.ndarray, rng: np.ndarray) -> float:
        total = 0
        for counting in (True, False):  # the second round only clears `seen`
            for item in items:
                for element in self.elements[self.starts[item] : self.starts[item + 1]]:
                    total += self.ticks[element] * (counting and not self.seen[element])
                    self.seen[element] = counting
        return total / self.scale

    def after(
        self, problem: Evaluator, subset: np.ndarray, known: float, flips: np.ndarray, needed: float
    ) -> float:
        covered = subset[problem.width - self.notes :]
        bound = before = int(known * self.scale + 0.5)
        for item in flips:
            for element in self.elements[self.starts[item] : self.starts[item + 1]]:
                bound += self.ticks[element] * (not has(covered, element))
        if bound / self.scale < needed or (len(flips) == 1 and not has(subset, flips[0])):
            return bound / self.scale
        total = before + flip_each(self, subset, covered, flips)
        flip_each(self, subset, covered, flips)
        return total / self.scale

    def flip(self, problem: Evaluator, subset: np.ndarray, flips: np.ndarray) -> None:
        flip_each(self, subset, subset[problem.width - self.notes :], flips)


@step
def flip_each(sets: Any, subset: np.ndarray, covered: np.ndarray, flips: np.ndarray) -> int:
    """Flip the items, keep `covered` in step, and return the change in its weight, in ticks."""
    change = 0
    for item in flips:
        toggle(subset, item)
        added = has(subset, item)
        for element in sets.elements[sets.starts[item] : sets.starts[item + 1]]:
            if (added or is_covered(sets, subset, element)) != has(covered, element):
                toggle(covered, element)
                change += sets.ticks[element] * (2 * added - 1)
    return change
