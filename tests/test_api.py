"""The public interface, as a user with their own graph, function or algorithm meets it."""

import inspect
import io
import math
import re
import subprocess
import sys
import time
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import plain
import pytest
from matplotlib.figure import Figure
from support import ROOT

import dynsub
from dynsub import Algorithm, BudgetWalk, InputError
from dynsub.algorithms.lineup import NAMES

WORDS = ["apple", "pear", "fig", "kiwi", "plum", "lime", "quince"]
WALK = BudgetWalk(3, 1, 5, 1)


def letters(words):
    return len(set("".join(words)))


def crates(words):
    return math.ceil(sum(map(len, words)) / 5)


def random_search(oracle):
    seen = [oracle.empty]
    while True:
        while oracle.remaining:
            seen.append(oracle.evaluate(x for x in oracle.items if oracle.rng.random() < 0.3))
        yield max((x for x in seen if x.cost <= oracle.budget), key=lambda x: x.value)


def test_the_released_signatures_stand():
    expected = {
        "Algorithm": "name search warm_up",
        "BudgetWalk": "start low high step any_size",
        "compare": "problem walk algorithms taus runs changes baseline reading seed jobs scheduler "
        "store",
        "coverage": "graph cost seed",
        "influence": "graph cost probability estimator seed",
        "problem": "items objective cost noisy",
        "solve": "problem budgets algorithm evaluations seed",
    }
    for name, words in expected.items():
        found = list(inspect.signature(getattr(dynsub, name)).parameters)
        assert found[: len(words.split())] == words.split()
    assert all(getattr(dynsub, name).__doc__ for name in dynsub.__all__)


def test_a_networkx_graph_and_budgets_give_a_frame_with_the_graphs_own_names():
    graph = nx.Graph([("007", "Zoë"), ("007", (1, 2)), ("007", 7), ("far", "away")])
    answers = dynsub.solve(graph, [1, 0, 2], "gga")
    assert answers.values.tolist() == [
        [1, 4, 1, ("007",)],
        [0, 0, 0, ()],
        [2, 6, 2, ("007", "away")],
    ]
    assert list(answers) == ["budget", "value", "cost", "nodes"]


@pytest.mark.parametrize("algorithm", [*NAMES, Algorithm("random", random_search)])
def test_python_functions_serve_as_objective_and_cost_under_every_algorithm(algorithm):
    answers = dynsub.solve(
        dynsub.problem(WORDS, letters, crates), [2, 3, 1], algorithm, evaluations=3000
    )
    f, c = (lambda items, g=g: g([WORDS[i] for i in items]) for g in (letters, crates))
    for budget, value, cost, nodes in answers.itertuples(index=False):
        assert (value, cost) == (letters(nodes), crates(nodes)) and cost <= budget
        best = plain.brute_force(len(WORDS), f, c, budget)
        assert value == best or (algorithm in ("GGA", "AdGGA", "Greedy+Max") and value > best / 2)


@pytest.mark.parametrize(
    "algorithm", ["GGA", "POMC", "EAMC", "nsga2", Algorithm("x", random_search)]
)
def test_an_exception_in_a_users_function_reaches_the_user(algorithm):
    problem = dynsub.problem(WORDS, lambda words: 1 / (len(words) - 2), crates)
    with pytest.raises(ZeroDivisionError):
        dynsub.solve(problem, [5], algorithm, evaluations=10**12)


def test_a_python_algorithm_gets_its_column_its_marks_and_the_same_evaluations():
    spent = []

    def idle(oracle):
        while True:
            spent.append((oracle.warming_up, oracle.remaining))
            yield oracle.empty

    lineup = ["POMC", Algorithm("idle", idle, warm_up=7)]
    table = dynsub.compare(
        nx.karate_club_graph(), WALK, lineup, taus=[50], runs=8, changes=2, jobs=1
    )
    assert table[["algorithm", "better_than", "worse_than"]].values.tolist() == [
        ["POMC", "2", ""],
        ["idle", "", "1"],
    ]
    assert spent == [(True, 7), (False, 50), (False, 50)] * 8


