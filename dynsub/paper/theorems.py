"""Each theoretical result of the paper, beside what the derivation notebooks prove.

theorems.csv has a row for each theorem, corollary, example and question, with the `notebook` that
holds our proof. In its sentences, n is the number of items.
"""

from pathlib import Path

import pandas as pd

ROWS = pd.read_csv(Path(__file__).with_suffix(".csv"), dtype=str)
THEOREMS = tuple(ROWS.itertuples(index=False, name="Theorem"))
HEADINGS = {"paper_says": "the paper says", "we_prove": "we prove"}


def theorem_table(notebook: str | None = None) -> pd.DataFrame:
    """A row for each result, or for those that one notebook proves."""
    rows = ROWS if notebook is None else ROWS[ROWS["notebook"] == notebook]
    rows = rows.assign(result=rows["name"] + " (§" + rows["section"] + ")")
    return rows[["result", *HEADINGS, "status"]].rename(columns=HEADINGS)
