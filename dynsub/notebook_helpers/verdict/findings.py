"""The verdict's picture: the paper's main findings, each as a few paired differences."""

from itertools import product
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynsub.experiment.conditions import Place
from dynsub.experiment.statistics import margins
from dynsub.experiment.style import GREY
from dynsub.paper.differences import PAIR, by_sequence, leads, published_leads

# By column of the errors: the label, the colour, the marker, and how far below its row it stands.
OURS = {
    "error": ("ours, with its 95% interval", "#0072B2", "o", 0),
    "audited_error": ("ours, with influence measured afresh", "#D55E00", "s", 0.3),
}
KEY = "GGA and AdGGA are greedy. τ counts the evaluations between two changes of the budget."


class Panel(NamedTuple):
    """`rows` has the algorithms whose leads are shown, their rivals, the places in the tables,
    and a template for a row's label. Leads that get the same label are averaged."""

    title: str
    unit: str
    rows: tuple[str, str, list[Place], str]


def draw(axis: Axes, panel: Panel, errors: pd.DataFrame) -> None:
    firsts, seconds, places, template = panel.rows
    cases = product(firsts.split(), seconds.split(), places)
    wanted = pd.DataFrame([(*place, a, b) for a, b, place in cases], columns=PAIR)

    def label(pair: tuple) -> str:
        return template.format_map(dict(zip(PAIR, pair, strict=True)))

    both = leads(wanted, by_sequence(errors)).index.intersection(published_leads(wanted).index)
    wanted = both.to_frame()
    theirs = published_leads(wanted).groupby(label, sort=False).mean()
    axis.plot(theirs, theirs.index, "D", color="black", mfc="white", ms=6, label="the paper")
    for column, (name, colour, marker, below) in OURS.items():
        ours = leads(wanted, by_sequence(errors, column)).groupby(label, sort=False).mean()
        if len(ours):
            x, y = ours.mean(axis=1), np.arange(len(ours)) + below
            axis.errorbar(x, y, xerr=margins(ours), fmt=marker, color=colour, ms=3.5, label=name)
    axis.axvline(0, color=GREY, lw=0.8)
    axis.grid(axis="y", color=GREY, lw=0.3, alpha=0.4)
    axis.set(xlabel=panel.unit, ylim=(max(len(theirs), 1) - 0.4, -0.5))
    axis.set_title(panel.title, loc="right", weight="bold", fontsize=9.5)


def picture(panels: list[Panel], errors: pd.DataFrame) -> Figure:
    """Eight panels. They leave out what the run or the paper lacks."""
    figure, axes = plt.subplots(4, 2, figsize=(7.8, 9.4), height_ratios=[4, 9, 4.5, 4])
    for axis, panel in zip(axes.flat, panels, strict=True):
        draw(axis, panel, errors)
    marks = axes[0, 0].get_legend_handles_labels()
    figure.legend(*marks, title=KEY, loc="outside upper center", ncols=3)
    return figure
