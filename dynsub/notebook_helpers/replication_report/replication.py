"""Our cells against the paper's: which agree, and how the marks compare."""

import re

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dynsub.experiment.figures import panels, title_of
from dynsub.experiment.style import GREY, look
from dynsub.experiment.tables import CELL, ROW, pairs
from dynsub.names import with_note
from dynsub.paper.tables import beside_published, published

MARK_KINDS = ["same", "weaker", "stronger", "reversed"]

# A group of cells gets the first explanation whose two patterns match its instance and algorithm.
CAUSES = [
    (
        "routing",
        "GGA",
        "The paper does not define its route cost or publish its networks. How far greedy "
        "falls short depends on the network: on our second draw it is nearer the paper's.",
    ),
    ("routing|cardinality", "", "The network is not the paper's, so errors differ in scale."),
    (
        "random",
        "NSGA-II100",
        "The paper does not say how NSGA-II starts. With our warm-up it is ahead of the published "
        "one, and without, it is behind at τ = 100.",
    ),
    (
        "random",
        "",
        "The costs are another draw, and these cells' published deviations are small: they cover "
        "the sequences but not the draw.",
    ),
    (
        "outdegree",
        "NSGA",
        "The paper does not give NSGA-II's operators or start, and the baseline shifts the row.",
    ),
    (
        "outdegree",
        "",
        "The whole row is shifted while distances from GGA agree, so the paper's baseline was "
        "probably stronger than ours. Running ours longer closes only part of the gap.",
    ),
]


def compared(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells that the paper has too. `gap` and `distance_gap` are in its standard deviations.

    A *distance* is a cell's mean less GGA's in the same row, in which the baseline cancels.
    """
    both = beside_published(cells).dropna(subset="gap")
    gga = both[both["algorithm"] == "GGA"][[*ROW, "mean", "published_mean"]]
    gga = both[ROW].merge(gga, how="left").set_axis(both.index)
    others = both["algorithm"] != "GGA"
    both["distance"] = (both["mean"] - gga["mean"]).where(others)
    both["published_distance"] = (both["published_mean"] - gga["published_mean"]).where(others)
    both["distance_gap"] = (both["distance"] - both["published_distance"]) / both["published_std"]
    return both


def share(gaps: pd.Series) -> str:
    return f"{(gaps.abs() <= 1).sum()} of {gaps.count()}"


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
                    "ours less published": (off["mean"] - off["published_mean"]).mean(),
                    "largest gap, in s.d.": off["gap"].iloc[off["gap"].abs().argmax()],
                    "distance agrees": share(off["distance_gap"]) if algorithm != "GGA" else "",
                }
            )
    return pd.DataFrame(rows)


def likely_causes(off: pd.DataFrame) -> str:
    groups: dict[str, dict[str, list[str]]] = {}
    for name, algorithm, *_ in off.itertuples(index=False):
        cause = next(x for a, b, x in CAUSES if re.search(a, name) and re.search(b, algorithm))
        groups.setdefault(cause, {}).setdefault(name, []).append(algorithm)
    lines = [
        "- **" + "; ".join(f"{', '.join(x)} on {name}" for name, x in who.items()) + f".** {cause}"
        for cause, who in groups.items()
    ]
    return "\n".join(lines) or "No cell disagrees."


def labelled(frame: pd.DataFrame) -> pd.DataFrame:
    """So that no table shows an instance without saying where it comes from."""
    return frame.assign(instance=list(map(with_note, frame["instance"], frame["note"])))


def every_cell(both: pd.DataFrame) -> pd.DataFrame:
    columns = {
        "mean": "ours",
        "std": "s.d.",
        "published_mean": "published",
        "published_std": "its s.d.",
        "gap": "agrees",
        "distance": "distance",
        "published_distance": "published distance",
        "distance_gap": "distance agrees",
    }
    words = {
        x: both[x].dropna().abs().le(1).map({True: "yes", False: "no"})
        for x in ("gap", "distance_gap")
    }
    return labelled(both).assign(**words)[[*CELL, *columns]].rename(columns=columns)


def marks(cells: pd.DataFrame) -> pd.DataFrame:
    """Each pair that both tables have. *Weaker*: only the paper finds a significant difference."""
    keys = [*ROW, "first", "second"]
    both = pairs(cells).merge(pairs(published()), on=keys, suffixes=("", "_published"))
    ours, theirs = both["sign"], both["sign_published"]
    kinds = np.select([ours == theirs, ours == 0, theirs == 0], MARK_KINDS[:3], MARK_KINDS[3])
    return both.assign(mark=kinds).merge(cells[["instance", "note"]].drop_duplicates())


def marks_by_instance(found: pd.DataFrame) -> pd.DataFrame:
    found = labelled(found)
    counts = pd.crosstab(found["instance"], found["mark"]).reindex(columns=MARK_KINDS, fill_value=0)
    counts = counts.reindex(found["instance"].unique()).rename_axis(columns=None)
    return counts.reset_index()


def every_mark(found: pd.DataFrame) -> pd.DataFrame:
    signs = {1: "first is better", 0: "no difference", -1: "second is better"}
    words = {"published": found["sign_published"].map(signs), "ours": found["sign"].map(signs)}
    return labelled(found).assign(**words)[[*ROW, "first", "second", "published", "ours", "mark"]]


def tally(cells: pd.DataFrame) -> dict[str, str]:
    both, kinds = compared(cells), marks(cells)["mark"]
    return {
        "cells that agree": share(both["gap"]),
        "distances that agree": share(both["distance_gap"]),
        "same marks": f"{(kinds == 'same').sum()} of {len(kinds)}",
        "reversed marks": str((kinds == "reversed").sum()),
    }


def agreement(cells: pd.DataFrame) -> str:
    counts = tally(cells)
    flipped = counts["reversed marks"] + (" is" if counts["reversed marks"] == "1" else " are")
    return (
        f"Under our default reading, our mean is within one published standard deviation in "
        f"{counts['cells that agree']} cells, and the distance from GGA in "
        f"{counts['distances that agree']}. Of the pairwise significance marks, "
        f"{counts['same marks']} are the same, and {flipped} reversed."
    )


def better_fits(tallies: pd.DataFrame) -> str:
    """`tallies` has a row for each variant, and the default's first."""
    counts = tallies.map(lambda text: int(text.split()[0])).drop(columns="reversed marks")
    gains = counts - counts.iloc[0]
    better = gains[(gains >= 0).all(axis=1) & (gains > 0).any(axis=1)]
    lines = [
        f"- *{name}:* " + ", ".join(f"{gain:+} {what}" for what, gain in row.items())
        for name, row in better.iterrows()
    ]
    head = "These fit the paper better than our default by some count, and worse by none:"
    return "\n".join([head, "", *lines]) if lines else "No variant fits better by every count."


def agreement_figure(both: pd.DataFrame, column: str = "mean") -> Figure:
    """Ours against the paper's, a panel for each instance. A bar that meets the line agrees."""
    both = both.dropna(subset=column)
    figure, axes = panels(max(1, both["instance"].nunique()), height=2.7, columns=3)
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
        axis.set_title(title_of(name, note).replace(" (", "\n("))
    figure.legend(legend.values(), legend, loc="outside upper center", ncols=7, columnspacing=1)
    return figure
