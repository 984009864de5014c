"""The paper's three tables: ours in its layout, and its own."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dynsub.base.bundle import DATA
from dynsub.experiment.protocol import Outcome
from dynsub.experiment.tables import CELL, MARKS, cells, offline_errors
from dynsub.paper.studies import LINEUPS

IN_TABLE_3 = ("EAMC", "NSGA-II20", "NSGA-II100")
INTERVALS = {"coverage": 1, "influence": 4}


def numbered_cells(errors: pd.DataFrame, study: str, column: str = "error") -> pd.DataFrame:
    """The paper's algorithms keep their numbers and tables, and others follow."""
    found = cells(errors, LINEUPS[study], column)
    halves = np.where(found["algorithm"].isin(IN_TABLE_3), 3, 2)
    found.insert(0, "table", 1 if study == "influence" else halves)
    return found


def study_errors(study: str, outcomes: Sequence[Outcome]) -> pd.DataFrame:
    return offline_errors(outcomes, INTERVALS[study])


def published() -> pd.DataFrame:
    """The paper's three tables. They serve for comparison only."""
    return pd.read_csv(DATA / "published.csv", dtype=dict.fromkeys(MARKS, str), na_filter=False)


def beside_published(ours: pd.DataFrame) -> pd.DataFrame:
    """Our cells with the paper's, where it has them, and the gap in its standard deviations."""
    columns = ["mean", "std", *MARKS]
    theirs = published()[[*CELL, *columns]].rename(columns={c: f"published_{c}" for c in columns})
    both = ours.merge(theirs, on=CELL, how="left")
    return both.assign(gap=(both["mean"] - both["published_mean"]) / both["published_std"])
