"""Instances that come both as a package problem and as plain Python functions."""

import os
import subprocess
import sys
from fractions import Fraction
from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np

import dynsub

ROOT = Path(__file__).parents[1]
DYNSUB = [sys.executable, "-m", "dynsub"]


def covering(n, seed, degree=3, free_items=False):
    """A random coverage problem with costs in tenths, and its exact `f` and `c`."""
    graph = nx.fast_gnp_random_graph(n, min(1, degree / n), seed=seed, directed=True)
    tenths = np.random.default_rng(seed).integers(0 if free_items else 1, 12, n).tolist()
    problem = dynsub.coverage(graph, {v: tenths[v] / 10 for v in graph})

    @cache
    def f(items):
        return len(set(items).union(*(graph[v] for v in items)))

    def c(items):
        return Fraction(sum(tenths[v] for v in items), 10)

    return problem, f, c


def as_set(solution):
    return frozenset(solution.items.tolist())


def run(*command, **options):
    environment = os.environ | options.pop("env", {})
    words = [str(word) for word in command]
    return subprocess.run(words, capture_output=True, encoding="utf-8", env=environment, **options)
