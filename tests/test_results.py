"""The committed results against today's code. If these fail, run `make results`."""

import json
import re

import pandas as pd
import pytest
from support import ROOT, check_tables_against_errors, needs_authors_inputs, read_tables

from dynsub.execution.runner import Runner
from dynsub.experiment.audits import audit
from dynsub.experiment.protocol import run_comparison
from dynsub.notebook_helpers import verdict
from dynsub.notebook_helpers.agreement import agreement_in_words
from dynsub.notebook_helpers.replication_report.effects import Effects
from dynsub.paper import studies, tables
from dynsub.paper.profiles import Settings

RESULTS = ROOT / "results"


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


def test_the_readme_and_the_verdict_follow_from_the_committed_errors():
    settings = Settings("paper", inputs="authors")
    errors = pd.read_csv(RESULTS / "errors.csv").fillna({"note": ""})
    again, kept = verdict.judge_all(errors, settings), pd.read_csv(RESULTS / "claims.csv")
    columns = ["claim", "source", "verdict", "score", "stability", "audited"]
    pd.testing.assert_frame_equal(again[columns], kept[columns].fillna({"audited": ""}))
    assert "not tested" not in set(kept["verdict"])
    recorded, audited = (read_tables(RESULTS, [name]) for name in ("table1", "table1_audited"))
    headline = verdict.headline(again, recorded, audited, settings)
    assert (RESULTS / "headline.txt").read_text("utf-8").strip() == headline.replace("**", "")
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    assert headline in readme and agreement_in_words(read_tables(RESULTS)) in readme


def test_the_variants_verdicts_follow_from_their_committed_errors():
    usual, changed = (pd.read_csv(RESULTS / f"{x}.csv") for x in ("errors", "variant_errors"))
    changed = {name: x.assign(note="") for name, x in changed.groupby("variant", sort=False)}
    effects = Effects(usual.assign(note=""), changed, Settings("paper", inputs="authors"))
    kept = pd.read_csv(RESULTS / "verdicts.csv")
    pd.testing.assert_frame_equal(effects.verdicts[list(kept)], kept)
    assert changed["the paper's text"]["tau"].max() == 45000


def test_the_results_come_from_the_paper_profile_and_name_no_machine():
    manifest = json.loads((RESULTS / "manifest.json").read_text())
    assert {x["parameters"]["profile"] for x in manifest["notebooks"].values()} == {"paper"}
    assert set(read_tables(RESULTS)["inputs"]) == {"authors"}
    for path in RESULTS.glob("*.*"):
        if path.suffix not in (".png", ".pdf"):
            text = re.sub(r"[A-Za-z0-9+/]{200,}", "", path.read_text("utf-8"))
            assert not re.search(r"(?<!\w)/(home|Users|root|tmp|work|usr|opt)/|site-packages", text)
