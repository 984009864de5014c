"""`solve`: one algorithm on your own problem."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from dynsub.algorithms.custom import Algorithm
from dynsub.algorithms.greedy_path import PathGGA
from dynsub.algorithms.lineup import load
from dynsub.algorithms.user_files import algorithm_from
from dynsub.api.answers import budget_row, upper_bound, warn_of_estimator
from dynsub.api.tracking import (
    TRACKER,
    USUAL_EVALUATIONS,
    Evaluations,
    Tracker,
    evaluations_or_auto,
    fewest,
)
from dynsub.base.checks import amount, parts, whole
from dynsub.base.decimals import decimal_sum
from dynsub.base.errors import InputError, warn
from dynsub.execution.runner import Runner, progress_bar
from dynsub.execution.runs import Run, sets_of
from dynsub.paper.readings import TEXT
from dynsub.problems.builders import Covering, as_problem
from dynsub.problems.costs.additive import Additive
from dynsub.problems.coverage.objective import Coverage
from dynsub.problems.coverage.weighted import WeightedCoverage
from dynsub.problems.influence.forecast import seeds_within
from dynsub.problems.interface import Solution
from dynsub.problems.problem import Problem, Sampled

if TYPE_CHECKING:
    import pandas as pd

EXACT = "exact"
# The default is compared with greedy on so many budgets, if there are at most so many items.
COMPARED_BUDGETS, COMPARED_ITEMS = 10, 20_000


class Default(str):
    """An algorithm that the user did not choose."""


POMC = Default("POMC")


def solve(
    problem: Problem | Covering,
    budgets: Iterable[float] | Mapping[Any, float],
    algorithm: str | Algorithm = POMC,
    *,
    evaluations: Evaluations = USUAL_EVALUATIONS,
    seed: int = 0,
    bound: bool = False,
) -> pd.DataFrame:
    """Find a valuable set of items within each of a sequence of budgets.

    One algorithm follows the budgets in order, and keeps its state from one to the next. Each
    answer stands alone, so it may drop an item of the last. Only "exact" is sure to be the best.

    Parameters
    ----------
    problem : Problem, graph or mapping
        From `coverage`, `influence` or `problem`. Anything else that `coverage` takes means
        coverage in which each item costs 1.
    budgets : iterable of float
        Up to a million budgets, none negative. A dict, a Series or a DataFrame of one column
        gives its values.
    algorithm : str or Algorithm, default "POMC"
        For the best answers pass "tracker", this package's own. The paper's are "GGA", "AdGGA",
        "POMC", "POMCwp", "EAMC", "NSGA-II20" and "NSGA-II100", and "BPODC" and "Greedy+Max" are
        from other papers. Only POMCwp, BPODC and an `Algorithm` that asks for one get a warm-up.
        "exact" solves an integer program, for coverage under costs that add up, and can take very
        long. "mine.py:search" is the `Algorithm` of that name in a file.
    evaluations : int or "auto", default 10000
        How many sets the algorithm may evaluate for each budget. The greedy algorithms (GGA, AdGGA
        and Greedy+Max) have no such limit. For the tracker, "auto" is 10,000, or as many more as
        it needs to look at each item once and then to fill the budget greedily. For the other
        algorithms it is 10,000.
    seed : int, default 0
        The same seed gives the same answers.
    bound : bool, default False
        Whether to add the column ``bound``, a value that no set within the budget exceeds. It
        needs costs that add up, and either coverage or influence with the estimator "reverse".

    Returns
    -------
    pandas.DataFrame
        A row for each budget: ``budget``, ``value``, ``cost``, and ``nodes``, a tuple of the
        chosen items. Under the estimator "reverse", ``value`` comes from samples that the search
        has not seen, and has a ``standard_error``.

    Raises
    ------
    InputError
        If an argument is wrong. What your own objective or cost raises is passed on as it is.

    Warns
    -----
    UserWarning
        If the evaluations are plainly too few for the problem, or if `algorithm` is left at its
        default and greedy does better.

    See Also
    --------
    Tracker : For budgets that arrive one at a time.
    compare : Several algorithms under the paper's protocol.

    Examples
    --------
    >>> import dynsub
    >>> sites = {"north": [1, 2, 3], "south": [3, 4], "east": [4, 5]}
    >>> problem = dynsub.coverage(sites, cost={"north": 3, "south": 1, "east": 2})
    >>> dynsub.solve(problem, [5, 1], "tracker")
       budget  value  cost          nodes
    0     5.0    5.0   5.0  (north, east)
    1     1.0    2.0   1.0       (south,)
    """
    import pandas as pd  # slow to load, and the command line does without

    return pd.DataFrame(rows(as_problem(problem), budgets, algorithm, evaluations, seed, bound))


def rows(
    problem: Problem,
    budgets: Iterable[float],
    algorithm: Any,
    evaluations: Evaluations,
    seed: int,
    bound: bool,
) -> list[dict[str, Any]]:
    """`solve`'s table."""
    sequence = tuple(amount("a budget", budget) for budget in parts("budgets", budgets))
    evaluations = evaluations_or_auto("evaluations", evaluations)
    tau, seed = fewest(evaluations), whole("seed", seed, least=0)
    chosen = solver_from(algorithm)
    if chosen == EXACT:
        return proved_rows(problem, sequence, bound)
    upper = upper_bound(problem) if bound else None
    spent = tau * len(sequence)
    if isinstance(chosen, str) and load(chosen).greedy:
        spent = len(problem.items) * round(seeds_within(problem, max(sequence)))
    warn_of_estimator(problem, spent, max(sequence))
    if chosen == TRACKER.name:
        answers = track(problem, sequence, evaluations, seed)
    else:
        run, answers = follow(problem, chosen, sequence, tau, seed)
        advice = starvation(run, answers) if run.tau and isinstance(chosen, str) else None
        if not advice and algorithm is POMC:
            advice = lag_behind_greedy(run, answers)
        if advice:
            warn(advice)
    return [budget_row(problem, *pair, upper) for pair in zip(sequence, answers, strict=True)]


