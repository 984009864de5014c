"""The plain experiment against the compiled one, which makes the tables."""

import doctest
import math
import sys
from dataclasses import astuple
from functools import cache

import networkx as nx
import numpy as np
import pytest
from plain import SharedDraws, add_as_printed
from scipy import stats
from spreads import exact_moments, numbered, random_network
from support import ROOT, covering, run

import dynsub
from dynsub.execution.runner import Runner
from dynsub.experiment.protocol import Instance, Plan, lay_out, run_layouts
from dynsub.paper import plain, studies
from dynsub.paper.instances import PAPER_WALKS, routing_networks
from dynsub.paper.plain import greedy, problems, protocol
from dynsub.paper.plain.evolution import Draws
from dynsub.paper.profiles import Settings
from dynsub.paper.readings import TABLES, Reading
from dynsub.problems.digests import seed_of
from dynsub.problems.interface import measure
from dynsub.problems.problem import Problem

FOLDER = ROOT / "dynsub" / "paper" / "plain"


def walk_draws(walk, sequence):
    draws = Draws(0)
    draws.uniform = np.random.default_rng(seed_of(astuple(walk), 0, sequence)).random
    return draws


@cache
def both_forms(name):
    """One of the paper's coverage instances, and the same from its file and the plain functions."""
    instance, (stem, cost) = studies.instance(name, Settings("paper")), name.split("/")
    lines = (ROOT / "data" / f"{stem}-1.dimacs").read_text().splitlines()
    graph = nx.DiGraph([int(x) - 1 for x in line.split()[1:]] for line in lines if line[0] == "e")
    price = problems.outdegree_cost(graph)
    if cost == "random":
        price = problems.summed_cost(instance.problem.cost.amounts.tolist())
    return instance, problems.Problem(len(graph), cache(problems.coverage(graph)), cache(price))


@pytest.mark.parametrize("column", studies.LINEUPS["coverage"])
@pytest.mark.parametrize("name", ["frb30-15/outdegree", "frb35-17/random"])
def test_a_run_of_tables_2_and_3_has_the_compiled_value_in_every_period(name, column, monkeypatch):
    monkeypatch.setattr(greedy, "gga", cache(greedy.gga))  # budgets recur, and GGA draws nothing
    instance, problem = both_forms(name)
    (compiled,) = lay_out(instance, Plan([column], [100], 1, 200, 1, TABLES)).cells[100, column]
    walk = protocol.WALKS[name.split("/")[1]]
    budgets = walk.budgets(200, walk_draws(instance.walk, 0))
    draws = SharedDraws(problem.size, compiled.stream)
    values = protocol.follow(
        problem, protocol.coverage_columns(walk.step)[column], budgets, 100, draws
    )
    assert values == compiled.execute(np.zeros(1, bool))["values"].tolist()
    assert len(set(values)) > 5


def test_the_whole_protocol_gives_the_compiled_errors_on_shared_draws():
    compiled, f, c = covering(30, seed=2)
    instance = Instance("tiny", compiled, dynsub.BudgetWalk(1.5, 0.5, 2, 0.5))
    layout = lay_out(instance, Plan(["AdGGA", "NSGA-II100"], [150], 2, 6, 300, TABLES))
    (outcome,) = run_layouts([layout], Runner(), "")
    runs = {f"baseline {budget:g}": x for budget, x in layout.baselines.items()}
    runs |= {f"{x.algorithm.name} {x.sequence}": x for own in layout.cells.values() for x in own}
    streams = {name: SharedDraws(30, x.stream) for name, x in runs.items()}
    streams |= {f"walk {k}": walk_draws(instance.walk, k) for k in range(2)}
    columns = protocol.coverage_columns(0.5)
    errors = protocol.experiment(
        problems.Problem(30, f, lambda items: float(c(items))),
        protocol.Walk(1.5, 0.5, 2, 0.5),
        {name: columns[name] for name in ("AdGGA", "NSGA-II100")},
        columns["NSGA-II100"],
        tau=150,
        runs=2,
        changes=6,
        baseline=300,
        draws_for=streams.pop,
    )
    assert errors == {name: outcome.errors(150, name).tolist() for name in errors}
    assert np.any(errors["AdGGA"]) and not streams


