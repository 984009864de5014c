"""Greedy+Max (Yaroslavtsev, Zhou and Avdiukhin, AISTATS 2020).

At each step of the greedy algorithm, it also considers the current set plus the item of largest
gain that fits, and it returns the best set seen. For a submodular value under additive costs, that
is at least half of the optimum.
"""

import numpy as np

from dynsub.algorithms.greedy import ADD, GGA, TIE, Held, ratio
from dynsub.compiled import kernel
from dynsub.problems.interface import Evaluator, cost_after, flip, value_after
from dynsub.problems.subsets import Items, Subset, copy, has, toggle


class GreedyMax(GGA):
    """Solves each budget from scratch. A step chooses among the items that fit at that step."""

    name = "Greedy+Max"

    def solve(self, budget: float) -> Held:
        best, gains = self.empty.subset.copy(), np.full(self.evaluator.size, np.inf)
        start, trial = self.empty._replace(subset=best.copy()), self.candidates.trial
        return Held(best, *augment(self.evaluator, start, budget, gains, trial, best))


@kernel
def augment(
    evaluator: Evaluator, start: Held, budget: float, gains: np.ndarray, trial: Items, best: Subset
) -> tuple[float, float]:
    """Grow the empty `start`. Leave the best set seen in `best`, and return its value and cost.

    One evaluation of an item serves both choices. Where gains only fall, `gains` holds each item's
    last, and an item that could win neither choice with it is passed over.
    """
    subset, value, cost = start
    best_value, best_cost = value, cost
    while True:
        densest, largest, to_beat = (-1, value, cost), -1, -np.inf
        for item in range(evaluator.size):
            if has(subset, item) or gains[item] <= 0 or evaluator.stop[0]:
                continue
            trial[0] = item
            new_cost = cost_after(evaluator, subset, cost, trial)
            price, hope = new_cost - cost, gains[item]
            hopeless = value + hope <= best_value and ratio(hope, price, ADD) <= to_beat
            if new_cost > budget or hopeless:
                continue
            new_value = value_after(evaluator, subset, value, trial, -np.inf)
            score = ratio(new_value - value, price, ADD)
            if score > to_beat:
                densest, to_beat = (item, new_value, new_cost), score + TIE * abs(score)
            if new_value > best_value:
                largest, best_value, best_cost = item, new_value, new_cost
            if evaluator.diminishing:
                gains[item] = new_value - value
        if largest >= 0:
            copy(subset, best)
            toggle(best, largest)
        chosen, value, cost = densest
        if chosen < 0:
            return best_value, best_cost
        trial[0] = chosen
        flip(evaluator.objective, evaluator, subset, trial)
