"""NSGA-II with elitism, Algorithm 5: keep a fixed number of sets, undominated and far apart.

The parents P and their offspring Q share one list, R. A survivor keeps its place in that list, and
offspring fill the other places. Places break ties, and have no other meaning.
"""

import math
from collections.abc import Iterator

from dynsub.paper.plain.evolution import Draws, best_within, dominates
from dynsub.paper.plain.problems import Items, Problem, Solution, without_drift

Fitness = tuple[int, float]  # minus the number of the front, and the crowding distance


def fronts(points: list[Solution]) -> Iterator[list[int]]:
    """The places of the undominated points, then of those undominated in the rest, and so on."""
    left = sorted(range(len(points)), key=lambda i: points[i].cost)
    while left:
        front = [i for i in left if not any(dominates(points[j], points[i]) for j in left)]
        yield front
        left = [i for i in left if i not in front]


def crowding_distances(points: list[Solution], front: list[int]) -> dict[int, float]:
    """For each place, the gap between its two neighbours in value, plus that in cost.

    Gaps are shares of the front's whole span. The two ends of the front count as infinitely far.
    """
    distances = dict.fromkeys(front, 0.0)
    for objective in ([x.value for x in points], [x.cost for x in points]):
        order = sorted(front, key=objective.__getitem__)
        span = objective[order[-1]] - objective[order[0]]
        if span > 0:
            for before, i, after in zip(order, order[1:], order[2:], strict=False):
                distances[i] += (objective[after] - objective[before]) * (1 / span)
        distances[order[0]] = distances[order[-1]] = math.inf
    return distances


class NSGA2:
    """The paper names no operators. We use binary tournaments, and POMC's mutation.

    Parameters
    ----------
    population : int
        The paper's N, an even number.
    look_ahead : float
        The paper's δ. A set that costs more than the budget plus this is penalized.
    start : {"empty", "random"}
        The first sets. They are evaluated for free.
    crossover : {"one-point", "uniform"}
        Whether two children swap the bits after one cut, or each bit with probability 1/2.
    crossover_rate : float
        The probability that two children are crossed at all.
    """

    def __init__(
        self,
        problem: Problem,
        budget: float,
        draws: Draws,
        population: int,
        look_ahead: float,
        start: str = "empty",
        crossover: str = "one-point",
        crossover_rate: float = 0.9,
    ) -> None:
        self.problem, self.budget, self.draws = problem, budget, draws
        self.size, self.look_ahead = population, look_ahead
        self.crossover, self.crossover_rate = crossover, crossover_rate
        self.empty = problem.evaluate(frozenset())
        self.everything = problem.evaluate(frozenset(range(problem.size)))  # f_max and c_max
        self.population = [self.empty] * (2 * population)  # the paper's R
        if start == "random":
            self.population = [problem.evaluate(draws.half(problem.size)) for _ in self.population]
        self.unspent = 0

    def change(self, budget: float) -> None:
        self.budget = budget

    def run(self, evaluations: int) -> None:
        """A generation takes N evaluations. Those too few for one are kept for the next call."""
        generations, self.unspent = divmod(self.unspent + evaluations, self.size)
        for _ in range(generations):
            parents = self.select()
            vacant = [i for i in range(2 * self.size) if i not in parents]
            for place, child in zip(vacant, self.breed(parents), strict=True):
                self.population[place] = self.problem.evaluate(child)

    def penalized(self, x: Solution) -> Solution:
        """The paper's f_N and c_N. It prints a plus in f_N, which would reward a violation."""
        violation = max(x.cost - without_drift(self.budget + self.look_ahead), 0)
        value = x.value - (self.problem.size * self.everything.value + 1) * violation
        cost = x.cost + (self.problem.size * self.everything.cost + 1) * violation
        return Solution(x.items, value, cost)

    def select(self) -> dict[int, Fitness]:
        """The places of the next P: whole fronts while they fit, and the roomiest of the next."""
        points = [self.penalized(x) for x in self.population]
        parents: dict[int, Fitness] = {}
        for number, front in enumerate(fronts(points)):
            distances = crowding_distances(points, front)
            feasible = [i for i in front if points[i].cost <= self.budget]
            if number == 0 and feasible:
                distances[feasible[-1]] = math.inf  # the elitism, for the best set within budget
            room = self.size - len(parents)
            if len(front) > room:
                front = sorted(front, key=distances.__getitem__, reverse=True)[:room]
            parents |= {i: (-number, distances[i]) for i in front}
            if len(parents) == self.size:
                break
        return parents

    def breed(self, parents: dict[int, Fitness]) -> list[Items]:
        """The paper's make-new-pop: N children, two from each pair of tournament winners."""
        children: list[Items] = []
        while len(children) < self.size:
            one, other = self.tournament(parents), self.tournament(parents)
            swapped = self.bits_to_swap()
            children += [(one - swapped) | (other & swapped), (other - swapped) | (one & swapped)]
        return [self.draws.mutate(child, self.problem.size) for child in children]

    def tournament(self, parents: dict[int, Fitness]) -> Items:
        """Of two random parents, the one in the earlier front, or else the roomier."""
        places = list(parents)
        winner = max(self.draws.pick(places), self.draws.pick(places), key=parents.__getitem__)
        return self.population[winner].items

    def bits_to_swap(self) -> Items:
        size = self.problem.size
        if self.draws.uniform() >= self.crossover_rate:
            return frozenset()
        if self.crossover == "uniform":
            return self.draws.half(size)
        cut = 1 + int(self.draws.uniform() * (size - 1))
        return frozenset(range(cut, size))

    def best(self) -> Solution:
        """The empty set counts too, since after a random start no member may fit."""
        return best_within([*self.population, self.empty], self.budget)
