"""`compare`: the paper's protocol on one of its instances, or on your own problem."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from dynsub.algorithms.custom import Algorithm
from dynsub.algorithms.user_files import algorithm_from, check_distinct, listed
from dynsub.api.answers import warn_of_estimator
from dynsub.api.comparison import Comparison
from dynsub.checks import choice, cores, each, whole
from dynsub.errors import InputError
from dynsub.execution.runner import Runner
from dynsub.execution.store import RunStore
from dynsub.experiment.audits import audit
from dynsub.experiment.protocol import Instance, Plan, run_comparison
from dynsub.experiment.tables import offline_errors
from dynsub.experiment.walks import BudgetWalk
from dynsub.paper.named_instances import PaperInstance
from dynsub.paper.readings import READINGS, is_influence
from dynsub.problems.builders import Covering, as_problem
from dynsub.problems.problem import Problem


def compare(
    problem: Problem | Covering | PaperInstance,
    walk: BudgetWalk | None = None,
    algorithms: Iterable[str | Algorithm] = ("GGA", "AdGGA", "POMCwp"),
    *,
    taus: Iterable[int] = (100, 1000),
    runs: int = 30,
    changes: int = 200,
    baseline: int | None = None,
    reading: str = "tables",
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    store: str | Path | None = None,
    intervals: int | None = None,
    details: bool = False,
) -> pd.DataFrame | Comparison:
    """Run the paper's protocol: `runs` budget sequences of `changes` periods, at each of `taus`.

    `baseline` is the evaluations of the reference run for each budget, by default 100,000.
    `intervals` cuts a sequence into parts that are scored apart. A `paper_instance` brings its own
    `walk`, `baseline` and `intervals`. An algorithm is one of our names, an `Algorithm`, or one in
    a file, such as "mine.py:search". `store` is a folder in which runs are kept for the next call:
    ours, and those of an `Algorithm` that has a version or comes from a file.

    Returns a row for each τ and algorithm: `tau`, `number`, `algorithm`, the `mean` and `std` of
    the offline error, and the numbers of the algorithms that it is significantly `better_than` and
    `worse_than`. Several intervals add the column `interval`. With `details` it returns a
    `Comparison` instead, which has each run's error, the LaTeX table and the plot.
    """
    if isinstance(paper := problem, PaperInstance):
        problem, name, note = paper.problem, paper.name, paper.note
        walk = paper.walk if walk is None else walk
        baseline = paper.baseline if baseline is None else baseline
        intervals = paper.intervals if intervals is None else intervals
    else:
        problem = as_problem(paper)
        name, note = problem.name, ""
    if not isinstance(walk, BudgetWalk):
        hint = "; pass the algorithms as algorithms=" * isinstance(walk, list | tuple | str)
        raise InputError(f"walk must be a BudgetWalk, not {type(walk).__name__}{hint}")
    instance = Instance(name, problem, walk, note)
    intervals = whole("intervals", 1 if intervals is None else intervals)
    lineup = list(map(algorithm_from, listed(algorithms)))
    check_distinct(lineup)
    # Released programs may pass None for these five.
    plan = Plan(
        lineup,
        each(whole)("taus", (100, 1000, 5000) if taus is None else taus),
        whole("runs", 6 if runs is None else runs),
        whole("changes", 200 if changes is None else changes),
        whole("baseline", 100_000 if baseline is None else baseline),
        READINGS[choice("reading", "tables" if reading is None else reading, READINGS)],
        whole("seed", 0 if seed is None else seed, least=0),
    )
    workers = cores("jobs", 0 if jobs is None else jobs)
    if not isinstance(paper, PaperInstance):
        warn_of_estimator(problem, plan.evaluations, walk.high, 2)
    runner = Runner(RunStore(Path(store)) if store else None, workers, scheduler)
    (outcome,) = run_comparison([instance], plan, runner, "compare")
    if details and isinstance(paper, PaperInstance) and is_influence(instance):
        audit(outcome, runner)
    found = Comparison(offline_errors([outcome], intervals))
    if details:
        return found
    return found.table.drop(columns=["instance", "note"] + ["interval"] * (intervals == 1))
