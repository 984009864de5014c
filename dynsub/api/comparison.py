"""From the errors of a comparison to what goes into a paper."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from dynsub.base.errors import InputError
from dynsub.experiment.tables import CELL, ROW, cells
from dynsub.experiment.typesetting import as_latex

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ORIGIN = ("digest", "seed", "changes", "baseline", "walk", "yardstick")
CAPTION = (
    "Offline error: mean and standard deviation. A mark (+) or (-) on a number says that this "
    "column is significantly better or worse than that algorithm."
)


@dataclass(frozen=True, eq=False)
class Comparison:
    """What `compare` returns with `details=True`: each run's error, and all that follows from it.

    To put several comparisons into one table and one figure, join their errors, as in
    ``Comparison(pd.concat([a.errors, b.errors]))``. Algorithms share a row only if they ran on the
    same problem and budget sequences, against the same baseline. Instances that differ in this but
    have the same name are numbered: "coverage", "coverage 2".

    Parameters
    ----------
    errors : pandas.DataFrame
        A row for each run: `instance`, `tau`, `interval`, `algorithm`, `note`, `run` and its
        offline `error`. `compare` adds the problem's `digest`, the `seed`, `changes`, `baseline`
        and `walk`, and the baseline's search as `yardstick`. What a row lacks is taken on trust.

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
    _over_time: pd.DataFrame | None = field(default=None, repr=False)  # in up to 200 intervals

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
                message = f"algorithms need equally many runs, but {where} has {runs.to_dict()}"
                if varied := [x for x in ORIGIN if x in errors and errors[x].nunique() > 1]:
                    message += f"; runs that differ in {' or '.join(varied)} cannot share a row"
                raise InputError(message)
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

    def plot_over_time(self, tau: int | None = None) -> "Figure":
        """The error against the period: its mean over the runs, with a band of one deviation.

        A `Comparison` that you built from `errors` knows only their `intervals`, and draws those.

        Parameters
        ----------
        tau : int, optional
            One of the values of τ that were run, by default the largest.
        """
        from dynsub.experiment.figures import error_over_time

        return error_over_time(self.errors if self._over_time is None else self._over_time, tau)


def told_apart(errors: pd.DataFrame) -> list[str]:
    """Each row's instance, numbered where its name is taken by errors of another origin."""
    origins = errors.reindex(columns=["instance", *ORIGIN]).astype(object).fillna("")
    rows = list(origins.itertuples(index=False))
    taken: dict[str, dict[str, str]] = {}  # by name, all that is known of its origin
    names = {}
    for row in dict.fromkeys(rows):
        known = {key: x for key, x in row._asdict().items() if key in ORIGIN and x != ""}
        name, number = row.instance, 1
        while any(taken.get(name, {}).get(key, x) != x for key, x in known.items()):
            number += 1
            name = f"{row.instance} {number}"
        taken.setdefault(name, {}).update(known)
        names[row] = name
    return [names[row] for row in rows]
