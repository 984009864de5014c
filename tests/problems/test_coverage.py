"""The benchmark instances, against ioh's copy of the graphs and its own evaluator."""

import hashlib
from collections import Counter
from pathlib import Path

import ioh
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import dynsub
from dynsub.algorithms.lineup import NAMES
from dynsub.base.bundle import DATA
from dynsub.paper.instances import benchmark
from dynsub.problems.costs.additive import Additive
from dynsub.problems.costs.named import node_costs
from dynsub.problems.interface import measure

IOH = {"frb30-15": "example_graph0", "frb35-17": "example_graph2"}


def test_the_data_has_its_checksums():
    lines = (DATA / "SHA256SUMS").read_text().splitlines()
    assert len(lines) == 5
    for checksum, name in map(str.split, lines):
        assert hashlib.sha256((DATA / name).read_bytes()).hexdigest() == checksum


def test_the_graphs_have_the_sizes_of_the_benchmarks():
    sizes = [(graph.size, len(graph.sources)) for graph in map(benchmark, IOH)]
    assert sizes == [(450, 17827), (595, 27856)]


@pytest.fixture(scope="module")
def by_ioh(tmp_path_factory):
    """ioh's evaluator on its own edges, read as arcs, under outdegree costs within a budget."""
    folder = tmp_path_factory.mktemp("ioh")

    def build(name, budget):
        source = Path(ioh.__file__).parent / "static" / "example_graphs" / IOH[name]
        arcs = source.read_text().splitlines()[1:]
        degrees = Counter(int(arc.split()[0]) for arc in arcs)
        costs = [1 + max(degrees[v + 1] - 6, 0) for v in range(benchmark(name).size)]
        stem = f"{name}-{budget}"
        (folder / stem).write_text("\n".join(["1", *arcs]) + "\n")
        (folder / f"{stem}-costs").write_text("\n".join(map(str, [*costs, budget])) + "\n")
        (folder / f"{stem}-list").write_text(f"{stem}|NULL|NULL|{stem}-costs\n")
        (number,) = ioh.problem.MaxCoverage.load_instances(folder / f"{stem}-list")
        evaluator = ioh.get_problem(number, problem_class=ioh.ProblemClass.GRAPH)
        return lambda items: evaluator([int(v in items) for v in range(len(costs))])

    return build


@pytest.mark.parametrize("name", IOH)
def test_values_and_costs_of_random_sets_agree_with_ioh(either_coverage, by_ioh, name):
    problem = dynsub.coverage(benchmark(name), "outdegree").evaluator()
    value_of, overrun_of = by_ioh(name, 10**6), by_ioh(name, 0)  # over budget, ioh gives B - cost
    rng = np.random.default_rng(0)
    for size in [1, 2, 5, 20, 100, problem.size]:
        items = np.sort(rng.choice(problem.size, size, replace=False)).astype(np.uint32)
        assert measure(problem, items) == (value_of(items), -overrun_of(items))


@pytest.mark.parametrize("algorithm", NAMES)
@pytest.mark.parametrize("name", IOH)
@pytest.mark.filterwarnings("ignore:.* evaluations are too few")
def test_every_answer_is_within_its_budget_and_worth_what_ioh_says(by_ioh, name, algorithm):
    value_of, overrun_of = by_ioh(name, 10**6), by_ioh(name, 0)
    problem = dynsub.coverage(benchmark(name), "outdegree")
    answers = dynsub.solve(problem, [500, 480, 250, 750, 3], algorithm, evaluations=2000)
    for budget, value, cost, nodes in answers.itertuples(index=False):
        items = {int(node) - 1 for node in nodes}
        assert (value, cost) == (value_of(items), -overrun_of(items))
        assert -overrun_of(items) <= budget


def test_random_costs_are_uniform_up_to_one_and_follow_their_seed():
    first, again, other = (
        node_costs(benchmark("frb35-17"), "random", s).amounts for s in (0, 0, 1)
    )
    assert first.min() > 0 and first.max() <= 1
    assert stats.kstest(first, "uniform").pvalue > 0.001
    assert first.tolist() == again.tolist() != other.tolist()


@pytest.mark.parametrize("algorithm", NAMES)
def test_a_cost_equal_to_the_budget_is_feasible(algorithm):
    prices = dict(enumerate([0.1, 0.2, 0.4]))
    for cost in (prices, lambda items: sum(prices[item] for item in items)):
        problem = dynsub.coverage(nx.empty_graph(3), cost)
        answers = dynsub.solve(problem, [0.3, 0, 0.7, 99], algorithm, evaluations=2000)
        assert answers["value"].tolist() == [2, 0, 3, 3]
        assert answers["cost"].tolist() == [0.3, 0, 0.7, 0.7]


@given(st.lists(st.decimals(0, 1000, places=6), min_size=1, max_size=40))
def test_decimal_costs_sum_without_rounding_error(amounts):
    cost = Additive.from_amounts([float(amount) for amount in amounts])
    assert cost.ticks.sum() / cost.scale == float(sum(amounts))


def test_costs_too_far_apart_to_sum_exactly_are_refused():
    with pytest.raises(dynsub.InputError, match="cannot be summed exactly"):
        Additive.from_amounts([1e14, 0.25, 0.25])
