"""Which item covers which elements, from a file of pairs or a table of zeros and ones."""

import re
from array import array
from collections.abc import Collection, Hashable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dynsub.base.graph import counted, name_order
from dynsub.formats import graphs, headings, pairs
from dynsub.formats.arcs import Arcs
from dynsub.formats.fast_path import add_clean_rows
from dynsub.formats.matrix import has_blank_corner, matrix_rows
from dynsub.formats.pairs import AMOUNT, ELEMENT, GAP, ITEM, UNSEEN, YES, Clues, Roles, kind_of
from dynsub.formats.table import (
    MOST_TITLE_LINES,
    Table,
    columns,
    find_separator,
    integer_name,
    plain,
    read_table,
    rows_of,
    split,
)
from dynsub.formats.text import A_COMMENT, TAG, Source, composed, one_spelling, open_text, shown

SIDES = ("rows", "columns")
A_ROW_A_PAIR = "write a row `item,element` for each pair"


class Sets(NamedTuple):
    """`items[owners[k]]` covers `elements[members[k]]`. Pairs are sorted, and none repeats."""

    items: tuple[Hashable, ...]
    elements: tuple[Hashable, ...]
    owners: np.ndarray
    members: np.ndarray
    headings: tuple[str, str] = ("", "")  # of the items' column and of the elements'

    @classmethod
    def from_pairs(
        cls, items: Sequence, elements: Sequence, owners: np.ndarray, members: np.ndarray
    ) -> "Sets":
        """Names are sorted, so that no answer depends on the order of a table's rows."""
        items, item_numbers = in_order(items)
        elements, element_numbers = in_order(elements)
        keys = np.unique(item_numbers[owners] * len(elements) + element_numbers[members])
        owners, members = np.divmod(keys, max(len(elements), 1))
        return cls(items, elements, owners.astype(np.uint32), members.astype(np.uint32))

    def transposed(self) -> "Sets":
        turned = Sets.from_pairs(self.elements, self.items, self.members, self.owners)
        return turned._replace(headings=self.headings[::-1])

    def summary(self) -> str:
        items, elements = (f" from {shown(x)}" if x else "" for x in self.headings)
        return (
            f"{counted(len(self.items), 'item')}{items}, "
            f"{counted(len(self.elements), 'element')}{elements}, "
            f"{counted(len(self.owners), 'pair')}"
        )


def in_order(names: Sequence[Hashable]) -> tuple[tuple, np.ndarray]:
    """The distinct names, sorted, and the place among them of each name that was given."""
    names = one_spelling(names)
    distinct = tuple(sorted(set(names), key=lambda name: (name_order(name), repr(name))))
    place = {name: i for i, name in enumerate(distinct)}
    return distinct, np.array([place[name] for name in names], np.int64)


def read_sets(path: str | Path, clues: Clues) -> Sets:
    """Where the clues' `items` leave it open, the items are the side whose names have a cost."""
    with open_text(path) as file:
        if format := graphs.recognise(file):
            raise file.error(f"this is a {format} file, which holds a graph; sets come as CSV")
        file.names = {*clues.priced.names, *clues.weighed.names}
        arcs, sets = Arcs(file, kind="name"), None
        if clues.items in (None, *SIDES) and clues.within is None:
            sets = read_zeros_and_ones(arcs, clues.items in SIDES)
        if sets is None:
            sets = read_pairs(arcs, clues)
        elif side := clues.items or priced_side(sets, clues.priced.names):
            file.found.append(f"the {side} are the items")
            sets = sets if side == "rows" else sets.transposed()
        else:
            rows, heads = (shown(" ".join(map(str, names[:9]))) for names in sets[:2])
            meanings = f"the rows, {rows} (--items rows), or the columns, {heads} (--items columns)"
            raise file.error(f"the items may be {meanings}")
        file.found.insert(0, sets.summary())
    return sets


def priced_side(sets: Sets, priced: Collection[Hashable]) -> str | None:
    """The side whose names all have a cost. If both have, the one that needs every cost."""
    known, *sides = (set(map(composed, names)) for names in (priced, *sets[:2]))
    fits = [(names <= known, names == known) for names in sides]
    return None if fits[0] == fits[1] or not known else SIDES[fits[1] > fits[0]]


def are_truths(cells: Sequence[str]) -> bool:
    return all(kind_of(cell) <= GAP for cell in cells)


