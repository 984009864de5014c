"""The tracker's compiled loop: choose a set, evaluate it, learn from it, and judge it."""

from typing import Any, Literal

import numpy as np

from dynsub.algorithms.later.tracker import learning, tuning
from dynsub.algorithms.later.tracker.greedy_pass import end_step, next_candidate, weigh
from dynsub.algorithms.later.tracker.memory import (
    CHECK,
    EMPTY,
    GREEDY,
    GROW,
    LEADER,
    MUTATE,
    NONE,
    RACE,
    SCAN,
    TRIAL,
    WALK,
    WALKER,
    Memory,
    duplicate,
)
from dynsub.algorithms.later.tracker.walker import acceptable, heat_up, plan_walk, propose
from dynsub.algorithms.pomc import Front, dearest_within, insert
from dynsub.algorithms.variation import draw_flips
from dynsub.compiled import kernel, routine, step
from dynsub.compiled.draws import below, normal, uniform
from dynsub.problems.interface import Evaluator, cost_after, flip, value_after
from dynsub.problems.subsets import list_items

Noisy = Literal[True] | None


@kernel
def evaluate_until(
    evaluator: Evaluator, front: Front, memory: Memory, phase: int, until: int, noisy: Noisy
) -> bool:
    """Evaluate until the clock reads `until` or no row is free. True if greedy has finished.

    `phase` is the search whose turn it is: SCAN, GROW or WALK. For exact values `noisy` is None
    and not False, because numba then compiles none of the branches `if noisy is not None`.
    """
    state, items, sets = memory.state[0], memory.items, memory.sets
    costs, values, rows, subsets = front
    rng, words = evaluator.rng, evaluator.words
    while state.clock < until and state.members < len(rows) and not evaluator.stop[0]:
        purpose, row, count = choose(front, memory, phase, rng, words, noisy)
        if purpose == NONE:
            return True
        state.clock += 1
        subset, base, flips = subsets[row], sets[row], memory.mutation.flips[:count]
        repeated = (purpose == RACE) | (purpose == CHECK)

        cost = cost_after(evaluator, subset, base.cost, flips)
        if (purpose == GROW) | (purpose == WALK):
            learning.learn_price(state, items, subset, flips, base.cost, cost)
        if not (repeated or purpose == SCAN or (count and cost <= state.limit)):
            continue
        rival = dearest_within(costs, state.members, cost)
        rival_value, needed, value = sets[rows[rival]].value, -np.inf, -np.inf
        if purpose == MUTATE:
            needed = rival_value
        elif noisy is not None and purpose == WALK:
            needed = min(rival_value, acceptable(state, cost)) - state.noise
        if cost < np.inf:
            value = value_after(evaluator, subset, base.value, flips, needed)

        leads, change = False, value - base.value
        if purpose == SCAN:
            learning.learn_alone(items[flips[0]], change, cost)
            state.scanned += 1
        elif purpose == GROW:
            number = np.int64(flips[0])
            leads = weigh(state, items[number], number, change, cost, evaluator.noisy)
        elif purpose == WALK:
            learning.learn_gain(state, items, subset, flips, change, needed - base.value)
        elif noisy is not None and repeated:
            value = learning.average_in(state, base, value)
            if purpose == CHECK:
                rank_anew(state, costs, values, rows, row, learning.cautious(state, base))
                continue

        origin = state.racing if repeated else purpose
        walks = (origin == WALK) & (value >= acceptable(state, cost))
        enters = (value > rival_value) | ((value == rival_value) & (cost == costs[rival]))
        state.racing, trial = NONE, sets[TRIAL]
        if count and (leads | walks | enters):
            duplicate(subsets, sets, row, TRIAL)
            flip(evaluator.objective, evaluator, subsets[TRIAL], flips)
            trial.value, trial.cost, trial.looks = value, cost, 1
        if leads:
            duplicate(subsets, sets, TRIAL, LEADER)

        rank = learning.cautious(state, trial)
        wins = enters & (rank >= values[rival])
        if noisy is not None and origin != SCAN and is_doubtful(trial, walks, enters, wins):
            state.racing = origin
            continue
        if walks:
            move_walker(state, subsets, sets, memory.held, TRIAL, words)
        if wins:
            duplicate(subsets, sets, TRIAL, np.int64(rows[state.members]))
            place = rival + (trial.cost > costs[rival])
            state.members = insert(front, state.members, place, rank, trial.cost)
            if trial.cost <= state.aim:
                state.record = max(state.record, trial.value)
    return False


