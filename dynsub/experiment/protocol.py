"""The comparison: algorithms along shared budget sequences, against a baseline."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, product
from typing import Any, NamedTuple, Protocol

import numpy as np

from dynsub.algorithms.custom import Algorithm
from dynsub.algorithms.search import Configured
from dynsub.base.checks import MOST_PERIODS, whole
from dynsub.base.errors import InputError, warn
from dynsub.execution.runner import Runner
from dynsub.execution.runs import Record, Run
from dynsub.experiment.walks import BudgetWalk
from dynsub.problems.problem import Problem


class Instance(NamedTuple):
    name: str
    problem: Problem
    walk: BudgetWalk
    note: str = ""  # what a reader must know of where it comes from


class Rules(Protocol):
    """How the algorithms and the baseline are set up for an instance."""

    def algorithm(self, name: str, instance: Instance) -> Configured: ...
    def baseline(self, instance: Instance) -> Configured: ...


class Plan(NamedTuple):
    algorithms: Sequence[str | Algorithm]
    taus: Sequence[int]
    runs: int
    changes: int
    baseline: int  # evaluations for each distinct budget
    reading: Rules
    seed: int = 0
    baseline_seed: int | None = None  # to keep the yardstick of another seed

    @property
    def evaluations(self) -> int:
        """Those of one algorithm on one instance, and of one baseline."""
        return self.runs * self.changes * sum(self.taus) + self.baseline

    def set_up(self, instance: Instance) -> list[Configured | Algorithm]:
        """The baseline's search and then the algorithms, with their settings on this instance."""
        return [self.reading.baseline(instance)] + [
            x if isinstance(x, Algorithm) else self.reading.algorithm(x, instance)
            for x in self.algorithms
        ]


@dataclass
class Outcome:
    """All runs on one instance. A greedy algorithm has the same records under every τ."""

    instance: Instance
    budgets: np.ndarray  # by sequence and period
    baselines: dict[float, Record]
    records: dict[tuple[int, str], list[Record]] = field(default_factory=dict)

    def errors(self, tau: int, algorithm: str, values: str = "values") -> np.ndarray:
        """The baseline's value minus the algorithm's, by sequence and period."""
        levels = np.array(list(self.baselines))
        best = np.concatenate([record[values] for record in self.baselines.values()])
        held = np.array([record[values] for record in self.records[tau, algorithm]])
        return best[levels.searchsorted(self.budgets)] - held

    def nearest_cell(self, tau: float, algorithm: str) -> tuple[int, str]:
        """This τ and algorithm or, if they were not run, the pair that is most like them."""
        return min(self.records, key=lambda cell: (cell[1] != algorithm, abs(cell[0] - tau)))


class Layout(NamedTuple):
    """The runs on one instance, before they are made."""

    instance: Instance
    walks: list[tuple[float, ...]]
    baselines: dict[float, Run]
    cells: dict[tuple[int, str], list[Run]]

    @property
    def runs(self) -> list[Run]:
        return list(dict.fromkeys(chain(self.baselines.values(), *self.cells.values())))


def lay_out(instance: Instance, plan: Plan) -> Layout:
    problem = instance.problem
    yardstick, *lineup = plan.set_up(instance)
    walks = [instance.walk.sequence(plan.seed, k, plan.changes) for k in range(plan.runs)]
    seed = plan.seed if plan.baseline_seed is None else plan.baseline_seed
    baselines = {
        budget: Run(problem, yardstick, (budget,), plan.baseline, seed)
        for budget in sorted({budget for walk in walks for budget in walk})
    }
    cells: dict[tuple[int, str], list[Run]] = {}
    for tau, algorithm in product(plan.taus, lineup):
        greedy = isinstance(algorithm, Configured) and algorithm.search.greedy
        spent = 0 if greedy else tau
        runs = [Run(problem, algorithm, walk, spent, plan.seed, k) for k, walk in enumerate(walks)]
        # A greedy algorithm spends no τ, so its runs under the first serve for all.
        first = cells.get((plan.taus[0], algorithm.name), runs)
        cells[tau, algorithm.name] = first if greedy else runs
    return Layout(instance, walks, baselines, cells)


def run_layouts(layouts: Sequence[Layout], runner: Runner, label: str) -> list[Outcome]:
    """All runs go to the workers at once, so that no core waits between two instances."""
    runs = [run for layout in layouts for run in layout.runs]
    done = dict(zip(runs, runner.results(runs, label), strict=True))
    return [
        Outcome(
            x.instance,
            np.array(x.walks),
            {budget: done[run] for budget, run in x.baselines.items()},
            {cell: [done[run] for run in own] for cell, own in x.cells.items()},
        )
        for x in layouts
    ]


def run_comparison(
    instances: Sequence[Instance], plan: Plan, runner: Runner, label: str
) -> list[Outcome]:
    return run_layouts([lay_out(instance, plan) for instance in instances], runner, label)


def periods(name: str, given: Any) -> int:
    """The length of a budget sequence, checked."""
    count = whole(name, given)
    if count > MOST_PERIODS:
        raise InputError(f"{name} is {count:,}, but the limit is {MOST_PERIODS:,}")
    return count


def effective(overrides: dict[str, Any], set_up: Callable[[dict], Any]) -> dict[str, Any]:
    """The overrides without which `set_up` gives something else. The others get a warning."""
    kept, with_all = overrides, set_up(overrides)
    for name, value in overrides.items():
        others = {other: x for other, x in kept.items() if other != name}
        if set_up(others) == with_all:
            kept = others
            warn(f"overrides: {name}={value} changes nothing in these runs")
    return kept


def as_pairs(overrides: Mapping[str, Any]) -> str:
    """Changed settings, as a table names them and as the parameter `overrides` takes them."""
    return ",".join(f"{name}={value}" for name, value in overrides.items())
