"""The theorems and the steps of their proofs, against closed forms and brute force."""

import math
import random
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from cells import taught
from support import ROOT

import dynsub
from dynsub.algorithms.greedy import AdGGA
from dynsub.algorithms.pomc import POMC
from dynsub.notebook_helpers.derivations import searches, waiting
from dynsub.paper import constructions
from dynsub.paper.theorems import theorem_table
from dynsub.problems.costs.additive import Additive
from dynsub.problems.coverage.exact import optimum
from dynsub.problems.coverage.objective import Coverage
from dynsub.problems.problem import Problem

CELLS = taught("theory_counterexamples")
gain, phi, subsets = CELLS.gain, CELLS.phi, CELLS.subsets
Function = Callable[[frozenset], float]
ITEMS = range(6)
SEEDS = range(12)


def shuffled(problem: Problem, seed: int) -> Problem:
    order = np.random.default_rng(seed).permutation(len(problem.items))
    objective, cost = problem.objective, problem.cost._replace(ticks=problem.cost.ticks[order])
    if isinstance(objective, Coverage):
        objective = objective._replace(owners=order.argsort()[objective.owners].astype(np.uint32))
    else:
        objective = objective._replace(ticks=objective.ticks[order])
    items = tuple(problem.items[i] for i in order)
    return replace(problem, items=items, objective=objective, cost=cost)


def random_value(seed: int) -> Function:
    """Weighted coverage. An odd seed adds a reward for size that makes it not submodular."""
    rng = np.random.default_rng(seed)
    covers, weights = rng.random((len(ITEMS), 10)) < 0.3, rng.integers(1, 20, 10)
    own = rng.integers(1, 30, len(ITEMS))
    table = {
        x: float(weights @ covers[list(x)].any(axis=0) + own[list(x)].sum())
        + seed % 2 * 2 * len(x) ** 2
        for x in subsets(ITEMS)
    }
    return table.__getitem__


def random_prices(seed: int) -> dict[int, int]:
    return dict(enumerate(np.random.default_rng([seed, 1]).integers(1, 6, len(ITEMS)).tolist()))


def total(prices: dict[int, int], fee: float = 0, crowding: float = 0) -> Function:
    return lambda x: sum(prices[v] for v in x) + fee * bool(x) + crowding * len(x) ** 2


def best_value(value: Function, cost: Function, budget: float) -> float:
    return max(value(x) for x in subsets(ITEMS) if cost(x) <= budget)


def first_and_last_of_adgga(problem: Problem, budgets: range) -> tuple[int, float]:
    """The size of its first answer, and the value of its last."""
    search = AdGGA(problem.evaluator(), float(budgets[0]))
    size = len(search.best().items)
    for budget in budgets[1:]:
        search.change(float(budget))
    return size, search.best().value


def theory_table(sizes: list[int]) -> pd.DataFrame:
    finals = pd.DataFrame(CELLS.last_values(sizes, tau=1, runs=1, seed=0))
    return finals.sort_values(["construction", "n"], ignore_index=True)


@pytest.mark.parametrize("n", [*range(4, 68, 4), 400, 2500])
def test_adaptive_greedy_ends_at_seven_halves_on_the_knapsack(n: int) -> None:
    problem, budgets, predicted = constructions.rising_knapsack(n)
    for variant in (problem, shuffled(problem, n)):
        assert first_and_last_of_adgga(variant, budgets) == (1, 3.5)
        assert optimum(variant, budgets[-1])[:2] == (3 + n / 4, 3 + n / 4)
    assert predicted == pytest.approx(14 / (n + 12))


@pytest.mark.parametrize("side", [*range(3, 15), 50])
def test_adaptive_greedy_ends_at_twice_the_root_on_the_bipartite_graph(side: int) -> None:
    n = side**2
    problem, budgets, predicted = constructions.falling_bipartite(n)
    for variant in (problem, shuffled(problem, n)):
        assert first_and_last_of_adgga(variant, budgets) == (n, 2 * side)
        assert optimum(variant, budgets[-1])[:2] == (n - side, n - side)
    assert predicted == pytest.approx(2 / (side - 1))


