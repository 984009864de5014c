"""NSGA-II with elitism (the paper's Algorithm 5).

The paper names no operators. We use binary tournaments and bit flips with probability 1/n, and
leave the crossover and the first population to the reading.
"""

from typing import NamedTuple

import numpy as np

from dynsub.algorithms.search import Search
from dynsub.algorithms.variation import Mutation, cross, cross_uniformly, draw_flips
from dynsub.base.decimals import decimal_sum
from dynsub.compiled import kernel, step
from dynsub.compiled.draws import below, uniform
from dynsub.compiled.instructions import blocks, pick
from dynsub.compiled.sorting import Sorter, argsort
from dynsub.problems.interface import Evaluator, Solution, measure, of
from dynsub.problems.subsets import items_of, list_items, toggle_all

HUGE = 1e300  # stands for an infinite cost, which would make crowding distances NaN


class Population(NamedTuple):
    """R = P ∪ Q in 2N rows. Survivors stay where they are, and offspring fill the other rows."""

    subsets: np.ndarray
    values: np.ndarray
    costs: np.ndarray
    penalized_values: np.ndarray  # the paper's f_N
    penalized_costs: np.ndarray  # and its c_N
    ranks: np.ndarray
    crowding: np.ndarray
    parents: np.ndarray  # the rows of P
    vacant: np.ndarray  # the rows of Q


class Scratch(NamedTuple):
    sorter: Sorter
    front: np.ndarray
    rest: np.ndarray
    leaders: np.ndarray
    keys: np.ndarray
    dead: np.ndarray


class Rules(NamedTuple):
    budget: float
    limit: float  # each unit of cost beyond it is penalized,
    on_value: float  # by this much
    on_cost: float
    crossover_rate: float
    is_uniform: bool  # or else the crossover is at one point


class NSGA2(Search):
    """Sets that cost more than the budget plus `look_ahead` are penalized in both objectives."""

    name = "NSGA-II100"
    effort = 3

    def __init__(
        self,
        evaluator: Evaluator,
        budget: float,
        population: int = 100,
        look_ahead: float = 1.0,
        start: str = "empty",
        crossover: str = "one-point",
        crossover_rate: float = 0.9,
    ) -> None:
        self.evaluator, self.look_ahead = evaluator, look_ahead
        self.mutation = Mutation.of_bits(evaluator.size)
        rows = 2 * population
        self.population = Population._make(
            [
                blocks(rows, evaluator.words),
                *np.zeros((6, rows)),
                np.arange(population, dtype=np.uint32),
                np.zeros(population + 1, np.uint32),  # with one to spare, for branch-free writing
            ]
        )
        front, rest, leaders = np.zeros((3, rows + 1), np.uint32)
        keys, dead = np.zeros(rows), np.zeros(rows, bool)
        self.scratch = Scratch(Sorter.for_up_to(rows), front, rest, leaders, keys, dead)
        self.empty = Solution(evaluator.items[:0], *measure(evaluator, evaluator.items[:0]))
        self.population.values[:] = self.empty.value
        if start == "random":
            self.scatter()
        most = measure(evaluator, np.arange(evaluator.size, dtype=np.uint32))
        on_value, on_cost = (evaluator.size * min(abs(largest), 1e100) + 1 for largest in most)
        self.rules = Rules(0, 0, on_value, on_cost, float(crossover_rate), crossover == "uniform")
        self.unspent = 0
        self.change(budget)

    def scatter(self) -> None:
        """Toss a fair coin for every bit. Like the empty sets, these are evaluated for free."""
        rng = np.random.default_rng(self.evaluator.rng.tolist())
        subsets, values, costs, *_ = self.population
        for row, bits in enumerate(rng.random((len(costs), self.evaluator.size)) < 0.5):
            packed = np.packbits(bits, bitorder="little")
            subsets[row].view(np.uint8)[: len(packed)] = packed
            values[row], costs[row] = measure(self.evaluator, self.member(row).items)

    def change(self, budget: float) -> None:
        self.budget = budget
        self.rules = self.rules._replace(budget=budget, limit=decimal_sum(budget, self.look_ahead))

    def run(self, evaluations: int) -> None:
        """Run whole generations. Evaluations too few for one are kept for the next call."""
        due, self.unspent = divmod(self.unspent + evaluations, len(self.population.parents))
        evolve(self.evaluator, self.mutation, self.rules, self.population, self.scratch, due)

    def best(self) -> Solution:
        values, costs = self.population.values, self.population.costs
        feasible = np.where(costs <= self.budget, values, -np.inf)
        if feasible.max() == -np.inf:  # only after a random start
            return self.empty
        return self.member(np.where(feasible == feasible.max(), costs, np.inf).argmin())

    def members(self) -> list[Solution]:
        return [self.member(row) for row in self.population.parents]

    def member(self, row: int | np.integer) -> Solution:
        items = items_of(self.population.subsets[row], self.evaluator.size)
        return Solution(items, self.population.values[row], self.population.costs[row])


@kernel
def evolve(
    evaluator: Evaluator,
    mutation: Mutation,
    rules: Rules,
    population: Population,
    scratch: Scratch,
    generations: int,
) -> None:
    for _ in range(generations):
        if evaluator.stop[0]:
            break
        penalize(population, rules)
        select(population, scratch, rules.budget)
        make_offspring(evaluator, mutation, rules, population)


