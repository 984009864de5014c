"""The long report: the variants, their effects, and the evidence beside the paper's tables."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import plain
import pytest
from scipy import stats
from support import ROOT, as_set, covering

import dynsub
from dynsub.execution.runner import Runner
from dynsub.execution.store import RunStore
from dynsub.experiment.protocol import Instance, Plan, run_comparison
from dynsub.notebook_helpers.replication_report import (
    effects,
    effort,
    gaps,
    later_paper,
    leaderboard,
    noise_on_other_networks,
    variants,
)
from dynsub.notebook_helpers.replication_report.pomc_variants import Forgetting, Rechecking
from dynsub.paper import studies, tables
from dynsub.paper.plain.greedy import adgga, gga
from dynsub.paper.plain.pomc import POMC
from dynsub.paper.plain.problems import Problem
from dynsub.paper.profiles import Settings
from dynsub.paper.readings import TABLES


def test_a_variant_runs_only_what_it_changes_and_gives_the_errors_of_a_whole_run(tmp_path):
    lineup = ("GGA", "POMCwp", "EAMC")
    settings = Settings("smoke", runs=2, changes=3, taus=(100, 200), algorithms=lineup)
    runner = Runner(RunStore(tmp_path))

    def whole(settings):
        instances = studies.instances("coverage", settings)
        outcomes = studies.run_study("coverage", instances, settings, runner)
        return tables.study_errors("coverage", outcomes)

    usual = whole(settings)
    for change, changed in (({"eamc_warm_up": 0}, 4 * 2), ({"cost_draw": 1}, 2 * 2 * 3)):
        other = replace(settings, overrides=change)
        found = variants.rerun(settings, other, 100, runner, "")
        assert len(found) == changed and set(found["tau"]) == {100}
        expected = whole(other).where(usual["tau"] == 100, usual)
        ours, expected = (
            x.set_index([*tables.CELL, "run"]).sort_index()
            for x in (effects.in_place_of(usual, found), expected)
        )
        pd.testing.assert_frame_equal(ours, expected)
        assert set(ours["error"]) != set(usual["error"])


def test_at_the_paper_profile_a_variant_has_its_own_taus_and_sequences(monkeypatch):
    laid_out = {}

    def record(layouts, runner, label):
        for x in layouts:
            laid_out.setdefault(label, set()).update((*cell, len(x.walks)) for cell in x.cells)

    monkeypatch.setattr(variants, "run_layouts", record)
    monkeypatch.setattr(tables, "study_errors", lambda *_: pd.DataFrame())
    variants.run_variants(
        Settings("paper", changes=1, instances=("routing", "frb30-15/random")), None
    )
    assert laid_out["EAMC: stored g"] == {(tau, "EAMC", 30) for tau in (100, 1000, 5000)}
    assert laid_out["routes: tours"] == set(
        product((100, 1000), studies.LINEUPS["influence"], [10])
    )
    by_text = product((100, 1000, 5000, 15000, 45000), ("POMCwp", "EAMC", "NSGA-II20"), [30])
    assert laid_out["the paper's text"] == set(by_text)
    assert set(laid_out) == {*variants.VARIANTS, "the paper's text", "another seed"}


def test_a_variant_that_moves_one_algorithm_changes_its_counts_misfit_and_claims():
    usual = tables.published().merge(pd.DataFrame({"run": range(1, 31)}), how="cross")
    usual = usual.assign(error=usual["mean"])
    own = usual.query("tau == 100 and algorithm == 'NSGA-II20' and instance == 'frb30-15/random'")
    changed = {"usual": usual, "slow": own.assign(error=own["error"] + 10 * own["std"])}
    table = effects.summary(usual, changed).set_index("variant")
    assert table["reversed"].tolist() == [0, 2]  # the paper has it beat EAMC and NSGA-II100 there
    assert table["confirmed"].tolist() == [316, 314]
    assert table.loc["slow", ["misfit", "usual misfit"]].tolist() == pytest.approx([10, 0])
    assert table.loc["slow", ["agreement", "usual agreement"]].tolist() == ["0 of 1", "1 of 1"]
    parts = {"small": ["frb30-15/random"], "large": ["frb35-17/random"]}
    found = effects.verdicts(usual, changed, parts).query("variant == 'slow'")
    scores = found.set_index("claim")["score"]
    assert set(found["instances"]) == {"small"} and "AdGGA does worse" not in str(
        list(scores.index)
    )
    assert scores["Under random costs, NSGA-II is better than POMC."] < 1


def test_gga_gives_exactly_the_values_that_liu_and_qian_publish():
    answers = dynsub.solve(later_paper.their_problem(), later_paper.BUDGETS, "GGA")
    theirs = pd.read_csv(ROOT / "data" / "successors.csv").query("algorithm == 'GGA'")
    assert answers["value"].tolist() == theirs["value"].tolist() == [292, 318, 344, 358, 377]


def test_uncharged_pomc_equals_a_plain_one_that_counts_only_offspring_within_the_budget():
    problem, f, c = covering(40, seed=0)
    charged = []
    reference = POMC(
        Problem(40, lambda x: charged.append(x) or f(x), c), 2, plain.SharedDraws(40, 3), 0
    )
    while len(charged) <= 500:  # the empty set is free
        reference.run(1)
    search = later_paper.uncharged_pomc(problem, 2.0, 500, seed=3)
    assert [as_set(x) for x in search.members()] == [x.items for x in reference.population]
    assert (
        search.evaluator.rng.tolist()
        == reference.draws.rng.bit_generator.state["state"]["state"].tolist()
    )


@pytest.mark.parametrize(("name", "at_least"), [("frb30-15", 404), ("frb35-17", 459)])
def test_each_best_known_set_has_its_value_and_fits_its_budget(name, at_least):
    lines = (ROOT / "data" / f"{name}-1.dimacs").read_text().splitlines()
    graph = nx.DiGraph(line.split()[1:] for line in lines if line.startswith("e "))
    best = pd.read_csv(ROOT / "data" / "best_known.csv").query(f"instance == '{name}/outdegree'")
    assert (
        best["budget"].tolist() == list(range(250, 751)) and best["value"].is_monotonic_increasing
    )
    for _, budget, value, nodes in best.itertuples(index=False):
        assert len(set(nodes.split()).union(*(graph[v] for v in nodes.split()))) == value
        assert sum(1 + max(graph.out_degree(v) - 6, 0) for v in nodes.split()) <= budget
    assert best.set_index("budget")["value"][500] >= at_least


def test_gaps_are_measured_from_the_optimum_whatever_the_baseline():
    problem, f, c = covering(11, seed=1, degree=2)
    instance = Instance("tiny", problem, dynsub.BudgetWalk(1.5, 0, 3, 0.5))
    outcomes = run_comparison([instance], Plan(["GGA"], [1], 1, 12, 1, TABLES), Runner(), "")
    best = gaps.best_values(outcomes, Runner(), prove=True)
    assert best["value"].tolist() == [plain.brute_force(11, f, c, k / 2) for k in range(7)]
    expected = [
        plain.brute_force(11, f, c, b) - gga(Problem(11, f, c), b).value
        for b in outcomes[0].budgets[0]
    ]
    assert gaps.against_best(best, outcomes)[0].errors(1, "GGA")[0].tolist() == expected


@pytest.mark.parametrize("seed", range(3))
def test_greedys_efforts_are_the_sets_that_the_pseudocode_evaluates_and_lazy_gives_its_answers(
    seed, monkeypatch
):
    monkeypatch.setattr("dynsub.paper.plain.greedy.add_greedily", plain.add_as_printed)
    problem, f, c = covering(30, seed)
    budgets = [Fraction(tenths, 10) for tenths in (30, 41, 41, 22, 35, 9)]
    asked = []

    def counted(items):
        asked.append(items)
        return f(items)

    fresh, adaptive, counts = [], [gga(Problem(30, f, c), budgets[0])], []
    for old, new in zip([None, *budgets], budgets, strict=False):
        asked.clear()
        fresh.append(gga(Problem(30, counted, c), new))
        counts.append([len(asked) - 1] * 2)  # the empty set is free
        if old:
            asked.clear()
            adaptive.append(adgga(Problem(30, counted, c), adaptive[-1], old, new))
            counts[-1][1] = len(asked)
    walk, sizes = np.array(budgets, float), np.array([len(x.items) for x in adaptive])
    printed = [effort.as_printed(problem, walk, held) for held in (None, sizes)]
    assert np.transpose(printed).tolist() == counts
    for k, expected in enumerate((fresh, adaptive)):
        answers, spent = zip(*effort.LazyGreedy(problem).follow(walk, bool(k)), strict=True)
        assert list(answers) == [x.items for x in expected]
        assert 0 < sum(spent) < printed[k].sum() / 3


@pytest.mark.parametrize("remedy", [Rechecking, Forgetting])
def test_a_remedy_pays_for_its_estimates_and_answers_by_the_new_ones(remedy):
    calls, rng = [], np.random.default_rng(0)

    def noisy(items):
        calls.append((items, len(items) + rng.normal() * bool(items)))
        return calls[-1][1]

    search = remedy(dynsub.problem(range(8), noisy, noisy=True).evaluator(), 8.0)
    search.run(500)
    for _ in range(10):
        calls.clear()
        search.run(300)
        assert 300 - 9 < len(calls) <= 300  # less, if the population has shrunk
        assert (as_set(search.best()), search.best().value) in calls[-9:]
        costs, values = np.array([(x.cost, x.value) for x in search.members()]).T
        assert (np.diff(costs) > 0).all() and (np.diff(values) > 0).all()
        assert costs.tolist() == [len(x.items) for x in search.members()]
        assert (values[-1] == search.best().value) == (remedy is Forgetting)


def test_pomcs_recorded_lead_is_mostly_luck_which_rechecking_removes():
    club = noise_on_other_networks.karate_club("fast")
    outcome = noise_on_other_networks.with_remedies(club, 1000, 6, 4, 0, Runner())
    leads = noise_on_other_networks.leads(outcome).set_index("algorithm")
    late = [[x["audited"][3:].mean() for x in outcome.records[1000, k]] for k in ("POMCwp", "GGA")]
    low, high = stats.ttest_rel(*late).confidence_interval()
    found = leads.loc["POMCwp", ["audited", "audited_margin", "gga"]].tolist()
    assert found == pytest.approx([(low + high) / 2, (high - low) / 2, np.mean(late[1])])
    luck = leads["recorded"] - leads["audited"]
    assert luck["POMCwp"] > 0 > luck["POMCwp, rechecking"]
    sizes = [
        (len(x.problem.items), len(x.problem.objective.targets))
        for x in noise_on_other_networks.real_networks()
    ]
    assert sizes == [(1005, 25571 - 642), (4039, 2 * 88234)]  # as published, less self-loops


def test_the_tracker_meets_the_best_other_algorithm_on_the_sequences_that_it_can_afford():
    settings = Settings("smoke", changes=4, taus=(100,), algorithms=("GGA", "EAMC", "Tracker"))
    instance = studies.instance("frb30-15/outdegree", settings)
    (outcome,) = studies.run_study("coverage", [instance], settings, Runner())
    (row,) = leaderboard.beside_the_paper(outcome, settings, Runner()).to_dict("records")
    first = {name: outcome.errors(100, name)[0].mean() for name in settings.algorithms}
    assert (row["sequences"], row["its error"]) == (1, first.pop("Tracker"))
    assert row["lead"] == min(first.values()) - row["its error"]
