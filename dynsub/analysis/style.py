"""One look for every figure, and one colour for each algorithm (Okabe and Ito's palette)."""

from typing import Any

import matplotlib

COLOURS = {
    "GGA": "#000000",
    "AdGGA": "#E69F00",
    "POMC": "#56B4E9",
    "POMCwp": "#0072B2",
    "EAMC": "#D55E00",
    "NSGA-II20": "#CC79A7",
    "NSGA-II100": "#009E73",
}
MARKERS = dict(zip(COLOURS, "os^vDPX", strict=True))
GREY = "#777777"


def look(algorithm: str) -> dict[str, Any]:
    """The colour, marker and label of an algorithm, as keywords for `plot`."""
    colour, marker = COLOURS.get(algorithm, GREY), MARKERS.get(algorithm, "*")
    return {"color": colour, "marker": marker, "label": algorithm}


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
