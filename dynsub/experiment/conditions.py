"""Statements about a table of errors, as conditions that can be counted and resampled.

A table comes in *versions*: the first is the table as it is, and the others are resamples of its
runs. So every mean, mark and condition here is an array with one entry for each version.
"""

import math
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dynsub.experiment.statistics import beats
from dynsub.experiment.tables import ROW

HOLDS, PARTLY, FAILS, UNTESTED = "holds", "in part", "fails", "not tested"
NEAR_MISS = "one borderline miss"
BORDERLINE = 0.2  # a missed condition is borderline if this share of the resamples meets it

Place = tuple[str, int, str]  # the instance, τ and interval of a row of the table


class Results:
    """Means and significance marks by place and algorithm. What was not run raises KeyError."""

    def __init__(self, errors: pd.DataFrame, resamples: int = 0, seed: int = 0) -> None:
        self.means: dict[tuple, np.ndarray] = {}
        self.wins: dict[tuple, np.ndarray] = {}
        for place, group in errors.groupby(ROW, sort=False):
            own = group.pivot(index="algorithm", columns="run", values="error")
            drawn = versions(own.shape[1], resamples, seed)
            samples = own.to_numpy()[:, drawn].swapaxes(0, 1)  # by version, algorithm and run
            means, wins = samples.mean(axis=2), beats(samples)
            for i, first in enumerate(own.index):
                self.means[first, place] = means[:, i]
                for j, second in enumerate(own.index):
                    self.wins[first, second, place] = wins[:, i, j]

    def lead(self, first: str, second: str, place: Place) -> np.ndarray:
        return self.means[second, place] - self.means[first, place]


def versions(runs: int, resamples: int, seed: int) -> np.ndarray:
    """The runs of each version. A resample draws whole sequences, with replacement, and every cell
    gets the same ones, so the algorithms stay paired."""
    drawn = np.random.default_rng(seed).integers(runs, size=(resamples, runs))
    return np.vstack([np.arange(runs), drawn])


class Condition(NamedTuple):
    says: str
    cells: set[tuple[str, int, str]]  # the instance, τ and algorithm of each that it reads
    met: Callable[[Results], np.ndarray]


class Check(NamedTuple):
    """Conditions of one kind, with a sentence for them all. A remark has only the sentence."""

    says: str
    conditions: Sequence[Condition] = ()


class Relation(NamedTuple):
    """`sentence` and `test` both take algorithms and then places."""

    sentence: str
    test: Callable[..., np.ndarray]

    def __call__(self, *given: Any) -> Check:
        """Takes texts that name algorithms, separated by spaces, and then lists of places. The
        check has every combination of the algorithms, with the lists gone through side by side."""
        names = [x.split() for x in given if isinstance(x, str)]
        lists = given[len(names) :]
        cases = product(zip(*lists, strict=True), product(*names))
        says = self.sentence.format(*map("/".join, names), *map(in_words, lists))
        return Check(says, [self.condition(algorithms, places) for places, algorithms in cases])

    def condition(self, algorithms: Sequence[str], places: Sequence[Place]) -> Condition:
        says = self.sentence.format(*algorithms, *(in_words([place]) for place in places))
        cells = {(name, tau, x) for name, tau, _ in places for x in algorithms}
        return Condition(says, cells, lambda results: self.test(results, *algorithms, *places))


def in_words(places: Sequence[Place]) -> str:
    """Places that are every combination of some instances, values of τ and intervals."""
    names, taus, periods = (
        ", ".join(map(str, dict.fromkeys(x))) for x in zip(*places, strict=True)
    )
    return f"{names} at τ = {taus}" + ("" if periods == "1-200" else f", periods {periods}")


def at_least(count: int, check: Check) -> Check:
    """One condition in place of the check's several."""
    parts = check.conditions
    says = f"{check.says} (at least {count} of these {len(parts)})"
    cells = set().union(*(part.cells for part in parts))
    whole = Condition(says, cells, lambda t: np.sum([x.met(t) for x in parts], axis=0) >= count)
    return Check(says, [whole])


def most(check: Check) -> Check:
    return at_least(len(check.conditions) // 2 + 1, check)


class Judgement(NamedTuple):
    verdict: str
    score: float = math.nan  # the share of the conditions that is met
    stability: float = math.nan  # the share of the resamples with the same verdict
    unmet: str = ""


def judged(conditions: Sequence[Condition], results: Results) -> Judgement:
    try:
        met = np.array([condition.met(results) for condition in conditions])
    except KeyError:
        return Judgement(UNTESTED)
    unmet = (x.says for x, holds in zip(conditions, met[:, 0], strict=True) if not holds)
    return judgement(met)._replace(unmet="; ".join(unmet))


def judgement(met: np.ndarray) -> Judgement:
    """A claim holds if all its conditions are met, in part if half are, and otherwise fails.

    `met` has a row for each condition, and a column for each version.
    """
    misses = (~met).sum(axis=0)
    verdicts = np.where(2 * misses <= len(met), PARTLY, FAILS).astype(object)
    verdicts[misses == 0] = HOLDS
    if met.shape[1] == 1:
        return Judgement(verdicts[0], met.mean())
    borderline = met[:, 1:].mean(axis=1) >= BORDERLINE
    verdicts[(misses == 1) & ~met[borderline].all(axis=0)] = NEAR_MISS
    return Judgement(verdicts[0], met[:, 0].mean(), np.mean(verdicts[1:] == verdicts[0]))
