"""The paper's pseudocode in plain, slow Python, with none of the package's shortcuts.

`f` and `c` are functions of a frozenset. Randomness comes through a `Draws`, so that a test can
either share the compiled algorithm's draws, or toss a coin for every bit as the paper says.
"""

import math
import operator
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import stats


class Member(NamedTuple):
    items: frozenset
    value: float
    cost: float


def evaluated(items, f, c):
    return Member(items, f(items), c(items))


def brute_force(n, f, c, budget):
    subsets = (frozenset(s) for k in range(n + 1) for s in combinations(range(n), k))
    return max(f(s) for s in subsets if c(s) <= budget)


class Draws:
    """A coin for every bit."""

    def __init__(self, n, seed):
        self.n, self.rng = n, np.random.Generator(np.random.SFC64(seed))

    def below(self, limit):
        return int(self.rng.random() * limit)

    def mutate(self, items):
        return items ^ frozenset(np.flatnonzero(self.rng.random(self.n) < 1 / self.n).tolist())


class SharedDraws(Draws):
    """The number of flips and then their places, from the stream that the kernels use."""

    def __init__(self, n, seed):
        super().__init__(n, seed)
        self.at_most = stats.binom.cdf(np.arange(n), n, 1 / n)

    def mutate(self, items):
        count, flips = np.sum(self.rng.random() >= self.at_most), set()
        while len(flips) < count:
            flips.add(self.below(self.n))
        return items ^ flips


def ratio(larger, smaller):
    gain, price = larger.value - smaller.value, larger.cost - smaller.cost
    return Fraction(gain) / price if price else math.inf if gain > 0 else 0


def add_greedily(n, f, c, budget, chosen):
    left, held = [v for v in range(n) if v not in chosen], evaluated(chosen, f, c)
    while left:
        larger = {v: evaluated(held.items | {v}, f, c) for v in left}
        best = max(left, key=lambda v: ratio(larger[v], held))
        if larger[best].cost <= budget:
            held = larger[best]
        left.remove(best)
    return held.items


def remove_greedily(f, c, budget, chosen):
    """A removal that saves nothing, or leaves no route at all, has no ratio, and comes last."""
    held = evaluated(chosen, f, c)
    while held.cost > budget:
        smaller = [evaluated(held.items - {v}, f, c) for v in sorted(held.items)]
        ratios = [math.inf if x.cost in (held.cost, math.inf) else ratio(held, x) for x in smaller]
        held = smaller[ratios.index(min(ratios))]
    return held.items


def or_best_single(n, f, c, budget, chosen):
    singles = [frozenset([v]) for v in range(n) if c(frozenset([v])) <= budget]
    return max([chosen, *singles], key=f)


def gga(n, f, c, budget):
    """Algorithm 1."""
    return or_best_single(n, f, c, budget, add_greedily(n, f, c, budget, frozenset()))


def greedy_max(n, f, c, budget):
    """The best of the sets that one more item makes from each set of a greedy run."""
    held = best = evaluated(frozenset(), f, c)
    while True:
        larger = (evaluated(held.items | {v}, f, c) for v in range(n) if v not in held.items)
        useful = [x for x in larger if x.cost <= budget and x.value > held.value]
        if not useful:
            return best.items
        best = max([best, *useful], key=lambda x: x.value)
        held = max(useful, key=lambda x: ratio(x, held))


def adgga(n, f, c, chosen, old, new):
    """Algorithm 2."""
    if new < old:
        chosen = remove_greedily(f, c, new, chosen)
    elif new > old:
        chosen = add_greedily(n, f, c, new, chosen)
    return or_best_single(n, f, c, new, chosen)


def weakly_dominates(a, b):
    return a[0] >= b[0] and a[1] <= b[1]


def dominates(a, b):
    return weakly_dominates(a, b) and not weakly_dominates(b, a)


class Search:
    def __init__(self, f, c, budget, draws):
        self.f, self.c, self.budget, self.draws = f, c, budget, draws
        self.empty = evaluated(frozenset(), f, c)

    def best(self):
        return max(x.value for x in self.population if x.cost <= self.budget)


class POMC(Search):
    """Algorithm 3."""

    def __init__(self, f, c, budget, draws, look_ahead=1, drop=False):
        super().__init__(f, c, budget, draws)
        self.look_ahead, self.drop, self.population = look_ahead, drop, [self.empty]

    @property
    def limit(self):
        return 2 * self.budget if self.look_ahead == "budget" else self.budget + self.look_ahead

    def change(self, budget):
        self.budget = budget
        if self.drop:
            self.population = [x for x in self.population if x.cost <= self.limit]

    def parent(self):
        return self.population[self.draws.below(len(self.population))]

    def run(self, evaluations):
        for _ in range(evaluations):
            items = self.draws.mutate(self.parent().items)
            cost = self.c(items)
            value = self.f(items) if cost <= self.limit else -math.inf
            if not any(dominates(z[1:], (value, cost)) for z in self.population):
                kept = [z for z in self.population if not weakly_dominates((value, cost), z[1:])]
                self.population = sorted([*kept, Member(items, value, cost)], key=lambda x: x.cost)


