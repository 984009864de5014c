"""Waits for a target: how they are measured and judged."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

LATE = 0.05


def wait(search: Any, reached: Callable[[Any], Any], limit: float = math.inf) -> float:
    """The evaluations until `reached(search)`, or infinity after `limit`.

    Looking costs far more than an evaluation, so we look ever less often, and are at most 5% late.
    """
    spent = 0
    while not reached(search):
        if spent >= limit:
            return math.inf
        stride = max(1, int(spent * LATE))
        search.run(stride)
        spent += stride
    return spent


def range_of_luck(runs: int) -> tuple[float, float]:
    """Where the mean of `runs` geometric waits lies, each divided by its expectation.

    By Chernoff's bound, it is beyond x, on either side of 1, with probability at most
    exp(-runs (x - 1 - ln x)). Both sides together have less than 1 in 4 million.
    """

    def excess(x: float) -> float:
        return runs * (x - 1 - math.log(x)) - 16

    return brentq(excess, 1e-9, 1), brentq(excess, 1, 99) * (1 + LATE)


def summary(times: pd.DataFrame) -> pd.DataFrame:
    """Each algorithm's median and longest wait, and how many runs did not have to wait."""

    def describe(waits: pd.Series) -> dict[str, str]:
        ranked = {"median": np.median(waits), "most": waits.max()}
        shown = {k: f"{x:,.0f}" if x < math.inf else "over the limit" for k, x in ranked.items()}
        return shown | {"no wait": f"{(waits == 0).sum()} of {len(waits)}"}

    groups = times.groupby("algorithm", sort=False).time
    return pd.DataFrame({"algorithm": name} | describe(waits) for name, waits in groups)
