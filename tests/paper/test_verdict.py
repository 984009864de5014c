"""The verdict: its measure, its headline, its picture and the long baseline."""

from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from paper.verdict_cells import headline
from scipy import stats

from dynsub.execution.runner import Runner
from dynsub.execution.runs import Run
from dynsub.experiment.tables import CELL, ROW
from dynsub.notebook_helpers import agreement
from dynsub.notebook_helpers.verdict import findings
from dynsub.paper import claims, differences, long_baseline, studies, tables
from dynsub.paper.profiles import Settings

PAPER = tables.published()
FULL = Settings("paper", inputs="authors")


def errors_around(means, noise=0.01):
    """Thirty runs for each published cell. A sequence shifts all algorithms by much the same."""
    rng = np.random.default_rng(0)
    shifts = pd.DataFrame({"run": range(1, 31), "shift": rng.normal(0, 50, 30)})
    runs = PAPER.assign(mean=means).merge(shifts, how="cross")
    runs["error"] = runs["mean"] + runs["shift"] + rng.normal(0, noise, len(runs))
    return runs.assign(audited_error=runs["error"].where(runs["table"] == 1))


def test_the_pairs_are_those_that_the_published_marks_name():
    names, marked = PAPER.set_index([*ROW, "number"])["algorithm"].to_dict(), set()
    for x in PAPER.itertuples():
        row = x.instance, x.tau, x.interval
        marked |= {(*row, x.algorithm, names[*row, int(k)]) for k in x.better_than.split()}
        marked |= {(*row, names[*row, int(k)], x.algorithm) for k in x.worse_than.split()}
    assert sorted(differences.significant().itertuples(False, None)) == sorted(marked)
    assert len(marked) == 316


@pytest.mark.parametrize("tests", [1, 316])
def test_a_difference_has_the_interval_and_the_outcome_of_scipys_paired_test(tests):
    errors = errors_around(PAPER["mean"] * np.where(PAPER["tau"] == 100, -1, 1), noise=8)
    runs = errors.groupby(CELL)["error"].agg(list).to_dict()
    found = differences.measured(errors, widened=tests > 1).iloc[::5]
    for (*row, better, worse), ours in found.iterrows():
        test = stats.ttest_rel(runs[*row, worse], runs[*row, better])
        assert (ours["low"], ours["high"]) == pytest.approx(
            test.confidence_interval(1 - 0.05 / tests)
        )
        side = "confirmed" if test.statistic > 0 else "reversed"
        assert ours["outcome"] == (side if test.pvalue < 0.05 / tests else "undecided")
    assert found["outcome"].nunique() == 3


def test_the_papers_own_means_confirm_all_and_shuffling_leaves_what_chance_gives():
    errors = errors_around(PAPER["mean"])
    found = differences.differences(errors)
    assert set(found["outcome"]) == {"confirmed"} and found["audited_outcome"].count() == 109
    assert found["difference"].to_numpy() == pytest.approx(found["published"], abs=0.02)
    by_chance = differences.measured(differences.shuffled(errors, 0))["outcome"]
    assert 0.9 < (by_chance == "undecided").mean() < 1


def test_one_sequence_or_a_difference_in_the_last_bits_decides_nothing():
    one = errors_around(PAPER["mean"]).query("run == 1")
    for errors in (one, errors_around(PAPER["mean"] * 1e-13, noise=0)):
        assert differences.counts(differences.measured(errors)["outcome"])["undecided"] == 316


def test_only_what_was_run_is_counted():
    errors = errors_around(PAPER["mean"]).query("tau == 100 and algorithm != 'GGA'")
    wanted = differences.significant().query("tau == 100 and better != 'GGA' and worse != 'GGA'")
    assert len(differences.differences(errors)) == len(wanted)
    assert differences.differences(errors.assign(tau=7)).empty
    assert differences.measured(errors.assign(tau=7), widened=True).empty


