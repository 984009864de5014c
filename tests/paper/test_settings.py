"""Readings, profiles and parameters."""

import re
from pathlib import Path

import networkx as nx
import pytest
from support import ROOT

import dynsub
from dynsub import BudgetWalk, InputError
from dynsub.experiment.protocol import Instance
from dynsub.notebook_helpers.own_instances import adjusted, sensible_walk
from dynsub.paper import studies, tables
from dynsub.paper.instances import PAPER_WALKS
from dynsub.paper.profiles import Settings
from dynsub.paper.readings import TABLES, TEXT, settings_table
from dynsub.reproduce.parameters import parse_settings


def test_the_readings_differ_in_pomc_on_coverage_and_in_two_warm_ups():
    walk, graph = BudgetWalk(50, 0, 99, 20), nx.path_graph(3)
    coverage = Instance("", dynsub.coverage(graph), walk)
    influence = Instance("", dynsub.influence(graph, probability=0.5), walk)
    assert TABLES.algorithm("POMCwp", coverage).settings == {"look_ahead": 20, "drop": True}
    assert TEXT.algorithm("POMCwp", coverage).settings == {"look_ahead": 1, "drop": False}
    assert TABLES.algorithm("POMC", influence) == TEXT.algorithm("POMC", coverage)
    warmed = [
        {name for name in studies.LINEUPS["coverage"] if reading.algorithm(name, coverage).warm_up}
        for reading in (TABLES, TEXT)
    ]
    assert warmed == [{"POMCwp", "EAMC", "NSGA-II20"}, {"POMCwp"}]


def test_overrides_change_the_run_and_the_table_says_so():
    small = {"taus": [20], "runs": 2, "changes": 3, "baseline": 200}
    instance = dynsub.paper_instance("frb30-15/random")

    def compared(algorithm, **options):
        return dynsub.compare(instance, algorithms=[algorithm], **small, **options)

    cold = compared("EAMC", overrides={"eamc_warm_up": 0})
    assert (
        cold["mean"][0] == compared("EAMC", reading="text")["mean"][0] > compared("EAMC")["mean"][0]
    )
    assert cold["note"][0] == "costs drawn again; changed: eamc_warm_up=0"
    assert compared("GGA", overrides="cost_draw=1")["mean"][0] != compared("GGA")["mean"][0]
    with pytest.raises(InputError, match="cost_draw applies to a paper_instance only"):
        dynsub.compare(instance.problem, instance.walk, overrides={"cost_draw": 1})


def test_every_setting_can_be_given_as_text():
    given = ",".join(f"{row['setting']}={row['value']}" for row in settings_table(TEXT))
    assert parse_settings({"overrides": given}).choices == TEXT


def test_the_instances_have_the_digests_that_seeded_the_released_runs():
    found = [x for study in studies.LINEUPS for x in studies.instances(study, Settings())]
    assert [instance.problem.digest[:12] for instance in found] == [
        "b61ec24476d7",
        "eace1c923237",
        "b7ad32863122",
        "423c768abb3f",
        "26c48577ec20",
        "429abd09efda",
    ]
    assert dynsub.problem("ab", len).digest[:12] == "115c9178bfa2"


def test_every_test_that_the_manual_names_exists():
    named = re.findall(r"`(test_\w+)`", (ROOT / "docs" / "readings.md").read_text("utf-8"))
    sources = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    assert named and [name for name in named if f"def {name}(" not in sources] == []


def test_the_paper_profile_has_exactly_the_published_cells():
    settings, cells = Settings("paper"), set()
    for study in ("coverage", "influence"):
        plan = studies.plan(study, settings)
        assert (plan.runs, plan.changes, plan.baseline) == (30, 200, 10**6)
        names = [instance.name for instance in studies.instances(study, settings)]
        cells |= {(x, tau, a) for x in names for tau in plan.taus for a in plan.algorithms}
    assert cells == set(
        tables.published()[["instance", "tau", "algorithm"]].itertuples(False, None)
    )


@pytest.mark.parametrize(
    "given", [[100, 1000], "100,1000", "100, 1e3", "[100, 1000]", (100, 1e3, 100)]
)
def test_a_list_may_arrive_in_any_of_papermills_forms(given):
    assert parse_settings({"taus": given}).taus == (100, 1000)
    assert parse_settings({"taus": 1e3}).taus == (1000,)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("profile", "papr"),
        ("reading", "both"),
        ("inputs", "mine"),
        ("overrides", "eamc_warm_up"),
        ("overrides", "eamc_warmup=0"),
        ("overrides", "eamc_warm_up=-1"),
        ("overrides", {"nsga_crossover_rate": 2}),
        ("overrides", {"pomc_look_ahead": "far"}),
        ("changes", 1e10),
        ("runs", 0),
        ("runs", 2.5),
        ("runs", True),
        ("seed", -1),
        ("jobs", "many"),
        ("taus", "100,ten"),
        ("taus", ""),
        ("algorithms", "GGA,POMX"),
        ("graph", "no-such-file"),
        ("undirected", "true"),
        ("probability", 1.3),
        ("cost", "degree"),
        ("budget_range", "9,3"),
        ("budget_step", float("nan")),
        ("output_dir", Path(__file__) / "below"),
        ("sizes", 7),
    ],
)
def test_a_wrong_value_is_refused_by_the_parameters_name(name, value):
    with pytest.raises(InputError, match=name):
        parse_settings({name: value})


def test_an_unknown_graph_gets_a_walk_that_fits_its_costs_and_the_users_choices():
    assert sensible_walk(dynsub.coverage(nx.path_graph(500))) == PAPER_WALKS["cardinality"]
    dear = sensible_walk(dynsub.coverage(nx.path_graph(10), dict.fromkeys(range(10), 300)))
    assert dear == BudgetWalk(600, 300, 1800, 300)
    assert adjusted(dear, Settings(budget_range=(2, 4), budget_step=1)) == BudgetWalk(3, 2, 4, 1)
    with pytest.raises(InputError, match="outside its range"):
        adjusted(dear, Settings(budget_range=(2, 4), budget_start=9))
