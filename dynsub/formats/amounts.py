"""Files of costs, weights and budgets."""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from itertools import islice, pairwise
from pathlib import Path
from typing import TypeVar

import numpy as np

from dynsub.base.checks import MOST_PERIODS
from dynsub.formats.sets import ELEMENT, ITEM
from dynsub.formats.table import (
    NUMBER,
    Row,
    Table,
    columns,
    integer_name,
    note_ignored,
    read_table,
    rows_of,
    split,
)
from dynsub.formats.text import COMMENT, Line, TextFile, composed, open_text, shown

Entry = TypeVar("Entry", Line, Row)

NODE = r"(node|vertex)(id|name)?s?|id|name"
# The headings of the column of names, best first, and those of the column of amounts.
OWNERS = {"node": ("node", NODE), "item": (ITEM, NODE), "element": (ELEMENT, NODE)}
AMOUNTS = {
    "cost": r"(node|item|site)?(cost|price)s?",
    "weight": r"(node|element)?(weight|value)s?|people|population|pop|residents|demand",
}
BUDGET = r"budgets?"
TOTAL = r"(sub|grand)?totals?(budget|cost)?|.*total|summe|sum|gesamt"
# A first budget that is mistyped or missing, such as `EUR 500` or `NaN`, is not a heading.
HEADING = re.compile(r"(?i).*budget.*|(?!(#?n/?an?|inf|infinity|null|none)$)[^\W\d]\D*")
# Three digits after the mark: one and a quarter, or twelve hundred and fifty?
MAYBE_THOUSANDS = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")
GROUPED = {
    ",": re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ".": re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
    **{mark: re.compile(rf"[1-9]\d{{0,2}}({mark}\d{{3}})+([.,]\d*)?") for mark in " '’\xa0\u202f"},
}
MONEY = re.compile(r"([$£€¥₹])\s*(.+)|(.+?)\s*([$£€¥₹])")


def read_amounts(
    path: str | Path, names: Sequence[str], what: str = "cost", owner: str = "node"
) -> np.ndarray:
    """The cost or weight of each of `names`, in that order, from rows of a name and a number.

    The names are those of a graph's nodes, or of items or elements. A list of pairs may well
    lack some of the last two, so there a name too many is a note and not an error.
    """
    position = {composed(name): index for index, name in enumerate(names)}
    position |= {name: index for index, name in enumerate(names)}
    with open_text(path) as file:
        table, key, column = find_amounts(file, position, what, owner)
        rows = list(rows_of(file, table))
        for line, text in table.tagged:
            cells = split(text, table.separator) or []
            if len(cells) == table.width and key == 0 and cells[0] in position:
                rows.append((line, cells))
            else:
                file.count_comment(line)
        rows = [row for row in rows if row[1][key] in position or not is_total(file, row, column)]
        texts = [(line, cells[column]) for line, cells in rows]
        texts = without_decoration(file, texts, may_group=True)
        amounts = parse_amounts(file, what, texts, table.separator)
        found, strangers = np.full(len(names), np.nan), []
        for (line, cells), amount in zip(rows, amounts, strict=True):
            name = cells[key]
            if name not in position:
                name = next(
                    (x for x in (composed(name), integer_name(name)) if x in position), name
                )
            if name not in position:
                if owner == "node":
                    raise file.error(f"node {shown(name)} is not in the graph", line)
                strangers.append(name)
                continue
            earlier, found[position[name]] = found[position[name]], amount
            if earlier != amount and not math.isnan(earlier):
                cause = f"{owner} {shown(name)} has two {what}s, {earlier} and {amount}"
                raise file.error(cause, line)
        if len(missing := np.flatnonzero(np.isnan(found))):
            more = f", nor have {len(missing) - 1:,} more" if len(missing) > 1 else ""
            raise file.error(f"{owner} {shown(names[missing[0]])} has no {what}{more}")
        if strangers:
            count = f"{len(strangers):,}, such as {shown(strangers[0])}"
            file.note(f"names passed over, as they are not among the {owner}s: {count}")
    return found


def priced_names(path: str | Path) -> set[str]:
    """The names in a cost file, which can tell which side of a table holds the items."""
    with open_text(path, quiet=True) as file:
        table, key, column = find_amounts(file, (), "cost", "item")
        return {row[1][key] for row in rows_of(file, table) if not is_total(file, row, column)}


