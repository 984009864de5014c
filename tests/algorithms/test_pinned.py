"""Seeded answers are a promise. Those in fixtures/pinned.json are of version 1.0.0."""

import json
from functools import cache
from hashlib import sha256
from pathlib import Path

import networkx as nx
import pytest

import dynsub

PINNED = Path(__file__).parents[1] / "fixtures" / "pinned.json"
ALGORITHMS = ["GGA", "AdGGA", "POMC", "POMCwp", "EAMC", "NSGA-II20", "NSGA-II100"]
ALGORITHMS += ["Tracker", "BPODC", "Greedy+Max"]
KINDS = ["dense", "sparse", "weighted", "fast", "literal", "reverse", "routing", "functions"]


@cache
def problem_of(kind):
    """From arithmetic, so that no library's random numbers decide the instance."""
    n = 9000 if kind == "sparse" else 90
    graph = nx.DiGraph((v, (v * v + 7 * k * v + k) % n) for v in range(n) for k in range(1 + v % 6))
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    prices = {v: (3 + v * 7 % 11) / 10 for v in graph}
    if kind == "routing":
        return dynsub.paper_instance("routing").problem
    if kind == "functions":
        return dynsub.problem(
            range(n),
            lambda items: len(items.union(*(graph[v] for v in items))),
            lambda items: sum(3 + v * 7 % 11 for v in items) / 8,
        )
    if kind in ("dense", "sparse"):
        return dynsub.coverage(graph, prices)
    if kind == "weighted":
        return dynsub.coverage(graph, prices, weights={v: (1 + v % 9) / 4 for v in graph})
    options = {"accuracy": 0.02} if kind == "reverse" else {}
    return dynsub.influence(graph, prices, probability=0.1, estimator=kind, **options)


def answers(kind, algorithm):
    table = dynsub.solve(problem_of(kind), [4, 5, 3.5, 6, 2], algorithm, evaluations=1500, seed=3)
    sets = sha256(repr(table["nodes"].tolist()).encode()).hexdigest()[:12]
    return " ".join([*(f"{value:.9g}" for value in table["value"]), sets])


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_seeded_answer_is_the_released_one(kind, algorithm):
    assert answers(kind, algorithm) == json.loads(PINNED.read_text())[f"{kind} {algorithm}"]
