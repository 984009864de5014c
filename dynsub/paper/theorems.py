"""Each theoretical result of the paper, beside what the derivation notebooks prove."""

from typing import NamedTuple

import pandas as pd


class Theorem(NamedTuple):
    """A theorem, corollary, example or question. `notebook` holds our proof."""

    name: str
    section: str
    paper_says: str
    we_prove: str
    status: str
    notebook: str = "theory_counterexamples"


THEOREMS = (
    Theorem(
        "Theorem 3",
        "3.2",
        "Under a rising budget, adaptive greedy can end with a share O(1/n) of the optimum.",
        "The share is exactly 14/(n + 12).",
        "holds",
    ),
    Theorem(
        "Theorem 4",
        "3.2",
        "Under a falling budget, it can end with a share O(1/√n).",
        "The share is exactly 2/(√n − 1).",
        "holds",
    ),
    Theorem(
        "Theorem 5",
        "3.3",
        "POMC soon holds a guaranteed share of the optimum for any budget up to the current one.",
        "True for each single budget. All budgets at once can need the longer time that the paper "
        "gives after its proof.",
        "holds for each budget",
    ),
    Theorem(
        "Theorem 6",
        "3.3",
        "After an increase, POMC regains that share for every budget, in a time proportional to "
        "the increase.",
        "True for each single budget, if the increase is at least the lowest price. Smaller "
        "increases, or all budgets at once, can need the paper's longer time, which is enough "
        "if prices add and returns diminish.",
        "holds with more time",
    ),
    Theorem(
        "Corollary 7",
        "3.3",
        "If every item costs 1, POMC is very likely to reach that share for all budgets in "
        "polynomial time.",
        "It even reaches twice the share.",
        "holds",
    ),
    Theorem(
        "Corollary 8",
        "3.3",
        "If every item costs 1, the time after an increase grows with the increase, and not with "
        "the budget.",
        "True as stated.",
        "holds",
    ),
    Theorem(
        "EAMC's first example",
        "4.3.1",
        "A decrease can leave EAMC with no useful set.",
        "It is left with value 0, where the optimum is 1.",
        "holds",
        "eamc_pathologies",
    ),
    Theorem(
        "EAMC's second example",
        "4.3.1",
        "An increase can change which sets EAMC keeps, though the same sets are feasible.",
        "The change comes at exactly one budget.",
        "holds",
        "eamc_pathologies",
    ),
    Theorem(
        "The open question",
        "4.3.1",
        "Can a small increase make EAMC slow to regain its guaranteed share?",
        "Yes. After an increase of up to a sixth, a warmed-up EAMC waits for order n² evaluations "
        "at worst, if prices add and returns diminish.",
        "answered",
        "eamc_pathologies",
    ),
)


def theorem_table(notebook: str | None = None) -> pd.DataFrame:
    """A row for each result, or for those that one notebook proves. n is the number of items."""
    rows = [
        (f"{x.name} (§{x.section})", x.paper_says, x.we_prove, x.status)
        for x in THEOREMS
        if notebook in (None, x.notebook)
    ]
    return pd.DataFrame(rows, columns=["result", "the paper says", "we prove", "status"])
