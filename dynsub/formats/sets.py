"""Which item covers which elements, from a file of pairs or a table of zeros and ones."""

import re
from collections.abc import Collection, Hashable, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dynsub.base import graph
from dynsub.formats import graphs, headings
from dynsub.formats.arcs import Arcs, number
from dynsub.formats.fast_path import add_clean_rows
from dynsub.formats.matrix import has_blank_corner
from dynsub.formats.table import (
    MOST_TITLE_LINES,
    Table,
    columns,
    find_separator,
    integer_name,
    note_ignored,
    plain,
    read_table,
    rows_of,
    split,
)
from dynsub.formats.text import COMMENT, Source, composed, one_spelling, open_text, shown

NAMED = r"(?:{})s?(?:id|name|no|nr|number|code|point)?"
ITEM = NAMED.format("item|set|(candidate)?site|candidate|facility|facilities|station|sensor|source")
ELEMENT = NAMED.format("element|zone|demand|customer|client|block|tract|area|target")
COVERED = r"(is)?(cover|serve|reach)(s|d|ed|age)?|(in|within)range|value"
MISSING = ("", "NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None")
TRUTHS = dict.fromkeys(["1", "true", "yes", "x"], True)
TRUTHS |= dict.fromkeys(["0", "false", "no", "-", *map(str.lower, MISSING)], False)
SIDES = ("rows", "columns")


class Sets(NamedTuple):
    """`items[owners[k]]` covers `elements[members[k]]`. Pairs are sorted, and none repeats."""

    items: tuple[Hashable, ...]
    elements: tuple[Hashable, ...]
    owners: np.ndarray
    members: np.ndarray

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
        return Sets.from_pairs(self.elements, self.items, self.members, self.owners)

    def summary(self) -> str:
        sizes = {"item": self.items, "element": self.elements, "pair": self.owners}
        return ", ".join(graph.counted(len(part), noun) for noun, part in sizes.items())


def in_order(names: Sequence[Hashable]) -> tuple[tuple, np.ndarray]:
    """The distinct names, sorted, and the place among them of each name that was given."""
    names = one_spelling(names)
    distinct = tuple(sorted(set(names), key=lambda name: (graph.name_order(name), repr(name))))
    place = {name: i for i, name in enumerate(distinct)}
    return distinct, np.array([place[name] for name in names], np.int64)


def read_sets(path: str | Path, items: str | None = None, priced: Collection = ()) -> Sets:
    """`items` is rows, columns, pairs, or the heading of the items among pairs.

    Where that leaves it open, the items are the side whose names are `priced` in a cost file.
    """
    with open_text(path) as file, graphs.naming_or_library(file):
        if format := graphs.recognise(file):
            raise file.error(f"this is a {format} file, which holds a graph; sets come as CSV")
        arcs = Arcs(file, undirected=False, weights=False, format=None, names=None)
        sets = read_zeros_and_ones(arcs, items in SIDES) if items in (None, *SIDES) else None
        if sets is None:
            sets = read_pairs(arcs, items, priced)
        elif side := items or priced_side(sets, priced):
            file.note(f"read as a table of zeros and ones, whose {side} are the items")
            sets = sets if side == "rows" else sets.transposed()
        else:
            rows, heads = (shown(" ".join(map(str, names[:9]))) for names in sets[:2])
            meanings = f"the rows, {rows} (--items rows), or the columns, {heads} (--items columns)"
            raise file.error(f"the items may be {meanings}")
        file.note(sets.summary())
    return sets


def priced_side(sets: Sets, priced: Collection[Hashable]) -> str | None:
    """The side whose names all have a cost. If both have, the one that needs every cost."""
    known, *sides = (set(map(composed, names)) for names in (priced, *sets[:2]))
    fits = [(names <= known, names == known) for names in sides]
    return None if fits[0] == fits[1] or not known else SIDES[fits[1] > fits[0]]


