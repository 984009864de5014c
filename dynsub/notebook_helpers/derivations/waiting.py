"""Pictures and tables of repeated runs, most of them waits."""

import math
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynsub.experiment.figures import panels
from dynsub.experiment.style import GREY, look


def summary(times: pd.DataFrame) -> pd.DataFrame:
    """Each algorithm's median and extreme waits, and how many runs did not have to wait."""

    def describe(waits: pd.Series) -> dict[str, str]:
        ranked = {"least": waits.min(), "median": np.median(waits), "most": waits.max()}
        shown = {k: f"{x:,.0f}" if x < math.inf else "over the limit" for k, x in ranked.items()}
        return shown | {"no wait": f"{(waits == 0).sum()} of {len(waits)}"}

    groups = times.groupby("algorithm", sort=False).time
    return pd.DataFrame({"algorithm": name} | describe(waits) for name, waits in groups)


def plot_spread(
    axis: Axes, x: pd.Series, y: pd.Series, style: dict[str, Any], middle: str = "median"
) -> None:
    """The middle of the runs at each x, in a band from the least to the most."""
    runs = y.groupby(x)
    axis.plot(runs.agg(middle), **style)
    axis.fill_between(
        runs.min().index, runs.min(), runs.max(), color=style["color"], alpha=0.18, lw=0
    )


def compare(frame: pd.DataFrame, x: str, y: str, **axis_settings: Any) -> Figure:
    """Each algorithm's median and range. A wait that was given up is drawn at the top edge."""
    figure, axis = plt.subplots(figsize=(6, 3.2))
    finite = np.isfinite(frame[y])
    top = 10 * max(frame[y][finite].max(), 1)
    for name, part in frame.groupby("algorithm", sort=False):
        algorithm, _, variant = name.partition(",")
        style = look(algorithm) | {"label": name, "ls": ":" if variant else "-"}
        style |= {"marker": ""} if part[x].nunique() > 20 else {"clip_on": False}
        plot_spread(axis, part[x], part[y].clip(upper=top), style)
    axis.set(**axis_settings)
    axis.set_ylim(0, None if finite.all() else top)
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def times_against_bound(times: pd.DataFrame) -> Figure:
    groups = times.groupby(["instance", "start"], sort=False)
    figure, axes = panels(len(groups), 2.4)
    figure.set_figwidth(6.4)
    for axis, ((name, start), part) in zip(axes, groups, strict=True):
        axis.plot(part.groupby("rise").bound.first(), color=GREY, label="the paper's T, for φ")
        for (target, runs), line in zip(part.groupby("target"), (":", "-"), strict=True):
            style = look("POMC") | {"ls": line, "label": f"POMC, to {target}"}
            plot_spread(axis, runs.rise, runs.time, style)
        axis.set(title=f"{name}, from {f'B = {start}' if start else 'scratch'}", yscale="symlog")
        axis.set(xlabel="increase d" if start else "budget B", ylabel="iterations", ylim=(0, None))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def means_against_bound(times: pd.DataFrame, factor: float) -> Figure:
    """A panel for each instance: its waits against n P, under the line `factor` n P."""
    figure, axes = plt.subplots(1, times.instance.nunique(), figsize=(6.4, 3), sharey=True)
    for axis, (name, part) in zip(axes, times.groupby("instance", sort=False), strict=True):
        axis.plot(part.nP, factor * part.nP, color=GREY, label=f"the bound, {factor:g} nP")
        plot_spread(axis, part.nP, part.time, look("POMC") | {"label": "POMC's mean"}, "mean")
        axis.set(title=name, xlabel="nP", xscale="log", yscale="log")
        axis.minorticks_off()
    axes[0].set_ylabel("iterations to φ")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure
