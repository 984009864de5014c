"""What the evolutionary algorithms share outside their loops."""

from decimal import Decimal

import numpy as np

from dynsub.compiled.instructions import blocks
from dynsub.errors import InputError

MOST_BYTES = 2**31


def decimal_sum(first: float, second: float) -> float:
    """The sum as written in decimals: 0.7 + 0.1 is 0.8, so budgets do not drift."""
    return float(Decimal(str(first)) + Decimal(str(second)))


def doubled(array: np.ndarray) -> np.ndarray:
    """`array` followed by as many zeros. Populations grow as needed, never to n² up front."""
    if array.ndim == 1:
        return np.r_[array, np.zeros_like(array)]
    if 2 * array.nbytes > MOST_BYTES:
        raise InputError(
            f"the population has outgrown {MOST_BYTES >> 30} GB at {len(array):,} members; "
            "lower the budget or the evaluations, or use nsga2, whose population is fixed"
        )
    grown = blocks(2 * len(array), array.shape[1])
    grown[: len(array)] = array
    return grown
