"""Files of costs, weights and budgets."""

import re
from collections.abc import Sequence
from itertools import compress, islice, pairwise
from pathlib import Path

import numpy as np

from dynsub.base.checks import MOST_PERIODS
from dynsub.base.graph import counted
from dynsub.base.names import loosely, near_match
from dynsub.formats.numbers import parse_amounts
from dynsub.formats.pairs import ELEMENT, ITEM, TOTAL, Listed, headed, with_numbers
from dynsub.formats.table import (
    INDEX,
    NUMBER,
    Row,
    Table,
    columns,
    counts_rows,
    integer_name,
    narrowed,
    read_table,
    rows_of,
    split,
)
from dynsub.formats.text import A_COMMENT, Line, TextFile, composed, open_text, shown

NODE = r"(node|vertex)(id|name)?s?|id|name"
OWNERS = {"node": "(node|vertex)(id|name)?s?", "item": ITEM, "element": ELEMENT}
AMOUNTS = {
    "cost": r"(node|item|site)?(cost|price)s?",
    "weight": r"(node|element)?(weight|value)s?|people|population|pop|residents|demand",
    "budget": r"budgets?",
}
# A first budget that is mistyped or missing, such as `EUR 500` or `NaN`, is not a heading.
HEADING = re.compile(r"(?i).*budget.*|(?!(#?n/?an?|inf|infinity|null|none)$)[^\W\d]\D*")


def read_amounts(
    path: str | Path,
    names: Sequence[str],
    what: str = "cost",
    owner: str = "node",
    heading: str = "",
) -> np.ndarray:
    """The cost or weight of each of `names`, in that order, from rows of a name and a number.

    The names are those of a graph's nodes, or of items or elements, which stood below `heading`. A
    list of pairs may well lack some of the last two, so there a name too many is no error.
    """
    position = {composed(name): index for index, name in enumerate(names)}
    position |= {name: index for index, name in enumerate(names)}
    with open_text(path) as file:
        file.names = position
        table, rows = read_rows(file, what)
        key = find_names(file, table, rows, what, owner, heading)
        column = find_amounts(file, table, what, key)
        rows = [row for row in rows if row[1][key] in position or not is_total(file, row, column)]
        texts = [(line, cells[column]) for line, cells in rows]
        amounts = parse_amounts(file, what, texts, table.separator)
        found, strangers = np.full(len(names), np.nan), dict[str, int]()
        for (line, cells), amount in zip(rows, amounts, strict=True):
            spellings = (spell(cells[key]) for spell in (str, composed, integer_name))
            name = next(filter(position.__contains__, spellings), cells[key])
            if name not in position:
                strangers.setdefault(name, line)
                continue
            earlier, found[position[name]] = found[position[name]], amount
            if earlier != amount and not np.isnan(earlier):
                cause = f"{owner} {shown(name)} has two {what}s, {earlier} and {amount}"
                raise file.error(cause, line)
        missing = list(compress(names, np.isnan(found)))
        stranger = next(iter(strangers), "")
        if strangers and owner == "node":
            cause = f"node {shown(stranger)} is not in the graph{near_match(stranger, missing)}"
            raise file.error(cause, strangers[stranger])
        if missing:
            more = f", nor have {len(missing) - 1:,} more" if len(missing) > 1 else ""
            near = near_match(missing[0], strangers)
            raise file.error(f"{owner} {shown(missing[0])} has no {what}{more}{near}")
        origin = f"from {table.title(column)}, by {table.title(key)}"
        file.found.insert(0, f"{counted(len(names), what)} {origin}")
        if strangers:
            file.found.append(f"unused names: {len(strangers):,}, such as {shown(stranger)}")
    return found


def listed_in(path: str | Path, what: str) -> Listed:
    """The names in a file of costs or weights, which help to read the file of sets."""
    with open_text(path, quiet=True) as file:
        table, rows = read_rows(file, what)
        owner = "item" if what == "cost" else "element"
        keys = name_columns(table, what, "")
        keys = by_headings(table, keys, owner, "") if table.width > 2 else keys[:1]
        names = {row[1][key] for row in rows for key in keys if not columns([row[1][key]], TOTAL)}
        tagged = (split(text, table.separator) or [] for _, text in table.tagged)
        names |= {cells[0] for cells in tagged if re.search(r"\d", "".join(cells[1:]))}
        return Listed(names - {""}, list(map(table.heading, keys)))


def read_rows(file: TextFile, what: str) -> tuple[Table, list[Row]]:
    def is_header(cells: list[str]) -> bool:
        if what == "budget":
            return is_budget_header(cells)
        named = columns(cells, AMOUNTS[what]) and columns(cells, f"{NODE}|{ITEM}|{ELEMENT}|")
        # pandas heads a series that has no name with 0.
        return bool(named) or (cells in (["", "0"], ["node", "0"]) and cells[0] not in file.names)

    table = read_table(file, is_header, keys=1)
    if not table.sample and not table.tagged:
        raise file.error(f"the file is empty: it has no {what}s")
    words = not any(re.search(r"\d", cell) or cell in file.names for cell in table.first_row)
    if not table.header and words and len(table.first_row) >= table.width and table.sample[1:]:
        table.take_header()  # above amounts such as `$5`, which are no plain numbers
        table.width = len(table.header)
    rows = list(rows_of(file, table))
    if table.tagged:
        file.note(A_COMMENT, table.tagged[0][0])
    return table, rows


