"""Coverage in which each element has a weight: a choice is worth the weight of its union.

It keeps a union as unweighted coverage does, and weighs only the elements that come or go.
"""

from typing import NamedTuple

import numpy as np

from dynsub.compiled import step
from dynsub.compiled.instructions import BLOCK, load, lowest_bit, store
from dynsub.problems.costs.additive import Additive
from dynsub.problems.coverage.objective import (
    Coverage,
    DenseCoverage,
    SparseCoverage,
    flip_each,
    union,
    weight_of_union,
)
from dynsub.problems.digests import digest
from dynsub.problems.interface import Evaluator, flip
from dynsub.problems.subsets import ONE, Items, Subset, has, has_any, list_flipped


class WeightedCoverage(NamedTuple):
    sets: Coverage
    weights: Additive  # by element, in whole ticks, so that a value is exact in any order

    @property
    def digest(self) -> str:
        return digest((self.sets, self.weights), "WeightedCoverage")

    def prepare(self, stop: np.ndarray) -> "DenseWeighted | SparseWeighted":
        sets = self.sets.prepare(stop)
        if isinstance(sets, DenseCoverage):
            return DenseWeighted(sets, *self.weights, np.zeros(sets.notes, np.uint64))
        return SparseWeighted(sets, *self.weights)


class DenseWeighted(NamedTuple):
    sets: DenseCoverage
    ticks: np.ndarray
    scale: float
    chosen: np.ndarray  # a bit for each element that is to be weighed

    @property
    def notes(self) -> int:
        return self.sets.notes

    @property
    def submodular(self) -> bool:
        return True

    def of(self, items: np.ndarray, rng: np.ndarray) -> float:
        for at in range(0, len(self.chosen), BLOCK):
            store(self.chosen, at, union(self.sets.table, items, at))
        return weight_of_bits(self.chosen, self.ticks) / self.scale

    def after(
        self, evaluator: Evaluator, subset: Subset, known: float, flips: Items, needed: float
    ) -> float:
        table, covered = self.sets.table, subset[evaluator.width - len(self.chosen) :]
        for at in range(0, len(covered), BLOCK):
            before = load(covered, at)
            store(self.chosen, at, (before | union(table, flips, at)) ^ before)  # those that come
        total = int(known * self.scale + 0.5) + weight_of_bits(self.chosen, self.ticks)
        if total / self.scale < needed or not has_any(subset, flips):
            return total / self.scale
        items = evaluator.items[: list_flipped(subset, flips, evaluator.words, evaluator.items)]
        for at in range(0, len(covered), BLOCK):
            now = union(table, items, at)
            store(self.chosen, at, (now | load(covered, at)) ^ now)  # those that go
        return (total - weight_of_bits(self.chosen, self.ticks)) / self.scale

    def flip(self, evaluator: Evaluator, subset: Subset, flips: Items) -> None:
        flip(self.sets, evaluator, subset, flips)


@step
def weight_of_bits(elements: np.ndarray, ticks: np.ndarray) -> int:
    total = 0
    for i in range(len(elements)):
        word = elements[i]
        while word:
            total += ticks[np.uint64(64 * i + lowest_bit(word))]
            word &= word - ONE
    return total


class SparseWeighted(NamedTuple):
    sets: SparseCoverage
    ticks: np.ndarray
    scale: float

    @property
    def notes(self) -> int:
        return self.sets.notes

    @property
    def submodular(self) -> bool:
        return True

    def of(self, items: np.ndarray, rng: np.ndarray) -> float:
        return weight_of_union(self.sets, items, self.ticks) / self.scale

    def after(
        self, evaluator: Evaluator, subset: Subset, known: float, flips: Items, needed: float
    ) -> float:
        sets, covered = self.sets, subset[evaluator.width - self.sets.notes :]
        bound = before = int(known * self.scale + 0.5)
        for item in flips:
            for element in sets.elements[sets.starts[item] : sets.starts[item + 1]]:
                bound += self.ticks[element] * (not has(covered, element))
        if bound / self.scale < needed or (len(flips) == 1 and not has(subset, flips[0])):
            return bound / self.scale
        total = before + flip_each(sets, subset, covered, flips, self.ticks)
        flip_each(sets, subset, covered, flips, self.ticks)
        return total / self.scale

    def flip(self, evaluator: Evaluator, subset: Subset, flips: Items) -> None:
        flip(self.sets, evaluator, subset, flips)
