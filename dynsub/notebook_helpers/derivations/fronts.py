"""Pictures of small fronts. A member is anything with `items`, `cost` and `value`."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynsub.experiment.style import COLOURS, GREY, look
from dynsub.notebook_helpers.derivations import layout
from dynsub.notebook_helpers.derivations.layout import BLUE, CROSS, DASHED, STAR, stacked
from dynsub.paper.plain.evolution import best_within


def points(members: Iterable[Any]) -> np.ndarray:
    """The members' costs, and their values."""
    return np.array([(x.cost, x.value) for x in members]).reshape(-1, 2).T


def draw_front(axis: Axes, members: Sequence[Any], title: str) -> None:
    axis.step(*points(members), "o-", where="post", color=BLUE, lw=1, ms=4)
    axis.set(title=f"{title}: {len(members)} members", xlabel="cost", ylabel="value", ymargin=0.12)
    axis.locator_params(integer=True, nbins=5)


def draw_offspring(before: Sequence[Any], child: Any, after: Sequence[Any]) -> Figure:
    figure, (upper, lower) = stacked(2, 1.55, sharex=True, sharey=True)
    for axis, members, title in ((upper, before, "before"), (lower, after, "after")):
        draw_front(axis, members, title)
        axis.plot(child.cost, child.value, **STAR)
    upper.set_xlabel("")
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
        axis.plot(*points([best_within(front, budget)]), **STAR)
        axis.axvline(budget, **DASHED)
        axis.label_outer()
        earlier = front
    return figure


def draw_period(budgets: Sequence[float], period: int, fronts: list, singles: list) -> Figure:
    """Above: POMC's front and AdGGA's single set in one period. Below: where the budget stands."""
    figure, (sets, walk) = stacked(2, 1.3, height_ratios=[4, 1])
    draw_front(sets, fronts[period], "POMC's front")
    sets.update_datalim([(x.cost, x.value) for x in fronts[-1] + singles])  # no axis may jump
    answer = best_within(fronts[period], budgets[period])
    sets.plot(answer.cost, answer.value, **STAR, label="POMC's answer")
    sets.plot(*points([singles[period]]), **look("AdGGA"), ls="", ms=7)
    sets.axvline(budgets[period], **DASHED, label="budget")
    walk.plot(range(1, len(budgets) + 1), budgets, color=GREY, lw=1)
    walk.plot(period + 1, budgets[period], "o", color="black", clip_on=False)
    walk.set(xlabel="period", ylabel="budget")
    return layout.legend_above(figure, 3)


def draw_generation(fronts: list[list], parents: list, offspring: list, budget: float) -> Figure:
    """NSGA-II chooses `parents` from its numbered `fronts`, and they breed the `offspring`."""
    figure, (select, breed) = stacked(2, 1.9, sharex=True, sharey=True)
    kept: dict[str, Any] = {"marker": "o", "ls": "", "color": COLOURS["NSGA-II100"]}
    for number, front in enumerate(fronts, 1):
        select.plot(*points(front), color=GREY, lw=0.8)
        place = front[-1].cost, front[-1].value
        select.annotate(str(number), place, (6, -3), textcoords="offset points")
    select.plot(*points(x for front in fronts for x in front if x not in parents), **CROSS)
    breed.plot(*points(offspring), **kept, mfc="none", ms=10)
    for axis, title in ((select, "select: the best half stays"), (breed, "breed: a new half")):
        axis.plot(*points(parents), **kept, ms=6)
        axis.axvline(budget, **DASHED)
        axis.set(title=title, xlabel="cost", ylabel="value")
        axis.label_outer()
    return figure
