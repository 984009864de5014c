"""A pool of live-edge worlds, and the number of nodes that a set reaches in each.

In a *world* every arc's coin has been tossed in advance, so a cascade is plain reachability.
There are two ways to count, with the same result. `propagate` carries one bit for each world
along the arcs, and needs memory only for the arcs. Where cascades are small, an *index* lists
whom each node reaches in which world, and a *cursor* moves from one set to a similar one by
adding and subtracting those lists.
"""

from typing import NamedTuple

import numpy as np

from dynsub.compiled import kernel, routine, step
from dynsub.compiled.draws import coins, generator
from dynsub.compiled.instructions import (
    BLOCK,
    OVERRUN,
    blocks,
    count_bits,
    empty_block,
    load,
    lowest_bit,
    store,
)
from dynsub.problems.subsets import ONE, copy, list_items, toggle_all

WORLDS = 4096
WORDS = WORLDS // 64
MOST_INDEX_ENTRIES = 2**26
MOST_CURSOR_ITEMS = 255  # a cursor counts in bytes
ENTRIES_PER_ARC = 40  # propagating over one arc takes about as long as this many index entries
UNTOUCHED, SETTLED, QUEUED, SEED = range(4)


class Worlds(NamedTuple):
    """Shared by all runs of a process."""

    starts: np.ndarray
    targets: np.ndarray
    live: np.ndarray  # by arc: a bit for each world
    unreachable: np.ndarray  # by node: the share of worlds with no live arc into it
    index_starts: np.ndarray  # empty if there is no index
    entries: np.ndarray  # of the index: node * WORLDS + world, for the others that a node reaches


