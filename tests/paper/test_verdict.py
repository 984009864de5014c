"""The variants, the standings, and the evidence beside the paper's tables."""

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
from dynsub.notebook_helpers.replication_report import effort, gaps, headline, variants
from dynsub.notebook_helpers.replication_report import later_paper as successors
from dynsub.notebook_helpers.replication_report import noise_on_other_networks as repeats
from dynsub.notebook_helpers.replication_report.pomc_variants import Forgetting, Rechecking
from dynsub.paper import claims, studies, tables
from dynsub.paper.profiles import Settings
from dynsub.paper.readings import TABLES


def test_each_variant_changes_one_field_and_so_some_run():
    def runs(reading):
        settings = Settings()
        return [
            variants.decisive(x, studies.plan(study, settings)._replace(reading=reading))
            for study in studies.LINEUPS
            for x in studies.instances(study, settings, reading)
        ]

    every, usual = variants.varied(TABLES), runs(TABLES)
    assert len(every) >= 10
    for reading in every.values():
        assert len(asdict(reading).items() - asdict(TABLES).items()) == 1
        assert runs(reading) != usual


def test_a_variant_runs_only_what_it_changes_and_gives_the_cells_of_a_whole_run(tmp_path):
    settings = Settings(
        "smoke", runs=2, changes=3, taus=(100,), algorithms=("GGA", "POMCwp", "EAMC")
    )
    runner = Runner(RunStore(tmp_path))

    def whole(reading):
        plan = studies.plan("coverage", settings)._replace(reading=reading)
        outcomes = run_comparison(
            studies.instances("coverage", settings, reading), plan, runner, ""
        )
        return tables.numbered_cells(tables.study_errors("coverage", outcomes), "coverage")

    known = whole(TABLES)
    for change in ({"eamc_warm_up": 0}, {"cost_draw": 1}):
        reading, runner.computed = replace(TABLES, **change), 0
        found = variants.cells_under(reading, known, settings, runner, "", ["coverage"])
        assert runner.computed == 4 * 2 or "cost_draw" in change
        found, expected = (x.set_index(tables.CELL).sort_index() for x in (found, whole(reading)))
        pd.testing.assert_frame_equal(found, expected)
        assert set(found["mean"]) != set(known["mean"])


def test_a_claim_holds_depends_or_fails_and_the_papers_own_instances_count_apart():
    paper = tables.published()
    unmarked = paper.assign(better_than="", worse_than="")
    only_own = paper.where(paper["instance"].isin(claims.OUTDEGREE), unmarked)
    claim = "On coverage, GGA wins at τ = 100."

    def standing(verdicts):
        return headline.standings(verdicts).set_index("claim").loc[claim].tolist()

    cells = {variants.DEFAULT: paper, "other": only_own}
    assert standing(variants.verdicts(cells)) == ["depends", "holds except with *other*"]
    assert standing(variants.verdicts_by_origin(cells).query("instances == 'own'")) == ["holds", ""]
    cells[variants.DEFAULT] = unmarked
    assert standing(variants.verdicts(cells)) == ["fails", "at best 50% of its conditions are met"]
    cells["other"] = paper
    assert standing(variants.verdicts(cells)) == ["depends", "holds only with *other*"]
    all_hold = variants.verdicts({variants.DEFAULT: paper})
    assert headline.counts(all_hold[:1]).startswith(
        "of 1 claims, 1 holds under every reading, none"
    )
    assert headline.abstract(all_hold).count("in full under 1 of 1 readings.") == 4


def test_gga_gives_exactly_the_values_that_liu_and_qian_publish():
    answers = dynsub.solve(successors.their_problem(), successors.BUDGETS, "GGA")
    theirs = pd.read_csv(ROOT / "data" / "successors.csv").query("algorithm == 'GGA'")
    assert answers["value"].tolist() == theirs["value"].tolist() == [292, 318, 344, 358, 377]


def test_uncharged_pomc_equals_a_plain_one_that_counts_only_offspring_within_the_budget():
    problem, f, c = covering(40, seed=0)
    charged = []
    reference = plain.POMC(lambda x: charged.append(x) or f(x), c, 2, plain.SharedDraws(40, 3), 0)
    while len(charged) <= 500:  # the empty set is free
        reference.run(1)
    search = successors.uncharged_pomc(problem, 2.0, 500, seed=3)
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
        plain.brute_force(11, f, c, b) - f(plain.gga(11, f, c, b)) for b in outcomes[0].budgets[0]
    ]
    assert gaps.against(best, outcomes)[0].errors(1, "GGA")[0].tolist() == expected


@pytest.mark.parametrize("seed", range(3))
def test_greedys_efforts_are_the_sets_that_the_pseudocode_evaluates_and_lazy_gives_its_answers(
    seed,
):
    problem, f, c = covering(30, seed)
    budgets = [Fraction(tenths, 10) for tenths in (30, 41, 41, 22, 35, 9)]
    asked = []

    def counted(items):
        asked.append(items)
        return f(items)

    fresh, adaptive, counts = [], [plain.gga(30, f, c, budgets[0])], []
    for old, new in zip([None, *budgets], budgets, strict=False):
        asked.clear()
        fresh.append(plain.gga(30, counted, c, new))
        counts.append([len(asked) - 2] * 2)  # it also looks up the set that it holds, twice
        if old:
            asked.clear()
            adaptive.append(plain.adgga(30, counted, c, adaptive[-1], old, new))
            counts[-1][1] = len(asked) - 1 - (old != new)
    walk, sizes = np.array(budgets, float), np.array([len(x) for x in adaptive])
    printed = [effort.as_printed(problem, walk, held) for held in (None, sizes)]
    assert np.transpose(printed).tolist() == counts
    for k, expected in enumerate((fresh, adaptive)):
        answers, spent = zip(*effort.LazyGreedy(problem).follow(walk, bool(k)), strict=True)
        assert list(answers) == expected and 0 < sum(spent) < printed[k].sum() / 3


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
    leads = repeats.leads(repeats.karate_club("fast"), 1000, 6, 4, 0, Runner()).set_index(
        "algorithm"
    )
    luck = leads["recorded"] - leads["audited"]
    assert luck["POMCwp"] > 0 > luck["POMCwp, rechecking"]
    sizes = [
        (len(x.problem.items), len(x.problem.objective.targets)) for x in repeats.real_networks()
    ]
    assert sizes == [(1005, 25571 - 642), (4039, 2 * 88234)]  # as published, less self-loops
