"""Tracker against EPOL's published values, and against GGA on a real social network."""

from importlib.resources import files

import networkx as nx
import numpy as np
import pandas as pd

import dynsub
from dynsub.base.bundle import DATA
from dynsub.paper.instances import benchmark


def fixed_budgets(runs: int = 10) -> pd.DataFrame:
    """A million evaluations from scratch, on frb30-15 with the cost 1 + max(d - 4, 0)."""
    graph = benchmark("frb30-15")
    prices = 1 + np.maximum(np.diff(graph.starts) - 4, 0)
    problem = dynsub.coverage(graph, dict(zip(graph.names, prices, strict=True)))
    published = pd.read_csv(DATA / "successors.csv")
    table = published.pivot(index="budget", columns="algorithm", values="value")
    for budget in table.index:
        trackers = (dynsub.Tracker(problem, evaluations=10**6, seed=seed) for seed in range(runs))
        values = pd.Series([tracker.step(budget)["value"] for tracker in trackers])
        table.loc[budget, ["Tracker", "± s.e."]] = values.mean(), values.sem()
    return table


def facebook() -> pd.DataFrame:
    """Each budget from scratch, with the default evaluations. The graph comes with ioh."""
    lines = (files("ioh") / "static/example_graphs/facebook_combined").read_text().splitlines()
    graph = nx.parse_edgelist(lines[1:], nodetype=int)  # the first line is a flag
    rows = []
    for cost, budgets in {"cardinality": (5, 50), "random": (1, 5), "outdegree": (50, 500)}.items():
        problem = dynsub.coverage(graph, cost)
        for budget in budgets:
            ours = dynsub.solve(problem, [budget], "tracker", bound=True).iloc[0]
            others = [dynsub.solve(problem, [budget], name)["value"][0] for name in ("GGA", "POMC")]
            rows.append((cost, budget, *others, ours["value"], ours["bound"]))
    return pd.DataFrame(rows, columns=["cost", "budget", "GGA", "POMC", "Tracker", "bound"])


def main() -> None:
    print(fixed_budgets().round(1).to_string(), end="\n\n")
    print(facebook().to_string(index=False))
