"""Cells in the paper's layout, as HTML and LaTeX, and as CSV. Names stay text in all three."""

import html
from collections.abc import Hashable, Iterable
from typing import Any

import pandas as pd

from dynsub.analysis.tables import ROW

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",
        "*": "{*}",
        "τ": r"$\tau$",
        "\n": " ",
    }
)


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def name_list(names: Iterable[Hashable]) -> str:
    """Names separated by spaces. A name is quoted if it holds a space or a quote, or if a
    spreadsheet would take the list for a formula."""
    words = []
    for name in map(str, names):
        unclear = name.split() != [name] or '"' in name
        words.append(
            quoted(name) if unclear or (not words and name.startswith(FORMULA_STARTS)) else name
        )
    return " ".join(words)


def as_csv(frame: pd.DataFrame) -> str:
    if "instance" in frame:
        guard = lambda name: quoted(name) if name.startswith(FORMULA_STARTS) else name  # noqa: E731
        frame = frame.assign(instance=frame["instance"].map(guard))
    return frame.to_csv(index=False, lineterminator="\n", float_format="%.12g")


def marks(better: str, worse: str, template: str) -> list[str]:
    signed = [(int(n), "+") for n in better.split()] + [(int(n), "-") for n in worse.split()]
    return [template.format(number, sign) for number, sign in sorted(signed)]


def rows_of(cells: pd.DataFrame) -> tuple[list[str], list[str], list[tuple[list[str], list[Any]]]]:
    """The labels of the left columns, those of the algorithms, and each row's labels and cells."""
    split = cells["interval"].nunique() > 1
    rows, previous = [], None
    for (name, tau, interval), group in cells.groupby(ROW, sort=False):
        note = group["note"].iloc[0]
        title = "" if name == previous else f"{name} ({note})" if note else name
        rows.append(([title, str(tau), *[interval] * split], list(group.itertuples())))
        previous = name
    heads = [f"{cell.algorithm} ({cell.number})" for cell in rows[0][1]] if rows else []
    return ["instance", "τ", *["interval"] * split], heads, rows


def as_latex(cells: pd.DataFrame, caption: str) -> str:
    labels, heads, rows = rows_of(cells)
    groups = [rf"\multicolumn{{3}}{{c}}{{{head.translate(LATEX)}}}" for head in heads]
    lines = [
        r"\begin{table}\centering\tiny\setlength{\tabcolsep}{2pt}",
        rf"\caption{{{caption.translate(LATEX)}}}",
        rf"\begin{{tabular}}{{{'l' * len(labels)}{'rrl' * len(heads)}}}",
        " & ".join([label.translate(LATEX) for label in labels] + groups) + r" \\",
        " & ".join([""] * len(labels) + ["mean", "st", "stat"] * len(heads)) + r" \\",
    ]
    for titles, row in rows:
        fields = [title.translate(LATEX) for title in titles]
        for cell in row:
            signs = ",".join(marks(cell.better_than, cell.worse_than, "${}^{{({})}}$"))
            fields += [
                f"${cell.mean:.2f}$",
                "--" if pd.isna(cell.std) else f"{cell.std:.2f}",
                signs,
            ]
        lines.append(r"\hline " * bool(titles[0]) + " & ".join(fields) + r" \\")
    return "\n".join([*lines, r"\end{tabular}", r"\end{table}", ""])


def html_entry(mean: float, std: float, better: str, worse: str) -> str:
    signs = " ".join(marks(better, worse, "{}<sup>{}</sup>")).replace("-", "−")
    spread = "" if pd.isna(std) else f" ± {std:.2f}"
    return f"{mean:.2f}{spread} <small>{signs}</small>".replace("-", "−")


def as_html(cells: pd.DataFrame, caption: str) -> str:
    """Where the cells have published values, those stand in grey below ours."""
    labels, heads, rows = rows_of(cells)
    lines = ["<tr>" + "".join(f"<th>{html.escape(x)}</th>" for x in labels + heads) + "</tr>"]
    for titles, row in rows:
        if titles[0]:
            lines.append(
                f'<tr><th colspan="{len(labels + heads)}">{html.escape(titles[0])}</th></tr>'
            )
        fields = ["<td></td>", *(f"<td>{title}</td>" for title in titles[1:])]
        for cell in row:
            text, shade = html_entry(cell.mean, cell.std, cell.better_than, cell.worse_than), ""
            if pd.notna(getattr(cell, "gap", None)):
                theirs = cell.published_mean, cell.published_std
                theirs += cell.published_better_than, cell.published_worse_than
                text += f'{" ≠" * (abs(cell.gap) > 1)}<br><span style="color:#666">{html_entry(*theirs)}</span>'
                shade = ";background:#fdebd0" * (abs(cell.gap) > 1)
            fields.append(f'<td style="text-align:left;white-space:nowrap{shade}">{text}</td>')
        lines.append("<tr>" + "".join(fields) + "</tr>")
    table = "\n".join(lines)
    return f'<p class="caption">{html.escape(caption)}</p>\n<div class="wide"><table class="cells">\n{table}\n</table></div>'
