"""Figures that are narrow enough to read on a phone."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynsub.experiment.style import COLOURS, GREY

WIDTH = 4.8  # inches
BLUE, RED = COLOURS["POMCwp"], COLOURS["EAMC"]
STAR: dict[str, Any] = {"marker": "*", "ms": 13, "mfc": "white", "mec": "black", "ls": ""}
CROSS: dict[str, Any] = {"marker": "x", "color": "black", "ls": ""}
DASHED: dict[str, Any] = {"color": GREY, "lw": 0.8, "ls": "--"}


def stacked(count: int, height: float, **settings: Any) -> tuple[Figure, list[Axes]]:
    """`count` panels, one above the other, each `height` inches high."""
    below, above, between = 0.5, 0.25, 0.4 if settings.get("sharex") else 0.85
    total = below + count * height + (count - 1) * between + above
    # Automatic layout would take a third of the time to draw a figure.
    with rc_context({"figure.constrained_layout.use": False}):
        figure = Figure((WIDTH, total))
    figure.subplots_adjust(0.13, below / total, 0.96, 1 - above / total, hspace=between / height)
    return figure, list(figure.subplots(count, squeeze=False, **settings).flat)


def legend_above(figure: Figure, columns: int) -> Figure:
    """The first panel's legend, for the whole figure."""
    first = figure.axes[0]
    place = 0.54, 0.99 if first.get_title() else first.get_position().y1
    entries = first.get_legend_handles_labels()
    figure.legend(
        *entries, loc="lower center", bbox_to_anchor=place, ncols=columns, columnspacing=1
    )
    return figure


def label_height(axis: Axes, height: float, name: str) -> None:
    """A dotted line across the panel, named at its right end."""
    axis.axhline(height, color=GREY, lw=0.6, ls=":")
    axis.text(1.01, height, name, transform=axis.get_yaxis_transform(), va="center")


def a_few(things: Sequence[Any], most: int) -> list[Any]:
    """At most `most` of them, for a drawing: the first, the last, and others at even distances."""
    return [*things[: -1 : max(1, math.ceil((len(things) - 1) / (most - 1)))], things[-1]]
