"""The instances of an experiment notebook: the paper's, or the user's graph and budget walk."""

from dataclasses import replace
from pathlib import Path

from dynsub.base.errors import InputError, warn
from dynsub.experiment.protocol import Instance, effective
from dynsub.experiment.walks import BudgetWalk
from dynsub.paper import studies
from dynsub.paper.profiles import Settings
from dynsub.paper.readings import OF_INSTANCES
from dynsub.problems.costs.additive import Additive
from dynsub.problems.influence.forecast import caution
from dynsub.problems.problem import Problem

USUAL_COSTS = {"coverage": ["random", "outdegree"], "influence": ["cardinality"]}


def instances_for(study: str, settings: Settings) -> list[Instance]:
    if settings.graph:
        return on_graph(study, settings.graph, settings)
    names = [x for x in studies.NAMES[study] if x in (settings.instances or studies.STUDY_OF)]
    if settings.cost is not None:
        names = [name for name in names if name.rpartition("/")[2] == settings.cost]
    if not names:
        raise InputError(
            f"instances and cost leave none of the paper's {study} instances, which are "
            f"{', '.join(studies.NAMES[study])}; any other cost needs graph too"
        )
    return [with_own_walk(studies.instance(name, settings), settings) for name in names]


def without_idle_overrides(study: str, chosen: list[Instance], settings: Settings) -> Settings:
    """The same runs, whose tables then name only the overrides that change them."""

    def set_up(overrides: dict) -> list:
        other = replace(settings, overrides=overrides)
        reshaped = OF_INSTANCES & (settings.overrides or {}).keys()
        found = instances_for(study, other) if reshaped else chosen
        return [(x.problem.digest, studies.plan(study, other).set_up(x)) for x in found]

    return replace(settings, overrides=effective(settings.overrides or {}, set_up) or None)


def on_graph(study: str, graph: Path, settings: Settings) -> list[Instance]:
    from dynsub.problems.loading import load_problems  # the paper's instances need no such readers

    if settings.instances:
        raise InputError("instances chooses among the paper's, so it cannot go with graph")
    costs: list[str | Path] = [settings.cost] if settings.cost else [*USUAL_COSTS[study]]
    problems = load_problems(
        study,
        graph,
        costs,
        probability=settings.probability,
        estimator=settings.estimator,
        seed=settings.choices.cost_draw,
        undirected=settings.undirected,
        format=settings.format,
        names=settings.names,
    )
    found, evaluations = [], studies.plan(study, settings).evaluations
    for cost, problem in zip(costs, problems, strict=True):
        name = f"{graph.name}/{Path(cost).name}"
        own = with_own_walk(Instance(name, problem, sensible_walk(problem), "your graph"), settings)
        if advice := caution(problem, evaluations, own.walk.high, settings.jobs):
            warn(advice)
        found.append(own)
    return found


def with_own_walk(instance: Instance, settings: Settings) -> Instance:
    """Budgets have the unit of the costs, so a walk for one instance may not suit another."""
    walk, cost = adjusted(instance.walk, settings), instance.problem.cost
    remedy = "or leave this instance out with the parameter instances or cost"
    is_half_given = (settings.budget_step is None) != (settings.budget_range is None)
    if is_half_given and walk.step > walk.high - walk.low > 0:
        raise InputError(
            f"a change of {walk.step:g} is larger than the budget's range on {instance.name}, "
            f"{walk.low:g} to {walk.high:g}; set both budget_step and budget_range, {remedy}"
        )
    if settings.has_own_walk and isinstance(cost, Additive) and walk.low > cost.amounts.sum():
        raise InputError(
            f"every budget from {walk.low:g} up buys all of {instance.name}, which costs "
            f"{cost.amounts.sum():g}; lower budget_start and budget_range, {remedy}"
        )
    return instance._replace(walk=walk)


def sensible_walk(problem: Problem) -> BudgetWalk:
    """The paper's cardinality walk, in units of the mean cost, shortened on a small graph."""
    mean = problem.cost.amounts.mean()
    items = min(10, max(1, len(problem.items) // 5))
    step = float(f"{mean:.1g}") or 1.0
    start, low, high = (float(f"{n * step:.6g}") for n in (items, -(-items // 2), 3 * items))
    return BudgetWalk(start, low, high, step)


def adjusted(walk: BudgetWalk, settings: Settings) -> BudgetWalk:
    """The walk with the user's choices. What they leave open follows what they set."""
    start, step = settings.budget_start, settings.budget_step
    if settings.budget_range:
        low, high = settings.budget_range
        if start is None:
            start = walk.start if low <= walk.start <= high else (low + high) / 2
    elif start is None or walk.low <= start <= walk.high:
        low, high = walk.low, walk.high
    else:
        low, high = start / 2, 3 * start
    if step is not None:
        walk = replace(walk, step=step, any_size=walk.any_size and step.is_integer())
    return replace(walk, start=walk.start if start is None else start, low=low, high=high)
