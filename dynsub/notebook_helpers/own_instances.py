"""The instances of an experiment notebook: the paper's, or the user's graph and budget walk."""

from dataclasses import replace
from pathlib import Path

from dynsub.base.errors import InputError
from dynsub.execution.runner import terminal
from dynsub.experiment.protocol import Instance
from dynsub.experiment.walks import BudgetWalk
from dynsub.paper import studies
from dynsub.paper.profiles import Settings
from dynsub.problems.influence.forecast import caution
from dynsub.problems.loading import load_problems
from dynsub.problems.problem import Problem

USUAL_COSTS = {"coverage": ["random", "outdegree"], "influence": ["cardinality"]}


def instances_for(study: str, settings: Settings) -> list[Instance]:
    usual = USUAL_COSTS[study]
    if settings.graph:
        found = on_graph(study, settings.graph, settings)
    elif settings.cost is None:
        found = studies.instances(study, settings)
    elif settings.cost in usual:
        names = [name for name in studies.NAMES[study] if name.endswith(str(settings.cost))]
        found = [studies.instance(name, settings) for name in names]
    else:
        raise InputError(
            f"cost {Path(settings.cost).name!r} needs graph too: "
            f"the paper's {study} instances have {' or '.join(usual)}"
        )
    found = [instance._replace(walk=adjusted(instance.walk, settings)) for instance in found]
    for _, problem, walk, _ in found if settings.graph else ():
        if advice := caution(problem, studies.plan(study, settings).evaluations, walk.high):
            print(f"dynsub: warning: {advice}", file=terminal())
    return found


def on_graph(study: str, graph: Path, settings: Settings) -> list[Instance]:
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
    return [
        Instance(f"{graph.name}/{Path(cost).name}", problem, sensible_walk(problem), "your graph")
        for cost, problem in zip(costs, problems, strict=True)
    ]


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
