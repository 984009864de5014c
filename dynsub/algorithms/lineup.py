"""The list of algorithms. A line here is all that a new one needs outside its own file."""

from pkgutil import resolve_name
from typing import Any

from dynsub.algorithms.search import Configured, Search
from dynsub.base.checks import choice

LISTED = (
    "greedy:GGA",
    "greedy:AdGGA",
    "pomc:POMC",
    "pomc:POMCwp",
    "eamc:EAMC",
    "nsga2:SmallNSGA2",
    "nsga2:NSGA2",
    "later.tracker.schedule:TrackerSearch",
    "later.bpodc:BPODC",
    "later.greedy_max:GreedyMax",
)

ALGORITHMS: dict[str, type[Search]] = {
    search.name: search for search in (resolve_name(f"dynsub.algorithms.{x}") for x in LISTED)
}
NAMES = tuple(ALGORITHMS)
ALIASES = {alias: name for name, search in ALGORITHMS.items() for alias in search.aliases}


def canonical(name: str) -> str:
    name = choice("algorithm", name, [*NAMES, *ALIASES])
    return ALIASES.get(name, name)


def by_name(name: str, step: float, reading: Any) -> Configured:
    """`step` is the budget's largest change."""
    return ALGORITHMS[canonical(name)].set_up(reading, step)
