"""The paper's algorithms by name, with the settings that each reading gives them."""

from typing import Any, NamedTuple, Protocol

from dynsub.algorithms.eamc import EAMC
from dynsub.algorithms.greedy import GGA, AdGGA
from dynsub.algorithms.nsga2 import NSGA2
from dynsub.algorithms.pomc import POMC
from dynsub.errors import choice
from dynsub.problems.interface import Evaluator, Solution

WARM_UP = 10_000
NAMES = ("GGA", "AdGGA", "POMC", "POMCwp", "EAMC", "NSGA-II20", "NSGA-II100")
ALIASES = {"nsga2": "NSGA-II100"}


class Search(Protocol):
    """An algorithm at work. It is constructed with the first budget."""

    def change(self, budget: float) -> None: ...
    def run(self, evaluations: int) -> None: ...
    def best(self) -> Solution: ...


class Compiled(NamedTuple):
    name: str
    search: type
    settings: dict[str, Any]
    warm_up: int = 0

    @property
    def greedy(self) -> bool:
        return issubclass(self.search, GGA)

    def start(self, problem: Evaluator, budget: float) -> Search:
        return self.search(problem, budget, **self.settings)


def canonical(name: str) -> str:
    name = choice("algorithm", name, [*NAMES, *ALIASES])
    return ALIASES.get(name, name)


def by_name(name: str, step: float, reading: str = "tables", coverage: bool = True) -> Compiled:
    """`step` is the budget's largest change. The readings differ on POMC only for coverage."""
    name, fitted = canonical(name), reading == "tables"
    if name in ("GGA", "AdGGA"):
        return Compiled(name, GGA if name == "GGA" else AdGGA, {})
    if name == "EAMC":
        return Compiled(name, EAMC, {}, WARM_UP if fitted else 0)
    if name in ("POMC", "POMCwp"):
        drop = fitted and coverage
        settings = {"look_ahead": step if drop else 1.0, "drop": drop}
        return Compiled(name, POMC, settings, WARM_UP if name == "POMCwp" else 0)
    population = int(name.removeprefix("NSGA-II"))
    return Compiled(name, NSGA2, {"population": population, "look_ahead": step}, WARM_UP)
