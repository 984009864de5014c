"""The instances on which the paper's theorems and examples are shown."""

import math

from dynsub.errors import InputError


def fits_knapsack(n: int) -> bool:
    return n >= 4 and n % 4 == 0


def fits_bipartite(n: int) -> bool:
    return n >= 9 and math.isqrt(n) ** 2 == n


def checked_size(n: int) -> int:
    if not (fits_knapsack(n) or fits_bipartite(n)):
        raise InputError(
            f"sizes: {n} fits neither construction; the knapsack needs a multiple of 4, "
            "and the bipartite graph a square of at least 9"
        )
    return n
