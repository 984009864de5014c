"""Both estimators against enumeration and cynetdiff, and every shortcut against its plain form."""

import math
from itertools import pairwise

import networkx as nx
import numpy as np
import plain
import pytest
from scipy import stats
from spreads import cascades_by_cynetdiff, exact_moments, numbered, random_network
from support import as_set

import dynsub
from dynsub.algorithms.eamc import EAMC
from dynsub.algorithms.greedy import AdGGA
from dynsub.algorithms.pomc import POMC
from dynsub.base.graph import Graph
from dynsub.execution.runner import Runner
from dynsub.execution.runs import sets_of
from dynsub.experiment.audits import audit
from dynsub.experiment.protocol import Instance, Plan, run_comparison
from dynsub.paper.instances import digg_stand_in, routing_networks
from dynsub.paper.plain import eamc, greedy, pomc, problems
from dynsub.paper.readings import TABLES, Reading
from dynsub.problems.influence import gain_bounds as margins
from dynsub.problems.influence import objective as influence
from dynsub.problems.influence import overlaps, worlds
from dynsub.problems.influence.worlds import WORLDS, Tally, moments
from dynsub.problems.interface import measure
from dynsub.problems.problem import Problem

ESTIMATORS = ["fast", "literal"]


def check_estimates(problem, seeds, mean, variance, estimator, draws, reference=math.inf):
    """Within four standard errors, which for the fast estimator include its pool's."""
    evaluator = problem.evaluator(seed=1)
    values = [measure(evaluator, numbered(seeds))[0] for _ in range(draws)]
    pool = WORLDS if estimator == "fast" else math.inf
    error = math.sqrt(variance * (1 / (500 * draws) + 1 / pool + 1 / reference))
    assert np.mean(values) == pytest.approx(mean, abs=4 * error)
    tolerance = 4 * math.sqrt(2 / draws + 4 / pool + 4 / reference)
    assert 500 * np.var(values, ddof=1) == pytest.approx(variance, rel=tolerance)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_estimates_have_the_enumerated_mean_and_variance(estimator, seed):
    graph = random_network(6, 11, seed, chances=(0, 0.2, 0.3, 0.5, 0.7, 1))
    mean, variance = exact_moments(graph, [0, 3])
    assert variance > 0.1
    check_estimates(
        dynsub.influence(graph, estimator=estimator), [0, 3], mean, variance, estimator, 4000
    )


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_each_direction_of_an_undirected_edge_has_its_own_coin(estimator):
    problem = dynsub.influence(nx.path_graph(3), probability=0.5, estimator=estimator)
    check_estimates(problem, [1], 2, 0.5, estimator, 2000)
    check_estimates(problem, [0, 2], 2.75, 0.1875, estimator, 2000)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_estimates_agree_with_cynetdiff_on_the_stand_in(estimator):
    arcs, seeds = digg_stand_in(), range(0, 40, 4)
    graph = nx.empty_graph(arcs.size, nx.DiGraph)
    weighted = zip(arcs.sources.tolist(), arcs.targets.tolist(), arcs.probabilities, strict=True)
    graph.add_weighted_edges_from(weighted, "probability")
    sizes = cascades_by_cynetdiff(graph, seeds, 20_000)
    problem = dynsub.influence(arcs, estimator=estimator)
    check_estimates(problem, seeds, np.mean(sizes), np.var(sizes), estimator, 1000, len(sizes))


@pytest.mark.parametrize("method", ["cursor", "propagation"])
def test_the_pools_moments_are_those_of_reachability_in_its_worlds(method, monkeypatch):
    if method == "propagation":
        monkeypatch.setattr(worlds, "MOST_INDEX_ENTRIES", 0)
    graph = random_network(70, 200, seed=0)
    spread = dynsub.influence(graph).objective
    pool, rng = spread.worlds(seed=3), np.random.default_rng(0)
    assert (len(pool.index_starts) > 0) == (method == "cursor")
    live = np.unpackbits(pool.live.view(np.uint8), axis=1, bitorder="little").astype(bool)
    sources, tally = np.repeat(np.arange(70), np.diff(pool.starts)), Tally.for_worlds(pool)
    for size in [1, 1, 2, 0, 5, 5, 30, 69, 70, 3]:
        seeds = numbered(rng.choice(70, size, replace=False))
        active, before = np.zeros((70, WORLDS), bool), -1
        active[seeds] = True
        while active.sum() > before:
            before = active.sum()
            for arc, (u, v) in enumerate(zip(sources, pool.targets, strict=True)):
                active[v] |= active[u] & live[arc]
        counts = active.sum(axis=0)
        for _ in range(2):  # asked twice, the cursor moves however far it is
            assert moments(pool, tally, seeds) == (counts.sum(), (counts**2).sum())


