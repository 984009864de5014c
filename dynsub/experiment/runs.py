"""The units of work. Each is decided by its description alone, and returns plain arrays."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Protocol

import numpy as np

from dynsub.algorithms.nsga2 import NSGA2
from dynsub.experiment.custom import Algorithm, CustomSearch, Oracle
from dynsub.experiment.lineup import Compiled, Search
from dynsub.problems.exact import optimum
from dynsub.problems.functions import raise_failure
from dynsub.problems.influence import Influence
from dynsub.problems.interface import Solution
from dynsub.problems.problem import Problem, digest
from dynsub.problems.routes import Roads
from dynsub.problems.worlds import WORLDS, Tally, moments

Record = dict[str, np.ndarray]


class Task(Protocol):
    @property
    def description(self) -> dict[str, Any]:
        """All that decides the result, apart from the code."""

    @property
    def calls_python(self) -> bool:
        """Whether it runs a user's code. Such a task needs its own process, and is not stored."""

    @property
    def effort(self) -> float:
        """A rough relative duration, for ordering tasks and for the time remaining."""

    def execute(self, stop: np.ndarray) -> Record: ...


@dataclass(frozen=True, eq=False)
class Run:
    """One algorithm on one problem, along one budget sequence, with `tau` evaluations a period."""

    problem: Problem
    algorithm: Compiled | Algorithm
    budgets: tuple[float, ...]
    tau: int
    seed: int
    sequence: int = 0

    @property
    def description(self) -> dict[str, Any]:
        return {
            "problem": self.problem.digest,
            "algorithm": self.algorithm.name,
            "settings": getattr(self.algorithm, "settings", {}),
            "warm_up": self.algorithm.warm_up,
            "budgets": self.budgets,
            "tau": self.tau,
            "seed": self.seed,
            "sequence": self.sequence,
        }

    @property
    def stream(self) -> int:
        """The seed of this run. Later budgets play no part, so more periods extend a run."""
        who = self.problem.digest, self.algorithm.name, self.budgets[0], self.tau
        return int(digest((*who, self.seed, self.sequence)), 16)

    @property
    def calls_python(self) -> bool:
        return self.problem.calls_python or isinstance(self.algorithm, Algorithm)

    @property
    def effort(self) -> float:
        each = self.tau or len(self.problem.items) * (10 if self.algorithm.name == "GGA" else 1)
        weight = 3 if self.algorithm.search is NSGA2 else 1
        weight *= 3 if isinstance(self.problem.objective, Influence) else 1
        weight *= 6 if isinstance(self.problem.cost, Roads) else 1
        return weight * (self.algorithm.warm_up + each * len(self.budgets))

    def execute(self, stop: np.ndarray) -> Record:
        """The best feasible set at the end of each period, with its value and cost."""
        problem = self.problem.evaluator(self.stream, stop)
        search: Search
        if isinstance(self.algorithm, Algorithm):
            oracle = Oracle(problem, self.problem.items, self.budgets[0])
            search = CustomSearch(self.algorithm, oracle)
        else:
            search = self.algorithm.start(problem, self.budgets[0])
        if self.algorithm.warm_up:
            search.run(self.algorithm.warm_up)
        answers: list[Solution] = []
        for budget in self.budgets:
            if answers:
                search.change(budget)
            search.run(self.tau)
            raise_failure(problem)
            if stop[0]:
                raise InterruptedError
            answers.append(search.best())
        sets, values, costs = zip(*answers, strict=True)
        return {
            "values": np.array(values),
            "costs": np.array(costs),
            "sizes": np.array([len(items) for items in sets]),
            "items": np.concatenate(sets),
        }


def sets_of(record: Record) -> list[np.ndarray]:
    return [record["items"][a:b] for a, b in pairwise([0, *np.cumsum(record["sizes"]).tolist()])]


@dataclass(frozen=True, eq=False)
class Audit:
    """The mean spread of each of some sets in the worlds drawn from the seed `pool`."""

    influence: Influence
    pool: int
    sets: Record
    calls_python = False

    @property
    def description(self) -> dict[str, Any]:
        sets = self.sets["sizes"], self.sets["items"]
        return {"audit": digest(self.influence), "pool": self.pool, "sets": digest(sets)}

    @property
    def effort(self) -> float:
        return 1000.0 * len(self.sets["sizes"])

    def execute(self, stop: np.ndarray) -> Record:
        worlds = self.influence.worlds(self.pool)
        tally, totals = Tally.for_worlds(worlds), []
        for items in sets_of(self.sets):
            if stop[0]:
                raise InterruptedError
            totals.append(moments(worlds, tally, items)[0])
        return {"values": np.array(totals) / WORLDS}


@dataclass(frozen=True, eq=False)
class Bound:
    """The best value that an integer program finds, and the upper bound that it proves."""

    problem: Problem
    budget: float
    relaxed: bool
    calls_python = False
    effort = 1.0

    @property
    def description(self) -> dict[str, Any]:
        return {"bound": self.problem.digest, "budget": self.budget, "relaxed": self.relaxed}

    def execute(self, stop: np.ndarray) -> Record:
        found = optimum(self.problem, self.budget, self.relaxed)
        return {"values": np.array([found.value, found.upper_bound]), "items": found.items}
