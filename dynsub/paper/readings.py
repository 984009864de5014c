"""Every setting that the paper leaves open, with our choice and the evidence for it.

A *reading* is one choice for each. The rule is to follow the paper's text unless its own numbers
reject it. That gives the reading `tables`; the reading `text` follows the text regardless.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any

from dynsub.algorithms.lineup import NAMES, canonical, load
from dynsub.algorithms.search import Configured, Search
from dynsub.base.checks import amount, choice, probability, whole
from dynsub.base.errors import InputError
from dynsub.problems.costs.routes import ROUTES
from dynsub.problems.influence.objective import Influence

if TYPE_CHECKING:
    from dynsub.experiment.protocol import Instance

# Where a choice comes from. A fitted one came closest to the published numbers. A confirmed one
# was fitted too, and the programs that the paper's authors were given turned out to do the same.
BY_TEXT, OURS, FITTED, CONFIRMED = "the text", "our choice", "fitted", "fitted, then confirmed"


def setting(default: Any, basis: str, evidence: str, words: tuple[str, ...] = ()) -> Any:
    return field(default=default, metadata={"basis": basis, "evidence": evidence, "words": words})


@dataclass(frozen=True)
class Reading:
    """The defaults are the `tables` reading."""

    pomc_look_ahead: float | str = setting(
        "step",
        FITTED,
        "POMC admits offspring up to the budget plus this. The text has 1. The coverage tables fit "
        "the largest change (step), which the text gives to NSGA-II. The authors' programs admit "
        "up to twice the budget (budget).",
        ("step", "budget"),
    )
    pomc_drops: bool = setting(
        True,
        FITTED,
        "A change removes POMC's members beyond that limit. The text keeps them, but in Figure 3 "
        "the population falls with the budget.",
    )
    pomc_by_the_text_on_influence: bool = setting(
        True,
        BY_TEXT,
        "On influence, POMC looks ahead by 1 and drops nothing. Figure 3 shows only coverage.",
    )
    eamc_warm_up: int = setting(
        10_000,
        FITTED,
        "The text gives a warm-up to POMCwp alone. On our 30 sequences Table 3 fits about as well "
        "without one, but on fresh sequences EAMC's distance from GGA at τ = 100 needs it.",
    )
    eamc_replaces_ties: bool = setting(
        False,
        BY_TEXT,
        "The text replaces a member only by a better set. The authors' program replaces on a tie.",
    )
    eamc_keeps_g: bool = setting(
        False,
        OURS,
        "The text says that a change alters every member's score g, so we compute it again. But it "
        "also says that the update only removes sets, and the authors' program stores g.",
    )
    nsga20_warm_up: int = setting(
        10_000, FITTED, "Without one, NSGA-II20 is further from the published one."
    )
    nsga100_warm_up: int = setting(
        0,
        BY_TEXT,
        "At τ = 100 the published NSGA-II100 lies between ours with a warm-up and ours without, so "
        "the tables give no reason to leave the text.",
    )
    nsga_start: str = setting(
        "empty", FITTED, "Not given. POMC starts from the empty set.", ("empty", "random")
    )
    nsga_crossover: str = setting(
        "one-point",
        FITTED,
        "The text names no operators. This one is usual for bit strings.",
        ("one-point", "uniform"),
    )
    nsga_crossover_rate: float = setting(0.9, FITTED, "Not given. This is the usual rate.")
    other_warm_up: int = setting(
        10_000, OURS, "An algorithm that the paper lacks gets POMCwp's warm-up."
    )
    coverage_baseline: str = setting(
        "NSGA-II100",
        FITTED,
        "The text has NSGA-II for a million generations, with no population size. We count "
        "evaluations, as it does for POMC.",
    )
    influence_baseline: str = setting(
        "POMC",
        BY_TEXT,
        "The text has POMCwp. At a fixed budget, its warm-up is part of the million.",
    )
    both_directions: bool = setting(
        False,
        CONFIRMED,
        "The files of the benchmark graphs list each edge once. We read one arc, from the lower "
        "node to the higher.",
    )
    links: int = setting(
        2, CONFIRMED, "The edges of each new node in the Barabási–Albert network. Not given."
    )
    route: str = setting(
        "tree",
        CONFIRMED,
        "The text does not define the route cost. We take a spanning tree of the roads among the "
        "set's own nodes.",
        tuple(ROUTES),
    )
    digg_probability: float = setting(
        0.3,
        FITTED,
        "An arc of the Digg graph, or of its stand-in, fires with this over its target's "
        "in-degree. The paper learned its probabilities from votes, and we found no copy of them.",
    )
    stand_in_skew: float = setting(
        0.72,
        FITTED,
        "In our stand-in for the Digg graph, a node is an arc's source with weight one over its "
        "rank to this power.",
    )
    cost_draw: int = setting(0, OURS, "The seed of the random costs, where we draw our own.")
    network_draw: int = setting(0, OURS, "The seed of the routing networks and of the stand-in.")

    def set_up(self, algorithm: str | type[Search], step: float) -> Configured:
        """For a budget that changes by at most `step`. A subclass is set up like its parent."""
        if isinstance(algorithm, str):
            name = kind = canonical(algorithm)
            search = load(name)
        else:
            name, search = algorithm.name, algorithm
            lineage = (vars(parent).get("name") for parent in search.__mro__)
            kind = next((x for x in lineage if x in NAMES), name)
        look_ahead = step if self.pomc_look_ahead == "step" else self.pomc_look_ahead
        pomc = {"look_ahead": look_ahead, "drop": self.pomc_drops}
        eamc = {"replaces_ties": self.eamc_replaces_ties, "keeps_g": self.eamc_keeps_g}
        nsga2 = {
            "look_ahead": step,
            "start": self.nsga_start,
            "crossover": self.nsga_crossover,
            "crossover_rate": self.nsga_crossover_rate,
        }
        settings_and_warm_up: dict[str, tuple[dict[str, Any], int]] = {
            "POMC": (pomc, 0),
            "POMCwp": (pomc, 10_000),
            "EAMC": (eamc, self.eamc_warm_up),
            "NSGA-II20": ({"population": 20, **nsga2}, self.nsga20_warm_up),
            "NSGA-II100": ({"population": 100, **nsga2}, self.nsga100_warm_up),
            "BPODC": ({"unbiased": self.other_warm_up}, self.other_warm_up),
        }
        settings, warm_up = settings_and_warm_up.get(kind, ({}, self.other_warm_up))
        return Configured(name, search, settings, 0 if search.greedy else warm_up)

    def algorithm(self, name: str | type[Search], instance: "Instance") -> Configured:
        if self.pomc_by_the_text_on_influence and is_influence(instance):
            return replace(self, **POMC_BY_THE_TEXT).set_up(name, instance.walk.step)
        return self.set_up(name, instance.walk.step)

    def baseline(self, instance: "Instance") -> Configured:
        """It is the yardstick, so other readings of the algorithms leave it as it is."""
        name = self.influence_baseline if is_influence(instance) else self.coverage_baseline
        return TABLES.algorithm(name, instance)._replace(warm_up=0)


def is_influence(instance: "Instance") -> bool:
    return isinstance(instance.problem.objective, Influence)


POMC_BY_THE_TEXT: dict[str, Any] = {"pomc_look_ahead": 1.0, "pomc_drops": False}
TABLES = Reading()
TEXT = replace(TABLES, **POMC_BY_THE_TEXT, eamc_warm_up=0, nsga20_warm_up=0)
READINGS = {"tables": TABLES, "text": TEXT}
SETTINGS = {x.name: x for x in fields(Reading)}
# These shape the paper's instances. The others shape the algorithms.
OF_INSTANCES = {"both_directions", "links", "route", "digg_probability", "stand_in_skew"}
OF_INSTANCES |= {"cost_draw", "network_draw"}


def checked_overrides(given: Any) -> dict[str, Any]:
    """From a mapping, or from text such as `eamc_warm_up=0,pomc_drops=false`."""
    if isinstance(given, str) and all(part.count("=") == 1 for part in given.split(",")):
        given = dict(part.split("=") for part in given.split(","))
    if not isinstance(given, Mapping):
        raise InputError(f"overrides must pair settings and values, as in links=3, not {given!r}")
    named = {choice("overrides: the setting", name, SETTINGS): x for name, x in given.items()}
    return {name: checked_setting(name, value) for name, value in named.items()}


def checked_setting(name: str, given: Any) -> Any:
    label, kind, words = f"overrides: {name}", SETTINGS[name].type, SETTINGS[name].metadata["words"]
    if kind is bool:
        return choice(label, given, ("true", "false")) == "true"
    if kind is int:
        return whole(label, given, least=1 if name == "links" else 0)
    if name.endswith("_baseline"):
        return canonical(given)
    if name.endswith(("_rate", "_probability")):
        return probability(label, given)
    if kind is str or (words and str(given).strip().isalpha()):
        return choice(label, given, words)
    return amount(label, given)


def settings_table(reading: Reading) -> list[dict[str, str]]:
    """A row for each setting, for the report and the manual."""
    return [
        {"setting": name, "value": str(getattr(reading, name))}
        | {key: x.metadata[key] for key in ("basis", "evidence")}
        for name, x in SETTINGS.items()
    ]