@pytest.mark.parametrize("seed", range(4))
def test_greedy_loses_nothing_by_keeping_its_ratios_until_it_takes_an_item(seed):
    problem = problems.Problem(25, *covering(25, seed, free_items=True)[1:])
    empty = problem.evaluate(frozenset())
    for budget in range(6):
        assert greedy.add_greedily(problem, empty, budget) == add_as_printed(problem, empty, budget)


def test_the_walks_and_the_columns_of_table_1_are_those_of_the_package():
    assert {name: astuple(walk) for name, walk in PAPER_WALKS.items()} == protocol.WALKS
    instance = Instance("", dynsub.influence(random_network(5, 6, 0)), PAPER_WALKS["cardinality"])
    columns = protocol.influence_columns()
    assert tuple(columns) == studies.LINEUPS["influence"]
    for name, column in columns.items():
        compiled = TABLES.algorithm(name, instance)
        search = column.start(problems.Problem(5, len, len), 2, Draws(0))
        assert column.warm_up == compiled.warm_up
        assert {key: getattr(search, key) for key in compiled.settings} == compiled.settings


def plain_roads(roads):
    network = nx.empty_graph(len(roads.places))
    for u, v in roads.ends.tolist():
        network.add_edge(u, v, weight=math.dist(roads.places[u], roads.places[v]))
    return network


@pytest.mark.parametrize("route", ["tree", "tour"])
def test_routes_cost_what_they_do_in_the_compiled_code(route):
    social, roads = routing_networks(Reading(route=route), size=40)
    evaluator = Problem("", social.names, dynsub.coverage(social).objective, roads).evaluator()
    cost, rng = problems.routing_cost(plain_roads(roads), route), np.random.default_rng(0)
    sets = [frozenset(rng.choice(40, size, replace=False).tolist()) for size in range(41)]
    expected = [measure(evaluator, numbered(items))[1] for items in sets]
    assert list(map(cost, sets)) == pytest.approx(expected)
    assert (math.inf in expected) == (route == "tree")


def test_an_estimate_of_influence_has_the_mean_and_the_noise_of_500_cascades():
    graph = random_network(7, 10, seed=1)
    mean, variance = exact_moments(graph, [0, 3])
    value = problems.influence(graph, seed=0)
    scores = [(value(frozenset([0, 3])) - mean) / math.sqrt(variance / 500) for _ in range(200)]
    assert stats.kstest(scores, "norm").pvalue > 0.001


@pytest.mark.filterwarnings("ignore:.*too few")
@pytest.mark.parametrize("column", ["GGA", "AdGGA", "POMC"])
@pytest.mark.parametrize("cost", ["cardinality", "routing"])
def test_runs_on_influence_agree_in_distribution(cost, column):
    graph, budgets = random_network(6, 7, seed=5), (2.0, 3.0, 1.0)
    compiled, price = dynsub.influence(graph, estimator="literal"), problems.cardinality_cost
    if cost == "routing":
        roads = routing_networks(size=6)[1]._replace(ends=np.array(nx.cycle_graph(6).edges))
        compiled = Problem("", compiled.items, compiled.objective, roads)
        price, budgets = problems.routing_cost(plain_roads(roads)), (1.0, 1.6, 0.7)
    start, theirs, ours = protocol.influence_columns()[column], [], []
    for seed in range(20):
        problem = problems.Problem(6, problems.influence(graph, seed), price)
        ours.append(protocol.follow(problem, start, budgets, 12, Draws(f"run {seed}")))
    for seed in range(100):
        theirs.append(dynsub.solve(compiled, budgets, column, evaluations=12, seed=seed)["value"])
    assert stats.ks_2samp(ours, np.array(theirs)).pvalue.min() > 0.001


def test_the_example_runs():
    assert doctest.testmod(plain) == (0, 8)


def test_it_is_short_and_stands_alone():
    assert sum(len(x.read_text("utf-8").splitlines()) for x in FOLDER.glob("*.py")) <= 700
    program = "import sys, dynsub; top = set(sys.modules); import dynsub.paper.plain.protocol; "
    loaded = run(sys.executable, "-c", program + "print(*set(sys.modules) - top)").stdout.split()
    ours = {x for x in loaded if x.startswith(("dynsub", "numba"))} - {"dynsub.paper"}
    assert ours and all(x.startswith("dynsub.paper.plain") for x in ours)
