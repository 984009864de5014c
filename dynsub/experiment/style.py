"""One look for every figure, with each algorithm in its own colour."""

from collections import defaultdict
from itertools import cycle
from typing import Any

import matplotlib

from dynsub.base.names import in_figure

# Each algorithm's colour, from Okabe and Ito's palette while that lasts, and its marker.
LOOKS = {
    "GGA": ("#000000", "o"),
    "AdGGA": ("#E69F00", "s"),
    "POMC": ("#56B4E9", "^"),
    "POMCwp": ("#0072B2", "v"),
    "EAMC": ("#D55E00", "D"),
    "NSGA-II20": ("#CC79A7", "P"),
    "NSGA-II100": ("#009E73", "X"),
    "Tracker": ("#882255", "*"),
    "BPODC": ("#332288", "<"),
    "Greedy+Max": ("#999933", "p"),
}

# Any other algorithm takes the next spare colour and marker when it is first drawn, and keeps them.
SPARE_COLOURS = cycle(["#EE3377", "#44AA99", "#8C510A", "#AA44FF", "#117733", "#6699CC", "#A50F15"])
SPARE_MARKERS = cycle("d>hH8")
COLOURS = defaultdict(SPARE_COLOURS.__next__, {name: x[0] for name, x in LOOKS.items()})
MARKERS = defaultdict(SPARE_MARKERS.__next__, {name: x[1] for name, x in LOOKS.items()})
GREY = "#777777"


def look(algorithm: str) -> dict[str, Any]:
    """The colour, marker and label of an algorithm, as keywords for `plot`."""
    return {
        "color": COLOURS[algorithm],
        "marker": MARKERS[algorithm],
        "label": in_figure(algorithm),
    }


def use_style() -> None:
    matplotlib.rcParams.update(
        {
            "figure.figsize": (7.5, 3.6),
            "figure.dpi": 100,
            "figure.constrained_layout.use": True,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.titlesize": 10,
            "font.size": 9.5,
            "legend.frameon": False,
            "lines.markersize": 4.5,
        }
    )
