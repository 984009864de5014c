"""POMC, Algorithm 3: keep every set that no other beats in both value and cost."""

import math

from dynsub.paper.plain.evolution import Draws, best_within, dominates, weakly_dominates
from dynsub.paper.plain.problems import Problem, Solution, without_drift


class POMC:
    """The defaults are those of the paper's text.

    Parameters
    ----------
    look_ahead : float or "budget"
        An offspring may cost this much more than the budget. "budget" allows twice the budget.
    drop : bool
        Whether a change removes the members that are then beyond that limit.
    """

    def __init__(
        self,
        problem: Problem,
        budget: float,
        draws: Draws,
        look_ahead: float | str = 1,
        drop: bool = False,
    ) -> None:
        self.problem, self.draws = problem, draws
        self.look_ahead, self.drop = look_ahead, drop
        self.population = [problem.evaluate(frozenset())]
        self.change(budget)

    def change(self, budget: float) -> None:
        """Members are not evaluated again."""
        look_ahead = budget if isinstance(self.look_ahead, str) else self.look_ahead
        self.budget, self.limit = budget, without_drift(budget + look_ahead)
        if self.drop:
            self.population = [x for x in self.population if x.cost <= self.limit]

    def run(self, evaluations: int) -> None:
        for _ in range(evaluations):
            items = self.draws.mutate(self.parent().items, self.problem.size)
            cost = self.problem.cost(items)
            value = self.problem.value(items) if cost <= self.limit else -math.inf  # the paper's f₁
            child = Solution(items, value, cost)
            if not any(dominates(member, child) for member in self.population):
                survivors = [x for x in self.population if not weakly_dominates(child, x)]
                self.population = sorted([*survivors, child], key=lambda x: x.cost)

    def parent(self) -> Solution:
        return self.draws.pick(self.population)

    def best(self) -> Solution:
        return best_within(self.population, self.budget)
