"""What `dynsub paper` says of the user's tables. test_notebooks.py runs the command itself."""

import pandas as pd
from support import ROOT

from dynsub.reproduce.paper import against_committed

RESULTS = ROOT / "results"


def said_after(folder, change):
    for name in ("table1.csv", "table2.csv", "table3.csv"):
        table = pd.read_csv(RESULTS / name, dtype={"better_than": str, "worse_than": str})
        change(table)
        table.to_csv(folder / name, index=False)
    return against_committed(folder, RESULTS)


def test_equal_tables_are_called_equal(tmp_path):
    said = said_after(tmp_path, lambda table: None)
    assert said == "Your tables equal the committed ones, in all 52 rows."


def test_rows_that_differ_and_rows_on_other_inputs_are_named_apart(tmp_path):
    def change(table):
        table.loc[table["instance"] == "cardinality", "note"] = "another graph"
        eamc = table.eval("instance == 'frb30-15/outdegree' and algorithm == 'EAMC'")
        table.loc[eamc & (table["tau"] == 100), "mean"] += 0.001
        table.loc[eamc & (table["tau"] == 1000), "better_than"] = "1"

    said = said_after(tmp_path, change)
    assert "in 34 of 52 rows" in said and said.endswith("compared: all of cardinality.")
    assert all(f"frb30-15/outdegree at τ = {tau}, periods" in said for tau in (100, 1000))
