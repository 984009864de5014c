"""Plots of a comparison."""

import math
import textwrap
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from dynsub.base.errors import InputError
from dynsub.base.names import in_figure, with_note
from dynsub.experiment.style import GREY, look
from dynsub.experiment.tables import heading


def title_of(name: str, note: str = "") -> str:
    return in_figure(textwrap.fill(with_note(name, note), 52))


def panels(count: int, height: float = 2.5) -> tuple[Figure, list]:
    """One above the other, and narrow, so that a phone can show them."""
    size = 5.4, height * count + 0.5
    figure, axes = plt.subplots(count, 1, figsize=size, squeeze=False, layout="constrained")
    return figure, list(axes.flat)


def curves(errors: pd.DataFrame, x: str, what: str, **style: Any) -> Figure:
    """A panel for each instance: the mean `error` against `x`, and the runs' standard deviation.

    Where errors fall to nearly 0, a logarithmic scale shows how the curves cross down there.
    """
    figure, axes = panels(errors["instance"].nunique())
    lineup = errors["algorithm"].unique()
    for axis, (_, part) in zip(axes, errors.groupby("instance", sort=False), strict=True):
        for algorithm, runs in part.groupby("algorithm", sort=False):
            by_x = runs.groupby([x, "run"])["error"].mean().groupby(x)
            mean, spread = by_x.mean(), by_x.std().fillna(0)
            (line,) = axis.plot(mean.index, mean, **look(algorithm, lineup) | style)
            band = mean - spread, mean + spread
            axis.fill_between(mean.index, *band, color=line.get_color(), alpha=0.13, lw=0)
        means = part.groupby(["algorithm", x])["error"].mean()
        if abs(means.min()) < means.max() / 10:
            decade = math.floor(math.log10(max(means.median(), means.max() / 100)))
            axis.set_yscale("symlog", linthresh=10**decade, linscale=0.5)
            axis.locator_params("y", subs=[1, 2, 5])
            axis.yaxis.set_major_formatter("{x:g}")
            axis.minorticks_off()
            axis.set_ylim(bottom=min(1.2 * means.min(), 0) - 10**decade / 4)  # it may cut a band
        axis.axhline(0, color=GREY, lw=0.6)
        axis.set(title=title_of(heading(part)), xlabel=x, ylabel=f"{what} (mean ± s.d.)")
    across = max(1, 68 // (max(map(len, lineup)) + 7))  # as many as fit the figure's width
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=across)
    return figure


def error_against_tau(errors: pd.DataFrame, what: str = "offline error") -> Figure:
    figure, taus = curves(errors, "tau", what), errors["tau"].unique()
    for axis in figure.axes:
        axis.set(xscale="log", xlabel="τ: evaluations between changes")
        axis.set_xticks(taus, map(str, taus), fontsize=9)
        axis.minorticks_off()
    return figure


def error_over_time(errors: pd.DataFrame, tau: int | None = None) -> Figure:
    """The errors at one τ, by default the largest. Each interval is drawn at its last period."""
    taus = errors["tau"].unique().tolist()
    errors = errors[errors["tau"] == (max(taus) if tau is None else tau)]
    if errors.empty:
        raise InputError(f"tau must be one of those that were run, {taus}, not {tau!r}")
    if errors.groupby("instance")["interval"].nunique().min() == 1:
        raise InputError("a plot over time needs several intervals; pass intervals= to compare")
    periods = errors["interval"].str.partition("-")[2].astype(int)
    what = f"error at τ = {errors['tau'].iloc[0]}"
    return curves(errors.assign(period=periods), "period", what, marker=None, lw=1.1)
