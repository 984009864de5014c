"""Our own algorithm and the later ones, beside the paper's, on the paper's first sequences."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np
import pandas as pd

from dynsub.algorithms.lineup import NAMES
from dynsub.execution.runner import Runner
from dynsub.experiment.audits import audit
from dynsub.experiment.protocol import Outcome, lay_out, run_layouts
from dynsub.experiment.tables import offline_errors
from dynsub.paper import studies
from dynsub.paper.profiles import Settings

TRACKER = "Tracker"
ORIGINS = dict.fromkeys(chain(*studies.LINEUPS.values()), "the paper") | {TRACKER: "ours"}
# Tracker's evaluations take far longer than POMC's. So a cell runs only as many of the sequences
# as fit into this many evaluations, but at least the first.
ALLOWANCE = {
    "coverage": {"smoke": 0, "quick": 1_200_000, "paper": 30_000_000},
    "influence": {"smoke": 0, "quick": 0, "paper": 1_200_000},
}


def first_sequences(
    outcome: Outcome, names: Sequence[str], settings: Settings, runner: Runner
) -> pd.DataFrame:
    """The errors of these algorithms against the outcome's baselines, on the sequences that
    Tracker can afford."""
    study = studies.STUDY_OF[outcome.instance.name]
    plan, layouts = studies.plan(study, settings)._replace(algorithms=names), []
    for tau in plan.taus:
        afforded = ALLOWANCE[study][settings.profile] // (tau * plan.changes)
        part = plan._replace(taus=[tau], runs=min(max(1, afforded), plan.runs))
        layouts.append(lay_out(outcome.instance, part)._replace(baselines={}))
    found = run_layouts(layouts, runner, f"the tracker on {outcome.instance.name}")
    if study == "influence":
        for own in found:
            audit(own, runner)
    return offline_errors([replace(own, baselines=outcome.baselines) for own in found])


def beside_the_paper(outcome: Outcome, settings: Settings, runner: Runner) -> pd.DataFrame:
    """A row for each τ: Tracker's offline error, and the lowest of any other on the same
    sequences. On influence both are audited."""
    usual = offline_errors([outcome]).query("algorithm != @TRACKER")
    column = "audited_error" if "audited_error" in usual else "error"
    rows = []
    for tau, own in first_sequences(outcome, [TRACKER], settings, runner).groupby("tau"):
        ours = own.set_index("run")[column]
        others = usual[usual["tau"] == tau].pivot(index="run", columns="algorithm", values=column)
        rival = others.loc[ours.index].mean().idxmin()
        lead = others.loc[ours.index, rival] - ours
        found = ours.mean(), rival, lead.mean(), lead.sem(), (lead > 0).sum(), len(lead)
        rows.append((outcome.instance.name, tau, *found))
    columns = ["instance", "τ", "its error", "best other", "lead", "± s.e.", "won", "sequences"]
    return pd.DataFrame(rows, columns=columns)


def standings(outcomes: Sequence[Outcome], settings: Settings, runner: Runner) -> pd.DataFrame:
    """The rows of leaderboard.csv: the errors of every algorithm that we have."""
    errors = pd.concat(first_sequences(outcome, NAMES, settings, runner) for outcome in outcomes)
    errors["origin"] = errors["algorithm"].map(ORIGINS).fillna("later work")
    cells = errors.groupby(["instance", "tau", "algorithm", "origin"], sort=False)["error"]
    return cells.agg(runs="size", gap="mean", std="std").reset_index()


def readable(part: pd.DataFrame) -> pd.DataFrame:
    """One instance, in the order of the mean rank over all τ. A ★ marks each column's best."""
    gaps = part.pivot_table("gap", ["algorithm", "origin"], ["tau", "runs"], sort=False)
    gaps = gaps.loc[gaps.rank(method="min").mean(axis=1).sort_values(kind="stable").index]
    gaps.columns = [f"τ = {tau} ({runs})" for tau, runs in gaps.columns]
    return (gaps.map("{:.2f}".format) + np.where(gaps == gaps.min(), " ★", "")).reset_index()
