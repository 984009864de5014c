"""The experiments again: by the paper's text, with one setting changed, and at another seed."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from dynsub.execution.runner import Runner
from dynsub.experiment.protocol import Instance, lay_out, run_layouts
from dynsub.paper import studies, tables
from dynsub.paper.profiles import Settings

BY_TEXT, CONTROL = "the paper's text", "another seed"


class Variant(NamedTuple):
    """Changed settings, and how much of the experiment is run with them."""

    changes: dict[str, Any]
    highest_tau: int = 5000
    most_runs: int | None = None  # only for one that changes every algorithm of its rows


# Never remove one for its outcome.
VARIANTS = {
    "NSGA-II20: no warm-up": Variant({"nsga20_warm_up": 0}, 1000),
    "NSGA-II100: warm-up": Variant({"nsga100_warm_up": 10_000}, 1000),
    "NSGA-II: random start": Variant({"nsga_start": "random"}, 1000),
    "NSGA-II: uniform crossover": Variant({"nsga_crossover": "uniform"}, 1000),
    "POMC: look-ahead of 1": Variant({"pomc_look_ahead": 1.0}),
    "POMC: no look-ahead": Variant({"pomc_look_ahead": 0.0}),
    "POMC: up to 2B": Variant({"pomc_look_ahead": "budget"}),
    "POMC: no drops": Variant({"pomc_drops": False}),
    "EAMC: no warm-up": Variant({"eamc_warm_up": 0}),
    "EAMC: replaces ties": Variant({"eamc_replaces_ties": True}),
    "EAMC: stored g": Variant({"eamc_keeps_g": True, "eamc_replaces_ties": True}),
    "costs: draw 1": Variant({"cost_draw": 1}, 1000),
    "routes: tours": Variant({"route": "tour"}, 1000, most_runs=10),
}


def run_variants(settings: Settings, runner: Runner) -> dict[str, pd.DataFrame]:
    """By variant, the errors of the cells that it changes. One that changes none is left out."""
    others = {
        BY_TEXT: (replace(settings, reading="text", overrides=None), math.inf),
        CONTROL: (replace(settings, seed=settings.seed + 1), 5000),
    }
    for name, (changes, highest_tau, most_runs) in VARIANTS.items():
        runs = min(settings.grid.runs, most_runs or settings.grid.runs)
        overrides = (settings.overrides or {}) | changes
        others[name] = replace(settings, overrides=overrides, runs=runs), highest_tau
    found = {name: rerun(settings, *other, runner, name) for name, other in others.items()}
    return {name: errors for name, errors in found.items() if len(errors)}


def rerun(
    usual: Settings, other: Settings, highest_tau: float, runner: Runner, label: str
) -> pd.DataFrame:
    """The errors under `other` of just those algorithms and instances that it changes.

    The smaller profiles only show the method: on coverage, and at the smallest τ.
    """
    at_paper, parts = usual.profile == "paper", [pd.DataFrame()]
    for study in studies.LINEUPS if at_paper else ["coverage"]:
        plan, layouts = studies.plan(study, other)._replace(baseline_seed=usual.seed), []
        taus = [tau for tau in plan.taus if at_paper and tau <= highest_tau] or plan.taus[:1]
        for old in studies.instances(study, usual):
            new, names = studies.instance(old.name, other), map(str, plan.algorithms)
            if changed := [x for x in names if causes(x, old, usual) != causes(x, new, other)]:
                layouts.append(lay_out(new, plan._replace(algorithms=changed, taus=taus)))
        if layouts:
            parts.append(tables.study_errors(study, run_layouts(layouts, runner, label)))
    return pd.concat(parts, ignore_index=True)


def causes(name: str, instance: Instance, settings: Settings) -> tuple:
    """All that a variant can change about an algorithm's errors on an instance."""
    algorithm, baseline = settings.choices.algorithm(name, instance), settings.choices.baseline
    return instance.problem.digest, settings.seed, algorithm, baseline(instance)
