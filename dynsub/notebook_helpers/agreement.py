"""Our cells and significance marks against the published ones."""

import numpy as np
import pandas as pd

from dynsub.experiment.tables import ROW, pairs
from dynsub.paper.tables import beside_published, published

MARK_KINDS = ["same", "weaker", "stronger", "reversed"]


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


def share(gaps: pd.Series) -> str:
    return f"{(gaps.abs() <= 1).sum()} of {gaps.count()}"


def marks(cells: pd.DataFrame) -> pd.DataFrame:
    """Each pair that both tables have. *Weaker*: only the paper finds a significant difference."""
    keys = [*ROW, "first", "second"]
    both = pairs(cells).merge(pairs(published()), on=keys, suffixes=("", "_published"))
    ours, theirs = both["sign"], both["sign_published"]
    kinds = np.select([ours == theirs, ours == 0, theirs == 0], MARK_KINDS[:3], MARK_KINDS[3])
    return both.assign(mark=kinds).merge(cells[["instance", "note"]].drop_duplicates())


def agreement_in_words(cells: pd.DataFrame) -> str:
    both = compared(cells)
    if both.empty:
        return "The paper has no cells for these settings, so there is nothing to compare."
    kinds = marks(cells)["mark"]
    return (
        f"Our mean is within one published standard deviation in {share(both['gap'])} cells. Of "
        f"the paper's {len(kinds)} tests between two algorithms, {(kinds == 'same').sum()} come "
        f"out the same, and {(kinds == 'reversed').sum()} the other way round; in the rest, only "
        "one of us finds a significant difference."
    )
