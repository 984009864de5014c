"""`dynsub paper`: the paper's tables and figures at full scale and the verdict, or a part."""

import sys
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from dynsub.base.checks import choice
from dynsub.base.errors import InputError
from dynsub.execution.runner import Runner
from dynsub.execution.store import RunStore
from dynsub.experiment.tables import ROW
from dynsub.experiment.typesetting import marks
from dynsub.paper import inputs, studies
from dynsub.paper.tables import beside_published
from dynsub.reproduce.batch import Batch, experiments_for
from dynsub.reproduce.check import check, present, read_tables
from dynsub.reproduce.parameters import DERIVATIONS, EXPERIMENTS, VERDICT, parse_settings

DOWNLOAD_SECONDS = 30  # for each file, with all its tries
FIGURES = {"figure1": "theory_counterexamples", "figure3": "population_dynamics"}
# The instances that each part needs. Tables 2 and 3 share their runs, since the marks span both.
PARTS: dict[str, list[str]] = {
    "table1": studies.NAMES["influence"],
    "table2": studies.NAMES["coverage"],
    "table3": studies.NAMES["coverage"],
    "figure1": [],
    "figure2": ["cardinality"],
    "figure3": [],
} | {name: [name] for name in studies.STUDY_OF}


def paper(parameters: dict[str, Any], parts: Sequence[str] = ()) -> None:
    """The runs are made here, all at once. The notebooks then find them stored.

    A part gets a folder of its own, and shares only the store with a whole run.
    """
    parts = [choice("part", part, PARTS) for part in parts]
    settings = parse_settings({"profile": "paper"} | parameters)
    part = "_".join(map(str, [*parts, *(settings.taus or ())])).replace("/", "-")
    derivations, later = list(DERIVATIONS), [*EXPERIMENTS, VERDICT]
    if part:
        wanted = tuple(dict.fromkeys(name for x in parts or PARTS for name in PARTS[x]))
        settings = replace(settings, instances=wanted)
        derivations, later = [FIGURES[x] for x in FIGURES if x in parts], experiments_for(wanted)
        if set(parts) - set(FIGURES) == {"figure2"}:  # it shows only the budgets
            settings = replace(settings, taus=settings.taus or (100,))
    if later:
        settings = replace(settings, inputs=available_inputs())
    given = {"profile", "inputs", "instances", "taus", *parameters}
    batch = Batch([*derivations, *later], given, settings, f"parts/{part}" if part else "")
    runner = Runner(RunStore(batch.store), settings.jobs, settings.scheduler)
    chosen = {x: studies.instances(x, settings) for name, x in EXPERIMENTS.items() if name in later}
    with batch.running(derivations) as wait:
        if settings.jobs == 1:
            wait()
        studies.run_studies(chosen, settings, runner, "the paper")
    batch.run(later)
    if part:
        print_rows(batch.folder)
    try:
        print()
        check(batch.folder)
    except InputError as error:
        print(f"Not compared: {error}.")
    if not part:
        headline = (batch.folder / "headline.txt").read_text("utf-8").strip()
        print(f"\n{textwrap.fill(headline, 100, break_on_hyphens=False)}")
    print(f"\nOpen {batch.folder / (later or derivations)[-1]}.html")
    batch.raise_false_checks()


def available_inputs() -> str:
    """The authors' if we have them or can get them, and otherwise our own."""
    wanted = inputs.missing()
    try:
        for file in wanted:
            inputs.fetch(file, DOWNLOAD_SECONDS)
    except OSError as error:
        print(
            f"dynsub: {error}, so this run uses our own substitutes (see dynsub inputs --help)",
            file=sys.stderr,
        )
        return "drawn"
    for credit in dict.fromkeys(file.credit for file in wanted):
        print(credit, file=sys.stderr)
    return "authors"


def print_rows(folder: Path) -> None:
    """Each row of the folder's tables, beside the paper's where it has one."""
    if not (tables := present(folder, ["table1", "table2", "table3"])):
        return
    print("\nOffline errors. 2+ is significantly better than algorithm 2, and 2- worse.")
    cells = beside_published(read_tables(folder, tables))
    for (name, tau, interval), row in cells.groupby(ROW, sort=False):
        print(f"\n{name}, τ = {tau}, periods {interval}\n{'':19}{'ours':34}published")
        for x in row.itertuples():
            ours = entry(x.mean, x.std, x.better_than, x.worse_than)
            signs = x.published_better_than, x.published_worse_than
            theirs = (
                "  none" if pd.isna(x.gap) else entry(x.published_mean, x.published_std, *signs)
            )
            print(f"  {x.number} {x.algorithm:13}{ours:34}{theirs}")


def entry(mean: float, std: float, better: str, worse: str) -> str:
    return f"{mean:6.2f} ± {std:5.2f}  {' '.join(marks(better, worse, '{}{}'))}"
