"""The profiles, and the notebooks' parameters checked and put into one form."""

import difflib
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from dynsub.errors import InputError, amount, choice, probability, whole
from dynsub.experiment.lineup import canonical
from dynsub.problems.constructions import checked_size
from dynsub.problems.influence import ESTIMATORS
from dynsub.problems.instances import COSTS
from dynsub.problems.routes import ROUTES

READINGS = ("tables", "text")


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
    algorithms: tuple[str, ...] | None = None
    graph: Path | None = None
    undirected: bool = False
    probability: float | None = None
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
        for name in ("undirected", "probability"):
            if chosen.get(name) not in (None, False) and settings.graph is None:
                raise InputError(f"{name} describes your own graph, so it needs graph too")
        return settings

    @property
    def has_own_walk(self) -> bool:
        return (self.budget_start, self.budget_range, self.budget_step) != (None, None, None)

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


def parts(name: str, given: Any) -> list[Any]:
    """A list may come as a list, as one value, or as text such as `100,1000`."""
    if isinstance(given, str):
        given = [part.strip("'\"") for part in given.strip("[]() ").replace(",", " ").split()]
    found = list(given) if isinstance(given, Iterable) else [given]
    if not found:
        raise InputError(f"{name} must list at least one value")
    return found


def each(parse: Callable[[str, Any], Any]) -> Callable[[str, Any], tuple]:
    return lambda name, given: tuple(dict.fromkeys(parse(name, x) for x in parts(name, given)))


def one_of(allowed: Iterable[str]) -> Callable[[str, Any], str]:
    return lambda name, given: choice(name, given, allowed)


def algorithm(name: str, given: Any) -> str:
    try:
        return canonical(given)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def file(name: str, given: Any) -> Path:
    path = Path(str(given)).expanduser()
    if not path.is_file():
        raise InputError(f"{name}: there is no file {str(given)!r}")
    return path


def folder(name: str, given: Any) -> Path:
    path = Path(str(given)).expanduser().resolve()
    if not next(place for place in (path, *path.parents) if place.exists()).is_dir():
        raise InputError(f"{name} must be a folder, but a file is in the way of {str(given)!r}")
    return path


def cost(name: str, given: Any) -> str | Path:
    if str(given).lower() in COSTS:
        return str(given).lower()
    if not Path(str(given)).expanduser().is_file():
        raise InputError(f"{name} {str(given)!r} is neither a file nor one of {', '.join(COSTS)}")
    return file(name, given)


def bounds(name: str, given: Any) -> tuple[float, float]:
    found = [amount(name, part) for part in parts(name, given)]
    if len(found) != 2 or found[0] > found[1]:
        raise InputError(f"{name} must be the lowest and the highest budget, not {given!r}")
    return found[0], found[1]


PARSERS: dict[str, Callable[[str, Any], Any]] = {
    "profile": one_of(PROFILES),
    "output_dir": folder,
    "seed": lambda name, given: whole(name, given, least=0),
    "jobs": lambda name, given: 0 if str(given) == "-1" else whole(name, given, least=0),
    "scheduler": lambda name, given: str(given),
    "reading": one_of(READINGS),
    "runs": whole,
    "changes": whole,
    "taus": each(whole),
    "algorithms": each(algorithm),
    "graph": file,
    "undirected": lambda name, given: choice(name, given, ("true", "false")) == "true",
    "probability": probability,
    "cost": cost,
    "budget_start": amount,
    "budget_range": bounds,
    "budget_step": amount,
    "estimator": one_of(ESTIMATORS),
    "route": one_of(ROUTES),
    "sizes": each(lambda name, given: checked_size(whole(name, given))),
}
