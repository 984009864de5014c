"""The statistics against scikit-posthocs."""

import numpy as np
import pytest
import scikit_posthocs
from scipy import stats

from dynsub.experiment.statistics import beats, p_values


@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize("shape", [(2, 5), (4, 30), (6, 30), (7, 4)])
def test_dunns_test_agrees_with_scikit_posthocs(shape, tied):
    for seed in range(8):
        samples = np.random.default_rng(seed).normal(0.3 * np.arange(shape[0])[:, None], 1, shape)
        samples = samples.round() if tied else samples
        expected = scikit_posthocs.posthoc_dunn(samples.tolist(), p_adjust="bonferroni").to_numpy()
        assert p_values(samples)[1] == pytest.approx(expected)
        assert p_values(samples)[0] == pytest.approx(stats.kruskal(*samples).pvalue)
        significant = (expected < 0.05) & (stats.kruskal(*samples).pvalue < 0.05)
        assert (beats(samples) | beats(samples).T).tolist() == significant.tolist()


@pytest.mark.parametrize("shape", [(2, 20), (4, 10), (5, 5), (1, 3), (3, 1)])
def test_equal_samples_mean_no_difference_even_if_their_last_bits_differ(shape):
    samples = np.full(shape, 0.3)
    assert not beats(samples).any()
    samples[0] = 0.1 + 0.2
    assert not beats(samples).any()
