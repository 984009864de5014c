"""The paper's graphs and budget walks. What we have no copy of is drawn from a seed."""

from collections.abc import Hashable
from functools import cache

import networkx as nx
import numpy as np

from dynsub.base.bundle import DATA
from dynsub.base.errors import InputError
from dynsub.base.graph import Graph
from dynsub.experiment.walks import BudgetWalk
from dynsub.formats import read_graph_file
from dynsub.paper import inputs
from dynsub.paper.readings import TABLES, Reading
from dynsub.problems.costs.routes import Roads

BENCHMARKS = ("frb30-15", "frb35-17")
PAPER_WALKS = {
    "routing": BudgetWalk(10, 5, 30, 1),
    "cardinality": BudgetWalk(10, 5, 30, 1),
    "outdegree": BudgetWalk(500, 250, 750, 20, any_size=True),
    "random": BudgetWalk(1, 0, 3, 0.1),
}


DIGG_NODES, DIGG_ARCS = 3523, 90244
# In-degrees among real Digg friendships, by percentile.
DIGG_IN_DEGREES = {0: 0, 25: 0, 50: 1, 60: 3, 70: 7, 80: 33, 90: 101, 95: 144, 99: 264, 100: 457}


@cache
def benchmark(name: str, undirected: bool = False) -> Graph:
    """A BHOSLIB graph, each edge as one arc from its lower node to its higher."""
    return read_graph_file(DATA / f"{name}-1.dimacs", undirected, quiet=True)


def authors_costs(name: str) -> dict[Hashable, float]:
    """The random costs of a benchmark graph. The file lists them in the order of the nodes."""
    return dict(zip(benchmark(name).names, np.loadtxt(inputs.path_of(name)), strict=True))


def digg_graph(reading: Reading = TABLES) -> Graph:
    """The Digg friendships, with our probabilities."""
    arcs = np.loadtxt(inputs.path_of("digg"), int)
    graph = Graph.from_arcs(range(DIGG_NODES), arcs[:, 0], arcs[:, 1])
    return graph.with_weighted_cascade(reading.digg_probability)


def routing_networks(reading: Reading = TABLES, size: int = 400) -> tuple[Graph, Roads]:
    """A Barabási–Albert social network, and Erdős–Rényi roads in the unit square."""
    if reading.links >= size:
        raise InputError(f"overrides: links must be below the network's {size} nodes")
    rng = np.random.default_rng([reading.network_draw, size])
    friends = np.array(
        nx.barabasi_albert_graph(size, reading.links, seed=int(rng.integers(2**32))).edges
    )
    chances = np.full(len(friends), 0.1)
    social = Graph.from_arcs(range(size), friends[:, 0], friends[:, 1], chances, undirected=True)
    ends = np.argwhere(np.triu(rng.random((size, size)) < 8 / size, 1))  # 0.02 at 400 nodes
    return social, Roads(rng.random((size, 2)), ends, reading.route)


def digg_stand_in(reading: Reading = TABLES) -> Graph:
    """A generated network with the size and in-degrees of the Digg graph."""
    arcs = stand_in_arcs(reading.network_draw, reading.stand_in_skew)
    return arcs.with_weighted_cascade(reading.digg_probability)


@cache
def stand_in_arcs(draw: int, skew: float) -> Graph:
    rng = np.random.default_rng([draw, DIGG_NODES])
    percentiles = (np.arange(DIGG_NODES) + 0.5) * 100 / DIGG_NODES
    shares = np.interp(percentiles, list(DIGG_IN_DEGREES), list(DIGG_IN_DEGREES.values()))
    exact = shares * DIGG_ARCS / shares.sum()
    degrees = exact.astype(int)
    degrees[np.argsort(degrees - exact, kind="stable")[: DIGG_ARCS - degrees.sum()]] += 1
    degrees = rng.permutation(degrees)
    weights = np.arange(1, DIGG_NODES + 1) ** -skew
    sources = []
    for target, degree in enumerate(degrees):
        # The first arrivals of exponential clocks are a weighted draw without replacement.
        clocks = rng.exponential(size=DIGG_NODES) / weights
        clocks[target] = np.inf
        sources.append(np.argpartition(clocks, degree)[:degree])
    targets = np.repeat(np.arange(DIGG_NODES), degrees)
    return Graph.from_arcs(range(DIGG_NODES), np.concatenate(sources), targets)
