"""`dynsub check`, on copies of the committed results. test_notebooks.py checks a real run."""

import json
import shutil

import pandas as pd
import pytest
from support import ROOT

from dynsub.cli import main
from dynsub.paper.profiles import PROFILES
from dynsub.reproduce.check import REFERENCES, settings_in

TABLES = ("table1", "table1_audited", "table2", "table3", "errors")
ROW = "instance == 'frb30-15/outdegree' and tau == '1000'"
EAMC = f"{ROW} and algorithm == 'EAMC'"
NAME = "frb30-15/outdegree, τ = 1000, periods 1-200, EAMC"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "out").mkdir()
    for name in ("manifest.json", "theory.csv", *(f"{x}.csv" for x in TABLES)):
        shutil.copy(ROOT / "results" / name, tmp_path / "out")
    return tmp_path / "out"


@pytest.fixture
def check(capsys):
    """Gives the exit status, the lines that list cells, and all that was said."""

    def run(*words):
        status, said = main(["check", *map(str, words)]), "".join(capsys.readouterr())
        return status, [x.strip() for x in said.splitlines() if x.startswith("  ")], said

    return run


def edit(folder, name, change):
    path = folder / f"{name}.csv"
    change(pd.read_csv(path, dtype=str, na_filter=False)).to_csv(path, index=False)


def put(folder, name, where, **values):
    edit(
        folder,
        name,
        lambda x: x.assign(**{k: x[k].mask(x.eval(where), v) for k, v in values.items()}),
    )


def ran(folder, **notebooks):
    """Leave only these notebooks in the manifest, with these parameters changed."""
    manifest = json.loads((folder / "manifest.json").read_text())
    manifest["notebooks"] = {name: manifest["notebooks"][name] for name in notebooks}
    for name, parameters in notebooks.items():
        manifest["notebooks"][name]["parameters"] |= parameters
    (folder / "manifest.json").write_text(json.dumps(manifest))


@pytest.mark.parametrize("profile", PROFILES)
def test_each_profile_has_a_reference_for_all_three_notebooks(profile):
    assert [x.profile for x in settings_in(REFERENCES / profile).values()] == [profile] * 3


def test_the_committed_results_equal_their_reference(check):
    status, _, said = check(ROOT / "results")
    assert status == 0, "run make references"
    assert "60 of table2.csv, 60 of table3.csv, 120 of errors.csv" in said
    assert "128 of table1_audited.csv" in said and "12 of theory.csv" in said


def test_each_cell_that_moved_or_is_missing_is_listed_and_no_other(folder, check):
    put(folder, "table3", EAMC, mean="4.63")
    put(folder, "table2", f"{ROW} and algorithm == 'GGA'", better_than="2")
    put(folder, "theory", "construction == 'knapsack' and n == '16'", adgga="4")
    edit(folder, "table1_audited", lambda table: table[1:])
    status, lines, _ = check(folder)
    assert status == 1 and len(lines) == 4
    assert lines[0] == "table1_audited.csv, routing, τ = 100, periods 1-50, GGA: missing"
    assert "GGA: better_than was" in lines[1]
    assert lines[2].startswith(f"table3.csv, {NAME}: mean was") and lines[2].endswith("is 4.63")
    assert lines[3] == "theory.csv, knapsack, n = 16: adgga was 3.5 and is 4.0"


@pytest.mark.parametrize("fault", ["changed", "swapped", "lost"])
def test_a_single_run_shows_in_its_cell(folder, check, fault):
    first, second = (f"{EAMC} and run == '{k}'" for k in (1, 2))
    if fault == "changed":
        put(folder, "errors", first, error="0.005")
    elif fault == "swapped":
        edit(folder, "errors", lambda x: x.assign(run=x["run"].mask(x.eval(first), "0")))
        put(folder, "errors", second, run="1")
        put(folder, "errors", "run == '0'", run="2")
    else:
        edit(folder, "errors", lambda errors: errors[~errors.eval(first)])
    status, (line,), _ = check(folder)
    assert status == 1 and line.startswith(f"errors.csv, {NAME}: ")


