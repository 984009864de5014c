"""Reverse-reachable sets (Borgs, Brautbar, Chayes and Lucier, 2014), drawn in parallel.

A *sample* is a node, its *root*, with all nodes that reach it in one random world. A set of seeds
activates the root in that world just if it meets the sample. So its spread is n times the share
of the samples that it covers.
"""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import joblib
import numpy as np

from dynsub.compiled import kernel
from dynsub.compiled.draws import below, generator
from dynsub.problems.coverage.objective import SparseCoverage
from dynsub.problems.influence.cascades import FreshCascades, cascade
from dynsub.problems.influence.objective import Influence, scramble
from dynsub.problems.subsets import copy

BYTES_A_MEMBER, BYTES_A_SAMPLE = 8, 16  # lists in both directions, and where each starts
CHUNK = 2**18  # members, roughly, that a thread draws at a time


def reversed_arcs(graph: Influence) -> FreshCascades:
    size, order = len(graph.starts) - 1, np.argsort(graph.targets, kind="stable")
    sources = np.repeat(np.arange(size, dtype=np.uint32), np.diff(graph.starts))
    starts = np.r_[0, np.bincount(graph.targets, minlength=size).cumsum()]
    return FreshCascades.on(starts, sources[order], graph.probabilities[order], np.zeros(1, bool))


class Sampler:
    """Sample i depends on the seed and on i alone, so it does not matter who draws it, or when.

    With `in_turn` the nodes take turns as roots, in a shuffled order, which takes out some noise.
    """

    def __init__(self, reverse: FreshCascades, seed: int, memory: float, in_turn: bool) -> None:
        self.reverse, self.size, self.memory = reverse, len(reverse.starts) - 1, memory
        rng = np.random.default_rng(seed)
        self.key = np.uint64(rng.integers(2**63))
        self.turns = rng.permutation(self.size if in_turn else 0).astype(np.uint32)
        self.starts = np.zeros(1, np.int64)  # sample i is members[starts[i]:starts[i + 1]]
        self.members = np.zeros(0, np.uint32)
        self.appearances = np.zeros(self.size, np.int64)  # by node

    @property
    def count(self) -> int:
        return len(self.starts) - 1

    def extend(self, count: int, jobs: int, stop: np.ndarray) -> bool:
        """Draw until there are `count` samples. False if the memory ends before that."""
        jobs = jobs or joblib.cpu_count()
        ends, used, drawn = [self.starts], self.starts[-1], self.count
        with ThreadPoolExecutor(jobs) as pool:
            while drawn < count and bytes_for(used, drawn) <= self.memory:
                if stop[0]:
                    raise InterruptedError
                each = min(CHUNK * drawn // max(used, 1), 2 * drawn) + 1
                last = min(count, drawn + 4 * jobs * each)
                edges = np.linspace(drawn, last, 4 * jobs + 1).astype(int).tolist()
                for sizes, members, appearances in pool.map(self.chunk, pairwise(edges)):
                    if used + len(members) > len(self.members):
                        self.members.resize(used + len(members) + used // 8, refcheck=False)
                    self.members[used : used + len(members)] = members
                    self.appearances += appearances
                    ends.append(used + sizes.cumsum())
                    used, drawn = used + len(members), drawn + len(sizes)
        self.starts = np.concatenate(ends)
        if bytes_for(used, drawn) <= self.memory:
            return True
        needs = bytes_for(self.starts, np.arange(len(self.starts)))
        self.shorten(int(needs.searchsorted(self.memory, "right")) - 1)
        return False

    def chunk(self, span: tuple[int, int]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        first, last = span
        active, queue = np.zeros(self.size, bool), np.empty(self.size + 1, np.uint32)
        graph, rng = self.reverse._replace(active=active, queue=queue), generator(0)
        sizes, parts, done = np.zeros(last - first, np.int64), [self.members[:0].copy()], 0
        while done < len(sizes):
            members = np.empty(2 * CHUNK + self.size, np.uint32)
            drawn, used = draw(
                graph, self.turns, self.key, first + done, rng, sizes[done:], members
            )
            parts.append(members[:used])
            done += drawn
        members = np.concatenate(parts)
        return sizes, members, np.bincount(members, minlength=self.size)

    def shorten(self, count: int) -> None:
        np.subtract.at(self.appearances, self.members[self.starts[count] : self.starts[-1]], 1)
        self.starts = self.starts[: count + 1]

    def covered_by(self, nodes: np.ndarray) -> int:
        chosen = np.zeros(self.size, bool)
        chosen[nodes] = True
        return count_met(self.starts, self.members, chosen)

    def as_coverage(self) -> SparseCoverage:
        """Each node covers the samples that it is in. This ends the sampling."""
        self.members.resize(self.starts[-1], refcheck=False)
        starts, samples = np.r_[0, self.appearances.cumsum()], np.empty_like(self.members)
        invert(self.starts, self.members, starts.copy(), samples)
        seen, notes = np.zeros(self.count, bool), -(-self.count // 64)
        return SparseCoverage(starts, samples, self.starts, self.members, seen, notes)


def bytes_for(members: Any, samples: Any) -> Any:
    return BYTES_A_MEMBER * members + BYTES_A_SAMPLE * samples


@kernel
def draw(
    graph: FreshCascades,
    turns: np.ndarray,
    key: np.uint64,
    first: int,
    rng: np.ndarray,
    sizes: np.ndarray,
    members: np.ndarray,
) -> tuple[int, int]:
    """Draw samples from number `first` on, while any would fit. Count them and their members."""
    size, drawn, used = len(graph.starts) - 1, 0, 0
    while drawn < len(sizes) and used + size <= len(members):
        for word in range(4):  # the generator starts from four outputs of SplitMix64
            place = np.uint64(4 * (first + drawn) + word)
            rng[word] = scramble(key + place * np.uint64(0x9E3779B97F4A7C15))
        members[used] = turns[(first + drawn) % size] if len(turns) else below(rng, size)
        sizes[drawn] = reached = cascade(graph, members[used : used + 1], rng)
        copy(graph.queue[:reached], members[used:])
        drawn, used = drawn + 1, used + reached
    return drawn, used


@kernel
def count_met(starts: np.ndarray, members: np.ndarray, chosen: np.ndarray) -> int:
    total = 0
    for sample in range(len(starts) - 1):
        for node in members[starts[sample] : starts[sample + 1]]:
            if chosen[node]:
                total += 1
                break
    return total


@kernel
def invert(
    starts: np.ndarray, members: np.ndarray, places: np.ndarray, samples: np.ndarray
) -> None:
    """A counting sort, since numpy's sorts would need thrice the memory."""
    for sample in range(len(starts) - 1):
        for node in members[starts[sample] : starts[sample + 1]]:
            samples[places[node]] = sample
            places[node] += 1