def solver_from(given: Any) -> Any:
    return EXACT if str(given).strip().lower() == EXACT else algorithm_from(given)


def is_priced_coverage(problem: Problem) -> bool:
    covers = isinstance(problem.objective, Coverage | WeightedCoverage)
    return covers and isinstance(problem.cost, Additive)


def proved_rows(problem: Problem, budgets: tuple[float, ...], bound: bool) -> list[dict[str, Any]]:
    if not is_priced_coverage(problem):
        raise InputError("exact needs coverage, and costs that add up; use the algorithm tracker")
    from dynsub.api.proving import optima  # scipy's solvers are slow to load

    answers = zip(budgets, optima(problem, budgets), strict=True)
    found = [budget_row(problem, budget, answer, None) for budget, answer in answers]
    return [row | {"bound": row["value"]} for row in found] if bound else found


def track(
    problem: Problem, budgets: tuple[float, ...], evaluations: Evaluations, seed: int
) -> list[Solution]:
    tracker, tau = Tracker(problem, seed=seed), fewest(evaluations)
    answers: list[Solution] = []
    with progress_bar(TRACKER.name, tau * len(budgets), on_terminal_only=True) as bar:

        def show(spent: int) -> None:
            bar.update(tau * len(answers) + min(spent, tau) - bar.n)

        for budget in budgets:
            answers.append(tracker._advance(budget, evaluations, show))
            show(0)
    return answers


def follow(
    problem: Problem, algorithm: Any, budgets: tuple[float, ...], tau: int, seed: int
) -> tuple[Run, list[Solution]]:
    """The paper's algorithms are set up by its text."""
    if not isinstance(algorithm, Algorithm):
        step = max((abs(decimal_sum(a, -b)) for a, b in pairwise(budgets)), default=0.0)
        algorithm = TEXT.set_up(algorithm, step)
        tau = 0 if algorithm.search.greedy else tau
        dear = isinstance(problem.objective, Sampled) and not problem.calls_python
        if dear and algorithm.name == PathGGA.name:
            algorithm = algorithm._replace(search=PathGGA)
    run = Run(problem, algorithm, budgets, tau, seed)
    (record,) = Runner(jobs=1, on_terminal_only=True).results([run], algorithm.name)
    return run, list(map(Solution, sets_of(record), record["values"], record["costs"]))


def lag_behind_greedy(run: Run, answers: list[Solution]) -> str | None:
    if not is_priced_coverage(run.problem) or len(run.problem.items) > COMPARED_ITEMS:
        return None
    budgets = run.budgets[:COMPARED_BUDGETS]
    greedy = follow(run.problem, "GGA", budgets, 0, run.seed)[1]
    for budget, ours, other in zip(budgets, answers, greedy, strict=False):
        if ours.value < other.value:
            return (
                f"at the budget {budget:g}, the default algorithm POMC reaches {ours.value:g}, and "
                f"greedy {other.value:g}; use the algorithm tracker, or exact"
            )
    return None


def starvation(run: Run, answers: list[Solution]) -> str | None:
    """Mutation flips one item on average, so it takes about n ln(n) evaluations to try all n.

    To grow a set to k items it must pick the largest of up to k sets, k times: about e k² / 2.
    """
    size, needs = len(run.problem.items), {}
    if run.algorithm.warm_up + run.tau < size * math.log(size):
        needs[f"look at each of the {size:,} items"] = size * math.log(size)
    for period, (budget, (items, _, cost)) in enumerate(zip(run.budgets, answers, strict=True), 1):
        fitting = min(size, len(items) * budget / float(cost)) if cost else 0
        needed = math.e * fitting**2 / 2
        if fitting >= len(items) + 1 and run.algorithm.warm_up + run.tau * period < needed:
            needs[f"fill the budget {budget:g}"] = needed
            break
    if not needs:
        return None
    enough = float(f"{1.1 * max(needs.values()):.2g}")
    return (
        f"{run.tau:,} evaluations are too few for {run.algorithm.name} to {' or '.join(needs)}; "
        f"use the algorithm tracker, or raise evaluations to {math.ceil(enough):,} or more"
    )
