"""The algorithm `exact`. Nothing can interrupt its solver, so that runs in a process of its own."""

import os
from contextlib import AbstractContextManager
from dataclasses import replace

import numpy as np

from dynsub.execution import workers
from dynsub.execution.runner import Runner
from dynsub.execution.runs import Record
from dynsub.experiment.optima import IntegerProgram
from dynsub.problems.coverage.exact import weighted
from dynsub.problems.interface import Solution
from dynsub.problems.problem import Problem


class InOneProcess(Runner):
    def start_workers(self, separate: bool) -> AbstractContextManager[workers.Workers]:
        return workers.processes(1)


class Proof(IntegerProgram):
    def execute(self, stop: np.ndarray) -> Record:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # the solver's remarks would spoil the CSV
        return super().execute(stop)


def optima(problem: Problem, budgets: tuple[float, ...]) -> list[Solution]:
    numbered = replace(problem, items=tuple(range(len(problem.items))))  # names may not pickle
    proofs = [Proof(numbered, budget, relaxed=False) for budget in dict.fromkeys(budgets)]
    records = InOneProcess(on_terminal_only=True).results(proofs, "exact")
    found = {}
    for proof, record in zip(proofs, records, strict=True):
        items = without_spare_items(problem, record["items"])
        cost = problem.cost.ticks[items].sum() / problem.cost.scale
        found[proof.budget] = Solution(items, record["values"][0], cost)
    return [found[budget] for budget in budgets]


def without_spare_items(problem: Problem, items: np.ndarray) -> np.ndarray:
    """The solver spends what is left on items that add nothing. The dearest of them go first."""
    (_, universe, owners, elements), weights = weighted(problem.objective)
    pairs = np.isin(owners, items) & (weights.ticks[elements] > 0)
    owners, elements = owners[pairs], elements[pairs]
    times, needed = np.bincount(elements, minlength=universe), []
    for item in items[np.argsort(-problem.cost.ticks[items], kind="stable")]:
        if np.all(times[own := elements[owners == item]] > 1):
            times[own] -= 1
        else:
            needed.append(item)
    return np.array(sorted(needed), np.uint32)
