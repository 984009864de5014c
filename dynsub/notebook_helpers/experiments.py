"""Small tables and sentences that the experiment notebooks compute from their runs."""

from collections.abc import Sequence

import pandas as pd

from dynsub.execution.runs import sets_of
from dynsub.experiment.protocol import Instance, Outcome
from dynsub.names import name_list, with_note
from dynsub.paper.profiles import PROFILES, Settings
from dynsub.paper.tables import beside_published


def describe(instances: Sequence[Instance]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "instance": with_note(name, note),
            "nodes": len(problem.items),
            "first budget": f"{walk.start:g}",
            "range": f"{walk.low:g} to {walk.high:g}",
            "change": f"{'up to ' * walk.any_size}±{walk.step:g}",
        }
        for name, problem, walk, note in instances
    )


def at_full_scale(settings: Settings) -> bool:
    changed = settings.algorithms or settings.has_own_walk or settings.route != "tree"
    return settings.grid == PROFILES["paper"] and not changed


def agreement(cells: pd.DataFrame, settings: Settings) -> str:
    gaps = beside_published(cells)["gap"].dropna().abs()
    if gaps.empty:
        return "The paper has no cells for these settings, so there is nothing to compare."
    text = f"{(gaps <= 1).sum()} of {len(gaps)} cells lie within one published standard deviation."
    if not at_full_scale(settings):
        return f"{text} This run is not the paper's full experiment, so that is no verdict."
    return f"{text} Several settings were fitted to those numbers, so this is no independent test."


def first_win_over_gga(cells: pd.DataFrame) -> pd.DataFrame:
    """By instance and algorithm, the least τ at which it beats GGA in the last interval."""
    last = cells[cells["interval"] == cells["interval"].iloc[-1]]
    rows = []
    for (name, note), part in last.groupby(["instance", "note"], sort=False):
        row = {"instance": with_note(name, note)}
        for algorithm, own in part[part["algorithm"] != "GGA"].groupby("algorithm", sort=False):
            wins = own["tau"][["1" in marks.split() for marks in own["better_than"]]]
            row[algorithm] = str(wins.min()) if len(wins) else "at none tried"
        rows.append(row)
    return pd.DataFrame(rows if (cells["algorithm"] == "GGA").any() else [])


def first_answers(outcome: Outcome, most: int = 12) -> pd.DataFrame:
    names, largest = outcome.instance.problem.items, max(tau for tau, _ in outcome.records)
    rows = []
    for (tau, algorithm), (record, *_) in outcome.records.items():
        if tau == largest:
            items = sets_of(record)[0]
            nodes = name_list(names[i] for i in items[:most]) + " …" * (len(items) > most)
            rows.append((algorithm, record["values"][0], record["costs"][0], len(items), nodes))
    return pd.DataFrame(rows, columns=["algorithm", "value", "cost", "size", "nodes"])
