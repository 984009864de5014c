"""Timing and instances that the suites share."""

import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import numpy as np
import psutil

from dynsub.base.graph import Graph

WINDOWS = sys.platform == "win32"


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


def apart(work: Callable[..., Any], *arguments: Any) -> Any:
    """In a process of its own, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn" if WINDOWS else "forkserver")) as pool:
        return pool.submit(work, *arguments).result()


def peak_megabytes(of_children: bool = False) -> float:
    """Windows keeps no figure for children that have ended."""
    if WINDOWS:
        return np.nan if of_children else psutil.Process().memory_info().peak_wset / 2**20
    import resource

    usage = resource.getrusage(resource.RUSAGE_CHILDREN if of_children else resource.RUSAGE_SELF)
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
