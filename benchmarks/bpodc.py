"""BPODC beside POMCwp and the tracker, under the protocol of its own authors' program."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats

import dynsub
from dynsub.execution.runner import Runner
from dynsub.execution.runs import Run
from dynsub.paper.readings import TEXT
from dynsub.problems.problem import Problem

WALK = dynsub.BudgetWalk(500, 300, 700, 40, any_size=True)
CHANGES, SEQUENCES = 100, 10
NAMES = ("POMCwp", "BPODC", "Tracker")


def mean_values(problem: Problem, name: str) -> np.ndarray:
    """By sequence. With T = n (n + 1) / 2, the warm-up has T / 4 evaluations and a period T / 2."""
    total = len(problem.items) * (len(problem.items) + 1) // 2
    reading = replace(TEXT, other_warm_up=total // 4)
    algorithm = reading.set_up(name, WALK.step)
    if name == "POMCwp":
        algorithm = algorithm._replace(warm_up=total // 4)
    walks = [WALK.sequence(0, k, CHANGES + 1) for k in range(SEQUENCES)]
    tau = 0 if algorithm.search.greedy else total // 2
    runs = [Run(problem, algorithm, walk, tau, 0, k) for k, walk in enumerate(walks)]
    return np.array([record["values"].mean() for record in Runner().results(runs, name)])


def main() -> None:
    rows = {}
    for instance in ("frb30-15/outdegree", "frb35-17/outdegree"):
        problem = dynsub.paper_instance(instance).problem
        greedy = mean_values(problem, "GGA")
        leads = {name: mean_values(problem, name) - greedy for name in NAMES}
        rows[instance] = {"GGA's value": f"{greedy.mean():.1f}"} | {
            name: f"{lead.mean():+.1f} ± {stats.sem(lead):.1f}" for name, lead in leads.items()
        }
    print(f"Mean value minus GGA's, with its standard error over {SEQUENCES} sequences:")
    print(pd.DataFrame(rows).T.to_string())