def test_python_code_gives_the_same_table_in_worker_processes_and_is_never_stored(tmp_path):
    problem = dynsub.problem(WORDS, lambda words: letters(words), crates)
    lineup = ["GGA", "POMC", Algorithm("random", random_search)]
    options = {"taus": [5], "runs": 3, "changes": 4, "baseline": 500, "store": tmp_path}
    one, two = (dynsub.compare(problem, WALK, lineup, jobs=jobs, **options) for jobs in (1, 2))
    assert one.equals(two) and one["std"].any()
    assert not list(tmp_path.iterdir())


def overspends(oracle):
    while True:
        oracle.evaluate([])
    yield


@pytest.mark.parametrize(
    ("search", "message"),
    [
        (overspends, "evaluations are spent"),
        (lambda oracle: iter([dynsub.Candidate(frozenset(), 99, 0)]), "from oracle.evaluate"),
        (lambda oracle: (oracle.evaluate(WORDS) for _ in "x"), "cost 7 at budget 2"),
        (lambda oracle: (oracle.evaluate(["nut"]) for _ in "x"), "'nut' is not one of"),
        (lambda oracle: iter([]), "in every period"),
        (lambda oracle: oracle.empty, "must be a generator"),
    ],
)
def test_an_algorithm_that_breaks_the_rules_is_told_which(search, message):
    with pytest.raises(InputError, match=message):
        dynsub.solve(dynsub.problem(WORDS, letters), [2], Algorithm("mine", search))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: dynsub.solve(g, [2, -1]), "budget must not be negative"),
        (lambda g: dynsub.solve(g, []), "at least one"),
        (lambda g: dynsub.solve(g, range(10**7)), "limit of 1,000,000"),
        (lambda g: dynsub.solve(g, pd.DataFrame({"year": [2024], "money": [1]})), "one column"),
        (lambda g: dynsub.solve(g, [1], evaluations="many"), "a whole number or auto"),
        (
            lambda g: dynsub.solve(dynsub.problem(g, lambda x: np.ones(2), len), [1]),
            "finite number",
        ),
        (lambda g: dynsub.solve(g, [1], "pomx"), "did you mean 'POMC'"),
        (lambda g: dynsub.solve(nx.Graph(), [1]), "empty"),
        (lambda g: dynsub.solve(dynsub.coverage(g, len), [1], "exact"), "costs that add up"),
        (
            lambda g: dynsub.solve(dynsub.influence(g, probability=1), [1], "exact"),
            "needs coverage",
        ),
        (lambda g: dynsub.compare(g, WALK, ["exact"]), "for solve only"),
        (lambda g: dynsub.solve("edges.csv", [1]), "edges.csv: cannot be read"),
        (lambda g: dynsub.coverage(g, {0: 1, 1: 1}), "cost of 2 is missing"),
        (lambda g: dynsub.coverage(g, {0: 1, 1: -1, 2: 1}), "cost of 1 must not be negative"),
        (lambda g: dynsub.coverage(g, lambda nodes: 1), "empty set must cost 0"),
        (lambda g: dynsub.influence(g), "arc from 0 to 1"),
        (lambda g: dynsub.influence(g, probability=1.5), "not between 0 and 1"),
        (lambda g: dynsub.solve(dynsub.problem(g, lambda nodes: None, len), [1]), "but is None"),
        (lambda g: dynsub.compare(g, WALK, ["gga", "GGA"]), "different names"),
    ],
)
def test_bad_input_gets_an_error_that_names_its_cause(call, message):
    with pytest.raises(InputError, match=message):
        call(nx.path_graph(3))


