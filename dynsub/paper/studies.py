"""The paper's two studies, on its instances or on the user's graph, as the settings describe."""

from dataclasses import replace
from pathlib import Path

from dynsub.errors import InputError
from dynsub.execution.runner import Runner, terminal
from dynsub.experiment.audits import audit
from dynsub.experiment.protocol import Instance, Outcome, Plan, run_comparison
from dynsub.experiment.walks import BudgetWalk
from dynsub.paper.instances import (
    BENCHMARKS,
    PAPER_WALKS,
    benchmark,
    digg_stand_in,
    routing_networks,
)
from dynsub.paper.readings import Reading
from dynsub.paper.settings import Settings
from dynsub.problems.builders import coverage, influence, spread_on
from dynsub.problems.influence.forecast import caution
from dynsub.problems.loading import load_problems
from dynsub.problems.problem import Problem

LINEUPS = {
    "coverage": ("GGA", "AdGGA", "POMCwp", "EAMC", "NSGA-II20", "NSGA-II100"),
    "influence": ("GGA", "AdGGA", "POMC", "POMCwp"),
}
OWN_GRAPH = "your graph"


def instances(study: str, settings: Settings, reading: Reading | None = None) -> list[Instance]:
    """Under `reading`, or else the one that the settings name."""
    reading = reading or settings.guesses
    usual = ["random", "outdegree"] if study == "coverage" else ["cardinality"]
    costs: list[str | Path] = [settings.cost] if settings.cost else [*usual]
    found = []
    if settings.graph:
        problems = load_problems(
            study,
            settings.graph,
            costs,
            probability=settings.probability,
            estimator=settings.estimator,
            seed=reading.cost_draw,
            undirected=settings.undirected,
            format=settings.format,
            names=settings.names,
        )
        for cost, problem in zip(costs, problems, strict=True):
            name = f"{settings.graph.name}/{Path(cost).name}"
            found.append(Instance(name, problem, sensible_walk(problem), OWN_GRAPH))
    elif any(cost not in usual for cost in costs):
        raise InputError(
            f"cost {Path(costs[0]).name!r} needs graph too: "
            f"the paper's {study} instances have {' or '.join(usual)}"
        )
    elif study == "coverage":
        for name in BENCHMARKS:
            for kind in map(str, costs):
                problem = coverage(
                    benchmark(name, reading.both_directions), kind, seed=reading.cost_draw
                )
                note = "costs drawn again" if kind == "random" else ""
                found.append(Instance(f"{name}/{kind}", problem, PAPER_WALKS[kind], note))
    else:
        if not settings.cost:
            social, roads = routing_networks(reading)
            objective = spread_on(social, settings.estimator)
            problem = Problem("routing", social.names, objective, roads)
            found.append(Instance("routing", problem, PAPER_WALKS["routing"], "drawn again"))
        problem = influence(digg_stand_in(reading), estimator=settings.estimator)
        found.append(Instance("cardinality", problem, PAPER_WALKS["cardinality"], "stand-in"))
    return [instance._replace(walk=adjusted(instance.walk, settings)) for instance in found]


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


def plan(study: str, settings: Settings) -> Plan:
    grid = settings.grid
    return Plan(
        settings.algorithms or LINEUPS[study],
        sorted(grid.coverage_taus if study == "coverage" else grid.influence_taus),
        grid.runs,
        grid.changes,
        grid.baseline,
        settings.guesses,
        settings.seed,
    )


def run_study(
    study: str, chosen: list[Instance], settings: Settings, runner: Runner
) -> list[Outcome]:
    planned = plan(study, settings)
    for _, problem, walk, note in chosen:
        if note == OWN_GRAPH and (advice := caution(problem, planned.evaluations, walk.high)):
            print(f"dynsub: warning: {advice}", file=terminal())
    outcomes = run_comparison(chosen, planned, runner, study)
    if study == "influence":
        for outcome in outcomes:
            audit(outcome, runner)
    return outcomes