def test_a_graph_whose_cascades_reach_most_nodes_gets_no_index():
    graph = nx.random_regular_graph(8, 2000, seed=0)
    problem = dynsub.influence(graph, probability=0.5)
    assert len(problem.objective.worlds(0).entries) == 0
    assert measure(problem.evaluator(), numbered([0, 1]))[0] > 1950


def small_routing(route="tree", estimator="fast"):
    social, roads = routing_networks(Reading(network_draw=1, route=route), size=40)
    return Problem(
        "routing", social.names, influence.Influence.from_graph(social, estimator), roads
    )


class SharedNoise:
    """Plain `f` and `c` that evaluate from scratch, with draws from the compiled generator."""

    def __init__(self, problem, seed):
        self.evaluator, self.quiet = problem.evaluator(seed), problem.evaluator()
        self.draws = plain.SharedDraws(len(problem.items), seed)

    def f(self, items):
        state = self.draws.rng.bit_generator.state
        self.evaluator.rng[:] = state["state"]["state"]
        value = measure(self.evaluator, numbered(items))[0]
        state["state"]["state"][:] = self.evaluator.rng
        self.draws.rng.bit_generator.state = state
        return value

    def c(self, items):
        return measure(self.quiet, numbered(items))[1]


@pytest.fixture(
    params=["routing", "cardinality", "cardinality with lists", "cardinality with neither"]
)
def noisy(request, monkeypatch):
    monkeypatch.setattr(influence, "POOLS", {})
    if "with" in request.param:
        monkeypatch.setattr(margins, "MOST_NODES_WITH_CONTEXT", 0)
        monkeypatch.setattr(overlaps, "MOST_BYTES", 0)
    if "neither" in request.param:
        monkeypatch.setattr(overlaps, "MOST_NODES", 0)
    return (
        small_routing()
        if request.param == "routing"
        else dynsub.influence(random_network(40, 90, 2))
    )


@pytest.mark.parametrize(("compiled", "transcription"), [(POMC, pomc.POMC), (EAMC, eamc.EAMC)])
def test_bounds_and_memos_change_no_member_of_a_noisy_run(noisy, compiled, transcription):
    shared = SharedNoise(noisy, seed=4)
    search = compiled(noisy.evaluator(seed=4), 6.0)
    reference = transcription(problems.Problem(40, shared.f, shared.c), 6.0, shared.draws)
    for budget in [6.0, 7.0, 4.0, 9.0]:
        for each in (search, reference):
            each.change(budget)
            each.run(2500)
        expected = [
            (x.items, pytest.approx(x.value, abs=1e-9), x.cost) for x in reference.population
        ]
        assert [(as_set(x), x.value, x.cost) for x in search.members()] == expected


def test_each_form_of_overlaps_is_among_the_noisy_problems(noisy, request):
    found, name = noisy.evaluator().objective.pool.overlaps, request.node.name
    assert (len(found.table) > 0, len(found.shared) > 0) == ("with " not in name, "lists" in name)


def test_noisy_greedy_equals_the_pseudocode_with_one_estimate_for_each_set(noisy):
    search, shared = AdGGA(noisy.evaluator(seed=4), 6.0), SharedNoise(noisy, seed=4)
    aside = noisy.evaluator(int(noisy.evaluator(seed=4).rng[0]))

    def estimated(items, budget):
        """Sets that do not fit have noise of their own, or none where they need no estimate."""
        cost = shared.c(items)
        if cost <= budget:
            return problems.Solution(items, shared.f(items), cost)
        return problems.Solution(
            items, measure(aside, numbered(items))[0] if cost < math.inf else 0, cost
        )

    held = problems.Problem(40, shared.f, shared.c).evaluate(frozenset())
    for old, budget in pairwise([0, 6.0, 7.0, 3.0, 3.0, 5.0, 1.0, 9.0, 8.0, 7.0, 10.0]):
        left, larger = [v for v in range(40) if v not in held.items and budget > old], {}
        while left:
            larger = larger or {v: estimated(held.items | {v}, budget) for v in left}
            best = max(left, key=lambda v: greedy.ratio(larger[v], held))
            if larger[best].cost <= budget:
                held, larger = larger[best], {}
            left.remove(best)
        while held.cost > budget:
            smaller = [estimated(held.items - {v}, math.inf) for v in sorted(held.items)]
            held = min(
                smaller, key=lambda x: greedy.ratio(held, x) if x.cost < math.inf else x.cost
            )
        singles = [frozenset([v]) for v in range(40) if shared.c([v]) <= budget]
        held = max([held, *(estimated(x, budget) for x in singles)], key=lambda x: x.value)
        if old:
            search.change(budget)
        assert (as_set(search.best()), search.best().value) == (
            held.items,
            pytest.approx(held.value),
        )


