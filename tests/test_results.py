"""The committed results against today's code. If these fail, run `make results`."""

import json
import re

import pandas as pd
import pytest
from paper.verdict_cells import headline
from support import ROOT, check_tables_against_errors, needs_authors_inputs, read_tables

from dynsub.execution.runner import Runner
from dynsub.experiment.audits import audit
from dynsub.experiment.protocol import lay_out, run_comparison
from dynsub.notebook_helpers.replication_report import effects
from dynsub.notebook_helpers.verdict import checklist
from dynsub.paper import differences, long_baseline, studies, tables
from dynsub.paper.profiles import Settings

RESULTS = ROOT / "results"
SETTINGS = Settings("paper", inputs="authors")


@pytest.mark.parametrize(
    ("study", "name"),
    [
        ("coverage", "frb30-15/outdegree"),
        ("coverage", "frb35-17/outdegree"),
        ("influence", "routing"),
        pytest.param("coverage", "frb30-15/random", marks=needs_authors_inputs),
        pytest.param("coverage", "frb35-17/random", marks=needs_authors_inputs),
        pytest.param("influence", "cardinality", marks=needs_authors_inputs),
    ],
)
def test_the_first_sequence_at_the_smallest_tau_gives_the_committed_errors(study, name):
    settings = Settings("paper", inputs="authors", runs=1, changes=200, taus=(100,))
    instance, plan = studies.instance(name, settings), studies.plan(study, settings)
    cheap = name in ("frb30-15/random", "cardinality")
    # Where baselines are expensive, a token one serves, and the algorithms are compared with GGA.
    outcomes = run_comparison(
        [instance], plan if cheap else plan._replace(baseline=100), Runner(), ""
    )
    columns = ["error"]
    if study == "influence":
        audit(outcomes[0], Runner())
        columns.append("audited_error")
    keys = [*tables.CELL, "run"]
    ours = tables.study_errors(study, outcomes).set_index(keys)[columns]
    gaps = ours - pd.read_csv(RESULTS / "errors.csv").set_index(keys).loc[ours.index, columns]
    if not cheap:
        gaps -= gaps.groupby("interval").transform("first")
    assert gaps.abs().to_numpy().max() < 1e-8


def test_the_committed_tables_follow_from_the_committed_errors():
    assert len(read_tables(RESULTS)) == 248
    check_tables_against_errors(RESULTS)
    errors = pd.read_csv(RESULTS / "errors.csv").fillna({"note": ""})
    again = pd.concat(tables.numbered_cells(part, study) for study, part in errors.groupby("study"))
    keys = [*tables.CELL, *tables.MARKS]
    assert set(again[keys].itertuples(False)) == set(read_tables(RESULTS)[keys].itertuples(False))


def test_the_checklist_follows_from_the_committed_errors():
    again = checklist.judge_all(pd.read_csv(RESULTS / "errors.csv"), SETTINGS)
    kept = pd.read_csv(RESULTS / "claims.csv")
    pd.testing.assert_frame_equal(again[checklist.CSV_COLUMNS], kept[checklist.CSV_COLUMNS])
    assert "not tested" not in set(kept["verdict"])


def test_the_differences_and_the_headline_follow_from_the_committed_errors():
    found = differences.differences(pd.read_csv(RESULTS / "errors.csv"))
    kept = pd.read_csv(RESULTS / "differences.csv")
    pd.testing.assert_frame_equal(found, kept[list(found)], check_dtype=False)
    # The errors do not hold GGA's spread, but the repeat of the audit has it on fewer sequences.
    spread = pd.read_csv(RESULTS / "noise_repeats.csv").query("instance == 'cardinality'")["gga"]
    near = [headline(found, x * spread.mean(), SETTINGS).replace("**", "") for x in (0.9, 1, 1.1)]
    assert (RESULTS / "headline.txt").read_text("utf-8").strip() in near


def test_the_readme_has_the_committed_headline():
    readme = " ".join((ROOT / "README.md").read_text("utf-8").replace("**", "").split())
    assert (RESULTS / "headline.txt").read_text("utf-8").strip() in readme


def test_the_variants_verdicts_follow_from_their_committed_errors():
    usual, changed = (pd.read_csv(RESULTS / f"{x}.csv") for x in ("errors", "variant_errors"))
    changed = {"our default": usual} | dict(iter(changed.groupby("variant", sort=False)))
    again = effects.verdicts(usual, changed, {"all": list(studies.STUDY_OF)})
    kept = pd.read_csv(RESULTS / "verdicts.csv")
    pd.testing.assert_frame_equal(again[list(kept)], kept)
    assert changed["the paper's text"]["tau"].max() == 45000 and "EAMC: stored g" in changed


@needs_authors_inputs
def test_the_long_baseline_has_every_budget_of_the_tables_and_the_verdict_uses_it():
    plan = studies.plan("coverage", long_baseline.SETTINGS)
    instances = studies.instances("coverage", long_baseline.SETTINGS)
    wanted = [(x.name, budget) for x in instances for budget in lay_out(x, plan).baselines]
    kept = pd.read_csv(long_baseline.FILE)
    assert list(kept[["instance", "budget"]].itertuples(False, None)) == wanted
    both = kept.merge(
        pd.read_csv(RESULTS / "optima.csv").query("proved"), on=["instance", "budget"]
    )
    assert len(both) == 2 * 31 and (both["value_x"] <= both["value_y"]).all()
    assert "does not recompute" in (RESULTS / "verdict.html").read_text("utf-8")


def test_the_results_come_from_the_paper_profile_and_name_no_machine():
    manifest = json.loads((RESULTS / "manifest.json").read_text())
    assert {x["parameters"]["profile"] for x in manifest["notebooks"].values()} == {"paper"}
    assert set(read_tables(RESULTS)["inputs"]) == {"authors"}
    for path in RESULTS.glob("*.*"):
        if path.suffix not in (".png", ".pdf"):
            text = re.sub(r"[A-Za-z0-9+/]{200,}", "", path.read_text("utf-8"))
            assert not re.search(r"(?<!\w)/(home|Users|root|tmp|work|usr|opt)/|site-packages", text)
