"""What each variant does to the verdict's counts, to the fit, and to the checklist."""

from collections.abc import Collection
from itertools import product

import pandas as pd

from dynsub.experiment.conditions import Results, judged
from dynsub.experiment.tables import CELL
from dynsub.notebook_helpers.agreement import compared, share
from dynsub.paper.claims import CLAIMS
from dynsub.paper.differences import counts, measured


def in_place_of(usual: pd.DataFrame, changed: pd.DataFrame) -> pd.DataFrame:
    """All errors under a variant: its own in the cells that it changes, and else the usual ones."""
    replaced = usual.set_index(CELL).index.isin(changed.set_index(CELL).index)
    return pd.concat([usual[~replaced], changed], ignore_index=True)


def summary(usual: pd.DataFrame, changed: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """A row for each variant. `changed` has the errors of the cells that each changes."""
    rows = []
    for name, own in changed.items():
        errors, where = in_place_of(usual, own), own.set_index(CELL).index.unique()
        row = {"variant": name, "up to τ": own["tau"].max(), "sequences": own["run"].max()}
        row |= counts(measured(errors)["outcome"])
        for prefix, table in (("", errors), ("usual ", usual)):
            means = table.groupby(CELL).agg(mean=("error", "mean")).reset_index()
            gaps = compared(means).set_index(CELL).reindex(where)
            row[f"{prefix}misfit"] = (gaps["distance_gap"] ** 2).mean() ** 0.5
            row[f"{prefix}agreement"] = share(gaps["gap"])
        rows.append(row)
    return pd.DataFrame(rows)


def verdicts(
    usual: pd.DataFrame, changed: dict[str, pd.DataFrame], parts: dict[str, Collection[str]]
) -> pd.DataFrame:
    """The checklist under each variant, for the claims that read a cell that it changes.

    Each of the `parts` is some instances, and counts the conditions that read no others.
    """
    rows = []
    for name, own in changed.items():
        results = Results(in_place_of(usual, own))
        touched = set(own[["instance", "tau", "algorithm"]].itertuples(False, None))
        for (part, instances), claim in product(parts.items(), CLAIMS):
            kept = [x for x in claim.conditions if all(cell[0] in instances for cell in x.cells)]
            if any(own is usual or x.cells & touched for x in kept):
                rows.append((claim.says, name, *judged(kept, results)[:2], part))
    return pd.DataFrame(rows, columns=["claim", "variant", "verdict", "score", "instances"])
