"""The comparison: algorithms along shared budget sequences, against a baseline."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, cast

import numpy as np

from dynsub.algorithms.custom import Algorithm
from dynsub.algorithms.search import Compiled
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

    def algorithm(self, name: str, instance: Instance) -> Compiled: ...
    def baseline(self, instance: Instance) -> Compiled: ...


class Plan(NamedTuple):
    algorithms: Sequence[str | Algorithm]
    taus: Sequence[int]
    runs: int
    changes: int
    baseline: int  # evaluations for each distinct budget
    reading: Rules
    seed: int = 0

    @property
    def evaluations(self) -> int:
        """Those of one algorithm on one instance, and of one baseline."""
        return self.runs * self.changes * sum(self.taus) + self.baseline


class VersionedRun(Run):
    """A run of a user's `Algorithm` whose version stands for its code, so that it can be stored."""

    @property
    def storable(self) -> bool:
        return not self.problem.calls_python

    @property
    def description(self) -> dict[str, Any]:
        return super().description | {"version": str(cast(Algorithm, self.algorithm).version)}


@dataclass
class Outcome:
    """All runs on one instance. A greedy algorithm has the same records under every τ."""

    instance: Instance
    budgets: np.ndarray  # by sequence and period
    baselines: dict[float, Record]
    records: dict[tuple[int, str], list[Record]] = field(default_factory=dict)

    def errors(self, tau: int, algorithm: str, values: str = "values") -> np.ndarray:
        """The baseline's value less the algorithm's, by sequence and period."""
        levels = np.array(list(self.baselines))
        best = np.concatenate([record[values] for record in self.baselines.values()])
        held = np.array([record[values] for record in self.records[tau, algorithm]])
        return best[levels.searchsorted(self.budgets)] - held


def run_comparison(
    instances: Sequence[Instance], plan: Plan, runner: Runner, label: str
) -> list[Outcome]:
    runs: dict[tuple, Run] = {}
    layouts = []
    for i, instance in enumerate(instances):
        problem, baseline = instance.problem, plan.reading.baseline(instance)
        walks = [instance.walk.sequence(plan.seed, k, plan.changes) for k in range(plan.runs)]
        levels = sorted({budget for walk in walks for budget in walk})
        for budget in levels:
            runs[i, budget] = Run(problem, baseline, (budget,), plan.baseline, plan.seed)
        lineup = [
            x if isinstance(x, Algorithm) else plan.reading.algorithm(x, instance)
            for x in plan.algorithms
        ]
        cells = {}
        for tau in plan.taus:
            for algorithm in lineup:
                spent = 0 if isinstance(algorithm, Compiled) and algorithm.search.greedy else tau
                cells[tau, algorithm.name] = cell = i, algorithm.name, spent
                kind = Run if getattr(algorithm, "version", None) is None else VersionedRun
                for k, walk in enumerate(walks):
                    runs[*cell, k] = kind(problem, algorithm, walk, spent, plan.seed, k)
        layouts.append((np.array(walks), levels, cells))
    done = dict(zip(runs, runner.results(list(runs.values()), label), strict=True))
    return [
        Outcome(
            instances[i],
            walks,
            {budget: done[i, budget] for budget in levels},
            {key: [done[*cell, k] for k in range(plan.runs)] for key, cell in cells.items()},
        )
        for i, (walks, levels, cells) in enumerate(layouts)
    ]
