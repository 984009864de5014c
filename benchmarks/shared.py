"""Timing and instances that the suites share."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from dynsub.graph import Graph


def timed(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The shortest of several wall times, which leaves out compiling, and the last result."""
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - began)
    return min(seconds), result


def random_graph(nodes: int, arcs: int) -> Graph:
    sources, targets = np.random.default_rng(0).integers(nodes, size=(2, arcs))
    return Graph.from_arcs(range(nodes), sources, targets)