def read_zeros_and_ones(arcs: Arcs, asked: bool) -> Sets | None:
    """With the rows as items. None if the file holds pairs, and no table was `asked` for."""
    file = arcs.file
    texts = [text for _, text in file.head if not file.is_comment(text)]
    separator = find_separator(texts, is_table_heading, 1)
    rows = [split(text, separator) or [""] for text in texts]
    skip, header = find_table_heading(rows, separator)
    body = rows[skip:]
    width = max(map(len, [header, *body]))
    odd = sum(not are_truths(row[1:]) for row in body)  # a few are mistakes, and get a message
    paired = columns(header, ITEM) and columns(header, ELEMENT) and width == 3
    if not asked and (paired or width < 3 or 2 * odd >= len(body)):
        return None
    if odd == len(body) or width < 2:
        cause = "expected only zeros and ones, with names in the first row and column"
        raise file.error(f"{cause}; remove any totals, or for pairs, leave out --items")
    if len(header) == width - 1:  # R leaves the corner out
        header = ["", *header]
    corner = columns(header[:1], f"|{headings.SERIAL}|{ITEM}|{ELEMENT}")
    labelled = bool(corner) or not are_truths([row[0] for row in body])
    size = width - labelled
    heads = header[-size:] if header else [str(column) for column in range(size)]
    labels = []
    for row, (line, cells) in enumerate(matrix_rows(file, separator, skip, bool(header), width)):
        labels.append(cells.pop(0) if labelled else str(row))
        for column, cell in enumerate(cells):
            if cell != "0" and (kind := kind_of(cell)) > GAP:
                advice = "write 1 where an item covers an element, and else 0; remove any totals"
                raise file.error(f"entry {shown(cell)} is neither 0 nor 1; {advice}", line)
            if cell != "0" and kind == YES:
                arcs.sources.append(row)
                arcs.targets.append(column)
        arcs.check_size(line, max(row + 1, size), len(arcs.sources))
    if not (labelled and header):
        file.found.append("rows or columns without names are numbered from 0")
    return from_cells(file, labels, heads, np.asarray(arcs.sources), np.asarray(arcs.targets))


def from_cells(
    source: Source, labels: list, heads: list, rows: np.ndarray, ones: np.ndarray
) -> Sets:
    """From a table that has a 1 in each of the `rows`, at the column that `ones` gives."""
    for side, names, own, other in (("row", labels, rows, ones), ("column", heads, ones, rows)):
        if len(set(names) - {""}) < len(names):
            raise source.error(f"each of the table's {side}s needs a name of its own")
        for total in columns(list(map(str, names)), f"{pairs.TOTAL}|all"):
            if np.array_equal(np.unique(other[own == total]), np.unique(other[own != total])):
                cause = f"the {side} {names[total]!r} sums up the others"
                raise source.error(f"{cause}; remove it, or rename it if it is no total")
    return Sets.from_pairs(labels, heads, rows, ones)


def is_table_heading(cells: list[str]) -> bool:
    return has_blank_corner(cells) or bool(columns(cells[:1], f"{ITEM}|{ELEMENT}"))


def find_table_heading(rows: list[list[str]], separator: str) -> tuple[int, list[str]]:
    """How many rows stand above the first of zeros and ones, and the one that names the columns."""
    for first, row in enumerate(rows[:MOST_TITLE_LINES]):
        if len(row) > 1 and are_truths(row[1:]) and row != ["", "0", "1"]:  # as pandas heads two
            above = [position for position in range(first) if len(rows[position]) > 1]
            header, width = rows[above[-1]] if above else [], max(map(len, rows[first:]))
            # Only blank cells at the rows' ends can make a header longer than all of them.
            if len(header) < max(width - 1, 2) or (separator == " " and len(header) > width):
                return first, []
            full = [position for position in above if len(rows[position]) == len(header)]
            return full[0] + 1, rows[full[0]]  # any other is a row with a mistake
    return 0, []


def read_pairs(arcs: Arcs, clues: Clues) -> Sets:
    file, table = arcs.file, read_table_of_pairs(arcs, clues)
    roles = item, element, distance, others = pairs.find_roles(file, table, clues)
    usual = {column: pairs.usual_kind(table, column) for column in others}
    if distance is None and all(kind > GAP for kind in usual.values()):
        numeric = [column for column in others if usual[column] == AMOUNT]
        file.shortcut = partial(add_clean_rows, arcs, table, [item, element], None, numeric)
    seen, seen_kinds, distances = array("i"), array("b"), []
    for line, cells in rows_of(file, table):
        if not cells[item]:
            raise file.error("an item's name is missing", line)
        if others:
            seen.append(len(arcs.lines))
            seen_kinds.extend([kind_of(cells[column]) for column in others])
        if distance is not None:
            distances.append((line, cells[distance]))
        arcs.add(line, cells[item], cells[element] or "\0", None)
    for line, text in table.tagged:
        if len(split(text, table.separator) or []) == table.width:
            file.note(A_COMMENT, line)
    kinds = np.full((len(arcs.lines), len(others)), UNSEEN, np.int8)
    kinds[np.asarray(seen)] = np.reshape(seen_kinds, (len(seen), len(others)))
    # The arcs' sources are the items, and their targets the elements, even where names agree.
    names, absent = list(arcs.nodes), {"\0", *pairs.MISSING}.difference(clues.weighed.names)
    present = ~np.isin(arcs.targets, [arcs.nodes.get(word, -1) for word in absent])
    owners, owner = np.unique(arcs.sources, return_inverse=True)
    members = np.unique(np.asarray(arcs.targets)[present])
    member = np.where(present, np.searchsorted(members, arcs.targets), -1)
    items, elements = (without_floats([names[i] for i in side]) for side in (owners, members))
    if tag := next(filter(TAG.match, set(items) & set(file.names)), None):
        file.note(f"took {shown(tag)} as a name, and not as a comment, since it has a cost")
    lengths = pairs.distances_in(file, distances, table.separator)
    rows = Sets(tuple(items), tuple(elements), owner, member)
    return from_rows(file, table, roles, clues, rows, kinds, lengths, np.asarray(arcs.lines))


