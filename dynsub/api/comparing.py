"""`compare`: the paper's protocol on one of its instances, or on your own problem."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from dynsub.algorithms.custom import Algorithm
from dynsub.algorithms.user_files import algorithm_from, check_distinct, listed
from dynsub.api.answers import warn_of_estimator
from dynsub.api.comparison import Comparison
from dynsub.base.checks import choice, cores, each, whole
from dynsub.base.errors import InputError
from dynsub.execution.runner import Runner
from dynsub.execution.store import RunStore
from dynsub.experiment import protocol
from dynsub.experiment.audits import audit
from dynsub.experiment.protocol import Instance, Outcome, Plan
from dynsub.experiment.tables import offline_errors
from dynsub.experiment.walks import BudgetWalk, walk_in_words
from dynsub.paper import readings, studies
from dynsub.paper.inputs import INPUTS
from dynsub.paper.profiles import Settings
from dynsub.paper.tables import INTERVALS
from dynsub.problems.builders import Covering, as_problem
from dynsub.problems.digests import digest
from dynsub.problems.functions import PythonFunction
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


def paper_instance(name: str, inputs: str = "drawn") -> PaperInstance:
    """One of the paper's instances, for `compare`.

    Parameters
    ----------
    name : str
        "frb30-15/outdegree", "frb35-17/outdegree", "frb30-15/random" or "frb35-17/random" for
        coverage, and "routing" or "cardinality" for influence.
    inputs : {"drawn", "authors"}, default "drawn"
        With "authors", the random costs and the Digg graph are those that the command
        `dynsub inputs` gets. With "drawn" they are our own substitutes, which need no download.
        The routing networks and the probabilities on the Digg graph are always ours.

    Returns
    -------
    PaperInstance
        A named tuple with a `name`, a `problem`, a `walk`, a `note` on its origin, the
        `baseline`'s evaluations, and the `intervals`, `taus` and `algorithms` of the paper's table.

    Examples
    --------
    >>> import dynsub
    >>> instance = dynsub.paper_instance("frb30-15/outdegree")
    >>> len(instance.problem.items), instance.walk.start
    (450, 500.0)
    """
    settings = Settings("paper", inputs=choice("inputs", inputs, INPUTS))
    name = choice("instance", name, studies.STUDY_OF)
    study = studies.STUDY_OF[name]
    plan = studies.plan(study, settings)
    table = INTERVALS[study], tuple(plan.taus), studies.LINEUPS[study]
    return PaperInstance(*studies.instance(name, settings), plan.baseline, *table)


def compare(
    problem: "Problem | Covering | PaperInstance",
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
        Return a `Comparison`, which has each run's error, the LaTeX table and the plots.
    overrides : dict, optional
        Settings of the reading to change, such as ``{"eamc_warm_up": 0}``. The table's column
        `note` then names them. One that changes nothing in these runs gets a warning instead.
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
    if isinstance(problem, PaperInstance):
        walk = problem.walk if walk is None else walk
        baseline = problem.baseline if baseline is None else baseline
        intervals = problem.intervals if intervals is None else intervals
    if not isinstance(walk, BudgetWalk):
        message = f"walk must be a BudgetWalk, not {type(walk).__name__}"
        if isinstance(walk, list | tuple | str):
            message += "; pass the algorithms as algorithms="
        raise InputError(message)
    intervals = whole("intervals", 1 if intervals is None else intervals)
    lineup = list(map(algorithm_from, listed(algorithms)))
    check_distinct(lineup)
    # Released programs may pass None for these.
    usual = readings.READINGS[choice("reading", reading or "tables", readings.READINGS)]
    overrides = readings.checked_overrides({} if overrides is None else overrides)
    plan = Plan(
        lineup,
        each(whole)("taus", (100, 1000, 5000) if taus is None else taus),
        whole("runs", 6 if runs is None else runs),
        protocol.periods("changes", 200 if changes is None else changes),
        whole("baseline", 100_000 if baseline is None else baseline),
        replace(usual, **overrides),
        whole("seed", 0 if seed is None else seed, least=0),
    )
    workers = cores("jobs", 0 if jobs is None else jobs)
    instance = overridden(problem, walk, plan, usual, overrides)
    if name is not None:
        instance = instance._replace(name=str(name))
    if not isinstance(problem, PaperInstance):
        warn_of_estimator(instance.problem, plan.evaluations, walk.high, jobs=workers)
    runner = Runner(RunStore(store) if store else None, workers, scheduler)
    (outcome,) = protocol.run_comparison([instance], plan, runner, "compare")
    if not details:
        table = Comparison(offline_errors([outcome], intervals)).table
        needless = {"instance": True, "note": not overrides, "interval": intervals == 1}
        return table.drop(columns=[column for column, drop in needless.items() if drop])
    if isinstance(problem, PaperInstance) and readings.is_influence(instance):
        audit(outcome, runner)
    errors = offline_errors([outcome], intervals).assign(
        digest=instance.problem.digest[:16],
        seed=plan.seed,
        changes=plan.changes,
        baseline=plan.baseline,
        walk=walk_in_words(walk),
        yardstick=yardstick_of(outcome, plan),
    )
    return Comparison(errors, _over_time=offline_errors([outcome], intervals=200))


def overridden(
    given: Any, walk: BudgetWalk, plan: Plan, usual: readings.Reading, overrides: dict[str, Any]
) -> Instance:
    """The instance under the overrides, with those that have an effect in its note."""
    if isinstance(given, PaperInstance):
        instance = Instance(given.name, given.problem, walk, given.note)
    else:
        problem = as_problem(given)
        instance = Instance(problem.name, problem, walk)

    def set_up(some: dict[str, Any]) -> Any:
        searches = plan._replace(reading=replace(usual, **some)).set_up(instance)
        return problem_under(some, instance, given).digest, searches

    asked = {name: value for name, value in overrides.items() if value != getattr(usual, name)}
    heeded = readings.POMC_BY_THE_TEXT | {"pomc_by_the_text_on_influence": False} | asked
    may_ignore = readings.is_influence(instance) and "pomc_by_the_text_on_influence" not in asked
    if may_ignore and set_up(heeded) != set_up(overrides):
        raise InputError(
            "overrides: on influence, POMC looks ahead by 1 and drops nothing; to change that, "
            "add pomc_by_the_text_on_influence=False, and give pomc_look_ahead and pomc_drops"
        )
    notes = [instance.note] if instance.note else []
    if changed := protocol.effective(overrides, set_up):
        notes.append(f"changed: {protocol.as_pairs(changed)}")
    return Instance(instance.name, problem_under(changed, instance, given), walk, "; ".join(notes))


def problem_under(overrides: dict[str, Any], instance: Instance, given: Any) -> Problem:
    """Overrides that shape a `paper_instance` build its problem again, from the same inputs."""
    if not (shaping := readings.OF_INSTANCES & overrides.keys()):
        return instance.problem
    if isinstance(given, PaperInstance) and given.name in studies.STUDY_OF:
        for inputs in ("drawn", "authors"):  # in this order, since the second needs files
            if paper_instance(given.name, inputs).problem.digest == given.problem.digest:
                settings = Settings(inputs=inputs, overrides=overrides)
                return studies.instance(given.name, settings).problem
    raise InputError(f"overrides: {min(shaping)} applies to a paper_instance only")


def yardstick_of(outcome: Outcome, plan: Plan) -> str:
    """The baseline's search. Python functions have no digest of their code, so it is followed by
    one of what they give: the first sequence's baselines, and the value of each single item."""
    problem, search = outcome.instance.problem, plan.reading.baseline(outcome.instance).name
    if not problem.calls_python:
        return search
    baselines = [outcome.baselines[budget] for budget in outcome.budgets[0]]
    results: list = [(record["values"], record["items"]) for record in baselines]
    for function in (problem.objective, problem.cost):
        if isinstance(function, PythonFunction):
            for item in range(len(problem.items)):
                with suppress(Exception):  # an item that no budget affords need have no value
                    results.append(function([item]))
    return f"{search} on {digest(tuple(results))[:16]}"