class BPODC(POMC):
    """After `unbiased` evaluations, parents near the budget are more likely."""

    def __init__(self, f, c, budget, draws, unbiased=0):
        super().__init__(f, c, budget, draws)
        self.unbiased = unbiased

    def parent(self):
        if self.unbiased:
            self.unbiased -= 1
            return super().parent()
        gaps = [abs(float(x.cost) - float(self.budget)) for x in self.population]
        ends = np.cumsum([1 / (gap + 1e-10) for gap in gaps])
        return self.population[np.sum(ends <= self.draws.rng.random() * ends[-1])]


class EAMC(Search):
    """Algorithm 4."""

    def __init__(self, f, c, budget, draws, replaces_ties=False):
        super().__init__(f, c, budget, draws)
        self.beats = operator.ge if replaces_ties else operator.gt
        self.bins = {0: (self.empty, self.empty)}

    @property
    def population(self):
        pairs = (self.bins[size] for size in sorted(self.bins))
        return [x for u, v in pairs for x in ([v] if u.items == v.items else [u, v])]

    def g(self, x):
        if not x.items:
            return x.value
        return x.value / (1 - math.exp(-float(x.cost) / float(self.budget)))

    def change(self, budget):
        self.budget = budget
        left = {size: [x for x in pair if x.cost <= budget] for size, pair in self.bins.items()}
        self.bins = {size: (kept[0], kept[-1]) for size, kept in left.items() if kept}

    def run(self, evaluations):
        for _ in range(evaluations):
            population = self.population
            items = self.draws.mutate(population[self.draws.below(len(population))].items)
            if self.c(items) <= self.budget:
                x = evaluated(items, self.f, self.c)
                u, v = self.bins.get(len(items), (x, x))
                self.bins[len(items)] = (
                    x if self.beats(self.g(x), self.g(u)) else u,
                    x if self.beats(x.value, v.value) else v,
                )


class NSGA2(Search):
    """Algorithm 5. `population` is R: survivors stay in place, and offspring replace the rest."""

    def __init__(
        self, f, c, budget, draws, population, look_ahead, crossover="one-point", crossover_rate=0.9
    ):
        super().__init__(f, c, budget, draws)
        self.crossover, self.crossover_rate = crossover, crossover_rate
        self.size, self.look_ahead = population, look_ahead
        self.population = [self.empty] * 2 * population
        self.everything = evaluated(frozenset(range(draws.n)), f, c)

    def change(self, budget):
        self.budget = budget

    def objectives(self, x):
        n, violation = self.draws.n, max(float(x.cost) - float(self.budget + self.look_ahead), 0)
        return (
            x.value - (n * self.everything.value + 1) * violation,
            float(x.cost) + (n * float(self.everything.cost) + 1) * violation,
        )

    def crowding(self, front, points):
        distance = dict.fromkeys(front, 0.0)
        for k in (0, 1):
            order = sorted(front, key=lambda i: points[i][k])
            span = points[order[-1]][k] - points[order[0]][k]
            for left, i, right in zip(order, order[1:], order[2:], strict=False):
                distance[i] += (points[right][k] - points[left][k]) * (1 / span if span else 0)
            distance[order[0]] = distance[order[-1]] = math.inf
        return distance

    def select(self):
        points = [self.objectives(x) for x in self.population]
        left = sorted(range(len(points)), key=lambda i: points[i][1])
        feasible = [i for i in left if self.population[i].cost <= self.budget]
        elite = max(feasible, key=lambda i: (points[i][0], -points[i][1], i), default=None)
        parents, fitness, rank = [], {}, 0
        while len(parents) < self.size:
            front = [i for i in left if not any(dominates(points[j], points[i]) for j in left)]
            left = [i for i in left if i not in front]
            distance = self.crowding(front, points) | {elite: math.inf}
            if len(parents) + len(front) > self.size:
                front = sorted(front, key=lambda i: -distance[i])[: self.size - len(parents)]
            parents += front
            fitness |= {i: (-rank, distance[i]) for i in front}
            rank += 1
        return parents, fitness

    def kept_places(self):
        """Where a child has its first parent's bit."""
        draws, n = self.draws, self.draws.n
        if draws.rng.random() >= self.crossover_rate:
            return frozenset(range(n))
        if self.crossover == "uniform":
            words = draws.rng.bit_generator.random_raw(-(-n // 64)).tolist()
            return frozenset(v for v in range(n) if not words[v // 64] >> v % 64 & 1)
        return frozenset(range(1 + draws.below(n - 1)))

    def run(self, evaluations):
        draws = self.draws
        for _ in range(evaluations // self.size):
            parents, fitness = self.select()
            children = []
            while len(children) < self.size:
                a, b = (
                    self.population[
                        max([parents[draws.below(self.size)] for _ in range(2)], key=fitness.get)
                    ].items
                    for _ in range(2)
                )
                head = self.kept_places()
                children += [a & head | b - head, b & head | a - head]
            children = [draws.mutate(child) for child in children]
            vacant = [i for i in range(2 * self.size) if i not in parents]
            for i, child in zip(vacant, children, strict=True):
                self.population[i] = evaluated(child, self.f, self.c)
