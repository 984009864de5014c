"""Pictures for the theorems on adaptive greedy and on POMC."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from dynsub.experiment.style import COLOURS, GREY, look
from dynsub.notebook_helpers.derivations.layout import (
    BLUE,
    DASHED,
    STAR,
    blank,
    label_height,
    legend_above,
    plain_numbers,
    stacked,
)
from dynsub.notebook_helpers.derivations.waiting import plot_spread

Node = tuple[str, int, int]  # a letter, the number within a block, and the block
Covers = dict[Node, set[Node]]
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def draw_overview(budgets: Sequence[int], values: dict[str, list], best: np.ndarray) -> Figure:
    figure, (axis,) = stacked(1, 2.2)
    axis.plot(budgets, best, color=GREY, lw=6, alpha=0.35, label="the best possible")
    for name, idea in (("POMC", "many answers"), ("AdGGA", "one patched answer")):
        axis.plot(budgets, values[name], color=COLOURS[name], lw=2, label=f"{idea}: {name}")
    axis.legend(loc="upper left")
    axis.set(xlabel="the budget, rising by 1 at a time", ylabel="value", ylim=(0, None))
    return figure


def slider_frame(height: float) -> tuple[Figure, Axes]:
    figure = blank(height)
    return figure, figure.add_axes((0.16, 0.02, 0.83, 0.96))


def draw_basket(axis: Axes, problem: Any, row: float, chosen: frozenset) -> None:
    """A box for each item, as wide as its price. Better bargains are darker."""
    bargains = {v: problem.f({v}) / problem.c({v}) for v in problem.items}
    levels, spent = sorted(set(bargains.values())), 0
    for item in sorted(chosen, key=bargains.__getitem__, reverse=True):
        price, shade = problem.c({item}), 0.5 * levels.index(bargains[item]) / len(levels)
        axis.barh(row, price, left=spent, color=str(1 - shade), ec="black", lw=0.6)
        axis.text(spent + price / 2, row, item.rstrip("0123456789"), ha="center", va="center")
        spent += price
    axis.text(spent + 0.1, row, f"worth {problem.f(chosen):.4g}", va="center")


def draw_purchases(problem: Any, budgets: Sequence[int], bought: dict[str, list]) -> Figure:
    """A panel for each buyer, and a row for each budget."""
    figure, axes = stacked(len(bought), 1.45, sharex=True)
    for axis, (title, sets) in zip(axes, bought.items(), strict=True):
        for budget, chosen in zip(budgets, sets, strict=True):
            draw_basket(axis, problem, budget, chosen)
        axis.set(title=title, xlabel="cost", xlim=(0, 1.28 * max(budgets)), xticks=budgets)
        axis.set(ylabel="budget", yticks=budgets, ylim=(max(budgets) + 0.6, min(budgets) - 0.6))
        axis.label_outer()
    return figure


def purchase_frames(problem: Any, budgets: Sequence[int], bought: dict) -> Iterator[Figure]:
    for sets in zip(*bought.values(), strict=True):
        figure, axis = slider_frame(0.9)
        for row, chosen in enumerate(sets):
            draw_basket(axis, problem, -row, chosen)
        axis.set(xlim=(0, 1.32 * max(budgets)), xticks=[], frame_on=False)
        axis.set_yticks(-np.arange(len(sets)), list(bought))
        yield figure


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


def draw_holding(axis: Axes, covers: Covers, chosen: frozenset, colour: str) -> int:
    """The whole graph, with the chosen items and what they cover filled. Returns their value."""
    covered = set().union(*(covers[item] for item in chosen))
    fills = dict.fromkeys(chosen, colour) | dict.fromkeys(covered, GREY)
    places = draw_edges(axis, covers, bold=chosen)
    for shape, nodes in (("s", list(covers)), ("o", sorted(places.keys() - covers))):
        xs, ys = zip(*(places[node] for node in nodes), strict=True)
        colours = [fills.get(node, "white") for node in nodes]
        axis.scatter(xs, ys, 36, colours, marker=shape, edgecolors="black", linewidths=0.6)
    return len(covered)


def draw_holdings(covers: Covers, held: dict[str, frozenset]) -> Figure:
    figure, axes = stacked(len(held), 0.8, sharex=True)
    for axis, (title, chosen) in zip(axes, held.items(), strict=True):
        value = draw_holding(axis, covers, chosen, COLOURS.get(title.split()[0], "black"))
        axis.set_title(f"{title}: value {value}")
    return figure


def holding_frames(covers: Covers, answers: Sequence[frozenset]) -> Iterator[Figure]:
    for chosen in answers:
        figure, axis = slider_frame(1)
        draw_holding(axis, covers, chosen, COLOURS["AdGGA"])
        yield figure


def ratio_against_size(finals: pd.DataFrame) -> Figure:
    figure, axes = stacked(finals["construction"].nunique(), 1.6)
    for axis, (name, part) in zip(axes, finals.groupby("construction"), strict=True):
        axis.plot(part.n, part.predicted, color=GREY, lw=5, alpha=0.4, label="the theorem")
        axis.plot(part.n, part.ratio, ls="", **look("AdGGA"))
        axis.plot(part.n, part.gga / part.optimum, **look("GGA"), ms=7)
        plot_spread(axis, part.n, part.pomc / part.optimum, look("POMC"))
        axis.set(xscale="log", yscale="log", title=name, xlabel="n", ylabel="last value / optimum")
        ticks = [x for x in (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1) if x > part.ratio.min() / 2]
        axis.set(xticks=part.n.unique(), yticks=ticks)
        plain_numbers(axis.xaxis, axis.yaxis)
    return legend_above(figure, 4)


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
        axis.plot(problem.c({z}), problem.f({z}), **STAR, label=f"z, the {z}")
    axis.axvline(budget, **DASHED, label="the budget b")
    axis.set(xlabel="level i", ylabel="value", ylim=(0, None))
    axis.locator_params(axis="x", integer=True)
    return legend_above(figure, 2)


def draw_race(attempts: Sequence[list], budget: float, p: float, phi: float) -> Figure:
    """An attempt is its level and its score after each evaluation."""
    figure, (levels, scores) = stacked(2, 1.7, sharex=True)
    for attempt, colour in zip(attempts, (BLUE, COLOURS["POMC"], "#332288"), strict=True):
        for axis, heights in zip((levels, scores), np.array([(0, 0), *attempt]).T, strict=True):
            axis.step(range(len(heights)), heights, where="post", color=colour)
            axis.plot(len(attempt), heights[-1], "o", color=colour)
    for axis, rate, top in ((levels, p * budget, budget), (scores, p, -np.log(1 - phi))):
        axis.axline((0, 0), slope=rate, **DASHED)
        axis.set_ylim(0, 1.1 * max(top, axis.get_ylim()[1]))
    label_height(levels, budget, "over-\nflow")
    label_height(scores, -np.log(1 - phi), "sure\nwin")
    levels.set(title="on average, the level rises by at most pb", ylabel="level i")
    scores.set(title="and the score by at least p", ylabel="score H", xlabel="evaluations")
    return figure


def times_against_bound(times: pd.DataFrame) -> Figure:
    groups = times.groupby(["instance", "start"], sort=False)
    figure, axes = stacked(len(groups), 1.3, sharex=True, sharey=True)
    for axis, ((name, start), part) in zip(axes, groups, strict=True):
        axis.plot(part.groupby("rise").bound.first(), color=GREY, label="the paper's T")
        for (target, runs), line in zip(part.groupby("target"), (":", "-"), strict=True):
            style = look("POMC") | {"ls": line, "label": f"to {target}"}
            plot_spread(axis, runs.rise, runs.time, style)
        axis.set(title=f"{name}, from {f'B = {start}' if start else 'scratch'}", yscale="symlog")
        axis.set(xlabel="increase of the budget", ylabel="evaluations")
        axis.label_outer()
    axes[0].set(yticks=[0, 100, 10_000, 1_000_000], ylim=(0, 3 * times.bound.max()))
    plain_numbers(axes[0].yaxis)
    return legend_above(figure, 3)


def means_against_bound(times: pd.DataFrame, factor: float) -> Figure:
    """A panel for each instance: its waits against n P, under the line `factor` n P."""
    figure, axes = stacked(times.instance.nunique(), 1.3, sharex=True, sharey=True)
    for axis, (name, part) in zip(axes, times.groupby("instance", sort=False), strict=True):
        axis.plot(part.nP, factor * part.nP, color=GREY, label=f"the bound, {factor:g} nP")
        plot_spread(axis, part.nP, part.time, look("POMC") | {"label": "POMC's mean"}, "mean")
        axis.set(title=name, xlabel="nP", ylabel="evaluations", xscale="log", yscale="log")
        axis.label_outer()
    axes[0].locator_params(axis="y", numticks=4)
    plain_numbers(axes[0].xaxis, axes[0].yaxis)
    return legend_above(figure, 2)
