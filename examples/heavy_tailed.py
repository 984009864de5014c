"""A compiled variant of POMC, run against the paper's columns. Copy this file, and change it.

    python heavy_tailed.py [INSTANCE]

POMC flips each of n bits with probability 1 / n. *Heavy-tailed mutation* (Doerr, Le, Makhmara and
Nguyen, GECCO 2017) first draws a *strength* k from 1 to n / 2, with weight k ** -1.5, and then
flips each bit with probability k / n.

A *kernel* is a function that numba compiles, and a *step* is a part of one. Neither may create an
array, so Python hands them all that they need. Their indices are not checked: while you work on
one, set the environment variable NUMBA_BOUNDSCHECK=1. The submodules that this file imports are not
public, so a copy may need changes for another version of dynsub.
"""

import sys
from typing import Any, NamedTuple

import numpy as np

import dynsub
from dynsub.algorithms.pomc import Front, POMCwp, dearest_within, offer
from dynsub.compiled import kernel, step
from dynsub.compiled.draws import below, exponential, uniform
from dynsub.problems.interface import Evaluator

EXPONENT = 1.5


class Mutation(NamedTuple):
    starts: np.ndarray  # by strength: the probability of drawing a lower one
    hazards: np.ndarray  # by strength: -log of the probability that a bit stays
    flips: np.ndarray  # room for the items that flip

    @classmethod
    def of_bits(cls, size: int) -> "Mutation":
        strengths = np.arange(1, max(size // 2, 1) + 1)
        weights = strengths**-EXPONENT
        starts = (weights.cumsum() - weights) / weights.sum()
        return cls(starts, -np.log1p(-strengths / max(size, 2)), np.zeros(size, np.uint32))


class HeavyTailed(POMCwp):
    """It gets POMCwp's settings and warm-up, and inherits its population and its answers."""

    name = "Heavy-tailed"  # its column, and the seed of its runs

    def __init__(self, evaluator: Evaluator, budget: float, **settings: Any) -> None:
        super().__init__(evaluator, budget, **settings)
        self.heavy = Mutation.of_bits(evaluator.size)

    def evolve(self, evaluations: int) -> tuple[int, int]:
        return evolve(self.evaluator, self.heavy, self.front, self.size, self.limit, evaluations)


@kernel
def evolve(
    evaluator: Evaluator, mutation: Mutation, front: Front, size: int, limit: float, left: int
) -> tuple[int, int]:
    """Return the population's size and the evaluations left. If it is full, POMC makes room."""
    while left and size < len(front.rows) and not evaluator.stop[0]:  # Ctrl-C sets `stop`
        left -= 1
        parent = below(evaluator.rng, size)
        flips = mutation.flips[: draw_flips(mutation, evaluator.rng)]
        size, _ = offer(evaluator, front, size, limit, parent, flips)  # evaluates, and selects
    return size, left


@step
def draw_flips(mutation: Mutation, rng: np.ndarray) -> int:
    """Fill `flips`, and return their count. One draw skips all the bits up to the next flip."""
    starts, hazards, flips = mutation
    hazard = hazards[dearest_within(starts, len(starts), uniform(rng))]  # a binary search
    count, item = 0, int(exponential(rng) / hazard)
    while item < len(flips):
        flips[count] = item
        count, item = count + 1, item + 1 + int(exponential(rng) / hazard)
    return count


def main(instance: str = "frb30-15/outdegree", **options: Any) -> None:
    """The runs are kept in out/runs, and this variant's are made again once this file changes."""
    paper = dynsub.paper_instance(instance)
    options = {"taus": [100, 1000], "store": "out/runs"} | options
    table = dynsub.compare(paper, algorithms=[*paper.algorithms, HeavyTailed], **options)
    print(table.to_string(index=False))


if __name__ == "__main__":
    main(*sys.argv[1:])
