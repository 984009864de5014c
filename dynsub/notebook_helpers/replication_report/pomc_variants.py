"""Two ways for POMC to doubt its lucky estimates. Both pay for theirs out of the period's τ."""

import numpy as np

from dynsub.algorithms.pomc import POMCwp
from dynsub.problems.interface import Solution, measure


class Rechecking(POMCwp):
    """Estimates the population again before it answers, and answers by the new estimates."""

    name = "POMCwp, rechecking"

    def run(self, evaluations: int) -> None:
        # Members that arrive during the period leave as many of the cheapest ones unchecked.
        reserved = min(self.size, evaluations)
        super().run(evaluations - reserved)
        self.fresh = self.front.values[: self.size].copy()
        for i in range(max(self.size - reserved, 0), self.size):
            self.fresh[i], _ = measure(self.evaluator, self.member(i).items)

    def best(self) -> Solution:
        i = int(self.fresh[: self.within(self.budget)].argmax())
        return self.member(i)._replace(value=self.fresh[i])


class Forgetting(Rechecking):
    """Also searches on from the new estimates, so a lucky set can lose its place."""

    name = "POMCwp, forgetting"

    def run(self, evaluations: int) -> None:
        super().run(evaluations)
        costs, values, rows, _ = self.front
        kept = self.fresh > np.r_[-np.inf, np.maximum.accumulate(self.fresh)[:-1]]
        order = np.argsort(~kept, kind="stable")
        costs[: self.size], rows[: self.size] = costs[order], rows[order]
        values[: self.size] = self.fresh = self.fresh[order]
        self.size = int(kept.sum())
