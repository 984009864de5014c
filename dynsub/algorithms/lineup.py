"""The list of algorithms. Each one's code is loaded only when it is asked for."""

from pkgutil import resolve_name

from dynsub.algorithms.search import Search
from dynsub.base.checks import choice
from dynsub.base.errors import InputError

HOMES = {
    "GGA": "greedy:GGA",
    "AdGGA": "greedy:AdGGA",
    "POMC": "pomc:POMC",
    "POMCwp": "pomc:POMCwp",
    "EAMC": "eamc:EAMC",
    "NSGA-II20": "nsga2:NSGA2",
    "NSGA-II100": "nsga2:NSGA2",
    "Tracker": "later.tracker.schedule:TrackerSearch",
    "BPODC": "later.bpodc:BPODC",
    "Greedy+Max": "later.greedy_max:GreedyMax",
}
NAMES = tuple(HOMES)
ALIASES = {"nsga2": "NSGA-II100"}


def canonical(name: str) -> str:
    if str(name).strip().lower() == "exact":
        raise InputError("the algorithm exact is for solve only, since it spends no evaluations")
    name = choice("algorithm", name, [*NAMES, *ALIASES])
    return ALIASES.get(name, name)


def load(name: str) -> type[Search]:
    return resolve_name(f"dynsub.algorithms.{HOMES[canonical(name)]}")
