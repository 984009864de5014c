"""Slow references beyond `dynsub.paper.plain`: brute force, later algorithms, and shared draws."""

from itertools import combinations

import numpy as np
from scipy import stats

from dynsub.paper.plain.evolution import Draws
from dynsub.paper.plain.greedy import ratio
from dynsub.paper.plain.pomc import POMC
from dynsub.paper.plain.problems import Problem


def brute_force(n, f, c, budget):
    subsets = (frozenset(s) for k in range(n + 1) for s in combinations(range(n), k))
    return max(f(s) for s in subsets if c(s) <= budget)


class SharedDraws(Draws):
    """The kernels' stream. They draw the number of flips and then their places, and whole words."""

    def __init__(self, n, seed):
        self.rng = np.random.Generator(np.random.SFC64(seed))
        self.uniform = self.rng.random
        self.at_most = stats.binom.cdf(np.arange(n), n, 1 / n)

    def mutate(self, items, size):
        count, flips = self.at_most.searchsorted(self.uniform(), "right"), set()
        while len(flips) < count:
            flips.add(self.pick(range(size)))
        return items ^ flips

    def half(self, size):
        words = self.rng.bit_generator.random_raw(-(-size // 64)).tolist()
        return frozenset(v for v in range(size) if words[v // 64] >> v % 64 & 1)


def add_as_printed(problem, chosen, budget):
    """The loop of Algorithms 1 and 2, which evaluates all that is left in every round."""
    left = [v for v in range(problem.size) if v not in chosen.items]
    while left:
        larger = {v: problem.evaluate(chosen.items | {v}) for v in left}
        best = max(left, key=lambda v: ratio(larger[v], chosen))
        if larger[best].cost <= budget:
            chosen = larger[best]
        left.remove(best)
    return chosen


def greedy_max(n, f, c, budget):
    """The best of the sets that one more item makes from each set of a greedy run."""
    evaluate = Problem(n, f, c).evaluate
    held = best = evaluate(frozenset())
    while True:
        larger = (evaluate(held.items | {v}) for v in range(n) if v not in held.items)
        useful = [x for x in larger if x.cost <= budget and x.value > held.value]
        if not useful:
            return best.items
        best = max([best, *useful], key=lambda x: x.value)
        held = max(useful, key=lambda x: ratio(x, held))


class BPODC(POMC):
    """After `unbiased` evaluations, parents near the budget are more likely."""

    def __init__(self, problem, budget, draws, unbiased=0):
        super().__init__(problem, budget, draws)
        self.unbiased = unbiased

    def parent(self):
        if self.unbiased:
            self.unbiased -= 1
            return super().parent()
        gaps = [abs(float(x.cost) - float(self.budget)) for x in self.population]
        ends = np.cumsum([1 / (gap + 1e-10) for gap in gaps])
        return self.population[np.sum(ends <= self.draws.uniform() * ends[-1])]
