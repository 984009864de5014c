"""From the errors of a comparison to what goes into a paper."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from dynsub.errors import InputError
from dynsub.experiment.tables import CELL, ROW, cells
from dynsub.experiment.typesetting import as_latex

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CAPTION = (
    "Offline error: mean and standard deviation. A mark (+) or (-) on a number says that this "
    "column is significantly better or worse than that algorithm."
)


@dataclass(frozen=True, eq=False)
class Comparison:
    """What `compare` returns with `details=True`.

    `errors` has a row for each run: `instance`, `tau`, `interval`, `algorithm`, `note`, `run` and
    `error`. All else follows from it, so `Comparison(pd.concat([a.errors, b.errors]))` puts two
    instances into one table and one figure.
    """

    errors: pd.DataFrame

    def __post_init__(self) -> None:
        needed = [*CELL, "note", "run", "error"]
        if missing := [x for x in needed if x not in getattr(self.errors, "columns", ())]:
            raise InputError(f"errors must be a DataFrame with the columns {', '.join(missing)}")
        notes = self.errors["note"].astype(object).fillna("")  # a CSV file gives NaN for none
        errors = self.errors.assign(note=notes)
        if errors.empty or errors.duplicated([*CELL, "run"]).any():
            raise InputError("errors must have one row for each run, but has none or repeats some")
        counts = errors.groupby(CELL).size().unstack("algorithm", fill_value=0)
        for row, runs in counts.iterrows():
            if runs.nunique() > 1:
                where = ", ".join(f"{key} {value}" for key, value in zip(ROW, row, strict=True))
                raise InputError(
                    f"every algorithm needs equally many runs, but {where} has {runs.to_dict()}"
                )
        object.__setattr__(self, "errors", errors.reset_index(drop=True))

    @property
    def table(self) -> pd.DataFrame:
        """The cells that `compare` returns, with their `instance`, `interval` and `note`."""
        return cells(self.errors)

    def latex(self, caption: str = CAPTION) -> str:
        """A `table` in the paper's layout, which needs no package. `caption` is plain text."""
        return as_latex(self.table, caption)

    def plot(self) -> "Figure":
        """The error against τ, with a panel for each instance."""
        from dynsub.experiment.figures import error_against_tau  # pyplot is slow to import

        return error_against_tau(self.errors)
