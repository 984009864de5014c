"""Pictures of small populations. A member is anything with `items`, `cost` and `value`."""

from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynsub.experiment.style import COLOURS, GREY

BLUE, RED = COLOURS["POMCwp"], COLOURS["EAMC"]
STAR: dict[str, Any] = {"marker": "*", "ms": 13, "mfc": "white", "mec": "black", "ls": ""}
CROSS: dict[str, Any] = {"marker": "x", "color": "black", "ls": ""}


def points(members: Iterable[Any]) -> np.ndarray:
    """The members' costs, and their values."""
    return np.array([(x.cost, x.value) for x in members]).reshape(-1, 2).T


def draw_front(axis: Axes, members: Sequence[Any], title: str) -> None:
    axis.step(*points(members), "o-", where="post", color=BLUE, lw=1, ms=4)
    axis.set(title=f"{title}: {len(members)} members", xlabel="cost", ylabel="value")
    axis.locator_params(integer=True)
    axis.label_outer()


def draw_offspring(before: Sequence[Any], child: Any, after: Sequence[Any]) -> Figure:
    figure, (left, right) = plt.subplots(1, 2, figsize=(6, 2.9), sharex=True, sharey=True)
    for axis, members, title in ((left, before, "before"), (right, after, "after")):
        draw_front(axis, members, title)
        axis.plot(child.cost, child.value, **STAR)
    right.plot(*points(set(before) - set(after)), **CROSS)
    left.fill_between([child.cost, left.get_xlim()[1]], child.value, color=GREY, alpha=0.2, lw=0)
    return figure


def draw_ladder(rungs: Sequence[tuple], budget: float, best: float) -> Figure:
    """A rung is its foot, its head, and the iteration that climbed it or else None."""
    figure, axis = plt.subplots(figsize=(6, 3.6))
    levels = np.linspace(0, max([budget, *(head[0] for _, head, _ in rungs)]))
    axis.plot(levels, -np.expm1(-levels / budget) * best, color="black", label="the promise")
    for share, name in ((1, "OPT"), (-np.expm1(-1), "2φ OPT"), (-np.expm1(-1) / 2, "φ OPT")):
        axis.axhline(share * best, color=GREY, lw=0.6, ls=":")
        axis.text(1.01, share * best, name, transform=axis.get_yaxis_transform(), va="center")
    for k, (foot, head, iteration) in enumerate(rungs):
        line, label = "o-" if iteration else "o--", None if k else "a rung, from X to X + w"
        axis.plot(*zip(foot, head, strict=True), line, color=BLUE, label=label)
        note = f"iteration {iteration}" if iteration else "not taken"
        axis.annotate(note, head, (4, 7), textcoords="offset points", ha="right", color=BLUE)
    axis.axvline(budget, color=GREY, lw=0.8, ls="--", label="b")
    axis.set(xlabel="level i", ylabel="value", ymargin=0.1, xlim=(-0.4, None), ylim=(0, None))
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def draw_changes(columns: dict[str, dict[str, tuple[float, Sequence[Any]]]]) -> Figure:
    """A column for each run, and a row for each moment, given as its budget and its front."""
    rows = max(map(len, columns.values()))
    figure, axes = plt.subplots(
        rows, len(columns), figsize=(6, 1.6 * rows), sharex=True, sharey=True, squeeze=False
    )
    for column, (name, moments) in zip(axes.T, columns.items(), strict=True):
        earlier: Sequence[Any] = []
        for axis, (title, (budget, front)) in zip(column, moments.items(), strict=True):
            draw_front(axis, front, f"{name}\n{title}" if axis is column[0] else title)
            axis.plot(*points(x for x in earlier if x.cost > front[-1].cost), **CROSS)
            axis.plot(*points([x for x in front if x.cost <= budget][-1:]), **STAR)
            axis.axvline(budget, color=GREY, lw=0.8, ls="--")
            earlier = front
    return figure


def draw_bins(moments: dict[str, tuple[float, dict[int, tuple[Any, Any]]]]) -> Figure:
    """A panel for each moment, given as its budget and each bin's U and V."""
    figure, axes = plt.subplots(len(moments), figsize=(6, 6), sharex=True, sharey=True)
    earlier: list[Any] = []
    for axis, (title, (budget, bins)) in zip(axes, moments.items(), strict=True):
        us, vs = zip(*bins.values(), strict=True)
        lost = [x for x in earlier if x.cost > budget]
        for members, style, label in (
            (us, {"marker": "o", "color": RED, "ls": ""}, "U: best g"),
            (vs, {"marker": "s", "ms": 9, "mfc": "none", "mec": RED, "ls": ""}, "V: best value"),
            (lost, CROSS, "removed"),
        ):
            axis.plot(points(members)[0], [len(x.items) for x in members], **style, label=label)
        earlier = list({*us, *vs})
        for x in earlier:
            place = (x.cost, len(x.items))
            axis.annotate(f"{x.value:g}", place, (7, -3), textcoords="offset points", size=8.5)
        axis.axvline(budget, color=GREY, lw=0.8, ls="--")
        axis.set(title=title, xlabel="cost", ylabel="bin: number of items", ymargin=0.12)
        axis.locator_params(integer=True, steps=[1, 2, 5])
        axis.label_outer()
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
