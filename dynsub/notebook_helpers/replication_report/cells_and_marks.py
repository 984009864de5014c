"""Tables and pictures of where our cells and marks leave the paper's."""

import pandas as pd
from matplotlib.figure import Figure

from dynsub.base.names import with_note
from dynsub.experiment.figures import panels, title_of
from dynsub.experiment.style import GREY, look
from dynsub.experiment.tables import ROW
from dynsub.notebook_helpers.agreement import MARK_KINDS, share


def agreement_by_instance(both: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        (
            (with_note(name, note), share(x["gap"]), share(x["distance_gap"]))
            for (name, note), x in both.groupby(["instance", "note"], sort=False)
        ),
        columns=["instance", "cells that agree", "distances from GGA that agree"],
    )


def disagreements(both: pd.DataFrame) -> pd.DataFrame:
    """A row for each instance and algorithm with a cell that does not agree."""
    rows = []
    for (name, note, algorithm), part in both.groupby(
        ["instance", "note", "algorithm"], sort=False
    ):
        off = part[part["gap"].abs() > 1]
        if len(off):
            rows.append(
                {
                    "instance": with_note(name, note),
                    "algorithm": algorithm,
                    "cells off": f"{len(off)} of {len(part)}",
                    "at τ": ", ".join(map(str, off["tau"].unique())),
                    "ours minus published": (off["mean"] - off["published_mean"]).mean(),
                    "largest gap, in s.d.": off["gap"].iloc[off["gap"].abs().argmax()],
                    "distance agrees": share(off["distance_gap"]) if algorithm != "GGA" else "",
                }
            )
    return pd.DataFrame(rows)


def labelled(frame: pd.DataFrame) -> pd.DataFrame:
    """So that no table shows an instance without saying where it comes from."""
    return frame.assign(instance=list(map(with_note, frame["instance"], frame["note"])))


def marks_by_instance(found: pd.DataFrame) -> pd.DataFrame:
    found = labelled(found)
    counts = pd.crosstab(found["instance"], found["mark"]).reindex(columns=MARK_KINDS, fill_value=0)
    counts = counts.reindex(found["instance"].unique()).rename_axis(columns=None)
    return counts.reset_index()


def every_mark(found: pd.DataFrame) -> pd.DataFrame:
    signs = {1: "first is better", 0: "no difference", -1: "second is better"}
    words = {"published": found["sign_published"].map(signs), "ours": found["sign"].map(signs)}
    return labelled(found).assign(**words)[[*ROW, "first", "second", "published", "ours", "mark"]]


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
        for scale, ticks in (
            (axis.set_xscale, axis.set_xticks),
            (axis.set_yscale, axis.set_yticks),
        ):
            scale("asinh", linear_width=3)
            shown = [x for x in (-30, -10, -3, 0, 3, 10, 30, 100) if ends[0] <= x <= ends[1]]
            ticks(shown, map(str, shown))
        axis.minorticks_off()
        axis.set(xlim=ends, ylim=ends, xlabel=f"published {what}", ylabel=f"our {what}")
        axis.set_title(title_of(name, note))
    figure.legend(legend.values(), legend, loc="outside upper center", ncols=4, columnspacing=1)
    return figure
