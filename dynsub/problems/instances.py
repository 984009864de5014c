"""The paper's graphs and costs. What it did not publish is drawn again from a seed."""

from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np

from dynsub.bundle import DATA
from dynsub.formats import read_graph
from dynsub.graph import Graph
from dynsub.problems.additive import Additive
from dynsub.problems.routes import Roads

BENCHMARKS = ("frb30-15", "frb35-17")
COSTS = ("outdegree", "random", "cardinality")

DIGG_NODES, DIGG_ARCS = 3523, 90244
# In-degrees among real Digg friendships, by percentile.
DIGG_IN_DEGREES = {0: 0, 25: 0, 50: 1, 60: 3, 70: 7, 80: 33, 90: 101, 95: 144, 99: 264, 100: 457}


@cache
def benchmark(name: str) -> Graph:
    """A BHOSLIB graph, each edge as one arc from its lower node to its higher."""
    return read_graph(DATA / f"{name}-1.dimacs", quiet=True)


def node_costs(graph: Graph, kind: str, seed: int = 0) -> Additive:
    if kind == "outdegree":
        return Additive.from_amounts(1 + np.maximum(np.diff(graph.starts) - 6, 0))
    if kind == "random":
        uniform = np.random.default_rng([seed, graph.size]).random(graph.size)
        return Additive.from_amounts(np.ceil((1 - uniform) * 1e8) / 1e8)
    return Additive.from_amounts(np.ones(graph.size))


def with_weighted_cascade(graph: Graph) -> Graph:
    """Give each arc the probability 0.3 over its target's in-degree."""
    return replace(graph, probabilities=0.3 / np.bincount(graph.targets)[graph.targets])


def routing_networks(seed: int = 0, route: str = "tree", size: int = 400) -> tuple[Graph, Roads]:
    """A Barabási–Albert social network, and Erdős–Rényi roads in the unit square."""
    rng = np.random.default_rng([seed, size])
    friends = np.array(nx.barabasi_albert_graph(size, 2, seed=int(rng.integers(2**32))).edges)
    chances = np.full(len(friends), 0.1)
    social = Graph.from_arcs(range(size), friends[:, 0], friends[:, 1], chances, undirected=True)
    ends = np.argwhere(np.triu(rng.random((size, size)) < 8 / size, 1))  # 0.02 at 400 nodes
    return social, Roads(rng.random((size, 2)), ends, route)


@cache
def digg_stand_in(seed: int = 0) -> Graph:
    """A generated network with the size and in-degrees of the paper's unpublished Digg network."""
    rng = np.random.default_rng([seed, DIGG_NODES])
    percentiles = (np.arange(DIGG_NODES) + 0.5) * 100 / DIGG_NODES
    shares = np.interp(percentiles, list(DIGG_IN_DEGREES), list(DIGG_IN_DEGREES.values()))
    exact = shares * DIGG_ARCS / shares.sum()
    degrees = exact.astype(int)
    degrees[np.argsort(degrees - exact, kind="stable")[: DIGG_ARCS - degrees.sum()]] += 1
    degrees = rng.permutation(degrees)
    weights = np.arange(1, DIGG_NODES + 1) ** -0.72
    sources = []
    for target, degree in enumerate(degrees):
        # The first arrivals of exponential clocks are a weighted draw without replacement.
        clocks = rng.exponential(size=DIGG_NODES) / weights
        clocks[target] = np.inf
        sources.append(np.argpartition(clocks, degree)[:degree])
    targets = np.repeat(np.arange(DIGG_NODES), degrees)
    return with_weighted_cascade(
        Graph.from_arcs(range(DIGG_NODES), np.concatenate(sources), targets)
    )
