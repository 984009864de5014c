"""Our own algorithm for budgets that arrive one at a time."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from dynsub.algorithms.later.tracker.schedule import TrackerSearch
from dynsub.algorithms.search import Compiled
from dynsub.api.answers import as_row, upper_bound, warn_of_estimator
from dynsub.checks import amount, whole
from dynsub.errors import InputError
from dynsub.execution.runs import Run
from dynsub.problems.builders import Covering, as_problem
from dynsub.problems.functions import raise_failure
from dynsub.problems.interface import Solution
from dynsub.problems.problem import Problem

if TYPE_CHECKING:  # these are slow to load, and the command line does without
    import pandas as pd
    from matplotlib.axes import Axes

COMPILED = Compiled(TrackerSearch.name, TrackerSearch, {})


class Tracker:
    """Follows a budget whose next value nobody knows, and keeps what it has learned.

    Call `step` with each budget as it arrives. With the same `evaluations` and `seed`, the answers
    are those of `solve(problem, budgets, "tracker")`. A bare graph or mapping means coverage under
    cardinality.
    """

    def __init__(
        self, problem: Problem | Covering, *, evaluations: int = 10_000, seed: int = 0
    ) -> None:
        self._problem, self._evaluations = as_problem(problem), whole("evaluations", evaluations)
        self._seed, self._stop = whole("seed", seed, least=0), np.zeros(1, bool)
        self._search: Any = None
        self._warned = False

    def step(
        self, budget: float, evaluations: int | None = None, *, bound: bool = False
    ) -> pd.Series:
        """Work on `budget`, and return the answer as a row of `solve`'s table.

        `evaluations` replaces the tracker's own for this step. Repeat a budget to work on it more.
        """
        import pandas as pd

        budget = amount("a budget", budget)
        spent = self._evaluations if evaluations is None else whole("evaluations", evaluations)
        upper = self._upper_bound if bound else None
        if self._search is None:
            warn_of_estimator(self._problem, spent, budget, level=2)
        answer = self._advance(budget, spent, lambda done: None, level=3)
        row = {"budget": budget, **as_row(self._problem, answer)}
        return pd.Series(row | ({"bound": upper(budget, answer.items)} if upper else {}))

    def front(self) -> pd.DataFrame:
        """The best set known at each cost, as `value`, `cost` and `nodes`, the cheapest first.

        It reaches about a quarter beyond the highest budget so far, and is best near the budgets.
        """
        import pandas as pd

        search = self._started()
        members = [x for x in search.members() if x.cost <= search.highest_limit]
        return pd.DataFrame(as_row(self._problem, x) for x in members)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the front, and mark the current budget and what 10% more would buy."""
        import matplotlib.pyplot as plt

        from dynsub.experiment.style import COLOURS

        front, budget = self.front(), self._search.budget
        ax = ax or plt.subplots()[1]
        costs = [*front["cost"], max(front["cost"].iloc[-1], 1.15 * budget)]
        values = [*front["value"], front["value"].iloc[-1]]
        ax.step(costs, values, where="post", color=COLOURS[COMPILED.name])
        for name, cost, marker in (("budget", budget, "o"), ("10% more", 1.1 * budget, "^")):
            value = front["value"][front["cost"] <= cost].iloc[-1]
            ax.plot(cost, value, f"k{marker}", label=f"{name}, {cost:.6g}: value {value:.6g}")
        ax.set(xlabel="cost", ylabel="best value found")
        ax.legend(loc="lower right")
        return ax

    @cached_property
    def _upper_bound(self) -> Callable[[float, np.ndarray], float]:
        return upper_bound(self._problem)

    def _started(self) -> TrackerSearch:
        if self._stop[0]:
            raise InputError("this Tracker was stopped in the middle of a step; make a new one")
        if self._search is None:
            raise InputError("this Tracker has had no budget yet; call its step first")
        return self._search

    def _advance(
        self, budget: float, evaluations: int, show: Callable[[int], Any], level: int
    ) -> Solution:
        """One period. `show` is told now and then how many evaluations all periods have spent."""
        with ThreadPoolExecutor(1) as pool:  # so that this thread can take a Ctrl-C
            try:
                work = pool.submit(self._work, budget, evaluations)
                while not wait([work], timeout=0.2).done:
                    show(int(self._search.state["clock"]) if self._search else 0)
                work.result()
            except BaseException:
                self._stop[0] = True
                raise
        search = self._started()
        if (search.unseen or search.starved) and not self._warned:
            self._warned, size = True, len(self._problem.items)
            task = (
                f"look at each of the {size:,} items"
                if search.unseen
                else f"fill the budget {budget:g} with care"
            )
            enough = float(f"{max(2.1 * size, 5 * evaluations):.2g}")
            warnings.warn(
                f"{evaluations:,} evaluations are too few for the tracker to {task}, so greedy "
                f"may do better; raise evaluations to {enough:,.0f} or more",
                stacklevel=level,
            )
        return search.best()

    def _work(self, budget: float, evaluations: int) -> None:
        if self._search is None and not self._stop[0]:
            stream = Run(self._problem, COMPILED, (budget,), evaluations, self._seed).stream
            self._search = COMPILED.start(self._problem.evaluator(stream, self._stop), budget)
            raise_failure(self._search.problem)
        self._started().change(budget)
        self._search.run(evaluations)
        raise_failure(self._search.problem)
