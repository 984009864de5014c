"""One look for every figure, with each algorithm in its own colour."""

from collections.abc import Iterable
from typing import Any
from zlib import crc32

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
COLOURS = {name: colour for name, (colour, _) in LOOKS.items()}
SPARE_COLOURS = ["#EE3377", "#44AA99", "#8C510A", "#AA44FF", "#117733", "#6699CC", "#A50F15"]
GREY = "#777777"


def look(algorithm: str, among: Iterable[str] = ()) -> dict[str, Any]:
    """The colour, marker and label of an algorithm, as keywords for `plot`.

    The name of any other algorithm picks a spare colour that none `among` the rest has picked.
    """
    looks, free = dict(LOOKS), list(SPARE_COLOURS)
    for name in sorted({algorithm, *among} - LOOKS.keys()):
        free, pick = free or list(SPARE_COLOURS), crc32(name.encode())
        looks[name] = free.pop(pick % len(free)), "d>hH8"[pick % 5]
    colour, marker = looks[algorithm]
    return {"color": colour, "marker": marker, "label": in_figure(algorithm)}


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
