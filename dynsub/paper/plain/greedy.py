"""The generalized greedy algorithm, GGA, and its adaptive version, AdGGA.

They take as many evaluations as they need. Of equally good items, the lowest is chosen.
"""

import math

from dynsub.paper.plain.problems import Problem, Solution


def gga(problem: Problem, budget: float) -> Solution:
    """Algorithm 1: add items to the empty set, and then compare with the best single item."""
    chosen = add_greedily(problem, problem.evaluate(frozenset()), budget)
    return or_best_single(problem, chosen, budget)


def adgga(problem: Problem, chosen: Solution, old_budget: float, budget: float) -> Solution:
    """Algorithm 2: patch the last answer, and then compare with the best single item."""
    if budget < old_budget:
        chosen = remove_greedily(problem, chosen, budget)
    elif budget > old_budget:
        chosen = add_greedily(problem, chosen, budget)
    return or_best_single(problem, chosen, budget)


def add_greedily(problem: Problem, chosen: Solution, budget: float) -> Solution:
    """Take the item with the best ratio if it fits, and in any case never look at it again."""
    left = [item for item in range(problem.size) if item not in chosen.items]  # the paper's V′
    while left:
        # The ratios stay as they are until an item is taken, so they are computed once till then.
        larger = {item: problem.evaluate(chosen.items | {item}) for item in left}
        for best in sorted(left, key=lambda item: -ratio(larger[item], chosen)):
            left.remove(best)
            if larger[best].cost <= budget:
                chosen = larger[best]
                break
    return chosen


def remove_greedily(problem: Problem, chosen: Solution, budget: float) -> Solution:
    """Drop the item with the worst ratio, until the rest fits."""

    def loss_per_saving(smaller: Solution) -> float:
        if smaller.cost in (chosen.cost, math.inf):
            return math.inf  # it saves nothing, or leaves no route, so it comes last
        return ratio(chosen, smaller)

    while chosen.cost > budget:
        smaller = [problem.evaluate(chosen.items - {item}) for item in sorted(chosen.items)]
        chosen = min(smaller, key=loss_per_saving)
    return chosen


def ratio(larger: Solution, smaller: Solution) -> float:
    """The value gained for each unit of cost added. A free gain beats any other."""
    gain, price = larger.value - smaller.value, larger.cost - smaller.cost
    if price == 0:
        return math.inf if gain > 0 else 0.0
    return round(gain / price, 9)  # so that rounding errors break no tie


def or_best_single(problem: Problem, chosen: Solution, budget: float) -> Solution:
    """The last two lines of both algorithms: one item may be worth more than the chosen set."""
    singles = [frozenset([item]) for item in range(problem.size)]
    feasible = [problem.evaluate(single) for single in singles if problem.cost(single) <= budget]
    return max([chosen, *feasible], key=lambda x: x.value)


class GGA:
    """Algorithm 1 under a changing budget: it starts from nothing after every change."""

    def __init__(self, problem: Problem, budget: float) -> None:
        self.problem, self.budget = problem, budget
        self.answer = gga(problem, budget)

    def change(self, budget: float) -> None:
        self.answer = gga(self.problem, budget)

    def run(self, evaluations: int) -> None:
        """Nothing is left to do between two changes."""

    def best(self) -> Solution:
        return self.answer


class AdGGA(GGA):
    """Algorithm 2, which starts from GGA's answer for the first budget."""

    def change(self, budget: float) -> None:
        self.answer = adgga(self.problem, self.answer, self.budget, budget)
        self.budget = budget
