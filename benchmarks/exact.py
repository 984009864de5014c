"""How long the algorithm exact takes."""

import time
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy.optimize import milp

import dynsub
from dynsub.problems.coverage.exact import optimum

PATIENCE = 120  # seconds


def town(sites: int, zones: int, reach: float) -> dynsub.Problem:
    """Points in a unit square. A site costs about 100, and serves the zones within its reach."""
    rng = np.random.default_rng(0)
    distances = np.linalg.norm(rng.random((sites, 1, 2)) - rng.random((zones, 2)), axis=2)
    prices, people = rng.integers(50, 151, sites).tolist(), rng.integers(10, 200, zones).tolist()
    return dynsub.coverage(distances <= reach, prices, weights=people)


def impatient(*arguments: Any, options: dict, **keywords: Any) -> Any:
    result = milp(*arguments, options=options | {"time_limit": PATIENCE}, **keywords)
    print(f"gap {result.mip_gap:.1%}", end=", ")
    return result


def main() -> None:
    scattered = np.random.default_rng(0).random((300, 2000)) < 0.02
    cases = {
        "300 sites, 2,000 zones": (town(300, 2000, 0.08), 2000),
        "1,000 sites, 10,000 zones": (town(1000, 10_000, 0.04), 2000),
        "300 random sets of 2,000 elements": (dynsub.coverage(scattered), 20),
    }
    for name, (problem, budget) in cases.items():
        print(name, end=": ")
        start = time.process_time()
        with patch("dynsub.problems.coverage.exact.milp", impatient):
            optimum(problem, budget)
        print(f"{time.process_time() - start:.1f} CPU seconds", flush=True)
