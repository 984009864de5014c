"""Pictures of EAMC's bins, and of the answer to the paper's open question."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dynsub.experiment.style import GREY
from dynsub.notebook_helpers.derivations import layout
from dynsub.notebook_helpers.derivations.fronts import points
from dynsub.notebook_helpers.derivations.layout import CROSS, DASHED, RED, STAR, stacked


def draw_bins(moments: dict[str, tuple[float, dict[int, tuple[Any, Any]]]]) -> Figure:
    """A panel for each moment, given as its budget and each bin's U and V."""
    figure, axes = stacked(len(moments), 1.4, sharex=True, sharey=True)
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
        axis.axvline(budget, **DASHED)
        axis.set(title=title, xlabel="cost", ylabel="number of items", ymargin=0.12)
        axis.locator_params(integer=True, steps=[1, 2, 5])
        axis.label_outer()
    return layout.legend_above(figure, 3)


def draw_jackpot(members: Sequence[Any], jackpot: Any, budget: float, phi: float) -> Figure:
    """The members at the old budget, and how many items each must flip to become the jackpot."""
    figure, (axis,) = stacked(1, 2.3)
    axis.axvspan(budget, jackpot.cost, color=GREY, alpha=0.2, lw=0, label="the increase")
    for x in layout.a_few(members, 5):
        flips = len(x.items ^ jackpot.items)
        place, name = (x.cost, x.value), f"{flips} flips" if flips > 1 else "1 flip"
        axis.annotate(name, place, (0, -13), textcoords="offset points", ha="center")
        axis.plot(*points([x, jackpot]), color=GREY, lw=1.8 if flips == 1 else 0.4)
    axis.plot(*points(members), "o", color=RED, label="members")
    axis.plot(jackpot.cost, jackpot.value, **STAR, label="jackpot")
    layout.label_height(axis, phi * jackpot.value, "φ OPT")
    axis.set(xlabel="cost", ylabel="value", xmargin=0.1, ymargin=0.14)
    return layout.legend_above(figure, 3)


def draw_last_rung(share: float, phi: float) -> Figure:
    """Why a ladder that ends below φ ends before a valuable item. `share` is B / B'."""
    figure, (axis,) = stacked(1, 2.3)
    costs, most = np.linspace(0, 1), -np.log(1 - phi / share)
    axis.plot(costs, -share * np.expm1(-costs), color="black", label="the promise")
    low = costs * most
    axis.fill_between(
        low, -share * np.expm1(-low), phi, color=RED, alpha=0.25, lw=0, label="where X can be"
    )
    top = phi + share * (1 - most) * (1 - phi)
    axis.plot([most, 1], [phi, top], "o--", color=RED)
    axis.annotate("X", (most, phi), (4, -12), textcoords="offset points")
    axis.annotate("X + w", (1, top), (-8, 2), textcoords="offset points", ha="right")
    axis.annotate("", (1.04, top), (1.04, phi), arrowprops={"arrowstyle": "<->"})
    axis.text(1.06, (phi + top) / 2, "gain\nabove φ", va="center")
    axis.axvline(1, **DASHED)
    layout.label_height(axis, phi, "φ")
    axis.set(
        xlabel="cost / old budget", ylabel="value / new optimum", xlim=(0, 1.27), ylim=(0, 0.7)
    )
    return layout.legend_above(figure, 2)
