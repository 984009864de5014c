"""Kruskal–Wallis at 5%, then Dunn's test with Bonferroni's correction; and t intervals."""

import numpy as np
import pandas as pd
from scipy import special  # scipy.stats would add a second to the start of every notebook

LEVEL = 0.05
DECIMALS = 9  # errors that differ only beyond this are ties, not evidence


def p_values(samples: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Kruskal–Wallis' p, Dunn's corrected p for each pair, and each sample's mean rank.

    `samples` has a row for each algorithm. Axes before those two hold separate tables.
    Equal samples mean no difference.
    """
    *tables, groups, runs = samples.shape
    pooled = pd.DataFrame(np.round(samples, DECIMALS).reshape(-1, groups * runs))
    ranks = pooled.rank(axis=1).to_numpy().reshape(*tables, -1)
    means = ranks.reshape(samples.shape).mean(axis=-1)
    if groups < 2:
        return np.ones(tables), np.ones((*tables, 1, 1)), means
    # The variance of the ranks as they are already holds the correction for ties.
    variance = ranks.var(axis=-1, ddof=1)
    variance = np.where(variance > 0, variance, np.inf)
    statistic = groups * runs * means.var(axis=-1) / variance
    gaps = np.abs(means[..., None] - means[..., None, :])
    z = gaps / np.sqrt(variance * 2 / runs)[..., None, None]
    pairs = groups * (groups - 1) / 2
    return special.chdtrc(groups - 1, statistic), np.minimum(2 * special.ndtr(-z) * pairs, 1), means


def beats(samples: np.ndarray) -> np.ndarray:
    """Entry (i, j) says whether algorithm i has significantly lower errors than algorithm j."""
    overall, pairwise, ranks = p_values(samples)
    significant = (overall[..., None, None] < LEVEL) & (pairwise < LEVEL)
    return significant & (ranks[..., None] < ranks[..., None, :])


def margins(samples: pd.DataFrame, tests: int = 1) -> pd.Series:
    """Half the width of the 95% t interval of each row's mean. One sample alone gives NaN.

    With `tests`, Bonferroni's correction widens it, so that so many intervals hold at once.
    """
    quantiles = special.stdtrit(samples.count(axis=1) - 1, 1 - LEVEL / (2 * tests))
    return samples.sem(axis=1) * quantiles
