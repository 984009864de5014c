"""The reverse estimator against enumeration, cynetdiff and plain coverage of its samples."""

import warnings
from itertools import combinations

import networkx as nx
import numpy as np
import plain
import pytest
from spreads import cascades_by_cynetdiff, exact_moments, numbered, random_network

import dynsub
from dynsub.cli import main
from dynsub.paper.plain.greedy import gga
from dynsub.paper.plain.problems import Problem as PlainProblem
from dynsub.problems.influence import forecast, reverse, sampling
from dynsub.problems.interface import measure


def sampled(graph, cost="cardinality", **options):
    return dynsub.influence(graph, cost, estimator="reverse", **options)


def samples_of(problem, which="searched"):
    sets = getattr(problem.objective.samples(), which)
    return [frozenset(x.tolist()) for x in np.split(sets.owners, sets.owner_starts[1:-1])]


@pytest.mark.parametrize("seed", range(3))
def test_both_kinds_of_sample_give_the_enumerated_spread(seed):
    graph = random_network(6, 9, seed, chances=(0, 0.2, 0.3, 0.5, 0.7, 1))
    problem = sampled(graph, accuracy=0.002, seed=seed)
    for seeds in [0, 3], [5]:
        exact, _ = exact_moments(graph, seeds)
        value, error = problem.objective.report(numbered(seeds)).values()
        assert value == pytest.approx(exact, abs=4 * error) and error < 0.015
        searched, _ = measure(problem.evaluator(), numbered(seeds))
        assert searched == pytest.approx(exact, abs=2 * error)


def test_the_printed_value_is_unbiased_and_its_error_true_where_the_search_flatters_itself():
    pairs = nx.DiGraph((v, v + 300) for v in range(300))  # any 40 sources have the spread 60
    printed, flattered = [], []
    for seed in range(60):
        problem = sampled(pairs, probability=0.5, accuracy=0.06, seed=seed)
        (answer,) = dynsub.solve(problem, [40], "GGA").itertuples()
        exact = sum(1.5 if node < 300 else 1 for node in answer.nodes)
        printed.append((answer.value - exact) / answer.standard_error)
        searched, _ = measure(problem.evaluator(), numbered(answer.nodes))
        flattered.append((searched - exact) / answer.standard_error)
    assert abs(np.mean(printed)) < 0.45 and 0.7 < np.std(printed) < 1.3
    assert np.mean(flattered) > 1.5


def test_the_value_on_a_real_network_is_cynetdiffs():
    graph = nx.les_miserables_graph().to_directed()
    (answer,) = dynsub.solve(sampled(graph, probability="weighted"), [3], "GGA").itertuples()
    for _, target, arc in graph.edges(data=True):
        arc["probability"] = 1 / graph.in_degree(target)
    sizes = cascades_by_cynetdiff(graph, answer.nodes, 20_000)
    error = np.hypot(answer.standard_error, np.std(sizes) / np.sqrt(len(sizes)))
    assert answer.value == pytest.approx(np.mean(sizes), abs=4 * error) and error < 0.5


@pytest.mark.parametrize("memory", [0.1, 1000])
def test_the_samples_depend_on_neither_the_cores_nor_the_chunks(monkeypatch, memory):
    problem, found = sampled(random_network(80, 300, 0), accuracy=0.02, memory=memory), []
    for cores, chunk in (1, 2**18), (3, 50), (16, 700):
        monkeypatch.setattr(sampling, "CHUNK", chunk)
        monkeypatch.setattr(reverse, "DRAWN", {})
        problem.objective.samples(jobs=cores)
        found.append([samples_of(problem, which) for which in ("searched", "fresh")])
    assert found[0] == found[1] == found[2]


@pytest.mark.parametrize("jobs", [1, 3])
def test_sampling_takes_the_jobs_of_a_comparison_and_a_run_takes_one(monkeypatch, jobs):
    threads, pool = [], sampling.ThreadPoolExecutor
    monkeypatch.setattr(sampling, "ThreadPoolExecutor", lambda n: threads.append(n) or pool(n))
    monkeypatch.setattr(reverse, "DRAWN", {})
    graph, plan = random_network(6, 9, 0), {"taus": [5], "runs": 1, "changes": 1, "baseline": 5}
    problem = sampled(graph, accuracy=0.1)
    dynsub.compare(problem, dynsub.BudgetWalk(1, 1, 2, 1), ["POMC"], jobs=jobs, **plan)
    assert set(threads) == {jobs}
    threads.clear()
    sampled(graph, accuracy=0.2).evaluator()
    assert set(threads) == {1}


