"""The checklist: every statement that the paper's prose makes about its tables, as conditions.

The wording is ours. *Beats* means *is significantly better than*, by the paper's own test. The
published tables meet every condition, so we ask no more of our runs than the paper shows of its
own; where its prose goes beyond its tables, a remark says what is left out. Every claim asks for
some significant difference, so none holds merely because a test is weak.
"""

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from dynsub.experiment.conditions import Check, Condition, Place, Relation, Results, at_least, most

GREEDY, POMCS, NSGA = "GGA AdGGA", "POMC POMCwp", "NSGA-II20 NSGA-II100"
SMALL_NSGA, LARGE_NSGA = NSGA.split()
RANDOM = ("frb30-15/random", "frb35-17/random")
OUTDEGREE = ("frb30-15/outdegree", "frb35-17/outdegree")
SMALL_GRAPH, LARGE_GRAPH = zip(RANDOM, OUTDEGREE, strict=True)
COVERAGE, INFLUENCE = RANDOM + OUTDEGREE, ("routing", "cardinality")
ROUTING, CARDINALITY = INFLUENCE[:1], INFLUENCE[1:]
TAUS = (100, 1000, 5000, 15000, 45000)
QUARTERS = {1: "1-50", 2: "51-100", 3: "101-150", 4: "151-200"}

# How far a mean may trail and still be "no worse": 2 people, or 1% of a graph's nodes. The paper
# states no margin, so these are ours.
MARGINS = {"routing": 2.0, "cardinality": 2.0, "frb30-15": 4.5, "frb35-17": 5.95}


def overall(instances: Iterable[str], *taus: int) -> list[Place]:
    """Rows of Tables 2 and 3: those at these τ, or else at all five."""
    return list(product(instances, taus or TAUS, ["1-200"]))


def quarters(instances: Iterable[str], tau: int, *numbers: int) -> list[Place]:
    """Rows of Table 1: the quarters with these numbers, or else all four."""
    return list(product(instances, [tau], [QUARTERS[k] for k in numbers or QUARTERS]))


def within(behind: np.ndarray, place: Place) -> np.ndarray:
    return behind <= MARGINS[place[0].partition("/")[0]]


def is_no_worse(t: Results, first: str, second: str, place: Place) -> np.ndarray:
    return ~t.wins[second, first, place] & within(t.lead(second, first, place), place)


beats = Relation("{} beats {} on {}", lambda t, a, b, at: t.wins[a, b, at])
does_not_beat = Relation("{} does not beat {} on {}", lambda t, a, b, at: ~t.wins[a, b, at])
lower = Relation("{} has a lower mean than {} on {}", lambda t, a, b, at: t.lead(a, b, at) > 0)
close = Relation("{} is close to {} on {}", lambda t, a, b, at: within(t.lead(b, a, at), at))
no_worse = Relation("{} is no worse than {} on {}", is_no_worse)
falls = Relation(
    "{}'s mean falls from {} to {}", lambda t, a, old, new: t.means[a, new] < t.means[a, old]
)
stays = Relation(
    "{}'s mean falls by at most the margin from {} to {}",
    lambda t, a, old, new: within(t.means[a, old] - t.means[a, new], new),
)
lead_grows = Relation(
    "{}'s lead over {} grows from {} to {}",
    lambda t, a, b, old, new: t.lead(a, b, new) > t.lead(a, b, old),
)
all_beat = Relation(
    "POMCwp and both NSGA-IIs all beat {} on {}",
    lambda t, b, at: np.all([t.wins[a, b, at] for a in ("POMCwp", *NSGA.split())], axis=0),
)

