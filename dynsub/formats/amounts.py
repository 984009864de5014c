"""Cost and budget files."""

import math
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from dynsub.formats.table import (
    NUMBER,
    columns,
    integer_name,
    note_ignored,
    read_table,
    rows_of,
    split,
)
from dynsub.formats.text import COMMENT, Line, TextFile, open_text, shown

NODE = r"(node|vertex)(id|name)?s?|id|name"
COST = r"(node)?(cost|price)s?"
BUDGET = r"budgets?"
# A first budget that is mistyped or missing, such as `EUR 500` or `NaN`, is not a heading.
HEADING = re.compile(r"(?i).*budget.*|(?!(#?n/?an?|inf|infinity|null|none)$)[^\W\d]\D*")
# Three digits after the mark: one and a quarter, or twelve hundred and fifty?
MAYBE_THOUSANDS = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")


def read_amounts(path: str | Path, names: Sequence[str]) -> np.ndarray:
    """The cost of each node in `names`, in that order, from `node,cost` rows."""
    position = {str(name): index for index, name in enumerate(names)}

    def is_header(cells: list[str]) -> bool:
        named = columns(cells, COST) and columns(cells, f"{NODE}|")
        # pandas heads a series that has no name with 0.
        return bool(named) or (cells in (["", "0"], ["node", "0"]) and cells[0] not in position)

    with open_text(path) as file:
        table = read_table(file, is_header, keys=1, names=position)
        if not table.sample and not table.tagged:
            raise file.error("the file is empty: it has no costs")
        nodes = columns(table.header, "node") or columns(table.header, NODE)
        prices = columns(table.header, COST)
        if table.width == 2:
            node, cost = (1, 0) if prices == [0] else (0, 1)
        elif len(prices) == 1 and (nodes or prices[0]):
            node, cost = nodes[0] if nodes else 0, prices[0]
        else:
            cause = f"expected the 2 columns node and cost, but found {table.width}"
            advice = "name them in a header, and quote a cell that holds the separator"
            raise file.error(f"{cause}; {advice}", table.first_line)
        note_ignored(file, table, (node, cost))
        rows = list(rows_of(file, table))
        for line, text in table.tagged:
            cells = split(text, table.separator) or []
            if len(cells) == table.width and node == 0 and cells[0] in position:
                rows.append((line, cells))
            else:
                file.count_comment(line)
        texts = [(line, cells[cost]) for line, cells in rows]
        amounts = parse_amounts(file, "cost", texts, table.separator)
        costs = np.full(len(names), np.nan)
        for (line, cells), amount in zip(rows, amounts, strict=True):
            name = cells[node]
            if name not in position:  # macOS may store `ë` as `e` and a separate accent
                spellings = (unicodedata.normalize(form, name) for form in ("NFC", "NFD"))
                name = next((x for x in (*spellings, integer_name(name)) if x in position), name)
            if name not in position:
                raise file.error(f"node {shown(name)} is not in the graph", line)
            earlier, costs[position[name]] = costs[position[name]], amount
            if earlier != amount and not math.isnan(earlier):
                raise file.error(f"node {shown(name)} has two costs, {earlier} and {amount}", line)
        if len(missing := np.flatnonzero(np.isnan(costs))):
            more = f", nor have {len(missing) - 1:,} more" if len(missing) > 1 else ""
            raise file.error(f"node {shown(str(names[missing[0]]))} has no cost{more}")
    return costs


def read_budgets(path: str | Path) -> list[float]:
    """One budget a line, or the `budget` column of a table."""
    with open_text(path) as file:
        opening = [text for _, text in file.head if not COMMENT.match(text)][:20]
        if any(is_budget_header(split(text, mark) or []) for text in opening for mark in "\t;,"):
            table = read_table(file, is_budget_header, keys=1)
            column = (columns(table.header, BUDGET) or [table.width - 1])[0]
            if not table.header:
                raise file.error("expected one budget a line, or a table with a `budget` column")
            note_ignored(file, table, [column])
            texts = [(line, cells[column]) for line, cells in rows_of(file, table)]
            for line, _ in table.tagged:
                file.count_comment(line)
        else:
            texts = single_column(file)
        if not texts:
            raise file.error("the file is empty: it has no budgets")
        return parse_amounts(file, "budget", texts, "")


def single_column(file: TextFile) -> list[Line]:
    texts = [
        (line, text.partition(" # ")[0].strip().rstrip(",;").lstrip(";").strip('" \t'))
        for line, text in file.without_comments()
    ]
    start = 0
    for position, (_, text) in enumerate(texts, 1):
        if NUMBER.fullmatch(text):
            break
        if HEADING.fullmatch(text):
            start = position
    for position, line in enumerate(texts[:start], 1):
        file.pass_over("header" if position == start else "title", line)
    return texts[start:]


def is_budget_header(cells: list[str]) -> bool:
    return cells == ["", "0"] or (len(cells) > 1 and bool(columns(cells, BUDGET)))


def parse_amounts(file: TextFile, what: str, texts: list[Line], separator: str) -> list[float]:
    """Numbers that are not negative. The clear ones show which decimal mark the file uses."""
    clear = "".join(text for _, text in texts if not MAYBE_THOUSANDS.fullmatch(text))
    comma, point = "," in clear, "." in clear
    doubtful = {",": point or not comma, ".": (comma or separator == ";") and not point}
    amounts = []
    for line, text in texts:
        if not text:
            raise file.error(f"the {what} is missing", line)
        amount = float(text.replace(",", ".")) if NUMBER.fullmatch(text) else math.nan
        if not math.isfinite(amount):
            advice = "write one a line, like 1250.5, without unit or thousands separator"
            raise file.error(f"{what} {shown(text)} is not a finite number; {advice}", line)
        if amount < 0:
            raise file.error(f"{what} {text} is negative", line)
        if MAYBE_THOUSANDS.fullmatch(text) and doubtful[text[-4]]:
            whole, fraction = text[:-4], text[-3:]
            advice = f"write {whole}{fraction} or {whole}.{fraction}0"
            raise file.error(f"{what} {text} is ambiguous; {advice}", line)
        amounts.append(amount + 0.0)
    if comma:
        file.note("took commas in numbers as decimal points")
    return amounts
