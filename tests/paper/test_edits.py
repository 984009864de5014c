"""A reader can change every example of the derivations, and a forbidden change says why."""

import sys

import nbformat
import pytest
from cells import sources, taught
from support import ROOT, run

from dynsub.reproduce.batch import DERIVATIONS

THEORY, EAMC, DYNAMICS = DERIVATIONS
SHOP = "[1, 2, 3, 4, 5, 6, 7, 8], [1, 4, 3, 9, 6, 13, 8, 15]"
LARGER_SHOP = "[1, 2, 3, 4, 5, 6, 7, 8, 2.5], [1, 4, 3, 9, 6, 13, 8, 15, 7.5]"

# For each edit: the notebook's text, what the reader puts there, and what the page then says.
EDITS = {
    THEORY: [
        ("rising_knapsack(100)", "rising_knapsack(20)", ""),
        ('"chair": (4, 9)', '"sofa": (4, 9), 7: (1, 4)', "optimum holds 7 + pen + sofa, worth 16"),
        ("rising_knapsack(8)", "rising_knapsack(36)", "The knapsack of 37 items"),
        (
            "graph, falling = falling_bipartite(16)",
            "graph, falling = falling_bipartite(25)",
            "All 5",
        ),
        ("8: (8, 15)", '8: (8, 15), "nine": (2.5, 7.5)', ""),
        ("tau, runs = 2000", "tau, runs = 10", "at τ = 10"),
        ('"piano": (27, 53)}), 30', '"harp": (37, 73), "cup": (1, 1)}), 40', "the harp alone"),
        ("range(12)}), 4, 20", "range(5)}), 5, 30", "the new budget, 30"),
        ("limit, thinning = 30", "limit, thinning = 12", "for b = 12"),
        ('{"a": {1, 2, 3}, "b"', '{"x": {1, 2, 3}, "y": {9}, "b"', "on 4 items"),
        ('"c": (1, 1)}), 1, 4', '"d": (1, 1), "e": (2, 9)}), 2, 5', "of 5 buys a value of 11"),
        ("n, old, new = 500, 1000, 1002", "n, old, new = 50, 100, 103", "T allows 66 evaluations"),
        ('"map": (1, 1)', '"chart": (0.5, 1), "oar": (1, 1)', "on your 7 items"),
        ("11, 8, 5], 100", "11, 0, 2.5], 7", ""),
    ],
    EAMC: [
        (SHOP, LARGER_SHOP, ""),
        ("high, low = 20, 5", "high, low = 30, 2", "Given time, it is then 4."),
        ("prices=[1, 2], values=[1, 2]", "prices=[1, 2, 2], values=[1, 2, 0.5]", "000, 010"),
        ("price, old, new = 2.1, 4", "price, old, new = 2, 5", "The order never flips"),
        ('benchmark("frb30-15")', 'benchmark("frb35-17")', "A value of 188.1 is enough"),
        ("jackpot(10, rise=0.5)", "jackpot(16, rise=0.25)", "n = 16, as the budget rises from 7"),
        ("n, old, new = 6, 12, 14", "n, old, new = 5, 6, 7", "from 6 to 7"),
        ("8, 9], [2, 3,", "8, 9, 0.5], [2, 2.5, 3,", "on your 11 items"),
        ("12, 20, 5], 20", "12, 0, 2.5], 7", ""),
    ],
    DYNAMICS: [
        ("[1, 1, 1, 2, 2, 3, 4, 5, 6], [4,", "[0.5, 1, 1, 1, 2, 2, 3, 4, 5, 6], [1.5, 4,", ""),
        ("[1, 3, 5, 7, 9, 11, 13, 15, 10, 5]", "[8, 0, 2.5]", "of the 3 periods"),
        (SHOP, LARGER_SHOP, ""),
        ("high, low = 20, 10", "high, low = 12, 0", ""),
        ('PAPER_WALKS["outdegree"]', "dynsub.BudgetWalk(500, 250, 750, 100, any_size=True)", ""),
        ("size, budget = 6, 22", "size, budget = 10, 5", "with N = 10"),
    ],
}


def cell_with(name, text):
    (source,) = (x for x in sources(name, "code") if text in x)
    return source


@pytest.mark.slow
@pytest.mark.parametrize("name", DERIVATIONS)
def test_a_notebook_follows_an_edit_of_every_example(name, tmp_path):
    notebook = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)
    for old, new, _ in EDITS[name]:
        (cell,) = (x for x in notebook.cells if x.cell_type == "code" and old in x.source)
        cell.source = cell.source.replace(old, new)
    nbformat.write(notebook, tmp_path / "edited.ipynb")
    words = "edited.ipynb", "done.ipynb", "-p", "profile", "smoke"
    done = run(sys.executable, "-m", "papermill", *words, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    cells = nbformat.read(tmp_path / "done.ipynb", as_version=4).cells
    outputs = [x.get("data", {}) for cell in cells for x in cell.get("outputs", [])]
    page = " ".join(x.get("text/markdown") or x.get("text/html", "") for x in outputs)
    assert [said for _, _, said in EDITS[name] if said not in page] == []


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (THEORY, '"chair": (4, 9)', '"chair": (0, 9)', "price of item 'chair' must be above 0"),
        (THEORY, '"piano": (27, 53)', '"piano": (27, -1)', "value of item 'piano' must not be neg"),
        (THEORY, "(27, 53)}), 30", "(27, 53)}), 0.5", "buys nothing of value"),
        (THEORY, "rising_knapsack(8)", "rising_knapsack(10)", "multiple of 4, not 10"),
        (THEORY, "= falling_bipartite(16)", "= falling_bipartite(20)", "at least 9, not 20"),
        (THEORY, "range(12)}), 4, 20", "range(12)}), 1, 20", "affords each item"),
        (THEORY, '"c": {5}}', '"c": {5}} | dict.fromkeys(range(9), {6})', "at most 10 items"),
        (THEORY, "500, 1000, 1002", "500, 1000, 1001", "beyond the look-ahead"),
        (THEORY, "11, 8, 5], 100", "11, 8, -5], 100", "a budget must not be negative"),
        (THEORY, "11, 8, 5], 100", "11, 8, 5], 0", "tau must be a whole number"),
        (EAMC, "[1, 2, 3, 4, 5, 6, 7, 8]", "[0, 2, 3, 4, 5, 6, 7, 8]", "item 0 must be above 0"),
        (EAMC, "high, low = 20, 5", "high, low = 20, 0", "must fall and stay above 0"),
        (EAMC, "jackpot(10, rise", "jackpot(11, rise", "must be even"),
        (EAMC, "= 6, 12, 14", "= 6, 12, 15", "at most a sixth"),
        (DYNAMICS, "6, 7, 8], [1, 4", "6, 7, 8, 9], [1, 4", "needs a price and a value"),
        (DYNAMICS, "size, budget = 6", "size, budget = 5", "N must be even"),
    ],
)
def test_a_forbidden_edit_is_refused_with_its_reason(name, old, new, message):
    with pytest.raises(ValueError, match=message):
        exec(cell_with(name, old).replace(old, new), dict(vars(taught(name))))
