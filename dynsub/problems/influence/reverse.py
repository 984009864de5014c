"""The reverse estimator: influence as coverage of reverse-reachable samples, drawn once."""

import math
import threading
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dynsub.base.errors import InputError
from dynsub.problems.coverage.objective import SparseCoverage
from dynsub.problems.digests import digest, seed_of
from dynsub.problems.influence.objective import Influence
from dynsub.problems.influence.sampling import Sampler, reversed_arcs
from dynsub.problems.interface import Evaluator, after, flip, of
from dynsub.problems.problem import Sampled
from dynsub.problems.subsets import Items, Subset

ACCURACY, MEMORY = 0.005, 1000  # the defaults; the memory is in MB
YARDSTICK = 50  # accuracy is that of this many nodes together: those in the most samples
FRESH = 4  # there are this many times fewer fresh samples
# The search's samples number one of these. That few choices let a bound hold for all at once.
COUNTS = np.unique(np.geomspace(16, 2**31, 400).astype(np.int64))
RISK = 0.001  # that a bound is wrong
KEPT = 2


class Samples(NamedTuple):
    searched: SparseCoverage
    fresh: SparseCoverage
    accuracy: float  # as reached


DRAWN: dict[str, Samples] = {}
DRAWN_LOCK = threading.Lock()


@dataclass(frozen=True, eq=False)
class ReverseInfluence(Influence, Sampled):
    """Only the recipe travels to a worker. Each process draws the same samples from it."""

    estimator: str = "reverse"
    accuracy: float = ACCURACY
    memory: float = MEMORY
    seed: int = 0
    effort = 100

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def digest(self) -> str:
        graph = self.starts, self.targets, self.probabilities
        memory = MEMORY if self.memory == MEMORY else self.memory  # 1000.0 must seed runs as 1000
        return digest((*graph, self.accuracy, memory, self.seed), "ReverseInfluence")

    def samples(self, jobs: int = 1, stop: np.ndarray | None = None) -> Samples:
        """A run has one core, so whoever may use more asks for the samples before the runs."""
        stop = np.zeros(1, bool) if stop is None else stop
        with DRAWN_LOCK:
            found = DRAWN.pop(self.digest, None)
            while len(DRAWN) >= KEPT:
                del DRAWN[next(iter(DRAWN))]
            DRAWN[self.digest] = found or self.draw(jobs, stop)
            return DRAWN[self.digest]

    def draw(self, jobs: int, stop: np.ndarray) -> Samples:
        """A set that covers c samples has a relative standard error of at most 1 / √c."""
        reverse, share = reversed_arcs(self), 1e6 * self.memory / (FRESH + 1)
        sampler = Sampler(reverse, seed_of("searched", self.seed), FRESH * share, in_turn=True)
        wanted, covered, fits = self.accuracy**-2, 1, True
        while fits and covered < wanted and sampler.count < COUNTS[-1]:
            goal = sampler.count * min(wanted / covered, 8)
            fits = sampler.extend(COUNTS[goal < COUNTS].min(initial=COUNTS[-1]), jobs, stop)
            self.check_enough(sampler.count, COUNTS[0])
            sampler.shorten(COUNTS[sampler.count >= COUNTS].max())
            strongest = np.argsort(-sampler.appearances, kind="stable")[:YARDSTICK]
            covered = sampler.covered_by(strongest)
        searched = sampler.as_coverage()
        sampler = Sampler(reverse, seed_of("fresh", self.seed), share, in_turn=False)
        sampler.extend(len(searched.seen) // FRESH, jobs, stop)
        self.check_enough(sampler.count, 1)
        return Samples(searched, sampler.as_coverage(), covered**-0.5)

    def check_enough(self, count: int, least: int) -> None:
        if count < least:
            raise InputError(f"{self.memory:g} MB hold too few samples of this graph; raise memory")

    def shortfall(self, jobs: int) -> str | None:
        searched, _, reached = self.samples(jobs)
        if reached <= self.accuracy:
            return None
        return (
            f"the cap of {self.memory:g} MB holds {len(searched.seen):,} samples, of "
            f"{len(searched.owners) / len(searched.seen):,.0f} nodes on average, so the accuracy "
            f"is {reached:.2%} and not {self.accuracy:.2%}; for that, raise memory to about "
            f"{float(f'{1.1 * self.memory * (reached / self.accuracy) ** 2:.2g}'):,.10g} MB"
        )

    def prepare(self, stop: np.ndarray) -> "Scaled":  # type: ignore[override]
        sets = self.samples(stop=stop).searched
        sets = sets._replace(seen=np.zeros_like(sets.seen))
        return Scaled(sets, len(sets.seen), self.size, sets.notes)

    def report(self, items: Items) -> dict[str, float]:
        """A search favours the sets that its samples flatter, so an answer is measured afresh."""
        sets = self.samples().fresh
        met = np.zeros_like(sets.seen)
        for item in items:
            met[sets.elements[sets.starts[item] : sets.starts[item + 1]]] = True
        covered, count = np.count_nonzero(met), len(met)
        share = (covered + 1) / (count + 2)  # so that meeting all or none does not pass for exact
        error = math.sqrt(share * (1 - share) / count) if 0 < len(items) < self.size else 0.0
        return {"value": self.size * covered / count, "standard_error": self.size * error}

    def sampled_sets(self) -> tuple[np.ndarray, np.ndarray, int]:
        sets = self.samples(jobs=0).searched  # for a bound in `solve`, which may use every core
        return sets.starts, sets.elements, len(sets.seen)

    def spread_at_most(self, covered: float) -> float:
        """By Chernoff's bound, a count of mean m is below m - √(2 a m) with chance at most e^-a."""
        half = math.log(len(COUNTS) / RISK) / 2
        mean = (math.sqrt(covered + half) + math.sqrt(half)) ** 2
        return self.size * min(mean / len(self.samples().searched.seen), 1)


class Scaled(NamedTuple):
    """Coverage of the samples, in units of spread."""

    sets: SparseCoverage
    samples: int
    size: int
    notes: int
    submodular: bool = True

    def of(self, items: Items, rng: np.ndarray) -> float:
        return of(self.sets, items, rng) * self.size / self.samples

    def after(
        self, evaluator: Evaluator, subset: Subset, known: float, flips: Items, needed: float
    ) -> float:
        rate = self.samples / self.size
        covered = after(
            self.sets, evaluator, subset, np.rint(known * rate), flips, needed * rate - 0.5
        )
        return covered * self.size / self.samples

    def flip(self, evaluator: Evaluator, subset: Subset, flips: Items) -> None:
        flip(self.sets, evaluator, subset, flips)
