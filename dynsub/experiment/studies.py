"""The paper's two studies, on its instances or on the user's graph, as the settings describe."""

from dataclasses import replace
from pathlib import Path

from dynsub.errors import InputError
from dynsub.experiment.protocol import Instance, Outcome, Plan, audit, run_comparison
from dynsub.experiment.runner import Runner
from dynsub.experiment.settings import Settings
from dynsub.experiment.walks import PAPER_WALKS, BudgetWalk, sensible_walk
from dynsub.formats import read_costs, read_graph
from dynsub.graph import Graph
from dynsub.problems.builders import coverage, influence
from dynsub.problems.influence import Influence
from dynsub.problems.instances import BENCHMARKS, benchmark, digg_stand_in, routing_networks
from dynsub.problems.problem import Problem

LINEUPS = {
    "coverage": ("GGA", "AdGGA", "POMCwp", "EAMC", "NSGA-II20", "NSGA-II100"),
    "influence": ("GGA", "AdGGA", "POMC", "POMCwp"),
}
OWN_GRAPH = "your graph"


def file_problem(
    study: str, graph: Graph, cost: str | Path, settings: Settings, seed: int
) -> Problem:
    """The problem on a graph from a file, under a named cost or one from a file."""
    costs: str | dict = str(cost)
    if isinstance(cost, Path):
        names = [str(name) for name in graph.names]
        costs = dict(zip(graph.names, read_costs(cost, names).tolist(), strict=True))
    if study == "coverage":
        return coverage(graph, costs, seed=seed)
    return influence(
        graph, costs, probability=settings.probability, estimator=settings.estimator, seed=seed
    )


def read_own_graph(study: str, settings: Settings) -> Graph:
    assert settings.graph
    needs_weights = study == "influence" and settings.probability is None
    return read_graph(settings.graph, settings.undirected, weights=needs_weights)


def instances(study: str, settings: Settings, draw: int = 0) -> list[Instance]:
    """`draw` seeds what the paper did not publish: random costs and generated networks."""
    usual = ["random", "outdegree"] if study == "coverage" else ["cardinality"]
    costs = [settings.cost] if settings.cost else usual
    found = []
    if settings.graph:
        graph = read_own_graph(study, settings)
        for cost in costs:
            problem = file_problem(study, graph, cost, settings, draw)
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
                problem = coverage(benchmark(name), kind, seed=draw)
                note = "costs drawn again" if kind == "random" else ""
                found.append(Instance(f"{name}/{kind}", problem, PAPER_WALKS[kind], note))
    else:
        if not settings.cost:
            social, roads = routing_networks(draw, settings.route)
            objective = Influence.from_graph(social, settings.estimator)
            problem = Problem("routing", social.names, objective, roads)
            found.append(Instance("routing", problem, PAPER_WALKS["routing"], "drawn again"))
        problem = influence(digg_stand_in(draw), estimator=settings.estimator)
        found.append(Instance("cardinality", problem, PAPER_WALKS["cardinality"], "stand-in"))
    return [instance._replace(walk=adjusted(instance.walk, settings)) for instance in found]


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
        settings.seed,
        settings.reading,
    )


def run_study(
    study: str, chosen: list[Instance], settings: Settings, runner: Runner
) -> list[Outcome]:
    outcomes = run_comparison(chosen, plan(study, settings), runner, study)
    if study == "influence":
        for outcome in outcomes:
            audit(outcome, runner)
    return outcomes
