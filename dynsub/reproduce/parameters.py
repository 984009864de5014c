"""The notebooks' parameters, checked. A notebook's cell tagged `parameters` lists its own."""

import ast
import difflib
import json
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from dynsub.algorithms.custom import Algorithm
from dynsub.algorithms.lineup import NAMES
from dynsub.algorithms.user_files import algorithm_from, check_distinct, listed
from dynsub.base.bundle import NOTEBOOKS
from dynsub.base.checks import amount, choice, cores, each, existing_file, parts, whole
from dynsub.base.errors import InputError
from dynsub.experiment.protocol import periods
from dynsub.formats import FORMATS
from dynsub.paper.constructions import checked_size
from dynsub.paper.inputs import INPUTS
from dynsub.paper.profiles import PROFILES, Settings
from dynsub.paper.readings import READINGS, checked_overrides
from dynsub.paper.studies import STUDY_OF
from dynsub.problems.builders import ESTIMATORS, arc_probability
from dynsub.problems.costs.routes import ROUTES
from dynsub.problems.loading import cost_source

EXPERIMENTS = {"influence_maximization": "influence", "max_coverage": "coverage"}  # their studies
DERIVATIONS = ("theory_counterexamples", "eamc_pathologies", "population_dynamics")
VERDICT, REPORT = "verdict", "replication_report"
SYMBOLS = {"r": "budget_step", "tau": "taus", "τ": "taus", "B": "budget_start"}  # the paper's


def assigned_names(cell: ast.Module) -> list[str]:
    targets = [t for line in cell.body if isinstance(line, ast.Assign) for t in line.targets]
    return [ast.unparse(target) for target in targets]


def check_suited(notebook: str, settings: Settings) -> None:
    if notebook in (VERDICT, REPORT) and settings.has_own_algorithm:
        raise InputError(
            f"algorithms: {notebook} judges the paper, and takes none of your own; "
            "run max_coverage or influence_maximization"
        )


def declared(notebook: str) -> list[str]:
    cells = json.loads((NOTEBOOKS / f"{notebook}.ipynb").read_text("utf-8"))["cells"]
    for cell in cells:
        if "parameters" in cell["metadata"].get("tags", []):
            return assigned_names(ast.parse("".join(cell["source"])))
    raise InputError(f"{notebook}.ipynb has no cell tagged 'parameters'")


def parse_settings(given: Mapping[str, Any]) -> Settings:
    check_names(given, PARSERS)
    chosen = {name: value for name, value in given.items() if value is not None}
    settings = Settings(**{name: PARSERS[name](name, value) for name, value in chosen.items()})
    for name in ("undirected", "format", "names", "probability"):
        if chosen.get(name) not in (None, False) and settings.graph is None:
            raise InputError(f"{name} describes your own graph, so it needs graph too")
    return settings


def check_names(given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            nearest = difflib.get_close_matches(SYMBOLS.get(name, name), known, n=1, cutoff=0.75)
            hint = f"; the nearest is {nearest[0]!r}" if nearest else ""
            raise InputError(f"there is no parameter {name!r}{hint} (all: {', '.join(known)})")


def one_of(allowed: Iterable[str]) -> Callable[[str, Any], str]:
    return lambda name, given: choice(name, given, allowed)


def lineup(name: str, given: Any) -> tuple[str | Algorithm, ...]:
    words = listed(given)
    try:
        found = list(dict.fromkeys(map(algorithm_from, words)))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    for own in found:
        if isinstance(own, Algorithm) and own.name in NAMES:  # it would pass for ours in the tables
            raise InputError(f"{name}: {own.name!r} is one of ours; give yours another name")
    check_distinct(found)
    return tuple(found)


def folder(name: str, given: Any) -> Path:
    path = Path(str(given)).expanduser().resolve()
    if not next(place for place in (path, *path.parents) if place.exists()).is_dir():
        raise InputError(f"{name} must be a folder, but a file is in the way of {str(given)!r}")
    return path


def bounds(name: str, given: Any) -> tuple[float, float]:
    found = [amount(name, part) for part in parts(name, given)]
    if len(found) != 2 or found[0] > found[1]:
        raise InputError(f"{name} must be the lowest and the highest budget, not {given!r}")
    return found[0], found[1]


PARSERS: dict[str, Callable[[str, Any], Any]] = {
    "profile": one_of(PROFILES),
    "output_dir": folder,
    "seed": lambda name, given: whole(name, given, least=0),
    "jobs": cores,
    "scheduler": lambda name, given: str(given),
    "inputs": one_of(INPUTS),
    "reading": one_of(READINGS),
    "overrides": lambda name, given: checked_overrides(given),
    "runs": whole,
    "changes": periods,
    "taus": each(whole),
    "baseline": whole,
    "instances": each(one_of(STUDY_OF)),
    "algorithms": lineup,
    "graph": existing_file,
    "undirected": lambda name, given: choice(name, given, ("true", "false")) == "true",
    "format": one_of(FORMATS),
    "names": lambda name, given: str(given),
    "probability": arc_probability,
    "cost": cost_source,
    "budget_start": amount,
    "budget_range": bounds,
    "budget_step": amount,
    "estimator": one_of(ESTIMATORS),
    "route": one_of(ROUTES),
    "sizes": each(lambda name, given: checked_size(whole(name, given))),
}
