"""EAMC, Algorithm 4: for each number of items, keep the best set by value and by a score g."""

import math
import operator
from typing import NamedTuple

from dynsub.paper.plain.evolution import Draws, best_within
from dynsub.paper.plain.problems import Problem, Solution


class Member(NamedTuple):
    solution: Solution
    g: float


class EAMC:
    """`bins[i]` holds two sets of i items: U, the best by g, and V, the best by value.

    Parameters
    ----------
    replaces_ties : bool
        Whether an offspring also replaces a member that it only equals. In the text it does not.
    keeps_g : bool
        Whether a member keeps its g through a change, although g depends on the budget.
    """

    def __init__(
        self,
        problem: Problem,
        budget: float,
        draws: Draws,
        replaces_ties: bool = False,
        keeps_g: bool = False,
    ) -> None:
        self.problem, self.budget, self.draws, self.keeps_g = problem, budget, draws, keeps_g
        self.beats = operator.ge if replaces_ties else operator.gt
        empty = self.scored(problem.evaluate(frozenset()))
        self.bins = {0: (empty, empty)}

    def scored(self, x: Solution) -> Member:
        """A set with its g, for α = 1. Value at no cost beats everything."""
        if not x.items:
            return Member(x, x.value)
        if x.cost == 0:
            return Member(x, math.inf if x.value > 0 else 0.0)
        return Member(x, x.value / (1 - math.exp(-x.cost / self.budget)))

    @property
    def population(self) -> list[Solution]:
        """The paper's P. A set that is both U and V counts once."""
        members = []
        for _, (u, v) in sorted(self.bins.items()):
            if u.solution.items != v.solution.items:
                members.append(u.solution)
            members.append(v.solution)
        return members

    def change(self, budget: float) -> None:
        """Remove the sets that no longer fit. One that is left alone in its bin is U and V."""
        self.budget, old_bins, self.bins = budget, self.bins, {}
        for size, pair in old_bins.items():
            left = [member for member in pair if member.solution.cost <= budget]
            if not self.keeps_g:
                left = [self.scored(member.solution) for member in left]
            if left:
                self.bins[size] = left[0], left[-1]

    def run(self, evaluations: int) -> None:
        for _ in range(evaluations):
            items = self.draws.mutate(self.draws.pick(self.population).items, self.problem.size)
            if self.problem.cost(items) > self.budget:
                continue
            child = self.scored(self.problem.evaluate(items))
            # The first set of its size starts a bin. The pseudocode's "≠ ∅" is a misprint for "=".
            u, v = self.bins.get(len(items), (child, child))
            if self.beats(child.g, u.g):
                u = child
            if self.beats(child.solution.value, v.solution.value):
                v = child
            self.bins[len(items)] = u, v

    def best(self) -> Solution:
        return best_within(self.population, self.budget)
