"""Figures that are narrow enough to read on a phone."""

from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from dynsub.experiment.style import COLOURS, GREY

WIDTH = 4.8  # inches
BLUE, RED = COLOURS["POMCwp"], COLOURS["EAMC"]
STAR: dict[str, Any] = {"marker": "*", "ms": 13, "mfc": "white", "mec": "black", "ls": ""}
CROSS: dict[str, Any] = {"marker": "x", "color": "black", "ls": ""}
DASHED: dict[str, Any] = {"color": GREY, "lw": 0.8, "ls": "--"}


def stacked(count: int, height: float, **settings: Any) -> tuple[Figure, list[Axes]]:
    """`count` panels, one above the other, each `height` inches high."""
    figure, axes = plt.subplots(count, figsize=(WIDTH, count * height), squeeze=False, **settings)
    return figure, list(axes.flat)


def legend_above(figure: Figure, columns: int) -> Figure:
    """The first panel's legend, for the whole figure."""
    entries = figure.axes[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside upper center", ncols=columns, columnspacing=1.2)
    return figure


def label_height(axis: Axes, height: float, name: str) -> None:
    """A dotted line across the panel, named at its right end."""
    axis.axhline(height, color=GREY, lw=0.6, ls=":")
    axis.text(1.01, height, name, transform=axis.get_yaxis_transform(), va="center")


def plain_numbers(*scales: Axis) -> None:
    """Write 10,000 on a logarithmic scale, and not a power of ten."""
    for scale in scales:
        scale.set_major_formatter("{x:,.9g}")
        scale.set_minor_locator(plt.NullLocator())
