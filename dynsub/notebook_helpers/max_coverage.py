"""The picture of the coverage notebook's tiny case."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import networkx as nx
import pandas as pd
from matplotlib.figure import Figure

from dynsub.experiment.style import COLOURS


def draw_covers(
    graph: nx.DiGraph, places: Mapping, prices: Mapping[Any, float], answers: pd.DataFrame
) -> Figure:
    """A panel for each row of `solve`'s answers: its nodes coloured, and what they cover grey."""
    figure, axes = plt.subplots(1, len(answers), figsize=(6.4, 2.8), squeeze=False)
    labels = {node: f"{node}\n{prices[node]:g}" for node in graph}
    for axis, answer in zip(axes.flat, answers.itertuples(), strict=True):
        used = list(graph.out_edges(answer.nodes))
        fills = {head: "#d5d5d5" for _, head in used} | dict.fromkeys(answer.nodes, COLOURS["POMC"])
        nodes = {"node_color": [fills.get(node, "white") for node in graph], "node_size": 650}
        arcs = ["black" if arc in used else "#cccccc" for arc in graph.edges]
        nx.draw(
            graph,
            places,
            axis,
            labels=labels,
            font_size=9,
            edgecolors="k",
            edge_color=arcs,
            **nodes,
        )
        axis.set_title(f"budget {answer.budget:g}: covers {answer.value:g} for {answer.cost:g}")
        axis.margins(0.12)
    return figure
