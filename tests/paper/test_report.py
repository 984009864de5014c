"""The long report: the variants, their effects, and the evidence beside the paper's tables."""

from dataclasses import asdict, replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import plain
import pytest
from support import ROOT, as_set, covering

import dynsub
from dynsub.execution.runner import Runner
from dynsub.execution.store import RunStore
from dynsub.experiment.protocol import Instance, Plan, run_comparison
from dynsub.notebook_helpers.replication_report import (
    effort,
    gaps,
    later_paper,
    noise_on_other_networks,
    variants,
)
from dynsub.notebook_helpers.replication_report.effects import Effects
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
        return studies.run_study("coverage", instances, settings, runner)

    known = whole(settings)
    usual = tables.study_errors("coverage", known)
    for change, changed in (({"eamc_warm_up": 0}, 4 * 2), ({"cost_draw": 1}, 2 * 2 * 3)):
        other = replace(settings, overrides=change)
        found = variants.rerun({"coverage": known}, settings, other, 100, runner, "")
        assert len(found) == changed and set(found["tau"]) == {100}
        expected = tables.study_errors("coverage", whole(other))
        expected = expected.where(expected["tau"] == 100, usual)
        ours, expected = (
            x.set_index([*tables.CELL, "run"]).sort_index()
            for x in (variants.in_place_of(usual, found), expected)
        )
        pd.testing.assert_frame_equal(ours, expected)
        assert set(ours["error"]) != set(usual["error"])


def test_each_variant_changes_one_setting_of_the_default():
    for change in variants.VARIANTS.values():
        assert len(asdict(replace(TABLES, **change)).items() - asdict(TABLES).items()) == 1


def test_a_cause_must_touch_the_claim_and_exceed_the_seed_and_a_far_variant_is_rejected():
    usual = tables.published().merge(pd.DataFrame({"run": range(1, 31)}), how="cross")
    usual = usual.assign(error=usual["mean"] + usual["std"] * (usual["run"] - 15.5) / 15, note="")

    def moved(algorithm, to):
        own = usual[(usual["tau"] == 100) & (usual["algorithm"] == algorithm)]
        return own.assign(error=own["error"] + to)

    claim = "Under random costs, NSGA-II is better than POMC."
    changed = {"slow": moved("NSGA-II20", 200), "other": moved("EAMC", 0.01)}
    effects = Effects(usual, {variants.CONTROL: usual} | changed, Settings())
    own = effects.verdicts.set_index("claim").loc[claim].set_index("variant")["verdict"]
    assert own.to_dict() == {"our default": "holds", "another seed": "holds", "slow": "in part"}
    causes = effects.causes()
    assert claim in set(causes["claim"]) and set(causes["variant"]) == {"slow"}
    assert effects.fits().set_index("variant")["rejected"].to_dict() == {
        "slow": "yes",
        "other": "no",
    }
    as_far = variants.in_place_of(usual, changed["slow"])
    by_text = Effects(usual, {variants.CONTROL: as_far} | changed, Settings(reading="text"))
    assert by_text.causes().empty and "our default" not in set(by_text.verdicts["variant"])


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
        search.problem.rng.tolist()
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
    assert gaps.against(best, outcomes)[0].errors(1, "GGA")[0].tolist() == expected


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
    leads = noise_on_other_networks.leads(
        noise_on_other_networks.karate_club("fast"), 1000, 6, 4, 0, Runner()
    ).set_index("algorithm")
    luck = leads["recorded"] - leads["audited"]
    assert luck["POMCwp"] > 0 > luck["POMCwp, rechecking"]
    sizes = [
        (len(x.problem.items), len(x.problem.objective.targets))
        for x in noise_on_other_networks.real_networks()
    ]
    assert sizes == [(1005, 25571 - 642), (4039, 2 * 88234)]  # as published, less self-loops
