"""Every statement that the paper's prose makes about its tables, as conditions on a table.

The wording is ours. *Beats* means *is significantly better than*. The published tables meet every
condition, so we ask no more of our runs than the paper shows of its own; where its prose goes
beyond its tables, the check says what it leaves out. Every claim asks for some significant
difference, so none holds merely because a test is weak.
"""

from collections.abc import Iterable
from itertools import product

import numpy as np

from dynsub.experiment.conditions import (
    Claim,
    Condition,
    Row,
    Table,
    at_least,
    cells_read,
    most,
    place,
)

GREEDY, POMCS, NSGA = "GGA AdGGA", "POMC POMCwp", "NSGA-II20 NSGA-II100"
SMALL_NSGA, LARGE_NSGA = NSGA.split()
RANDOM = ("frb30-15/random", "frb35-17/random")
OUTDEGREE = ("frb30-15/outdegree", "frb35-17/outdegree")
COVERAGE, INFLUENCE = RANDOM + OUTDEGREE, ("routing", "cardinality")
ROUTING, CARDINALITY = INFLUENCE[:1], INFLUENCE[1:]
TAUS = (100, 1000, 5000, 15000, 45000)
QUARTERS = {1: "1-50", 2: "51-100", 3: "101-150", 4: "151-200"}
ABSTRACT, ON_INFLUENCE, ON_COVERAGE = "Abstract", "Section 4.2", "Section 4.5"

# How far a mean may trail and still be "no worse": 2 people, or 1% of a graph's nodes. The paper
# states no margin, so these are ours.
MARGINS = {"routing": 2.0, "cardinality": 2.0, "frb30-15": 4.5, "frb35-17": 5.95}


def overall(instances: Iterable[str], *taus: int) -> list[Row]:
    """Rows of Tables 2 and 3."""
    return list(product(instances, taus, ["1-200"]))


def quarters(instances: Iterable[str], tau: int, *numbers: int) -> list[Row]:
    """Rows of Table 1: the quarters with these numbers, or else all four."""
    return list(product(instances, [tau], [QUARTERS[k] for k in numbers or QUARTERS]))


def margin(row: Row) -> float:
    return MARGINS[row[0].partition("/")[0]]


def close(t: Table, firsts: str, seconds: str, rows: list[Row]) -> list[Condition]:
    def holds(row: Row, a: str, b: str) -> np.ndarray:
        return t.lead(row, b, a) <= margin(row)

    return t.each("is within the margin of", firsts, seconds, rows, holds)


def no_worse(t: Table, firsts: str, seconds: str, rows: list[Row]) -> list[Condition]:
    """Not significantly worse, and within the margin too."""

    def holds(row: Row, a: str, b: str) -> np.ndarray:
        return ~t.wins[row, b, a] & (t.lead(row, b, a) <= margin(row))

    return t.each("is no worse than", firsts, seconds, rows, holds)


def falls(t: Table, algorithm: str, old: Row, new: Row, *, by: float = 0) -> Condition:
    says = f"{algorithm}'s mean falls from {place(old)} to {place(new)}"
    met = t.means[old, algorithm] - t.means[new, algorithm] > by
    return Condition(says, met, cells_read([old, new], algorithm))


def lead_grows(t: Table, first: str, second: str, old: Row, new: Row) -> Condition:
    says = f"{first} leads {second} by more on {place(new)} than on {place(old)}"
    met = t.lead(new, first, second) > t.lead(old, first, second)
    return Condition(says, met, cells_read([old, new], first, second))


def as_good_as_nsga(t: Table) -> list[Condition]:
    close_to_one = [
        at_least(1, close(t, "POMCwp", NSGA, [row]), f"POMCwp is near an NSGA-II on {place(row)}")
        for row in overall(COVERAGE, 100, 1000)
    ]
    return (
        close_to_one
        + close(t, "POMCwp", NSGA, overall(COVERAGE, 5000, 15000))
        + no_worse(t, "POMCwp", NSGA, overall(COVERAGE, 45000))
        + t.beats("POMCwp", "AdGGA", overall(COVERAGE, 45000))
    )


def eamc_is_worse(t: Table) -> list[Condition]:
    rows, rivals = overall(COVERAGE, *TAUS), f"GGA POMCwp {NSGA}"
    each = [most(t.beats(x, "EAMC", rows), f"{x} beats EAMC") for x in rivals.split()]
    return [most(t.beats(f"{rivals} AdGGA", "EAMC", rows), "the others beat EAMC"), *each]


