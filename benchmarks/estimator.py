"""How far the fast influence estimator is from the literal one."""

from dataclasses import replace

import numpy as np
from scipy import stats

import dynsub
from dynsub.execution.runner import Runner
from dynsub.execution.runs import Run, sets_of
from dynsub.experiment.audits import Audit
from dynsub.paper import studies
from dynsub.paper.instances import routing_networks
from dynsub.paper.profiles import Settings
from dynsub.paper.readings import TABLES, TEXT
from dynsub.problems.influence.objective import SEARCH_POOL, Influence
from dynsub.problems.interface import measure
from dynsub.problems.problem import Problem

BUDGETS = (5.0, 6.0, 7.0, 6.0, 5.0)


def literal(problem: Problem) -> Problem:
    return replace(problem, objective=replace(problem.objective, estimator="literal"))


def whole_runs(runs: int = 100) -> None:
    social, roads = routing_networks(size=40)
    print(f"Mean recorded value on 40 nodes, {runs} runs of five periods at τ = 1000")
    print("| Constraint | Algorithm | Literal | Fast less literal | KS p |\n" + "|---" * 5 + "|")
    for name, problem in {
        "routing": Problem("routing", social.names, Influence.from_graph(social), roads),
        "cardinality": dynsub.influence(social),
    }.items():
        for algorithm in ("GGA", "POMC"):
            means = []
            for version in (literal(problem), problem):
                tasks = [
                    Run(version, TABLES.set_up(algorithm, 1), BUDGETS, 1000, k) for k in range(runs)
                ]
                means.append([r["values"].mean() for r in Runner().results(tasks, name)])
            slow, fast = np.array(means)
            gap = f"{fast.mean() - slow.mean():+.3f} ± {np.hypot(*stats.sem(means, axis=1)):.3f}"
            p = stats.ks_2samp(slow, fast).pvalue
            print(
                f"| {name} | {algorithm} | {slow.mean():.2f} ± {slow.std():.2f} | {gap} | {p:.2g} |"
            )


def pool_bias(runs: int = 6, estimates: int = 20) -> None:
    print("\nMean in the search pool less that of fresh cascades, for the sets chosen at full size")
    print("| Instance | Algorithm | Spread | Bias | S.d., fast over literal |\n" + "|---" * 5 + "|")
    for instance in studies.instances("influence", Settings()):
        problem = instance.problem
        evaluators = literal(problem).evaluator(), problem.evaluator()
        for algorithm in ("GGA", "POMCwp"):
            walks = [instance.walk.sequence(0, k, 200) for k in range(runs)]
            tasks = [Run(problem, TEXT.set_up(algorithm, 1), walk, 10_000, 0) for walk in walks]
            sets = [x for r in Runner().results(tasks, instance.name) for x in sets_of(r)[49::10]]
            record = {"sizes": np.array([len(x) for x in sets]), "items": np.concatenate(sets)}
            pooled = Audit(problem.objective, SEARCH_POOL, record).execute(np.zeros(1, bool))
            slow, fast = np.array(
                [[[measure(e, x)[0] for _ in range(estimates)] for x in sets] for e in evaluators]
            )
            bias = pooled["values"] - slow.mean(axis=1)
            ratio = np.sqrt(fast.var(axis=1).mean() / slow.var(axis=1).mean())
            fields = f"{slow.mean():.1f} | {bias.mean():+.3f} ± {stats.sem(bias):.3f} | {ratio:.3f}"
            print(f"| {instance.name} | {algorithm} | {fields} |", flush=True)


def main() -> None:
    whole_runs()
    pool_bias()
