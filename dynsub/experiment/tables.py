"""From runs to partial offline errors, and from those to the cells of a table."""

from collections.abc import Sequence
from itertools import combinations, groupby, product
from typing import Any

import numpy as np
import pandas as pd

from dynsub.base.names import with_note
from dynsub.experiment.protocol import Outcome
from dynsub.experiment.statistics import beats

ROW = ["instance", "tau", "interval"]
CELL = [*ROW, "algorithm"]
MARKS = ["better_than", "worse_than"]


def offline_errors(outcomes: Sequence[Outcome], intervals: int = 1) -> pd.DataFrame:
    """A row for each run and interval, with the mean error of the interval's periods."""
    rows = []
    for outcome in outcomes:
        (name, _, _, note), periods = outcome.instance, np.arange(outcome.budgets.shape[1])
        columns = {"error": "values"}
        if "audited" in outcome.baselines[outcome.budgets[0, 0]]:
            columns["audited_error"] = "audited"
        parts = np.array_split(periods, min(intervals, len(periods)))
        for tau, own in groupby(outcome.records, key=lambda cell: cell[0]):
            errors = {cell: [outcome.errors(*cell, x) for x in columns.values()] for cell in own}
            for part, (_, algorithm) in product(parts, errors):
                row = name, tau, f"{part[0] + 1}-{part[-1] + 1}", algorithm, note
                means = np.transpose([x[:, part].mean(axis=1) for x in errors[tau, algorithm]])
                rows += [(*row, run, *found) for run, found in enumerate(means.tolist(), 1)]
    return pd.DataFrame(rows, columns=[*CELL, "note", "run", *columns])


def cells(errors: pd.DataFrame, first: Sequence[str] = (), column: str = "error") -> pd.DataFrame:
    """The mean, sample standard deviation and significance marks of each cell.

    The algorithms `first` get the first numbers, whether or not they were run.
    """
    order = list(dict.fromkeys([*first, *errors["algorithm"]]))
    rows = []
    for row, group in errors.groupby(ROW, sort=False):
        runs = {name: part[column].to_numpy() for name, part in group.groupby("algorithm")}
        notes = dict(zip(group["algorithm"], group["note"], strict=True))
        names = [name for name in order if name in runs]
        numbers = np.array([str(order.index(name) + 1) for name in names])
        wins = beats(np.array([runs[name] for name in names]))
        for i, name in enumerate(names):
            spread = runs[name].std(ddof=1) if len(runs[name]) > 1 else np.nan
            marks = " ".join(numbers[wins[i]]), " ".join(numbers[wins[:, i]])
            cell = int(numbers[i]), name, runs[name].mean(), spread, *marks, notes[name]
            rows.append((*row, *cell))
    columns = [*ROW, "number", "algorithm", "mean", "std", *MARKS, "note"]
    return pd.DataFrame(rows, columns=columns)


def heading(rows: pd.DataFrame) -> str:
    """The name of the rows' instance, with its notes. One that only some rows have says which."""
    notes = rows["note"].str.split("; ")
    remarks = []
    for remark in filter(None, notes.explode().unique()):
        concerned = rows["algorithm"][[remark in note for note in notes]]
        whose = "" if len(concerned) == len(rows) else f" for {', '.join(concerned.unique())}"
        remarks.append(remark + whose)
    return with_note(rows["instance"].iloc[0], "; ".join(remarks))


def pairs(table: pd.DataFrame) -> pd.DataFrame:
    """Each pair of a row: `sign` is 1 if the first is significantly better, -1 if worse, else 0."""
    rows = [
        (*row, a.algorithm, b.algorithm, marked_better(a, b) - marked_better(b, a))
        for row, group in table.groupby(ROW, sort=False)
        for a, b in combinations(group.sort_values("number").itertuples(), 2)
    ]
    return pd.DataFrame(rows, columns=[*ROW, "first", "second", "sign"])


def marked_better(a: Any, b: Any) -> bool:
    """A mark counts if either column has it."""
    return str(b.number) in a.better_than.split() or str(a.number) in b.worse_than.split()