def name_columns(table: Table, what: str, heading: str) -> list[int]:
    amounts = set(columns(table.header, AMOUNTS[what]))
    if len(amounts) > 1:  # `demand` may head the elements as well as their weights
        amounts -= set(headed(table, [heading]))
    return [column for column in range(table.width) if column not in amounts] or [0]


def find_names(
    file: TextFile, table: Table, rows: list[Row], what: str, owner: str, heading: str
) -> int:
    """The column whose cells hold most of the names that we need, spelling aside."""
    keys = name_columns(table, what, heading)
    if len(keys) == 1:
        return keys[0]
    if headed(table, [heading]):  # row numbers that match by chance must not hide a wrong name
        keys = narrowed(keys, set(keys) - set(columns(table.header, INDEX)))
    cells = {key: [row[key] for _, row in rows] for key in keys}
    needed = set(map(loosely, file.names))
    matching = [x for x in keys if 2 * len(needed & set(map(loosely, cells[x]))) > len(needed)]
    if table.width == 2:  # the names come first, unless something says otherwise
        return narrowed(keys, matching, headed(table, [heading]))[0]
    # An `id` that counts the rows may be the names or a mere counter.
    ids = [key for key in columns(table.header, NODE) if not counts_rows(table.sample, key)]
    keys = narrowed(by_headings(table, narrowed(keys, matching), owner, heading), ids)
    if matching and any(cells[key] != cells[keys[0]] for key in keys):
        both = " or ".join(map(table.title, keys))
        raise file.error(f"the names may be in {both}; head theirs `{heading or owner}`")
    return keys[0]


def by_headings(table: Table, keys: list[int], owner: str, heading: str) -> list[int]:
    """The heading that the other file uses decides, or a usual one. Indices and repeats lose."""
    named = set(keys) - set(columns(table.header, INDEX))
    unique = [x for x in keys if len(set(table.column(x))) == len(table.sample)]
    usual = columns(table.header, OWNERS[owner])
    return narrowed(keys, headed(table, [heading]), usual, named, unique)


def find_amounts(file: TextFile, table: Table, what: str, key: int | None = None) -> int:
    """The column whose heading names the amounts, or else the only one that holds numbers."""
    others = [column for column in range(table.width) if column != key]
    named = set(others) - set(columns(table.header, INDEX))
    exact = columns(table.header, AMOUNTS[what])
    partly = columns(table.header, f".*({AMOUNTS[what]}|amount).*")
    found = narrowed(others, exact, named, partly, with_numbers(table))
    if len(found) != 1:
        cause = f"expected one column of {what}s, but found {table.width} columns"
        advice = f"head it `{what}`, and quote a cell that holds the separator"
        raise file.error(f"{cause}; {advice}", table.first_line)
    return found[0]


def is_total(file: TextFile, row: Row, column: int) -> bool:
    """Whether a spreadsheet's row sums up the others. If so, a note tells that it is left out."""
    line, cells = row
    if found := columns(cells[:column] + cells[column + 1 :], TOTAL):
        file.pass_over("total", (line, " ".join(cells)))
    return bool(found)


def read_budgets(path: str | Path) -> list[float]:
    """One budget a line, or a table's column of budgets. A header says which of the two it is."""
    with open_text(path) as file:
        too_long = file.error(f"the file passes the limit of {MOST_PERIODS:,} budgets")
        lines = list(islice(file.lines, 2 * MOST_PERIODS + 1))  # half of them may be comments
        if len(lines) > 2 * MOST_PERIODS:
            raise too_long
        file.lines = iter(lines)
        opening = [text for _, text in file.head if not file.is_comment(text)][:20]
        if any(heads_a_table(*pair) for pair in pairwise([*opening, ""])):
            table, rows = read_rows(file, "budget")
            if not table.header:
                raise file.error("expected one budget a line, or a table with a `budget` column")
            column, separator = find_amounts(file, table, "budget"), table.separator
            texts = [(row[0], row[1][column]) for row in rows if not is_total(file, row, column)]
        else:
            texts, separator = single_column(file), ""
        if not texts:
            raise file.error("the file is empty: it has no budgets")
        if len(texts) > MOST_PERIODS:
            raise too_long
        file.found.append(counted(len(texts), "budget"))
        may_group = bool(separator or columns(opening, AMOUNTS["budget"]))
        return parse_amounts(file, "budget", texts, separator, may_group)


def heads_a_table(text: str, following: str) -> bool:
    words = HEADING.fullmatch(text.strip('"'))
    rows = {mark: split(text, mark) or [] for mark in "\t;,|"}
    alike = any(len(cells) > 1 and mark in following for mark, cells in rows.items())
    return bool(words and alike) or any(map(is_budget_header, rows.values()))


def is_budget_header(cells: list[str]) -> bool:
    return cells == ["", "0"] or (len(cells) > 1 and bool(columns(cells, AMOUNTS["budget"])))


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
    for line in texts[: max(start - 1, 0)]:
        file.pass_over("title", line)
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
