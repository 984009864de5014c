"""Each of the paper's statements, judged by the paper's own test."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from dynsub.experiment.conditions import Results, judged, judgement, versions
from dynsub.experiment.protocol import lay_out
from dynsub.notebook_helpers.population_dynamics import TAU, judge_statements, size_changes
from dynsub.paper import studies
from dynsub.paper.claims import BY_SOURCE, CLAIMS, INFLUENCE
from dynsub.paper.profiles import Settings
from dynsub.paper.theorems import THEOREMS

RESAMPLES = 1000
CSV_COLUMNS = ["claim", "source", "verdict", "score", "stability", "audited"]


def judge_all(errors: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """A row for each claim: the abstract's, the theorems, which have no `check`, and the others."""
    fresh = errors.assign(error=errors["audited_error"].fillna(errors["error"]))
    recorded, audited = (Results(x, RESAMPLES, settings.seed) for x in (errors, fresh))
    rows = []
    for claim in CLAIMS:
        check = " ".join(f"{x.says}." for x in claim.checks)
        row = {"claim": claim.says, "source": claim.source, "check": check}
        if any(name in INFLUENCE for x in claim.conditions for name, _, _ in x.cells):
            row["audited"] = judged(claim.conditions, audited).verdict
        rows.append(row | judged(claim.conditions, recorded)._asdict())
    theorems = [(f"{x.name}: {x.paper_says}", f"Section {x.section}", x.status) for x in THEOREMS]
    proved = [dict(zip(CSV_COLUMNS, row, strict=False)) for row in theorems]
    first = len(BY_SOURCE["Abstract"])
    return pd.DataFrame([*rows[:first], *proved, *rows[first:], *on_figure_3(settings)])


def on_figure_3(settings: Settings) -> Iterator[dict[str, Any]]:
    """The paper shows one run. We ask that most of our sequences show the same."""
    plan = studies.plan("coverage", settings)._replace(algorithms=["POMCwp"], taus=[TAU])
    layout = lay_out(studies.instance("frb30-15/outdegree", settings), plan._replace(changes=200))
    found = [judge_statements(size_changes(run)) for run in layout.cells[TAU, "POMCwp"]]
    for statements in zip(*found, strict=True):
        shown = np.array([x.holds for x in statements])
        met = shown[versions(plan.runs, RESAMPLES, settings.seed)].mean(axis=1) > 0.5
        check = f"Most runs like Figure 3's show it. Here {shown.sum()} of {plan.runs} do."
        row = {"claim": statements[0].statement, "source": "Section 4.5, Figure 3", "check": check}
        yield row | judgement(np.array([met]))._asdict()
