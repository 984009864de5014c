"""`dynsub check`: whether the numbers in an output folder are those of a reference.

A reference is an output folder, cut down to what is compared. No computation reads one.
"""

import json
import math
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from dynsub.base.bundle import DATA
from dynsub.base.errors import InputError
from dynsub.experiment.tables import CELL, MARKS
from dynsub.paper.profiles import Settings
from dynsub.paper.studies import plan
from dynsub.reproduce.parameters import EXPERIMENTS

REFERENCES = DATA / "references"  # `make references` writes them
FILES = {
    "influence_maximization": ["table1", "table1_audited", "errors"],
    "max_coverage": ["table2", "table3", "errors"],
    "theory_counterexamples": ["theory"],
}
KEYS = ["study", *CELL, "note", "construction", "n"]
VALUES = ["mean", "std", *MARKS, "count", "weighted_error", "weighted_audited_error"]
VALUES += ["adgga", "optimum", "ratio", "predicted"]

Cell = dict[str, Any]


def check(folder: Path, against: Path | None = None) -> int:
    """Print what was compared, and each cell that moved or is missing. Returns how many did."""
    faults, compared, refused = 0, 0, []
    for notebook, ours in settings_in(folder).items():
        reference = against or REFERENCES / ours.profile
        source = str(against or f"the {ours.profile} profile's committed results")
        if not (theirs := settings_in(reference).get(notebook)):
            print(f"{notebook} is left out: it is not in {source}.")
        elif other := other_settings(ours, theirs):
            refused.append(f"{notebook} with {other} in {source}")
        else:
            files, lines = compare(notebook, folder, ours, reference, theirs)
            faults, compared = faults + len(lines), compared + len(files)
            if files:
                counts = ", ".join(f"{n} of {file}" for file, n in Counter(files).items())
                outcome = f"{len(lines)} moved or missing" if lines else "all equal"
                print(f"Compared cells with {source} ({counts}): {outcome}.", *lines, sep="\n  ")
            else:
                refused.append(f"any cell of {notebook} in {source}")
    problem = f"no reference for {'; nor for '.join(refused)}"
    if not faults and (refused or not compared):
        raise InputError(problem if refused else f"{folder} holds nothing to compare")
    if refused:
        print(f"There is {problem}.")
    return faults


def settings_in(folder: Path) -> dict[str, Settings]:
    """Those of each notebook that has files to compare. Every release has written a manifest."""
    path = folder / "manifest.json"
    if not path.is_file():
        raise InputError(f"nothing to compare: no notebook has finished in {folder}")
    try:
        entries = json.loads(path.read_bytes())["notebooks"]
        return {name: Settings(**entries[name]["parameters"]) for name in FILES if name in entries}
    except (ValueError, LookupError, TypeError) as error:
        raise InputError(f"{path} is not as we write it ({error})") from None


def other_settings(ours: Settings, theirs: Settings) -> str:
    """In words, our settings that give other numbers than theirs. Some only select cells."""

    def resolved(settings: Settings) -> dict[str, Any]:
        sizes = {name: getattr(settings.grid, name) for name in ("runs", "changes", "baseline")}
        # A user's algorithm is known by its name, so that an edit to it shows as cells that move.
        lineup: Iterable[Any] = settings.algorithms or ()
        names = [x["name"] if isinstance(x, dict) else x for x in lineup]
        return vars(settings) | sizes | {"algorithms": names}

    selecting = {"jobs", "inputs", "instances", "taus"}
    if ours.sizes:
        selecting.add("sizes")
    if not ours.graph:
        selecting.add("cost")
    here, there = resolved(ours), resolved(theirs)
    other = [name for name in here if name not in selecting and here[name] != there[name]]
    return ", ".join(f"{name} = {here[name]}" for name in other)


def compare(
    notebook: str, folder: Path, ours: Settings, reference: Path, theirs: Settings
) -> tuple[list[str], list[str]]:
    """The file of each cell that was compared, and a line for each that moved or is missing."""
    found, files, lines = cells_in(folder, notebook), [], []
    for (file, name), kept in cells_in(reference, notebook).items():
        cell = found.get((file, name))
        # An instance's note says which of the inputs it uses, if any.
        on_other_inputs = cell and ours.inputs != theirs.inputs and cell["note"] != kept["note"]
        if was_asked_for(kept, notebook, ours) and not on_other_inputs:
            files.append(file)
            if fault := changes(kept, found.pop((file, name))) if cell else "missing":
                lines.append(f"{file}, {name}: {fault}")
    if left := dict.fromkeys(name.partition(", periods")[0] for _, name in found):
        print(f"Left out, since the reference lacks them or has other inputs: {'; '.join(left)}.")
    return files, lines


def was_asked_for(cell: Cell, notebook: str, settings: Settings) -> bool:
    if notebook not in EXPERIMENTS:
        return not settings.sizes or cell["n"] in settings.sizes
    if settings.instances and cell["instance"] not in settings.instances:
        return False
    if settings.cost and not settings.graph and not cell["instance"].endswith(settings.cost):
        return False
    return cell["tau"] in plan(EXPERIMENTS[notebook], settings).taus


def changes(old: Cell, new: Cell) -> str:
    moved = [name for name in VALUES if name in old and not same(old[name], new.get(name))]
    return "; ".join(f"{name} was {old[name]!r} and is {new.get(name)!r}" for name in moved)


def same(old: Any, new: Any) -> bool:
    """Numbers are written with 12 digits, and another processor may round the last otherwise."""
    try:
        return old == new or math.isclose(float(old), float(new), rel_tol=1e-9, abs_tol=1e-8)
    except (TypeError, ValueError):
        return False


def cells_in(folder: Path, notebook: str) -> dict[tuple[str, str], Cell]:
    """A notebook's cells, by their file and their name."""
    cells, study = {}, EXPERIMENTS.get(notebook)
    label = "{construction}, n = {n}"
    if study:
        label = "{instance}, τ = {tau}, periods {interval}, {algorithm}"
    for name in present(folder, FILES[notebook]):
        try:
            for cell in summary(folder, name).to_dict("records"):
                if cell.get("study", study) == study:
                    cells[f"{name}.csv", label.format_map(cell)] = cell
        except (ValueError, KeyError) as error:
            raise InputError(f"{folder / name}.csv is not as we write it ({error})") from None
    return cells


def present(folder: Path, names: Iterable[str]) -> list[str]:
    return [name for name in names if (folder / f"{name}.csv").is_file()]


def read_tables(
    folder: Path, names: Iterable[str] = ("table1", "table2", "table3")
) -> pd.DataFrame:
    marks = dict.fromkeys(MARKS, str)
    parts = [pd.read_csv(folder / f"{name}.csv", dtype=marks, na_filter=False) for name in names]
    return pd.concat(parts, ignore_index=True)


def summary(folder: Path, name: str) -> pd.DataFrame:
    """A row for each cell. Its runs are weighted by their numbers, so a swap of two shows too."""
    rows = read_tables(folder, [name])
    if "run" in rows:
        errors = rows[["error", "audited_error"]].apply(pd.to_numeric)
        weighted = errors.mul(rows["run"], axis=0).add_prefix("weighted_").assign(count=1)
        groups = [rows[key] for key in KEYS if key in rows]
        rows = weighted.groupby(groups, sort=False).sum().reset_index()
    return rows.filter(KEYS + VALUES).round(9)