def eamc_never_wins(t: Table) -> list[Condition]:
    rows = overall(COVERAGE, *TAUS)
    last = [at_least(3, t.beats(f"POMCwp {NSGA}", "EAMC", [row]), "") for row in rows]
    never = t.does_not_beat("EAMC", f"{GREEDY} POMCwp {NSGA}", rows)
    return [
        most(last, "all three other evolutionary algorithms beat EAMC"),
        at_least(len(never), never, "EAMC beats no algorithm anywhere"),
    ]


def improves(t: Table) -> list[Condition]:
    return [
        falls(t, x, *quarters([name], tau, 1, 4))
        for name, tau, x in product(INFLUENCE, (1000, 5000, 10000), POMCS.split())
    ] + t.beats("GGA", POMCS, quarters(ROUTING, 1000, 1) + quarters(CARDINALITY, 5000, 1))


def stalls(t: Table) -> list[Condition]:
    second, *later = quarters(ROUTING, 100, 2, 3, 4)
    stays = [falls(t, "POMCwp", second, row, by=margin(row)).negated() for row in later]
    return stays + t.beats("GGA", "POMCwp", later)


def fades(t: Table) -> list[Condition]:
    shrinks = [
        lead_grows(t, "POMCwp", "POMC", *quarters([name], tau, 4, 1))
        for name, tau in product(INFLUENCE, (100, 1000))
    ]
    early = quarters(ROUTING, 100, 1) + quarters(CARDINALITY, 100, 1, 2)
    late = quarters(ROUTING, 100, 2, 3, 4) + quarters(CARDINALITY, 100, 3, 4)
    return t.beats("POMCwp", "POMC", early) + t.does_not_beat("POMCwp", "POMC", late) + shrinks


def structure_hurts_greedy(t: Table) -> list[Condition]:
    blind = quarters(CARDINALITY, 5000, 4) + overall(RANDOM, 5000)
    tied = quarters(ROUTING, 5000, 4) + overall(OUTDEGREE, 5000)
    lower = [falls(t, x, *rows) for x in GREEDY.split() for rows in zip(tied, blind, strict=True)]
    return lower + t.beats("POMCwp", "GGA", tied) + t.does_not_beat("POMCwp", "GGA", blind)


def larger_graph_is_harder(t: Table) -> list[Condition]:
    further = [
        lead_grows(t, "GGA", x, *overall(pair, tau))
        for x, pair, tau in product(f"POMCwp EAMC {NSGA}".split(), (RANDOM, OUTDEGREE), (100, 1000))
    ]
    return (
        further
        + t.beats("GGA", SMALL_NSGA, overall([RANDOM[1], OUTDEGREE[1]], 1000))
        + t.does_not_beat("GGA", SMALL_NSGA, overall([RANDOM[0], OUTDEGREE[0]], 1000))
    )


