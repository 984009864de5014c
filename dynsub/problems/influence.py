"""Influence under the independent cascade model, and its fast estimator.

The fast estimator takes a set's mean and variance from a pool of worlds, and draws each evaluation
from the normal distribution that a mean of 500 cascades would follow.
"""

import math
import threading
from typing import NamedTuple

import numpy as np

from dynsub.compiled import kernel, step
from dynsub.compiled.draws import normal
from dynsub.errors import InputError
from dynsub.graph import Graph
from dynsub.problems.cascades import CASCADES, FreshCascades
from dynsub.problems.interface import Evaluator
from dynsub.problems.problem import digest
from dynsub.problems.subsets import has, list_items, toggle_all
from dynsub.problems.worlds import WORLDS, Tally, Worlds, draw_worlds, moments

ESTIMATORS = ("fast", "literal")
MOST_NODES, MOST_ARCS = 200_000, 2_000_000
MEMO_SLOTS = 2**21
POOLS_KEPT = 2


class Pool(NamedTuple):
    """The worlds and what is known of them. Threads fill it in; results never depend on it."""

    worlds: Worlds
    alone: np.ndarray  # by node: the mean and root mean square of its reach, or NaN if not known
    memo: np.ndarray  # by the hash of a set: a check word and its two moments


POOLS: dict[str, Pool] = {}
POOLS_LOCK = threading.Lock()


class Influence(NamedTuple):
    """The expected number of nodes that a set activates, itself included."""

    starts: np.ndarray
    targets: np.ndarray
    probabilities: np.ndarray
    estimator: str = "fast"
    pool: int = 0  # the seed of the worlds

    @classmethod
    def from_graph(cls, graph: Graph, estimator: str = "fast") -> "Influence":
        assert graph.probabilities is not None
        if graph.size > MOST_NODES or len(graph.targets) > MOST_ARCS:
            raise InputError(
                f"the graph has {graph.size:,} nodes and {len(graph.targets):,} arcs, but the "
                f"limit for influence is {MOST_NODES:,} nodes and {MOST_ARCS:,} arcs"
            )
        return cls(graph.starts, graph.targets, graph.probabilities, estimator)

    def prepare(self, stop: np.ndarray) -> "PooledSpread | FreshCascades":
        if self.estimator == "literal":
            return FreshCascades.on(self.starts, self.targets, self.probabilities, stop)
        key = digest(self)
        with POOLS_LOCK:
            pool = POOLS[key] = POOLS.pop(key, None) or self.draw_pool()
            while len(POOLS) > POOLS_KEPT:
                del POOLS[next(iter(POOLS))]
        return PooledSpread(pool, Tally.for_worlds(pool.worlds), np.zeros(1, np.uint32))

    def draw_pool(self) -> Pool:
        worlds = draw_worlds(self.starts, self.targets, self.probabilities, self.pool)
        alone = np.full((len(worlds.unreachable), 2), np.nan)
        return Pool(worlds, alone, np.zeros((MEMO_SLOTS, 3), np.uint64))


class PooledSpread(NamedTuple):
    """A subset's notes are its two moments."""

    pool: Pool
    tally: Tally
    single: np.ndarray

    @property
    def noisy(self) -> bool:
        return True

    @property
    def notes(self) -> int:
        return 2

    def of(self, items: np.ndarray, rng: np.ndarray) -> float:
        mean, deviation = mean_and_deviation(*remembered_moments(self, items))
        return mean + normal(rng) / math.sqrt(CASCADES) * deviation

    def after(
        self, problem: Evaluator, subset: np.ndarray, known: float, flips: np.ndarray, needed: float
    ) -> float:
        luck = normal(problem.rng) / math.sqrt(CASCADES)
        mean, deviation = mean_and_deviation(subset[problem.width - 2], subset[problem.width - 1])
        if len(flips) == 0:
            return mean + luck * deviation
        # By submodularity a node adds at most its own reach, and its removal loses at least
        # itself where no arc leads into it. The deviation moves by at most the root mean square
        # of that reach, by the triangle inequality.
        bound = mean + luck * deviation + 1e-9
        for item in flips:
            own_mean, own_root_mean_square = reach_alone(self, item)
            bound += -self.pool.worlds.unreachable[item] if has(subset, item) else own_mean
            bound += abs(luck) * own_root_mean_square
        if bound < needed:
            return bound
        toggle_all(subset, flips)
        items = problem.items[: list_items(subset, problem.words, problem.items)]
        toggle_all(subset, flips)
        mean, deviation = mean_and_deviation(*remembered_moments(self, items))
        return mean + luck * deviation

    def flip(self, problem: Evaluator, subset: np.ndarray, flips: np.ndarray) -> None:
        toggle_all(subset, flips)
        items = problem.items[: list_items(subset, problem.words, problem.items)]
        subset[problem.width - 2], subset[problem.width - 1] = remembered_moments(self, items)


@step
def mean_and_deviation(total: np.uint64, squares: np.uint64) -> tuple[float, float]:
    mean = total / WORLDS
    return mean, math.sqrt(max(squares / WORLDS - mean * mean, 0.0))


@step
def reach_alone(spread: PooledSpread, node: int) -> tuple[float, float]:
    known = spread.pool.alone[node]
    if math.isnan(known[0] + known[1]):
        spread.single[0] = node
        total, squares = remembered_moments(spread, spread.single)
        known[0], known[1] = total / WORLDS, math.sqrt(squares / WORLDS)
    return known[0], known[1]


@step
def scramble(word: np.uint64) -> np.uint64:
    """The finalizer of SplitMix64."""
    word = (word ^ word >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ word >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return word ^ word >> np.uint64(31)


@kernel
def remembered_moments(spread: PooledSpread, items: np.ndarray) -> tuple[np.uint64, np.uint64]:
    key = np.uint64(0)
    for item in items:
        key += scramble(np.uint64(item + 1) * np.uint64(0x9E3779B97F4A7C15))
    # The check word covers both moments, so a slot that another thread is writing does not match.
    slot = spread.pool.memo[key % np.uint64(MEMO_SLOTS)]
    total, squares = slot[1], slot[2]
    if slot[0] != key ^ scramble(total ^ scramble(squares)):
        counted = moments(spread.pool.worlds, spread.tally, items)
        total, squares = np.uint64(counted[0]), np.uint64(counted[1])
        slot[0], slot[1], slot[2] = key ^ scramble(total ^ scramble(squares)), total, squares
    return total, squares
