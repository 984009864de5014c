"""The paper's claims as checks: the published tables meet each, and each can fail."""

import numpy as np
import pandas as pd
import pytest

from dynsub.experiment.conditions import Results, judged, judgement, most, versions
from dynsub.experiment.tables import CELL, cells, pairs
from dynsub.paper import claims, tables
from dynsub.paper.claims import CLAIMS, beats, does_not_beat, overall

PAPER = tables.published()


class AsMarked(Results):
    """The means and marks that a table of cells shows."""

    def __init__(self, table):
        self.means, self.wins = {}, {}
        for *place, algorithm, mean in table[[*CELL, "mean"]].itertuples(index=False):
            self.means[algorithm, tuple(place)] = np.array([mean])
        for *place, first, second, sign in pairs(table).itertuples(index=False):
            self.wins[first, second, tuple(place)] = np.array([sign == 1])
            self.wins[second, first, tuple(place)] = np.array([sign == -1])


def verdicts(table):
    results = AsMarked(table) if isinstance(table, pd.DataFrame) else table
    return {claim.says: judged(claim.conditions, results).verdict for claim in CLAIMS}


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
        found = verdicts(Results(errors_like(pd.concat(mixed), seed)))
        failed |= {claim for claim, outcome in found.items() if outcome == "fails"}
    assert failed == {claim.says for claim in CLAIMS}


def test_no_worse_needs_the_margin_and_not_only_a_weak_test():
    behind = PAPER.assign(mean=PAPER["mean"] + 8 * PAPER["algorithm"].str.startswith("POMC"))
    check = claims.no_worse(claims.POMCS, "GGA", claims.quarters(["routing"], 5000, 1))
    assert judged(check.conditions, AsMarked(PAPER)).verdict == "holds"
    assert judged(check.conditions, AsMarked(behind)).score == 0


def test_what_a_check_leaves_out_of_the_prose_the_published_tables_do_not_meet():
    left_out = [
        most(beats("AdGGA", "EAMC", overall(claims.COVERAGE))),
        beats("NSGA-II20", "GGA", overall(["frb35-17/outdegree"], 45000)),
        beats("POMCwp", "AdGGA", claims.quarters(["routing"], 1000, 3)),
        beats("AdGGA", "NSGA-II20", overall(claims.RANDOM, 100)),
        does_not_beat("NSGA-II100", "POMCwp", overall(["frb30-15/random"], 15000)),
        does_not_beat("NSGA-II20", "GGA", overall(["frb35-17/random"], 15000)),
        beats("NSGA-II20", "NSGA-II100", overall(["frb30-15/random"], 5000)),
        beats("POMCwp", "NSGA-II20", overall(["frb30-15/outdegree"], 5000, 45000)),
        beats("NSGA-II100", "GGA", overall(["frb35-17/outdegree"], 1000)),
        beats("NSGA-II100", "NSGA-II20", overall(["frb30-15/outdegree"], 45000)),
        claims.lower("NSGA-II100", "POMCwp", overall(claims.RANDOM, 100)),
        claims.lower("NSGA-II100", "POMCwp", overall(["frb35-17/random"], 1000)),
    ]
    assert {judged(check.conditions, AsMarked(PAPER)).score for check in left_out} == {0}


def test_three_checks_read_what_their_sentences_name():
    def read(words):
        (claim,) = (x for x in CLAIMS if words in x.says)
        return {(name.split("/")[-1], who) for x in claim.conditions for name, _, who in x.cells}

    assert {who for _, who in read("loses its lead over POMCwp")} == {"GGA", "AdGGA", "POMCwp"}
    assert {("random", "NSGA-II20"), ("random", "NSGA-II100")} < read("NSGA-II is better than POMC")
    found = read("POMCwp beats EAMC under outdegree costs, and NSGA-II20 under random costs")
    assert {x for x in found if x[1] != "EAMC"} == {
        ("outdegree", "POMCwp"),
        ("random", "NSGA-II20"),
    }


def test_a_check_says_what_it_tests_and_names_the_condition_that_is_missed():
    check = beats("GGA", "AdGGA POMC", claims.quarters(["routing"], 100, 1))
    assert check.says == "GGA beats AdGGA/POMC on routing at τ = 100, periods 1-50"
    unmet = judged(check.conditions, AsMarked(PAPER)).unmet
    assert unmet == "GGA beats AdGGA on routing at τ = 100, periods 1-50"


def test_a_claim_about_cells_that_were_not_run_is_not_tested():
    assert verdicts(PAPER[PAPER["tau"] > 100])["On influence, greedy wins at τ = 100."] == (
        "not tested"
    )


def test_a_resample_is_the_table_of_the_same_sequences_in_every_cell():
    errors = errors_like(PAPER[PAPER["instance"] == "frb30-15/random"], seed=1)
    table = Results(errors, resamples=3, seed=5)
    for version, drawn in enumerate(versions(30, 3, seed=5)):
        again = pd.concat(errors[errors["run"] == k + 1] for k in drawn)
        slow = AsMarked(cells(again[[*CELL, "note", "error"]]))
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
    assert judgement(np.array(arrays))[:3] == expected
