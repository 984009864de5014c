"""The comparison: algorithms along shared budget sequences, against a baseline."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from dynsub.experiment.custom import Algorithm
from dynsub.experiment.lineup import Compiled, by_name
from dynsub.experiment.runner import Runner
from dynsub.experiment.runs import Audit, Record, Run, sets_of
from dynsub.experiment.walks import BudgetWalk
from dynsub.problems.influence import Influence
from dynsub.problems.problem import Problem

AUDIT_POOLS = (1, 2, 3, 4)  # searches use pool 0


class Instance(NamedTuple):
    name: str
    problem: Problem
    walk: BudgetWalk
    note: str = ""  # what a reader must know of where it comes from

    @property
    def is_influence(self) -> bool:
        return isinstance(self.problem.objective, Influence)

    def algorithm(self, name: str | Algorithm, reading: str) -> Compiled | Algorithm:
        if isinstance(name, Algorithm):
            return name
        return by_name(name, self.walk.step, reading, coverage=not self.is_influence)

    @property
    def baseline(self) -> Compiled:
        name = "POMC" if self.is_influence else "NSGA-II100"
        return by_name(name, self.walk.step, coverage=False)._replace(warm_up=0)


class Plan(NamedTuple):
    algorithms: Sequence[str | Algorithm]
    taus: Sequence[int]
    runs: int
    changes: int
    baseline: int  # evaluations for each distinct budget
    seed: int = 0
    reading: str = "tables"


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
        problem = instance.problem
        walks = [instance.walk.sequence(plan.seed, k, plan.changes) for k in range(plan.runs)]
        levels = sorted({budget for walk in walks for budget in walk})
        for budget in levels:
            runs[i, budget] = Run(problem, instance.baseline, (budget,), plan.baseline, plan.seed)
        cells = {}
        for tau in plan.taus:
            for algorithm in (instance.algorithm(name, plan.reading) for name in plan.algorithms):
                spent = 0 if isinstance(algorithm, Compiled) and algorithm.greedy else tau
                cells[tau, algorithm.name] = cell = i, algorithm.name, spent
                for k, walk in enumerate(walks):
                    runs[*cell, k] = Run(problem, algorithm, walk, spent, plan.seed, k)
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


def audit(outcome: Outcome, runner: Runner) -> None:
    """Add "audited" to every record: its sets' spreads in worlds that no search has seen."""
    records = [*outcome.baselines.values(), *(r for cell in outcome.records.values() for r in cell)]
    keys = [[items.tobytes() for items in sets_of(record)] for record in records]
    # In order of appearance, so that each set resembles the one before.
    number = {key: i for i, key in enumerate(dict.fromkeys(key for row in keys for key in row))}
    sets = {
        "sizes": np.array([len(key) // 4 for key in number]),
        "items": np.frombuffer(b"".join(number), np.uint32).copy(),
    }
    objective = outcome.instance.problem.objective
    tasks = [Audit(objective, pool, sets) for pool in AUDIT_POOLS]
    results = runner.results(tasks, f"audit of {outcome.instance.name}")
    spreads = np.mean([result["values"] for result in results], axis=0)
    for record, row in zip(records, keys, strict=True):
        record["audited"] = spreads[[number[key] for key in row]]
