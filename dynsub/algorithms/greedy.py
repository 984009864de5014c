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
from dynsub.problems.subsets import Items, Subset, has, items_of

ADD, REMOVE = 1, -1
TIE = 1e-9  # scores this close, relatively, differ only by rounding, and the lower index wins
HUGE = 1e300
GROUP = 128

Move = tuple[int, float, float]  # an item or -1, and a set's value and cost once it is flipped


class Held(NamedTuple):
    subset: Subset
    value: float
    cost: float

    @classmethod
    def empty(cls, evaluator: Evaluator) -> "Held":
        value, _ = measure(evaluator, np.zeros(0, np.uint32))
        return cls(np.zeros(evaluator.width, np.uint64), value, 0.0)


class Candidates(NamedTuple):
    """An upper bound on each item's score, and on each group's. A scan skips what cannot win."""

    ceilings: np.ndarray
    group_ceilings: np.ndarray
    trial: Items  # the one item being tried, as a list of flips
    discards: bool
    too_dear: np.ndarray  # the scores of the items that did not fit in the last scan
    aside: np.ndarray  # their random state, so that they leave the others' noise as it is

    @classmethod
    def of(cls, evaluator: Evaluator) -> "Candidates":
        return cls(
            ceilings=np.full(evaluator.size, np.inf),
            group_ceilings=np.full(evaluator.size // GROUP + 1, np.inf),
            trial=np.zeros(1, np.uint32),
            discards=not isinstance(evaluator.cost, Additive),
            too_dear=np.zeros(evaluator.size),
            aside=generator(int(evaluator.rng[0])),
        )


class GGA(Search):
    """Solves each budget from scratch."""

    name = "GGA"
    greedy, effort = True, 10

    def __init__(self, evaluator: Evaluator, budget: float) -> None:
        self.evaluator, self.candidates = evaluator, Candidates.of(evaluator)
        self.empty = Held.empty(evaluator)
        self.answers: dict[float, Solution] = {}
        self.keep(budget, self.solve(budget))

    def keep(self, budget: float, held: Held) -> None:
        self.budget, self.held = budget, held
        self.answers[budget] = Solution(items_of(held.subset, self.evaluator.size), *held[1:])

    def solve(self, budget: float) -> Held:
        return self.adapt(self.empty, budget, ADD)

    def adapt(self, start: Held, budget: float, direction: int) -> Held:
        held = start._replace(subset=start.subset.copy())
        value, cost = adapt(self.evaluator, self.candidates, held, self.empty, budget, direction)
        return Held(held.subset, value, cost)

    def change(self, budget: float) -> None:
        if self.evaluator.noisy or budget not in self.answers:
            self.keep(budget, self.solve(budget))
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
        direction = (budget > self.budget) - (budget < self.budget)
        self.keep(budget, self.adapt(self.held, budget, direction))


@kernel
def adapt(
    evaluator: Evaluator, left: Candidates, held: Held, empty: Held, budget: float, direction: int
) -> tuple[float, float]:
    """Add to the held set or remove from it, in place. Return its value and cost."""
    for item in range(evaluator.size):
        eligible = has(held.subset, item) == (direction == REMOVE)
        left.ceilings[item] = np.inf if eligible else -np.inf
        left.group_ceilings[item // GROUP] = np.inf
    limit = budget if direction == ADD else np.inf  # a removal need not fit at once
    while direction == ADD or (direction == REMOVE and held.cost > budget):
        item, value, cost = best_flip(evaluator, left, held, limit, direction)
        if item < 0:
            break
        take(evaluator, left, held.subset, item)
        held = Held(held.subset, value, cost)

    item, value, cost = best_single(evaluator, left.trial, held, empty, budget)
    if item >= 0:
        held.subset[:] = 0
        take(evaluator, left, held.subset, item)
    return value, cost


@step
def take(evaluator: Evaluator, left: Candidates, subset: Subset, item: int) -> None:
    left.trial[0], left.ceilings[item] = item, -np.inf
    flip(evaluator.objective, evaluator, subset, left.trial)


@step
def best_flip(
    evaluator: Evaluator, left: Candidates, held: Held, limit: float, direction: int
) -> Move:
    """The flip with the best score, among those that leave the cost within `limit`."""
    winner, best, to_beat = (-1, held.value, held.cost), -np.inf, -np.inf
    for group in range(len(left.group_ceilings)):
        if left.group_ceilings[group] <= to_beat:
            continue
        highest = -np.inf
        for item in range(group * GROUP, min((group + 1) * GROUP, evaluator.size)):
            if left.ceilings[item] > to_beat and not evaluator.stop[0]:
                left.trial[0] = item
                score, value, cost = try_flip(evaluator, left, held, limit, direction, best)
                if cost <= limit and score > to_beat:
                    winner, best, to_beat = (item, value, cost), score, score + TIE * abs(score)
                left.too_dear[item] = -np.inf if cost <= limit else score
                if evaluator.diminishing:  # no later score of this item is higher
                    left.ceilings[item] = score
            highest = max(highest, left.ceilings[item])
        left.group_ceilings[group] = highest
    if left.discards:
        discard(left, winner[0], best, to_beat)
    return winner


@step
def try_flip(
    evaluator: Evaluator, left: Candidates, held: Held, limit: float, direction: int, best: float
) -> tuple[float, float, float]:
    """The trial's score, value and cost. A score below `best` may be only an upper bound."""
    cost = cost_after(evaluator, held.subset, held.cost, left.trial)
    fits, price = cost <= limit, direction * (cost - held.cost)
    if not fits:
        if not left.discards:
            return -np.inf, held.value, cost  # it never fits again
        if cost == np.inf:
            return 0.0, held.value, cost  # whatever it gains
        exchange(evaluator.rng, left.aside)
    needed = held.value + best * price if price > 0 else -np.inf
    value = value_after(evaluator, held.subset, held.value, left.trial, needed)
    if not fits:
        exchange(evaluator.rng, left.aside)
    return ratio(value - held.value, price, direction), value, cost


@step
def discard(left: Candidates, winner: int, best: float, to_beat: float) -> None:
    """Drop the items that the paper's loop would have tried in vain before it took the winner."""
    for item in range(len(left.too_dear)):
        wins_tie = item < winner and left.too_dear[item] >= best - TIE * abs(best)
        if wins_tie or left.too_dear[item] > to_beat:
            left.ceilings[item] = -np.inf


@step
def exchange(one: np.ndarray, other: np.ndarray) -> None:
    for i in range(len(one)):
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
def best_single(evaluator: Evaluator, trial: Items, held: Held, empty: Held, budget: float) -> Move:
    """The best item that fits alone, if it is worth more than the held set."""
    winner = (-1, held.value, held.cost)
    for item in range(evaluator.size):
        trial[0] = item
        cost = cost_after(evaluator, empty.subset, 0.0, trial)
        if cost <= budget and not evaluator.stop[0]:
            value = value_after(evaluator, empty.subset, empty.value, trial, winner[1])
            if value > winner[1]:
                winner = (item, value, cost)
    return winner
