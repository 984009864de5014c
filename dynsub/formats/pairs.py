"""The rules for a list of pairs, in a file or a DataFrame: which columns and which rows count."""

import math
import re
import statistics
from collections.abc import Collection
from itertools import compress
from typing import NamedTuple

import numpy as np

from dynsub.formats.arcs import number
from dynsub.formats.numbers import parse_amounts
from dynsub.formats.table import INDEX, Table, columns, narrowed, plain
from dynsub.formats.text import Line, Source

NAMED = r"(?:{})s?(?:id|name|no|nr|number|code|point)?"
ITEM = NAMED.format("item|set|(candidate)?site|candidate|facility|facilities|station|sensor|source")
ELEMENT = NAMED.format("element|zone|demand|customer|client|block|tract|area|target")
COVERED = r"(is)?(cover|serve|reach)(s|d|ed|age)?|(in|within)range|value"
MISSING = ("", "NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None", "<NA>")
NAME_IT = "give --within for distances, head flags `covered`, or else remove the column"
TOTAL = r"(sub|grand)?totals?(budget|cost)?|.*total|summe|sum|gesamt"
# The kinds of cell. An unseen one went through the shortcut, and is like those above it.
NO, YES, GAP, AMOUNT, TEXT, UNSEEN = range(6)
KINDS = dict.fromkeys(["0", "false", "f", "no", "n"], NO)
KINDS |= dict.fromkeys(["1", "true", "t", "yes", "y", "x"], YES)
KINDS |= dict.fromkeys(["-", *map(str.lower, MISSING)], GAP)


class Listed(NamedTuple):
    """The names that have a cost or a weight, and the headings above them."""

    names: Collection = ()
    headings: Collection[str] = ()


class Clues(NamedTuple):
    """What the user says, and what the costs and weights tell."""

    items: str | None = None
    within: float | None = None
    priced: Listed = Listed()
    weighed: Listed = Listed()


class Roles(NamedTuple):
    item: int
    element: int
    distance: int | None
    others: list[int]


def kind_of(cell: str) -> int:
    if (kind := KINDS.get(cell.lower())) is not None:
        return kind
    if math.isnan(value := number(cell)):
        return AMOUNT if re.fullmatch(r"\W*\d[\d\W]*", cell) else TEXT
    return int(value) if value in (NO, YES) else AMOUNT


def usual_kind(table: Table, column: int) -> int:
    """Among the first cells that are filled."""
    kinds = [kind for kind in map(kind_of, table.column(column)) if kind != GAP]
    return statistics.mode(kinds or [GAP])


def with_numbers(table: Table) -> list[int]:
    digits = (re.search(r"\d", "".join(table.column(x))) for x in range(table.width))
    return [x for x, found in enumerate(digits) if found and usual_kind(table, x) != TEXT]


def headed(table: Table, headings: Collection[str]) -> list[int]:
    wanted = set(map(plain, headings)) - {""}
    return [column for column, heading in enumerate(table.header) if plain(heading) in wanted]


def find_roles(source: Source, table: Table, clues: Clues) -> Roles:
    """What the user says comes first, then the usual headings, and then the other files."""
    header, items = table.header, clues.items
    asked = [] if items in (None, "pairs") else headed(table, [str(items)])
    if items not in (None, "pairs") and not asked:
        choices = ", ".join(filter(None, ["rows", "columns", "pairs", *header]))
        raise source.error(f"items is one of {choices}, but not {items!r}")
    index = columns(header[: min(2, table.width - 2)], INDEX)  # pandas may have saved it twice
    free = [column for column in range(table.width) if column not in index or column in asked]
    owners, members = asked or columns(header, ITEM), columns(header, ELEMENT)
    distance = None
    if clues.within is not None:
        numeric = [x for x in with_numbers(table) if x in free and x not in owners + members]
        if len(found := narrowed(numeric, columns(header, "distance"))) != 1 or len(free) < 3:
            raise source.error("--within needs one column of numbers; head it `distance`")
        free.remove(distance := found[0])
    flags = [x for x in columns(header, COVERED) if usual_kind(table, x) <= GAP and len(free) > 2]
    names = [column for column in free if column not in flags]

    def listed_in(other: Listed) -> tuple[list[int], list[int]]:
        known = set(map(str, other.names))
        matching = [x for x in names if set() < set(table.column(x)) - set(MISSING) <= known]
        return matching, headed(table, other.headings)

    priced, weighed = listed_in(clues.priced), listed_in(clues.weighed)
    if len(names) == 2:  # the items come first, unless a heading says otherwise
        opposite = [[x for x in names if x not in side] for side in (members, weighed[1])]
        owners = narrowed(names, owners, opposite[0], priced[1], opposite[1])[:1]
    else:
        owners = narrowed(names, owners, columns(header, "items?"), *priced)
    unlike_amounts = [x for x in members if plain(header[x]) not in ("demand", "area")]
    rest = [column for column in names if column not in owners]
    members = narrowed(rest, members, columns(header, "elements?"), unlike_amounts, *weighed)
    if len(owners) != 1 or len(members) != 1:
        wanted = "the elements' column" if asked else "the items' column `item`, and the other"
        raise source.error(
            f"expected pairs, or a table of zeros and ones, but found {table.width} columns; "
            f"head {wanted} `element`"
        )
    return Roles(owners[0], members[0], distance, [x for x in free if x not in owners + members])


def rows_that_count(
    source: Source, table: Table, roles: Roles, kinds: np.ndarray, lines: np.ndarray
) -> np.ndarray | None:
    """By the flags among the other columns, whose cells are of these `kinds`. None without flags.

    A column is ignored only if it shows no sign of saying which rows count.
    """
    covered = []
    for column, kind in zip(roles.others, kinds.T, strict=True):
        count = np.bincount(kind, minlength=UNSEEN)
        flags = count[NO] + count[YES]
        if column in columns(table.header, COVERED) and count[AMOUNT] <= flags:
            covered.append(kind == YES)
            odd, cause = [AMOUNT, TEXT], "is neither yes nor no; write 1 or 0"
        elif count[YES] and not count[AMOUNT] and flags > count[TEXT]:
            odd, cause = [NO, GAP, TEXT], f"may say which rows count; {NAME_IT}"
        elif count[AMOUNT] and flags + count[AMOUNT] > count[TEXT] and roles.distance is None:
            odd, cause = [GAP, TEXT], f"has a gap, which may mean out of reach; {NAME_IT}"
        else:
            continue
        if (found := np.isin(kind, odd)).any():
            raise source.error(f"{table.title(column)} {cause}", lines[found.argmax()])
    return np.all(covered, axis=0) if covered else None


def distances_in(source: Source, cells: list[Line], separator: str) -> np.ndarray:
    """NaN where one is missing or infinite."""
    known = [kind_of(cell) != GAP and plain(cell) not in ("inf", "infinity") for _, cell in cells]
    distances = np.full(len(cells), np.nan)
    distances[known] = parse_amounts(source, "distance", list(compress(cells, known)), separator)
    return distances
