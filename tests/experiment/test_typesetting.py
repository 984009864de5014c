"""The way from errors to typeset tables."""

import csv
import html
import io
import re

import mistune
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

from dynsub.base.names import in_figure, in_prose, name_list
from dynsub.experiment import typesetting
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
    cells = tables.numbered_cells(
        errors_for("x", {"EAMC": low + 99, "GGA": low, "POMC": low}), "coverage"
    )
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
    cells = tables.numbered_cells(errors_for(r"=<b>50%_&\input{x}", {"GGA": [1, 2]}), "coverage")
    assert pd.read_csv(io.StringIO(typesetting.as_csv(cells)))["instance"][0][0] == '"'
    assert "=&lt;b&gt;50%_&amp;" in typesetting.as_html(cells, "")
    escaped = r"\textless{}b\textgreater{}50\%\_\&\textbackslash{}input\{x\}"
    assert escaped in typesetting.as_latex(cells, "")


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("(μ+λ) EA", r"($\mu$+$\lambda$) EA"),
        ("\N{MICRO SIGN}Δ≤2", r"$\mu$$\Delta$$\leq$2"),
        ("Jose\u0301 Erdős", r"Jos\'{e} Erd\H{o}s"),
        ("李\x00", "{[}U+674E]{[}U+0000]"),
    ],
)
def test_latex_spells_out_what_pdflatex_cannot_read(name, latex):
    cells = tables.numbered_cells(errors_for(name, {name: [1, 2]}), "coverage")
    assert typesetting.as_latex(cells, name).count(latex) == 3


def test_no_text_in_a_csv_file_is_a_formula_and_numbers_stay():
    frame = pd.DataFrame({"algorithm": ["=1+1", "GGA"], "@x": [-1.5, 2], "sign": ["-", "-2"]})
    assert list(csv.reader(io.StringIO(typesetting.as_csv(frame)))) == [
        ["algorithm", '"@x"', "sign"],
        ['"=1+1"', "-1.5", "-"],
        ["GGA", "2", "-2"],
    ]


@given(st.text('a_*`<i>&$^[]()|~\\"', min_size=1))
def test_a_name_in_markdown_shows_as_typed(name):
    page = mistune.html(f"See {in_prose(name)} here")
    assert html.unescape(re.sub("</?span>", "", page)) == f"<p>See {name} here</p>\n"
    assert "$" not in in_prose(name) and "<i>" not in page


def test_a_name_in_a_figure_is_no_formula_and_is_not_hidden():
    axes = Figure().subplots()
    axes.plot([0], label=in_figure("_EA $x^$"))
    assert len(axes.legend().get_texts()) == 1
    axes.figure.draw_without_rendering()


def test_each_html_cell_names_its_algorithm_for_narrow_pages():
    cells = tables.numbered_cells(errors_for("x", {"GGA": [1, 2], '"<i>': [3, 4]}), "coverage")
    labels = re.findall('data-label="([^"]*)"', typesetting.as_html(cells, ""))
    assert [html.unescape(label).split()[0] for label in labels] == ["τ", "GGA", '"<i>']