@step
def penalize(population: Population, rules: Rules) -> None:
    values, costs = population.values, population.costs
    for row in range(len(costs)):
        violation = max(costs[row] - rules.limit, 0.0)
        population.penalized_values[row] = max(values[row] - rules.on_value * violation, -HUGE)
        population.penalized_costs[row] = min(costs[row] + rules.on_cost * violation, HUGE)


@step
def select(population: Population, scratch: Scratch, budget: float) -> None:
    """Fill P front by front, and from the last front by descending crowding distance."""
    argsort(scratch.sorter, population.penalized_costs)
    rest = scratch.sorter.order[: len(population.costs)]
    scratch.dead[:] = True
    filled, rank = 0, 0
    while filled < len(population.parents):
        size = split_front(population, scratch, rest)
        front, rest = scratch.front[:size], scratch.rest[: len(rest) - size]
        assign_crowding(population, front)
        if rank == 0:
            protect_best_feasible(population, front, budget)
        if filled + len(front) > len(population.parents):
            sort_by_crowding(population, scratch, front)
            front = scratch.rest[: len(population.parents) - filled]
        for row in front:
            population.parents[filled], population.ranks[row], scratch.dead[row] = row, rank, False
            filled += 1
        rank += 1
    count = 0
    for row in range(len(scratch.dead)):
        population.vacant[np.uint32(count)] = row
        count += scratch.dead[row]


@step
def split_front(population: Population, scratch: Scratch, rows: np.ndarray) -> int:
    """Split rows that are sorted by cost into the non-dominated and the rest, keeping the order."""
    values, costs = population.penalized_values, population.penalized_costs
    # Find the best row so far, and of equals the cheapest. A later row of the same cost counts too.
    leaders, leader, best = scratch.leaders, rows[0], -np.inf
    for i in range(len(rows)):
        better = values[rows[i]] > best
        leader, best = pick(better, rows[i], leader), pick(better, values[rows[i]], best)
        leaders[i] = leader
    for i in range(len(rows) - 2, -1, -1):
        at = np.uint32(i)
        leader = leaders[at] = pick(costs[rows[at]] == costs[rows[at + 1]], leader, leaders[at])
    kept = 0
    for i in range(len(rows)):
        row, leader = rows[i], leaders[i]
        scratch.front[np.uint32(kept)] = scratch.rest[np.uint32(i - kept)] = row
        kept += (values[row] == values[leader]) & (costs[row] == costs[leader])
    return kept


@step
def assign_crowding(population: Population, front: np.ndarray) -> None:
    """A front that is sorted by cost is sorted by value too, so one pass serves both."""
    values, costs = population.penalized_values, population.penalized_costs
    first, last = front[0], front[-1]
    per_value = 1 / (values[last] - values[first]) if values[last] > values[first] else 0.0
    per_cost = 1 / (costs[last] - costs[first]) if costs[last] > costs[first] else 0.0
    for i in range(len(front) - 2):
        left, row, right = front[i], front[i + 1], front[i + 2]
        value_gap, cost_gap = values[right] - values[left], costs[right] - costs[left]
        population.crowding[row] = value_gap * per_value + cost_gap * per_cost
    population.crowding[first] = population.crowding[last] = np.inf


@step
def protect_best_feasible(population: Population, front: np.ndarray, budget: float) -> None:
    """The elitism: the best feasible set is the first front's dearest within the budget."""
    i = len(front) - 1
    while i > 0 and population.costs[front[i]] > budget:
        i -= 1
    population.crowding[front[i]] = np.inf


@step
def sort_by_crowding(population: Population, scratch: Scratch, front: np.ndarray) -> None:
    for i in range(len(front)):
        scratch.keys[i] = -population.crowding[front[i]]
    argsort(scratch.sorter, scratch.keys[: len(front)])
    for i in range(len(front)):
        scratch.rest[i] = front[scratch.sorter.order[i]]


@step
def tournament(population: Population, rng: np.ndarray) -> np.uint32:
    first = population.parents[below(rng, len(population.parents))]
    second = population.parents[below(rng, len(population.parents))]
    roomier = population.crowding[second] > population.crowding[first]
    return pick(population.ranks[second] < population.ranks[first] + roomier, second, first)


@step
def make_offspring(
    evaluator: Evaluator, mutation: Mutation, rules: Rules, population: Population
) -> None:
    subsets, vacant, rng = population.subsets, population.vacant, evaluator.rng
    for pair in range(0, len(population.parents), 2):
        one, other = subsets[tournament(population, rng)], subsets[tournament(population, rng)]
        first, second = subsets[vacant[pair]], subsets[vacant[pair + 1]]
        crosses = uniform(rng) < rules.crossover_rate
        if crosses and rules.is_uniform:
            cross_uniformly(one, other, evaluator.words, rng, first, second)
        else:
            cut = 1 + below(rng, evaluator.size - 1) if crosses else evaluator.size
            cross(one, other, cut, first, second)
    for row in vacant[:-1]:
        toggle_all(subsets[row], mutation.flips[: draw_flips(mutation, rng)])
    for row in vacant[:-1]:
        if not evaluator.stop[0]:
            items = evaluator.items[: list_items(subsets[row], evaluator.words, evaluator.items)]
            population.values[row] = of(evaluator.objective, items, rng)
            population.costs[row] = of(evaluator.cost, items, rng)
