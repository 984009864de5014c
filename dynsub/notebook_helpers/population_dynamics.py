"""POMC's population from one evaluation to the next, and the paper's Figure 3."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynsub.algorithms.search import Configured
from dynsub.execution.runs import Run
from dynsub.experiment.protocol import Instance
from dynsub.experiment.style import GREY, look
from dynsub.notebook_helpers.derivations.fronts import points
from dynsub.notebook_helpers.derivations.layout import BLUE, DASHED, legend_above, stacked
from dynsub.notebook_helpers.derivations.searches import steps
from dynsub.paper.readings import READINGS

TAU = 1000
MANY = 5  # members: our measure of the paper's word "significantly"


class Statement(NamedTuple):
    """One of the paper's statements on Figure 3, judged on one run."""

    statement: str
    holds: bool
    evidence: str


def table_run(
    instance: Instance, name: str, reading: str, changes: int, seed: int, sequence: int = 0
) -> Run:
    """The run that the coverage tables make for this algorithm and sequence."""
    algorithm = READINGS[reading].algorithm(name, instance)
    budgets = instance.walk.sequence(seed, sequence, changes)
    return Run(instance.problem, algorithm, budgets, TAU, seed, sequence)


def warmed_up(run: Run) -> Any:
    assert isinstance(run.algorithm, Configured)
    search = run.algorithm.start(run.problem.evaluator(run.stream), run.budgets[0])
    search.run(run.algorithm.warm_up)
    return search


def size_changes(run: Run) -> pd.DataFrame:
    """For each period: the budget's `change`, the members `dropped` by it, the `growth` of the
    population while the budget then stands still, and its `size` at the end."""
    search = warmed_up(run)
    sizes = np.array([search.size, *(x.size for x in steps(search, run.budgets, 0, run.tau))])
    at_change, growth = np.diff(sizes).reshape(-1, 2).T
    change = np.diff(run.budgets, prepend=run.budgets[0])
    columns = {"change": change, "dropped": -at_change, "growth": growth, "size": sizes[2::2]}
    return pd.DataFrame(columns)


def judge_statements(periods: pd.DataFrame) -> list[Statement]:
    """The paper's three statements, on a table from `size_changes`."""
    decreases = periods[periods.change < 0]
    removing = decreases[decreases.dropped > 0]
    sizes, dropped = -removing.change.to_numpy(), removing.dropped.to_numpy()
    doubled = sizes[:, None] >= 2 * sizes
    no_more = doubled & (dropped[:, None] <= dropped)
    shrinks, grows = (periods.growth <= -MANY).sum(), (periods.growth >= MANY).sum()
    return [
        Statement(
            "A decrease of the budget usually makes the population smaller.",
            2 * len(removing) > len(decreases),
            f"{len(removing)} of {len(decreases)} decreases remove members",
        ),
        Statement(
            "Of two decreases that remove members, the larger need not remove more.",
            bool(no_more.any()),
            f"in {no_more.sum():,} of {doubled.sum():,} pairs, a decrease at least twice as large "
            "removes no more"
            if len(removing)
            else "no decrease removes a member",
        ),
        Statement(
            "The population can shrink and grow markedly while the budget stands still.",
            bool(shrinks and grows),
            f"it shrinks by {MANY} or more members in {shrinks} of {len(periods)} periods, and "
            f"grows by as many in {grows}",
        ),
    ]


def history(run: Run) -> pd.DataFrame:
    """A row for each evaluation of POMC, with the members that a change or an offspring removed.

    An offspring that replaces a member of equal cost and value leaves the front as it was, and
    counts neither as `entered` nor as `dominated`.
    """

    def state(search: Any) -> tuple[int, int]:
        front, size = search.front, search.size
        return size, hash(front.costs[:size].tobytes() + front.values[:size].tobytes())

    search, strides = warmed_up(run), [0] + [1] * run.tau
    states = np.array([state(search), *map(state, steps(search, run.budgets, *strides))])
    # In each period's row, the first step is the change, and the others are evaluations.
    growth, moved = np.diff(states.T).reshape(2, -1, 1 + run.tau)
    rows = pd.DataFrame({"size": states[1:, 0].reshape(growth.shape)[:, 1:].ravel()})
    rows["entered"] = moved[:, 1:].ravel() != 0
    rows["period"], rows["budget"] = rows.index // run.tau + 1, np.repeat(run.budgets, run.tau)
    rows["dropped"], rows["dominated"] = 0, rows.entered - growth[:, 1:].ravel()
    rows.loc[:: run.tau, "dropped"] = -growth[:, 0]
    return rows