def test_the_last_digit_may_differ_but_not_the_sixth(folder, check):
    for factor, status in ((1 + 2e-11, 0), (1 + 1e-6, 1)):
        edit(folder, "table1", lambda x, by=factor: x.assign(mean=x["mean"].astype(float) * by))
        assert check(folder)[0] == status


def test_a_part_is_compared_on_what_it_ran_and_must_have_all_of_that(folder, check):
    for name in ("table2", "table3", "errors"):
        edit(folder, name, lambda rows: rows.query(ROW))
    ran(folder, max_coverage={"instances": ["frb30-15/outdegree"], "taus": [1000]})
    status, _, said = check(folder)
    assert status == 0 and "(3 of table2.csv, 3 of table3.csv, 6 of errors.csv)" in said
    ran(folder, max_coverage={"instances": None, "cost": "outdegree"})
    status, lines, _ = check(folder)
    assert status == 1 and len(lines) == 12 and all("frb35-17/outdegree" in x for x in lines)
    ran(folder, max_coverage={"instances": ["frb30-15/outdegree"]})
    (folder / "table3.csv").unlink()
    status, lines, _ = check(folder)
    assert status == 1 and len(lines) == 3 and f"table3.csv, {NAME}: missing" in lines


def test_on_other_inputs_the_instances_that_need_none_are_compared(folder, check):
    for name in ("table2", "table3", "errors"):
        put(folder, name, "instance.str.endswith('random')", note="costs drawn again")
    put(folder, "table2", "instance.str.endswith('random')", mean="0")
    assert check(folder)[0] == 1, "a note alone excuses nothing"
    ran(folder, max_coverage={"inputs": "drawn"})
    status, _, said = check(folder)
    assert status == 0 and "30 of table2.csv" in said and "frb35-17/random, τ = 45000" in said
    ran(folder, max_coverage={"cost": "random"})
    assert check(folder)[0] == 2


@pytest.mark.parametrize(
    "other",
    [
        {"seed": 1},
        {"runs": 29},
        {"baseline": 5},
        {"reading": "text"},
        {"overrides": {"eamc_warm_up": 0}},
        {"budget_step": 50},
        {"algorithms": ["GGA"]},
    ],
    ids=str,
)
def test_other_settings_have_no_reference_but_another_folder_can_be_one(folder, check, other):
    ran(folder, max_coverage=other, theory_counterexamples={})
    status, _, said = check(folder)
    assert status == 2 and f"no reference for max_coverage with {next(iter(other))} = " in said
    earlier = shutil.copytree(folder, folder.with_name("earlier"))
    put(folder, "table3", EAMC, std="1")
    status, lines, _ = check(folder, "--against", earlier)
    assert status == 1 and len(lines) == 1


def test_a_folder_of_the_first_release_serves_on_either_side(folder, check, monkeypatch):
    released = json.loads((ROOT / "tests" / "fixtures" / "outputs-version-1.json").read_text())
    for name in TABLES:
        edit(folder, name, lambda rows, name=name: rows[released[f"{name}.csv"]])
    shutil.copy(ROOT / "tests" / "fixtures" / "manifest-format-1.json", folder / "manifest.json")
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(folder.parent))
    assert check("~/out")[0] == check(ROOT / "results", "--against", "~/out")[0] == 0
    put(folder, "table3", EAMC, mean="0")
    assert check(folder)[0] == check(ROOT / "results", "--against", folder)[0] == 1


def test_with_nothing_to_compare_the_status_is_two(folder, check):
    def refusal(*words):
        status, _, said = check(*words)
        assert status == 2
        return said

    assert "no notebook has finished" in refusal(folder / "absent")
    assert "no notebook has finished" in refusal(folder, "--against", folder / "absent")
    (folder / "theory.csv").write_text("")
    assert "theory.csv is not as we write it" in refusal(folder)
    ran(folder, max_coverage={"taus": [7]}, eamc_pathologies={})
    assert "no reference for any cell of max_coverage" in refusal(folder)
    ran(folder, eamc_pathologies={})
    assert "nothing to compare" in refusal(folder)
    (folder / "manifest.json").write_text("[]")
    assert "manifest.json is not as we write it" in refusal(folder)
