"""Room for a population that grows."""

import numpy as np

from dynsub.base.errors import InputError
from dynsub.compiled.instructions import blocks

MOST_BYTES = 2**31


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
