"""Claims about a table of errors, as conditions that can be counted and resampled.

A table comes in *versions*: the first is the table as it is, and the others are resamples of its
runs. So every mean, mark and condition here is an array with one entry for each version.
"""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from dynsub.experiment.statistics import beats
from dynsub.experiment.tables import CELL, ROW, pairs

HOLDS, PARTLY, FAILS, UNTESTED = "holds", "in part", "fails", "not tested"
NEAR_MISS = "one borderline miss"
BORDERLINE = 0.2  # a missed condition is borderline if this share of the resamples meets it

Row = tuple[str, int, str]  # instance, τ and interval


class Condition(NamedTuple):
    says: str
    met: np.ndarray
    cells: frozenset[tuple[str, int, str]]  # the instance, τ and algorithm of each that it reads

    def negated(self) -> "Condition":
        return self._replace(says=f"it is not so that {self.says}", met=~self.met)


class Table:
    """Means and significance marks by row and algorithm. What was not run raises KeyError."""

    def __init__(self) -> None:
        self.means: dict[tuple, np.ndarray] = {}
        self.wins: dict[tuple, np.ndarray] = {}

    @classmethod
    def of_cells(cls, cells: pd.DataFrame) -> "Table":
        table = cls()
        for *row, algorithm, mean in cells[[*CELL, "mean"]].itertuples(index=False):
            table.means[tuple(row), algorithm] = np.array([mean])
        for *row, first, second, sign in pairs(cells).itertuples(index=False):
            table.wins[tuple(row), first, second] = np.array([sign == 1])
            table.wins[tuple(row), second, first] = np.array([sign == -1])
        return table

    @classmethod
    def of_errors(cls, errors: pd.DataFrame, resamples: int = 0, seed: int = 0) -> "Table":
        table, drawn = cls(), versions(errors["run"].nunique(), resamples, seed)
        for row, group in errors.groupby(ROW, sort=False):
            own = group.pivot(index="algorithm", columns="run", values="error")
            samples = own.to_numpy()[:, drawn].swapaxes(0, 1)  # by version, algorithm and run
            means, wins = samples.mean(axis=2), beats(samples)
            for i, first in enumerate(own.index):
                table.means[row, first] = means[:, i]
                for j, second in enumerate(own.index):
                    table.wins[row, first, second] = wins[:, i, j]
        return table

    def each(
        self,
        relation: str,
        firsts: str,
        seconds: str,
        rows: Iterable[Row],
        holds: Callable[[Row, str, str], np.ndarray],
    ) -> list[Condition]:
        """A condition for each row and pair. Names of algorithms are separated by spaces."""
        return [
            Condition(
                f"{a} {relation} {b} on {place(row)}", holds(row, a, b), cells_read([row], a, b)
            )
            for row, a, b in product(rows, firsts.split(), seconds.split())
        ]

    def beats(self, winners: str, losers: str, rows: Iterable[Row]) -> list[Condition]:
        """That each winner is significantly better than each loser."""
        return self.each("beats", winners, losers, rows, lambda *key: self.wins[key])

    def does_not_beat(self, firsts: str, seconds: str, rows: Iterable[Row]) -> list[Condition]:
        return self.each("does not beat", firsts, seconds, rows, lambda *key: ~self.wins[key])

    def lower(self, firsts: str, seconds: str, rows: Iterable[Row]) -> list[Condition]:
        def holds(row: Row, a: str, b: str) -> np.ndarray:
            return self.lead(row, a, b) > 0

        return self.each("has a lower mean than", firsts, seconds, rows, holds)

    def lead(self, row: Row, first: str, second: str) -> np.ndarray:
        return self.means[row, second] - self.means[row, first]


def versions(runs: int, resamples: int, seed: int) -> np.ndarray:
    """The runs of each version. A resample draws whole sequences, with replacement, and every cell
    gets the same ones, so the algorithms stay paired."""
    drawn = np.random.default_rng(seed).integers(runs, size=(resamples, runs))
    return np.vstack([np.arange(runs), drawn])


def place(row: Row) -> str:
    instance, tau, interval = row
    periods = "" if interval == "1-200" else f", periods {interval}"
    return f"{instance} at τ = {tau}{periods}"


def cells_read(rows: Iterable[Row], *algorithms: str) -> frozenset[tuple[str, int, str]]:
    return frozenset((name, tau, x) for (name, tau, _), x in product(rows, algorithms))


def at_least(count: float, parts: Sequence[Condition], says: str) -> Condition:
    met = np.sum([part.met for part in parts], axis=0) >= count
    return Condition(says, met, frozenset().union(*(part.cells for part in parts)))


def most(parts: Sequence[Condition], says: str) -> Condition:
    found = sum(part.met[0] for part in parts)
    return at_least(len(parts) // 2 + 1, parts, f"{says} in most cases ({found} of {len(parts)})")


class Claim(NamedTuple):
    says: str
    source: str
    check: str
    conditions: Callable[[Table], list[Condition]]

    def conditions_on(
        self, table: Table, instances: Collection[str] | None = None
    ) -> list[Condition]:
        """Those that read only `instances`. There are none if the table lacks a cell."""
        try:
            every = self.conditions(table)
        except KeyError:
            return []
        if instances is None:
            return every
        return [x for x in every if all(name in instances for name, _, _ in x.cells)]


class Judgement(NamedTuple):
    verdict: str
    score: float = math.nan  # the share of the conditions that is met
    stability: float = math.nan  # the share of the resamples with the same verdict
    met: str = ""
    unmet: str = ""


def judged(conditions: Sequence[Condition]) -> Judgement:
    """A claim holds if all its conditions are met, in part if half are, and otherwise fails."""
    if not conditions:
        return Judgement(UNTESTED)
    met = np.array([condition.met for condition in conditions])  # by condition and version
    misses = (~met).sum(axis=0)
    verdicts = np.where(2 * misses <= len(conditions), PARTLY, FAILS).astype(object)
    verdicts[misses == 0] = HOLDS
    stability = math.nan
    if met.shape[1] > 1:
        borderline = met[:, 1:].mean(axis=1) >= BORDERLINE
        verdicts[(misses == 1) & ~met[borderline].all(axis=0)] = NEAR_MISS
        stability = np.mean(verdicts[1:] == verdicts[0])
    unmet = "; ".join(condition.says for condition in conditions if not condition.met[0])
    count = f"{met[:, 0].sum()} of {len(conditions)}"
    return Judgement(verdicts[0], met[:, 0].mean(), stability, count, unmet)