class Tally(NamedTuple):
    """One run's scratch."""

    reached: np.ndarray  # by node: a bit for each world
    touched: np.ndarray
    queue: np.ndarray
    state: np.ndarray
    digits: np.ndarray  # the binary digits of each world's count
    subsets: np.ndarray  # the cursor's, the one asked for before, and the one asked for now
    reachers: np.ndarray  # by node and world: how many of the cursor's nodes reach it
    sizes: np.ndarray  # by world: how many nodes they reach

    @classmethod
    def for_worlds(cls, worlds: Worlds) -> "Tally":
        size = len(worlds.unreachable)
        return cls(
            reached=blocks(size + 1, WORDS),
            touched=np.zeros(size + 1, np.uint32),
            queue=np.zeros(1 << size.bit_length(), np.uint32),
            state=np.zeros(size, np.uint8),
            digits=blocks(size.bit_length(), WORDS),
            subsets=np.zeros((3, -(-size // 64)), np.uint64),
            reachers=np.zeros(size * WORLDS if len(worlds.index_starts) else 0, np.uint8),
            sizes=np.zeros(WORLDS, np.int32),
        )


def draw_worlds(
    starts: np.ndarray, targets: np.ndarray, probabilities: np.ndarray, seed: int
) -> Worlds:
    size = len(starts) - 1
    live, entered = blocks(len(targets), WORDS), blocks(size, WORDS)
    worlds = Worlds(starts, targets, live, np.ones(size), np.zeros(0, np.int64), targets[:0])
    toss(worlds, probabilities, generator(seed), entered)
    worlds.unreachable[:] -= np.bitwise_count(entered).sum(axis=1) / WORLDS
    if size * WORLDS > MOST_INDEX_ENTRIES:
        return worlds
    # Beyond 16 nodes reached on average, propagating is the faster way anyway.
    index = np.empty(min(MOST_INDEX_ENTRIES, 16 * size * WORLDS) + OVERRUN, np.uint32)
    index_starts = np.zeros(size + 1, np.int64)
    if not fill_index(worlds, Tally.for_worlds(worlds), index_starts, index):
        return worlds
    return worlds._replace(index_starts=index_starts, entries=index[: index_starts[-1]])


def reach_of(worlds: Worlds, node: int) -> np.ndarray:
    """The index's entries for a node, after those for the node itself in every world."""
    own = np.arange(node * WORLDS, (node + 1) * WORLDS, dtype=np.uint32)
    start, end = worlds.index_starts[node : node + 2]
    return np.concatenate([own, worlds.entries[start:end]])


@kernel
def toss(worlds: Worlds, probabilities: np.ndarray, rng: np.ndarray, entered: np.ndarray) -> None:
    for arc in range(len(probabilities)):
        for word in range(WORDS):
            worlds.live[arc, word] = coins(rng, probabilities[arc])
            entered[worlds.targets[arc], word] |= worlds.live[arc, word]


@kernel
def fill_index(worlds: Worlds, tally: Tally, starts: np.ndarray, index: np.ndarray) -> bool:
    """Whether the index fits into `index`."""
    count = 0
    for source in range(len(starts) - 1):
        tally.touched[0] = source
        for node in tally.touched[1 : propagate(worlds, tally, tally.touched[:1])]:
            if count + WORLDS + OVERRUN > len(index):
                return False
            found = list_items(tally.reached[node], WORDS, index[count:])
            for i in range(count, count + found):
                index[i] += node * WORLDS
            count += found
            forget(tally, node)
        forget(tally, source)
        starts[source + 1] = count
    return True


@routine
def propagate(worlds: Worlds, tally: Tally, seeds: np.ndarray) -> int:
    """Fill `reached`, and return how many nodes are `touched`, seeds first. `forget` them after."""
    reached, touched, queue, state = tally.reached, tally.touched, tally.queue, tally.state
    for i in range(len(seeds)):
        touched[i] = queue[i] = seed = seeds[i]
        state[seed] = SEED
        for word in range(WORDS):
            reached[seed, word] = ~np.uint64(0)
    head, tail, count, around = 0, len(seeds), len(seeds), len(queue) - 1
    while head < tail:
        node = queue[head & around]
        head, state[node] = head + 1, SEED if state[node] == SEED else SETTLED
        for arc in range(worlds.starts[node], worlds.starts[node + 1]):
            target, news = worlds.targets[np.uint64(arc)], empty_block()
            if state[target] == SEED:
                continue
            for at in range(0, WORDS, BLOCK):
                before = load(reached[target], at)
                now = before | load(reached[node], at) & load(worlds.live[np.uint64(arc)], at)
                news |= now ^ before
                store(reached[target], at, now)
            wakes = (count_bits(news) > 0) & (state[target] != QUEUED)
            touched[count] = queue[tail & around] = target
            count += wakes & (state[target] == UNTOUCHED)
            tail += wakes
            state[target] = QUEUED if wakes else state[target]
    return count


@step
def forget(tally: Tally, node: int) -> None:
    tally.state[node] = UNTOUCHED
    for at in range(0, WORDS, BLOCK):
        store(tally.reached[node], at, empty_block())


@step
def moments_by_propagating(worlds: Worlds, tally: Tally, seeds: np.ndarray) -> tuple[int, int]:
    """Each world's count is added up in binary, with a row of `digits` for each place."""
    digits, reached, touched = tally.digits, tally.reached, tally.touched
    count = propagate(worlds, tally, seeds)
    for i in range(len(seeds), count, 2):
        # Two nodes at a time; the last row of `reached` stays empty, and completes an odd pair.
        one, other = reached[touched[i]], reached[touched[i + 1] if i + 1 < count else -1]
        for at in range(0, WORDS, BLOCK):
            either, digit = load(one, at) ^ load(other, at), load(digits[0], at)
            carry = load(one, at) & load(other, at) | either & digit
            store(digits[0], at, either ^ digit)
            for place in range(1, len(digits)):
                digit = load(digits[place], at)
                store(digits[place], at, digit ^ carry)
                carry = digit & carry
    for i in range(count):
        forget(tally, touched[i])
    total, squares = 0, 0
    for at in range(0, WORDS, BLOCK):
        for i in range(len(digits)):
            total += count_bits(load(digits[i], at)) << i
            for j in range(i, len(digits)):
                both = count_bits(load(digits[i], at) & load(digits[j], at))
                squares += both << (i + j + (i < j))
            store(digits[i], at, empty_block())
    return total + len(seeds) * WORLDS, squares + len(seeds) * (2 * total + len(seeds) * WORLDS)


@step
def shift(worlds: Worlds, tally: Tally, node: int, change: int) -> None:
    """Add a node to the cursor's set (`change` 1), or remove it (-1)."""
    reachers, sizes, edge = tally.reachers, tally.sizes, change < 0
    own = reachers[node * WORLDS :]
    for world in range(WORLDS):
        sizes[world] += change * (own[world] == edge)
        own[world] += change
    entries = worlds.entries[worlds.index_starts[node] : worlds.index_starts[node + 1]]
    for i in range(len(entries)):
        entry = entries[i]
        before = reachers[entry]
        reachers[entry] = before + change
        sizes[entry & (WORLDS - 1)] += change * (before == edge)


@step
def work_between(worlds: Worlds, first: np.ndarray, second: np.ndarray) -> int:
    """The index entries that a cursor must pass to move from one subset to the other."""
    work = 0
    for i in range(len(first)):
        differing = first[i] ^ second[i]
        while differing:
            node = 64 * i + lowest_bit(differing)
            work += worlds.index_starts[node + 1] - worlds.index_starts[node] + WORLDS // 8
            differing &= differing - ONE
    return work


@kernel
def moments(worlds: Worlds, tally: Tally, seeds: np.ndarray) -> tuple[int, int]:
    """The sum over the worlds of the number of nodes reached, and the sum of its squares."""
    if len(worlds.index_starts) == 0 or len(seeds) > MOST_CURSOR_ITEMS:
        return moments_by_propagating(worlds, tally, seeds)
    cursor, previous, wanted = tally.subsets[0], tally.subsets[1], tally.subsets[2]
    copy(wanted, previous)
    wanted[:] = 0
    toggle_all(wanted, seeds)
    # A long move pays only if it begins a series of similar sets, as greedy asks for.
    worth = ENTRIES_PER_ARC * len(worlds.targets)
    if work_between(worlds, cursor, wanted) > worth:  # noqa: SIM102
        if work_between(worlds, previous, wanted) > worth // 4:
            return moments_by_propagating(worlds, tally, seeds)
    for change in (-1, 1):
        for i in range(len(cursor)):
            moving = cursor[i] & ~wanted[i] if change < 0 else wanted[i] & ~cursor[i]
            while moving:
                shift(worlds, tally, 64 * i + lowest_bit(moving), change)
                moving &= moving - ONE
    copy(wanted, cursor)
    total, squares = 0, 0
    for world in range(WORLDS):
        total += tally.sizes[world]
        squares += np.int64(tally.sizes[world]) * tally.sizes[world]
    return total, squares
