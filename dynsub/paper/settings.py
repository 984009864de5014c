"""The profiles, and the notebooks' parameters checked and put into one form."""

import difflib
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from dynsub.algorithms.custom import Algorithm
from dynsub.algorithms.lineup import NAMES
from dynsub.algorithms.user_files import algorithm_from, check_distinct, listed
from dynsub.checks import amount, choice, cores, each, existing_file, parts, whole
from dynsub.errors import InputError
from dynsub.formats import FORMATS
from dynsub.paper.constructions import checked_size
from dynsub.paper.readings import READINGS, Reading
from dynsub.problems.builders import ESTIMATORS, arc_probability
from dynsub.problems.costs.routes import ROUTES
from dynsub.problems.loading import cost_source


class Profile(NamedTuple):
    runs: int
    changes: int
    coverage_taus: tuple[int, ...]
    influence_taus: tuple[int, ...]
    baseline: int


PROFILES = {
    "smoke": Profile(3, 200, (100, 1000), (100, 1000), 5_000),
    "quick": Profile(6, 200, (100, 1000, 5000), (100, 1000), 100_000),
    "paper": Profile(30, 200, (100, 1000, 5000, 15000, 45000), (100, 1000, 5000, 10000), 1_000_000),
}


@dataclass(frozen=True)
class Settings:
    """Every notebook parameter. `None` leaves the choice to the profile or the instance."""

    profile: str = "quick"
    output_dir: Path = Path("out")
    seed: int = 0
    jobs: int = 0
    scheduler: str | None = None
    reading: str = "tables"
    runs: int | None = None
    changes: int | None = None
    taus: tuple[int, ...] | None = None
    algorithms: tuple[str | Algorithm, ...] | None = None
    graph: Path | None = None
    undirected: bool = False
    format: str | None = None
    names: str | None = None
    probability: float | str | None = None
    cost: str | Path | None = None
    budget_start: float | None = None
    budget_range: tuple[float, float] | None = None
    budget_step: float | None = None
    estimator: str = "fast"
    route: str = "tree"
    sizes: tuple[int, ...] | None = None

    @classmethod
    def parse(cls, given: Mapping[str, Any]) -> "Settings":
        check_names(given, PARSERS)
        chosen = {name: value for name, value in given.items() if value is not None}
        settings = cls(**{name: PARSERS[name](name, value) for name, value in chosen.items()})
        for name in ("undirected", "format", "names", "probability"):
            if chosen.get(name) not in (None, False) and settings.graph is None:
                raise InputError(f"{name} describes your own graph, so it needs graph too")
        return settings

    @property
    def guesses(self) -> Reading:
        return replace(READINGS[self.reading], route=self.route)

    @property
    def has_own_walk(self) -> bool:
        return (self.budget_start, self.budget_range, self.budget_step) != (None, None, None)

    @property
    def has_own_algorithm(self) -> bool:
        return any(isinstance(x, Algorithm) for x in self.algorithms or ())

    @property
    def grid(self) -> Profile:
        """The profile, with the parameters that override it."""
        base = PROFILES[self.profile]
        return Profile(
            self.runs or base.runs,
            self.changes or base.changes,
            self.taus or base.coverage_taus,
            self.taus or base.influence_taus,
            base.baseline,
        )


def check_names(given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            nearest = difflib.get_close_matches(name, known, n=1, cutoff=0)[0]
            raise InputError(
                f"there is no parameter {name!r}; the nearest is {nearest!r} "
                f"(all: {', '.join(known)})"
            )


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
    "reading": one_of(READINGS),
    "runs": whole,
    "changes": whole,
    "taus": each(whole),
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
