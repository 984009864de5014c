"""NSGA-II with elitism (the paper's Algorithm 5).

The paper names no operators. We use binary tournaments and bit flips with probability 1/n, and
leave the crossover and the first population to the reading.
"""

from typing import Any, ClassVar, NamedTuple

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


class Pool(NamedTuple):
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


class Penalty(NamedTuple):
    limit: float
    on_value: float
    on_cost: float


class Crossover(NamedTuple):
    rate: float
    uniform: bool  # or else at one point


class NSGA2(Search):
    """Sets that cost more than the budget plus `look_ahead` are penalized in both objectives."""

    name = "NSGA-II100"
    aliases: ClassVar[tuple[str, ...]] = ("nsga2",)
    effort, population = 3, 100

    @classmethod
    def settings(cls, reading: Any, step: float) -> dict[str, Any]:
        return {
            "population": cls.population,
            "look_ahead": step,
            "start": reading.nsga_start,
            "crossover": reading.nsga_crossover,
            "crossover_rate": reading.nsga_crossover_rate,
        }

    @classmethod
    def warm_up(cls, reading: Any) -> int:
        return reading.nsga100_warm_up

    def __init__(
        self,
        problem: Evaluator,
        budget: float,
        population: int = 100,
        look_ahead: float = 1.0,
        start: str = "empty",
        crossover: str = "one-point",
        crossover_rate: float = 0.9,
    ) -> None:
        self.crossover = Crossover(float(crossover_rate), crossover == "uniform")
        self.problem, self.look_ahead = problem, look_ahead
        self.mutation = Mutation.of_bits(problem.size)
        rows = 2 * population
        self.pool = Pool._make(
            [
                blocks(rows, problem.words),
                *np.zeros((6, rows)),
                np.arange(population, dtype=np.uint32),
                np.zeros(population + 1, np.uint32),  # with one to spare, for branch-free writing
            ]
        )
        front, rest, leaders = np.zeros((3, rows + 1), np.uint32)
        keys, dead = np.zeros(rows), np.zeros(rows, bool)
        self.scratch = Scratch(Sorter.for_up_to(rows), front, rest, leaders, keys, dead)
        self.empty = Solution(problem.items[:0], *measure(problem, problem.items[:0]))
        self.pool.values[:] = self.empty.value
        if start == "random":
            self.scatter()
        most = measure(problem, np.arange(problem.size, dtype=np.uint32))
        self.weights = [problem.size * min(abs(largest), 1e100) + 1 for largest in most]
        self.unspent = 0
        self.change(budget)

    def scatter(self) -> None:
        """Toss a fair coin for every bit. Like the empty sets, these are evaluated for free."""
        rng, pool = np.random.default_rng(self.problem.rng.tolist()), self.pool
        for row, bits in enumerate(rng.random((len(pool.costs), self.problem.size)) < 0.5):
            packed = np.packbits(bits, bitorder="little")
            pool.subsets[row].view(np.uint8)[: len(packed)] = packed
            pool.values[row], pool.costs[row] = measure(self.problem, self.member(row).items)

    def change(self, budget: float) -> None:
        self.budget = budget
        self.penalty = Penalty(decimal_sum(budget, self.look_ahead), *self.weights)

    def run(self, evaluations: int) -> None:
        """Run whole generations. Evaluations too few for one are kept for the next call."""
        generations, self.unspent = divmod(self.unspent + evaluations, len(self.pool.parents))
        evolve(
            self.problem,
            self.mutation,
            self.crossover,
            self.pool,
            self.scratch,
            self.budget,
            self.penalty,
            generations,
        )

    def best(self) -> Solution:
        feasible = np.where(self.pool.costs <= self.budget, self.pool.values, -np.inf)
        if feasible.max() == -np.inf:  # only after a random start
            return self.empty
        return self.member(np.where(feasible == feasible.max(), self.pool.costs, np.inf).argmin())

    def members(self) -> list[Solution]:
        return [self.member(row) for row in self.pool.parents]

    def member(self, row: int | np.integer) -> Solution:
        items = items_of(self.pool.subsets[row], self.problem.size)
        return Solution(items, self.pool.values[row], self.pool.costs[row])


class SmallNSGA2(NSGA2):
    name = "NSGA-II20"
    aliases, population = (), 20

    @classmethod
    def warm_up(cls, reading: Any) -> int:
        return reading.nsga20_warm_up


@kernel
def evolve(
    problem: Evaluator,
    mutation: Mutation,
    crossover: Crossover,
    pool: Pool,
    scratch: Scratch,
    budget: float,
    penalty: Penalty,
    generations: int,
) -> None:
    for _ in range(generations):
        if problem.stop[0]:
            break
        penalize(pool, penalty)
        select(pool, scratch, budget)
        make_offspring(problem, mutation, crossover, pool)


