"""What the paper's prose says of its experiments, restated as checks on a table of cells.

A check is a list of conditions. The published tables meet all of them, so we ask no more of our
runs than the paper shows of its own.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import NamedTuple

import pandas as pd

from dynsub.experiment.tables import CELL, pairs

GREEDY, POMCS, NSGA = ("GGA", "AdGGA"), ("POMC", "POMCwp"), ("NSGA-II20", "NSGA-II100")
EVOLUTIONARY = ("POMCwp", "EAMC", *NSGA)
RANDOM = ("frb30-15/random", "frb35-17/random")
OUTDEGREE = ("frb30-15/outdegree", "frb35-17/outdegree")
COVERAGE, INFLUENCE = RANDOM + OUTDEGREE, ("routing", "cardinality")
QUARTERS, WHOLE = ("1-50", "51-100", "101-150", "151-200"), ("1-200",)
TAUS = (100, 1000, 5000, 15000, 45000)
HOLDS, PARTLY, FAILS, UNTESTED = "holds", "in part", "fails", "not tested"

Conditions = dict[tuple[str, str], bool]  # by instance and description


class Table:
    """Look-ups in a table of cells. A cell that was not run raises KeyError."""

    def __init__(self, cells: pd.DataFrame) -> None:
        self.means = cells.set_index(CELL)["mean"].to_dict()
        self.signs = {}
        for *row, first, second, sign in pairs(cells).itertuples(index=False):
            self.signs[*row, first, second], self.signs[*row, second, first] = sign, -sign

    def beats(
        self,
        winners: Iterable[str],
        losers: Iterable[str],
        instances: Iterable[str],
        taus: Iterable[int],
        intervals: Iterable[str] = WHOLE,
        expected: bool = True,
    ) -> Conditions:
        """That each winner is significantly better than each loser, or else that it is not."""
        return {
            (name, f"{a} against {b}, {place(name, *when)}"): (self.signs[name, *when, a, b] == 1)
            == expected
            for name, *when, a, b in product(instances, taus, intervals, winners, losers)
        }


def place(*row: object) -> str:
    instance, tau, interval = row
    return f"τ = {tau}" + f", periods {interval}" * (instance in INFLUENCE)


def improves(t: Table) -> Conditions:
    rows = product(INFLUENCE, (1000, 5000, 10000), POMCS)
    return {
        (name, f"{a}, τ = {tau}"): t.means[name, tau, "151-200", a] < t.means[name, tau, "1-50", a]
        for name, tau, a in rows
    }


def fades(t: Table) -> Conditions:
    def lead(*row: object) -> float:
        return t.means[*row, "POMC"] - t.means[*row, "POMCwp"]

    return t.beats(["POMCwp"], ["POMC"], INFLUENCE, [100], ["1-50"]) | {
        (name, f"its lead shrinks, τ = {tau}"): lead(name, tau, "151-200") < lead(name, tau, "1-50")
        for name, tau in product(INFLUENCE, (100, 1000))
    }


def adaptive_is_worse(t: Table) -> Conditions:
    return {
        (name, "GGA has the lower mean"): t.means[name, 100, "1-200", "GGA"]
        < t.means[name, 100, "1-200", "AdGGA"]
        for name in COVERAGE
    }


def larger_is_better(t: Table) -> Conditions:
    def beats(losers: list[str], taus: Iterable[int], graph: int) -> Conditions:
        return t.beats(["NSGA-II100"], losers, [OUTDEGREE[graph]], taus)

    return (
        beats([*GREEDY, "EAMC"], TAUS[1:], 0)
        | beats(["NSGA-II20"], TAUS[1:4], 0)
        | beats(["AdGGA", "EAMC", "NSGA-II20"], TAUS[1:], 1)
        | beats(["GGA"], TAUS[2:], 1)
    )


class Claim(NamedTuple):
    study: str
    says: str
    check: str
    conditions: Callable[[Table], Conditions]
    in_abstract: str = ""  # the finding of the abstract that rests on it


CLAIMS = [
    Claim(
        "influence",
        "On influence, greedy wins at τ = 100.",
        "Both greedy algorithms beat both POMCs in every interval, under both constraints.",
        lambda t: t.beats(GREEDY, POMCS, INFLUENCE, [100], QUARTERS),
    ),
    Claim(
        "influence",
        "The warm-up helps at first, and its effect fades.",
        "POMCwp beats POMC in the first interval at τ = 100. At τ = 100 and 1000, its lead in the "
        "mean is smaller in the last interval than in the first.",
        fades,
    ),
    Claim(
        "influence",
        "POMC improves as the changes go by.",
        "From τ = 1000 on, both POMCs have a lower mean in the last interval than in the first.",
        improves,
    ),
    Claim(
        "influence",
        "Under routing at τ = 1000, POMC has caught up by the end.",
        "In the last interval both POMCs beat AdGGA, and GGA beats neither.",
        lambda t: (
            t.beats(POMCS, ["AdGGA"], ["routing"], [1000], ["151-200"])
            | t.beats(["GGA"], POMCS, ["routing"], [1000], ["151-200"], expected=False)
        ),
    ),
    Claim(
        "influence",
        "Under routing at τ = 10000, POMC beats greedy throughout.",
        "Both POMCs beat both greedy algorithms in every interval.",
        lambda t: t.beats(POMCS, GREEDY, ["routing"], [10000], QUARTERS),
        "Given time, POMC beats greedy at spreading influence when the budget pays for a route",
    ),
    Claim(
        "influence",
        "Under cardinality, greedy still wins at τ = 1000.",
        "Both greedy algorithms beat both POMCs in every interval.",
        lambda t: t.beats(GREEDY, POMCS, ["cardinality"], [1000], QUARTERS),
    ),
    Claim(
        "influence",
        "Under cardinality at τ = 5000, greedy loses its lead over POMCwp.",
        "After the first interval, neither greedy algorithm beats POMCwp.",
        lambda t: t.beats(GREEDY, ["POMCwp"], ["cardinality"], [5000], QUARTERS[1:], False),
    ),
    Claim(
        "influence",
        "Under cardinality at τ = 10000, POMC overtakes greedy.",
        "POMCwp beats both greedy algorithms from the second interval on, and POMC in the last.",
        lambda t: (
            t.beats(["POMCwp"], GREEDY, ["cardinality"], [10000], QUARTERS[1:])
            | t.beats(["POMC"], GREEDY, ["cardinality"], [10000], QUARTERS[3:])
        ),
        "It does so too when the budget is a number of people, by the estimates that it records",
    ),
    Claim(
        "coverage",
        "On coverage, GGA wins at τ = 100.",
        "GGA beats every evolutionary algorithm on every instance.",
        lambda t: t.beats(["GGA"], EVOLUTIONARY, COVERAGE, [100]),
    ),
    Claim(
        "coverage",
        "On coverage, AdGGA does worse than GGA.",
        "GGA has the lower mean on every instance.",
        adaptive_is_worse,
    ),
    Claim(
        "coverage",
        "EAMC never significantly beats another algorithm.",
        "EAMC beats none of the five others, on any instance, at any τ.",
        lambda t: t.beats(["EAMC"], [*GREEDY, "POMCwp", *NSGA], COVERAGE, TAUS, expected=False),
        "On coverage, EAMC beats none of the other algorithms",
    ),
    Claim(
        "coverage",
        "POMCwp and NSGA-II20 are better than EAMC at every τ.",
        "POMCwp beats EAMC under outdegree costs, and NSGA-II20 beats it under random costs.",
        lambda t: (
            t.beats(["POMCwp"], ["EAMC"], OUTDEGREE, TAUS)
            | t.beats(["NSGA-II20"], ["EAMC"], RANDOM, TAUS)
        ),
    ),
    Claim(
        "coverage",
        "Under outdegree costs, τ = 5000 is enough for POMCwp to beat greedy.",
        "From τ = 5000 on, POMCwp beats both greedy algorithms on both graphs.",
        lambda t: t.beats(["POMCwp"], GREEDY, OUTDEGREE, TAUS[2:]),
    ),
    Claim(
        "coverage",
        "Under random costs, POMCwp needs τ = 45000 to beat GGA.",
        "On both graphs, POMCwp beats GGA at τ = 45000 and at no smaller τ.",
        lambda t: (
            t.beats(["POMCwp"], ["GGA"], RANDOM, TAUS[4:])
            | t.beats(["POMCwp"], ["GGA"], RANDOM, TAUS[:4], expected=False)
        ),
    ),
    Claim(
        "coverage",
        "Under outdegree costs, NSGA-II100 beats greedy, EAMC and NSGA-II20 from τ = 1000.",
        "NSGA-II100 beats those four on both graphs, at every τ from 1000 on. We leave out the two "
        "of these 32 comparisons that the paper's own tables do not find significant.",
        larger_is_better,
    ),
    Claim(
        "coverage",
        "Under random costs and frequent changes, the smaller NSGA-II is better.",
        "NSGA-II20 beats NSGA-II100 on both graphs, at τ = 100 and 1000.",
        lambda t: t.beats(["NSGA-II20"], ["NSGA-II100"], RANDOM, TAUS[:2]),
    ),
    Claim(
        "coverage",
        "Given time, POMC is as good as NSGA-II.",
        "At τ = 45000, neither NSGA-II beats POMCwp on any instance.",
        lambda t: t.beats(NSGA, ["POMCwp"], COVERAGE, TAUS[4:], expected=False),
        "Given time, POMC is as good as NSGA-II",
    ),
]


def judge(
    cells: pd.DataFrame, study: str | None = None, on: Sequence[str] = COVERAGE + INFLUENCE
) -> pd.DataFrame:
    """A claim holds if all its conditions do, holds in part if half do, and otherwise fails.

    Only the conditions about the instances `on` count. `score` is the share of them that is met.
    """
    table = Table(cells)
    rows: list[tuple] = []
    for claim in (claim for claim in CLAIMS if study in (None, claim.study)):
        try:
            asked = {key: met for key, met in claim.conditions(table).items() if key[0] in on}
        except KeyError:
            rows.append((claim.says, claim.check, UNTESTED, math.nan, UNTESTED, ""))
            continue
        if asked:
            unmet = [": ".join(key) for key, met in asked.items() if not met]
            met = len(asked) - len(unmet)
            verdict = HOLDS if not unmet else PARTLY if met >= len(unmet) else FAILS
            counted = f"{verdict} ({met}/{len(asked)})"
            rows.append(
                (claim.says, claim.check, verdict, met / len(asked), counted, "; ".join(unmet))
            )
    return pd.DataFrame(rows, columns=["claim", "check", "verdict", "score", "counted", "unmet"])


def side_by_side(tables: dict[str, pd.DataFrame], study: str | None = None) -> pd.DataFrame:
    """Each claim's verdict under each of several tables."""
    judged = {name: judge(cells, study).set_index("claim") for name, cells in tables.items()}
    return pd.DataFrame({name: x["counted"] for name, x in judged.items()}).reset_index()
