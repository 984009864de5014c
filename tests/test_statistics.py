"""The statistics against scikit-posthocs, and the way from errors to typeset tables."""

import csv
import io
import re

import numpy as np
import pandas as pd
import pytest
import scikit_posthocs
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from dynsub.analysis import claims, tables, typesetting
from dynsub.analysis.statistics import beats, p_values


@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize("shape", [(2, 5), (4, 30), (6, 30), (7, 4)])
def test_dunns_test_agrees_with_scikit_posthocs(shape, tied):
    for seed in range(8):
        samples = np.random.default_rng(seed).normal(0.3 * np.arange(shape[0])[:, None], 1, shape)
        samples = samples.round() if tied else samples
        expected = scikit_posthocs.posthoc_dunn(samples.tolist(), p_adjust="bonferroni").to_numpy()
        assert p_values(samples)[1] == pytest.approx(expected)
        significant = (expected < 0.05) & (stats.kruskal(*samples).pvalue < 0.05)
        assert (beats(samples) | beats(samples).T).tolist() == significant.tolist()


@pytest.mark.parametrize("shape", [(2, 20), (4, 10), (5, 5), (1, 3), (3, 1)])
def test_equal_samples_mean_no_difference_even_if_their_last_bits_differ(shape):
    samples = np.full(shape, 0.3)
    assert not beats(samples).any()
    samples[0] = 0.1 + 0.2
    assert not beats(samples).any()


def errors_for(name, samples):
    rows = [
        (name, 100, "1-200", algorithm, "", run, error)
        for algorithm, errors in samples.items()
        for run, error in enumerate(errors)
    ]
    return pd.DataFrame(rows, columns=[*tables.CELL, "note", "run", "error"])


def test_the_lower_errors_win_and_the_algorithms_keep_the_papers_numbers():
    low = np.arange(30.0)
    cells = tables.cells(errors_for("x", {"EAMC": low + 99, "GGA": low, "POMC": low}), "coverage")
    assert cells[["table", "number", "better_than", "worse_than"]].values.tolist() == [
        [2, 1, "4", ""],
        [3, 4, "", "1 7"],
        [2, 7, "4", ""],
    ]
    assert (cells["mean"][0], cells["std"][0]) == (14.5, pytest.approx(77.5**0.5))
    assert "$1^{(-)}$,$7^{(-)}$" in typesetting.as_latex(cells, "")


@given(st.lists(st.text("ab0 \"',=+@ë\t", min_size=1), min_size=1, max_size=5))
def test_a_list_of_names_reads_back_as_typed_and_is_never_a_formula(names):
    text = typesetting.name_list(names)
    assert next(csv.reader(io.StringIO(text), delimiter=" ")) == names
    assert text[0] not in "=+@\t"


def test_a_files_name_stays_text_in_csv_latex_and_html():
    cells = tables.cells(errors_for(r"=<b>50%_&\input{x}", {"GGA": [1, 2]}), "coverage")
    assert pd.read_csv(io.StringIO(typesetting.as_csv(cells)))["instance"][0][0] == '"'
    assert "=&lt;b&gt;50%_&amp;" in typesetting.as_html(cells, "")
    escaped = r"\textless{}b\textgreater{}50\%\_\&\textbackslash{}input\{x\}"
    assert escaped in typesetting.as_latex(cells, "")


def test_claims_are_judged_from_the_table_they_are_given():
    paper = tables.published()
    swapped = paper.rename(columns={"better_than": "worse_than", "worse_than": "better_than"})
    verdicts = [
        claims.judge(cells).set_index("claim")["verdict"]["On influence, greedy wins at τ = 100."]
        for cells in (paper, swapped, paper[paper["tau"] > 100])
    ]
    assert verdicts == ["holds", "fails", "not tested"]
    assert all(re.match(r"holds|in part", verdict) for verdict in claims.judge(paper)["verdict"])
