"""Biased Pareto optimization under dynamic costs (Liu and Qian, PPSN 2024).

This follows a description of the authors' published program, and not their paper's text, of which
we could read only the abstract. It is POMC by the text, with another choice of parent.
"""

from typing import NamedTuple

import numpy as np

from dynsub.algorithms.pomc import POMC, Front, dearest_within, offer
from dynsub.algorithms.variation import Mutation, draw_flips
from dynsub.compiled import kernel, step
from dynsub.compiled.draws import uniform
from dynsub.problems.interface import Evaluator

NEAREST = 1e-10


class Wheel(NamedTuple):
    starts: np.ndarray  # where each member's share of the roulette wheel begins
    budget: float
    limit: float


class BPODC(POMC):
    """A member is the parent with weight 1 / (|its cost - the budget| + 1e-10).

    So one that costs exactly the budget nearly always is. In the first `unbiased` evaluations,
    which are the warm-up, parents are uniform.
    """

    name = "BPODC"
    effort = 2

    def __init__(self, evaluator: Evaluator, budget: float, unbiased: int = 0) -> None:
        super().__init__(evaluator, budget, look_ahead=1.0, drop=False)
        self.unbiased = unbiased

    def evolve(self, evaluations: int) -> tuple[int, int]:
        if not self.unbiased:
            wheel = Wheel(np.empty(len(self.front.rows)), self.budget, self.limit)
            return evolve(self.evaluator, self.mutation, self.front, self.size, wheel, evaluations)
        warming = min(evaluations, self.unbiased)
        size, left = super().evolve(warming)
        self.unbiased -= warming - left
        return size, evaluations - (warming - left)


@kernel
def evolve(
    evaluator: Evaluator, mutation: Mutation, front: Front, size: int, wheel: Wheel, left: int
) -> tuple[int, int]:
    total = lay_out(wheel, front.costs, size)
    while left and size < len(front.rows) and not evaluator.stop[0]:
        left -= 1
        parent = dearest_within(wheel.starts, size, uniform(evaluator.rng) * total)
        flips = mutation.flips[: draw_flips(mutation, evaluator.rng)]
        size, entered = offer(evaluator, front, size, wheel.limit, parent, flips)
        if entered:
            total = lay_out(wheel, front.costs, size)
    return size, left


@step
def lay_out(wheel: Wheel, costs: np.ndarray, size: int) -> float:
    """Write where each member's share of the wheel begins, and return where the last one ends."""
    total = 0.0
    for i in range(size):
        wheel.starts[i] = total
        total += 1 / (abs(costs[i] - wheel.budget) + NEAREST)
    return total
