"""The paper's claims as checks: the published tables meet each, and each can fail."""

import numpy as np
import pandas as pd
import pytest
from support import ROOT

from dynsub.experiment.conditions import Condition, Table, judged, versions
from dynsub.experiment.tables import CELL, cells
from dynsub.notebook_helpers import verdict
from dynsub.paper import claims, tables
from dynsub.paper.claims import CLAIMS
from dynsub.paper.profiles import Settings

PAPER = tables.published()


def verdicts(table):
    table = Table.of_cells(table) if isinstance(table, pd.DataFrame) else table
    return {claim.says: judged(claim.conditions_on(table)).verdict for claim in CLAIMS}


def errors_like(table, seed, spread=1.0):
    """Thirty runs for each cell, normal around its mean."""
    runs = table.merge(pd.DataFrame({"run": range(1, 31)}), how="cross")
    noise = np.random.default_rng(seed).normal(size=len(runs))
    return runs.assign(error=runs["mean"] + spread * runs["std"] * noise, note="")


def test_the_published_tables_meet_every_condition_that_we_ask_of_ours():
    assert set(verdicts(PAPER).values()) == {"holds"}
    assert len(verdicts(PAPER)) == len(CLAIMS)


def test_no_claim_holds_on_a_table_without_a_significant_difference():
    unmarked = PAPER.assign(better_than="", worse_than="")
    for table in (unmarked, unmarked.assign(mean=1.0)):
        assert "holds" not in verdicts(table).values()


def test_every_claim_fails_outright_on_some_plausible_table():
    """Plausible: the published cells, with their labels mixed up and other baselines."""
    failed, rng = set(), np.random.default_rng(0)
    for seed in range(12):
        mixed = []
        for _, own in PAPER.groupby("instance"):
            names, taus, parts = (own[x].unique() for x in ("algorithm", "tau", "interval"))
            swaps = {"algorithm": names, "tau": taus, "interval": parts}
            swaps = {x: dict(zip(y, rng.permutation(y), strict=True)) for x, y in swaps.items()}
            own = own.assign(**{x: own[x].map(swap) for x, swap in swaps.items()})
            mixed.append(own.assign(mean=own["mean"] + rng.uniform(-15, 15)))
        found = verdicts(Table.of_errors(errors_like(pd.concat(mixed), seed)))
        failed |= {claim for claim, outcome in found.items() if outcome == "fails"}
    assert failed == {claim.says for claim in CLAIMS}


def test_no_worse_needs_the_margin_and_not_only_a_weak_test():
    behind = PAPER.assign(mean=PAPER["mean"] + 8 * PAPER["algorithm"].str.startswith("POMC"))
    found = verdicts(behind)
    about_no_worse = [x.says for x in CLAIMS if "no worse" in x.check and "warm-up" not in x.says]
    assert len(about_no_worse) == 4
    assert all(found[says] != "holds" for says in [*about_no_worse, CLAIMS[2].says])


def test_what_a_check_leaves_out_of_the_prose_the_published_tables_do_not_meet():
    t, overall = Table.of_cells(PAPER), claims.overall
    left_out = [
        claims.most(t.beats("AdGGA", "EAMC", overall(claims.COVERAGE, *claims.TAUS)), ""),
        *t.beats("NSGA-II20", "GGA", overall(["frb35-17/outdegree"], 45000)),
        *t.beats("POMCwp", "AdGGA", claims.quarters(["routing"], 1000, 3)),
        *t.beats("AdGGA", "NSGA-II20", overall(claims.RANDOM, 100)),
        *t.does_not_beat("NSGA-II100", "POMCwp", overall(["frb30-15/random"], 15000)),
        *t.does_not_beat("NSGA-II20", "GGA", overall(["frb35-17/random"], 15000)),
        *t.beats("NSGA-II20", "NSGA-II100", overall(["frb30-15/random"], 5000)),
        *t.beats("POMCwp", "NSGA-II20", overall(["frb30-15/outdegree"], 5000, 45000)),
        *t.beats("NSGA-II100", "GGA", overall(["frb35-17/outdegree"], 1000)),
        *t.beats("NSGA-II100", "NSGA-II20", overall(["frb30-15/outdegree"], 45000)),
    ]
    assert not any(condition.met[0] for condition in left_out)


def test_a_claim_about_cells_that_were_not_run_is_not_tested():
    assert verdicts(PAPER[PAPER["tau"] > 100])["On influence, greedy wins at τ = 100."] == (
        "not tested"
    )


def test_a_resample_is_the_table_of_the_same_sequences_in_every_cell():
    errors = errors_like(PAPER[PAPER["instance"] == "frb30-15/random"], seed=1)
    table = Table.of_errors(errors, resamples=3, seed=5)
    for version, drawn in enumerate(versions(30, 3, seed=5)):
        again = pd.concat(errors[errors["run"] == k + 1] for k in drawn)
        slow = Table.of_cells(cells(again[[*CELL, "note", "error"]]))
        assert all(table.wins[key][version] == wins[0] for key, wins in slow.wins.items())
        assert all(table.means[k][version] == pytest.approx(x[0]) for k, x in slow.means.items())


@pytest.mark.parametrize(
    ("met", "expected"),
    [
        (["1 1111111100", "1 1111111111"], ("holds", 1, 0.8)),
        (["0 1110000000", "1 1111111111"], ("one borderline miss", 0.5, 0.7)),
        (["0 1000000000", "1 1111111111"], ("in part", 0.5, 0.9)),
        (["0 1111100000", "0 1111100000", "1 1111111111"], ("fails", 1 / 3, 0.5)),
    ],
)
def test_a_verdict_and_its_stability_by_hand(met, expected):
    """Each text is one condition: on the table, and then on ten resamples."""
    arrays = [np.array([x == "1" for x in text.replace(" ", "")]) for text in met]
    assert judged([Condition("", x, frozenset()) for x in arrays])[:3] == expected


def test_the_headline_follows_the_verdicts_and_has_four_sentences():
    kept = pd.read_csv(ROOT / "results" / "claims.csv")
    kept = kept.assign(check=kept["score"], met="1 of 2")  # a theorem has neither
    recorded = PAPER[PAPER["table"] == 1].assign(note="")
    unmarked = recorded.assign(better_than="", worse_than="")

    def headline(outcome, audited, settings=Settings("paper")):  # noqa: B008
        return verdict.headline(kept.assign(verdict=outcome), recorded, audited, settings)

    good, bad = headline("holds", recorded), headline("fails", unmarked)
    assert "main findings replicate:" in good and "9 of its 9 significant" in good
    assert "None of the paper's main findings" in bad and "none of its 9 significant" in bad
    assert good.count(". ") == 3
    assert "under the paper's text" in headline(
        "holds", recorded, Settings("paper", reading="text")
    )
    assert "cannot give a verdict" in headline("holds", recorded, Settings("paper", runs=29))
