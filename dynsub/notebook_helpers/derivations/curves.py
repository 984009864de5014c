"""What the algorithms reached or needed, beside an optimum or a bound."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from dynsub.experiment.style import GREY, look
from dynsub.notebook_helpers.derivations.layout import DASHED, a_few, legend_above, stacked

REFERENCES: tuple[dict[str, Any], ...] = ({"color": GREY, "lw": 5, "alpha": 0.35}, DASHED)


def plot_runs(axis: Axes, name: str, runs: Any, middle: str) -> None:
    """`runs` are grouped by x. After a comma, `name` says which variant of an algorithm ran."""
    algorithm, _, variant = name.partition(",")
    style: dict[str, Any] = look(algorithm) | {"label": name, "ls": ":" if variant else "-"}
    style |= {"marker": ""} if len(runs) > 20 else {"clip_on": False, "mfc": "none"}
    axis.plot(runs.agg(middle), **style)
    least, most = runs.min(), runs.max()
    axis.fill_between(least.index, least, most, color=style["color"], alpha=0.18, lw=0)


def draw_runs(frame: pd.DataFrame, x: str, y: str, *references: str, **settings: Any) -> Figure:
    """For each `algorithm`, the median of its runs, in a band from the least to the most.

    The columns `references` are drawn in grey, and each `panel`, if there is such a column, gets a
    plot of its own. A wait that was given up is drawn at the top edge. `settings` go to the axes,
    but for `middle`, which can ask for the "mean".
    """
    middle, finite = settings.pop("middle", "median"), np.isfinite(frame[y])
    top = 10 * max(1, frame[y][finite].max())
    panels = list(frame.groupby("panel", sort=False)) if "panel" in frame else [("", frame)]
    figure, axes = stacked(len(panels), 1.4 if panels[1:] else 2.3, sharex=True, sharey=True)
    for axis, (title, panel) in zip(axes, panels, strict=True):
        for name, style in zip(references, REFERENCES, strict=False):
            axis.plot(panel.groupby(x)[name].first(), label=name, **style)
        for name, part in panel.groupby("algorithm", sort=False):
            plot_runs(axis, name, part[y].clip(upper=top).groupby(part[x]), middle)
        axis.set(**{"title": title, "xlabel": x, "ylabel": y} | settings)
        axis.label_outer()
    if axis.get_yscale() != "log":
        axis.set_ylim(0, None if finite.all() else top)
    for scale in (axis.xaxis, axis.yaxis):
        scale.set_major_formatter("{x:,.9g}")  # 10,000, and not a power of ten
        scale.set_minor_locator(NullLocator())
    return legend_above(figure, 3)


def draw_values(budgets: Sequence[float], values: dict[str, Any], optima: Any) -> Figure:
    """The value of each algorithm's answer in each period, beside the optimum."""
    periods = range(len(budgets))
    wide = pd.DataFrame(values | {"the optimum": optima, "period": periods})
    frame = wide.melt(["period", "the optimum"], var_name="algorithm")
    figure = draw_runs(frame, "period", "value", "the optimum", xlabel="budget, period by period")
    figure.axes[0].set_xticks(ticks := a_few(periods, 13), [f"{budgets[k]:g}" for k in ticks])
    return figure
