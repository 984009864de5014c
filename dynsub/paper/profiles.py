"""How large the experiments are, and all else that a notebook's parameters decide."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from dynsub.algorithms.custom import Algorithm
from dynsub.paper.readings import READINGS, TABLES, TEXT, Reading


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
    inputs: str = "drawn"
    reading: str = "tables"
    overrides: dict[str, Any] | None = None
    runs: int | None = None
    changes: int | None = None
    taus: tuple[int, ...] | None = None
    baseline: int | None = None
    instances: tuple[str, ...] | None = None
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

    @property
    def choices(self) -> Reading:
        """The reading, with the parameters that override it."""
        reading = replace(READINGS[self.reading], route=self.route)
        return replace(reading, **(self.overrides or {}))

    @property
    def is_default_reading(self) -> bool:
        return self.choices == TABLES

    @property
    def reading_in_words(self) -> str:
        known = {TABLES: "our default", TEXT: "the paper's text"}
        return known.get(self.choices, "this run's reading")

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
            self.baseline or base.baseline,
        )

    @property
    def at_full_scale(self) -> bool:
        """Whether this is the paper's whole experiment, and so can give a verdict."""
        is_part = self.algorithms or self.instances
        return self.grid == PROFILES["paper"] and not is_part and not self.has_own_walk