@pytest.mark.parametrize("holder", [dict, pd.Series, lambda x: pd.DataFrame({7: x})])
def test_budgets_by_year_are_the_values_and_not_the_years(holder):
    answers = dynsub.solve(nx.empty_graph(3), holder({2024: 1, 2025: 2}), "GGA")
    assert answers["budget"].tolist() == answers["value"].tolist() == [1, 2]


@pytest.mark.parametrize("holder", [np.array, pd.Series, pd.DataFrame, lambda x: np.array([x])])
def test_an_objective_or_a_cost_may_return_an_array_of_one_number(holder):
    problem = dynsub.problem(
        ["ab", "c"], lambda x: holder([letters(x)]), lambda x: holder([len(x)])
    )
    assert dynsub.solve(problem, [1], "GGA").values.tolist() == [[1, 2, 1, ("ab",)]]


@pytest.mark.parametrize("algorithm", ["GGA", "POMC", "tracker", Algorithm("x", random_search)])
@pytest.mark.parametrize("prices", [[2 / 3], [1 / 3], [0.7, 0.1], [0.1, 0.2], [math.pi * 1e13]])
def test_a_set_fits_the_budget_that_its_cost_function_gives_for_it(algorithm, prices):
    problem = dynsub.problem(prices, len, sum)
    budgets = [sum(prices), sum(prices) * (1 - 1e-10)]
    answers = dynsub.solve(problem, budgets, algorithm, evaluations=200)
    assert answers["value"].tolist() == [len(prices), len(prices) - 1]
    assert (answers["cost"] <= budgets).all()


def test_auto_is_the_default_number_for_the_other_algorithms():
    graph = nx.gnp_random_graph(150, 0.04, seed=0)
    assert dynsub.solve(graph, [20], "POMC", evaluations="auto").equals(
        dynsub.solve(graph, [20], "POMC")
    )


def test_solve_loads_only_the_readings_from_the_paper():
    code = "import sys, dynsub; dynsub.solve({'a': [1]}, [1], 'GGA'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert [x for x in loaded if x.startswith("dynsub.paper.")] == ["dynsub.paper.readings"]


