"""NSGA-II with elitism (the paper's Algorithm 5).

The paper names no operators. We use binary tournaments, one-point crossover with probability 0.9,
and bit flips with probability 1/n, from a population of empty sets.
"""

from typing import NamedTuple

import numpy as np

from dynsub.algorithms.population import decimal_sum
from dynsub.algorithms.variation import Mutation, cross, draw_flips
from dynsub.compiled import kernel, step
from dynsub.compiled.draws import below, uniform
from dynsub.compiled.instructions import blocks
from dynsub.compiled.sorting import Sorter, argsort
from dynsub.problems.interface import Evaluator, Solution, measure, of
from dynsub.problems.subsets import items_of, list_items, toggle_all

CROSSOVER = 0.9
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
    keys: np.ndarray
    dead: np.ndarray


class Penalty(NamedTuple):
    limit: float
    on_value: float
    on_cost: float


class NSGA2:
    """Sets that cost more than the budget plus `look_ahead` are penalized in both objectives."""

    def __init__(
        self, problem: Evaluator, budget: float, population: int = 100, look_ahead: float = 1.0
    ) -> None:
        self.problem, self.look_ahead = problem, look_ahead
        self.mutation = Mutation.of_bits(problem.size)
        rows = 2 * population
        self.pool = Pool(
            blocks(rows, problem.words),
            *(np.zeros(rows) for _ in range(6)),
            parents=np.arange(population, dtype=np.uint32),
            vacant=np.zeros(population + 1, np.uint32),
        )
        lists = (np.zeros(rows + 1, np.uint32) for _ in range(2))
        self.scratch = Scratch(Sorter.for_up_to(rows), *lists, np.zeros(rows), np.zeros(rows, bool))
        self.pool.values[:], _ = measure(problem, np.zeros(0, np.uint32))
        most = measure(problem, np.arange(problem.size, dtype=np.uint32))
        self.weights = [problem.size * min(abs(largest), 1e100) + 1 for largest in most]
        self.unspent = 0
        self.change(budget)

    def change(self, budget: float) -> None:
        self.budget = budget
        self.penalty = Penalty(decimal_sum(budget, self.look_ahead), *self.weights)

    def run(self, evaluations: int) -> None:
        """Run whole generations. Evaluations too few for one are kept for the next call."""
        generations, self.unspent = divmod(self.unspent + evaluations, len(self.pool.parents))
        evolve(
            self.problem,
            self.mutation,
            self.pool,
            self.scratch,
            self.budget,
            self.penalty,
            generations,
        )

    def best(self) -> Solution:
        feasible = np.where(self.pool.costs <= self.budget, self.pool.values, -np.inf)
        return self.member(np.where(feasible == feasible.max(), self.pool.costs, np.inf).argmin())

    def members(self) -> list[Solution]:
        return [self.member(row) for row in self.pool.parents]

    def member(self, row: int | np.integer) -> Solution:
        items = items_of(self.pool.subsets[row], self.problem.size)
        return Solution(items, self.pool.values[row], self.pool.costs[row])


@kernel
def evolve(
    problem: Evaluator,
    mutation: Mutation,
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
        make_offspring(problem, mutation, pool)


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
    values, costs, best_so_far = pool.penalized_values, pool.penalized_costs, scratch.keys
    best = -np.inf
    for i in range(len(rows)):
        best = max(best, values[rows[i]])
        best_so_far[i] = best
    for i in range(len(rows) - 2, -1, -1):  # a later row of the same cost can dominate too
        if costs[rows[i]] == costs[rows[i + 1]]:
            best_so_far[i] = best_so_far[i + 1]
    kept, best, best_cost = 0, -np.inf, 0.0
    for i in range(len(rows)):
        row = rows[i]
        best_cost = costs[row] if best_so_far[i] > best else best_cost
        best = best_so_far[i]
        scratch.front[np.uint32(kept)] = scratch.rest[np.uint32(i - kept)] = row
        kept += (values[row] == best) & (costs[row] == best_cost)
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
    return second if pool.ranks[second] < pool.ranks[first] + roomier else first


@step
def make_offspring(problem: Evaluator, mutation: Mutation, pool: Pool) -> None:
    subsets, values, costs, rng = pool.subsets, pool.values, pool.costs, problem.rng
    for pair in range(0, len(pool.parents), 2):
        head, tail = tournament(pool, rng), tournament(pool, rng)
        cut = 1 + below(rng, problem.size - 1) if uniform(rng) < CROSSOVER else problem.size
        for row in pool.vacant[pair : pair + 2]:
            child = subsets[row]
            cross(subsets[head], subsets[tail], cut, child, problem.words)
            toggle_all(child, mutation.flips[: draw_flips(mutation, rng)])
            if not problem.stop[0]:
                items = problem.items[: list_items(child, problem.words, problem.items)]
                values[row] = of(problem.objective, items, rng)
                costs[row] = of(problem.cost, items, rng)
            head, tail = tail, head
