"""The generalized greedy algorithm and its adaptive version (the paper's Algorithms 1 and 2).

The paper's loop takes the best of all items, and discards it if it does not fit. One step here does
all those rounds up to the first item that fits. An additive cost needs no discarding, since an item
that does not fit never fits again.
"""

from typing import NamedTuple

import numpy as np

from dynsub.algorithms.search import Search
from dynsub.compiled import kernel, step
from dynsub.compiled.draws import generator
from dynsub.problems.costs.additive import Additive
from dynsub.problems.interface import Evaluator, Solution, cost_after, flip, measure, value_after
from dynsub.problems.subsets import has, items_of

ADD, REMOVE = 1, -1
TIE = 1e-9  # scores this close, relatively, differ only by rounding, and the lower index wins
HUGE = 1e300
GROUP = 128


class Candidates(NamedTuple):
    """An upper bound on each item's score, and on each group's. A scan skips what cannot win."""

    ceilings: np.ndarray
    group_ceilings: np.ndarray
    item: np.ndarray  # the one item being tried, as a list of flips
    discards: bool
    too_dear: np.ndarray  # the scores of the items that did not fit in the last scan
    aside: np.ndarray  # their random state, so that they leave the others' noise as it is


class GGA(Search):
    """Solves each budget from scratch."""

    name = "GGA"
    greedy, effort = True, 10

    def __init__(self, problem: Evaluator, budget: float) -> None:
        self.problem = problem
        discards = not isinstance(problem.cost, Additive)
        self.candidates = Candidates(
            ceilings=np.zeros(problem.size),
            group_ceilings=np.zeros(problem.size // GROUP + 1),
            item=np.zeros(1, np.uint32),
            discards=discards,
            too_dear=np.zeros(problem.size),
            aside=generator(int(problem.rng[0])) if discards else problem.rng,
        )
        self.empty = np.zeros(problem.width, np.uint64)
        self.empty_value, _ = measure(problem, np.zeros(0, np.uint32))
        self.answers: dict[float, Solution] = {}
        self.restart(budget)

    def restart(self, budget: float) -> None:
        self.subset, self.value, self.cost = self.empty.copy(), self.empty_value, 0.0
        self.adapt(budget, ADD)

    def adapt(self, budget: float, direction: int) -> None:
        self.value, self.cost = adapt(
            self.problem,
            self.candidates,
            self.subset,
            self.value,
            self.cost,
            budget,
            direction,
            self.empty,
            self.empty_value,
        )
        self.budget = budget
        items = items_of(self.subset, self.problem.size)
        self.answers[budget] = Solution(items, self.value, self.cost)

    def change(self, budget: float) -> None:
        if self.problem.noisy or budget not in self.answers:
            self.restart(budget)
        self.budget = budget

    def run(self, evaluations: int) -> None:
        """The greedy algorithms are not limited by τ: `change` does all their work."""

    def best(self) -> Solution:
        return self.answers[self.budget]


class AdGGA(GGA):
    """Starts from GGA's answer; then only adds after an increase, and removes after a decrease."""

    name = "AdGGA"
    effort = 1

    def change(self, budget: float) -> None:
        self.adapt(budget, (budget > self.budget) - (budget < self.budget))


@kernel
def adapt(
    problem: Evaluator,
    candidates: Candidates,
    subset: np.ndarray,
    value: float,
    cost: float,
    budget: float,
    direction: int,
    empty: np.ndarray,
    empty_value: float,
) -> tuple[float, float]:
    for item in range(problem.size):
        eligible = has(subset, item) == (direction == REMOVE)
        candidates.ceilings[item] = np.inf if eligible else -np.inf
        candidates.group_ceilings[item // GROUP] = np.inf
    while direction == ADD or (direction == REMOVE and cost > budget):
        item, value, cost = best_flip(problem, candidates, subset, value, cost, budget, direction)
        if item < 0:
            break
        candidates.item[0], candidates.ceilings[item] = item, -np.inf
        flip(problem.objective, problem, subset, candidates.item)

    item, value, cost = best_single(problem, candidates, empty, empty_value, value, cost, budget)
    if item >= 0:
        subset[:] = 0
        candidates.item[0] = item
        flip(problem.objective, problem, subset, candidates.item)
    return value, cost


@step
def best_flip(
    problem: Evaluator,
    candidates: Candidates,
    subset: np.ndarray,
    value: float,
    cost: float,
    budget: float,
    direction: int,
) -> tuple[int, float, float]:
    """The item with the best score, or -1, and the subset's value and cost once it is flipped."""
    ceilings, group_ceilings, trial, discards, too_dear, aside = candidates
    winner, best, to_beat = (-1, value, cost), -np.inf, -np.inf
    for group in range(len(group_ceilings)):
        if group_ceilings[group] <= to_beat:
            continue
        highest = -np.inf
        for item in range(group * GROUP, min((group + 1) * GROUP, problem.size)):
            if ceilings[item] > to_beat and not problem.stop[0]:
                trial[0] = item
                new_cost, score = cost_after(problem, subset, cost, trial), -np.inf
                fits, price = (
                    direction == REMOVE or new_cost <= budget,
                    direction * (new_cost - cost),
                )
                if fits or (discards and new_cost < np.inf):
                    needed = value + best * price if price > 0 else -np.inf
                    exchange(problem.rng, aside, not fits)
                    new_value = value_after(problem, subset, value, trial, needed)
                    exchange(problem.rng, aside, not fits)
                    score = ratio(new_value - value, price, direction)
                    if fits and score > to_beat:
                        winner, best = (item, new_value, new_cost), score
                        to_beat = best + TIE * abs(best)
                if discards:
                    too_dear[item] = -np.inf if fits else score if new_cost < np.inf else 0.0
                if problem.diminishing:
                    ceilings[item] = score
            highest = max(highest, ceilings[item])
        group_ceilings[group] = highest
    for item in range(problem.size if discards else 0):
        wins_tie = item < winner[0] and too_dear[item] >= best - TIE * abs(best)
        if wins_tie or too_dear[item] > to_beat:
            ceilings[item] = -np.inf
    return winner


@step
def exchange(one: np.ndarray, other: np.ndarray, wanted: bool) -> None:
    for i in range(len(one) if wanted else 0):
        one[i], other[i] = other[i], one[i]


@step
def ratio(gain: float, price: float, direction: int) -> float:
    """Value gained per cost added or saved, with the sign that the division gives it.

    So a removal that raises the cost comes first, and an addition that lowers it comes last. Where
    there is no quotient, a free gain comes first, and a removal that saves nothing or leaves an
    infinite cost comes last.
    """
    if price != 0 and price > -np.inf:
        return gain / price
    if direction == REMOVE:
        return -HUGE
    return HUGE if gain > 0 else 0.0


@step
def best_single(
    problem: Evaluator,
    candidates: Candidates,
    empty: np.ndarray,
    empty_value: float,
    value: float,
    cost: float,
    budget: float,
) -> tuple[int, float, float]:
    """The best item that fits alone, if it is worth more than `value`; otherwise -1."""
    winner = (-1, value, cost)
    for item in range(problem.size):
        candidates.item[0] = item
        own_cost = cost_after(problem, empty, 0.0, candidates.item)
        if own_cost <= budget and not problem.stop[0]:
            own_value = value_after(problem, empty, empty_value, candidates.item, winner[1])
            if own_value > winner[1]:
                winner = (item, own_value, own_cost)
    return winner
