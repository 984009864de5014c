"""Waits for a target: how they are measured, judged and drawn."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.optimize import brentq

from dynsub.experiment.style import look
from dynsub.notebook_helpers.derivations.layout import legend_above, plain_numbers, stacked

LATE = 0.05


def wait(search: Any, reached: Callable[[Any], Any], limit: float = math.inf) -> float:
    """The evaluations until `reached(search)`, or infinity after `limit`.

    Looking costs far more than an evaluation, so we look ever less often, and are at most 5% late.
    """
    spent = 0
    while not reached(search):
        if spent >= limit:
            return math.inf
        stride = max(1, int(spent * LATE))
        search.run(stride)
        spent += stride
    return spent


def range_of_luck(runs: int) -> tuple[float, float]:
    """Where the mean of `runs` geometric waits lies, each divided by its expectation.

    By Chernoff's bound, it is beyond x, on either side of 1, with probability at most
    exp(-runs (x - 1 - ln x)). Both sides together have less than 1 in 4 million.
    """

    def excess(x: float) -> float:
        return runs * (x - 1 - math.log(x)) - 16

    return brentq(excess, 1e-9, 1), brentq(excess, 1, 99) * (1 + LATE)


def summary(times: pd.DataFrame) -> pd.DataFrame:
    """Each algorithm's median and longest wait, and how many runs did not have to wait."""

    def describe(waits: pd.Series) -> dict[str, str]:
        ranked = {"median": np.median(waits), "most": waits.max()}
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


def draw_rivals(frame: pd.DataFrame, x: str, y: str, **axis_settings: Any) -> Figure:
    """Each algorithm's median and range. A wait that was given up is drawn at the top edge."""
    figure, (axis,) = stacked(1, 2.3)
    finite = np.isfinite(frame[y])
    top = 10 * max(frame[y][finite].max(), 1)
    for name, part in frame.groupby("algorithm", sort=False):
        algorithm, _, variant = name.partition(",")
        style = look(algorithm) | {"label": name, "ls": ":" if variant else "-"}
        style |= {"marker": ""} if part[x].nunique() > 20 else {"clip_on": False}
        plot_spread(axis, part[x], part[y].clip(upper=top), style)
    axis.set(**axis_settings)
    axis.set_ylim(0, None if finite.all() else top)
    plain_numbers(axis.xaxis, axis.yaxis)
    return legend_above(figure, 3)