def test_the_headline_follows_the_run_in_at_most_100_words():
    errors = errors_around(PAPER["mean"])
    good = differences.differences(errors)
    lucky = errors["algorithm"].str.startswith("POMC") & (errors["instance"] == "cardinality")
    mixed = differences.differences(
        errors.assign(audited_error=errors["audited_error"] + 5 * lucky)
    )
    mixed.loc[mixed["worse"] == "NSGA-II100", "outcome"] = "reversed"
    bad = differences.differences(errors_around(-PAPER["mean"]))
    half = good.assign(outcome=np.where(good.index < 200, "confirmed", "undecided"))
    other = Settings("paper", reading="text")
    for found, settings, expected, absent in [
        (
            good,
            FULL,
            ["replicates.**", "confirm 316", "none of its 9", "lead stands"],
            "Greedy then",
        ),
        (
            mixed,
            other,
            ["changed settings on substitute", "NSGA-II", "all of its 9", "4.4%"],
            "none of",
        ),
        (bad, FULL, ["does not replicate", "reverse 316", "0/31 wins stand"], "NSGA-II"),
        (half, FULL, ["partly replicates", "leave 116 undecided"], "NSGA-II"),
    ]:
        text = headline(found, 100, settings)
        assert all(words in text for words in expected) and absent not in text, text
        assert len(text.split()) <= 100
    for small in (Settings("quick"), replace(FULL, runs=29), replace(FULL, baseline=1000)):
        assert "cannot give a verdict" in headline(good, 100, small)


def test_a_row_of_the_picture_averages_the_same_cells_of_ours_and_of_the_paper():
    errors = errors_around(2 * PAPER["mean"], noise=0).query("tau <= 1000")
    panel = findings.Panel("", "", ("GGA", "EAMC", claims.overall(claims.RANDOM), "{instance}"))
    axis = plt.figure().gca()
    findings.draw(axis, panel, errors)
    theirs, ours = (line.get_xdata() for line in axis.lines[:2])
    plt.close()
    by_hand = [(59.57 + 28.16) / 2 - 2.12, (100.95 + 43.73) / 2 - 2.28]
    assert list(theirs) == pytest.approx(by_hand) and list(ours / 2) == pytest.approx(by_hand)


def test_a_gap_in_standard_errors_is_welchs_statistic_and_greedy_counts_once():
    ours = PAPER.assign(mean=PAPER["mean"] + 1, std=2.0)
    gaps = agreement.in_standard_errors(ours, PAPER, 30)
    welch = stats.ttest_ind_from_stats(1, 2, 30, 0, PAPER["std"][0], 30, equal_var=False)
    assert gaps[0] == pytest.approx(welch.statistic)
    assert len(gaps) == 248 - 2 * (2 * 4 * 3 + 4 * 4)


def test_long_baselines_resume_and_give_the_errors_of_a_run_that_makes_them(tmp_path, monkeypatch):
    short = Settings("smoke", runs=2, changes=3, taus=(100,), algorithms=("GGA",), baseline=100)
    long, file = replace(short, baseline=3000), tmp_path / "long.csv"
    monkeypatch.setattr(long_baseline, "SETTINGS", long)

    def outcomes(settings):
        instances = studies.instances("coverage", settings)
        return studies.run_study("coverage", instances, settings, Runner())

    usual = outcomes(short)
    assert long_baseline.applied(usual, short, file) == []
    long_baseline.write(tmp_path, file, long)
    found, expected, before = (
        tables.study_errors("coverage", x)["error"].tolist()
        for x in (long_baseline.applied(usual, short, file), outcomes(long), usual)
    )
    assert found == expected != before
    for other in (replace(short, changes=2), replace(short, overrides={"cost_draw": 1})):
        assert long_baseline.applied(outcomes(other), other, file) == []
    first = file.read_text()
    monkeypatch.setattr(Run, "execute", None)
    long_baseline.write(tmp_path, file, long)
    assert file.read_text() == first and first.startswith("instance,budget,value\nfrb30-15/random,")
