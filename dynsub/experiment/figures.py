"""Figures that the experiment notebooks share."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynsub.experiment.protocol import Outcome
from dynsub.experiment.style import GREY, as_text, look
from dynsub.names import with_note


def title_of(name: str, note: str) -> str:
    return as_text(with_note(name, note))


def panels(count: int, height: float = 2.9, columns: int = 2) -> tuple[Figure, list]:
    columns = min(count, columns)
    rows = -(-count // columns)
    size = 8, height * rows + 0.4
    figure, axes = plt.subplots(rows, columns, figsize=size, squeeze=False, layout="constrained")
    for spare in axes.flat[count:]:
        spare.set_axis_off()
    return figure, list(axes.flat)


def tau_axis(axis: Axes, taus: pd.Index) -> None:
    axis.set(xscale="log", xlabel="τ: evaluations between changes")
    axis.set_xticks(taus, map(str, taus), fontsize=8)
    axis.minorticks_off()


def error_against_tau(errors: pd.DataFrame, what: str = "offline error") -> Figure:
    """A panel for each instance: the mean over all periods, and the runs' standard deviation."""
    figure, axes = panels(errors["instance"].nunique())
    for axis, ((name, note), part) in zip(
        axes, errors.groupby(["instance", "note"], sort=False), strict=False
    ):
        for algorithm, runs in part.groupby("algorithm", sort=False):
            by_tau = runs.groupby(["tau", "run"])["error"].mean().groupby("tau")
            mean, spread = by_tau.mean(), by_tau.std().fillna(0)
            style = look(algorithm)
            axis.plot(mean.index, mean, **style)
            axis.fill_between(
                mean.index, mean - spread, mean + spread, color=style["color"], alpha=0.13, lw=0
            )
        axis.axhline(0, color=GREY, lw=0.6)
        axis.set(title=title_of(name, note), ylabel=f"{what} (mean ± s.d.)")
        tau_axis(axis, mean.index)
    lines, labels = axes[0].get_legend_handles_labels()
    across = max(1, 102 // (max(map(len, labels)) + 7))  # as many as fit the figure's width
    figure.legend(lines, labels, loc="outside upper center", ncols=across)
    return figure


def budgets_over_time(outcome: Outcome) -> Figure:
    """The paper's Figure 2: the first budget sequence, with the others behind it."""
    figure, axis = plt.subplots(figsize=(7.5, 3))
    periods, walk = np.arange(outcome.budgets.shape[1]) + 1, outcome.instance.walk
    for k, budgets in enumerate(outcome.budgets[1:]):
        label = None if k else "the other sequences"
        axis.step(periods, budgets, where="mid", color=GREY, lw=0.5, alpha=0.4, label=label)
    axis.step(periods, outcome.budgets[0], where="mid", color="black", lw=1.8, label="sequence 1")
    axis.hlines([walk.low, walk.high], 1, periods[-1], GREY, "dashed", lw=0.8, label="bounds")
    axis.set(xlabel="period", ylabel="budget")
    figure.legend(loc="outside upper center", ncols=3)
    return figure