def test_the_accuracy_is_reached_or_else_the_cap_holds_and_the_user_is_told():
    graph = random_network(200, 1000, 0)
    problem = sampled(graph, accuracy=0.02)
    samples = samples_of(problem)
    counts = np.bincount([node for sample in samples for node in sample])
    strongest = set(np.argsort(-counts, kind="stable")[:50].tolist())
    assert 2500 <= sum(bool(strongest & sample) for sample in samples) < 3000
    capped = sampled(graph, accuracy=0.02, memory=0.2)
    *kinds, reached = capped.objective.samples()
    held = sum(x.owners.nbytes + x.elements.nbytes + x.owner_starts.nbytes for x in kinds)
    assert 150_000 < held <= 200_000
    with pytest.warns(UserWarning, match=f"accuracy is {reached:.2%} and not 2.00%"):
        dynsub.solve(capped, [2], "GGA")


def test_greedy_the_tracker_and_the_bound_treat_the_samples_as_coverage():
    graph, prices = random_network(7, 9, 4), dict(enumerate([1, 2, 1, 3, 2, 1, 2]))
    problem, budgets = sampled(graph, prices, accuracy=0.03), [3, 0, 5, 1, 4]
    samples = samples_of(problem)

    def f(items):
        return sum(bool(items & sample) for sample in samples)

    def c(items):
        return sum(map(prices.get, items))

    greedy = dynsub.solve(problem, budgets, "GGA")["nodes"]
    assert list(map(frozenset, greedy)) == [
        gga(PlainProblem(7, f, c), budget).items for budget in budgets
    ]
    tracked = dynsub.solve(problem, budgets, "tracker", evaluations=3000, bound=True)
    assert list(tracked) == ["budget", "value", "cost", "nodes", "standard_error", "bound"]
    best = [plain.brute_force(7, f, c, budget) for budget in budgets]
    assert [f(frozenset(nodes)) for nodes in tracked["nodes"]] == best
    affordable = (x for k in range(4) for x in combinations(graph, k) if c(x) <= 3)
    optimum = max(exact_moments(graph, seeds)[0] for seeds in affordable)
    assert optimum <= tracked["bound"][0] < 1.4 * optimum


def test_the_bound_holds_for_an_affordable_node_that_is_in_no_sample():
    graph = nx.empty_graph(500)
    unseen = min(set(graph).difference(*samples_of(sampled(graph, probability=0, accuracy=0.5))))
    problem = sampled(graph, {v: 2 - (v == unseen) for v in graph}, probability=0, accuracy=0.5)
    none, one = dynsub.solve(problem, [0.5, 1], "GGA", bound=True)["bound"]
    assert none == 0 and one >= 1


@pytest.mark.parametrize("default", [{"memory": 1000}, {"memory": 1e3}, {"accuracy": 0.005}])
def test_a_default_that_is_spelled_out_seeds_runs_as_leaving_it_out_does(default):
    graph = random_network(6, 9, 0)
    assert sampled(graph, **default).digest == sampled(graph).digest
    assert sampled(graph, memory=999).digest != sampled(graph).digest


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"estimator": "fast", "accuracy": 0.1}, "reverse only"),
        ({"accuracy": 0}, "such as 0.01"),
        ({"accuracy": 5}, "such as 0.01"),
        ({"memory": 0}, "raise memory"),
        ({"probability": "weighed"}, "or weighted"),
    ],
)
def test_a_wrong_option_is_named(options, cause):
    with pytest.raises(dynsub.InputError, match=cause):
        options = {"estimator": "reverse", "probability": 0.5} | options
        dynsub.solve(dynsub.influence(nx.path_graph(3), **options), [1], "GGA")


def test_only_a_slow_job_is_sent_to_the_reverse_estimator_and_before_it_starts(monkeypatch):
    graph = nx.barabasi_albert_graph(4000, 20, seed=0)
    slow, quick = (dynsub.influence(graph, probability=p) for p in (0.05, 0.001))
    assert forecast.caution(quick, 200_000, 50) is forecast.caution(slow, 100, 50) is None
    monkeypatch.setattr(
        "dynsub.api.solving.follow", lambda *_: pytest.fail("the search has started")
    )
    monkeypatch.setattr(
        "dynsub.experiment.protocol.run_comparison", lambda *_: pytest.fail("it has started")
    )
    with warnings.catch_warnings(action="error"):
        with pytest.raises(UserWarning, match="use the estimator reverse"):
            dynsub.solve(slow, [50], "GGA")
        with pytest.raises(UserWarning, match="use the estimator reverse"):
            dynsub.compare(slow, dynsub.BudgetWalk(50, 40, 60, 1))


def test_the_command_line_prints_the_standard_error(tmp_path, capsys):
    (tmp_path / "arcs").write_text("hub,a\nhub,b\nhub,c\nother,c\n")  # c fires half of the time
    words = "--problem influence --probability weighted --estimator reverse --budgets 1"
    assert main(["solve", str(tmp_path / "arcs"), *words.split()]) == 0
    header, row = (line.split(",") for line in capsys.readouterr().out.splitlines())
    assert header == ["budget", "value", "cost", "nodes", "standard_error"] and "hub" in row[3]
    assert float(row[1]) == pytest.approx(3.5, abs=4 * float(row[4])) and float(row[4]) < 0.03
