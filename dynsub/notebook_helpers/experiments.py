"""What the notebooks on the paper's experiments share: their runs, and small views of them."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from dynsub.base.names import name_list, with_note
from dynsub.execution.runner import Runner
from dynsub.execution.runs import sets_of
from dynsub.experiment.protocol import Instance, Outcome
from dynsub.experiment.style import GREY, look
from dynsub.paper import studies, tables
from dynsub.paper.profiles import Settings


def describe(instances: Sequence[Instance]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "instance": with_note(name, note),
            "nodes": len(problem.items),
            "first budget": f"{walk.start:g}",
            "range": f"{walk.low:g} to {walk.high:g}",
            "change": f"up to ±{walk.step:g}" if walk.any_size else f"±{walk.step:g}",
        }
        for name, problem, walk, note in instances
    )


class BothStudies:
    """All of the paper's runs. After the two experiment notebooks, they come from the store."""

    def __init__(self, settings: Settings, runner: Runner) -> None:
        self.outcomes, errors, cells = {}, {}, []
        for study in ("influence", "coverage"):
            instances = studies.instances(study, settings)
            self.outcomes[study] = studies.run_study(study, instances, settings, runner)
            errors[study] = tables.study_errors(study, self.outcomes[study])
            cells.append(tables.numbered_cells(errors[study], study))
        self.errors = pd.concat(errors.values(), ignore_index=True)
        self.cells = pd.concat(cells, ignore_index=True)
        self.recorded = cells[0]
        self.audited = tables.numbered_cells(errors["influence"], "influence", "audited_error")


def draw_run(run: pd.DataFrame, name: str) -> Figure:
    """`run` has a `budget`, a `baseline` and a `value` for each period."""
    figure, (above, below) = plt.subplots(2, figsize=(5.4, 4.6), sharex=True, height_ratios=[2, 1])
    periods, style = run.index + 1, look(name) | {"marker": None}
    above.step(periods, run["baseline"], where="mid", color=GREY, lw=1, label="baseline")
    above.step(periods, run["value"], where="mid", lw=1.2, **style)
    shade = {"color": style["color"], "alpha": 0.2, "lw": 0, "label": "error"}
    above.fill_between(periods, run["value"], run["baseline"], step="mid", **shade)
    below.step(periods, run["budget"], where="mid", color="black", lw=1)
    above.set(ylabel="value")
    below.set(xlabel="period", ylabel="budget")
    figure.legend(loc="outside upper center", ncols=3)
    return figure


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
            nodes = name_list(names[i] for i in items[:most])
            if len(items) > most:
                nodes += " …"
            rows.append((algorithm, record["values"][0], record["costs"][0], len(items), nodes))
    return pd.DataFrame(rows, columns=["algorithm", "value", "cost", "size", "nodes"])
