"""The tracker's lazy greedy pass.

Under diminishing returns an item's gain per price only falls, so the last one seen is a *ceiling*.
A step tries the items from the highest ceiling down, until none can beat the *leader*, the best so
far, or until the step's share of the evaluations is spent. Then it takes the leader.
"""

from typing import Any

import numpy as np

from dynsub.algorithms.later.tracker import tuning
from dynsub.algorithms.later.tracker.learning import ratio, revise_gain
from dynsub.algorithms.later.tracker.memory import ROUNDING
from dynsub.compiled import routine, step


@routine
def next_candidate(
    state: Any, items: np.ndarray, queue: np.ndarray, spent: float, with_leader: float
) -> int:
    """The next item that may fit and beat the leader, or -1 if there is none or no time for it.

    Greedy's set costs `spent`, and `with_leader` once the leader is added.
    """
    while state.queued:
        number: Any = np.int64(queue[0])
        item = items[number]
        if item.ceiling <= 0:
            break
        if state.leader >= 0:
            if not ahead(item.ceiling, number, state.leader_ratio, state.leader):
                break
            if is_late(state, spent, with_leader):
                state.hurried = 1
                break
        put_first_aside(state, items, queue)
        if min(item.price, item.own_cost) <= state.goal - spent + ROUNDING * state.goal:
            state.tried += 1
            return number
        item.ceiling = 0
    return -1


@step
def is_late(state: Any, spent: float, with_leader: float) -> bool:
    """Whether this step has had its share, if the items still to come cost about as much."""
    room, left = state.goal - spent, state.pass_deadline - state.clock
    price = max(with_leader - spent, with_leader / state.depth)
    share = (left + state.tried) * price / (room + price)
    pace = tuning.TANGLED_PACE if state.tangled else tuning.PACE
    return (state.tried >= share * pace) | (left <= tuning.LEAST_PER_STEP * room / price)


@step
def weigh(state: Any, item: Any, number: Any, gain: float, cost: float, noisy: bool) -> bool:
    """Lower the item's ceiling, and tell whether it is the new leader."""
    revise_gain(state, item, gain - item.gain)
    if noisy:
        gain = item.gain
    item.ceiling, found = ratio(gain, min(item.price, item.own_cost)), ratio(gain, item.price)
    leads = (state.leader < 0) | ahead(found, number, state.leader_ratio, state.leader)
    if leads and found > 0 and cost <= state.goal:
        state.leader, state.leader_ratio = number, found
        return True
    return False


@step
def end_step(state: Any, items: np.ndarray, queue: np.ndarray) -> None:
    """The leader has been taken. The other items put aside return to the heap."""
    items[state.leader].ceiling = 0
    while state.aside:
        at = state.queued
        while at and swap_if_ahead(items, queue, at, (at - 1) >> 1):
            at = (at - 1) >> 1
        state.queued, state.aside = state.queued + 1, state.aside - 1
    state.depth, state.leader, state.tried = state.depth + 1, -1, 0


@step
def put_first_aside(state: Any, items: np.ndarray, queue: np.ndarray) -> None:
    state.queued, state.aside, at = state.queued - 1, state.aside + 1, 0
    queue[0], queue[state.queued] = queue[state.queued], queue[0]
    while 2 * at + 1 < state.queued:
        child = 2 * at + 1
        if child + 1 < state.queued:
            child += is_before(items, queue[child + 1], queue[child])
        if not swap_if_ahead(items, queue, child, at):
            break
        at = child


@step
def swap_if_ahead(items: np.ndarray, queue: np.ndarray, child: int, parent: int) -> bool:
    swaps = is_before(items, queue[child], queue[parent])
    if swaps:
        queue[child], queue[parent] = queue[parent], queue[child]
    return swaps


@step
def is_before(items: np.ndarray, first: Any, second: Any) -> bool:
    return ahead(items[first].ceiling, np.int64(first), items[second].ceiling, np.int64(second))


@step
def ahead(first_ratio: float, first: Any, second_ratio: float, second: Any) -> bool:
    """Ties go to the lower index."""
    return (first_ratio > second_ratio) | ((first_ratio == second_ratio) & (first < second))
