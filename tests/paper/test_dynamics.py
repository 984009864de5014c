"""Figure 3 replays the coverage tables' run, and accounts for every member that leaves."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from cells import taught

import dynsub
from dynsub.execution.runner import Runner
from dynsub.experiment.protocol import Instance, Plan, run_comparison
from dynsub.notebook_helpers import population_dynamics
from dynsub.notebook_helpers.derivations import searches
from dynsub.paper import studies
from dynsub.paper.instances import PAPER_WALKS, benchmark
from dynsub.paper.plain.evolution import Draws
from dynsub.paper.plain.pomc import POMC
from dynsub.paper.profiles import Settings
from dynsub.paper.readings import READINGS

CELLS = taught("population_dynamics")


@pytest.fixture(scope="module")
def instance() -> Instance:
    problem = dynsub.coverage(benchmark("frb30-15"), "outdegree")
    return Instance("frb30-15/outdegree", problem, PAPER_WALKS["outdegree"])


@pytest.mark.parametrize("reading", READINGS)
def test_the_figure_replays_the_run_of_the_coverage_tables(
    instance: Instance, reading: str
) -> None:
    (theirs,) = [x for x in studies.instances("coverage", Settings()) if x.name == instance.name]
    plan = Plan(
        ["POMCwp"], [1000], runs=1, changes=12, baseline=100, seed=3, reading=READINGS[reading]
    )
    (outcome,) = run_comparison([theirs], plan, Runner(jobs=1), "coverage")
    (record,) = outcome.records[1000, "POMCwp"]
    run = population_dynamics.table_run(instance, "POMCwp", reading, 12, seed=3)
    periods = searches.steps(population_dynamics.warmed_up(run), run.budgets, run.tau)
    values, sizes = zip(*((x.best().value, x.size) for x in periods), strict=True)
    assert list(values) == list(record["values"])
    ends = population_dynamics.history(run).groupby("period").last()
    assert list(ends["size"]) == list(sizes)
    assert list(ends["budget"]) == list(outcome.budgets[0])


@pytest.mark.parametrize("reading", READINGS)
def test_losses_equal_those_found_by_comparing_fronts(instance: Instance, reading: str) -> None:
    run = population_dynamics.table_run(instance, "POMCwp", reading, 1, seed=0)
    run = replace(run, budgets=(60.0, 20.0, 50.0, 10.0), tau=400)
    search, expected = population_dynamics.warmed_up(run), []

    def front() -> set[tuple[float, float]]:
        return {(member.cost, member.value) for member in search.members()}

    for budget in run.budgets:
        old = front()
        search.change(budget)
        dropped, entered, dominated = len(old - front()), 0, 0
        old = front()
        for _ in range(run.tau):
            search.run(1)
            new = front()
            entered, dominated, old = entered + len(new - old), dominated + len(old - new), new
        expected.append([entered, dropped, dominated])
    counted = CELLS.by_period(population_dynamics.history(run))
    assert counted[["entered", "dropped", "dominated"]].to_numpy().tolist() == expected
    assert list(counted.change) == [0, -40, 30, -40]
    assert counted.dominated.sum() > 0
    cheap = population_dynamics.size_changes(run)
    assert cheap[["change", "dropped", "growth"]].to_numpy().tolist() == [
        [change, dropped, entered - dominated]
        for change, (entered, dropped, dominated) in zip(counted.change, expected, strict=True)
    ]
    assert (counted.dropped.sum() > 0) == (reading == "tables")


def test_readiness_counts_only_the_members_within_each_budget() -> None:
    members = [CELLS.Member((), *x) for x in [(0, 0), (50, 5), (80, 7), (100, 8), (110, 9)]]
    assert list(CELLS.readiness(members, 100).values()) == [5, 1, 8, 7, 5]


@pytest.mark.parametrize(("look_ahead", "drop"), [(1, False), (1, True), (5, True)])
def test_the_cell_and_the_package_keep_the_same_front(look_ahead: int, drop: bool) -> None:
    rng = np.random.default_rng(look_ahead)
    prices, values = rng.integers(1, 9, (2, 12)).tolist()
    budgets, dials = rng.integers(0, 50, 20).tolist(), {"look_ahead": look_ahead, "drop": drop}
    run = CELLS.pomc(CELLS.knapsack(prices, values), budgets, 100, CELLS.coins(12, 7), **dials)
    search = POMC(searches.plain_knapsack(prices, values), budgets[0], Draws(7), **dials)
    theirs = [[x.items for x in end.population] for end in searches.steps(search, budgets, 100)]
    assert [[x.items for x in front] for _, front in run] == theirs


@pytest.mark.parametrize(
    ("dropped", "growth", "verdicts"),
    [
        ([3, 3, 0, 0], [-5, 5, 0, 0], [True, True, True]),
        ([3, 9, 0, 0], [-5, 5, 0, 0], [True, False, True]),
        ([3, 0, 0, 0], [-5, 5, 0, 0], [False, False, True]),
        ([3, 3, 0, 0], [-4, 9, 0, 0], [True, True, False]),
        ([3, 3, 0, 0], [-9, 4, 0, 0], [True, True, False]),
    ],
)
def test_each_statement_on_figure_3_can_hold_and_can_fail(dropped, growth, verdicts):
    periods = pd.DataFrame({"change": [-5, -10, -1, 7], "dropped": dropped, "growth": growth})
    assert [x.holds for x in population_dynamics.judge_statements(periods)] == verdicts


def test_the_statements_on_decreases_fail_where_a_change_removes_nobody(instance):
    run = population_dynamics.table_run(instance, "POMCwp", "text", 30, seed=0)
    first, second, _ = population_dynamics.judge_statements(population_dynamics.size_changes(run))
    assert not first.holds and not second.holds and first.evidence.startswith("0 of ")
