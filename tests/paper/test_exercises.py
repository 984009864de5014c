"""The numbers in the folded answers, worked out with the notebooks' own cells."""

import math
import re
from itertools import count

import pytest
from cells import answers, sources, taught

from dynsub.reproduce.batch import DERIVATIONS

THEORY, EAMC, DYNAMICS = map(taught, DERIVATIONS)
SHOP = [1, 2, 3, 4, 5, 6, 7, 8], [1, 4, 3, 9, 6, 13, 8, 15]


def says(notebook, exercise, *phrases):
    text = answers(notebook.__name__)[exercise]
    assert [phrase for phrase in phrases if phrase not in text] == []


def waits_in_units_of_np(rho):
    return math.e * rho / (1 - rho)


@pytest.mark.parametrize("name", DERIVATIONS)
def test_a_notebook_has_three_or_more_exercises_and_each_has_a_folded_answer(name):
    asked = "".join(sources(name, "markdown")).count("**Exercise")
    assert asked >= 3 and list(answers(name)) == list(range(1, asked + 1))


def answer_code(name):
    found = {k: re.findall("```python(.*?)```", x, re.DOTALL) for k, x in answers(name).items()}
    return {number: code for number, blocks in found.items() for code in blocks}


@pytest.mark.parametrize(
    ("name", "exercise"),
    [(name, k) for name in DERIVATIONS for k, code in answer_code(name).items() if "  # " in code],
)
def test_the_code_of_an_answer_prints_what_its_comments_say(name, exercise, capsys):
    code = answer_code(name)[exercise]
    exec(code, dict(vars(taught(name))))
    assert capsys.readouterr().out.splitlines() == re.findall("  # (.*)", code)


def test_greedy_without_the_best_single_item_buys_the_pin():
    problem = THEORY.knapsack({"pin": (1, 2), "piano": (100, 100)})
    without = problem.f(THEORY.add_greedily(problem, THEORY.EMPTY, 100))
    says(THEORY, 1, f"end at value {without},", f"that to {problem.f(THEORY.gga(problem, 100))}.")


def test_larger_increases_lead_adgga_to_the_optimum():
    problem, _ = THEORY.rising_knapsack(8)
    value = problem.f(THEORY.adgga(problem, [1, 3, 5])[-1])
    assert value == problem.f(THEORY.best_set(problem, 5))
    says(THEORY, 2, f"value {value},")


def test_the_smallest_constructions_that_push_adgga_below_phi():
    def first(build, sizes, optimum):
        for n in sizes:
            problem, budgets = build(n)
            if problem.f(THEORY.adgga(problem, budgets)[-1]) < THEORY.PHI * optimum(n):
                return n

    knapsack = first(THEORY.rising_knapsack, range(4, 60, 4), lambda n: 3 + n / 4)
    graph = first(THEORY.falling_bipartite, [k * k for k in range(3, 10)], lambda n: n - n**0.5)
    says(THEORY, 3, f"needs n = {knapsack},", f"graph n = {graph}.")


def test_a_score_of_plain_gains_gives_a_larger_constant():
    rho = 2 * THEORY.PHI / (1 - THEORY.PHI)
    says(THEORY, 4, f"is {rho:.3f},", f"is {waits_in_units_of_np(rho):.1f} nP")


def test_the_one_budget_proof_has_room_for_a_third():
    rho = -math.log(1 - 1 / 3) + (1 / 3) / (1 - 1 / 3)
    wait = math.ceil(waits_in_units_of_np(rho))
    says(THEORY, 5, f"it is {rho:.3f},", f"below {wait} nP")
    ratio = math.floor(100 / (3 * THEORY.PHI)) / 100
    corollary = "".join(sources(THEORY.__name__, "markdown"))
    assert f"block of ${2 * wait} nP$" in corollary and f"up to {ratio} times" in corollary


def test_the_square_of_the_size_has_hardly_any_guarantee():
    alpha = THEORY.submodularity_ratio(lambda x: len(x) ** 2, range(3))
    says(THEORY, 6, f"ratio is {alpha},", f"is {THEORY.phi(alpha):.3f} of")


def test_greedy_breaks_the_promise_once_it_has_skipped_an_item():
    problem = THEORY.knapsack(dict(enumerate([(1, 101), (5, 500), (5, 500), (4, 1)])))
    chosen, best = THEORY.gga(problem, 10), problem.f(THEORY.best_set(problem, 10))
    promise = (1 - math.exp(-problem.c(chosen) / 10)) * best
    assert problem.f(chosen) < promise
    spent = f"all {problem.c(chosen)} for a value of {problem.f(chosen)}."
    says(EAMC, 1, spent, f"optimum is {best},", f"be {promise:.1f}.")


def test_eamc_repairs_the_first_example_in_four_evaluations_on_average():
    problem = EAMC.constructions.knapsack("", [1, 2], [1, 2])
    waits = EAMC.pd.DataFrame(EAMC.recoveries(problem, 2, {1: 1}, evaluations=200, runs=400))
    means = waits.groupby("algorithm").time.mean()
    assert means["POMC"] == 0
    says(EAMC, 2, f"wait is {means['EAMC']:.0f} evaluations")


def test_the_flip_moves_out_as_the_price_falls_and_is_gone_at_two():
    tenths = next(k for k in count(40) if EAMC.lead((k + 0.5) / 10, price=2.05) > 1)
    says(EAMC, 3, f"B = {tenths / 10}.")
    assert all(EAMC.lead(budget, price=2) < 1 for budget in (3, 10, 100, 10_000))


def test_pomc_waits_like_eamc_for_a_jackpot_beyond_its_look_ahead():
    exec(answer_code(EAMC.__name__)[4], names := dict(vars(EAMC)))
    said = re.findall(r"about (\d+)", answers(EAMC.__name__)[4])
    assert list(names["means"][["EAMC", "POMC"]]) == pytest.approx(list(map(int, said)), rel=1 / 5)


def test_powers_of_two_put_every_set_on_the_front():
    powers = [2**k for k in range(6)]
    evaluate = DYNAMICS.knapsack(powers, powers)
    ((_, front),) = DYNAMICS.pomc(evaluate, [sum(powers)], 3000, DYNAMICS.coins(6, 0))
    says(DYNAMICS, 1, f"all {len(front)} sets")


def test_dropping_makes_the_answer_a_likelier_parent():
    for drop, word in ((False, "keeping"), (True, "dropping")):
        run = DYNAMICS.pomc(DYNAMICS.knapsack(*SHOP), [20, 10], 3000, DYNAMICS.coins(8, 0), 1, drop)
        _, (fallen, _) = run
        says(DYNAMICS, 2, f"1 in {len(fallen)} when {word}")


def test_a_decrease_drops_at_most_one_member_for_each_cost_that_it_cuts_off():
    """On a front with a member at every cost, which is the worst case."""
    powers = [2**k for k in range(6)]
    evaluate = DYNAMICS.knapsack(powers, powers)
    (_, full), (fallen, _) = DYNAMICS.pomc(evaluate, [30, 10], 3000, DYNAMICS.coins(6, 0), 20, True)
    says(DYNAMICS, 3, f"at most {len(full) - len(fallen)} members")
