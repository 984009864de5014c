"""Lists and numbers, in the forms that people hold them."""

import itertools

import numpy as np
import pandas as pd
import pytest

from dynsub.base.checks import amount, parts
from dynsub.base.errors import InputError

BY_YEAR = {2024: 0.1, 2025: 2}


@pytest.mark.parametrize(
    "given",
    [
        "0.1, 2",
        BY_YEAR,
        pd.Series(BY_YEAR, dtype="float32"),
        pd.DataFrame({7: BY_YEAR}),
        np.array([[0.1], [2]], np.float16),
    ],
)
def test_a_list_is_its_values_as_they_print(given):
    assert [amount("a budget", part) for part in parts("budgets", given)] == [0.1, 2]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("10,000", "thousands separator"),
        (pd.DataFrame({"year": [2024], "budget": [1]}), "one column"),
        (range(10**12), "limit of 1,000,000"),
        (itertools.repeat(1), "limit of 1,000,000"),
    ],
)
def test_a_doubtful_or_endless_list_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        parts("budgets", given)
