"""What each estimator of influence takes on four graphs."""

import numpy as np

import dynsub
from benchmarks.influence import facebook, power_law
from benchmarks.shared import apart, peak_megabytes, random_graph, timed
from dynsub.algorithms.pomc import POMC
from dynsub.base.graph import Graph
from dynsub.paper.instances import digg_stand_in
from dynsub.problems.interface import measure

SEEDS = 50


def noisy(graph: Graph, estimator: str) -> str:
    """The time to set up, and that for one new set of 50 random nodes."""
    rng, tiny = np.random.default_rng(0), random_graph(9, 9).with_weighted_cascade()
    POMC(dynsub.influence(tiny, estimator=estimator).evaluator(), 1.0)  # compiles
    problem = dynsub.influence(graph, estimator=estimator)
    setting_up, evaluator = timed(problem.evaluator)
    sets = [np.sort(rng.choice(graph.size, SEEDS, False)).astype(np.uint32) for _ in range(5)]
    each = timed(lambda: [measure(evaluator, items) for items in sets])[0] / len(sets)
    return f"{setting_up:.1f} s, then {1000 * each:,.1f} ms; {peak_megabytes():,.0f} MB"


def reverse(graph: Graph) -> str:
    """The time for the samples and GGA's 50 seeds together."""
    tiny = dynsub.influence(random_graph(9, 9), probability=1, estimator="reverse")
    dynsub.solve(tiny, [1], "GGA")
    problem = dynsub.influence(graph, estimator="reverse")
    seconds, _ = timed(lambda: dynsub.solve(problem, [SEEDS], "GGA"))
    accuracy = problem.objective.samples().accuracy
    return f"{seconds:.1f} s at {accuracy:.2%}; {peak_megabytes():,.0f} MB"


def main() -> None:
    graphs = {
        "our stand-in for Digg": digg_stand_in(),
        "Facebook": facebook().with_weighted_cascade(),
        "power law": power_law().with_weighted_cascade(),
        "uniformly random": random_graph(200_000, 2_000_000).with_weighted_cascade(),
    }
    print("| Graph | Nodes | `literal` | `fast` | `reverse` |\n" + "|---" * 5 + "|")
    for name, graph in graphs.items():
        cells = apart(noisy, graph, "literal"), apart(noisy, graph, "fast"), apart(reverse, graph)
        print(f"| {name} | {graph.size:,} |", *(f"{cell} |" for cell in cells), flush=True)