def test_the_theory_table_has_a_row_for_each_construction_that_a_size_fits() -> None:
    table = theory_table([16, 9, 12])
    assert list(table)[:6] == ["construction", "n", "adgga", "optimum", "ratio", "predicted"]
    assert table[["construction", "n", "adgga", "optimum"]].to_numpy().tolist() == [
        ["bipartite", 9, 6, 6],
        ["bipartite", 16, 8, 12],
        ["knapsack", 12, 3.5, 6],
        ["knapsack", 16, 3.5, 7],
    ]
    assert list(table.ratio) == pytest.approx(list(table.predicted))


def test_the_committed_theory_is_what_the_algorithms_give() -> None:
    committed = pd.read_csv(ROOT / "results/theory.csv").query("n <= 36").reset_index(drop=True)
    ours = theory_table(committed["n"].unique().tolist())[list(committed)]
    pd.testing.assert_frame_equal(ours, committed, check_dtype=False)


@pytest.mark.parametrize(
    ("name", "n"), [("rising_knapsack", 8), ("rising_knapsack", 32), ("falling_bipartite", 25)]
)
def test_the_cells_build_and_solve_the_constructions_as_the_package_does(name: str, n: int) -> None:
    problem, budgets = getattr(CELLS, name)(n)
    packaged = getattr(constructions, name)(n)
    assert budgets == packaged.budgets
    assert all(CELLS.agreement(problem, budgets, tau=50).values())
    compiled = searches.answers(AdGGA(packaged.problem.evaluator(), float(budgets[0])), budgets, 1)
    assert [problem.f(x) for x in CELLS.adgga(problem, budgets)] == compiled


