"""Route costs: a fee for each chosen node, plus the length of a route that joins them.

Neither cost is monotone: one more node can make a route shorter.
"""

from typing import Any, NamedTuple

import numpy as np

from dynsub.compiled import step
from dynsub.compiled.instructions import (
    BLOCK,
    OVERRUN,
    empty_block,
    load,
    lowest_bit,
    popcount,
    store,
)
from dynsub.problems.coverage.objective import bit_table
from dynsub.problems.digests import digest
from dynsub.problems.interface import Evaluator, from_scratch
from dynsub.problems.subsets import Items, Subset, copy, has, list_items, toggle, toggle_all

ROUTES = ("tree", "tour")
SCALE = 10**12  # lengths are whole ticks of this fineness, so that sums are exact in any order
FEE = SCALE // 10


class Roads(NamedTuple):
    places: np.ndarray  # by node: x and y
    ends: np.ndarray  # by road: its two nodes
    route: str = "tree"
    effort: float = 6

    @property
    def digest(self) -> str:
        return digest((self.places, self.ends, self.route), "Roads")

    @property
    def lengths(self) -> np.ndarray:
        offsets = self.places[self.ends[:, 0]] - self.places[self.ends[:, 1]]
        return np.sqrt((offsets * offsets).sum(axis=1))

    def prepare(self, stop: np.ndarray) -> "SpanningTree | Tour":
        size, lengths = len(self.places), self.lengths
        if self.route == "tour":
            from scipy import sparse  # slow to load, and only tours need it

            roads = sparse.csr_array((lengths, self.ends.T.astype(np.int32)), shape=(size, size))
            distances = sparse.csgraph.shortest_path(roads, directed=False)
            ranks = distances.argsort(kind="stable").argsort().astype(np.uint16)
            return Tour(distances, ranks, np.zeros(size, np.uint32))
        order = np.argsort(lengths, kind="stable")
        first, second = self.ends[order].T.astype(np.uint32, order="C")
        numbers, ticks = np.arange(len(order)), np.rint(lengths[order] * SCALE).astype(np.int64)
        between = np.zeros((size, size), np.int64)
        between[first, second] = between[second, first] = ticks
        touching = bit_table(size, len(order), np.r_[first, second], np.r_[numbers, numbers])
        return SpanningTree(
            first,
            second,
            ticks,
            between,
            touching,
            neighbours=bit_table(size, size, np.r_[first, second], np.r_[second, first]),
            inside=np.zeros(touching.shape[1], np.uint64),
            roads=np.zeros(len(order) + OVERRUN, np.uint32),
            leaders=np.zeros(size, np.uint32),
        )


class SpanningTree(NamedTuple):
    """The minimum spanning tree of the roads among the set's own nodes, or ∞ if there is none."""

    first: np.ndarray  # roads are numbered from the shortest up
    second: np.ndarray
    lengths: np.ndarray
    between: np.ndarray  # the lengths again, by pair of nodes
    touching: np.ndarray  # by node: a bit for each road that ends there
    neighbours: np.ndarray
    inside: np.ndarray
    roads: np.ndarray
    leaders: np.ndarray

    def of(self, items: Items, rng: np.ndarray) -> float:
        """Kruskal's algorithm."""
        for at in range(0, len(self.inside), BLOCK):
            one_end = both_ends = empty_block()
            for item in items:
                roads = load(self.touching[item], at)
                both_ends |= one_end & roads
                one_end |= roads
            store(self.inside, at, both_ends)
        for item in items:
            self.leaders[item] = item
        length, parts = 0, len(items)
        for road in self.roads[: list_items(self.inside, len(self.inside), self.roads)]:
            one = leader(self.leaders, self.first[road])
            other = leader(self.leaders, self.second[road])
            self.leaders[max(one, other)] = min(one, other)
            length += self.lengths[road] * (one != other)
            parts -= one != other
        return (len(items) * FEE + length) / SCALE if parts <= 1 else np.inf

    def after(
        self, evaluator: Evaluator, subset: Subset, known: float, flips: Items, needed: float
    ) -> float:
        # A node with one road into the set is a leaf of the tree, and changes nothing else.
        ticks, only_leaves = int(min(known, 1e6) * SCALE + 0.5), known < np.inf
        for item in flips:
            toggle(subset, item)
            roads, neighbour = roads_into(self, subset, item, evaluator.words)
            only_leaves &= roads == 1
            ticks += (FEE + self.between[item, neighbour]) * (2 * has(subset, item) - 1)
        stranded = False
        for item in flips:
            if has(subset, item):
                stranded |= roads_into(self, subset, item, evaluator.words)[0] == 0
        size = 0
        for i in range(evaluator.words):
            size += popcount(subset[i])
        toggle_all(subset, flips)
        if only_leaves:
            return ticks / SCALE
        return np.inf if stranded and size > 1 else from_scratch(self, evaluator, subset, flips)


@step
def leader(leaders: np.ndarray, node: int) -> int:
    top = leaders[leaders[leaders[node]]]  # nearly always far enough, and needs no branch
    while leaders[top] != top:
        top = leaders[top]
    leaders[node] = top
    return top


@step
def roads_into(tree: SpanningTree, subset: Subset, node: int, words: int) -> tuple[int, int]:
    """How many roads lead from `node` into the subset, and where the last of them ends."""
    count, neighbour = 0, 0
    for i in range(words):
        shared = subset[i] & tree.neighbours[node, i]
        count += popcount(shared)
        neighbour = 64 * i + lowest_bit(shared) if shared else neighbour
    return count, neighbour


class Tour(NamedTuple):
    """A round trip over shortest paths: from the lowest node, always on to the nearest one left."""

    distances: np.ndarray
    ranks: np.ndarray  # `ranks[a, b]` nodes are nearer to a than b is, or as near and lower
    left: np.ndarray

    def of(self, items: Items, rng: np.ndarray) -> float:
        if len(items) == 0:
            return 0.0
        left, here, length = self.left, items[0], 0.0
        copy(items[1:], left)
        for count in range(len(items) - 1, 0, -1):
            # The least of these numbers holds the least rank, and in its low bits the place.
            ranks = self.ranks[here]
            least: Any = 1 << 32
            for place in range(count):
                least = min(least, np.int64(ranks[left[place]]) << 16 | place)
            place = least & 0xFFFF
            length += self.distances[here, left[place]]
            here, left[place] = left[place], left[count - 1]
        return len(items) * FEE / SCALE + length + self.distances[here, items[0]]
