"""Greedy+Max (Yaroslavtsev, Zhou and Avdiukhin, AISTATS 2020).

At each step of the greedy algorithm, it also considers the current set plus the item of largest
gain that fits, and it returns the best set seen. For a submodular value under additive costs, that
is at least half of the optimum.
"""

import numpy as np

from dynsub.algorithms.greedy import ADD, GGA, TIE, ratio
from dynsub.compiled import kernel
from dynsub.problems.interface import Evaluator, Solution, cost_after, flip, value_after
from dynsub.problems.subsets import copy, has, items_of, toggle


class GreedyMax(GGA):
    """Solves each budget from scratch. A step chooses among the items that fit at that step."""

    name = "Greedy+Max"

    def restart(self, budget: float) -> None:
        best, gains = self.empty.copy(), np.full(self.problem.size, np.inf)
        value, cost = augment(
            self.problem,
            self.empty.copy(),
            self.empty_value,
            budget,
            gains,
            self.candidates.item,
            best,
        )
        self.budget = budget
        self.answers[budget] = Solution(items_of(best, self.problem.size), value, cost)


@kernel
def augment(
    problem: Evaluator,
    subset: np.ndarray,
    value: float,
    budget: float,
    gains: np.ndarray,
    trial: np.ndarray,
    best: np.ndarray,
) -> tuple[float, float]:
    """Grow the empty `subset`. Leave the best set seen in `best`, and return its value and cost.

    One evaluation of an item serves both choices. Where gains only fall, `gains` holds each item's
    last, and an item that could win neither choice with it is passed over.
    """
    cost, best_value, best_cost = 0.0, value, 0.0
    while True:
        densest, largest, to_beat = (-1, value, cost), -1, -np.inf
        for item in range(problem.size):
            if has(subset, item) or gains[item] <= 0 or problem.stop[0]:
                continue
            trial[0] = item
            new_cost = cost_after(problem, subset, cost, trial)
            price, hope = new_cost - cost, gains[item]
            hopeless = value + hope <= best_value and ratio(hope, price, ADD) <= to_beat
            if new_cost > budget or hopeless:
                continue
            new_value = value_after(problem, subset, value, trial, -np.inf)
            score = ratio(new_value - value, price, ADD)
            if score > to_beat:
                densest, to_beat = (item, new_value, new_cost), score + TIE * abs(score)
            if new_value > best_value:
                largest, best_value, best_cost = item, new_value, new_cost
            if problem.diminishing:
                gains[item] = new_value - value
        if largest >= 0:
            copy(subset, best)
            toggle(best, largest)
        chosen, value, cost = densest
        if chosen < 0:
            return best_value, best_cost
        trial[0] = chosen
        flip(problem.objective, problem, subset, trial)
