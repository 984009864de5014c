"""A pool of live-edge worlds, and the number of nodes that a set reaches in each.

In a *world* every arc's coin has been tossed in advance, so a cascade is plain reachability.
There are two ways to count, with the same result. `propagate` carries one bit for each world
along the arcs, and needs memory only for the arcs. Where cascades are small, an *index* lists
whom each node reaches in which world, and a *cursor* moves from one set to a similar one by
adding and subtracting those lists.
"""

from typing import NamedTuple

import numpy as np

from dynsub.compiled import kernel, step
from dynsub.compiled.draws import coins, generator
from dynsub.compiled.instructions import BLOCK, blocks, count_bits, empty_block, load, store
from dynsub.problems.subsets import ONE, list_items

WORLDS = 4096
WORDS = WORLDS // 64
MOST_INDEX_ENTRIES = 2**26
MOST_CURSOR_BYTES = 2**27
MOST_CURSOR_ITEMS = 255  # a cursor counts in bytes
SIZES_PER_CURSOR = 4


class Worlds(NamedTuple):
    """Shared by all runs of a process."""

    starts: np.ndarray
    targets: np.ndarray
    live: np.ndarray  # by arc: a bit for each world
    unreachable: np.ndarray  # by node: the share of worlds with no live arc into it
    index_starts: np.ndarray  # empty if there is no index
    index: np.ndarray  # node * WORLDS + world, for each other node that a node reaches


