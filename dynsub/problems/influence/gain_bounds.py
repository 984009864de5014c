"""Bounds on what one node adds to a set's spread, or takes from it, in a pool of worlds.

Spread is submodular in every world. So a node adds no more to a set than to the part of the set
that lies *near* the node, and removing it loses no less than if every other node were a seed.
Most offspring can be rejected on these bounds, without being evaluated.
"""

from typing import NamedTuple

import numpy as np

from dynsub.problems.influence.worlds import WORLDS, Worlds, reach_of

NEAR = 10
MOST_NODES_WITH_CONTEXT = 1024
GAIN, ROOT_MEAN_SQUARE, LOSS = range(3)


class Margins(NamedTuple):
    near: np.ndarray  # by node: those whose reach overlaps its own most; none on a large graph
    table: np.ndarray  # by node and by which near nodes are seeds; NaN until it is needed


def find_margins(worlds: Worlds) -> Margins:
    from scipy import sparse  # slow to load, and only this needs it

    size = len(worlds.unreachable)
    if not len(worlds.index_starts) or size > MOST_NODES_WITH_CONTEXT:
        table = np.full((size, 1, 3), np.nan)
        table[:, 0, LOSS] = worlds.unreachable
        return Margins(np.zeros((size, 0), np.uint32), table)

    reach = [reach_of(worlds, node).astype(np.int64) for node in range(size)]
    chances = np.array([np.bincount(entries // WORLDS, minlength=size) for entries in reach], float)
    overlap = chances @ chances.T
    np.fill_diagonal(overlap, -1)
    near = np.argsort(-overlap, kind="stable")[:, : min(NEAR, size - 1)].astype(np.uint32)

    reachers = np.bincount(worlds.entries, minlength=size * WORLDS)  # besides the node itself
    marks, contexts = np.zeros(size * WORLDS, np.uint16), 1 << near.shape[1]
    table = np.zeros((size, contexts, 3))
    for node, entries in enumerate(reach):
        # An entry's mark has a bit for each near node that reaches it too.
        marks[entries] = 0
        for bit, other in enumerate(near[node]):
            marks[reach[other]] |= 1 << bit
        own = marks[entries]
        counts = sparse.csr_array((np.ones(len(own)), (own, entries % WORLDS)), (contexts, WORLDS))
        pairs = (counts @ counts.T).tocoo()
        squares = mean_of_missed(pairs.row | pairs.col, pairs.data, contexts)
        table[node, :, GAIN] = mean_of_missed(own, None, contexts)
        table[node, :, ROOT_MEAN_SQUARE] = np.sqrt(squares)
        only_near = reachers[entries] == np.bitwise_count(own)
        table[node, :, LOSS] = mean_of_missed(own[only_near], None, contexts)
    return Margins(near, table)


def mean_of_missed(marks: np.ndarray, weights: np.ndarray | None, contexts: int) -> np.ndarray:
    """For each context, the weight per world of the marks that share no bit with it."""
    sums = np.bincount(marks, weights, minlength=contexts)
    for bit in range(contexts.bit_length() - 1):
        halves = sums.reshape(-1, 2, 1 << bit)
        halves[:, 1] += halves[:, 0]
    return sums[::-1] / WORLDS
