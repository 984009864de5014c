"""The picture of our cells against the paper's."""

import pandas as pd
from matplotlib.figure import Figure

from dynsub.experiment.figures import panels, title_of
from dynsub.experiment.style import GREY, look


def agreement_figure(both: pd.DataFrame, column: str = "mean") -> Figure:
    """Ours against the paper's, a panel for each instance. A bar that meets the line agrees."""
    both = both.dropna(subset=column)
    figure, axes = panels(max(1, both["instance"].nunique()), height=3)
    what = "error" if column == "mean" else "distance from GGA"
    legend = {}
    for axis, ((name, note), part) in zip(
        axes, both.groupby(["instance", "note"], sort=False), strict=False
    ):
        for algorithm, own in part.groupby("algorithm", sort=False):
            theirs, spread = own[f"published_{column}"], own["published_std"]
            style = look(algorithm) | {"ls": "", "elinewidth": 0.6, "markersize": 3.5}
            legend[algorithm] = axis.errorbar(theirs, own[column], xerr=spread, **style)
        values = part[[column, f"published_{column}"]].to_numpy()
        ends = min(values.min(), 0) - 1, 1.3 * max(values.max(), 1)
        axis.plot(ends, ends, color=GREY, lw=0.8, zorder=0)
        ticks = [x for x in (-30, -10, -3, 0, 3, 10, 30, 100) if ends[0] <= x <= ends[1]]
        axis.set_xscale("asinh", linear_width=3)
        axis.set_yscale("asinh", linear_width=3)
        axis.set(xticks=ticks, xticklabels=ticks, yticks=ticks, yticklabels=ticks)
        axis.minorticks_off()
        axis.set(xlim=ends, ylim=ends, xlabel=f"published {what}", ylabel=f"our {what}")
        axis.set_title(title_of(name, note))
    figure.legend(legend.values(), legend, loc="outside upper center", ncols=4, columnspacing=1)
    return figure
