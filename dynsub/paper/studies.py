"""The paper's two studies: which algorithms run on which instances, and how often."""

from dynsub.execution.runner import Runner
from dynsub.experiment.audits import audit
from dynsub.experiment.protocol import Instance, Outcome, Plan, lay_out, run_layouts
from dynsub.paper.instances import (
    BENCHMARKS,
    PAPER_WALKS,
    authors_costs,
    benchmark,
    digg_graph,
    digg_stand_in,
    routing_networks,
)
from dynsub.paper.profiles import Settings
from dynsub.problems.builders import coverage, influence, spread_on
from dynsub.problems.problem import Problem

LINEUPS = {
    "coverage": ("GGA", "AdGGA", "POMCwp", "EAMC", "NSGA-II20", "NSGA-II100"),
    "influence": ("GGA", "AdGGA", "POMC", "POMCwp"),
}
NAMES = {
    "coverage": [f"{graph}/{cost}" for graph in BENCHMARKS for cost in ("random", "outdegree")],
    "influence": ["routing", "cardinality"],
}
STUDY_OF = {name: study for study, names in NAMES.items() for name in names}


def instance(name: str, settings: Settings) -> Instance:
    reading, authors = settings.choices, settings.inputs == "authors"
    graph, _, cost = name.rpartition("/")
    if cost == "routing":
        social, roads = routing_networks(reading)
        problem = Problem(name, social.names, spread_on(social, settings.estimator), roads)
        note = "drawn again"
    elif cost == "cardinality":
        network = digg_graph(reading) if authors else digg_stand_in(reading)
        problem = influence(network, estimator=settings.estimator)
        note = "Digg graph, our probabilities" if authors else "stand-in"
    elif cost == "random" and authors:
        problem = coverage(benchmark(graph, reading.both_directions), authors_costs(graph))
        note = "authors' costs"
    else:
        problem = coverage(benchmark(graph, reading.both_directions), cost, seed=reading.cost_draw)
        note = "costs drawn again" if cost == "random" else ""
    return Instance(name, problem, PAPER_WALKS[cost], note)


def instances(study: str, settings: Settings) -> list[Instance]:
    """Those of the study's instances that the settings ask for. That may be none."""
    wanted = settings.instances or NAMES[study]
    return [instance(name, settings) for name in NAMES[study] if name in wanted]


def plan(study: str, settings: Settings) -> Plan:
    grid = settings.grid
    return Plan(
        settings.algorithms or LINEUPS[study],
        sorted(grid.coverage_taus if study == "coverage" else grid.influence_taus),
        grid.runs,
        grid.changes,
        grid.baseline,
        settings.choices,
        settings.seed,
    )


def run_study(
    study: str, chosen: list[Instance], settings: Settings, runner: Runner
) -> list[Outcome]:
    return run_studies({study: chosen}, settings, runner, study)


def run_studies(
    chosen: dict[str, list[Instance]], settings: Settings, runner: Runner, label: str
) -> list[Outcome]:
    """Every run of these studies. Influence is only estimated, so its answers are audited."""
    layouts = [lay_out(x, plan(study, settings)) for study in chosen for x in chosen[study]]
    outcomes = run_layouts(layouts, runner, label)
    for outcome in outcomes:
        if any(outcome.instance is x for x in chosen.get("influence", [])):
            audit(outcome, runner)
    return outcomes
