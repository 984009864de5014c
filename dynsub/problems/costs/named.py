"""The additive costs that have a name."""

import numpy as np

from dynsub.base.graph import Graph
from dynsub.problems.costs.additive import Additive

COSTS = ("outdegree", "random", "cardinality")


def node_costs(graph: Graph, kind: str, seed: int = 0) -> Additive:
    if kind == "outdegree":
        return Additive.from_amounts(1 + np.maximum(np.diff(graph.starts) - 6, 0))
    if kind == "random":
        uniform = np.random.default_rng([seed, graph.size]).random(graph.size)
        return Additive.from_amounts(np.ceil((1 - uniform) * 1e8) / 1e8)
    return Additive.from_amounts(np.ones(graph.size))
