"""The way from errors to typeset tables."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dynsub.experiment import typesetting
from dynsub.names import name_list
from dynsub.paper import tables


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
    text = name_list(names)
    assert next(csv.reader(io.StringIO(text), delimiter=" ")) == names
    assert text[0] not in "=+@\t"


def test_a_files_name_stays_text_in_csv_latex_and_html():
    cells = tables.cells(errors_for(r"=<b>50%_&\input{x}", {"GGA": [1, 2]}), "coverage")
    assert pd.read_csv(io.StringIO(typesetting.as_csv(cells)))["instance"][0][0] == '"'
    assert "=&lt;b&gt;50%_&amp;" in typesetting.as_html(cells, "")
    escaped = r"\textless{}b\textgreater{}50\%\_\&\textbackslash{}input\{x\}"
    assert escaped in typesetting.as_latex(cells, "")