@step
def choose(
    front: Front, memory: Memory, phase: int, rng: np.ndarray, words: int, noisy: Noisy
) -> tuple[int, Any, int]:
    """What the next evaluation is for, the row that it starts from, and how many items flip."""
    states, items, sets, order, queue, _, held, _, mutation = memory
    costs, values, rows, subsets = front
    state, flips = states[0], mutation.flips
    if phase == SCAN:
        flips[0] = order[state.scanned]
        return SCAN, EMPTY, 1
    if noisy is not None and state.racing != NONE:
        return RACE, TRIAL, 0
    if state.clock % tuning.POMC_EVERY == tuning.POMC_EVERY - 1:
        return MUTATE, np.int64(rows[below(rng, state.members)]), draw_flips(mutation, rng)
    while phase == GROW:
        if noisy is not None and greedy_needs_a_look(state, sets[GREEDY]):
            return CHECK, GREEDY, 0
        item = next_candidate(state, items, queue, sets[GREEDY].cost, sets[LEADER].cost)
        if item >= 0:
            flips[0] = item
            return GROW, GREEDY, 1
        if state.leader < 0:
            return NONE, EMPTY, 0
        duplicate(subsets, sets, LEADER, GREEDY)
        end_step(state, items, queue)
    if noisy is not None:
        ending = state.deadline - state.clock <= tuning.LAST_CHECKS
        if ending or uniform(rng) < tuning.CHECKS:
            near = state.budget * (1.0 if ending else 1 + tuning.SPREAD * normal(rng))
            return CHECK, np.int64(rows[dearest_within(costs, state.members, near)]), 0
    if state.walk_left <= 0:
        start = plan_walk(state, costs, values, rng)
        move_walker(state, subsets, sets, held, np.int64(rows[start]), words)
        heat_up(state, sets[WALKER], rng)
    state.walk_left -= 1
    return WALK, WALKER, propose(memory, subsets[WALKER], rng)


@step
def greedy_needs_a_look(state: Any, greedy: Any) -> bool:
    has_time = state.pass_deadline > state.clock + tuning.GREEDY_SPARE
    return has_time and greedy.looks < tuning.GREEDY_LOOKS


@step
def is_doubtful(trial: Any, walks: bool, enters: bool, wins: bool) -> bool:
    """Whether a noisy set needs another look. Its mean may earn a place that caution denies."""
    wanted = tuning.LONGEST_RACE if enters and not wins else tuning.SHORTEST_RACE
    return (walks or enters) and trial.looks < wanted


@routine
def move_walker(
    state: Any, subsets: np.ndarray, sets: np.ndarray, held: np.ndarray, row: Any, words: int
) -> None:
    duplicate(subsets, sets, row, WALKER)
    state.walker_size = list_items(subsets[WALKER], words, held)
    state.position += 1


@routine
def rank_anew(
    state: Any, costs: np.ndarray, values: np.ndarray, rows: np.ndarray, row: int, value: float
) -> None:
    """Rank the set in `row` by `value`, and drop the members that are now dominated."""
    kept = 0
    for i in range(state.members):
        if rows[i] == row:
            values[i] = value
        if i == 0 or values[i] > values[kept - 1]:
            costs[kept], values[kept] = costs[i], values[i]
            rows[kept], rows[i] = rows[i], rows[kept]
            kept += 1
    state.members = kept
