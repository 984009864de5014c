"""Pictures for the theorems on adaptive greedy and on POMC."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from dynsub.experiment.style import COLOURS, GREY
from dynsub.notebook_helpers.derivations.layout import (
    BLUE,
    DASHED,
    STAR,
    label_height,
    legend_above,
    stacked,
)

Node = tuple[str, int, int]  # a letter, the number within a block, and the block
Covers = dict[Node, set[Node]]
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def draw_basket(axis: Axes, problem: Any, row: int, chosen: frozenset) -> None:
    """A box for each item, as wide as its price. Better bargains are darker."""
    bargains = {v: problem.f({v}) / problem.c({v}) for v in problem.items}
    levels, spent = sorted(set(bargains.values())), 0
    for item in sorted(chosen, key=bargains.__getitem__, reverse=True):
        price, shade = problem.c({item}), 0.5 * levels.index(bargains[item]) / len(levels)
        axis.barh(row, price, left=spent, color=str(1 - shade), ec="black", lw=0.6)
        if price > axis.get_xlim()[1] / 11:  # there is room for a name
            name = str(item).rstrip("0123456789")
            axis.text(spent + price / 2, row, name, ha="center", va="center")
        spent += price
    axis.text(spent, row, f"  worth {problem.f(chosen):.4g}", va="center")


def draw_baskets(problem: Any, panels: dict[str, dict[str, frozenset]], most: float) -> Figure:
    """Each named panel has a row for each of its named sets, which cost up to `most`."""
    figure, axes = stacked(len(panels), 0.3 * max(map(len, panels.values())), sharex=True)
    for axis, (title, sets) in zip(axes, panels.items(), strict=True):
        axis.set(title=title, xlabel="cost", xlim=(0, 1.32 * most), ylim=(len(sets) - 0.4, -0.6))
        axis.set_yticks(range(len(sets)), list(sets))
        for row, chosen in enumerate(sets.values()):
            draw_basket(axis, problem, row, chosen)
        axis.label_outer()
    return figure


def draw_edges(axis: Axes, covers: Covers, bold: Any) -> dict[Node, tuple[float, float]]:
    """Hubs above the elements and spokes below, with the blocks side by side. Returns places."""
    elements = set().union(*covers.values())
    width = max(j for _, j, _ in elements) + 1
    places = {element: (element[1] + width * element[2] + 0.0, 0.0) for element in elements}
    for item, covered in covers.items():
        middle = float(np.mean([places[element][0] for element in covered]))
        places[item] = (middle, 1 if item[1] == 1 else -1)
    edges = [(item, element) for item, covered in covers.items() for element in sorted(covered)]
    lines = [(places[item], places[element]) for item, element in edges]
    colours = ["black" if item in bold else "#cccccc" for item, _ in edges]
    axis.add_collection(LineCollection(lines, colors=colours, linewidths=0.9, zorder=0))
    axis.autoscale()
    axis.set(ylim=(-1.35, 1.35), xticks=[], frame_on=False)
    axis.set_yticks([1, 0, -1], ["hub", "elements", "spokes"])
    axis.tick_params(length=0)
    return places


def draw_block(covers: Covers) -> Figure:
    """The paper's Figure 1: the first block."""
    figure, (axis,) = stacked(1, 1.9)
    block = {item: covered for item, covered in covers.items() if item[2] == 1}
    for (letter, j, _), place in draw_edges(axis, block, bold=block).items():
        circle = {"boxstyle": "circle", "fc": "#dddddd" if letter == "u" else "white"}
        name = f"{letter}{j}".translate(SUBSCRIPTS)
        axis.text(*place, name, ha="center", va="center", size=11, bbox=circle)
    return figure


def draw_holdings(covers: Covers, held: dict[str, frozenset]) -> Figure:
    """For each named set, the whole graph, with the set's items and what they cover filled."""
    figure, axes = stacked(len(held), 0.8, sharex=True)
    for axis, (title, chosen) in zip(axes, held.items(), strict=True):
        covered = set().union(*(covers[item] for item in chosen))
        colour = COLOURS["AdGGA"] if title.startswith("AdGGA") else "black"
        fills = dict.fromkeys(chosen, colour) | dict.fromkeys(covered, GREY)
        places, size = draw_edges(axis, covers, bold=chosen), min(36, 600 / len(covers))
        for shape, nodes in (("s", list(covers)), ("o", sorted(places.keys() - covers))):
            xs, ys = zip(*(places[node] for node in nodes), strict=True)
            colours = [fills.get(node, "white") for node in nodes]
            axis.scatter(xs, ys, size, colours, marker=shape, edgecolors="black", linewidths=0.6)
        axis.set_title(f"{title}: value {len(covered)}")
    return figure


def draw_ladder(
    problem: Any, ladders: dict[str, Sequence[Any]], budget: float, best: float, z: Any = None
) -> Figure:
    """Each named stretch of rungs over the promise for `budget`, and the best single item `z`."""
    figure, (axis,) = stacked(1, 2.7)
    for (name, rungs), colour in zip(ladders.items(), (BLUE, COLOURS["POMC"]), strict=False):
        for k, rung in enumerate(rungs):
            levels = [rung.level, rung.level + problem.c({rung.w})]
            values = [problem.f(rung.x), problem.f(rung.x | {rung.w})]
            line = "o-" if rung.evaluation else "o--"
            axis.plot(levels, values, line, color=colour, label=None if k else name)
    curve = np.linspace(0, max(budget, levels[1]))
    axis.plot(curve, -np.expm1(-curve / budget) * best, color="black", label="the promise")
    for share, name in ((1, "OPT"), (-np.expm1(-1), "2φ OPT"), (-np.expm1(-1) / 2, "φ OPT")):
        label_height(axis, share * best, name)
    if z is not None:
        axis.plot(problem.c({z}), problem.f({z}), **STAR, label=f"z: {z}")
    axis.axvline(budget, **DASHED, label="the budget b")
    axis.set(xlabel="level i", ylabel="value", ylim=(0, None))
    axis.locator_params(axis="x", integer=True)
    return legend_above(figure, 2)


def draw_race(attempts: Sequence[list], budget: float, p: float, phi: float) -> Figure:
    """An attempt is its level and its progress after each evaluation."""
    figure, (levels, progress) = stacked(2, 1.7, sharex=True)
    for attempt, colour in zip(attempts, (BLUE, COLOURS["POMC"], "#332288"), strict=True):
        for axis, heights in zip((levels, progress), np.array([(0, 0), *attempt]).T, strict=True):
            axis.step(range(len(heights)), heights, where="post", color=colour)
            axis.plot(len(attempt), heights[-1], "o", color=colour)
    for axis, rate, top in ((levels, p * budget, budget), (progress, p, -np.log(1 - phi))):
        axis.axline((0, 0), slope=rate, **DASHED)
        axis.set_ylim(0, 1.1 * max(top, axis.get_ylim()[1]))
    label_height(levels, budget, "over-\nflow")
    label_height(progress, -np.log(1 - phi), "sure\nwin")
    levels.set(title="on average, the level rises by at most pb", ylabel="level i")
    progress.set(title="and the progress by at least p", ylabel="progress H", xlabel="evaluations")
    return figure
