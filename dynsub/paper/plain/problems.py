"""What is maximized, and what it costs. The items are the nodes of a graph, numbered from 0."""

import math
import random
from collections.abc import Callable, Sequence
from typing import NamedTuple

import networkx as nx

Items = frozenset[int]
SetFunction = Callable[[Items], float]


class Solution(NamedTuple):
    """A set X, with the value f(X) and the cost ĉ(X) that it got when it was evaluated."""

    items: Items
    value: float
    cost: float


class Problem(NamedTuple):
    """Choose among the items 0 to `size` - 1, for the most `value` at a `cost` within budget."""

    size: int
    value: SetFunction
    cost: SetFunction

    def evaluate(self, items: Items) -> Solution:
        return Solution(items, self.value(items), self.cost(items))


def without_drift(amount: float) -> float:
    """A sum of money, rounded so that 0.1 + 0.2 fits a budget of 0.3."""
    return round(amount, 12)


def coverage(graph: nx.DiGraph) -> SetFunction:
    """The number of nodes covered, where a node covers itself and its successors."""
    covers = {node: {node, *graph[node]} for node in graph}
    return lambda items: len(set().union(*(covers[node] for node in items)))


def influence(graph: nx.DiGraph, seed: int, cascades: int = 500) -> SetFunction:
    """The mean number of nodes that a set activates, over fresh independent cascades.

    A node that becomes active gets one chance to activate each successor, which succeeds with the
    arc's attribute "probability". The mean is an estimate, so it differs from call to call.
    """
    draws = random.Random(seed)
    arcs = {node: list(graph.edges(node, data="probability")) for node in graph}

    def cascade(items: Items) -> int:
        active, waiting = set(items), list(items)
        while waiting:
            for _, successor, probability in arcs[waiting.pop()]:
                if successor not in active and draws.random() < probability:
                    active.add(successor)
                    waiting.append(successor)
        return len(active)

    return lambda items: sum(cascade(items) for _ in range(cascades)) / cascades


def cardinality_cost(items: Items) -> float:
    """The number of chosen nodes."""
    return len(items)


def summed_cost(prices: Sequence[float]) -> SetFunction:
    """The sum of the items' prices. For the paper's random cost, each is drawn from (0, 1]."""
    return lambda items: without_drift(math.fsum(prices[item] for item in items))


def outdegree_cost(graph: nx.DiGraph, q: int = 6) -> SetFunction:
    """A node costs 1, and 1 more for each successor beyond `q`.

    The paper prints 1 - max(d - q, 0), which would be negative. Its source has a plus.
    """
    return summed_cost([1 + max(graph.out_degree(node) - q, 0) for node in range(len(graph))])


def routing_cost(roads: nx.Graph, route: str = "tree", fee: float = 0.1) -> SetFunction:
    """A `fee` for each chosen node, plus the length of a route along roads with a "weight".

    The paper does not define the route. A "tree" is the shortest that joins the chosen nodes by
    the roads among them, and is infinite if there is none. A "tour" may use any road: it starts at
    the lowest node, always goes on to the nearest one left, and returns.
    """

    def tree(items: Items) -> float:
        among = roads.subgraph(items)
        if not nx.is_connected(among):
            return math.inf
        return nx.minimum_spanning_tree(among).size("weight")

    def tour(items: Items) -> float:
        stops = [min(items)]
        length = 0.0
        while len(stops) <= len(items):
            distances = nx.single_source_dijkstra_path_length(roads, stops[-1])
            left = sorted(items.difference(stops)) or [stops[0]]
            stops.append(min(left, key=lambda node: distances.get(node, math.inf)))
            length += distances.get(stops[-1], math.inf)
        return length

    length_of = {"tree": tree, "tour": tour}[route]
    return lambda items: fee * len(items) + length_of(items) if items else 0.0