def draw_history(axis: Axes, rows: pd.DataFrame, part: slice, title: str) -> None:
    for column, colour, label in (("budget", GREY, "budget"), ("size", BLUE, "population")):
        curve = (rows[column][part] - rows[column].min()) / (np.ptp(rows[column]) or 1)
        corners = curve[(curve != curve.shift(1)) | (curve != curve.shift(-1))]
        axis.plot(corners.index / TAU, corners, color=colour, lw=1, label=label)
    axis.set(title=title, xlabel="evaluations, in thousands", ylabel="scaled value", xmargin=0)
    axis.locator_params(axis="x", integer=True)


def population_and_budget(histories: dict[str, pd.DataFrame], magnified: range) -> Figure:
    """Figure 3, with two panels for each reading. `magnified` counts periods."""
    window = slice(magnified.start * TAU, magnified.stop * TAU)
    figure, axes = stacked(2 * len(histories), 1.3)
    for whole, detail, (reading, rows) in zip(
        axes[::2], axes[1::2], histories.items(), strict=True
    ):
        sizes = f"{rows['size'].min()} to {rows['size'].max()} members"
        draw_history(whole, rows, slice(None), f"POMCwp, {reading} reading: {sizes}")
        whole.axvspan(magnified.start, magnified.stop, color=GREY, alpha=0.15, label="magnified")
        draw_history(detail, rows, window, "magnified, with a line at each change")
        for period in magnified:
            detail.axvline(period, color=GREY, lw=0.5, ls=":")
    return legend_above(figure, 3)


def losses(periods: pd.DataFrame) -> Figure:
    figure, (over_time, by_change) = stacked(2, 1.6)
    over_time.plot(periods.dominated, color=BLUE, lw=1, label="dominated by an offspring")
    over_time.plot(periods.dropped, color=GREY, lw=1, label="dropped by a change")
    over_time.set(xlabel="period", ylabel="members lost")
    by_change.plot(periods.change, periods.dropped, "o", color=GREY, alpha=0.5)
    by_change.set(xlabel="change of budget", ylabel="members dropped")
    for axis in (over_time, by_change):
        axis.locator_params(integer=True, nbins=5)
    return legend_above(figure, 2)


def moving_front(run: Run, shown: Sequence[int]) -> Figure:
    """The front at the end of the periods `shown`, counted from 1, and its gain over the first."""
    ends = enumerate(steps(warmed_up(run), run.budgets, run.tau), 1)
    fronts = {k: points(search.members()) for k, search in ends if k in shown}
    figure, (whole, gained) = stacked(2, 1.8, sharex=True)
    first_costs, first_values = fronts[min(fronts)]
    shades = colormaps["Blues"](np.linspace(0.4, 1, len(fronts)))
    for (period, (costs, values)), shade in zip(fronts.items(), shades, strict=True):
        whole.step(costs, values, where="post", color=shade, lw=1, label=f"period {period}")
        gain = values - first_values[first_costs.searchsorted(costs, "right") - 1]
        gained.plot(costs, gain, color=shade, lw=1)
    whole.set(ylabel="value")
    gained.set(xlabel="cost", ylabel=f"gain since period {min(fronts)}")
    return legend_above(figure, 2)


def members_on_front(members: dict[str, list], budget: float) -> Figure:
    """A panel for each algorithm's members, over POMCwp's front."""
    figure, axes = stacked(len(members), 1.2, sharex=True, sharey=True)
    front = points(members["POMCwp"])
    for axis, (name, population) in zip(axes, members.items(), strict=True):
        axis.step(*front, where="post", color=BLUE, lw=0.8, label="POMCwp's front")
        axis.axvline(budget, **DASHED, label="budget")
        style: dict[str, Any] = look(name) | {"label": None, "ls": "", "ms": 3}
        axis.plot(*points(population), **style)
        axis.set(title=f"{name}: {len(population)} members", xlabel="cost", ylabel="value")
        axis.label_outer()
    return legend_above(figure, 2)