def test_building_a_problem_on_a_dimacs_file_loads_no_other_reader():
    code = (
        "import sys, dynsub.problems.loading, dynsub.formats as formats; "
        f"dynsub.coverage(formats.read_graph_file({str(ROOT / 'data/frb30-15-1.dimacs')!r})); "
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    readers = {x.rpartition(".")[2] for x in loaded if x.startswith("dynsub.formats.")}
    assert readers == {"arcs", "graphs", "numbered", "packed", "table", "text"}


def test_the_default_algorithm_is_warned_of_only_where_greedy_beats_it():
    graph = nx.gnp_random_graph(300, 0.03, seed=0)
    with warnings.catch_warnings(action="error"):
        chosen, greedy = (dynsub.solve(graph, [25], x) for x in ("POMC", "GGA"))
        assert dynsub.solve(nx.star_graph(5), [1])["value"][0] == 6
    message = f"POMC reaches {chosen['value'][0]:g}, and greedy {greedy['value'][0]:g}"
    with pytest.warns(UserWarning, match=message):
        assert dynsub.solve(graph, [25]).equals(chosen)


@pytest.mark.parametrize("algorithm", ["POMC", "GGA", "tracker"])
def test_the_largest_budget_buys_everything_without_a_warning(algorithm):
    problem = dynsub.coverage({"a": [1], "b": [2]}, {"a": 0.01, "b": 0.02})
    with warnings.catch_warnings(action="error"):
        answers = dynsub.solve(problem, [1e308, 0, 1e308], algorithm, bound=True)
    assert answers["value"].tolist() == answers["bound"].tolist() == [2, 0, 2]


def test_budgets_given_one_at_a_time_get_the_answers_of_solve():
    graph, budgets = nx.gnp_random_graph(150, 0.04, seed=0), [9, 12, 0, 7.5]
    options = {"evaluations": 900, "seed": 4}
    whole = dynsub.solve(graph, budgets, "tracker", bound=True, **options)
    tracker = dynsub.Tracker(graph, **options)
    assert pd.DataFrame([tracker.step(x, bound=True) for x in budgets]).equals(whole)
    assert not whole.equals(dynsub.solve(graph, budgets, "tracker", bound=True, evaluations=900))


def test_the_front_and_its_plot_tell_what_a_tenth_more_would_buy():
    graph = nx.gnp_random_graph(600, 0.01, seed=0)
    tracker = dynsub.Tracker(graph)
    with pytest.raises(InputError, match="no budget yet"):
        tracker.front()
    now, front = tracker.step(40)["value"], tracker.front().set_index("cost")["value"]
    assert front[40] == now < dynsub.solve(graph, [44], "GGA")["value"][0] <= front[44]
    _, *marks = tracker.plot(Figure().subplots()).lines
    assert np.allclose([x.get_xydata()[0] for x in marks], [[40, now], [44, front[44]]])


def test_a_tracker_whose_function_failed_refuses_to_go_on():
    tracker = dynsub.Tracker(dynsub.problem(WORDS, lambda words: 1 / (len(words) - 2), crates))
    with pytest.raises(ZeroDivisionError):
        tracker.step(5, evaluations=10**12)
    with pytest.raises(InputError, match="make a new one"):
        tracker.step(1)


@pytest.mark.parametrize(
    ("algorithm", "evaluations", "budget", "task"),
    [
        ("POMC", 1000, 5, "look at each of the 400 items; use the algorithm tracker"),
        ("POMC", 3000, 150, "fill the budget 150"),
        ("tracker", 300, 5, "look at each of the 400 items"),
        ("tracker", 850, 100, "fill the budget 100"),
    ],
)
def test_too_few_evaluations_get_a_warning_whose_remedy_works(algorithm, evaluations, budget, task):
    graph = nx.gnp_random_graph(400, 0.005, seed=0)
    with pytest.warns(UserWarning, match=task) as caught:
        answers = dynsub.solve(graph, [budget], algorithm, evaluations=evaluations)
    (warning,) = caught
    assert warning.filename == __file__ and 0 < answers["cost"][0] <= budget
    enough = re.search(r'raise evaluations to "?([\d,]+|auto)', str(warning.message))[1]
    with warnings.catch_warnings(action="error"):
        dynsub.solve(graph, [budget], algorithm, evaluations=enough.replace(",", ""))


@pytest.mark.parametrize("algorithm", ["GGA", "tracker"])
@pytest.mark.parametrize(
    ("terminal", "pause", "shown"), [(True, 1.2, True), (False, 1.2, False), (True, 0.9, False)]
)
def test_progress_shows_only_on_a_terminal_and_after_a_second(
    monkeypatch, algorithm, terminal, pause, shown
):
    pauses, skipped, stream = [], [], io.StringIO()

    def objective(items):
        if pauses:
            skipped.append(pauses.pop())
            time.sleep(0.35)  # so that the waiting thread looks at the bar's clock
        return 1

    problem = dynsub.problem("ab", objective, len)
    dynsub.solve(problem, [1], algorithm, evaluations=9)  # compiles
    pauses.append(pause)
    stream.isatty = lambda: terminal
    monkeypatch.setattr("sys.stderr", stream)
    monkeypatch.setattr("tqdm.std.time", lambda: sum(skipped))
    dynsub.solve(problem, [1], algorithm, evaluations=9)
    assert ("spent" in stream.getvalue()) == shown


def test_by_default_the_tracker_matches_gga_on_thousands_of_nodes_with_heavy_tails():
    graph = nx.powerlaw_cluster_graph(4000, 5, 0.5, seed=0)
    ours, greedy = (dynsub.solve(graph, [50, 20, 60], x)["value"] for x in ("tracker", "GGA"))
    assert (ours >= greedy).all()
