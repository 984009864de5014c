"""The experiments again: by the paper's text, with one setting changed, and at another seed."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from dynsub.execution.runner import Runner
from dynsub.experiment.protocol import Outcome, lay_out, run_layouts
from dynsub.experiment.tables import CELL
from dynsub.paper import studies, tables
from dynsub.paper.profiles import Settings

BY_TEXT, CONTROL = "the paper's text", "another seed"
# Each changes one setting. Never remove one for its outcome.
VARIANTS: dict[str, dict[str, Any]] = {
    "NSGA-II20: no warm-up": {"nsga20_warm_up": 0},
    "NSGA-II100: warm-up": {"nsga100_warm_up": 10_000},
    "NSGA-II: random start": {"nsga_start": "random"},
    "NSGA-II: uniform crossover": {"nsga_crossover": "uniform"},
    "POMC: look-ahead of 1": {"pomc_look_ahead": 1.0},
    "POMC: no look-ahead": {"pomc_look_ahead": 0.0},
    "POMC: up to 2B": {"pomc_look_ahead": "budget"},
    "POMC: no drops": {"pomc_drops": False},
    "EAMC: no warm-up": {"eamc_warm_up": 0},
    "EAMC: replaces ties": {"eamc_replaces_ties": True},
    "costs: draw 1": {"cost_draw": 1},
    "networks: draw 1": {"network_draw": 1},
    "routes: tours": {"route": "tour"},
}


def run_variants(
    known: dict[str, list[Outcome]], settings: Settings, runner: Runner
) -> dict[str, pd.DataFrame]:
    """By variant, the errors of the cells that it changes. One that changes none is left out.

    The smaller profiles only show the method: on coverage, and at the smallest τ.
    """
    at_paper = settings.profile == "paper"
    if not at_paper:
        known = {"coverage": known["coverage"]}
    smallest = min(settings.grid.coverage_taus)
    others = {CONTROL: replace(settings, seed=settings.seed + 1)}
    for name, change in VARIANTS.items():
        others[name] = replace(settings, overrides=(settings.overrides or {}) | change)
    by_text = replace(settings, reading="text", overrides=None)
    limit = max(5000, smallest) if at_paper else smallest
    found = {BY_TEXT: rerun(known, settings, by_text, None if at_paper else limit, runner, BY_TEXT)}
    for name, other in others.items():
        found[name] = rerun(known, settings, other, limit, runner, name)
    return {name: errors for name, errors in found.items() if len(errors)}


def rerun(
    known: dict[str, list[Outcome]],
    usual: Settings,
    other: Settings,
    highest_tau: int | None,
    runner: Runner,
    label: str,
) -> pd.DataFrame:
    """The errors under `other` of just those algorithms and instances that it changes."""
    parts = [pd.DataFrame()]
    for study, outcomes in known.items():
        plan = studies.plan(study, other)._replace(baseline_seed=usual.seed)
        plan = plan._replace(taus=[x for x in plan.taus if x <= (highest_tau or x)])
        layouts, kept = [], {}
        for outcome in outcomes:
            old, new = outcome.instance, studies.instance(outcome.instance.name, other)
            yardsticks = usual.choices.baseline(old), other.choices.baseline(new)
            same = old.problem.digest == new.problem.digest and usual.seed == other.seed
            if not same or yardsticks[0] != yardsticks[1]:
                layouts.append(lay_out(new, plan))
                continue
            changed = [
                name
                for name in map(str, plan.algorithms)
                if usual.choices.algorithm(name, old) != other.choices.algorithm(name, old)
            ]
            if changed:
                kept[old.name] = outcome.baselines
                layout = lay_out(old, plan._replace(algorithms=changed))
                layouts.append(layout._replace(baselines={}))
        again = run_layouts(layouts, runner, label)
        for outcome in again:
            outcome.baselines = kept.get(outcome.instance.name, outcome.baselines)
        if again:
            parts.append(tables.study_errors(study, again))
    return pd.concat(parts, ignore_index=True)


def in_place_of(usual: pd.DataFrame, changed: pd.DataFrame) -> pd.DataFrame:
    """All errors under a variant: its own in the cells that it changes, and else the usual ones."""
    replaced = usual.set_index(CELL).index.isin(changed.set_index(CELL).index)
    return pd.concat([usual[~replaced], changed], ignore_index=True)


def as_rows(variants: Iterable[tuple[str, pd.DataFrame]]) -> pd.DataFrame:
    """The rows of variant_errors.csv."""
    columns = ["variant", *CELL, "run", "error"]
    return pd.concat(errors.assign(variant=name)[columns] for name, errors in variants)