def test_the_notebooks_check_notices_a_changed_cell(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(CELLS, "dominates", lambda x, y: x.cost < y.cost and x.value > y.value)
    monkeypatch.setattr(CELLS, "remove_greedily", lambda problem, x, budget: frozenset())
    found = CELLS.agreement(*CELLS.falling_bipartite(9))
    assert found == {"GGA": True, "AdGGA": False, "POMC": False}


@pytest.mark.parametrize("n", [0, 1, 6, 10])
def test_a_size_that_fits_neither_construction_is_refused(n: int) -> None:
    with pytest.raises(dynsub.InputError, match=f"{n} fits neither"):
        constructions.constructions_of(n)


@pytest.mark.parametrize("seed", range(4))
def test_the_integer_program_agrees_with_enumeration(seed: int) -> None:
    rng = np.random.default_rng(seed)
    covers, tenths, worth = rng.random((8, 12)) < 0.25, rng.integers(0, 9, 8), rng.integers(0, 9, 8)
    objectives: list[tuple[tuple, Callable]] = [
        (Coverage(8, 12, *np.array(covers.nonzero(), np.uint32)), lambda x: covers[x].any(0).sum()),
        (Additive(worth, 7.0), lambda x: worth[x].sum() / 7),
    ]
    choices = [list(x) for size in range(9) for x in combinations(range(8), size)]
    for objective, value in objectives:
        problem = Problem("", tuple(range(8)), objective, Additive.from_amounts(tenths / 10))
        for room in (0, 3, 7, 12, 100):
            best = max(value(x) for x in choices if tenths[x].sum() <= room)
            found = optimum(problem, room / 10)
            assert found.value == found.upper_bound == value(found.items) == best
            assert tenths[found.items].sum() <= room
            rough = optimum(problem, room / 10, relaxed=True)
            assert rough.value <= best <= rough.upper_bound


def test_the_integer_program_refuses_a_set_that_is_a_hair_over_budget() -> None:
    problem = constructions.knapsack("", [0.5, 0.5 + 1e-11, 0.4], [10, 11, 1])
    assert optimum(problem, 1).value == 12


def test_the_definitions_give_the_values_worked_out_by_hand() -> None:
    def bundle(x: frozenset) -> float:
        return len(x) + ({0, 1} <= x)

    assert CELLS.submodularity_ratio(bundle, range(3)) == 0.5
    assert CELLS.submodularity_ratio(lambda x: min(len(x), 1), range(3)) == 1  # has 0/0
    assert CELLS.submodularity_ratio(lambda x: len(x) // 2, range(2)) == 0
    with_fee = total({0: 2, 1: 1, 2: 1}, fee=1)
    assert CELLS.curvature(with_fee, range(3)) == 0.5
    assert math.isnan(CELLS.curvature(lambda x: len(x) // 2, range(2)))
    assert CELLS.reduced_budget(with_fee, range(3), 4) == 3
    assert phi(1) == CELLS.PHI == pytest.approx(0.31606, abs=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_gga_and_pomc_reach_phi_of_the_optimum_at_every_budget(seed: int) -> None:
    value, prices = random_value(seed), random_prices(seed)
    alpha = CELLS.submodularity_ratio(value, ITEMS)
    assert 0 < alpha < 1 if seed % 2 else alpha == 1
    problem, top = dynsub.problem(ITEMS, value, prices), 12
    search = POMC(problem.evaluator(seed), float(top))
    search.run(math.ceil(CELLS.C * len(ITEMS) * (top + 2) * top / min(prices.values())))
    greedy = dynsub.solve(problem, range(top + 1), "GGA").value
    for budget in range(top + 1):
        best = best_value(value, total(prices), budget)
        search.change(float(budget))
        chosen = frozenset(search.best().items.tolist())
        assert total(prices)(chosen) <= budget
        assert phi(alpha) * best <= min(value(chosen), greedy[budget]) <= best


@pytest.mark.parametrize("seed", SEEDS)
def test_the_affordable_greedy_item_closes_its_share_of_the_gap(seed: int) -> None:
    """Inequality (1) of the notebook, also for costs that are not sums."""
    value = random_value(seed)
    cost = total(random_prices(seed), fee=seed % 3, crowding=0.05 * (seed % 4 == 0))
    alpha = CELLS.submodularity_ratio(value, ITEMS)
    for budget in (4, 9, 15):
        reduced = CELLS.reduced_budget(cost, ITEMS, budget)
        best = best_value(value, cost, reduced)
        affordable = {v for v in ITEMS if cost(frozenset({v})) <= budget}
        for x in subsets(ITEMS):
            rate = max((gain(value, x, v) / gain(cost, x, v) for v in affordable - x), default=0)
            assert rate >= alpha * (best - value(x)) / budget - 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_one_item_extends_a_phi_approximation_under_cardinality(seed: int) -> None:
    """The step of Corollary 8, which has only the weak hypothesis."""
    value = random_value(seed)
    share = phi(CELLS.submodularity_ratio(value, ITEMS))
    needed = [share * best_value(value, len, b) for b in range(len(ITEMS) + 1)]
    for budget in range(len(ITEMS)):
        for x in subsets(ITEMS):
            if len(x) <= budget and value(x) >= needed[budget]:
                assert max(value(x | {v}) for v in ITEMS) >= needed[budget + 1]


def test_pomc_meets_phi_within_the_bounds_from_scratch_and_after_an_increase() -> None:
    times = pd.DataFrame(CELLS.waits_for_all_budgets(CELLS.random_knapsack(60, 0), [20], 5, 0))
    to_phi = times[times.target == "φ"]
    assert (to_phi.time <= to_phi.bound).all()
    assert (to_phi.groupby("start").time.median() > 1).tolist() == [True, True]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_ladder_keeps_its_promise_and_its_top_splits_into_a_phi_approximation(seed) -> None:
    value, cost, budget = random_value(seed), total(random_prices(seed)), 9
    problem, alpha = CELLS.Problem(ITEMS, value, cost), CELLS.submodularity_ratio(value, ITEMS)
    run = CELLS.pomc(problem, [budget], 100_000, CELLS.coins(ITEMS, seed))
    rungs, best = list(CELLS.ladder(problem, budget, run)), best_value(value, cost, budget)
    for rung in rungs:
        head = rung.level + cost({rung.w})
        assert value(rung.x | {rung.w}) >= (1 - math.exp(-alpha * head / budget)) * best
    assert rung.level <= budget < head and rung.evaluation is None
    assert max(value(rung.x), *(value(frozenset({v})) for v in ITEMS)) >= phi(alpha) * best


def test_a_climbed_ladder_and_the_best_item_serve_a_small_increase_at_once() -> None:
    """The lemma, on greedy's own ladder. It is not true of a large increase."""
    rng, shares = np.random.default_rng(0), []
    for _ in range(300):
        goods = dict(enumerate(rng.integers(1, [20, 9], (7, 2)).tolist()))
        problem, x = CELLS.knapsack(goods), frozenset()
        while (w := CELLS.greedy_item(problem, x, 20)) is not None and problem.c(x | {w}) <= 20:
            x |= {w}
        held = max(problem.f(x), *(value for _, value in goods.values()))
        shares.append([held / problem.f(CELLS.best_set(problem, b)) for b in (20 / CELLS.RHO, 99)])
    small, large = np.min(shares, axis=0)
    assert large < CELLS.PHI <= small


def test_the_chance_of_an_offspring_is_how_often_it_is_bred() -> None:
    population = [CELLS.Member(frozenset(x), 0, 0) for x in ("", "a", "bc")]
    breed, draws = CELLS.coins("abc", 0), 20_000
    bred = Counter(breed(population) for _ in range(draws))
    for x in subsets("abc"):
        assert CELLS.chance(population, x, 3) == pytest.approx(bred[x] / draws, abs=0.01)


def test_an_attempt_at_the_race_keeps_the_rates_of_the_proof() -> None:
    problem = CELLS.knapsack(dict(enumerate([(1, 4), (3, 3), (2, 4), (1, 3), (2, 1)])))
    budget, rng = 9, random.Random("thinning")
    p, ends = 1 / (math.e * 5 * (budget + 2)), []
    for seed in range(300):
        run = CELLS.pomc(problem, [budget], 100_000, CELLS.coins(problem.items, seed))
        race = list(CELLS.attempt(problem, budget, run, p, rng))
        ends.append((len(race), *race[-1]))
    length, level, progress = np.mean(ends, axis=0)
    assert max(progress for _, _, progress in ends) < CELLS.RHO
    assert level < 1.1 * p * budget * length and progress > 0.9 * p * length


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_a_third_of_the_optimum_at_few_budgets_is_phi_at_all_of_them(seed: int) -> None:
    value, cost = random_value(seed), total(random_prices(seed))
    optima = {b: best_value(value, cost, b) for b in sorted({cost(x) for x in subsets(ITEMS)})}
    chosen = CELLS.representatives(optima)
    assert len(chosen) < len(optima) - 1
    for budget, best in optima.items():
        assert max((optima[b] / 3 for b in chosen if b <= budget), default=0) >= CELLS.PHI * best


def test_a_missing_coupon_is_rare_once_half_are_held() -> None:
    for n in range(2, 40):
        for held in range(math.ceil(n / 2), n):
            population = [CELLS.Member(frozenset({v}), 0, 0) for v in range(held)]
            assert CELLS.chance([CELLS.NOTHING, *population], {held}, n) <= 3 / n**2


@pytest.mark.parametrize("n", [2, 5, 12])
def test_the_mean_wait_for_all_coupons_is_the_sum_of_the_waits_for_each(n: int) -> None:
    singles = [CELLS.Member(frozenset({v}), 0, 0) for v in range(n)]
    chances = [
        sum(CELLS.chance([CELLS.NOTHING, *singles[:held]], x.items, n) for x in singles[held:])
        for held in range(n)
    ]
    assert CELLS.mean_wait_for_all(n) == pytest.approx(sum(1 / q for q in chances))


def test_the_coupons_outlast_the_papers_time_where_the_asymptotic_wait_says() -> None:
    """The mean wait is close to (e/2) n² (ln n + γ - ln 2)."""
    for factor in (CELLS.C, 1.5 * CELLS.C):
        expected = 2 * math.exp(2 * factor / math.e - np.euler_gamma)
        assert CELLS.size_that_passes(factor) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("n", [100, 450, 10**4])
def test_the_constant_for_all_budgets_is_about_ten_times_the_papers_as_the_summary_says(n) -> None:
    constant = CELLS.constant_for_all_budgets(n)
    blocks = round(constant * math.log(n) / 54)  # each fails a budget with probability 1/2
    chosen = n * (1 + math.log(n) / math.log(1.05))
    assert chosen / 2**blocks <= 1 / n < chosen / 2 ** (blocks - 1)
    assert 8.5 < constant / CELLS.C < 11
    assert "about ten times" in theorem_table().set_index("result")["we prove"]["Theorem 6 (§3.3)"]


def test_the_best_set_of_the_larger_constructions_is_the_theorems_optimum() -> None:
    sack, _ = CELLS.rising_knapsack(36)
    assert [sack.f(CELLS.best_set(sack, b)) for b in (18, 19)] == pytest.approx([11 + 1 / 36, 12])
    graph, _ = CELLS.falling_bipartite(64)
    assert graph.f(CELLS.best_set(graph, 8)) == 64 - 8
    with pytest.raises(ValueError, match="too many sets"):
        CELLS.best_set(CELLS.Problem(graph.items, graph.f, graph.c), 8)


@pytest.mark.parametrize("seed", range(3))
def test_the_best_set_is_the_best_of_all_subsets(seed: int) -> None:
    value, cost = random_value(seed), total(random_prices(seed), fee=seed)
    for budget in (0, 4, 9, 99):
        chosen = CELLS.best_set(CELLS.Problem(ITEMS, value, cost), budget)
        assert cost(chosen) <= budget and value(chosen) == best_value(value, cost, budget)


@pytest.mark.parametrize("seed", SEEDS)
def test_pomc_reaches_twice_phi_under_cardinality(seed: int) -> None:
    """Corollary 7, with the share that the notebook proves."""
    value, n = random_value(seed), len(ITEMS)
    search = POMC(dynsub.problem(ITEMS, value).evaluator(seed), float(n))
    search.run(math.ceil(CELLS.C * n**2 * n))
    share = 1 - math.exp(-CELLS.submodularity_ratio(value, ITEMS))
    for budget in range(n + 1):
        assert searches.best_values(search, budget) >= share * best_value(value, len, budget)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimums_items_are_cheap_and_cover_the_gap_from_any_set(seed: int) -> None:
    """Steps 4 and 5 of the one-budget theorem, also for costs that are not sums."""
    value = random_value(seed)
    cost = total(random_prices(seed), fee=seed % 3, crowding=0.05 * (seed % 4 == 0))
    alpha = CELLS.submodularity_ratio(value, ITEMS)
    for budget in (4, 9, 15):
        reduced = CELLS.reduced_budget(cost, ITEMS, budget)
        best = CELLS.best_set(CELLS.Problem(ITEMS, value, cost), reduced)
        for x in subsets(ITEMS):
            assert sum(gain(cost, x, v) for v in best) <= budget + 1e-9
            assert sum(gain(value, x, v) for v in best) >= alpha * (value(best) - value(x)) - 1e-9


def test_pomc_needs_order_np_evaluations_for_the_jackpot_and_no_more_than_the_bound() -> None:
    for n in (16, 64):
        waits = pd.DataFrame(CELLS.waits_for_one_budget(CELLS.jackpot(n), n // 2, 50, 0))
        assert 0.5 < (waits.time / waits.nP).mean() <= 14.5


def test_the_papers_time_rarely_finds_an_item_beyond_the_look_ahead() -> None:
    problem = constructions.knapsack("", [1002] + [1004] * 499, [1] + [0] * 499)
    allowed = int(CELLS.C * 500 * 2 * 2 / 1002)
    assert not any(CELLS.finds_the_item(problem, 1000, 1002, 0, run) for run in range(200))
    found = np.mean(
        [CELLS.finds_the_item(problem, 1000, 1002, allowed, run) for run in range(2000)]
    )
    assert found == pytest.approx(allowed / (math.e * 500), rel=0.35)


def test_a_wait_is_at_most_five_percent_late() -> None:
    problem = CELLS.random_knapsack(60, 0)
    targets = 0.9 * np.array([optimum(problem, b).value for b in range(9)])
    search, exact = POMC(problem.evaluator(1), 8.0), 0
    while any(
        max(x.value for x in search.members() if x.cost <= b) < target
        for b, target in enumerate(targets)
    ):
        search.run(1)
        exact += 1
    search = POMC(problem.evaluator(1), 8.0)
    waited = waiting.wait(search, lambda x: (searches.best_values(x, range(9)) >= targets).all())
    assert 50 < exact <= waited <= 1.05 * exact


def test_pomc_has_at_most_one_member_of_each_size_under_cardinality() -> None:
    search = POMC(constructions.knapsack("", [1] * 12, range(1, 13)).evaluator(), 12.0)
    sizes = []
    for _ in range(300):
        search.run(50)
        sizes.append(search.size)
    assert max(sizes) == 12 + 1
