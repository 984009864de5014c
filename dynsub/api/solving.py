"""`solve`: one algorithm on your own problem."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from dynsub.algorithms.custom import Algorithm
from dynsub.algorithms.greedy_path import PathGGA
from dynsub.algorithms.lineup import ALGORITHMS, by_name, canonical
from dynsub.algorithms.population import decimal_sum
from dynsub.api.answers import as_row, upper_bound, warn_of_estimator
from dynsub.api.tracking import COMPILED, Tracker
from dynsub.checks import amount, parts, whole
from dynsub.execution.runner import Runner, progress_bar
from dynsub.execution.runs import Run, sets_of
from dynsub.problems.builders import Covering, as_problem
from dynsub.problems.influence.forecast import seeds_within
from dynsub.problems.influence.reverse import ReverseInfluence
from dynsub.problems.interface import Solution
from dynsub.problems.problem import Problem

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Defaults:
    """How `solve` sets up an algorithm: by the paper's text, and with no optional warm-up."""

    pomc_look_ahead: float = 1.0
    pomc_drops: bool = False
    eamc_warm_up: int = 0
    eamc_replaces_ties: bool = False
    nsga20_warm_up: int = 0
    nsga100_warm_up: int = 0
    nsga_start: str = "empty"
    nsga_crossover: str = "one-point"
    nsga_crossover_rate: float = 0.9
    other_warm_up: int = 0


def solve(
    problem: Problem | Covering,
    budgets: Iterable[float],
    algorithm: str | Algorithm = "POMC",
    *,
    evaluations: int = 10_000,
    seed: int = 0,
    bound: bool = False,
) -> pd.DataFrame:
    """Follow `budgets` in order with one algorithm, which keeps its state from one to the next.

    For the best answers pass "tracker", our own algorithm; the default is the paper's.
    A bare graph or mapping, as `coverage` takes them, means coverage under cardinality.
    `evaluations` is per budget, and does not limit the greedy algorithms. There is a warning if
    they are too few. Only POMCwp, BPODC and an `Algorithm` that asks for one get a warm-up.

    Returns a row for each budget: `budget`, `value`, `cost`, and `nodes` as a tuple of names.
    Under the estimator "reverse", `value` comes from fresh samples, and has a `standard_error`.
    With `bound`, which needs that estimator or coverage, and additive costs, a last column `bound`
    holds a value that no set within the budget exceeds.
    """
    import pandas as pd  # slow to load, and the command line does without

    return pd.DataFrame(rows(as_problem(problem), budgets, algorithm, evaluations, seed, bound))


def rows(
    problem: Problem,
    budgets: Iterable[float],
    algorithm: str | Algorithm,
    evaluations: int,
    seed: int,
    bound: bool,
) -> list[dict[str, Any]]:
    sequence = tuple(amount("a budget", budget) for budget in parts("budgets", budgets))
    tau, seed = whole("evaluations", evaluations), whole("seed", seed, least=0)
    name = None if isinstance(algorithm, Algorithm) else canonical(algorithm)
    upper = upper_bound(problem) if bound else None
    spent = tau * len(sequence)
    if name and ALGORITHMS[name].greedy:
        spent = len(problem.items) * round(seeds_within(problem, max(sequence)))
    warn_of_estimator(problem, spent, max(sequence), level=3)
    if name == COMPILED.name:
        tracker, answers = Tracker(problem, seed=seed), []
        with progress_bar(COMPILED.name, spent, on_terminal_only=True) as bar:
            for budget in sequence:
                answers.append(tracker._advance(budget, tau, lambda n: bar.update(n - bar.n), 4))
                bar.update(tau * len(answers) - bar.n)
    else:
        answers = follow(problem, algorithm, sequence, tau, seed)
    return [
        {"budget": budget, **as_row(problem, answer)}
        | ({"bound": upper(budget, answer.items)} if upper else {})
        for budget, answer in zip(sequence, answers, strict=True)
    ]


def follow(
    problem: Problem, algorithm: str | Algorithm, budgets: tuple[float, ...], tau: int, seed: int
) -> list[Solution]:
    if isinstance(algorithm, Algorithm):
        run = Run(problem, algorithm, budgets, tau, seed)
    else:
        step = max((abs(decimal_sum(a, -b)) for a, b in pairwise(budgets)), default=0.0)
        compiled = by_name(algorithm, step, Defaults())
        sampled = isinstance(problem.objective, ReverseInfluence)
        if compiled.name == PathGGA.name and sampled and not problem.calls_python:
            compiled = compiled._replace(search=PathGGA)
        run = Run(problem, compiled, budgets, 0 if compiled.search.greedy else tau, seed)
    (record,) = Runner(jobs=1, on_terminal_only=True).results([run], run.algorithm.name)
    answers = list(map(Solution, sets_of(record), record["values"], record["costs"]))
    if run.tau and not isinstance(algorithm, Algorithm):
        warn_if_starved(run, answers)
    return answers


def warn_if_starved(run: Run, answers: list[Solution]) -> None:
    """Mutation flips one item on average, so it takes about n ln(n) evaluations to try all n.

    To grow a set to k items it must pick the largest of up to k sets, k times: about e k² / 2.
    """
    size, needs = len(run.problem.items), {}
    if run.algorithm.warm_up + run.tau < size * math.log(size):
        needs[f"look at each of the {size:,} items"] = size * math.log(size)
    for period, (budget, (items, _, cost)) in enumerate(zip(run.budgets, answers, strict=True), 1):
        fitting = min(size, len(items) * budget / cost) if cost else 0
        needed = math.e * fitting**2 / 2
        if fitting >= len(items) + 1 and run.algorithm.warm_up + run.tau * period < needed:
            needs[f"fill the budget {budget:g}"] = needed
            break
    if needs:
        enough = float(f"{1.1 * max(needs.values()):.2g}")
        warnings.warn(
            f"{run.tau:,} evaluations are too few for {run.algorithm.name} to "
            f"{' or '.join(needs)}; use the algorithm tracker, or raise evaluations to "
            f"{math.ceil(enough):,} or more",
            stacklevel=5,
        )
