"""Every algorithm that we have, under outdegree costs, by its gap to the best sets known."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import pandas as pd

from dynsub.algorithms.later.tracker.schedule import TrackerSearch
from dynsub.algorithms.lineup import NAMES
from dynsub.execution.runner import Runner
from dynsub.execution.runs import Run
from dynsub.experiment.protocol import Outcome
from dynsub.notebook_helpers.replication_report.gaps import against
from dynsub.notebook_helpers.replication_report.tracker_against_paper import afforded
from dynsub.paper.claims import OUTDEGREE
from dynsub.paper.profiles import Settings
from dynsub.paper.studies import LINEUPS

ORIGINS = dict.fromkeys(chain(*LINEUPS.values()), "the paper") | {TrackerSearch.name: "ours"}


def standings(
    best: pd.DataFrame, outcomes: Sequence[Outcome], settings: Settings, runner: Runner
) -> pd.DataFrame:
    """The rows of leaderboard.csv. At each τ, all run the sequences that Tracker can afford."""
    rows = []
    for outcome in against(best, [x for x in outcomes if x.instance.name in OUTDEGREE]):
        instance = outcome.instance
        for tau in dict.fromkeys(tau for tau, _ in outcome.records):
            walks = outcome.budgets[: afforded(outcome, tau, settings)]
            lineup = [settings.choices.algorithm(name, instance) for name in NAMES]
            runs = [
                Run(
                    instance.problem,
                    x,
                    tuple(walk),
                    0 if x.search.greedy else tau,
                    settings.seed,
                    k,
                )
                for x in lineup
                for k, walk in enumerate(walks.tolist())
            ]
            held = replace(outcome, budgets=walks, records={})
            records = runner.results(runs, f"leaderboard of {instance.name}")
            for run, record in zip(runs, records, strict=True):
                held.records.setdefault((tau, run.algorithm.name), []).append(record)
            for name in NAMES:
                gaps = pd.Series(held.errors(tau, name).mean(axis=1))
                who = name, ORIGINS.get(name, "later work")
                rows.append((instance.name, tau, *who, len(walks), gaps.mean(), gaps.std()))
    columns = ["instance", "tau", "algorithm", "origin", "runs", "gap", "std"]
    return pd.DataFrame(rows, columns=columns)


def readable(part: pd.DataFrame) -> pd.DataFrame:
    """One instance, in the order of the mean rank over all τ. A ★ marks each column's best."""
    ranks = part.groupby("tau")["gap"].rank(method="min")
    table = part.assign(
        column=[f"τ = {x.tau} ({x.runs})" for x in part.itertuples()],
        text=part["gap"].map("{:.2f}".format) + ranks.eq(1).map({True: " ★", False: ""}),
    ).pivot_table("text", ["algorithm", "origin"], "column", "first", sort=False)
    order = ranks.groupby([part["algorithm"], part["origin"]]).mean().sort_values(kind="stable")
    return table.loc[order.index].rename_axis(columns=None).reset_index()
