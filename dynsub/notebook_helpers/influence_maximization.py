"""Pictures and exact numbers for the influence notebook."""

from collections.abc import Iterable, Iterator
from itertools import product
from math import prod
from typing import Any

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from dynsub.execution.runs import sets_of
from dynsub.experiment.protocol import Outcome
from dynsub.experiment.style import COLOURS, GREY


def worlds(graph: nx.DiGraph) -> Iterator[tuple[float, nx.DiGraph]]:
    """Every outcome of the arcs' coins, as its probability and its graph of live arcs."""
    arcs = list(graph.edges(data="probability"))
    for tosses in product([True, False], repeat=len(arcs)):
        pairs = list(zip(arcs, tosses, strict=True))
        world = nx.create_empty_copy(graph)
        world.add_edges_from((u, v) for (u, v, _), live in pairs if live)
        yield prod(p if live else 1 - p for (_, _, p), live in pairs), world


def reached(world: nx.DiGraph, seeds: Iterable[Any]) -> set[Any]:
    return {node for seed in seeds for node in nx.descendants(world, seed) | {seed}}


def draw_worlds(graph: nx.DiGraph, places: dict[Any, tuple[float, float]], seed: Any) -> Figure:
    """All worlds of a tiny graph, with the nodes that `seed` reaches filled."""
    every = list(worlds(graph))
    figure, axes = plt.subplots(len(every) // 4, 4, figsize=(7.5, len(every) / 2.4))
    for axis, (chance, world) in zip(axes.flat, every, strict=True):
        active = reached(world, [seed])
        fills = [COLOURS["POMC"] if node in active else "white" for node in graph]
        nx.draw_networkx_edges(graph, places, ax=axis, edge_color="#cccccc", style="dotted")
        nx.draw(world, places, axis, with_labels=True, node_color=fills, edgecolors="k", width=1.6)
        axis.set_title(f"chance {chance:.2f}, reaches {len(active)}")
        axis.margins(0.25)
    return figure


def draw_routes(outcome: Outcome, algorithms: Iterable[str]) -> Figure:
    """The sets held at the end of the first sequence, at the largest τ, on the road network."""
    roads, social = outcome.instance.problem.cost, outcome.instance.problem.objective
    friends = social.starts[1:] - social.starts[:-1]
    network = nx.empty_graph(len(roads.places))
    network.add_weighted_edges_from(zip(*roads.ends.T, roads.lengths, strict=True))
    tau = max(tau for tau, _ in outcome.records)
    names = [name for name in algorithms if (tau, name) in outcome.records]
    names = names or [next(iter(outcome.records))[1]]
    figure, axes = plt.subplots(len(names), 1, figsize=(4.8, 4.9 * len(names)), squeeze=False)
    for axis, name in zip(axes.flat, names, strict=True):
        record = outcome.records[tau, name][0]
        chosen = sets_of(record)[-1]
        tree = nx.minimum_spanning_tree(network.subgraph(chosen.tolist()))
        axis.add_collection(
            LineCollection(roads.places[roads.ends], color=GREY, lw=0.2, alpha=0.25)
        )
        if roads.route == "tree":
            lines = [roads.places[list(road)] for road in tree.edges]
            axis.add_collection(LineCollection(lines, color=COLOURS[name], lw=1))
        axis.scatter(*roads.places.T, s=3 * friends, color="#bbbbbb", lw=0)
        axis.scatter(*roads.places[chosen].T, s=3 * friends[chosen], color=COLOURS[name], zorder=3)
        axis.set(aspect="equal", xlabel="x", ylabel="y")
        axis.set_title(
            f"{name}: {len(chosen)} nodes, cost {record['costs'][-1]:.2f} of "
            f"{outcome.budgets[0, -1]:g}\naudited spread {record['audited'][-1]:.1f}"
        )
    return figure


def budgets_over_time(outcome: Outcome) -> Figure:
    """The paper's Figure 2: the first budget sequence, with the others behind it."""
    figure, axis = plt.subplots(figsize=(5.4, 2.8))
    periods, walk = np.arange(outcome.budgets.shape[1]) + 1, outcome.instance.walk
    for k, budgets in enumerate(outcome.budgets[1:]):
        label = None if k else "the other sequences"
        axis.step(periods, budgets, where="mid", color=GREY, lw=0.5, alpha=0.4, label=label)
    axis.step(periods, outcome.budgets[0], where="mid", color="black", lw=1.8, label="sequence 1")
    axis.hlines([walk.low, walk.high], 1, periods[-1], GREY, "dashed", lw=0.8, label="bounds")
    axis.set(xlabel="period", ylabel="budget")
    figure.legend(loc="outside upper center", ncols=3)
    return figure