def read_table_of_pairs(arcs: Arcs, clues: Clues) -> Table:
    file, priced = arcs.file, set(clues.priced.names)
    words = {clues.items or "", *clues.priced.headings, *clues.weighed.headings}
    known = {plain(word) for word in words if not word.isdigit()} - {""}

    def is_header(cells: list[str]) -> bool:
        named = len(cells) > 1 and not known.isdisjoint(map(plain, cells))
        return named or len(columns(cells, f"{ITEM}|{ELEMENT}")) > 1 or headings.is_header(cells)

    table = read_table(file, is_header, keys=2)
    headings.take_numbered_header(arcs, table)
    if not table.header and len(table.sample) > 1 and headings.could_be_header(table, 0):
        if priced.isdisjoint(table.first_row) and priced & set(table.sample[1]):
            table.take_header()
        else:
            file.note("read as a pair; if it is a header, write item,element", table.first_line)
    if not table.sample:
        raise file.error("the file is empty: it has no pairs")
    widths = set(map(len, table.sample))
    if not table.header and max(widths) > 2 and len(widths) > 1:
        cause = "one set a line is not read, nor is OR-Library's format"
        raise file.error(f"the rows differ in length, but {cause}; {A_ROW_A_PAIR}")
    return table


def without_floats(names: list[str]) -> list[str]:
    """pandas writes whole numbers like `2.0` in a column that has a missing value."""
    integers = list(map(integer_name, names))
    return integers if all(map(str.isdigit, integers)) else names


def from_rows(
    source: Source,
    table: Table,
    roles: Roles,
    clues: Clues,
    rows: Sets,
    kinds: np.ndarray,
    distances: np.ndarray,
    lines: np.ndarray,
) -> Sets:
    """`rows` has a pair for each of the table's rows, with the member -1 where it is missing."""
    kept = rows.members >= 0
    if not kept.all():
        source.found.append(f"{counted(int(np.sum(~kept)), 'row')} without an element")
    kinds[~kept] = UNSEEN
    covered = pairs.rows_that_count(source, table, roles, kinds, lines)
    if covered is not None:
        kept &= covered
    if roles.distance is not None:
        source.found.append(f"{table.title(roles.distance)} is at most {clues.within:g}")
        kept &= distances <= clues.within
    members, member = np.unique(rows.members[kept], return_inverse=True)
    elements = [rows.elements[i] for i in members]
    sets = Sets.from_pairs(rows.items, elements, rows.owners[kept], member)
    sets = sets._replace(headings=(table.heading(roles.item), table.heading(roles.element)))
    serving = len(np.unique(sets.owners))
    is_full = len(sets.owners) == serving * len(sets.elements) and min(serving, len(members)) > 1
    if is_full and roles.others and covered is None and roles.distance is None:
        cause = f"every item is paired with every element, so {table.title(roles.others[0])}"
        raise source.error(f"{cause} may say which rows count; {pairs.NAME_IT}")
    if len(sets.owners) == serving:  # each item has one row, which may hold a list
        texts = [x for x in elements if isinstance(x, str) and x not in clues.weighed.names]
        if name := next((x for x in texts if re.search(r"[,;|]|^\[.*\]$", x)), None):
            raise source.error(f"{shown(name)} looks like a list of elements; {A_ROW_A_PAIR}")
        if name := next((x for x in texts if " " in x), None):
            source.note(f"took {shown(name)} as one element; if it lists several, {A_ROW_A_PAIR}")
    # If the costs name none of the supposed items, but all on the other side, those are meant.
    priced = set(clues.priced.names)
    open_side = clues.items in (None, "pairs") and priced.isdisjoint(sets.items)
    return sets.transposed() if open_side and priced_side(sets, priced) == "columns" else sets
