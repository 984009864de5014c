"""Pictures of small fronts. A member is anything with `items`, `cost` and `value`."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynsub.experiment.style import GREY
from dynsub.notebook_helpers.derivations.layout import BLUE, CROSS, DASHED, STAR, stacked


def points(members: Iterable[Any]) -> np.ndarray:
    """The members' costs, and their values."""
    return np.array([(x.cost, x.value) for x in members]).reshape(-1, 2).T


def draw_front(axis: Axes, members: Sequence[Any], title: str) -> None:
    axis.step(*points(members), "o-", where="post", color=BLUE, lw=1, ms=4)
    axis.set(title=f"{title}: {len(members)} members", xlabel="cost", ylabel="value", ymargin=0.12)
    axis.locator_params(integer=True, nbins=5)
    axis.label_outer()


def draw_offspring(before: Sequence[Any], child: Any, after: Sequence[Any]) -> Figure:
    figure, (upper, lower) = stacked(2, 1.55, sharex=True, sharey=True)
    for axis, members, title in ((upper, before, "before"), (lower, after, "after")):
        draw_front(axis, members, title)
        axis.plot(child.cost, child.value, **STAR)
    lower.plot(*points(set(before) - set(after)), **CROSS)
    upper.fill_between([child.cost, upper.get_xlim()[1]], child.value, color=GREY, alpha=0.2, lw=0)
    return figure


def draw_changes(moments: dict[str, tuple[float, Sequence[Any]]]) -> Figure:
    """A panel for each moment, given as its budget and its front."""
    figure, axes = stacked(len(moments), 1.1, sharex=True, sharey=True)
    earlier: Sequence[Any] = []
    for axis, (title, (budget, front)) in zip(axes, moments.items(), strict=True):
        draw_front(axis, front, title)
        axis.plot(*points(x for x in earlier if x.cost > front[-1].cost), **CROSS)
        axis.plot(*points([x for x in front if x.cost <= budget][-1:]), **STAR)
        axis.axvline(budget, **DASHED)
        earlier = front
    return figure
