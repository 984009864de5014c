"""The committed results against today's code. If these fail, run `make results`."""

import json
import re

import pandas as pd
import pytest
from support import ROOT, check_tables_against_errors, read_tables

from dynsub.execution.runner import Runner
from dynsub.experiment.audits import audit
from dynsub.experiment.protocol import run_comparison
from dynsub.notebook_helpers.replication_report import headline, replication, variants
from dynsub.paper import claims, studies, tables
from dynsub.paper.profiles import Settings

RESULTS = ROOT / "results"


@pytest.mark.parametrize(
    ("study", "place"), [*(("coverage", k) for k in range(4)), ("influence", 0), ("influence", 1)]
)
def test_the_first_sequence_at_the_smallest_tau_gives_the_committed_errors(study, place):
    settings = Settings("paper", runs=1, taus=(100,))
    instance, plan = studies.instances(study, settings)[place], studies.plan(study, settings)
    cheap = place != 0 if study == "influence" else place == 0
    # Where baselines are dear, a token one serves, and the algorithms are compared with GGA.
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


def test_the_readme_and_the_report_give_the_verdict_of_the_committed_results():
    verdicts, by_origin = (pd.read_csv(RESULTS / f"verdicts{x}.csv") for x in ("", "_by_origin"))
    assert list(verdicts) == ["claim", "variant", "verdict", "score"]
    assert list(verdicts["variant"].unique()) == [variants.DEFAULT, *variants.VARIANTS]
    assert claims.UNTESTED not in set(verdicts["verdict"])
    again = variants.verdicts({variants.DEFAULT: read_tables(RESULTS)})
    pd.testing.assert_frame_equal(verdicts[: len(again)], again)
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    report = (RESULTS / "report.html").read_text("utf-8")
    for text in (
        headline.headline(verdicts, by_origin),
        replication.agreement(read_tables(RESULTS)),
    ):
        assert text in readme
        assert all(part in report for part in text.replace("'", "**").split("**"))


def test_the_results_come_from_the_paper_profile_and_name_no_machine():
    manifest = json.loads((RESULTS / "manifest.json").read_text())
    assert {x["parameters"]["profile"] for x in manifest["notebooks"].values()} == {"paper"}
    for path in RESULTS.glob("*.*"):
        if path.suffix not in (".png", ".pdf"):
            text = re.sub(r"[A-Za-z0-9+/]{200,}", "", path.read_text("utf-8"))
            assert not re.search(r"(?<!\w)/(home|Users|root|tmp|work|usr|opt)/|site-packages", text)
