"""The verdict: each claim judged once, the headline, one picture, and questions to the authors."""

from collections.abc import Iterator
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dynsub.execution.runs import Run
from dynsub.experiment.conditions import (
    FAILS,
    HOLDS,
    NEAR_MISS,
    PARTLY,
    UNTESTED,
    Condition,
    Table,
    judged,
    versions,
)
from dynsub.experiment.style import GREY, look
from dynsub.notebook_helpers import noise_audit, population_dynamics
from dynsub.paper import claims, studies, tables
from dynsub.paper.profiles import Settings
from dynsub.paper.theorems import THEOREMS

RESAMPLES = 1000
CSV_COLUMNS = ["claim", "source", "verdict", "score", "stability", "audited"]
FIGURE_3 = "Section 4.5, Figure 3"
# The abstract's four claims, as parts of a sentence.
FINDINGS = (
    "given time, POMC beats greedy at spreading influence along a route",
    "given time, POMC beats greedy at choosing a number of influential people",
    "POMC is as good as NSGA-II on coverage",
    "EAMC is worse than the others in most cases",
)


def judge_all(errors: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """A row for each claim: the abstract's, the theorems, and then the others."""
    recorded = Table.of_errors(errors, resamples=RESAMPLES, seed=settings.seed)
    fresh = errors.assign(error=errors["audited_error"].fillna(errors["error"]))
    audited = Table.of_errors(fresh, resamples=RESAMPLES, seed=settings.seed)
    rows = []
    for claim in claims.CLAIMS:
        conditions = claim.conditions_on(recorded)
        row = {"claim": claim.says, "source": claim.source, "check": claim.check, "audited": ""}
        if any(name in claims.INFLUENCE for x in conditions for name, _, _ in x.cells):
            row["audited"] = judged(claim.conditions_on(audited)).verdict
        rows.append(row | judged(conditions)._asdict())
    theorems = [
        {"claim": f"{x.name}: {x.paper_says}", "source": f"Section {x.section}"}
        | {"verdict": x.status, "audited": "", "check": None}
        for x in THEOREMS
    ]
    first = len(FINDINGS)
    return pd.DataFrame([*rows[:first], *theorems, *rows[first:], *on_figure_3(settings)])


def on_figure_3(settings: Settings) -> Iterator[dict[str, Any]]:
    """The paper shows one run. We ask that most of our sequences show the same."""
    instance, count = studies.instance("frb30-15/outdegree", settings), settings.grid.runs
    algorithm, found = settings.choices.algorithm("POMCwp", instance), []
    for k in range(count):
        budgets = instance.walk.sequence(settings.seed, k, 200)
        run = Run(instance.problem, algorithm, budgets, population_dynamics.TAU, settings.seed, k)
        found.append(population_dynamics.judge_statements(population_dynamics.size_changes(run)))
    for statements in zip(*found, strict=True):
        shown = np.array([x.holds for x in statements])
        met = shown[versions(count, RESAMPLES, settings.seed)].mean(axis=1) > 0.5
        check = f"Most sequences show it, in the run of Figure 3. Here {shown.sum()} of {count} do."
        judgement = judged([Condition("most sequences show it", met, frozenset())])
        row = {"claim": statements[0].statement, "source": FIGURE_3, "check": check, "audited": ""}
        yield row | judgement._asdict()


def on_experiments(verdicts: pd.DataFrame) -> pd.DataFrame:
    """Without the theorems, which are proved and have no check."""
    return verdicts.dropna(subset="check")


def listed(parts: list[str]) -> str:
    return " and ".join(parts) if len(parts) < 3 else f"{', '.join(parts[:-1])}, and {parts[-1]}"


def headline(
    verdicts: pd.DataFrame, recorded: pd.DataFrame, audited: pd.DataFrame, settings: Settings
) -> str:
    """Four sentences, as Markdown. `recorded` and `audited` are the two versions of Table 1."""
    if not settings.at_full_scale:
        return (
            "**This run cannot give a verdict**, since it is not the paper's whole experiment. "
            "What follows only shows the method. `make paper` gives the verdict."
        )
    tested = on_experiments(verdicts)
    sentences = [abstract_in_words(tested, settings), counts_in_words(tested)]
    weaker = [x.name.split()[-1] for x in THEOREMS if x.status.startswith(f"{HOLDS} ")]
    if weaker:
        sentences.append(
            f"The theory holds, though Theorems {listed(weaker)}, on how fast POMC gets good, need "
            "a narrower statement or more time."
        )
    return " ".join([*sentences, caution_in_words(recorded, audited)])


def abstract_in_words(tested: pd.DataFrame, settings: Settings) -> str:
    good, bad = [], []
    for finding, row in zip(FINDINGS, tested.itertuples(), strict=False):
        if row.verdict in (HOLDS, NEAR_MISS):
            good.append(finding)
        else:
            outcome = "holds in part" if row.verdict == PARTLY else "fails"
            bad.append(f"the claim that {finding} {outcome} ({row.met} conditions)")
    count = len(good)
    if good[:2] == list(FINDINGS[:2]):
        good[:2] = ["given time, POMC beats greedy at spreading influence"]
    under = "" if settings.is_default_reading else f" under {settings.reading_in_words}"
    if not bad:
        return f"**The paper's main findings replicate{under}:** {listed(good)}."
    if not good:
        return f"**None of the paper's main findings replicates in full{under}.**"
    start = "Most" if count > len(bad) else "Only some"
    return (
        f"**{start} of the paper's main findings replicate{under}:** {', and '.join(good)}; "
        f"but {listed(bad)}."
    )


def counts_in_words(tested: pd.DataFrame) -> str:
    def some(verdict: str, one: str, several: str) -> str:
        count = int((tested["verdict"] == verdict).sum())
        return f"{count or 'none'} {several if count > 1 else one}"

    parts = [
        some(HOLDS, "holds", "hold"),
        some(NEAR_MISS, "misses", "miss") + " by one borderline test",
        some(PARTLY, "holds", "hold") + " in part",
        some(FAILS, "fails", "fail"),
    ]
    short = tested[tested["verdict"].isin([PARTLY, FAILS])]
    on_nsga = short["claim"].str.contains("NSGA-II").sum()
    where = f"; {on_nsga} of those last {len(short)} concern NSGA-II" if on_nsga > 1 else ""
    count = (tested["verdict"] != UNTESTED).sum()
    return f"Of its {count} statements about experiments, {listed(parts)}{where}."


def caution_in_words(recorded: pd.DataFrame, audited: pd.DataFrame) -> str:
    routing, people = noise_audit.wins_of_pomc(recorded, audited).itertuples()
    return (
        "**One caution:** influence is only estimated, and POMC keeps its lucky estimates, so when "
        f"we estimate its answers again, {people.survive or 'none'} of its {people.recorded} "
        "significant wins over greedy remain where the budget counts people, and "
        f"{routing.survive or 'none'} of {routing.recorded} where it pays for a route."
    )


def readable(verdicts: pd.DataFrame) -> pd.DataFrame:
    shown = on_experiments(verdicts)
    counted = shown["verdict"].where(
        shown["met"] == "", shown["verdict"] + " (" + shown["met"] + ")"
    )
    stability = shown["stability"].map("{:.0%}".format, na_action="ignore")
    columns = ["claim", "source", "verdict", "stability", "audited"]
    return shown.assign(verdict=counted, stability=stability)[columns]


PANELS = {
    "influence, routing": claims.ROUTING,
    "influence, cardinality": claims.CARDINALITY,
    "coverage, random costs": claims.RANDOM,
    "coverage, outdegree costs": claims.OUTDEGREE,
}


def picture(cells: pd.DataFrame) -> Figure:
    """The paper's mean errors on the left, and ours on the right. It is narrow, to suit a phone."""
    figure, axes = plt.subplots(len(PANELS), 2, figsize=(4.9, 7.6), sharex="row", sharey="row")
    lines = {}
    for (title, instances), pair in zip(PANELS.items(), axes, strict=True):
        for axis, table in zip(pair, (tables.published(), cells), strict=True):
            own = table[table["instance"].isin(instances)]
            own = own[own["interval"] == own["interval"].iloc[-1]]
            for algorithm, part in own.groupby("algorithm", sort=False):
                means = part.groupby("tau")["mean"].mean()
                (lines[algorithm],) = axis.plot(means, ms=3.5, lw=1.3, **look(str(algorithm)))
            axis.set_xscale("log")
            axis.set_yscale("asinh", linear_width=1.5)
            axis.grid(axis="y", color=GREY, lw=0.3, alpha=0.5)
        low, high = pair[0].get_ylim()
        ticks = [x for x in (-30, -10, -3, -1, 0, 1, 3, 10, 30, 100) if low <= x <= high]
        pair[0].set_yticks(ticks, map(str, ticks))
        pair[0].set_xticks([100, 1000, 10000], ["100", "1,000", "10,000"])
        pair[0].set_ylabel(title.replace(", ", ",\n"), fontsize=10)
        for axis in pair:
            axis.minorticks_off()
    axes[0, 0].set_title("Mean error in the paper", fontsize=10.5, weight="bold")
    axes[0, 1].set_title("Mean error in our runs", fontsize=10.5, weight="bold")
    figure.supxlabel("evaluations between two changes of the budget", fontsize=10)
    figure.legend(lines.values(), lines, loc="outside upper center", ncols=4, columnspacing=0.9)
    return figure


def origins(settings: Settings) -> pd.DataFrame:
    authors = settings.inputs == "authors"
    rows = {
        "coverage graphs, outdegree costs": "the paper's",
        "random costs": "the authors' test data" if authors else "ours: drawn again",
        "Digg graph": "a public copy with the paper's size" if authors else "ours: a stand-in",
        "probabilities on the Digg graph": "ours, fitted",
        "routing networks": "ours: drawn from the paper's models",
        "budget sequences": "ours: drawn by the paper's rule",
        "all programs": "ours: written from the paper's pseudocode",
    }
    return pd.DataFrame(rows.items(), columns=["part", "whose it is"])


def questions(cells: pd.DataFrame) -> str:
    """Each with the numbers that raise it, as a Markdown list."""
    both = tables.beside_published(cells)

    def errors(algorithm: str, instances: tuple[str, ...], *taus: int) -> str:
        own = both[(both["algorithm"] == algorithm) & both["instance"].isin(instances)]
        ours, theirs = own[own["tau"].isin(taus)][["mean", "published_mean"]].mean()
        return f"{ours:.1f}, against the published {theirs:.1f}"

    return f"""
1. **Was the baseline on coverage one run, or the best of several?** GGA has no open setting, yet
   its error on frb30-15/outdegree is {errors("GGA", claims.OUTDEGREE[:1], 100)}.
1. **From which sets did NSGA-II start, and with which warm-up?** At τ = 100 under random costs,
   NSGA-II100's error is {errors("NSGA-II100", claims.RANDOM, 100)}.
1. **Which crossover did NSGA-II use, and what counted as one evaluation?** At τ = 5000 under
   random costs, NSGA-II100's error is {errors("NSGA-II100", claims.RANDOM, 5000)}.
1. **Did EAMC have a warm-up, and did it replace a member on a tie?** At τ = 5000 its error on
   coverage is {errors("EAMC", claims.COVERAGE, 5000)}.
1. **How far beyond the budget did POMC look on coverage, and did a decrease remove members?** The
   pseudocode looks ahead by 1 and removes none. Figure 3 and the tables suggest otherwise.
1. **Can you share the routing networks?** On ours, GGA's error is
   {errors("GGA", claims.ROUTING, 100)}.
1. **Which probabilities did the arcs of the Digg graph have?** With ours, POMC's error at τ = 100
   is {errors("POMC", claims.CARDINALITY, 100)}.
1. **Were the reported sets estimated again?** The text does not say so, and we assume not.
"""
