"""Pictures for Theorems 3 and 4."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynsub.experiment.figures import panels
from dynsub.experiment.style import COLOURS, GREY, look
from dynsub.notebook_helpers.derivations.waiting import plot_spread

Node = tuple[str, int, int]  # a letter, the number within a block, and the block
Covers = dict[Node, set[Node]]


def draw_purchases(problem: Any, budgets: Sequence[int], bought: dict[str, list]) -> Figure:
    """A panel for each buyer, and a row for each budget. Better bargains are darker."""
    figure, axes = plt.subplots(1, len(bought), figsize=(6.4, 2.8), sharey=True)
    bargains = {v: problem.f({v}) / problem.c({v}) for v in problem.items}
    levels = sorted(set(bargains.values()))
    for axis, (title, sets) in zip(axes, bought.items(), strict=True):
        for budget, chosen in zip(budgets, sets, strict=True):
            spent = 0
            for item in sorted(chosen, key=bargains.__getitem__, reverse=True):
                price, shade = problem.c({item}), 0.5 * levels.index(bargains[item]) / len(levels)
                box = axis.barh(budget, price, left=spent, color=str(1 - shade), ec="black", lw=0.6)
                axis.bar_label(box, [item.rstrip("0123456789")], label_type="center", size=8)
                spent += price
            axis.text(spent + 0.1, budget, f"worth {problem.f(chosen):.4g}", va="center", size=8.5)
        axis.set(title=title, xlabel="cost", xlim=(0, 1.35 * max(budgets)), xticks=budgets)
    axes[0].set(ylabel="budget", yticks=budgets, ylim=(max(budgets) + 0.6, min(budgets) - 0.6))
    return figure


def draw_edges(axis: Axes, covers: Covers, bold: Any) -> dict[Node, tuple[float, float]]:
    """Hubs above the elements and spokes below, with the blocks side by side. Returns places."""
    elements = set().union(*covers.values())
    width = max(j for _, j, _ in elements) + 1
    places = {element: (element[1] + width * element[2] + 0.0, 0.0) for element in elements}
    for item, covered in covers.items():
        middle = float(np.mean([places[element][0] for element in covered]))
        places[item] = (middle, 1 if item[1] == 1 else -1)
        for element in covered:
            ends = zip(places[item], places[element], strict=True)
            axis.plot(*ends, color="black" if item in bold else "#cccccc", lw=0.9)
    axis.set(ylim=(-1.35, 1.35), xticks=[], frame_on=False)
    axis.set_yticks([1, 0, -1], ["hub", "elements", "spokes"])
    axis.tick_params(length=0)
    return places


def draw_block(covers: Covers) -> Figure:
    """The paper's Figure 1: the first block."""
    figure, axis = plt.subplots(figsize=(6, 2.6))
    block = {item: covered for item, covered in covers.items() if item[2] == 1}
    for (letter, j, _), place in draw_edges(axis, block, bold=block).items():
        circle = {"boxstyle": "circle", "fc": "#dddddd" if letter == "u" else "white"}
        axis.text(*place, f"${letter}_{{{j}}}$", ha="center", va="center", bbox=circle)
    return figure


def draw_holdings(covers: Covers, held: dict[str, frozenset]) -> Figure:
    """The whole graph for each set, with its items and the elements that they cover filled."""
    figure, axes = plt.subplots(len(held), figsize=(6, 1.15 * len(held)))
    for axis, (title, chosen) in zip(axes, held.items(), strict=True):
        covered = set().union(*(covers[item] for item in chosen))
        fills = dict.fromkeys(chosen, COLOURS.get(title.split()[0], "black"))
        fills |= dict.fromkeys(covered, GREY)
        for node, place in draw_edges(axis, covers, bold=chosen).items():
            shape = "s" if node in covers else "o"
            axis.plot(*place, shape, ms=7, mfc=fills.get(node, "white"), mec="black", mew=0.6)
        axis.set_title(f"{title}: value {len(covered)}")
    return figure


def ratio_against_size(finals: pd.DataFrame) -> Figure:
    figure, axes = panels(finals["construction"].nunique())
    figure.set_figwidth(6.4)
    for axis, (name, part) in zip(axes, finals.groupby("construction"), strict=True):
        axis.plot(part.n, part.predicted, color=GREY, lw=5, alpha=0.4, label="the theorem")
        axis.plot(part.n, part.ratio, ls="", **look("AdGGA"))
        axis.plot(part.n, part.gga / part.optimum, **look("GGA"), ms=7)
        plot_spread(axis, part.n, part.pomc / part.optimum, look("POMC"))
        axis.set(xscale="log", yscale="log", title=name, xlabel="n", ylabel="last value / optimum")
        axis.set_xticks(part.n.unique(), map(str, part.n.unique()))
        axis.set_xticks([], minor=True)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure
