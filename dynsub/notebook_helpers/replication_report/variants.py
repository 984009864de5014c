"""The claims under other plausible readings of the paper, and on other draws of its instances."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from dynsub.execution.runner import Runner
from dynsub.experiment.protocol import Instance, Plan, run_comparison
from dynsub.paper import claims, studies, tables
from dynsub.paper.profiles import Settings
from dynsub.paper.readings import Reading

DEFAULT = "our default"
# Each changes one field. They were chosen before any was run. Never remove one for its outcome.
VARIANTS: dict[str, tuple[str, Any]] = {
    "NSGA-II: no warm-up": ("nsga20_warm_up", 0),
    "NSGA-II: random start": ("nsga_start", "random"),
    "NSGA-II: uniform crossover": ("nsga_crossover", "uniform"),
    "POMC: look-ahead of 1": ("pomc_look_ahead", 1.0),
    "POMC: no look-ahead": ("pomc_look_ahead", 0.0),
    "POMC: no drops": ("pomc_drops", False),
    "EAMC: no warm-up": ("eamc_warm_up", 0),
    "costs: draw 1": ("cost_draw", 1),
    "networks: draw 1": ("network_draw", 1),
    "routes: tours": ("route", "tour"),
}


def varied(base: Reading) -> dict[str, Reading]:
    """The variants that differ from `base`."""
    every = {name: replace(base, **{field: value}) for name, (field, value) in VARIANTS.items()}
    return {name: reading for name, reading in every.items() if reading != base}


def decisive(instance: Instance, plan: Plan) -> tuple:
    """All that a reading decides about the runs on an instance."""
    lineup = [plan.reading.algorithm(str(name), instance) for name in plan.algorithms]
    return instance.problem.digest, plan.reading.baseline(instance), lineup


def cells_under(
    reading: Reading,
    known: pd.DataFrame,
    settings: Settings,
    runner: Runner,
    label: str,
    afford: Collection[str] = studies.LINEUPS,
) -> pd.DataFrame:
    """All cells under `reading`, given those `known` under the settings' own.

    An instance that the reading leaves alone keeps its cells. On the others, the store supplies the
    algorithms that it leaves alone. If the study is not one to `afford`, they get no cells.
    """
    parts = []
    for study in studies.LINEUPS:
        old_plan = studies.plan(study, settings)
        plan = old_plan._replace(reading=reading)
        before, now = (studies.instances(study, settings, x) for x in (settings.choices, reading))
        changed: list[Instance] = []
        for old, new in zip(before, now, strict=True):
            if decisive(old, old_plan) == decisive(new, plan):
                parts.append(known[known["instance"] == old.name])
            else:
                changed.append(new)
        if changed and study in afford:
            outcomes = run_comparison(changed, plan, runner, label)
            parts.append(tables.cells(tables.study_errors(study, outcomes), study))
    return pd.concat(parts, ignore_index=True)


def verdicts(
    cells: dict[str, pd.DataFrame], on: Sequence[str] = claims.COVERAGE + claims.INFLUENCE
) -> pd.DataFrame:
    """The rows of verdicts.csv, from each variant's cells."""
    judged = [claims.judge(table, on=on).assign(variant=name) for name, table in cells.items()]
    return pd.concat(judged, ignore_index=True)[["claim", "variant", "verdict", "score"]]


def verdicts_by_origin(cells: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The same on the paper's `own` instances alone, and on those `drawn` by us."""
    origins = {"own": claims.OUTDEGREE, "drawn": claims.RANDOM + claims.INFLUENCE}
    return pd.concat(verdicts(cells, on).assign(instances=name) for name, on in origins.items())
