"""`dynsub paper`: the paper's tables and figures at full scale, and the verdict."""

import io
import sys
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from dynsub.base.bundle import RESULTS
from dynsub.execution.runner import Runner, progress_bar
from dynsub.execution.store import RunStore
from dynsub.experiment.audits import audit
from dynsub.experiment.protocol import lay_out, run_layouts
from dynsub.experiment.tables import CELL, MARKS, ROW
from dynsub.paper import inputs, studies
from dynsub.paper.readings import is_influence
from dynsub.reproduce.batch import DERIVATIONS, EXPERIMENTS, Batch
from dynsub.reproduce.parameters import VERDICT, parse_settings

DOWNLOAD_SECONDS = 8  # for each file
NOTEBOOKS_SHARE = 0.08  # the time of the notebooks that follow the runs, as a share of the runs'


def paper(parameters: dict[str, Any]) -> None:
    """The runs are made here, under one progress bar. The notebooks then find them stored."""
    parameters = {"profile": "paper"} | parameters
    parse_settings(parameters)  # a mistake is named before anything is downloaded
    parameters["inputs"] = available_inputs()
    settings = parse_settings(parameters)
    batch = Batch([*DERIVATIONS, *EXPERIMENTS, VERDICT], parameters, settings)
    layouts = [
        lay_out(instance, studies.plan(study, settings))
        for study in studies.LINEUPS
        for instance in studies.instances(study, settings)
    ]
    last = NOTEBOOKS_SHARE * sum(run.effort for layout in layouts for run in layout.runs)
    with progress_bar("the paper", last, on_terminal_only=False) as bar:
        store = RunStore(settings.output_dir / "runs")
        runner = Runner(store, settings.jobs, settings.scheduler, whole_job=bar)
        batch.when_done = lambda name, _: advance(bar, last / 3 if name not in DERIVATIONS else 0)
        with batch.running([DERIVATIONS]) as wait:
            if settings.jobs == 1:
                wait()
            for outcome in run_layouts(layouts, runner, ""):
                if is_influence(outcome.instance):
                    audit(outcome, runner)
        batch.run([EXPERIMENTS[:1], [*EXPERIMENTS[1:], VERDICT]])
    folder = settings.output_dir
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console may lack the letter τ
    headline = (folder / "headline.txt").read_text("utf-8").strip()
    for paragraph in (headline, against_committed(folder, RESULTS)):
        print(f"\n{textwrap.fill(paragraph, 100, break_on_hyphens=False)}")
    print(f"\nOpen {folder / 'verdict.html'}")
    batch.raise_false_checks()


def advance(bar: tqdm, effort: float) -> None:
    bar.update(min(effort, bar.total - bar.n))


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


def read_tables(folder: Path) -> pd.DataFrame:
    text = dict.fromkeys([*MARKS, "note"], str)
    parts = [pd.read_csv(folder / f"table{k}.csv", dtype=text) for k in (1, 2, 3)]
    return pd.concat(parts).fillna(dict.fromkeys(text, ""))


def against_committed(folder: Path, committed: Path) -> str:
    """Whether the rows of Tables 1 to 3 in `folder` equal those that come with the package."""
    cells = read_tables(folder).merge(read_tables(committed), "left", CELL, suffixes=("", "_kept"))
    origin = ["note", "profile", "reading"]
    cells["comparable"] = np.all([cells[x] == cells[f"{x}_kept"] for x in origin], axis=0)
    same = [cells[x] == cells[f"{x}_kept"] for x in MARKS]
    same += [(cells[x] - cells[f"{x}_kept"]).abs() < 1e-8 for x in ("mean", "std")]
    cells["equal"] = np.all(same, axis=0)
    rows = cells.groupby(ROW, sort=False)[["comparable", "equal"]].all().reset_index()
    equal = rows["comparable"] & rows["equal"]
    if equal.all():
        return f"Your tables equal the committed ones, in all {len(rows)} rows."
    text = f"Your tables equal the committed ones in {equal.sum()} of {len(rows)} rows."
    if (differing := rows["comparable"] & ~rows["equal"]).any():
        text += f" These differ: {named(rows, differing)}."
    if (foreign := ~rows["comparable"]).any():
        text += " These ran on other inputs or settings, and cannot be compared: "
        text += f"{named(rows, foreign)}."
    return text


def named(rows: pd.DataFrame, chosen: pd.Series) -> str:
    names = []
    for instance, own in rows[chosen].groupby("instance", sort=False):
        if len(own) == (rows["instance"] == instance).sum():
            names.append(f"all of {instance}")
        else:
            names += [f"{instance} at τ = {x.tau}, periods {x.interval}" for x in own.itertuples()]
    return "; ".join(names)
