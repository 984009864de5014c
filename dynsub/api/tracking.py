"""Our own algorithm for budgets that arrive one at a time."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from dynsub.algorithms.later.tracker.schedule import TrackerSearch
from dynsub.algorithms.search import Configured
from dynsub.api.answers import BoundAt, as_row, budget_row, upper_bound, warn_of_estimator
from dynsub.base.checks import amount, whole
from dynsub.base.errors import InputError, warn
from dynsub.execution.runs import Run
from dynsub.problems.builders import Covering, as_problem
from dynsub.problems.functions import budget_for, raise_failure
from dynsub.problems.interface import Solution
from dynsub.problems.problem import Problem

if TYPE_CHECKING:  # these are slow to load, and the command line does without
    import pandas as pd
    from matplotlib.axes import Axes

TRACKER = Configured(TrackerSearch.name, TrackerSearch, {})
USUAL_EVALUATIONS = 10_000

Evaluations = int | Literal["auto"]


def evaluations_or_auto(name: str, given: Any) -> Evaluations:
    if isinstance(given, str) and given.strip().isalpha():
        if given.strip().lower() == "auto":
            return "auto"
        raise InputError(f"{name} must be a whole number or auto, not {given!r}")
    return whole(name, given)


def fewest(evaluations: Evaluations) -> int:
    return USUAL_EVALUATIONS if evaluations == "auto" else evaluations


class Tracker:
    """Follow a budget whose next value nobody knows, and keep what has been learned.

    The tracker is this package's own algorithm, and no part of the paper. Call `step` with each
    budget as it arrives. With the same `evaluations` and `seed`, the answers are those of
    ``solve(problem, budgets, "tracker")``.

    Parameters
    ----------
    problem : Problem, graph or mapping
        From `coverage`, `influence` or `problem`. Anything else that `coverage` takes means
        coverage in which each item costs 1.
    evaluations : int or "auto", default 10000
        How many sets it may evaluate in each step. "auto" is 10,000, or as many more as it needs
        to look at each item once and then to fill the budget greedily.
    seed : int, default 0
        The same seed and budgets give the same answers.

    Examples
    --------
    >>> import dynsub
    >>> sites = {"north": [1, 2, 3], "south": [3, 4], "east": [4, 5]}
    >>> tracker = dynsub.Tracker(sites)
    >>> tracker.step(1)["nodes"]
    ('north',)
    >>> tracker.step(2)["nodes"]
    ('north', 'east')
    """

    def __init__(
        self,
        problem: Problem | Covering,
        *,
        evaluations: Evaluations = USUAL_EVALUATIONS,
        seed: int = 0,
    ) -> None:
        self._problem = as_problem(problem)
        self._evaluations = evaluations_or_auto("evaluations", evaluations)
        self._seed, self._stop = whole("seed", seed, least=0), np.zeros(1, bool)
        self._search: Any = None
        self._warned = False

    def step(
        self, budget: float, evaluations: Evaluations | None = None, *, bound: bool = False
    ) -> pd.Series:
        """Work on a budget, and return the best set known within it.

        Parameters
        ----------
        budget : float
            The most that the set may cost. Repeat a budget to work on it more.
        evaluations : int or "auto", optional
            Replaces the tracker's own for this step.
        bound : bool, default False
            Whether to add a value that no set within the budget exceeds, as in `solve`.

        Returns
        -------
        pandas.Series
            A row of `solve`'s table: ``budget``, ``value``, ``cost`` and ``nodes``.

        Warns
        -----
        UserWarning
            Once, if the evaluations are too few to look at each item or to fill the budget.

        Examples
        --------
        >>> import dynsub
        >>> tracker = dynsub.Tracker({"north": [1, 2, 3], "south": [3, 4], "east": [4, 5]})
        >>> answer = tracker.step(2, evaluations="auto", bound=True)
        >>> print(answer["value"], answer["bound"])
        5.0 5.0
        """
        import pandas as pd

        budget = amount("a budget", budget)
        given = self._evaluations if evaluations is None else evaluations
        allowed = evaluations_or_auto("evaluations", given)
        upper = self._upper_bound if bound else None
        if self._search is None:
            warn_of_estimator(self._problem, fewest(allowed), budget)
        answer = self._advance(budget, allowed, lambda done: None)
        return pd.Series(budget_row(self._problem, budget, answer, upper))

    def front(self) -> pd.DataFrame:
        """List the best set known at each cost.

        The list reaches about a quarter beyond the highest budget so far. Its sets are best near
        the budgets that the tracker has worked on.

        Returns
        -------
        pandas.DataFrame
            The columns ``value``, ``cost`` and ``nodes``, with the cheapest set first.

        Examples
        --------
        >>> import dynsub
        >>> tracker = dynsub.Tracker({"north": [1, 2, 3], "south": [3, 4], "east": [4, 5]})
        >>> answer = tracker.step(2)
        >>> tracker.front()
           value  cost          nodes
        0    0.0   0.0             ()
        1    3.0   1.0       (north,)
        2    5.0   2.0  (north, east)
        """
        import pandas as pd

        search = self._started()
        members = [x for x in search.members() if x.cost <= search.highest_limit]
        return pd.DataFrame(as_row(self._problem, x) for x in members)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the front, and mark the current budget and what 10% more would buy.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default it makes a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            The plot of value against cost.

        Examples
        --------
        >>> import dynsub
        >>> tracker = dynsub.Tracker({"north": [1, 2, 3], "south": [3, 4], "east": [4, 5]})
        >>> answer = tracker.step(2)
        >>> tracker.plot().get_ylabel()
        'best value found'
        """
        import matplotlib.pyplot as plt

        from dynsub.experiment.style import COLOURS

        front, budget = self.front(), self._search.budget
        ax = ax or plt.subplots()[1]
        costs = [*front["cost"], max(front["cost"].iloc[-1], 1.15 * budget)]
        values = [*front["value"], front["value"].iloc[-1]]
        ax.step(costs, values, where="post", color=COLOURS[TRACKER.name])
        for name, cost, marker in (("budget", budget, "o"), ("10% more", 1.1 * budget, "^")):
            value = front["value"][front["cost"] <= cost].iloc[-1]
            ax.plot(cost, value, f"k{marker}", label=f"{name}, {cost:.6g}: value {value:.6g}")
        ax.set(xlabel="cost", ylabel="best value found")
        ax.legend(loc="lower right")
        return ax

    @cached_property
    def _upper_bound(self) -> BoundAt:
        return upper_bound(self._problem)

    def _started(self) -> TrackerSearch:
        if self._stop[0]:
            raise InputError("this Tracker was stopped in the middle of a step; make a new one")
        if self._search is None:
            raise InputError("this Tracker has had no budget yet; call its step first")
        return self._search

    def _advance(
        self, budget: float, evaluations: Evaluations, show: Callable[[int], Any]
    ) -> Solution:
        """One period. `show` is told now and then how many evaluations it has spent."""
        before = self._clock()
        with ThreadPoolExecutor(1) as pool:  # so that this thread can take a Ctrl-C
            try:
                work = pool.submit(self._work, budget, evaluations)
                while not wait([work], timeout=0.2).done:
                    show(self._clock() - before)
                work.result()
            except BaseException:
                self._stop[0] = True
                raise
        search = self._started()
        if (search.unseen or search.starved) and not self._warned:
            self._warned = True
            task = f"fill the budget {budget:g} with care"
            if search.unseen:
                task = f"look at each of the {len(self._problem.items):,} items"
            # No number is suggested, since only making the greedy pass shows what it takes.
            warn(
                f"{evaluations:,} evaluations are too few for the tracker to {task}, so greedy "
                'may do better; raise evaluations to "auto", which takes as many as it needs'
            )
        return search.best()

    def _clock(self) -> int:
        return int(self._search.state["clock"]) if self._search else 0

    def _work(self, budget: float, evaluations: Evaluations) -> None:
        tau = fewest(evaluations)
        if self._search is None and not self._stop[0]:
            stream = Run(self._problem, TRACKER, (budget,), tau, self._seed).stream
            self._search = TRACKER.start(self._problem.evaluator(stream, self._stop), budget)
            raise_failure(self._search.evaluator)
        search = self._started()
        search.change(budget_for(self._problem.cost, budget))
        search.run(tau)
        if evaluations == "auto":
            search.catch_up()
        raise_failure(search.evaluator)
