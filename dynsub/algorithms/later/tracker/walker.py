"""The tracker's walker: simulated annealing on value minus a *toll* for cost.

A walk starts from the archive's best set within its *aim*, a cost at or near the budget. Most moves
that it draws are never evaluated, because the remembered gains and prices promise too little.
"""

import math
from typing import Any

import numpy as np

from dynsub.algorithms.later.tracker import tuning
from dynsub.algorithms.later.tracker.memory import WALKER, Memory
from dynsub.algorithms.pomc import dearest_within
from dynsub.compiled import routine, step
from dynsub.compiled.draws import below, exponential, normal, uniform
from dynsub.problems.subsets import Items, Subset, has

MARGIN = 1e-12  # a record must be beaten by this share, so that rounding alone sets none
# A move is hashed by rotating each item into a word, and then by Fibonacci hashing.
ROTATE_LEFT, ROTATE_RIGHT = np.uint64(20), np.uint64(44)
GOLDEN, TO_PLACE = np.uint64(0x9E3779B97F4A7C15), np.uint64(64 - tuning.TABU_BITS)


@routine
def plan_walk(state: Any, costs: np.ndarray, values: np.ndarray, rng: np.ndarray) -> Any:
    """Set the walk's length, aim and slope, and return the member that it starts from.

    Walks of every length, from the shortest to what the period allows, get equal time.
    """
    longest = max(float(state.deadline - state.clock), float(tuning.SHORTEST_WALK))
    rate = 1 / longest + uniform(rng) * (1 / tuning.SHORTEST_WALK - 1 / longest)
    state.walk_length = state.walk_left = np.int64(1 / rate)
    state.aim = state.budget
    if uniform(rng) < tuning.STRAYS:
        state.aim *= 1 + tuning.SPREAD * normal(rng)
    top = dearest_within(costs, state.members, state.aim)
    low = dearest_within(costs, state.members, tuning.SLOPE_FROM * costs[top])
    state.slope = (values[top] - values[low]) / (costs[top] - costs[low]) if top > low else 0.0
    return top


@step
def heat_up(state: Any, start: Any, rng: np.ndarray) -> None:
    """Set the record and the first temperature of a walk that stands on the set `start`."""
    state.record = start.value
    heat = tuning.HEAT * state.slope * start.cost / max(float(state.walker_size), 1.0) + state.noise
    heat *= math.sqrt(state.walk_length / tuning.HEAT_LENGTH)
    state.heat = heat * math.exp(tuning.HEAT_SPREAD * normal(rng))


@step
def toll(state: Any, cost: float) -> float:
    """Cost is dearer above the aim than below it, which keeps the walker near."""
    rate = tuning.TOLL_ABOVE if cost > state.aim else tuning.TOLL_BELOW
    return state.slope * (cost - state.aim) * rate


@step
def acceptable(state: Any, cost: float) -> float:
    """The least value for which the walker moves: by Metropolis's rule, or to a new record."""
    by_chance = state.threshold + toll(state, cost)
    beaten = state.record + MARGIN * abs(state.record)
    return min(by_chance, beaten) if cost <= state.aim else by_chance


@step
def propose(memory: Memory, walker: Subset, rng: np.ndarray) -> int:
    """Draw moves until an untried one promises to be accepted, or else take the last.

    `walker` is the walker's subset. Fills the mutation's `flips`, and returns their count.
    """
    state, here, items = memory.state[0], memory.sets[WALKER], memory.items
    flips, tabu = memory.mutation.flips, memory.tabu
    temperature = state.heat * state.walk_left / state.walk_length
    state.threshold = here.value - toll(state, here.cost) - temperature * exponential(rng)
    for _ in range(tuning.TANGLED_DRAWS if state.tangled else tuning.DRAWS):
        count = draw_move(memory, walker, rng)
        luck = uniform(rng)
        hope, odds, key = tuning.MOST_HOPE * (luck * luck), 1.0, np.uint64(state.position)
        value, cost = here.value + tuning.HOPE_ON_NOISE * hope * state.noise, here.cost
        for i in range(count):
            item, removed = items[flips[i]], has(walker, flips[i])
            key = (key << ROTATE_LEFT) + (key >> ROTATE_RIGHT) + np.uint64(flips[i])
            if removed:
                value -= item.gain * (1 - tuning.HOPE_ON_REMOVING * hope)
                cost -= item.price
            else:
                value += item.gain + tuning.HOPE_ON_ADDING * hope * abs(item.own_value - item.gain)
                cost += item.price
            if i == 0 or removed:
                odds = min(odds, item.odds)
        if cost <= state.limit and value >= acceptable(state, cost) and uniform(rng) < odds:
            key *= GOLDEN
            if tabu[key >> TO_PLACE] != key:
                tabu[key >> TO_PLACE] = key
                return count
    return 1 if state.noise else count  # under noise, one flip teaches the most


@step
def draw_move(memory: Memory, walker: Subset, rng: np.ndarray) -> int:
    """Remove, add or swap; now and then go on, towards the aim.

    Under tangled costs a dull item may be the bridge to a good one, so there the first item is
    drawn more evenly, and a second is often added with it.
    """
    state, cost, flips = memory.state[0], memory.sets[WALKER].cost, memory.mutation.flips
    kind, tangled = uniform(rng), state.tangled > 0
    adds = kind >= (tuning.TANGLED_REMOVES if tangled else tuning.REMOVES)
    wanted = 1 + (kind >= (tuning.TANGLED_SINGLES if tangled else tuning.SINGLES))
    while 1 < wanted < tuning.LONGEST_MOVE and uniform(rng) < tuning.GOES_ON:
        wanted += 1
    count = 0
    for turn in range(wanted):
        if adds or not state.walker_size:
            number = draw_newcomer(memory.ranking, walker, tangled, turn == 0, rng)
        else:
            number = memory.held[below(rng, state.walker_size)]
        flips[count], earlier = number, 0
        while flips[earlier] != number:
            earlier += 1
        if earlier == count:  # it is no repeat
            count += 1
            cost += memory.items[number].price * (1 - 2 * has(walker, number))
        adds = cost < state.aim if turn else tangled and uniform(rng) < tuning.TANGLED_PAIRS
    return count


@step
def draw_newcomer(
    ranking: Items, walker: Subset, tangled: bool, first: bool, rng: np.ndarray
) -> Any:
    """An item from near the top of the ranking, and if possible one that the walker lacks."""
    for _ in range(tuning.DRAWS_PER_ITEM):
        place = uniform(rng)
        if tangled and first:
            place *= math.sqrt(place)
        else:
            for _ in range(tuning.TANGLED_FOCUS if tangled else tuning.FOCUS):
                place *= place
        number = ranking[np.uint32(place * len(ranking))]
        if not has(walker, number):
            break
    return number