def truth(cell: str) -> bool | None:
    """Whether a table's cell says that something is covered, or None if it says neither."""
    word = cell.lower()
    return TRUTHS[word] if word in TRUTHS else {0.0: False, 1.0: True}.get(number(cell))


def are_truths(cells: Sequence[str]) -> bool:
    return all(truth(cell) is not None for cell in cells)


def read_zeros_and_ones(arcs: Arcs, asked: bool) -> Sets | None:
    """With the rows as items. None if the file holds pairs, and no table was `asked` for."""
    file = arcs.file
    texts = [text for _, text in file.head if not COMMENT.match(text)]
    separator = find_separator(texts, is_table_heading, 1)
    rows = [split(text, separator) or [""] for text in texts]
    skip, header = find_table_heading(rows, separator)
    body = rows[skip:]
    width = max(map(len, [header, *body]))
    odd = sum(not are_truths(row[1:]) for row in body)  # a few are mistakes, and get a message
    if not asked and (width < 3 or 2 * odd >= len(body)):
        return None
    if odd == len(body) or width < 2:
        cause = "expected only zeros and ones, with names in the first row and column"
        raise file.error(f"{cause}; for pairs, leave out --items")
    if len(header) == width - 1:  # R leaves the corner out
        header = ["", *header]
    corner = columns(header[:1], f"|{headings.SERIAL}|{ITEM}|{ELEMENT}")
    labelled = bool(corner) or not are_truths([row[0] for row in body])
    size = width - labelled
    heads = header[-size:] if header else [str(column) for column in range(size)]
    lines, labels = file.without_comments(), list[str]()
    for position, line in enumerate(islice(lines, skip), 1):
        file.pass_over("header" if header and position == skip else "title", line)
    for row, (at, text) in enumerate(lines):
        cells = split(text, separator) or [""]
        given = len(cells) if separator == " " else text.count(separator) + 1
        if not len(cells) <= width <= given:
            raise file.error(f"expected {width} columns, but found {shown(text)}", at)
        labels.append(cells.pop(0) if labelled else str(row))
        for column, cell in enumerate(cells):
            if cell in MISSING[1:]:
                file.note(f"took {shown(cell)} as 0")
            if cell == "0" or (covered := truth(cell)) is False:
                continue
            if covered is None:
                advice = "write 1 where an item covers an element, and else 0"
                raise file.error(f"entry {shown(cell)} is neither 0 nor 1; {advice}", at)
            arcs.sources.append(row)
            arcs.targets.append(column)
        arcs.check_size(at, max(row + 1, size), len(arcs.sources))
    for side, names in zip(SIDES, (labels, heads), strict=True):
        if len(set(names) - {""}) < len(names):
            raise file.error(f"each of the table's {side} needs a name of its own")
    for side, named in zip(SIDES, (labelled, header), strict=True):
        if not named:
            file.note(f"the {side} have no names, and are numbered from 0")
    return Sets.from_pairs(labels, heads, np.asarray(arcs.sources), np.asarray(arcs.targets))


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


def read_pairs(arcs: Arcs, items: str | None, priced: Collection[str]) -> Sets:
    file = arcs.file

    def is_header(cells: list[str]) -> bool:
        asked = items is not None and plain(items) in map(plain, cells)
        return asked or len(columns(cells, f"{ITEM}|{ELEMENT}")) > 1 or headings.is_header(cells)

    table = read_table(file, is_header, keys=2)
    headings.take_numbered_header(arcs, table)
    if not table.header and len(table.sample) > 1 and headings.could_be_header(table, 0):
        if set(priced).isdisjoint(table.first_row) and set(priced) & set(table.sample[1]):
            table.header = table.sample.pop(0)
            file.pass_over("header", table.head.pop(0))
        else:
            file.note("read as a pair; if it is a header, write item,element", table.first_line)
    for line, text in table.tagged:
        if len(split(text, table.separator) or []) == table.width:
            file.note("a comment; if it is a pair, put its names in quotes", line, topic="tag")
        file.count_comment(line)
    if not table.sample:
        raise file.error("the file is empty: it has no pairs")
    item, element, covered = find_pair_columns(file, table, items)
    if covered is None:
        file.shortcut = partial(add_clean_rows, arcs, table, [item, element], None, False)
    for line, cells in rows_of(file, table):
        is_pair = covered is None or truth(cells[covered])
        if is_pair is None:
            raise file.error(f"entry {shown(cells[covered or 0])} is neither 0 nor 1", line)
        if not cells[item]:
            raise file.error("an item's name is missing", line)
        arcs.add(line, cells[item], (cells[element] if is_pair else "") or "NA", None)
    return with_items_first(file, table, (item, element), two_sides(arcs), priced)


