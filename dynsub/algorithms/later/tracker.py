"""Tracker, our own algorithm for a budget that changes. It is no part of the paper.

Four kinds of search share one count of evaluations, and offer their sets to one Pareto archive.

1. A *scan* evaluates each item alone, once.
2. A lazy *greedy pass* fills a new budget. Given the evaluations, diminishing returns and
   additive costs, it finds GGA's value.
3. A *walker* sets out from the archive near the budget, and anneals on value less priced cost.
   It remembers what each item last gained and cost, and tries the moves that promise most.
4. After the scan, every 16th evaluation is one of POMC's iterations on the archive.

The fourth keeps POMC's guarantees. The proofs of Theorems 5 and 6 use two facts: the best value
within a cost never falls, and an iteration picks a given member and flips only a given item with
probability at least 1 / (e n P). The other searches only add undominated sets, which keeps the
first, and the second holds for every 16th evaluation. So both theorems hold with n + 16 T
evaluations for their T, where P bounds this archive. They need exact values, as they do for POMC,
and an archive that has not been thinned for lack of memory.

An evaluation is the cost of one set and, unless that rules it out, its value. Under noise a set
must win repeated evaluations to enter the archive, and the answer is evaluated again and again.
The constants were tuned on generated graphs that we do not report on: see docs/tracker.md.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from dynsub.algorithms.pomc import Front, dearest_within, insert
from dynsub.algorithms.population import doubled
from dynsub.algorithms.search import Search
from dynsub.algorithms.variation import Mutation, draw_flips
from dynsub.compiled import kernel, routine, step
from dynsub.compiled.draws import below, exponential, normal, uniform
from dynsub.compiled.instructions import OVERRUN, blocks
from dynsub.problems.interface import Evaluator, Solution, cost_after, flip, measure, value_after
from dynsub.problems.subsets import copy, has, items_of, list_items

POMC_EVERY = 16
REACH = 1.25  # the archive admits costs up to this many budgets, and one average item more
MOST_BYTES = 2**28  # beyond this, the archive is thinned
PACE = 5.0  # a greedy step may take this many times its even share of the evaluations left
SHORTEST_WALK, HEAT, SPREAD = 250, 0.05, 0.025
CHECKS, LONGEST_RACE, CAUTION = 0.05, 16, 0.75  # under noise; the last is in standard errors

EMPTY, GREEDY, LEADER, WALKER, TRIAL, FIRST_MEMBER = range(6)  # rows of subsets
SCAN, GROW, WALK, MUTATE, RACE, CHECK, DONE = range(7)  # what an evaluation is for


def record(reals: str, wholes: str = "") -> np.dtype:
    return np.dtype([(x, "f8") for x in reals.split()] + [(x, "i8") for x in wholes.split()])


# Value, cost and their ratio alone; the gain and price last seen, and the looks behind that gain;
# the chance that flipping the item leaves the cost finite; greedy's bound on its ratio.
ITEM = record("own_value own_cost own_ratio gain price looks odds ceiling")
SET = record("value cost looks")  # the value is the mean of the looks
STATE = record(
    "budget limit noise goal lead aim slope heat to_beat to_match",
    "size clock deadline seen tangled racing repeats due queued aside tried depth leader "
    "left length held moves",
)


class Memory(NamedTuple):
    state: np.ndarray  # one STATE
    items: np.ndarray
    sets: np.ndarray  # by row of subsets
    order: np.ndarray  # of the scan
    queue: np.ndarray  # greedy's heap of `queued` items, and then those put `aside` in this step
    ranking: np.ndarray  # the scanned items, the most promising first
    held: np.ndarray  # the walker's items
    tried: np.ndarray  # hashes of the moves that it has tried


class Tracker(Search):
    """Needs only the values and costs of sets, and knows nothing of later budgets."""

    name = "Tracker"
    effort = 10

    def __init__(self, problem: Evaluator, budget: float) -> None:
        self.problem, self.mutation = problem, Mutation.of_bits(problem.size)
        size, rows = problem.size, np.arange(FIRST_MEMBER, 8, dtype=np.uint32)
        self.front = Front(np.zeros(8), np.zeros(8), rows, blocks(8, problem.width))
        order = np.random.default_rng(problem.rng.tolist()).permutation(size).astype(np.uint32)
        self.memory = Memory(
            np.zeros(1, STATE),
            np.zeros(size, ITEM),
            np.zeros(8, SET),
            order,
            queue=np.zeros_like(order),
            ranking=order,
            held=np.zeros(size + OVERRUN, np.uint32),
            tried=np.zeros(4096, np.uint64),
        )
        self.front.values[0], _ = measure(problem, np.zeros(0, np.uint32))
        self.memory.sets[:] = self.front.values[0], 0, 1
        self.memory.items["odds"] = 1
        self.state = self.memory.state[0]
        self.state["size"] = 1
        self.average_cost, self.highest_limit, self.next_ranking = 0.0, -1.0, 0
        self.filled = 0.0  # the highest cost that greedy has aimed at beyond a budget
        self.passes: dict[float, int] = {}  # by budget, the evaluations that greedy took
        self.starved = False  # whether this period's greedy pass took nearly all that was left
        self.change(budget)

    def change(self, budget: float) -> None:
        self.budget = self.state["budget"] = budget
        self.state["left"] = self.state["racing"] = 0

    @property
    def unseen(self) -> int:
        return self.problem.size - int(self.state["seen"])

    @property
    def remaining(self) -> int:
        return 0 if self.problem.stop[0] else int(self.state["deadline"] - self.state["clock"])

    def run(self, evaluations: int) -> None:
        self.state["deadline"] = self.state["clock"] + evaluations
        scans, self.starved = self.unseen > 0, False
        if scans:
            self.scan(evaluations)
        self.state["limit"] = min(REACH * self.budget + self.average_cost, 1e300)
        last_pass = next(reversed(self.passes.values()), 0)
        if scans:
            due = not self.unseen or last_pass <= self.remaining
        else:
            due = not (self.problem.noisy or self.budget in self.passes)
            due &= 2 * last_pass <= self.remaining
        if due or self.budget > self.highest_limit:
            self.greedy_pass()
        self.highest_limit = max(self.highest_limit, self.state["limit"])
        while self.remaining:
            if self.state["clock"] >= self.next_ranking:
                self.rank()
            self.spend(WALK, self.next_ranking - self.state["clock"])

    def scan(self, evaluations: int) -> None:
        """Leave greedy 20 evaluations for an item that fits, but a tenth to a half of them all."""
        self.spend(SCAN, min(self.unseen, (evaluations + 1) // 2))
        costs = self.memory.items["own_cost"][self.memory.order[: self.state["seen"]]]
        costs = costs[costs < np.inf]
        self.average_cost = float(costs.mean()) if len(costs) else 0.0
        fitting = self.budget / self.average_cost if self.average_cost else np.inf
        reserve = int(min(max(20 * fitting, evaluations // 10), evaluations))
        self.spend(SCAN, min(self.unseen, self.remaining - reserve))
        self.next_ranking = 0

    def greedy_pass(self) -> None:
        """Fill the budget. If little is known beyond it, go on there with half of what is left."""
        items, before = self.memory.items, self.remaining
        items["ceiling"], self.state["depth"] = items["own_ratio"], 1
        self.front.subsets[GREEDY], self.memory.sets[GREEDY] = 0, self.memory.sets[EMPTY]
        self.grow(self.budget, before)
        self.passes.pop(self.budget, None)
        self.passes[self.budget] = before - self.remaining
        self.starved = self.remaining <= before // 10
        if self.filled < 1.1 * self.budget and not (self.starved or self.unseen):
            items["ceiling"] = np.where(items["ceiling"], items["ceiling"], items["own_ratio"])
            items["ceiling"][items_of(self.front.subsets[GREEDY], self.problem.size)] = 0
            self.filled = self.state["limit"]
            self.grow(self.filled, self.remaining // 2)

    def grow(self, goal: float, evaluations: int) -> None:
        state, seen = self.state, self.memory.order[: self.state["seen"]]
        ceilings = self.memory.items["ceiling"][seen]
        self.memory.queue[: len(seen)] = seen[np.lexsort((seen, -ceilings))]
        state["goal"], state["due"] = goal, state["clock"] + evaluations
        state["queued"], state["leader"] = len(seen), -1
        state["aside"] = state["tried"] = self.next_ranking = 0
        self.spend(GROW, evaluations)

    def rank(self) -> None:
        """By value less priced cost, where the value lies between the item's own and its gain."""
        clock, seen = int(self.state["clock"]), self.memory.order[: self.state["seen"]]
        items = self.memory.items[seen]
        value, price = 0.7 * items["own_value"] + 0.3 * items["gain"], items["price"]
        slope = self.state["slope"]
        promise = value - slope * price if slope else items["own_ratio"]
        self.memory = self.memory._replace(ranking=seen[np.argsort(-promise, kind="stable")])
        self.next_ranking = clock + max(100, len(seen) // 4, min(clock // 16, 20 * len(seen)))

    def spend(self, phase: int, evaluations: int) -> None:
        until = int(self.state["clock"] + min(evaluations, self.remaining))
        while self.state["clock"] < until and not self.problem.stop[0]:
            if self.state["size"] == len(self.front.rows):
                self.make_room()
            if search(self.problem, self.mutation, self.front, self.memory, phase, until):
                break

    def make_room(self) -> None:
        costs, values, rows, subsets = self.front
        if 2 * subsets.nbytes <= MOST_BYTES or len(rows) < 16:
            rows = np.r_[rows, np.arange(len(subsets), 2 * len(subsets), dtype=np.uint32)]
            self.front = Front(doubled(costs), doubled(values), rows, doubled(subsets))
            self.memory = self.memory._replace(sets=doubled(self.memory.sets))
            return
        marks = np.r_[self.budget, np.linspace(0, costs[len(rows) - 1], len(rows) // 2)]
        kept = np.unique(costs[: len(rows)].searchsorted(marks, "right") - 1)
        costs[: len(kept)], values[: len(kept)] = costs[kept], values[kept]
        rows[:], self.state["size"] = np.r_[rows[kept], np.delete(rows, kept)], len(kept)

    def best(self) -> Solution:
        costs = self.front.costs[: self.state["size"]]
        return self.member(int(costs.searchsorted(self.budget, "right")) - 1)

    def members(self) -> list[Solution]:
        return [self.member(i) for i in range(self.state["size"])]

    def member(self, i: int) -> Solution:
        row = self.front.rows[i]
        value, cost, _ = self.memory.sets[row].item()
        return Solution(items_of(self.front.subsets[row], self.problem.size), value, cost)


@kernel
def search(
    problem: Evaluator, mutation: Mutation, front: Front, memory: Memory, phase: int, until: int
) -> bool:
    """Evaluate until the clock reads `until` or no row is free. True if greedy has finished."""
    state, sets, subsets, noisy = memory.state[0], memory.sets, front.subsets, problem.noisy
    while state.clock < until and state.size < len(front.rows) and not problem.stop[0]:
        move, row, count = choose(mutation, front, memory, phase, problem.rng, problem.words, noisy)
        if move == DONE:
            return True
        state.clock += 1
        base, flips, again = sets[row], mutation.flips[:count], move >= RACE
        cost = cost_after(problem, subsets[row], base.cost, flips)
        if move == GROW or move == WALK:  # noqa: SIM109
            learn_price(memory, subsets[row], flips, base.cost, cost)
        if not (again or move == SCAN or (count and cost <= state.limit)):
            continue
        rival = dearest_within(front.costs, state.size, cost)
        bar, needed, value = sets[front.rows[rival]].value, -np.inf, -np.inf
        if move == MUTATE:
            needed = bar
        elif move == WALK and noisy:
            needed = min(bar, acceptable(state, cost)) - state.noise
        if cost < np.inf:
            value = value_after(problem, subsets[row], base.value, flips, needed)

        leads = False
        if move == SCAN:
            meet(memory, flips[0], value - base.value, cost)
        elif move == GROW:
            leads = weigh(memory, flips[0], value - base.value, cost, noisy)
        elif move == WALK:
            learn_gain(memory, subsets[row], flips, value - base.value, needed - base.value)
        elif again:
            value = average_in(state, base, value)
        if move == CHECK:
            settle(front, memory, row)
            continue
        walks = (move == WALK or (move == RACE and state.racing == WALK)) and (
            value >= acceptable(state, cost)
        )
        enters = value > bar or (value == bar and cost == front.costs[rival])
        state.racing = state.racing if again else move
        if count and (leads or walks or enters):
            copy(subsets[row], subsets[TRIAL])
            flip(problem.objective, problem, subsets[TRIAL], flips)
            sets[TRIAL].value, sets[TRIAL].cost, sets[TRIAL].looks = value, cost, 1
        if leads:
            duplicate(front, memory, TRIAL, LEADER)
        if not (
            (walks or enters) and judge(front, memory, rival, walks, enters, problem.words, noisy)
        ):
            state.racing = 0
    return False


@step
def choose(
    mutation: Mutation,
    front: Front,
    memory: Memory,
    phase: int,
    rng: np.ndarray,
    words: int,
    noisy: bool,
) -> tuple[int, Any, int]:
    """What the next evaluation is for, the row that it starts from, and how many items flip."""
    state, flips = memory.state[0], mutation.flips
    if phase == SCAN:
        flips[0] = memory.order[state.seen]
        return SCAN, EMPTY, 1
    if state.racing:
        return RACE, TRIAL, 0
    if state.clock % POMC_EVERY == POMC_EVERY - 1:
        return MUTATE, np.int64(front.rows[below(rng, state.size)]), draw_flips(mutation, rng)
    while phase == GROW:
        if noisy and memory.sets[GREEDY].looks < 3 and state.due > state.clock + 100:
            return CHECK, GREEDY, 0
        item = next_candidate(memory)
        if item >= 0:
            flips[0] = item
            return GROW, GREEDY, 1
        if state.leader < 0:
            return DONE, EMPTY, 0
        take_leader(front, memory)
    if noisy:
        ending = state.deadline - state.clock <= LONGEST_RACE // 2
        if ending or uniform(rng) < CHECKS:
            near = state.budget * (1 if ending else 1 + SPREAD * normal(rng))
            return CHECK, np.int64(front.rows[dearest_within(front.costs, state.size, near)]), 0
    if state.left <= 0:
        set_out(front, memory, rng, words)
    state.left -= 1
    return WALK, WALKER, propose(memory, front.subsets[WALKER], flips, rng)


@step
def judge(
    front: Front, memory: Memory, rival: Any, walks: bool, enters: bool, words: int, noisy: bool
) -> bool:
    """Hand the trial set to the walker and the archive. True if it needs another look first."""
    state, trial = memory.state[0], memory.sets[TRIAL]
    value = cautious(state, trial)
    wins = enters and value >= front.values[rival]
    doubtful = trial.looks < 2 or (enters and not wins and trial.looks < LONGEST_RACE)
    if noisy and state.racing and doubtful:
        return True
    if walks:
        move_walker(front, memory, TRIAL, words)
    if wins:
        duplicate(front, memory, TRIAL, front.rows[state.size])
        place = rival + (trial.cost > front.costs[rival])
        state.size = insert(front, state.size, place, value, trial.cost)
        if trial.cost <= state.aim:
            state.to_beat = max(state.to_beat, trial.value)
    return False


@routine
def duplicate(front: Front, memory: Memory, source: int, target: int) -> None:
    copy(front.subsets[source], front.subsets[target])
    memory.sets[target] = memory.sets[source]


# Noise. With exact values `state.noise` stays 0.


@step
def cautious(state: Any, known: Any) -> float:
    """What the archive ranks a set by, so that a lucky newcomer cannot oust a proven member."""
    return known.value - CAUTION * state.noise / math.sqrt(known.looks)


@step
def average_in(state: Any, known: Any, value: float) -> float:
    state.repeats += 1
    state.noise += (abs(value - known.value) - state.noise) / min(state.repeats, 50)
    known.looks += 1
    known.value += (value - known.value) / known.looks
    return known.value


@routine
def settle(front: Front, memory: Memory, row: int) -> None:
    """Rank the set in `row` by its new mean, and drop the members that are now dominated."""
    costs, values, rows, _ = front
    state, kept = memory.state[0], 0
    for i in range(state.size):
        if rows[i] == row:
            values[i] = cautious(state, memory.sets[row])
        if i == 0 or values[i] > values[kept - 1]:
            costs[kept], values[kept] = costs[i], values[i]
            rows[kept], rows[i] = rows[i], rows[kept]
            kept += 1
    state.size = kept


# What is remembered of each item.


@step
def meet(memory: Memory, number: int, gain: float, cost: float) -> None:
    item = memory.items[number]
    memory.state[0].seen += 1
    item.own_cost, item.looks = cost, 8  # one item's value is less noisy than a difference
    if cost < np.inf:
        item.own_value = item.gain = gain
        item.price, item.own_ratio = cost, ratio(gain, cost)


@step
def revise(state: Any, item: Any, surprise: float) -> None:
    """Average a surprise that noise can explain. A larger one means that the gain has changed."""
    item.looks = min(item.looks + 1, 40) if abs(surprise) < 3 * state.noise else 1
    item.gain += surprise / item.looks


@step
def learn_gain(
    memory: Memory, subset: np.ndarray, flips: np.ndarray, change: float, needed: float
) -> None:
    """From one flip, or from a swap. Of a change below `needed` we use only that it is below."""
    state, item, sign = memory.state[0], memory.items[flips[0]], 1 - 2 * has(subset, flips[0])
    expected = sign * item.gain
    if len(flips) == 2 and sign > 0 and has(subset, flips[1]):
        expected -= memory.items[flips[1]].gain
    elif len(flips) > 1:
        return
    if change < needed:
        change = min(expected, needed - state.noise)
    revise(state, item, sign * (change - expected))


@step
def learn_price(
    memory: Memory, subset: np.ndarray, flips: np.ndarray, before: float, after: float
) -> None:
    """Costs are *tangled* once a useful item's price has differed from its own cost."""
    if len(flips) == 1:
        item = memory.items[flips[0]]
        price = (1 - 2 * has(subset, flips[0])) * (after - before)
        item.odds = 1.0 if after < np.inf else 0.025
        if after < np.inf and abs(price - item.own_cost) <= 1e-9 * max(before, after):
            item.price = item.own_cost
        else:
            memory.state[0].tangled |= item.own_ratio > 0
            item.price = max(price, 0.0) if after < np.inf else item.price
    elif has(subset, flips[1]):
        for number in flips:
            item = memory.items[number]
            item.odds = 1.0 if after < np.inf else max(0.025, 0.6 * item.odds)


# The greedy pass. The *leader* is the best candidate of the current step.


@step
def ratio(gain: float, price: float) -> float:
    """Rounded to 32 bits, so that ties go to the lower index as they do in GGA."""
    if gain <= 0 or price <= 0:
        return 1e300 if gain > 0 else 0.0
    exact = min(gain / price, 1e300)
    scaled = exact * (2**21 + 1)
    return scaled - (scaled - exact)


@step
def ahead(first_ratio: float, first: int, second_ratio: float, second: int) -> bool:
    return first_ratio > second_ratio or (first_ratio == second_ratio and first < second)


@step
def swap_if_ahead(memory: Memory, child: int, parent: int) -> bool:
    low, high = memory.queue[child], memory.queue[parent]
    if not ahead(memory.items[low].ceiling, low, memory.items[high].ceiling, high):
        return False
    memory.queue[child], memory.queue[parent] = high, low
    return True


@routine
def next_candidate(memory: Memory) -> Any:
    """The next item that may fit and beat the leader, or -1 if there is none or no time for it."""
    state, items, queue = memory.state[0], memory.items, memory.queue
    spent, leader = memory.sets[GREEDY].cost, memory.sets[LEADER]
    room = state.goal - spent
    while state.queued and items[queue[0]].ceiling > 0:
        number = queue[0]
        if state.leader >= 0:
            price = max(leader.cost - spent, leader.cost / state.depth)
            share = (state.due - state.clock + state.tried) * price / (room + price)
            late = state.tried >= share * (1.5 if state.tangled else PACE)
            late |= state.due - state.clock <= 2 * room / price
            if late or not ahead(items[number].ceiling, number, state.lead, state.leader):
                break
        state.queued, state.aside, at = state.queued - 1, state.aside + 1, 0
        queue[0], queue[state.queued] = queue[state.queued], number
        while 2 * at + 1 < state.queued:
            child = 2 * at + 1
            left, right = queue[child], queue[min(child + 1, state.queued - 1)]
            child += ahead(items[right].ceiling, right, items[left].ceiling, left)
            if not swap_if_ahead(memory, child, at):
                break
            at = child
        if min(items[number].price, items[number].own_cost) <= room + 1e-9 * state.goal:
            state.tried += 1
            return np.int64(number)
        items[number].ceiling = 0
    return -1


@step
def weigh(memory: Memory, number: int, gain: float, cost: float, noisy: bool) -> bool:
    """Lower the item's ceiling, and tell whether it is the new leader."""
    state, item = memory.state[0], memory.items[number]
    revise(state, item, gain - item.gain)
    gain = item.gain if noisy else gain
    item.ceiling, found = ratio(gain, min(item.price, item.own_cost)), ratio(gain, item.price)
    leads = state.leader < 0 or ahead(found, number, state.lead, state.leader)
    if not (leads and found > 0 and cost <= state.goal):
        return False
    state.leader, state.lead = number, found
    return True


@routine
def take_leader(front: Front, memory: Memory) -> None:
    state = memory.state[0]
    duplicate(front, memory, LEADER, GREEDY)
    memory.items[state.leader].ceiling = 0
    for at in range(state.queued, state.queued + state.aside):
        while at and swap_if_ahead(memory, at, (at - 1) // 2):
            at = (at - 1) // 2
    state.queued += state.aside
    state.depth, state.leader, state.aside, state.tried = state.depth + 1, -1, 0, 0


# The walker.


@routine
def set_out(front: Front, memory: Memory, rng: np.ndarray, words: int) -> None:
    """Walks of every length, from the shortest to what the period allows, get equal time.

    Cost is priced by the archive's slope, and the heat is in units of an average item's price.
    """
    state, (costs, values, rows, _) = memory.state[0], front
    longest = max(state.deadline - state.clock, SHORTEST_WALK)
    state.length = state.left = int(
        1 / (1 / longest + uniform(rng) * (1 / SHORTEST_WALK - 1 / longest))
    )
    state.aim = state.budget * (1 + (SPREAD * normal(rng) if uniform(rng) < 0.4 else 0.0))
    top = dearest_within(costs, state.size, state.aim)
    low = dearest_within(costs, state.size, 0.8 * costs[top])
    state.slope = (values[top] - values[low]) / (costs[top] - costs[low]) if top > low else 0.0
    move_walker(front, memory, rows[top], words)
    state.to_beat = memory.sets[WALKER].value
    heat = HEAT * state.slope * costs[top] / max(state.held, 1) + state.noise
    state.heat = heat * math.sqrt(state.length / 10_000) * math.exp(0.7 * normal(rng))


@routine
def move_walker(front: Front, memory: Memory, row: int, words: int) -> None:
    duplicate(front, memory, row, WALKER)
    memory.state[0].held = list_items(front.subsets[WALKER], words, memory.held)
    memory.state[0].moves += 1


@step
def toll(state: Any, cost: float) -> float:
    """Cost is dearer above the aim than below it, which keeps the walker near."""
    return state.slope * (cost - state.aim) * (1.3 if cost > state.aim else 0.9)


@step
def acceptable(state: Any, cost: float) -> float:
    """The least value for which the walker moves: by Metropolis's rule, or to a new record."""
    by_chance = state.to_match + toll(state, cost)
    beaten = state.to_beat + 1e-12 * abs(state.to_beat)
    return min(by_chance, beaten) if cost <= state.aim else by_chance


@step
def propose(memory: Memory, walker: np.ndarray, flips: np.ndarray, rng: np.ndarray) -> int:
    """Draw moves until an untried one promises to be accepted, or else take the last."""
    state, here = memory.state[0], memory.sets[WALKER]
    heat = state.heat * state.left / state.length
    state.to_match = here.value - toll(state, here.cost) - heat * exponential(rng)
    for _ in range(20 if state.tangled else 8):
        count = draw_move(memory, walker, flips, rng)
        hope, odds, key = 3 * uniform(rng) ** 2, 1.0, np.uint64(state.moves)
        value, cost = here.value + 0.6 * hope * state.noise, here.cost
        for number in flips[:count]:
            item = memory.items[number]
            key = (key << np.uint64(20)) + (key >> np.uint64(44)) + np.uint64(number)
            if has(walker, number):
                value, cost = value - item.gain * (1 - 0.17 * hope), cost - item.price
            else:
                value += item.gain + 0.2 * hope * abs(item.own_value - item.gain)
                cost += item.price
            if number == flips[0] or has(walker, number):
                odds = min(odds, item.odds)
        if cost <= state.limit and value >= acceptable(state, cost) and uniform(rng) < odds:
            key *= np.uint64(0x9E3779B97F4A7C15)
            if memory.tried[key >> np.uint64(52)] != key:
                memory.tried[key >> np.uint64(52)] = key
                return count
    return 1 if state.noise else count  # under noise, one flip teaches the most


@step
def draw_move(memory: Memory, walker: np.ndarray, flips: np.ndarray, rng: np.ndarray) -> int:
    """Remove, add or swap; now and then go on, towards the aim.

    Under tangled costs a dull item may be the bridge to a good one, so there the first item is
    drawn more evenly, and a second is often added with it.
    """
    state, kind = memory.state[0], uniform(rng)
    adds, wanted = kind >= (0.2 if state.tangled else 0.05), 1 + (kind >= 0.3 + 0.2 * state.tangled)
    while 1 < wanted < 5 and uniform(rng) < 0.2:
        wanted += 1
    count, cost = 0, memory.sets[WALKER].cost
    for turn in range(wanted):
        if adds or not state.held:
            for _ in range(8):
                rank = uniform(rng)
                if state.tangled:
                    rank = rank**8 if turn else rank * math.sqrt(rank)
                else:
                    rank = rank**4
                number = memory.ranking[np.uint32(rank * len(memory.ranking))]
                if not has(walker, number):
                    break
        else:
            number = memory.held[below(rng, state.held)]
        flips[count], earlier = number, 0
        while flips[earlier] != number:
            earlier += 1
        if earlier == count:
            count += 1
            cost += memory.items[number].price * (1 - 2 * has(walker, number))
        adds = cost < state.aim if turn else state.tangled > 0 and uniform(rng) < 0.5
    return count