CLAIMS = [
    Claim(
        "Given time, POMC beats greedy at spreading influence when the budget pays for a route.",
        ABSTRACT,
        "Under routing at τ = 10000, both POMCs beat both greedy algorithms in every quarter.",
        lambda t: t.beats(POMCS, GREEDY, quarters(ROUTING, 10000)),
    ),
    Claim(
        "Given time, POMC beats greedy at spreading influence when the budget counts people.",
        ABSTRACT,
        "Under cardinality at τ = 10000, both POMCs beat both greedy algorithms in the last "
        "quarter.",
        lambda t: t.beats(POMCS, GREEDY, quarters(CARDINALITY, 10000, 4)),
    ),
    Claim(
        "On coverage, POMC is as good as NSGA-II for the same evaluations.",
        ABSTRACT,
        "On every instance, POMCwp is within the margin of one NSGA-II at τ = 100 and 1000, and "
        "of both from τ = 5000 on. At τ = 45000 neither beats it, while it beats AdGGA.",
        as_good_as_nsga,
    ),
    Claim(
        "EAMC is significantly worse than the other algorithms in most cases.",
        ABSTRACT,
        "EAMC is beaten in most of its 100 comparisons, and by each rival in most of the 20 rows. "
        "The latter leaves out AdGGA, for which the published tables do not meet it.",
        eamc_is_worse,
    ),
    Claim(
        "Given time, NSGA-II beats greedy.",
        "Section 5",
        "At τ = 45000 both NSGA-IIs beat both greedy algorithms on every instance. For NSGA-II20 "
        "against GGA on frb35-17/outdegree, the published tables show only a lower mean.",
        lambda t: (
            t.beats(LARGE_NSGA, GREEDY, overall(COVERAGE, 45000))
            + t.beats(SMALL_NSGA, GREEDY, overall(COVERAGE[:3], 45000))
            + t.beats(SMALL_NSGA, "AdGGA", overall(COVERAGE[3:], 45000))
            + t.lower(SMALL_NSGA, "GGA", overall(COVERAGE[3:], 45000))
        ),
    ),
    Claim(
        "POMC improves as the changes go by.",
        "Section 5",
        "From τ = 1000 on, both POMCs have a lower mean in the last quarter than in the first, in "
        "which GGA still beats them (routing at τ = 1000, cardinality at 5000).",
        improves,
    ),
    Claim(
        "Under random costs, NSGA-II is better than POMC.",
        "Section 1",
        "On both graphs, NSGA-II20 has a lower mean than POMCwp at every τ, and beats it at 5000.",
        lambda t: (
            t.lower(SMALL_NSGA, "POMCwp", overall(RANDOM, *TAUS))
            + t.beats(SMALL_NSGA, "POMCwp", overall(RANDOM, 5000))
        ),
    ),
    Claim(
        "On influence, greedy wins at τ = 100.",
        ON_INFLUENCE,
        "Both greedy algorithms beat both POMCs in every quarter, under both constraints.",
        lambda t: t.beats(GREEDY, POMCS, quarters(INFLUENCE, 100)),
    ),
    Claim(
        "Under routing at τ = 100, POMCwp stops improving.",
        ON_INFLUENCE,
        "In the last two quarters its mean is not below the second's by more than the margin, and "
        "GGA beats it.",
        stalls,
    ),
    Claim(
        "The warm-up helps at first, and its effect fades.",
        ON_INFLUENCE,
        "At τ = 100, POMCwp beats POMC in the first quarter under routing, in the first two under "
        "cardinality, and not later. At τ = 100 and 1000 its lead shrinks from first to last.",
        fades,
    ),
    Claim(
        "Under routing at τ = 1000, POMC has caught up by the end.",
        ON_INFLUENCE,
        "Greedy beats both POMCs in the first quarter. In the last they beat AdGGA, and are no "
        "worse than GGA.",
        lambda t: (
            t.beats(GREEDY, POMCS, quarters(ROUTING, 1000, 1))
            + t.beats(POMCS, "AdGGA", quarters(ROUTING, 1000, 4))
            + no_worse(t, POMCS, "GGA", quarters(ROUTING, 1000, 4))
        ),
    ),
    Claim(
        "Under routing at τ = 5000, POMC matches GGA from the first quarter.",
        ON_INFLUENCE,
        "There both POMCs are no worse than GGA, and only POMCwp beats AdGGA. The prose says the "
        "latter of the third quarter at τ = 1000 too, which the published table does not meet.",
        lambda t: (
            no_worse(t, POMCS, "GGA", quarters(ROUTING, 5000, 1))
            + t.beats("POMCwp", "AdGGA", quarters(ROUTING, 5000, 1))
            + t.does_not_beat("POMC", "AdGGA", quarters(ROUTING, 5000, 1))
        ),
    ),
    Claim(
        "Under routing at τ = 1000 and 5000, the warm-up makes no significant difference.",
        ON_INFLUENCE,
        "POMCwp does not beat POMC in the first quarter, as it does at τ = 100. In the later "
        "quarters POMC is no worse.",
        lambda t: (
            t.beats("POMCwp", "POMC", quarters(ROUTING, 100, 1))
            + t.does_not_beat("POMCwp", "POMC", quarters(ROUTING, 1000, 1))
            + t.does_not_beat("POMCwp", "POMC", quarters(ROUTING, 5000, 1))
            + no_worse(t, "POMC", "POMCwp", quarters(ROUTING, 1000, 2, 3, 4))
            + no_worse(t, "POMC", "POMCwp", quarters(ROUTING, 5000, 2, 3, 4))
        ),
    ),
    Claim(
        "Under cardinality, greedy still wins at τ = 1000.",
        ON_INFLUENCE,
        "Both greedy algorithms beat both POMCs in every quarter.",
        lambda t: t.beats(GREEDY, POMCS, quarters(CARDINALITY, 1000)),
    ),
    Claim(
        "Under cardinality at τ = 5000, greedy loses its lead over POMCwp.",
        ON_INFLUENCE,
        "Both greedy algorithms beat POMCwp in the first quarter, and after that it is no worse. "
        "GGA still beats POMC in the second.",
        lambda t: (
            t.beats(GREEDY, "POMCwp", quarters(CARDINALITY, 5000, 1))
            + no_worse(t, "POMCwp", GREEDY, quarters(CARDINALITY, 5000, 2, 3, 4))
            + t.beats("GGA", "POMC", quarters(CARDINALITY, 5000, 2))
        ),
    ),
    Claim(
        "Under cardinality at τ = 10000, POMCwp overtakes greedy sooner than POMC.",
        ON_INFLUENCE,
        "Greedy beats both in the first quarter. POMCwp beats greedy from the second on, and POMC "
        "does not beat GGA before the last.",
        lambda t: (
            t.beats(GREEDY, POMCS, quarters(CARDINALITY, 10000, 1))
            + t.beats("POMCwp", GREEDY, quarters(CARDINALITY, 10000, 2, 3, 4))
            + t.does_not_beat("POMC", "GGA", quarters(CARDINALITY, 10000, 2, 3))
        ),
    ),
    Claim(
        "Greedy does better where the cost ignores the graph's structure.",
        "Sections 4.2, 4.5",
        "Its means are lower under cardinality than routing, and under random than outdegree "
        "costs. At τ = 5000, POMCwp ends up beating GGA under routing and outdegree costs alone.",
        structure_hurts_greedy,
    ),
    Claim(
        "On coverage, AdGGA does worse than GGA.",
        ON_COVERAGE,
        "GGA has the lower mean on every instance, and beats AdGGA in most of the 20 rows.",
        lambda t: [
            *t.lower("GGA", "AdGGA", overall(COVERAGE, 100)),
            most(t.beats("GGA", "AdGGA", overall(COVERAGE, *TAUS)), "GGA beats AdGGA"),
        ],
    ),
    Claim(
        "On coverage, GGA wins at τ = 100.",
        ON_COVERAGE,
        "GGA beats every evolutionary algorithm on every instance.",
        lambda t: t.beats("GGA", f"POMCwp EAMC {NSGA}", overall(COVERAGE, 100)),
    ),
    Claim(
        "Under random costs at τ = 100, even AdGGA beats the evolutionary algorithms.",
        ON_COVERAGE,
        "AdGGA beats POMCwp, EAMC and NSGA-II100 on both graphs. Against NSGA-II20 the published "
        "tables show only a lower mean.",
        lambda t: (
            t.beats("AdGGA", f"POMCwp EAMC {LARGE_NSGA}", overall(RANDOM, 100))
            + t.lower("AdGGA", SMALL_NSGA, overall(RANDOM, 100))
        ),
    ),
    Claim(
        "EAMC is the worst evolutionary algorithm, and never significantly beats another.",
        ON_COVERAGE,
        "The three other evolutionary algorithms all beat it in most of the 20 rows, and it wins "
        "none of its 100 comparisons.",
        eamc_never_wins,
    ),
    Claim(
        "Only at a large τ does EAMC's mean get below AdGGA's.",
        ON_COVERAGE,
        "AdGGA beats EAMC at τ = 100. EAMC's mean is lower from τ = 15000 under outdegree costs, "
        "and under random costs only on frb30-15 at 45000.",
        lambda t: (
            t.beats("AdGGA", "EAMC", overall(COVERAGE, 100))
            + t.lower(
                "EAMC", "AdGGA", overall(OUTDEGREE, 15000, 45000) + overall(RANDOM[:1], 45000)
            )
            + t.lower("AdGGA", "EAMC", overall(OUTDEGREE, 5000) + overall(RANDOM, 15000))
            + t.lower("AdGGA", "EAMC", overall(RANDOM[1:], 45000))
        ),
    ),
    Claim(
        "POMCwp and NSGA-II20 are better than EAMC at every τ.",
        ON_COVERAGE,
        "POMCwp beats EAMC under outdegree costs, and NSGA-II20 beats it under random costs.",
        lambda t: (
            t.beats("POMCwp", "EAMC", overall(OUTDEGREE, *TAUS))
            + t.beats(SMALL_NSGA, "EAMC", overall(RANDOM, *TAUS))
        ),
    ),
    Claim(
        "On frb30-15 under random costs, NSGA-II beats GGA from τ = 15000.",
        ON_COVERAGE,
        "Both NSGA-IIs beat GGA at τ = 15000 and 45000, and neither does at a smaller τ.",
        lambda t: (
            t.beats(NSGA, "GGA", overall(RANDOM[:1], 15000, 45000))
            + t.does_not_beat(NSGA, "GGA", overall(RANDOM[:1], 100, 1000, 5000))
        ),
    ),
    Claim(
        "On frb30-15 under random costs, POMCwp needs τ = 15000 to match NSGA-II.",
        ON_COVERAGE,
        "NSGA-II20 beats POMCwp at τ = 1000 and 5000, and at 15000 POMCwp is no worse. The "
        "published NSGA-II100 still beats it there, so against that we ask only for the margin.",
        lambda t: (
            t.beats(SMALL_NSGA, "POMCwp", overall(RANDOM[:1], 1000, 5000))
            + no_worse(t, "POMCwp", SMALL_NSGA, overall(RANDOM[:1], 15000))
            + close(t, "POMCwp", LARGE_NSGA, overall(RANDOM[:1], 15000))
        ),
    ),
    Claim(
        "Under random costs, POMCwp needs τ = 45000 to beat GGA.",
        ON_COVERAGE,
        "On both graphs, POMCwp beats GGA at τ = 45000 and at no smaller τ.",
        lambda t: (
            t.beats("POMCwp", "GGA", overall(RANDOM, 45000))
            + t.does_not_beat("POMCwp", "GGA", overall(RANDOM, *TAUS[:4]))
        ),
    ),
    Claim(
        "On frb35-17 under random costs, nothing beats GGA before τ = 45000.",
        ON_COVERAGE,
        "Both NSGA-IIs beat GGA at τ = 45000, and not before. That leaves out NSGA-II20 at 15000, "
        "which beats GGA in the published table.",
        lambda t: (
            t.beats(NSGA, "GGA", overall(RANDOM[1:], 45000))
            + t.does_not_beat(LARGE_NSGA, "GGA", overall(RANDOM[1:], *TAUS[:4]))
            + t.does_not_beat(SMALL_NSGA, "GGA", overall(RANDOM[1:], *TAUS[:3]))
        ),
    ),
    Claim(
        "Under random costs and frequent changes, the smaller NSGA-II is better.",
        ON_COVERAGE,
        "NSGA-II20 beats NSGA-II100 on both graphs up to τ = 5000. On frb30-15 at 5000 the "
        "published tables show only a lower mean.",
        lambda t: (
            t.beats(SMALL_NSGA, LARGE_NSGA, overall(RANDOM, 100, 1000) + overall(RANDOM[1:], 5000))
            + t.lower(SMALL_NSGA, LARGE_NSGA, overall(RANDOM[:1], 5000))
        ),
    ),
    Claim(
        "Under outdegree costs, τ = 5000 is enough for POMCwp to beat greedy.",
        ON_COVERAGE,
        "From τ = 5000 on, POMCwp beats both greedy algorithms on both graphs.",
        lambda t: t.beats("POMCwp", GREEDY, overall(OUTDEGREE, *TAUS[2:])),
    ),
    Claim(
        "Under outdegree costs, NSGA-II20 beats greedy from τ = 15000, on the smaller graph only.",
        ON_COVERAGE,
        "It beats both greedy algorithms on frb30-15 at τ = 15000 and 45000, and never beats GGA "
        "on frb35-17.",
        lambda t: (
            t.beats(SMALL_NSGA, GREEDY, overall(OUTDEGREE[:1], 15000, 45000))
            + t.does_not_beat(SMALL_NSGA, "GGA", overall(OUTDEGREE[1:], *TAUS))
        ),
    ),
    Claim(
        "Under outdegree costs, POMCwp is better than NSGA-II20 at τ = 5000 and 45000.",
        ON_COVERAGE,
        "It beats NSGA-II20 there on frb35-17. On frb30-15 the published tables show only a lower "
        "mean.",
        lambda t: (
            t.beats("POMCwp", SMALL_NSGA, overall(OUTDEGREE[1:], 5000, 45000))
            + t.lower("POMCwp", SMALL_NSGA, overall(OUTDEGREE[:1], 5000, 45000))
        ),
    ),
    Claim(
        "Under outdegree costs, NSGA-II100 beats greedy, EAMC and NSGA-II20 from τ = 1000.",
        ON_COVERAGE,
        "NSGA-II100 beats those four on both graphs, at every τ from 1000 on. That leaves out the "
        "two of these 32 comparisons that the published tables do not find significant.",
        lambda t: (
            t.beats(LARGE_NSGA, "AdGGA EAMC", overall(OUTDEGREE, *TAUS[1:]))
            + t.beats(
                LARGE_NSGA, "GGA", overall(OUTDEGREE, *TAUS[2:]) + overall(OUTDEGREE[:1], 1000)
            )
            + t.beats(LARGE_NSGA, SMALL_NSGA, overall(OUTDEGREE, *TAUS[1:4]))
            + t.beats(LARGE_NSGA, SMALL_NSGA, overall(OUTDEGREE[1:], 45000))
        ),
    ),
    Claim(
        "The larger graph is harder for the evolutionary algorithms.",
        ON_COVERAGE,
        "At τ = 100 and 1000, GGA's lead over each is greater on frb35-17. At 1000, GGA beats "
        "NSGA-II20 on that graph alone.",
        larger_graph_is_harder,
    ),
]