BY_SOURCE: dict[str, dict[str, list[Check]]] = {}
BY_SOURCE["Abstract"] = {
    "Given time, POMC beats greedy at spreading influence when the budget pays for a route.": [
        beats(POMCS, GREEDY, quarters(ROUTING, 10000)),
    ],
    "Given time, POMC beats greedy at spreading influence when the budget counts people.": [
        beats(POMCS, GREEDY, quarters(CARDINALITY, 10000, 4)),
    ],
    "On coverage, POMC is as good as NSGA-II for the same evaluations.": [
        *(at_least(1, close("POMCwp", NSGA, [x])) for x in overall(COVERAGE, 100, 1000)),
        close("POMCwp", NSGA, overall(COVERAGE, 5000, 15000)),
        no_worse("POMCwp", NSGA, overall(COVERAGE, 45000)),
        beats("POMCwp", "AdGGA", overall(COVERAGE, 45000)),
    ],
    "EAMC is significantly worse than the other algorithms in most cases.": [
        most(beats(f"{GREEDY} POMCwp {NSGA}", "EAMC", overall(COVERAGE))),
        *(most(beats(x, "EAMC", overall(COVERAGE))) for x in f"GGA POMCwp {NSGA}".split()),
        Check("AdGGA alone does not beat it in most of the published rows"),
    ],
}
BY_SOURCE["Section 5"] = {
    "Given time, NSGA-II beats greedy.": [
        beats(LARGE_NSGA, GREEDY, overall(COVERAGE, 45000)),
        beats(SMALL_NSGA, GREEDY, overall(COVERAGE[:3], 45000)),
        beats(SMALL_NSGA, "AdGGA", overall(COVERAGE[3:], 45000)),
        lower(SMALL_NSGA, "GGA", overall(COVERAGE[3:], 45000)),
    ],
    "POMC improves as the changes go by.": [
        *(falls(POMCS, *(quarters(INFLUENCE, x, k) for k in (1, 4))) for x in (1000, 5000, 10000)),
        beats("GGA", POMCS, quarters(ROUTING, 1000, 1)),
        beats("GGA", POMCS, quarters(CARDINALITY, 5000, 1)),
    ],
}
BY_SOURCE["Section 1"] = {
    "Under random costs, NSGA-II is better than POMC.": [
        lower(SMALL_NSGA, "POMCwp", overall(RANDOM)),
        beats(SMALL_NSGA, "POMCwp", overall(RANDOM, 5000)),
        lower(LARGE_NSGA, "POMCwp", overall(RANDOM[:1], *TAUS[1:])),
        lower(LARGE_NSGA, "POMCwp", overall(RANDOM[1:], *TAUS[2:])),
        Check("At a smaller τ, the published NSGA-II100 has the higher mean"),
    ],
}
BY_SOURCE["Section 4.2"] = {
    "On influence, greedy wins at τ = 100.": [beats(GREEDY, POMCS, quarters(INFLUENCE, 100))],
    "Under routing at τ = 100, POMCwp stops improving.": [
        *(stays("POMCwp", quarters(ROUTING, 100, 2), [x]) for x in quarters(ROUTING, 100, 3, 4)),
        beats("GGA", "POMCwp", quarters(ROUTING, 100, 3, 4)),
    ],
    "The warm-up helps at first, and its effect fades.": [
        beats("POMCwp", "POMC", quarters(ROUTING, 100, 1)),
        beats("POMCwp", "POMC", quarters(CARDINALITY, 100, 1, 2)),
        does_not_beat("POMCwp", "POMC", quarters(ROUTING, 100, 2, 3, 4)),
        does_not_beat("POMCwp", "POMC", quarters(CARDINALITY, 100, 3, 4)),
        lead_grows("POMC", "POMCwp", quarters(INFLUENCE, 100, 1), quarters(INFLUENCE, 100, 4)),
        lead_grows("POMC", "POMCwp", quarters(INFLUENCE, 1000, 1), quarters(INFLUENCE, 1000, 4)),
    ],
    "Under routing at τ = 1000, POMC has caught up by the end.": [
        beats(GREEDY, POMCS, quarters(ROUTING, 1000, 1)),
        beats(POMCS, "AdGGA", quarters(ROUTING, 1000, 4)),
        no_worse(POMCS, "GGA", quarters(ROUTING, 1000, 4)),
    ],
    "Under routing at τ = 5000, POMC matches GGA from the first quarter.": [
        no_worse(POMCS, "GGA", quarters(ROUTING, 5000, 1)),
        beats("POMCwp", "AdGGA", quarters(ROUTING, 5000, 1)),
        does_not_beat("POMC", "AdGGA", quarters(ROUTING, 5000, 1)),
        Check("The prose says so of AdGGA at τ = 1000, periods 101-150, too; its table does not"),
    ],
    "Under routing at τ = 1000 and 5000, the warm-up makes no significant difference.": [
        beats("POMCwp", "POMC", quarters(ROUTING, 100, 1)),
        *(does_not_beat("POMCwp", "POMC", quarters(ROUTING, x, 1)) for x in (1000, 5000)),
        *(no_worse("POMC", "POMCwp", quarters(ROUTING, x, 2, 3, 4)) for x in (1000, 5000)),
    ],
    "Under cardinality, greedy still wins at τ = 1000.": [
        beats(GREEDY, POMCS, quarters(CARDINALITY, 1000)),
    ],
    "Under cardinality at τ = 5000, greedy loses its lead over POMCwp.": [
        beats(GREEDY, "POMCwp", quarters(CARDINALITY, 5000, 1)),
        no_worse("POMCwp", GREEDY, quarters(CARDINALITY, 5000, 2, 3, 4)),
    ],
    "Under cardinality at τ = 10000, POMCwp overtakes greedy sooner than POMC.": [
        beats(GREEDY, POMCS, quarters(CARDINALITY, 10000, 1)),
        beats("POMCwp", GREEDY, quarters(CARDINALITY, 10000, 2, 3, 4)),
        does_not_beat("POMC", "GGA", quarters(CARDINALITY, 10000, 2, 3)),
    ],
}
BY_SOURCE["Sections 4.2, 4.5"] = {
    "Greedy does better where the cost ignores the graph's structure.": [
        falls(GREEDY, quarters(ROUTING, 5000, 4), quarters(CARDINALITY, 5000, 4)),
        falls(GREEDY, overall(OUTDEGREE, 5000), overall(RANDOM, 5000)),
        beats("POMCwp", "GGA", quarters(ROUTING, 5000, 4)),
        beats("POMCwp", "GGA", overall(OUTDEGREE, 5000)),
        does_not_beat("POMCwp", "GGA", quarters(CARDINALITY, 5000, 4)),
        does_not_beat("POMCwp", "GGA", overall(RANDOM, 5000)),
    ],
}
BY_SOURCE["Section 4.5"] = {
    "On coverage, AdGGA does worse than GGA.": [
        lower("GGA", "AdGGA", overall(COVERAGE, 100)),
        most(beats("GGA", "AdGGA", overall(COVERAGE))),
    ],
    "On coverage, GGA wins at τ = 100.": [
        beats("GGA", f"POMCwp EAMC {NSGA}", overall(COVERAGE, 100)),
    ],
    "Under random costs at τ = 100, even AdGGA beats the evolutionary algorithms.": [
        beats("AdGGA", f"POMCwp EAMC {LARGE_NSGA}", overall(RANDOM, 100)),
        lower("AdGGA", SMALL_NSGA, overall(RANDOM, 100)),
    ],
    "EAMC is the worst evolutionary algorithm, and never significantly beats another.": [
        most(all_beat("EAMC", overall(COVERAGE))),
        at_least(100, does_not_beat("EAMC", f"{GREEDY} POMCwp {NSGA}", overall(COVERAGE))),
    ],
    "Only at a large τ does EAMC's mean get below AdGGA's.": [
        beats("AdGGA", "EAMC", overall(COVERAGE, 100)),
        lower("EAMC", "AdGGA", overall(OUTDEGREE, 15000, 45000)),
        lower("EAMC", "AdGGA", overall(RANDOM[:1], 45000)),
        lower("AdGGA", "EAMC", overall(OUTDEGREE, 5000)),
        lower("AdGGA", "EAMC", overall(RANDOM, 15000)),
        lower("AdGGA", "EAMC", overall(RANDOM[1:], 45000)),
    ],
    "At every τ, POMCwp beats EAMC under outdegree costs, and NSGA-II20 under random costs.": [
        beats("POMCwp", "EAMC", overall(OUTDEGREE)),
        beats(SMALL_NSGA, "EAMC", overall(RANDOM)),
    ],
    "On frb30-15 under random costs, NSGA-II beats GGA from τ = 15000.": [
        beats(NSGA, "GGA", overall(RANDOM[:1], 15000, 45000)),
        does_not_beat(NSGA, "GGA", overall(RANDOM[:1], 100, 1000, 5000)),
    ],
    "On frb30-15 under random costs, POMCwp needs τ = 15000 to match NSGA-II.": [
        beats(SMALL_NSGA, "POMCwp", overall(RANDOM[:1], 1000, 5000)),
        no_worse("POMCwp", SMALL_NSGA, overall(RANDOM[:1], 15000)),
        close("POMCwp", LARGE_NSGA, overall(RANDOM[:1], 15000)),
        Check("The published NSGA-II100 still beats it there"),
    ],
    "Under random costs, POMCwp needs τ = 45000 to beat GGA.": [
        beats("POMCwp", "GGA", overall(RANDOM, 45000)),
        does_not_beat("POMCwp", "GGA", overall(RANDOM, *TAUS[:4])),
    ],
    "On frb35-17 under random costs, nothing beats GGA before τ = 45000.": [
        beats(NSGA, "GGA", overall(RANDOM[1:], 45000)),
        does_not_beat(LARGE_NSGA, "GGA", overall(RANDOM[1:], *TAUS[:4])),
        does_not_beat(SMALL_NSGA, "GGA", overall(RANDOM[1:], *TAUS[:3])),
        Check("The published NSGA-II20 does beat GGA at τ = 15000"),
    ],
    "Under random costs and frequent changes, the smaller NSGA-II is better.": [
        beats(SMALL_NSGA, LARGE_NSGA, overall(RANDOM, 100, 1000)),
        beats(SMALL_NSGA, LARGE_NSGA, overall(RANDOM[1:], 5000)),
        lower(SMALL_NSGA, LARGE_NSGA, overall(RANDOM[:1], 5000)),
    ],
    "Under outdegree costs, τ = 5000 is enough for POMCwp to beat greedy.": [
        beats("POMCwp", GREEDY, overall(OUTDEGREE, *TAUS[2:])),
    ],
    "Under outdegree costs, NSGA-II20 beats greedy from τ = 15000, on the smaller graph only.": [
        beats(SMALL_NSGA, GREEDY, overall(OUTDEGREE[:1], 15000, 45000)),
        does_not_beat(SMALL_NSGA, "GGA", overall(OUTDEGREE[1:])),
    ],
    "Under outdegree costs, POMCwp is better than NSGA-II20 at τ = 5000 and 45000.": [
        beats("POMCwp", SMALL_NSGA, overall(OUTDEGREE[1:], 5000, 45000)),
        lower("POMCwp", SMALL_NSGA, overall(OUTDEGREE[:1], 5000, 45000)),
    ],
    "Under outdegree costs, NSGA-II100 beats greedy, EAMC and NSGA-II20 from τ = 1000.": [
        beats(LARGE_NSGA, "AdGGA EAMC", overall(OUTDEGREE, *TAUS[1:])),
        beats(LARGE_NSGA, "GGA", overall(OUTDEGREE, *TAUS[2:])),
        beats(LARGE_NSGA, "GGA", overall(OUTDEGREE[:1], 1000)),
        beats(LARGE_NSGA, SMALL_NSGA, overall(OUTDEGREE, *TAUS[1:4])),
        beats(LARGE_NSGA, SMALL_NSGA, overall(OUTDEGREE[1:], 45000)),
        Check("The published tables do not find the other two comparisons significant"),
    ],
    "The larger graph is harder for the evolutionary algorithms.": [
        lead_grows(
            "GGA",
            f"POMCwp EAMC {NSGA}",
            overall(SMALL_GRAPH, 100, 1000),
            overall(LARGE_GRAPH, 100, 1000),
        ),
        beats("GGA", SMALL_NSGA, overall(LARGE_GRAPH, 1000)),
        does_not_beat("GGA", SMALL_NSGA, overall(SMALL_GRAPH, 1000)),
    ],
}


class Claim(NamedTuple):
    says: str
    source: str
    checks: list[Check]

    @property
    def conditions(self) -> list[Condition]:
        return [condition for check in self.checks for condition in check.conditions]


CLAIMS = [
    Claim(x, source, checks) for source, own in BY_SOURCE.items() for x, checks in own.items()
]
