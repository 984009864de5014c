"""From the errors of a comparison to what goes into a paper."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from dynsub.base.errors import InputError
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
    """What `compare` returns with `details=True`: each run's error, and all that follows from it.

    To put two instances into one table and one figure, join their errors, as in
    ``Comparison(pd.concat([a.errors, b.errors]))``. Different problems of the same name are then
    numbered: "coverage", "coverage 2".

    Parameters
    ----------
    errors : pandas.DataFrame
        A row for each run: `instance`, `tau`, `interval`, `algorithm`, `note`, `run` and its
        offline `error`. `compare` adds a `digest`, which tells one problem from another.

    Examples
    --------
    >>> import dynsub, networkx as nx, pandas as pd
    >>> walk = dynsub.BudgetWalk(start=2, low=1, high=4, step=1)
    >>> small = dict(taus=[10], runs=2, changes=3, baseline=1000, details=True)
    >>> a = dynsub.compare(nx.star_graph(9), walk, ["GGA"], **small)
    >>> b = dynsub.compare(nx.path_graph(9), walk, ["GGA"], **small)
    >>> dynsub.Comparison(pd.concat([a.errors, b.errors])).table["instance"].tolist()
    ['coverage', 'coverage 2']
    """

    errors: pd.DataFrame

    def __post_init__(self) -> None:
        needed = [*CELL, "note", "run", "error"]
        if missing := [x for x in needed if x not in getattr(self.errors, "columns", ())]:
            raise InputError(f"errors must be a DataFrame with the columns {', '.join(missing)}")
        notes = self.errors["note"].astype(object).fillna("")  # a CSV file gives NaN for none
        errors = self.errors.assign(note=notes, instance=told_apart(self.errors))
        if errors.empty or errors.duplicated([*CELL, "run"]).any():
            raise InputError(
                "errors must have one row for each run, but has none or repeats some; to join "
                "two comparisons, give each its own name= in compare"
            )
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
        """A `table` in the paper's layout, which needs no package.

        Parameters
        ----------
        caption : str, optional
            Plain text, which is escaped for LaTeX.
        """
        return as_latex(self.table, caption)

    def plot(self) -> "Figure":
        """The error against τ, with a panel for each instance."""
        from dynsub.experiment.figures import error_against_tau  # pyplot is slow to import

        return error_against_tau(self.errors)


def told_apart(errors: pd.DataFrame) -> list[str]:
    """Each row's instance, with a number from the second problem of the same name on."""
    seen: dict[str, list[str]] = {}
    names = []
    for name, digest in errors.reindex(columns=["instance", "digest"]).itertuples(index=False):
        known = seen.setdefault(name, [])
        if pd.isna(digest):  # errors that were saved without one
            names.append(name)
            continue
        if digest not in known:
            known.append(digest)
        number = known.index(digest) + 1
        names.append(name if number == 1 else f"{name} {number}")
    return names
