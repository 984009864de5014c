"""Our GGA and POMC at the settings of a later paper, to which nothing of ours was fitted.

That is Liu and Qian (ICML 2025), Table 6: coverage on frb30-15 at fixed budgets.
"""

import numpy as np
import pandas as pd

from dynsub.algorithms.greedy import GGA
from dynsub.algorithms.pomc import POMC
from dynsub.base.bundle import DATA
from dynsub.paper.instances import benchmark
from dynsub.problems.builders import coverage
from dynsub.problems.costs.counting import Counting
from dynsub.problems.digests import seed_of
from dynsub.problems.problem import Problem

BUDGETS = (300, 350, 400, 450, 500)


def their_problem() -> Problem:
    """Their q is 5, and their degree counts the node itself."""
    graph = benchmark("frb30-15")
    costs = 1 + np.maximum(np.diff(graph.starts) + 1 - 5, 0)
    return coverage(graph, dict(zip(graph.names, costs, strict=True)))


def uncharged_pomc(problem: Problem, budget: float, evaluations: int, seed: int) -> POMC:
    """POMC after `evaluations` offspring within the budget. The others are free, and rejected."""
    evaluator, over = problem.evaluator(seed), np.array([evaluations])
    search = POMC(evaluator._replace(cost=Counting(evaluator.cost, budget, over)), budget, 0.0)
    while owed := int(over[0]):
        over[0] = 0
        search.run(owed)
    return search


def side_by_side(runs: int, seed: int) -> pd.DataFrame:
    """POMC gets 20 n K evaluations, where K is the size of the largest affordable set."""
    problem, rows = their_problem(), []
    theirs = pd.read_csv(DATA / "successors.csv").set_index(["algorithm", "budget"])["value"]
    for budget in map(float, BUDGETS):
        largest = int((np.sort(problem.cost.amounts).cumsum() <= budget).sum())
        evaluations = 20 * len(problem.items) * largest
        values = pd.Series(
            uncharged_pomc(problem, budget, evaluations, seed_of(budget, seed, run)).best().value
            for run in range(runs)
        )
        rows.append(
            {
                "budget": int(budget),
                "GGA, ours": int(GGA(problem.evaluator(), budget).best().value),
                "GGA, theirs": int(theirs["GGA", budget]),
                "POMC, ours": values.mean(),
                "its s.d.": values.std(),
                "POMC, theirs": theirs["POMC", budget],
            }
        )
    return pd.DataFrame(rows)