def two_sides(arcs: Arcs) -> Sets:
    """The arcs' sources are the items, and their targets the elements, even where names agree."""
    names, targets = list(arcs.nodes), np.asarray(arcs.targets)
    present = ~np.isin(targets, [arcs.nodes.get(word, -1) for word in MISSING])
    if not present.all():
        arcs.file.note(f"rows without an element, or with one like NA: {np.sum(~present):,}")
    owners, owner = np.unique(arcs.sources, return_inverse=True)
    members, member = np.unique(targets[present], return_inverse=True)
    items, elements = (without_floats([names[i] for i in side]) for side in (owners, members))
    return Sets.from_pairs(items, elements, owner[present], member)


def without_floats(names: list[str]) -> list[str]:
    """pandas writes whole numbers like `2.0` in a column that has a missing value."""
    integers = list(map(integer_name, names))
    return integers if all(map(str.isdigit, integers)) else names


def with_items_first(
    source: Source, table: Table, ends: tuple[int, int], pairs: Sets, priced: Collection
) -> Sets:
    """If the costs name none of the supposed items, but all on the other side, those are meant."""
    if priced_side(pairs, priced) == "columns" and set(priced).isdisjoint(pairs.items):
        ends, pairs = (ends[1], ends[0]), pairs.transposed()
    if len(pairs.owners) <= len(pairs.items):
        for name in [x for x in map(str, pairs.elements) if re.search(r"[\s,;|]", x)][:1]:
            source.note(f"took {shown(name)} as one element; if it lists several, give each a row")
    first, second = (shown(table.header[x]) if table.header else f"column {x + 1}" for x in ends)
    source.note(f"took {first} as the items and {second} as the elements")
    return pairs


def find_pair_columns(
    source: Source, table: Table, items: str | None
) -> tuple[int, int, int | None]:
    """The columns of the items, of the elements, and of the flags that say which rows count."""
    header = table.header
    flags = columns(header, COVERED) if table.width > 2 else []
    flags = [x for x in flags if are_truths([cell for row in table.sample for cell in row[x:][:1]])]
    unused = flags + columns(header[:1], headings.INDEX) * (table.width > 2)
    free = [column for column in range(table.width) if column not in unused]
    owners, members = (
        [column for column in columns(header, words) if column in free] for words in (ITEM, ELEMENT)
    )
    if items not in (None, "pairs"):
        owners = [x for x in free if header and plain(header[x]) == plain(str(items))]
        if not owners:
            raise source.error(f"items is rows, columns, pairs or a heading, but not {items!r}")
    if len(free) == 2:
        item = owners[0] if len(owners) == 1 else free[members == free[:1]]
        owners, members = [item], free
    members = [column for column in members if column not in owners]
    if len(owners) != 1 or len(members) != 1:
        raise source.error(
            f"expected pairs, or a table of zeros and ones, but found {table.width} columns of "
            "something else; keep the two columns of the pairs, or head them `item` and `element`"
        )
    covered = flags[0] if flags else None
    note_ignored(source, table, (owners[0], members[0], covered))
    if covered is not None:
        source.note(f"kept the pairs in which {shown(header[covered])} is 1")
    return owners[0], members[0], covered
