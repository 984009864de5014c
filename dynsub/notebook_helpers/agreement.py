"""How near our cells are to the published ones."""

import numpy as np
import pandas as pd

from dynsub.experiment.tables import CELL, ROW
from dynsub.paper.claims import GREEDY
from dynsub.paper.tables import beside_published


def compared(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells that the paper has too. `gap` and `distance_gap` are in its standard deviations.

    A *distance* is a cell's mean minus GGA's in the same row, in which the baseline cancels.
    """
    both = beside_published(cells).dropna(subset="gap")
    gga = both[both["algorithm"] == "GGA"][[*ROW, "mean", "published_mean"]]
    gga = both[ROW].merge(gga, how="left").set_axis(both.index)
    others = both["algorithm"] != "GGA"
    both["distance"] = (both["mean"] - gga["mean"]).where(others)
    both["published_distance"] = (both["published_mean"] - gga["published_mean"]).where(others)
    both["distance_gap"] = (both["distance"] - both["published_distance"]) / both["published_std"]
    return both


def share(gaps: pd.Series, limit: float = 1) -> str:
    return f"{(gaps.abs() <= limit).sum()} of {gaps.count()}"


def in_standard_errors(ours: pd.DataFrame, theirs: pd.DataFrame, runs: int) -> pd.Series:
    """The gap in each distinct cell of two tables of so many `runs`. Greedy's cells repeat at
    every τ, and count once."""
    both = ours.merge(theirs, on=CELL)
    is_repeat = both.duplicated(["instance", "interval", "algorithm"])
    both = both[~(is_repeat & both["algorithm"].isin(GREEDY.split()))]
    return (both["mean_x"] - both["mean_y"]) / np.hypot(both["std_x"], both["std_y"]) * runs**0.5


def agreement_in_words(cells: pd.DataFrame) -> str:
    gaps = compared(cells)["gap"]
    if gaps.empty:
        return "The paper has no cells for these settings, so there is nothing to compare."
    return f"Our mean is within one published standard deviation in {share(gaps)} cells."
