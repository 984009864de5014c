"""Exact optima as tasks, so that they are stored and shared out like runs."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dynsub.base.code_digests import code_digest
from dynsub.execution.runs import Record
from dynsub.problems.coverage.exact import optimum
from dynsub.problems.problem import Problem


@dataclass(frozen=True, eq=False)
class IntegerProgram:
    """The best value that an integer program finds, and the upper bound that it proves."""

    problem: Problem
    budget: float
    relaxed: bool
    calls_python = False
    effort = 1.0

    @property
    def description(self) -> dict[str, Any]:
        return {
            "code": code_digest(__name__),
            "bound": self.problem.digest,
            "budget": self.budget,
            "relaxed": self.relaxed,
        }

    def execute(self, stop: np.ndarray) -> Record:
        found = optimum(self.problem, self.budget, self.relaxed)
        return {"values": np.array([found.value, found.upper_bound]), "items": found.items}
