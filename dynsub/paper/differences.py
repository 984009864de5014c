"""The verdict's measure: each difference that the paper calls significant, against our runs.

All our algorithms face the same sequences, so a difference is taken within each sequence.
"""

import numpy as np
import pandas as pd

from dynsub.experiment.statistics import DECIMALS, margins
from dynsub.experiment.tables import CELL, ROW, pairs
from dynsub.paper.tables import published

OUTCOMES = CONFIRMED, UNDECIDED, REVERSED = "confirmed", "undecided", "reversed"
PAIR = [*ROW, "better", "worse"]


def significant() -> pd.DataFrame:
    """The pairs of cells that the published tables mark, with the `better` algorithm first."""
    marked = pairs(published()).query("sign != 0")
    better = marked["first"].where(marked["sign"] > 0, marked["second"])
    worse = marked["second"].where(marked["sign"] > 0, marked["first"])
    return marked[ROW].assign(better=better, worse=worse)


def leads(wanted: pd.DataFrame, by_cell: pd.DataFrame) -> pd.DataFrame:
    """For each pair, the worse one's row of `by_cell` minus the better one's, if it has both."""
    index = pd.MultiIndex.from_frame(wanted[PAIR])
    worse, better = (by_cell.reindex(index.droplevel(x)).to_numpy() for x in ("better", "worse"))
    return pd.DataFrame(worse - better, index).round(DECIMALS).dropna(how="all")


def by_sequence(errors: pd.DataFrame, column: str = "error") -> pd.DataFrame:
    """A row for each cell, and a column for each sequence."""
    return errors.reindex(columns=[*CELL, "run", column]).set_index([*CELL, "run"]).unstack()


def published_leads(wanted: pd.DataFrame) -> pd.Series:
    return leads(wanted, published().set_index(CELL)[["mean"]])[0]


def measured(errors: pd.DataFrame, column: str = "error", widened: bool = False) -> pd.DataFrame:
    """By pair: our difference, its interval, and the side of zero on which that lies.

    The intervals may be `widened`, so that they all hold at once.
    """
    found = leads(significant(), by_sequence(errors, column))
    mean, margin = found.mean(axis=1), margins(found, max(len(found), 1) if widened else 1)
    outcome = np.select([mean > margin, mean < -margin], [CONFIRMED, REVERSED], UNDECIDED)
    columns = {"difference": mean, "low": mean - margin, "high": mean + margin}
    return pd.DataFrame(columns).assign(outcome=outcome)


def differences(errors: pd.DataFrame) -> pd.DataFrame:
    """The rows of differences.csv. Only influence has audited values."""
    found = measured(errors).join(measured(errors, "audited_error").add_prefix("audited_"))
    found.insert(0, "published", published_leads(significant()).reindex(found.index))
    return found.reset_index()


def counts(outcomes: pd.Series) -> dict[str, int]:
    return {name: int((outcomes == name).sum()) for name in OUTCOMES}


def shuffled(errors: pd.DataFrame, seed: int) -> pd.DataFrame:
    """A control with nothing to find: within each sequence, the algorithms swap their errors."""
    rng, sequences = np.random.default_rng(seed), errors.groupby([*ROW, "run"])["error"]
    return errors.assign(error=sequences.transform(lambda x: rng.permutation(x.to_numpy())))
