"""How the tracker shares out a period's evaluations among its searches."""

from copy import deepcopy

import numpy as np

from dynsub.algorithms.later.tracker import tuning
from dynsub.algorithms.later.tracker.loop import evaluate_until
from dynsub.algorithms.later.tracker.memory import (
    EMPTY,
    FIRST_MEMBER,
    GREEDY,
    GROW,
    HUGE,
    NONE,
    SCAN,
    WALK,
    Memory,
)
from dynsub.algorithms.pomc import Front
from dynsub.algorithms.population import doubled
from dynsub.algorithms.search import Search
from dynsub.compiled.instructions import blocks
from dynsub.problems.interface import Evaluator, Solution, measure
from dynsub.problems.subsets import items_of

FIRST_ROWS = 8  # in the table of subsets, which doubles as needed
UNLIMITED = 2**60  # evaluations


class TrackerSearch(Search):
    """Needs only the values and costs of sets, and knows nothing of later budgets."""

    name = "Tracker"
    effort = 10

    def __init__(self, evaluator: Evaluator, budget: float) -> None:
        self.evaluator = evaluator
        order = np.random.default_rng(evaluator.rng.tolist()).permutation(evaluator.size)
        costs, values = np.zeros(FIRST_ROWS), np.zeros(FIRST_ROWS)
        if not evaluator.diminishing:  # or else the empty set is worth 0, and we skip a kernel
            values[0], _ = measure(evaluator, np.zeros(0, np.uint32))
        rows = np.arange(FIRST_MEMBER, FIRST_ROWS, dtype=np.uint32)
        self.front = Front(costs, values, rows, blocks(FIRST_ROWS, evaluator.width))
        self.memory = Memory.blank(order.astype(np.uint32), FIRST_ROWS, values[0])
        self.average_cost = 0.0  # of a scanned item
        self.highest_limit = -1.0  # of the archive, in any period so far
        self.next_ranking = 0  # the clock at which the walker's ranking is out of date
        self.filled = 0.0  # the highest cost that greedy has aimed at beyond a budget
        self.passes: dict[float, int] = {}  # by budget, the evaluations that greedy took
        self.settled: set[float] = set()  # the budgets where it saw all items and never hurried
        self.starved = False  # whether this period's greedy pass took nearly all that was left
        self.change(budget)

    @property
    def state(self) -> np.void:
        return self.memory.state[0]

    @property
    def scanned(self) -> np.ndarray:
        return self.memory.order[: self.state["scanned"]]

    @property
    def unseen(self) -> int:
        return self.evaluator.size - len(self.scanned)

    @property
    def remaining(self) -> int:
        return 0 if self.evaluator.stop[0] else int(self.state["deadline"] - self.state["clock"])

    def change(self, budget: float) -> None:
        self.budget = self.state["budget"] = budget
        self.state["walk_left"], self.state["racing"] = 0, NONE

    def run(self, evaluations: int) -> None:
        """Scan if items are unseen, make a greedy pass if one is due, and walk for the rest."""
        self.state["deadline"] = self.state["clock"] + evaluations
        scans, self.starved = self.unseen > 0, False
        if scans:
            self.scan(evaluations)
        self.state["limit"] = min(tuning.REACH * self.budget + self.average_cost, HUGE)
        if self.pass_is_due(scans):
            self.fill_budget(self.remaining)
            self.fill_beyond()
        self.highest_limit = max(self.highest_limit, self.state["limit"])
        while self.remaining:
            if self.state["clock"] >= self.next_ranking:
                self.rank()
            self.spend(WALK, self.next_ranking - self.state["clock"])

    def catch_up(self) -> None:
        """After `run`, spend whatever a whole scan and a greedy pass without hurry still need.

        If the period was not plainly too short, a twin makes the pass, and is kept only if it finds
        a better answer. So where the period's evaluations were enough, nothing changes.
        """
        if self.unseen or self.starved:
            self.finish_scan_and_pass()
        elif self.budget not in self.settled and not self.evaluator.noisy:
            evaluator = self.evaluator._replace(rng=self.evaluator.rng.copy())
            twin = deepcopy(self, {id(self.evaluator): evaluator})
            twin.finish_scan_and_pass()
            if twin.best().value > self.best().value:
                vars(self).update(vars(twin))
        self.settled.add(self.budget)

    def finish_scan_and_pass(self) -> None:
        self.state["deadline"] = self.state["clock"] + UNLIMITED
        if self.unseen:
            self.scan(self.remaining)
        self.state["racing"] = NONE
        self.fill_budget(np.inf)

    def scan(self, evaluations: int) -> None:
        """Take up to half of the evaluations, and then all but a reserve for the greedy pass."""
        self.spend(SCAN, min(self.unseen, (evaluations + 1) // 2))
        costs = self.memory.items["own_cost"][self.scanned]
        costs = costs[costs < np.inf]
        self.average_cost = float(costs.mean()) if len(costs) else 0.0
        fitting = self.budget / self.average_cost if self.average_cost else np.inf
        reserve = max(tuning.RESERVE_PER_ITEM * fitting, evaluations // tuning.LEAST_RESERVE)
        self.spend(SCAN, min(self.unseen, self.remaining - int(min(reserve, evaluations))))
        self.next_ranking = 0

    def pass_is_due(self, after_scan: bool) -> bool:
        last_pass = next(reversed(self.passes.values()), 0)
        if self.budget > self.highest_limit:
            return True
        if after_scan:
            return not self.unseen or last_pass <= self.remaining
        if self.evaluator.noisy or self.budget in self.passes:
            return False
        return tuning.SPARE_PASSES * last_pass <= self.remaining

    def fill_budget(self, evaluations: float) -> None:
        """A greedy pass from the empty set."""
        items, before = self.memory.items, self.remaining
        items["ceiling"], self.state["depth"], self.state["hurried"] = items["own_ratio"], 1, 0
        self.front.subsets[GREEDY], self.memory.sets[GREEDY] = 0, self.memory.sets[EMPTY]
        self.grow(self.budget, evaluations)
        self.passes.pop(self.budget, None)  # so that the latest pass comes last
        self.passes[self.budget] = before - self.remaining
        self.starved = self.remaining <= before // tuning.STARVED
        if not (self.starved or self.unseen or self.state["hurried"]):
            self.settled.add(self.budget)

    def fill_beyond(self) -> None:
        """If little is known beyond the budget, the pass goes on with half of what is left."""
        if self.filled < tuning.AHEAD * self.budget and not (self.starved or self.unseen):
            items = self.memory.items
            items["ceiling"] = np.where(items["ceiling"], items["ceiling"], items["own_ratio"])
            items["ceiling"][items_of(self.front.subsets[GREEDY], self.evaluator.size)] = 0
            self.filled = self.state["limit"]
            self.grow(self.filled, self.remaining // 2)

    def grow(self, goal: float, evaluations: float) -> None:
        """Add to greedy's set up to the cost `goal`. A sorted queue is a heap."""
        state, scanned = self.state, self.scanned
        ceilings = self.memory.items["ceiling"][scanned]
        self.memory.queue[: len(scanned)] = scanned[np.lexsort((scanned, -ceilings))]
        state["goal"], state["pass_deadline"] = goal, state["clock"] + evaluations
        state["queued"], state["leader"] = len(scanned), -1
        state["aside"] = state["tried"] = self.next_ranking = 0
        self.spend(GROW, evaluations)

    def rank(self) -> None:
        """By value minus priced cost, where the value lies between the item's own and its gain."""
        clock, slope, scanned = int(self.state["clock"]), self.state["slope"], self.scanned
        items = self.memory.items[scanned]
        value = tuning.OWN_WEIGHT * items["own_value"] + tuning.GAIN_WEIGHT * items["gain"]
        promise = value - slope * items["price"] if slope else items["own_ratio"]
        self.memory = self.memory._replace(ranking=scanned[np.argsort(-promise, kind="stable")])
        self.next_ranking = clock + max(
            tuning.SHORTEST_RANKING,
            len(scanned) // tuning.ITEMS_PER_EVALUATION,
            min(clock // tuning.RANKING_AGE, tuning.LONGEST_RANKING * len(scanned)),
        )

    def spend(self, phase: int, evaluations: float) -> None:
        state, evaluator, noisy = self.state, self.evaluator, self.evaluator.noisy or None
        until = int(state["clock"] + min(evaluations, self.remaining))
        while state["clock"] < until and not evaluator.stop[0]:
            if state["members"] == len(self.front.rows):
                self.make_room()
            if evaluate_until(evaluator, self.front, self.memory, phase, until, noisy):
                break

    def make_room(self) -> None:
        """Double the archive, or else keep the answer and members at evenly spaced costs."""
        costs, values, rows, subsets = self.front
        if 2 * subsets.nbytes <= tuning.MOST_BYTES or len(rows) < tuning.FEWEST_THINNED:
            self.front = self.front.doubled()
            self.memory = self.memory._replace(sets=doubled(self.memory.sets))
            return
        marks = np.r_[self.budget, np.linspace(0, costs[len(rows) - 1], len(rows) // 2)]
        kept = np.unique(costs[: len(rows)].searchsorted(marks, "right") - 1)
        costs[: len(kept)], values[: len(kept)] = costs[kept], values[kept]
        rows[:], self.state["members"] = np.r_[rows[kept], np.delete(rows, kept)], len(kept)

    def best(self) -> Solution:
        costs = self.front.costs[: self.state["members"]]
        return self.member(int(costs.searchsorted(self.budget, "right")) - 1)

    def members(self) -> list[Solution]:
        return [self.member(i) for i in range(self.state["members"])]

    def member(self, i: int) -> Solution:
        row = self.front.rows[i]
        value, cost, _ = self.memory.sets[row].item()
        return Solution(items_of(self.front.subsets[row], self.evaluator.size), value, cost)
