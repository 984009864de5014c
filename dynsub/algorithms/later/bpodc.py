"""Biased Pareto optimization under dynamic costs (Liu and Qian, PPSN 2024).

This follows a description of the authors' published program, and not their paper's text, of which
we could read only the abstract. It is POMC by the text, with another choice of parent.
"""

from typing import Any

import numpy as np

from dynsub.algorithms.pomc import Front, POMCwp, dearest_within, insert
from dynsub.algorithms.population import doubled
from dynsub.algorithms.variation import Mutation, draw_flips
from dynsub.compiled import kernel, step
from dynsub.compiled.draws import uniform
from dynsub.problems.interface import Evaluator, cost_after, flip, value_after
from dynsub.problems.subsets import copy

NEAREST = 1e-10


class BPODC(POMCwp):
    """A member is the parent with weight 1 / (|its cost - the budget| + 1e-10).

    So one that costs exactly the budget nearly always is. In the first `unbiased` evaluations,
    which are the warm-up, parents are uniform.
    """

    name = "BPODC"
    effort = 2

    @classmethod
    def settings(cls, reading: Any, step: float) -> dict[str, Any]:
        return {"unbiased": cls.warm_up(reading)}

    def __init__(self, problem: Evaluator, budget: float, unbiased: int = 0) -> None:
        super().__init__(problem, budget, look_ahead=1.0, drop=False)
        self.unbiased = unbiased

    def run(self, evaluations: int) -> None:
        warming = min(evaluations, self.unbiased)
        super().run(warming)
        self.unbiased, evaluations = self.unbiased - warming, evaluations - warming
        while evaluations and not self.problem.stop[0]:
            if self.size == len(self.front.rows):
                self.front = Front(*map(doubled, self.front))
                self.front.rows[self.size :] = range(self.size, 2 * self.size)
            self.size, evaluations = evolve(
                self.problem,
                self.mutation,
                self.front,
                np.empty(len(self.front.rows)),
                self.size,
                self.budget,
                self.limit,
                evaluations,
            )


@kernel
def evolve(
    problem: Evaluator,
    mutation: Mutation,
    front: Front,
    wheel: np.ndarray,
    size: int,
    budget: float,
    limit: float,
    evaluations: int,
) -> tuple[int, int]:
    """POMC's loop, with a parent from the roulette `wheel`."""
    costs, values, rows, subsets = front
    total = lay_out(wheel, costs, size, budget)
    while evaluations and size < len(rows) and not problem.stop[0]:
        evaluations -= 1
        parent = dearest_within(wheel, size, uniform(problem.rng) * total)
        subset = subsets[rows[parent]]
        flips = mutation.flips[: draw_flips(mutation, problem.rng)]
        cost = cost_after(problem, subset, costs[parent], flips)
        if cost > limit or (len(flips) == 0 and not problem.noisy):
            continue
        rival = dearest_within(costs, size, cost)
        value = value_after(problem, subset, values[parent], flips, values[rival])
        new_cost, before = cost > costs[rival], size
        if value > values[rival] or (value == values[rival] and not new_cost):
            child = subsets[rows[size]]
            copy(subset, child)
            flip(problem.objective, problem, child, flips)
            size = insert(front, size, rival + new_cost, value, cost)
            if new_cost or size != before:
                total = lay_out(wheel, costs, size, budget)
    return size, evaluations


@step
def lay_out(wheel: np.ndarray, costs: np.ndarray, size: int, budget: float) -> float:
    """Write where each member's share of the wheel begins, and return where the last one ends."""
    total = 0.0
    for i in range(size):
        wheel[i] = total
        total += 1 / (abs(costs[i] - budget) + NEAREST)
    return total
