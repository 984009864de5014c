"""The units of work. Each is decided by its description alone, and returns plain arrays."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Protocol

import numpy as np

from dynsub.algorithms.custom import Algorithm, CustomSearch, Oracle
from dynsub.algorithms.search import Configured, Search
from dynsub.base.code_digests import code_digest
from dynsub.base.errors import InputError
from dynsub.problems.digests import seed_of
from dynsub.problems.functions import budget_for, raise_failure
from dynsub.problems.interface import Solution
from dynsub.problems.problem import Problem

Record = dict[str, np.ndarray]


class Task(Protocol):
    @property
    def description(self) -> dict[str, Any]:
        """All that decides the result, with a digest of the code."""

    @property
    def calls_python(self) -> bool:
        """Whether it runs a user's code. Such a task needs its own process."""

    @property
    def effort(self) -> float:
        """A rough relative duration, for ordering tasks and for the time remaining."""

    def execute(self, stop: np.ndarray) -> Record: ...


@dataclass(frozen=True, eq=False)
class Run:
    """One algorithm on one problem, along one budget sequence, with `tau` evaluations a period."""

    problem: Problem
    algorithm: Configured | Algorithm
    budgets: tuple[float, ...]
    tau: int
    seed: int
    sequence: int = 0

    @property
    def description(self) -> dict[str, Any]:
        # A user's function is known by its version, and not by its code.
        search = Algorithm if isinstance(self.algorithm, Algorithm) else self.algorithm.search
        parts = self.problem.objective, self.problem.cost, search
        version = self.algorithm.version if isinstance(self.algorithm, Algorithm) else None
        return {
            "code": code_digest(__name__, *(part.__module__ for part in parts)),
            "problem": self.problem.digest,
            "algorithm": self.algorithm.name,
            "settings": getattr(self.algorithm, "settings", {}),
            "warm_up": self.algorithm.warm_up,
            "budgets": self.budgets,
            "tau": self.tau,
            "seed": self.seed,
            "sequence": self.sequence,
        } | ({} if version is None else {"version": str(version)})

    @property
    def storable(self) -> bool:
        """A user's Python has no digest, so only a version can stand for its code."""
        is_unknown = isinstance(self.algorithm, Algorithm) and self.algorithm.version is None
        return not (is_unknown or self.problem.calls_python)

    @property
    def stream(self) -> int:
        """The seed of this run. Later budgets play no part, so more periods extend a run."""
        who = self.problem.digest, self.algorithm.name, self.budgets[0], self.tau
        return seed_of(*who, self.seed, self.sequence)

    @property
    def calls_python(self) -> bool:
        return self.problem.calls_python or isinstance(self.algorithm, Algorithm)

    @property
    def effort(self) -> float:
        work = self.algorithm.warm_up + (self.tau or len(self.problem.items)) * len(self.budgets)
        return work * self.problem.effort * getattr(self.algorithm.search, "effort", 1)

    def execute(self, stop: np.ndarray) -> Record:
        """The best feasible set at the end of each period, with its value and cost."""
        evaluator = self.problem.evaluator(self.stream, stop)
        first = budget_for(self.problem.cost, self.budgets[0])
        search: Search
        if isinstance(self.algorithm, Algorithm):
            oracle = Oracle(evaluator, self.problem.items, first)
            search = CustomSearch(self.algorithm, oracle)
        else:
            search = self.algorithm.start(evaluator, first)
        if self.algorithm.warm_up:
            search.run(self.algorithm.warm_up)
        answers: list[Solution] = []
        for budget in self.budgets:
            if answers:
                search.change(budget_for(self.problem.cost, budget))
            search.run(self.tau)
            raise_failure(evaluator)
            if stop[0]:
                raise InterruptedError
            answers.append(within_budget(search.best(), budget, self.problem, self.algorithm.name))
        sets, values, costs = zip(*answers, strict=True)
        return {
            "values": np.array(values),
            "costs": np.array(costs, float),
            "sizes": np.array([len(items) for items in sets]),
            "items": np.concatenate(sets),
        }


def within_budget(answer: Solution, budget: float, problem: Problem, author: str) -> Solution:
    """Refuse an answer over the budget. If only rounding lifted its cost, that is taken back."""
    if not answer.cost <= budget_for(problem.cost, budget):
        raise InputError(f"{author} gave a set of cost {answer.cost:.15g} at budget {budget:.15g}")
    return answer._replace(cost=min(answer.cost, budget))


def sets_of(record: Record) -> list[np.ndarray]:
    return [record["items"][a:b] for a, b in pairwise([0, *np.cumsum(record["sizes"]).tolist()])]
