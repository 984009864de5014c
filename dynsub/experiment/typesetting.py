"""Cells in the paper's layout, as HTML and LaTeX, and as CSV. Names stay text in all three."""

import html
import re
import unicodedata
from typing import Any

import pandas as pd

from dynsub.base.names import FORMULA_STARTS, in_html, quoted
from dynsub.experiment.tables import heading

# All of these compile in pdfLaTeX without any package.
LATEX_SYMBOLS = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "−": "$-$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "≠": r"$\neq$",
    "≈": r"$\approx$",
    "∞": r"$\infty$",
    "√": r"$\surd$",
}
LATEX_READS = "ßæÆøØœŒłŁı±×÷·°²³¹½§€£–—‘’“”…→←"
LATEX_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
LATEX_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306", "`'^~=u", strict=True))
LATEX_ACCENTS |= dict(zip("\u0307\u0308\u030a\u030b\u030c\u0327", '."rHvc', strict=True))


def in_latex(text: str) -> str:
    return "".join(map(latex_character, unicodedata.normalize("NFC", text)))


def latex_character(character: str) -> str:
    """One that pdfLaTeX has no glyph for shows as its code point, such as U+674E."""
    if character in LATEX_SYMBOLS:
        return LATEX_SYMBOLS[character]
    if character.isspace():
        return " "
    if " " < character <= "~" or character in LATEX_READS:
        return character
    letter, *accents = list(unicodedata.normalize("NFKD", character))  # the micro sign is μ
    if letter in LATEX_GREEK and not accents:
        name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.title() if letter.isupper() else name.lower()}$"
    if letter.isascii() and letter.isalnum() and set(accents) <= set(LATEX_ACCENTS):
        for accent in accents:
            letter = f"\\{LATEX_ACCENTS[accent]}{{{letter}}}"
        return letter
    return f"{{[}}U+{ord(character):04X}]"


def in_csv(cell: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets quotation marks, which stay visible."""
    is_formula = isinstance(cell, str) and cell.startswith(FORMULA_STARTS)
    return quoted(cell) if is_formula and not re.fullmatch(r"[-+][\d.]*", cell) else cell


def as_csv(frame: pd.DataFrame) -> str:
    frame = frame.rename(columns=in_csv)
    for column in frame.select_dtypes(exclude=["number", "bool"]):
        frame[column] = frame[column].astype(object).map(in_csv)
    return frame.to_csv(index=False, lineterminator="\n", float_format="%.12g")


def marks(better: str, worse: str, template: str) -> list[str]:
    signed = [(int(n), "+") for n in better.split()] + [(int(n), "-") for n in worse.split()]
    return [template.format(number, sign) for number, sign in sorted(signed)]


def rows_of(cells: pd.DataFrame) -> tuple[list[str], list[str], list[tuple[list[str], list[Any]]]]:
    """The labels of the left columns, those of the algorithms, and each row's labels and cells."""
    labels = ["instance", "τ", "interval"] if cells["interval"].nunique() > 1 else ["instance", "τ"]
    rows = []
    for _, own in cells.groupby("instance", sort=False):
        title = heading(own)
        for (tau, interval), group in own.groupby(["tau", "interval"], sort=False):
            rows.append(([title, str(tau), interval][: len(labels)], list(group.itertuples())))
            title = ""
    heads = [f"{cell.algorithm} ({cell.number})" for cell in rows[0][1]] if rows else []
    return labels, heads, rows


def as_latex(cells: pd.DataFrame, caption: str) -> str:
    labels, heads, rows = rows_of(cells)
    unnumbered = re.sub(r"^Table \d[^.]*\. ", "", caption)  # LaTeX numbers it
    groups = [rf"\multicolumn{{3}}{{c}}{{{in_latex(head)}}}" for head in heads]
    lines = [
        r"\begin{table}\centering\tiny\setlength{\tabcolsep}{2pt}",
        rf"\caption{{{in_latex(unnumbered)}}}\medskip",
        r"\makebox[\textwidth]{%",  # centred on the page, even where wider than the text
        rf"\begin{{tabular}}{{{'l' * len(labels)}{'rrl' * len(heads)}}}",
        " & ".join([in_latex(label) for label in labels] + groups) + r" \\",
        " & ".join([""] * len(labels) + ["mean", "st", "stat"] * len(heads)) + r" \\",
    ]
    for titles, row in rows:
        fields = [in_latex(title) for title in titles]
        for cell in row:
            spread = "--" if pd.isna(cell.std) else f"{cell.std:.2f}"
            signs = marks(cell.better_than, cell.worse_than, "${}^{{({})}}$")
            fields += [f"${cell.mean:.2f}$", spread, ",".join(signs)]
        rule = r"\hline " if titles[0] else ""
        lines.append(rule + " & ".join(fields) + r" \\")
    return "\n".join([*lines, r"\end{tabular}}", r"\end{table}", ""])


def html_entry(mean: float, std: float, better: str, worse: str) -> str:
    signs = " ".join(marks(better, worse, "{}<sup>{}</sup>")).replace("-", "−")
    spread = "" if pd.isna(std) else f" ± {std:.2f}"
    return f"{mean:.2f}{spread} <small>{signs}</small>".replace("-", "−")


def html_cell(cell: Any, head: str) -> str:
    """Where the cell has a published value, that stands in grey below ours."""
    text = html_entry(cell.mean, cell.std, cell.better_than, cell.worse_than)
    style = "text-align:left;white-space:nowrap"
    if pd.notna(getattr(cell, "gap", None)):
        if abs(cell.gap) > 1:
            text, style = f"{text} ≠", f"{style};background:#fdebd0"
        signs = cell.published_better_than, cell.published_worse_than
        theirs = html_entry(cell.published_mean, cell.published_std, *signs)
        text += f'<br><span style="color:#666">{theirs}</span>'
    return f'<td data-label="{html.escape(head)}" style="{style}"><span>{text}</span></td>'


def as_html(cells: pd.DataFrame, caption: str) -> str:
    """Each cell carries its column's heading, so that a narrow page can stack a row's cells."""
    (_, *labels), heads, rows = rows_of(cells)
    headings = "".join(f"<th>{in_html(head)}</th>" for head in labels + heads)
    lines = [f'<tr class="heads">{headings}</tr>']
    for (instance, *titles), row in rows:
        if instance:
            spanning = f'<th colspan="{len(labels + heads)}">{in_html(instance)}</th>'
            lines.append(f'<tr class="instance">{spanning}</tr>')
        settings = map('<td class="setting" data-label="{}">{}</td>'.format, labels, titles)
        lines.append("".join(["<tr>", *settings, *map(html_cell, row, heads), "</tr>"]))
    table = "\n".join(lines)
    return captioned(f'<table class="cells">\n{table}\n</table>', caption)


def captioned(table: str, caption: str) -> str:
    above = f'<p class="caption">{in_html(caption)}</p>' if caption else ""
    return f'{above}<div class="wide">{table}</div>'