@step
def penalize(pool: Pool, penalty: Penalty) -> None:
    for row in range(len(pool.costs)):
        violation = max(pool.costs[row] - penalty.limit, 0.0)
        pool.penalized_values[row] = max(pool.values[row] - penalty.on_value * violation, -HUGE)
        pool.penalized_costs[row] = min(pool.costs[row] + penalty.on_cost * violation, HUGE)


@step
def select(pool: Pool, scratch: Scratch, budget: float) -> None:
    """Fill P front by front, and from the last front by descending crowding distance."""
    argsort(scratch.sorter, pool.penalized_costs)
    rest = scratch.sorter.order[: len(pool.costs)]
    scratch.dead[:] = True
    filled, rank = 0, 0
    while filled < len(pool.parents):
        size = split_front(pool, scratch, rest)
        front, rest = scratch.front[:size], scratch.rest[: len(rest) - size]
        assign_crowding(pool, front)
        if rank == 0:
            protect_best_feasible(pool, front, budget)
        if filled + len(front) > len(pool.parents):
            sort_by_crowding(pool, scratch, front)
            front = scratch.rest[: len(pool.parents) - filled]
        for row in front:
            pool.parents[filled], pool.ranks[row], scratch.dead[row] = row, rank, False
            filled += 1
        rank += 1
    count = 0
    for row in range(len(scratch.dead)):
        pool.vacant[np.uint32(count)] = row
        count += scratch.dead[row]


@step
def split_front(pool: Pool, scratch: Scratch, rows: np.ndarray) -> int:
    """Split rows that are sorted by cost into the non-dominated and the rest, keeping the order."""
    values, costs = pool.penalized_values, pool.penalized_costs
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
def assign_crowding(pool: Pool, front: np.ndarray) -> None:
    """A front that is sorted by cost is sorted by value too, so one pass serves both."""
    values, costs = pool.penalized_values, pool.penalized_costs
    first, last = front[0], front[-1]
    per_value = 1 / (values[last] - values[first]) if values[last] > values[first] else 0.0
    per_cost = 1 / (costs[last] - costs[first]) if costs[last] > costs[first] else 0.0
    for i in range(len(front) - 2):
        left, row, right = front[i], front[i + 1], front[i + 2]
        value_gap, cost_gap = values[right] - values[left], costs[right] - costs[left]
        pool.crowding[row] = value_gap * per_value + cost_gap * per_cost
    pool.crowding[first] = pool.crowding[last] = np.inf


@step
def protect_best_feasible(pool: Pool, front: np.ndarray, budget: float) -> None:
    """The elitism: the best feasible set is the first front's dearest within the budget."""
    i = len(front) - 1
    while i > 0 and pool.costs[front[i]] > budget:
        i -= 1
    pool.crowding[front[i]] = np.inf


@step
def sort_by_crowding(pool: Pool, scratch: Scratch, front: np.ndarray) -> None:
    for i in range(len(front)):
        scratch.keys[i] = -pool.crowding[front[i]]
    argsort(scratch.sorter, scratch.keys[: len(front)])
    for i in range(len(front)):
        scratch.rest[i] = front[scratch.sorter.order[i]]


@step
def tournament(pool: Pool, rng: np.ndarray) -> np.uint32:
    first = pool.parents[below(rng, len(pool.parents))]
    second = pool.parents[below(rng, len(pool.parents))]
    roomier = pool.crowding[second] > pool.crowding[first]
    return pick(pool.ranks[second] < pool.ranks[first] + roomier, second, first)


@step
def make_offspring(
    problem: Evaluator, mutation: Mutation, crossover: Crossover, pool: Pool
) -> None:
    subsets, rng = pool.subsets, problem.rng
    for pair in range(0, len(pool.parents), 2):
        one, other = subsets[tournament(pool, rng)], subsets[tournament(pool, rng)]
        first, second = subsets[pool.vacant[pair]], subsets[pool.vacant[pair + 1]]
        crosses = uniform(rng) < crossover.rate
        if crosses and crossover.uniform:
            cross_uniformly(one, other, problem.words, rng, first, second)
        else:
            cut = 1 + below(rng, problem.size - 1) if crosses else problem.size
            cross(one, other, cut, first, second)
    for row in pool.vacant[:-1]:
        toggle_all(subsets[row], mutation.flips[: draw_flips(mutation, rng)])
    for row in pool.vacant[:-1]:
        if not problem.stop[0]:
            items = problem.items[: list_items(subsets[row], problem.words, problem.items)]
            pool.values[row] = of(problem.objective, items, rng)
            pool.costs[row] = of(problem.cost, items, rng)