@pytest.mark.parametrize("algorithm", ["GGA", "POMC"])
def test_whole_runs_agree_in_distribution_under_both_estimators(algorithm, monkeypatch):
    graph, means = random_network(12, 24, seed=5), {}
    for estimator in ESTIMATORS:
        problem, means[estimator] = dynsub.influence(graph, estimator=estimator), []
        for seed in range(40):
            # A pool's error is common to its runs, so each run here has a pool of its own.
            monkeypatch.setattr(influence, "POOLS", {})
            monkeypatch.setattr(influence, "SEARCH_POOL", seed)
            answers = dynsub.solve(problem, [3, 4, 2], algorithm, evaluations=400, seed=seed)
            means[estimator].append(answers["value"].mean())
    assert stats.ks_2samp(*means.values()).pvalue > 0.001
    assert np.mean(means["fast"]) == pytest.approx(np.mean(means["literal"]), abs=0.05)


@pytest.mark.parametrize("route", ["tree", "tour"])
def test_route_costs_agree_with_networkx(route):
    problem, rng = small_routing(route), np.random.default_rng(0)
    network, places = nx.empty_graph(40), problem.cost.places
    network.add_weighted_edges_from(
        (u, v, math.dist(places[u], places[v])) for u, v in problem.cost.ends
    )
    closure = nx.from_numpy_array(nx.floyd_warshall_numpy(network))
    evaluator, costs = problem.evaluator(), []
    for size in [*range(1, 41), *range(1, 12)]:
        items = numbered(rng.choice(40, size, replace=False))
        among = network.subgraph(items.tolist())
        if size == 1:
            length = 0
        elif route == "tour":
            tour = nx.approximation.greedy_tsp(closure.subgraph(among), source=int(items[0]))
            length = nx.path_weight(closure, tour, "weight")
        else:
            length = (
                nx.minimum_spanning_tree(among).size("weight")
                if nx.is_connected(among)
                else math.inf
            )
        costs.append(measure(evaluator, items)[1])
        assert costs[-1] == pytest.approx(0.1 * size + length)
    assert (math.inf in costs) == (route == "tree")


@pytest.mark.parametrize("algorithm", ["AdGGA", "NSGA-II20"])
def test_answers_under_routing_are_connected_and_within_budget(algorithm):
    problem = small_routing()
    answers = dynsub.solve(problem, [6, 3, 8, 0.1, 0, 5], algorithm, evaluations=1000)
    costs = [measure(problem.evaluator(), numbered(nodes))[1] for nodes in answers["nodes"]]
    assert costs == answers["cost"].tolist()
    assert (answers["budget"] >= costs).all() and answers["value"].iloc[-1] > 5


def test_the_audit_finds_the_true_spread_where_the_recorded_one_is_lucky():
    graph = random_network(7, 10, seed=1)
    instance = Instance("tiny", dynsub.influence(graph), dynsub.BudgetWalk(2, 2, 2, 1))
    (outcome,) = run_comparison(
        [instance], Plan(["POMC"], [20_000], 2, 1, 100, TABLES), Runner(), ""
    )
    audit(outcome, Runner())
    for record in outcome.records[20_000, "POMC"]:
        mean, variance = exact_moments(graph, sets_of(record)[0].tolist())
        assert record["audited"][0] == pytest.approx(mean, abs=4 * math.sqrt(variance / 16384))
        assert record["values"][0] > mean + 2 * math.sqrt(variance / 500)


def test_the_generated_networks_have_the_stated_shape():
    digg, (social, roads) = digg_stand_in(), routing_networks()
    assert (digg.size, len(digg.sources)) == (3523, 90244)
    assert set(np.bincount(digg.targets, digg.probabilities).round(9)) == {0, 0.3}
    assert (social.size, len(social.sources), set(social.probabilities)) == (400, 1592, {0.1})
    assert stats.binomtest(len(roads.ends), math.comb(400, 2), 0.02).pvalue > 0.001


def test_a_graph_beyond_the_limit_is_refused_before_any_work():
    graph = Graph.from_arcs(range(influence.MOST_NODES + 1), [0], [1], [0.5])
    with pytest.raises(dynsub.InputError, match="limit for influence is 200,000 nodes"):
        dynsub.influence(graph)
