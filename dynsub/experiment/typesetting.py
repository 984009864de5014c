"""Cells in the paper's layout, as HTML and LaTeX, and as CSV. Names stay text in all three."""

import html
import re
from typing import Any

import pandas as pd

from dynsub.experiment.tables import ROW
from dynsub.names import FORMULA_STARTS, quoted, with_note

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
        title = "" if name == previous else with_note(name, note)
        rows.append(([title, str(tau), *[interval] * split], list(group.itertuples())))
        previous = name
    heads = [f"{cell.algorithm} ({cell.number})" for cell in rows[0][1]] if rows else []
    return ["instance", "τ", *["interval"] * split], heads, rows


def as_latex(cells: pd.DataFrame, caption: str) -> str:
    labels, heads, rows = rows_of(cells)
    unnumbered = re.sub(r"^Table \d[^.]*\. ", "", caption)  # LaTeX numbers it
    groups = [rf"\multicolumn{{3}}{{c}}{{{head.translate(LATEX)}}}" for head in heads]
    lines = [
        r"\begin{table}\centering\tiny\setlength{\tabcolsep}{2pt}",
        rf"\caption{{{unnumbered.translate(LATEX)}}}\medskip",
        r"\makebox[\textwidth]{%",  # centred on the page, even where wider than the text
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
    return "\n".join([*lines, r"\end{tabular}}", r"\end{table}", ""])


def html_entry(mean: float, std: float, better: str, worse: str) -> str:
    signs = " ".join(marks(better, worse, "{}<sup>{}</sup>")).replace("-", "−")
    spread = "" if pd.isna(std) else f" ± {std:.2f}"
    return f"{mean:.2f}{spread} <small>{signs}</small>".replace("-", "−")


def html_cell(cell: Any) -> str:
    """Where the cell has a published value, that stands in grey below ours."""
    text = html_entry(cell.mean, cell.std, cell.better_than, cell.worse_than)
    style = "text-align:left;white-space:nowrap"
    if pd.notna(getattr(cell, "gap", None)):
        if abs(cell.gap) > 1:
            text, style = f"{text} ≠", f"{style};background:#fdebd0"
        signs = cell.published_better_than, cell.published_worse_than
        theirs = html_entry(cell.published_mean, cell.published_std, *signs)
        text += f'<br><span style="color:#666">{theirs}</span>'
    return f'<td style="{style}">{text}</td>'


def as_html(cells: pd.DataFrame, caption: str) -> str:
    (_, *labels), heads, rows = rows_of(cells)
    lines = ["".join(f"<th>{html.escape(head)}</th>" for head in labels + heads)]
    for (instance, *titles), row in rows:
        if instance:
            lines.append(f'<th colspan="{len(labels + heads)}">{html.escape(instance)}</th>')
        lines.append("".join([*(f"<td>{title}</td>" for title in titles), *map(html_cell, row)]))
    table = "\n".join(f"<tr>{line}</tr>" for line in lines)
    return captioned(f'<table class="cells">\n{table}\n</table>', caption)


def captioned(table: str, caption: str) -> str:
    above = f'<p class="caption">{html.escape(caption)}</p>' if caption else ""
    return f'{above}<div class="wide">{table}</div>'
