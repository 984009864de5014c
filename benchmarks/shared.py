"""Timing and instances that the suites share."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from dynsub.graph import Graph


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = work()
    return time.perf_counter() - began, result


def in_turns(rounds: int, *works: Callable[[], Any]) -> tuple[list[float], list[Any]]:
    """Each work's shortest time, which leaves out compiling, and its last result.

    They take turns, so that a slow spell of the machine falls on all alike.
    """
    laps = [[timed(work) for work in works] for _ in range(rounds)]
    return np.min([[x[0] for x in lap] for lap in laps], axis=0).tolist(), [x[1] for x in laps[-1]]


def random_graph(nodes: int, arcs: int) -> Graph:
    sources, targets = np.random.default_rng(0).integers(nodes, size=(2, arcs))
    return Graph.from_arcs(range(nodes), sources, targets)
