"""GGA for many budgets on a problem where evaluations are dear.

Until its favourite item does not fit, GGA takes the same items at every budget. So that *path* is
found once, and each budget goes on from the part that fits. It needs exact, submodular values and
additive costs.
"""

import numpy as np

from dynsub.algorithms.greedy import ADD, GGA, Candidates, Held, Move, best_flip, take
from dynsub.compiled import kernel
from dynsub.problems.interface import Evaluator, flip
from dynsub.problems.subsets import Items, Subset


class PathGGA(GGA):
    def __init__(self, evaluator: Evaluator, budget: float) -> None:
        self.end, self.rest = Held.empty(evaluator), Candidates.of(evaluator)
        self.path: list[Move] = [(-1, self.end.value, 0.0)]
        super().__init__(evaluator, budget)

    def solve(self, budget: float) -> Held:
        while self.end.cost <= budget:
            item, value, cost = go_on(self.evaluator, self.rest, self.end)
            if item < 0:
                break
            self.path.append((item, value, cost))
            self.end = Held(self.end.subset, value, cost)
        items, values, costs = zip(*(x for x in self.path if x[2] <= budget), strict=True)
        start = Held(self.empty.subset.copy(), values[-1], costs[-1])
        take_all(self.evaluator, start.subset, np.array(items[1:], np.uint32))
        return self.adapt(start, budget, ADD)


@kernel
def go_on(evaluator: Evaluator, rest: Candidates, end: Held) -> Move:
    item, value, cost = best_flip(evaluator, rest, end, np.inf, ADD)
    if item >= 0:
        take(evaluator, rest, end.subset, item)
    return item, value, cost


@kernel
def take_all(evaluator: Evaluator, subset: Subset, items: Items) -> None:
    flip(evaluator.objective, evaluator, subset, items)
