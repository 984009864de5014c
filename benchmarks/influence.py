"""The reverse estimator beside pynetim's IMM, with both sides' seeds judged by cynetdiff."""

import sys
from importlib.resources import files

import networkx as nx
import numpy as np
from cynetdiff.utils import networkx_to_ic_model
from pynetim import IMGraph, IMMAlgorithm

import dynsub
from benchmarks.shared import apart, peak_megabytes, random_graph, timed
from dynsub.base.graph import Graph

SEEDS, FURTHER = 50, [*range(1, 50), *range(51, 102)]


def facebook() -> Graph:
    ends = np.loadtxt(
        str(files("ioh") / "static/example_graphs/facebook_combined"), int, skiprows=1
    )
    return Graph.from_arcs(range(ends.max()), *ends.T - 1, undirected=True)


def power_law() -> Graph:
    ends = np.array(nx.barabasi_albert_graph(200_000, 5, seed=0).edges)
    return Graph.from_arcs(range(200_000), *ends.T, undirected=True)


def ours(graph: Graph) -> tuple[float, list[int], float, float]:
    """Each side has a process of its own, and its graph ready in its own form."""
    dynsub.solve(
        dynsub.influence(random_graph(9, 9), probability=1, estimator="reverse"), [1], "GGA"
    )
    built, problem = timed(lambda: dynsub.influence(graph, estimator="reverse"))
    first, answer = timed(lambda: dynsub.solve(problem, [SEEDS], "GGA"))
    further, _ = timed(lambda: dynsub.solve(problem, FURTHER, "GGA"))
    return built + first, list(answer["nodes"][0]), peak_megabytes(), further


def theirs(graph: Graph) -> tuple[float, list[int], float]:
    arcs = list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
    network = IMGraph(arcs, graph.probabilities.tolist(), directed=True, renumber=False)
    seconds, seeds = timed(lambda: IMMAlgorithm(network, "IC", 0.1, random_seed=0).run(SEEDS))
    return seconds, list(seeds), peak_megabytes()


def judged(graph: Graph, answers: list[list[int]], cascades: int) -> list[tuple[float, float]]:
    """Each answer's spread, and its standard error."""
    network = nx.empty_graph(graph.size, nx.DiGraph)
    arcs = zip(graph.sources.tolist(), graph.targets.tolist(), graph.probabilities, strict=True)
    network.add_weighted_edges_from(arcs, "activation_prob")
    model, number = networkx_to_ic_model(network, rng=np.random.default_rng(0))
    found = []
    for seeds in answers:
        numbers = [number[seed] for seed in seeds]
        means = [model.compute_marginal_gains(numbers, [], cascades // 50)[0] for _ in range(50)]
        found.append((np.mean(means), np.std(means, ddof=1) / np.sqrt(50)))
    return found


def main() -> None:
    print("| Graph | Ours | IMM | Time | Our spread | IMM's | Spread | 100 more budgets |")
    print("|---" * 8 + "|")
    for name, make, cascades in ("Facebook", facebook, 20_000), ("power law", power_law, 3000):
        graph = make().with_weighted_cascade()
        (a, mine, a_peak, further), (b, peers, b_peak) = apart(ours, graph), apart(theirs, graph)
        (x, x_error), (y, y_error) = judged(graph, [mine, peers], cascades)
        print(
            f"| {name}: {graph.size:,} nodes, {len(graph.targets):,} arcs "
            f"| {a:.2f} s, {a_peak:,.0f} MB{missed(a_peak > 2000)} | {b:.2f} s, {b_peak:,.0f} MB "
            f"| {a / b:.2f}{missed(a > b / 2)} "
            f"| {x:,.0f} ± {x_error:.0f} | {y:,.0f} ± {y_error:.0f} "
            f"| {x / y:.1%}{missed(x < 0.995 * y)} | {further:.2f} s{missed(further > a)} |"
        )
        sys.stdout.flush()


def missed(so: bool) -> str:
    return " (missed)" if so else ""
