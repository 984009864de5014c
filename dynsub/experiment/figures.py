"""Plots of a comparison."""

import textwrap

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynsub.base.names import in_figure, with_note
from dynsub.experiment.style import GREY, look


def title_of(name: str, note: str) -> str:
    return in_figure(textwrap.fill(with_note(name, note), 52))


def panels(count: int, height: float = 2.5) -> tuple[Figure, list]:
    """One above the other, and narrow, so that a phone can show them."""
    size = 5.4, height * count + 0.5
    figure, axes = plt.subplots(count, 1, figsize=size, squeeze=False, layout="constrained")
    return figure, list(axes.flat)


def tau_axis(axis: Axes, taus: pd.Index) -> None:
    axis.set(xscale="log", xlabel="τ: evaluations between changes")
    axis.set_xticks(taus, map(str, taus), fontsize=9)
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
    across = max(1, 68 // (max(map(len, labels)) + 7))  # as many as fit the figure's width
    figure.legend(lines, labels, loc="outside upper center", ncols=across)
    return figure