class Tally(NamedTuple):
    """One run's scratch."""

    reached: np.ndarray  # by node: a bit for each world
    touched: np.ndarray
    queue: np.ndarray
    state: np.ndarray  # by node: 0 untouched, 1 settled, 2 in the queue
    digits: np.ndarray  # the binary digits of each world's count
    sizes: np.ndarray  # by cursor, and one row more: each world's count
    seeds: np.ndarray  # by cursor: its set, ended by the number of nodes
    reachers: np.ndarray  # by cursor, node and world: how many of the seeds reach the node

    @classmethod
    def for_worlds(cls, worlds: Worlds) -> "Tally":
        size = len(worlds.unreachable)
        cursors = min(32, MOST_CURSOR_BYTES // (size * WORLDS)) if len(worlds.index_starts) else 0
        return cls(
            blocks(size, WORDS),
            np.zeros(size, np.uint32),
            np.zeros(size, np.uint32),
            np.zeros(size, np.uint8),
            blocks(size.bit_length(), WORDS),
            np.zeros((cursors + 1, WORLDS), np.int32),
            np.full((cursors, MOST_CURSOR_ITEMS + 1), size, np.uint32),
            np.zeros((cursors, size * WORLDS), np.uint8),
        )


def draw_worlds(
    starts: np.ndarray, targets: np.ndarray, probabilities: np.ndarray, seed: int
) -> Worlds:
    size = len(starts) - 1
    live, entered = blocks(len(targets), WORDS), blocks(size, WORDS)
    toss(targets, probabilities, generator(seed), live, entered)
    unreachable = 1 - np.bitwise_count(entered).sum(axis=1) / WORLDS
    worlds = Worlds(starts, targets, live, unreachable, np.zeros(0, np.int64), targets[:0])
    if size * WORLDS > MOST_INDEX_ENTRIES:
        return worlds
    # Beyond 16 nodes reached on average, propagating is the faster way anyway.
    index = np.empty(min(MOST_INDEX_ENTRIES, 16 * size * WORLDS) + 4, np.uint32)
    index_starts = np.zeros(size + 1, np.int64)
    if not fill_index(worlds, Tally.for_worlds(worlds), index_starts, index):
        return worlds
    return worlds._replace(index_starts=index_starts, index=index[: index_starts[-1]])


@kernel
def toss(
    targets: np.ndarray,
    probabilities: np.ndarray,
    rng: np.ndarray,
    live: np.ndarray,
    entered: np.ndarray,
) -> None:
    for arc in range(len(targets)):
        for word in range(WORDS):
            live[arc, word] = coins(rng, probabilities[arc])
            entered[targets[arc], word] |= live[arc, word]


@kernel
def fill_index(worlds: Worlds, tally: Tally, starts: np.ndarray, index: np.ndarray) -> bool:
    """Whether the index fits into `index`."""
    count = 0
    for source in range(len(starts) - 1):
        tally.touched[0] = source
        for node in tally.touched[: propagate(worlds, tally, tally.touched[:1])]:
            if count + WORLDS + 4 > len(index):
                return False
            found = list_items(tally.reached[node], WORDS, index[count:]) if node != source else 0
            for i in range(count, count + found):
                index[i] += node * WORLDS
            count += found
            tally.reached[node] = tally.state[node] = 0
        starts[source + 1] = count
    return True


@kernel
def propagate(worlds: Worlds, tally: Tally, seeds: np.ndarray) -> int:
    """Fill `reached`, and return how many nodes are `touched`. The caller clears those."""
    reached, touched, queue, state = tally.reached, tally.touched, tally.queue, tally.state
    for i in range(len(seeds)):
        touched[i] = queue[i] = seeds[i]
        reached[seeds[i]], state[seeds[i]] = ~np.uint64(0), 2
    head, tail, count = 0, len(seeds), len(seeds)
    while head < tail:
        node = queue[head % len(queue)]
        head, state[node] = head + 1, 1
        for arc in range(worlds.starts[node], worlds.starts[node + 1]):
            target, news = worlds.targets[arc], empty_block()
            for at in range(0, WORDS, BLOCK):
                before = load(reached[target], at)
                now = before | load(reached[node], at) & load(worlds.live[arc], at)
                news |= now ^ before
                store(reached[target], at, now)
            if count_bits(news) and state[target] < 2:
                if state[target] == 0:
                    touched[count] = target
                    count += 1
                queue[tail % len(queue)], state[target] = target, 2
                tail += 1
    return count


@step
def count_by_propagating(worlds: Worlds, tally: Tally, seeds: np.ndarray, row: int) -> None:
    digits, sizes = tally.digits, tally.sizes[row]
    digits[:] = 0
    for node in tally.touched[: propagate(worlds, tally, seeds)]:
        for at in range(0, WORDS, BLOCK):
            carry, place = load(tally.reached[node], at), 0
            while count_bits(carry):
                digit = load(digits[place], at)
                store(digits[place], at, digit ^ carry)
                carry, place = digit & carry, place + 1
        tally.reached[node] = tally.state[node] = 0
    sizes[:] = 0
    for place in range(len(digits)):
        for world in range(WORLDS):
            digit_word = digits[place, world >> 6] >> np.uint64(world & 63)
            sizes[world] += np.int64(digit_word & ONE) << place


@step
def shift(worlds: Worlds, tally: Tally, cursor: int, node: int, change: int) -> None:
    """Add a node to the cursor's set (`change` 1), or remove it (-1)."""
    reachers, sizes, edge = tally.reachers[cursor], tally.sizes[cursor], change < 0
    own = reachers[node * WORLDS :]
    for world in range(WORLDS):
        sizes[world] += change * (own[world] == edge)
        own[world] += change
    entries = worlds.index[worlds.index_starts[node] : worlds.index_starts[node + 1]]
    for i in range(len(entries)):
        entry = entries[i]
        before = reachers[entry]
        reachers[entry] = before + change
        sizes[entry & (WORLDS - 1)] += change * (before == edge)


@step
def shift_missing(
    worlds: Worlds, tally: Tally, cursor: int, nodes: np.ndarray, others: np.ndarray, change: int
) -> None:
    """Shift those of `nodes` that are not among `others`. Both are in ascending order."""
    j = 0
    for node in nodes:
        while j < len(others) and others[j] < node:
            j += 1
        if j == len(others) or others[j] != node:
            shift(worlds, tally, cursor, node, change)


@kernel
def moments(worlds: Worlds, tally: Tally, seeds: np.ndarray) -> tuple[int, int]:
    """The sum over the worlds of the number of nodes reached, and the sum of its squares."""
    row, end = len(tally.seeds), len(tally.state)
    if row and len(seeds) <= MOST_CURSOR_ITEMS:
        row = min(len(seeds) // SIZES_PER_CURSOR, row - 1)  # sets of like size are alike
        held, count = tally.seeds[row], 0
        while held[count] != end:
            count += 1
        shift_missing(worlds, tally, row, held[:count], seeds, -1)
        shift_missing(worlds, tally, row, seeds, held[:count], 1)
        for i in range(len(seeds)):
            held[i] = seeds[i]
        held[len(seeds)] = end
    else:
        count_by_propagating(worlds, tally, seeds, row)
    total, squares, sizes = 0, 0, tally.sizes[row]
    for world in range(WORLDS):
        total += sizes[world]
        squares += np.int64(sizes[world]) * sizes[world]
    return total, squares
