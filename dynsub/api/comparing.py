"""`compare`: the paper's protocol on one of its instances, or on your own problem."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, cast

import pandas as pd

from dynsub.algorithms.custom import Algorithm
from dynsub.algorithms.user_files import algorithm_from, check_distinct, listed
from dynsub.api.answers import warn_of_estimator
from dynsub.api.comparison import Comparison
from dynsub.base.checks import cores, each, whole
from dynsub.base.errors import InputError
from dynsub.execution.runner import Runner
from dynsub.execution.store import RunStore
from dynsub.experiment.audits import audit
from dynsub.experiment.protocol import Instance, Plan, Rules, as_pairs, periods, run_comparison
from dynsub.experiment.tables import offline_errors
from dynsub.experiment.walks import BudgetWalk
from dynsub.problems.builders import Covering, as_problem
from dynsub.problems.influence.objective import Influence
from dynsub.problems.problem import Problem


class PaperInstance(NamedTuple):
    """A problem with all that a published table was made with. `paper_instance` gives one."""

    name: str
    problem: Problem
    walk: BudgetWalk
    note: str  # what a reader must know of where it comes from
    baseline: int  # evaluations for each distinct budget
    intervals: int  # the parts of a sequence that the paper's table scores apart
    taus: tuple[int, ...]
    algorithms: tuple[str, ...]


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
    overrides: Mapping[str, Any] | None = None,
    name: str | None = None,
) -> pd.DataFrame | Comparison:
    """Compare algorithms under a changing budget, by the paper's protocol.

    Every algorithm follows the same random sequences of budgets. Each budget holds for one
    *period*, in which an algorithm may spend τ evaluations. The *baseline* for a budget is the
    value that one long run reaches on that budget alone. A run's *offline error* is the baseline
    minus the value that the algorithm holds at a period's end, averaged over the periods. Lower is
    better, and it is negative where the algorithm beats the baseline.

    Parameters
    ----------
    problem : Problem, PaperInstance, graph or mapping
        What to solve. A bare graph or mapping means coverage, where each item costs 1. A
        `paper_instance` brings its own `walk`, `baseline` and `intervals`.
    walk : BudgetWalk, optional
        How the budget moves. It is required for any problem but a `paper_instance`.
    algorithms : list of str or Algorithm
        Each is one of our names, an `Algorithm`, or one in a file, such as "mine.py:search".
    taus : list of int, default (100, 1000)
        The values of τ to try. τ does not limit the greedy algorithms.
    runs : int, default 30
        The number of budget sequences.
    changes : int, default 200
        The number of periods in a sequence.
    baseline : int, optional
        The evaluations of the long run for each budget, by default 100,000.
    reading : {"tables", "text"}, default "tables"
        How the paper's algorithms are set up where its text and its tables disagree.
    seed : int, default 0
        It decides the sequences and the searches.
    jobs : int, optional
        How many cores to use, by default all. The result does not depend on it.
    scheduler : str, optional
        The address of a Dask scheduler that takes the runs.
    store : str or Path, optional
        A folder in which runs are kept for the next call. Those of your own `Algorithm` are kept
        only if it has a version or comes from a file.
    intervals : int, optional
        Cut each sequence into so many parts, and score them apart. The default is 1.
    details : bool, default False
        Return a `Comparison`, which has each run's error, the LaTeX table and the plot.
    overrides : dict, optional
        Settings of the reading to change, such as ``{"eamc_warm_up": 0}``. The table's column
        `note` then names them.
    name : str, optional
        What a `Comparison` calls this instance, by default the problem's name.

    Returns
    -------
    pandas.DataFrame or Comparison
        A row for each τ and algorithm: `tau`, `number`, `algorithm`, the `mean` and `std` of the
        offline error, and the numbers of the algorithms that it is significantly `better_than`
        and `worse_than`. Several intervals add the column `interval`.

    Examples
    --------
    >>> import dynsub, networkx as nx
    >>> walk = dynsub.BudgetWalk(start=2, low=1, high=4, step=1)
    >>> table = dynsub.compare(
    ...     nx.star_graph(9), walk, ["GGA", "POMCwp"], taus=[100], runs=2, changes=5, baseline=1000
    ... )
    >>> table[["tau", "algorithm", "mean"]]
       tau algorithm  mean
    0  100       GGA   0.0
    1  100    POMCwp   0.0
    """
    if isinstance(paper := problem, PaperInstance):
        problem, usual_name, notes = paper.problem, paper.name, [paper.note]
        walk = paper.walk if walk is None else walk
        baseline = paper.baseline if baseline is None else baseline
        intervals = paper.intervals if intervals is None else intervals
    else:
        problem = as_problem(paper)
        usual_name, notes = problem.name, []
    if not isinstance(walk, BudgetWalk):
        message = f"walk must be a BudgetWalk, not {type(walk).__name__}"
        if isinstance(walk, list | tuple | str):
            message += "; pass the algorithms as algorithms="
        raise InputError(message)
    if overrides:
        notes.append(f"changed: {as_pairs(overrides)}")
    name = usual_name if name is None else str(name)
    instance = Instance(name, problem, walk, "; ".join(filter(None, notes)))
    intervals = whole("intervals", 1 if intervals is None else intervals)
    lineup = list(map(algorithm_from, listed(algorithms)))
    check_distinct(lineup)
    # Released programs may pass None for these.
    plan = Plan(
        lineup,
        each(whole)("taus", (100, 1000, 5000) if taus is None else taus),
        whole("runs", 6 if runs is None else runs),
        periods("changes", 200 if changes is None else changes),
        whole("baseline", 100_000 if baseline is None else baseline),
        cast(Rules, reading),  # `dynsub.edge` has looked up the name, and applied the overrides
        whole("seed", 0 if seed is None else seed, least=0),
    )
    workers = cores("jobs", 0 if jobs is None else jobs)
    if not isinstance(paper, PaperInstance):
        warn_of_estimator(problem, plan.evaluations, walk.high, 3)
    runner = Runner(RunStore(Path(store)) if store else None, workers, scheduler)
    (outcome,) = run_comparison([instance], plan, runner, "compare")
    if details and isinstance(paper, PaperInstance) and isinstance(problem.objective, Influence):
        audit(outcome, runner)
    found = Comparison(offline_errors([outcome], intervals).assign(digest=problem.digest[:16]))
    if details:
        return found
    needless = {"instance": True, "note": not overrides, "interval": intervals == 1}
    return found.table.drop(columns=[column for column, drop in needless.items() if drop])