def find_amounts(
    file: TextFile, names: Collection[str], what: str, owner: str
) -> tuple[Table, int, int]:
    """The table, its column of names, and its column of amounts."""

    def is_header(cells: list[str]) -> bool:
        named = columns(cells, AMOUNTS[what]) and columns(cells, f"{NODE}|{ITEM}|{ELEMENT}|")
        # pandas heads a series that has no name with 0.
        return bool(named) or (cells in (["", "0"], ["node", "0"]) and cells[0] not in names)

    table = read_table(file, is_header, keys=1, names=names)
    if not table.sample and not table.tagged:
        raise file.error(f"the file is empty: it has no {what}s")
    words = not re.search(r"\d", "".join(table.first_row)) and set(table.first_row).isdisjoint(
        names
    )
    if not table.header and words and len(table.first_row) == table.width and table.sample[1:]:
        table.header = table.sample.pop(0)  # above amounts such as `$5`, which are no plain numbers
        file.pass_over("header", table.head.pop(0))
    amounts = columns(table.header, AMOUNTS[what])
    keys = [x for words in OWNERS[owner] for x in columns(table.header, words) if x not in amounts]
    if table.width == 2:
        key, column = (1, 0) if amounts == [0] else (0, 1)
    elif len(amounts) == 1 and (keys or amounts[0]):
        key, column = keys[0] if keys else 0, amounts[0]
    else:
        cause = f"expected the 2 columns {owner} and {what}, but found {table.width}"
        advice = "name them in a header, and quote a cell that holds the separator"
        raise file.error(f"{cause}; {advice}", table.first_line)
    note_ignored(file, table, (key, column))
    return table, key, column


def is_total(file: TextFile, row: Row, column: int) -> bool:
    """Whether a spreadsheet's row sums up the others. If so, a note tells that it is left out."""
    line, cells = row
    if found := columns(cells[:column] + cells[column + 1 :], TOTAL):
        file.pass_over("total", (line, " ".join(cells)))
    return bool(found)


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
            rows = within_limit(file, rows_of(file, table))
            texts = [(row[0], row[1][column]) for row in rows if not is_total(file, row, column)]
            for line, _ in table.tagged:
                file.count_comment(line)
            may_group = True
        else:
            texts, may_group = single_column(file), False
        if not texts:
            raise file.error("the file is empty: it has no budgets")
        return parse_amounts(file, "budget", without_decoration(file, texts, may_group), "")


def single_column(file: TextFile) -> list[Line]:
    texts = [
        (line, text.partition(" # ")[0].strip().rstrip(",;").lstrip(";").strip('" \t'))
        for line, text in within_limit(file, file.without_comments())
    ]
    start = 0
    for position, (_, text) in enumerate(texts, 1):
        if NUMBER.fullmatch(text):
            break
        if HEADING.fullmatch(text):
            start = position
    for position, line in enumerate(texts[:start], 1):
        file.pass_over("header" if position == start else "title", line)
    if has_periods([text for _, text in texts[start:]]):
        at, text = texts[start]
        cause = f"{shown(text)} may be a period and its budget, or one number with a decimal comma"
        raise file.error(f"{cause}; add the header `period,budget`, or use decimal points", at)
    return texts[start:]


def has_periods(texts: list[str]) -> bool:
    """Whether what stands before the commas looks like years, or counts the rows."""
    rows = [re.fullmatch(r"(\d{1,18}),(\d+)", text) for text in texts]
    if not rows or not all(rows):
        return False
    periods, budgets = zip(*((int(row[1]), row[2]) for row in rows if row), strict=True)
    steps = {later - earlier for earlier, later in pairwise(periods)}
    years = all(1900 < period < 2200 for period in periods) and min(steps, default=1) > 0
    return years or (len(rows) > 2 and steps == {1} and len(set(budgets)) > 1)


def within_limit(file: TextFile, entries: Iterable[Entry]) -> list[Entry]:
    found = list(islice(entries, MOST_PERIODS + 1))
    if len(found) > MOST_PERIODS:
        raise file.error(f"the file passes the limit of {MOST_PERIODS:,} budgets")
    return found


def is_budget_header(cells: list[str]) -> bool:
    return cells == ["", "0"] or (len(cells) > 1 and bool(columns(cells, BUDGET)))


def without_decoration(file: TextFile, texts: list[Line], may_group: bool) -> list[Line]:
    """Drop a currency's sign, and a thousands separator that some amount shows to be one.

    Without a sign or `may_group`, `500,480,520` stays: alone on a line, it may be three.
    """
    bare, signs = [], set()
    for line, text in texts:
        if money := MONEY.fullmatch(text):
            text = money[2] or money[3]
            signs.add(money[1] or money[4])
        if len(signs) > 1:
            raise file.error(f"the amounts are in {' and '.join(sorted(signs))}; use one", line)
        bare.append((line, text))
    if signs:
        file.note(f"passed over the sign {min(signs)}")
    for mark, pattern in GROUPED.items() if signs or may_group else ():
        grouped = {text for _, text in bare if mark in text and pattern.fullmatch(text)}
        if grouped and not all(map(MAYBE_THOUSANDS.fullmatch, grouped)):
            file.note(f"took {mark!r} in numbers as a thousands separator")
            return [(line, x.replace(mark, "") if x in grouped else x) for line, x in bare]
    return bare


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
            advice = "write one a line, like 1250.5, without a unit"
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
