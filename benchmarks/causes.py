"""Whether a longer baseline explains the rows that are shifted against the paper's."""

from collections.abc import Iterable, Sequence

import numpy as np

from dynsub.execution.runner import Runner
from dynsub.execution.runs import Run
from dynsub.paper import studies
from dynsub.paper.profiles import Settings
from dynsub.paper.readings import TABLES
from dynsub.paper.tables import published


def paper_error(instance: str, algorithm: str, tau: int = 100) -> float:
    return (
        published()
        .groupby(["instance", "algorithm", "tau"])["mean"]
        .mean()[instance, algorithm, tau]
    )


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n\n|", " | ".join(columns), "|\n" + "|---" * len(columns) + "|")


def row(label: str, numbers: Iterable[float]) -> None:
    print(f"| {label} |", " | ".join(f"{number:.1f}" for number in numbers), "|", flush=True)


def main(lengths: Sequence[int] = (10**6, 10**7, 10**8)) -> None:
    title = "GGA's error against longer baselines: the mean over budgets 400, 440, ... 600"
    heading(title, "Instance", *(f"{n:,} evaluations" for n in lengths), "published")
    budgets = tuple(map(float, range(400, 601, 40)))
    for instance in studies.instances("coverage", Settings(cost="outdegree")):
        greedy = Run(instance.problem, TABLES.algorithm("GGA", instance), budgets, 0, 0)
        gga, errors = Runner().results([greedy], "GGA")[0]["values"].mean(), []
        for length, seeds in zip(lengths, (20, 4, 1), strict=True):
            cases = [(budget, seed) for budget in budgets for seed in range(seeds)]
            tasks = [
                Run(instance.problem, TABLES.baseline(instance), (b,), length, s) for b, s in cases
            ]
            errors.append(
                np.mean([r["values"] for r in Runner().results(tasks, "baselines")]) - gga
            )
        row(instance.name, [*errors, paper_error(instance.name, "GGA")])
