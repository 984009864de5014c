"""Adjacency matrices, as numpy, pandas, R and spreadsheets write them."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from dynsub.formats.arcs import AS_SETS, Arcs, number
from dynsub.formats.edge_list import read_edge_list
from dynsub.formats.table import (
    MOST_TITLE_LINES,
    NUMBER,
    Row,
    columns,
    count_cells,
    find_separator,
    plain,
    split,
)
from dynsub.formats.text import LOOK_AHEAD, TextFile, composed, shown

WORDS = {"true": "1"} | dict.fromkeys(["false", "", "-", "na", "n/a", "nan", "inf"], "0")
ENTRY = re.compile(rf"(?!0\d){NUMBER.pattern}", re.ASCII)  # `007` is a name
# A square table of numbers that is wider than this is not taken for an edge list unasked.
WIDE = 8
SETS = f"a table of which item covers which element ({AS_SETS})"


class Square(NamedTuple):
    """The rows start after `skip` lines, and with their names if they are `labelled`."""

    separator: str
    skip: int
    header: list[str]
    labelled: bool
    size: int


def find_matrix(file: TextFile, asked: bool) -> Square | None:
    """None if the file is an edge list, and an error if it may be either."""
    texts = [text for _, text in file.head if not file.is_comment(text)]
    separator = find_separator(texts, has_blank_corner, 2)
    rows = [split(text, separator) or [""] for text in texts]
    numeric = [all(ENTRY.fullmatch(entry(cell)) for cell in row[1:]) for row in rows]
    width = max((len(x) for x, y in zip(rows, numeric, strict=True) if y or not x[0]), default=0)
    lone = [len(row) == 1 for row in rows]
    for row, text in zip(rows, texts, strict=True):  # blank cells at the end are zeros
        row += [""] * (min(count_cells(text, separator), width) - len(row))
    full = [len(row) == width and numbers for row, numbers in zip(rows, numeric, strict=True)]
    for skip, row in enumerate(rows[:MOST_TITLE_LINES]):
        headed = skip and row[0] in rows[skip - 1][1:] and (full[skip] or not rows[skip - 1][0])
        starts = row[0] or (width > 3 and not could_be_names(row[1:]))  # else a blank corner
        if width > 1 and starts and (headed or (full[skip] and not lone[skip])):
            break
    else:
        return None
    firsts = [row[0] for row in rows[skip:]]
    from_0, from_1 = ([str(first + step) for step in range(width)] for first in (0, 1))
    counted = width > 2 and row in (from_0, from_1) and len(firsts) == width + 1
    mirrored = width > 3 and row[1:] == firsts[1:]
    if counted or (mirrored and has_names_around(rows[skip:])):
        skip, firsts = skip + 1, firsts[1:]  # the columns are headed by numbers
    elif mirrored and np.isnan(number(entry(row[0]))):
        return Square(separator, skip, [], False, width)  # to be refused at its first entry
    above = rows[skip - 1] if skip else []
    named = set(map(composed, firsts)) == set(map(composed, above[1 - width :]))
    named &= len(firsts) == width - 1
    words = not all(NUMBER.fullmatch(entry(cell)) for cell in firsts)
    named |= words and above[:1] == [""] and len(set(firsts) & set(above[1:])) > 1
    # pandas leaves the corner blank. R may leave it out, and numbers its rows from 1.
    like_r = len(above) == width - 1 and firsts == from_1[: min(len(firsts), width - 1)]
    labelled = named or words or like_r or above[:1] == [""]
    size = width - labelled
    header = above[-size:] if len(above) in (size, width) and all(above[1:]) else []
    shape = Square(separator, skip, header, labelled, size)
    if asked or (named and size > 1 and header != from_0[:size]):
        return shape
    if size < 2 or not all(full[skip:-1]) or columns(above, "target|to|dst|weight"):
        return None
    cells = [row[labelled:] for row, whole in zip(rows[skip:], full[skip:], strict=True) if whole]
    values = np.array([[number(entry(cell)) for cell in row[:100]] for row in cells])
    square = len(cells) == size or len(file.head) == LOOK_AHEAD < size + MOST_TITLE_LINES
    verdict = len(cells) > 1 and is_matrix(values, square, words and above[:1] != [""])
    if verdict is None:
        meanings = "an adjacency matrix (--format matrix) or an edge list (--format edges)"
        if not square:
            meanings = f"{SETS}, a graph's matrix that is cut off, or an edge list (--format edges)"
        raise file.error(f"this may be {meanings}")
    return shape if verdict else None


def has_blank_corner(cells: list[str]) -> bool:
    """Such a header shows the separator, even where most cells below it are blank."""
    return len(cells) > 2 and not cells[0]


def could_be_names(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and not any(0 < number(cell) < 1 for cell in cells)


def has_names_around(rows: list[list[str]]) -> bool:
    """Whether a first row that equals the first column names the nodes.

    The two are also equal in any symmetric matrix, so a number in the corner calls for evidence.
    """
    corner, *names = (number(entry(cell)) for cell in rows[0])
    if np.isnan(corner):
        return could_be_names(rows[0][1:])
    if corner != 0 or len(set(names)) < len(names) or any(name % 1 for name in names):
        return False
    size = min(len(rows), *map(len, rows), 100)
    inner = np.array([[number(entry(cell)) for cell in row[1:size]] for row in rows[1:size]])
    return bool(np.all(inner <= 1)) or not np.array_equal(inner, inner.T)


def is_matrix(values: np.ndarray, square: bool, words: bool = False) -> bool | None:
    """Whether these numbers are a matrix and not an arc a row, or None if they may be either.

    With `words`, each row had a name before it, which would be its arc's source.
    """
    height, width = values.shape
    ends, hollow = np.nan_to_num(values[:, : 2 - words]), not values.diagonal().any()
    binary, fractions = np.isin(values, (0, 1)).all(), (ends % 1 != 0).any()
    if width == 2:
        return bool(square and hollow and fractions)
    # An edge list rarely has a fraction for a node, a loop, an arc twice, or zeros all over.
    sparse = np.mean(values == 0) >= 0.4
    distinct = len({tuple(pair) for pair in ends if pair[0] != pair[-1]}) == height
    proper = not fractions and (not (binary or sparse) if words else distinct)
    likely = hollow or binary or (fractions and values.max() <= 1)
    if not square:  # cut off, or its rows and columns are different things
        return None if not proper and (binary or (width > 3 and (likely or sparse))) else False
    if likely:
        return True if width > 3 or not proper else None
    scattered = len(np.unique(ends)) == ends.size
    symmetric = np.array_equal(values, values.T)
    odd = not proper and (sparse or (fractions and (scattered or symmetric)))
    return None if odd or width > WIDE or (symmetric and width > 3) else False


def matrix_rows(
    file: TextFile, separator: str, skip: int, headed: bool, width: int
) -> Iterator[Row]:
    """The rows after the first `skip` lines, without the blank cells at their ends."""
    lines = file.without_comments()
    for title in list(islice(lines, skip))[: skip - headed]:
        file.pass_over("title", title)
    for line, text in lines:
        cells = split(text, separator) or [""]
        if not len(cells) <= width <= count_cells(text, separator):
            raise file.error(f"expected {width} columns, but found {shown(text)}", line)
        yield line, cells


def read_matrix(arcs: Arcs) -> None:
    file, shape = arcs.file, find_matrix(arcs.file, asked=bool(arcs.format))
    if shape is None:
        if arcs.format:
            raise file.error("expected a square matrix of numbers")
        return read_edge_list(arcs)
    separator, skip, header, labelled, size = shape
    labels, weighted = list[str](), False
    arcs.check_size(0, size, 0)
    arcs.nodes = {str(node): node for node in range(size)}
    rows = matrix_rows(file, separator, skip, bool(header), size + labelled)
    for row, (line, cells) in enumerate(rows):
        if row == size:
            raise file.error(f"expected a {size} by {size} matrix, but found a row more", line)
        labels.append(cells.pop(0) if labelled else header[row] if header else str(row))
        for column, cell in enumerate(cells):
            if cell != "0" and (value := number(entry(cell))):
                if np.isnan(value):
                    raise file.error(f"entry {shown(cell)} is not a number", line)
                if value != 1 and not weighted:
                    weighted = arcs.choose_attribute(["value"]) is not None
                arcs.add(line, str(row), str(column), entry(cell))
    if len(labels) < size:
        cause = f"a graph's matrix is square, but this is {len(labels)} by {size}"
        raise file.error(f"{cause}; it is cut off, or else {SETS}")
    if len(set(labels)) < size:
        raise file.error("two rows or columns of the matrix have the same name")
    arcs.rename(labels)
    place = {composed(label): node for node, label in enumerate(labels)}
    if set(map(composed, header)) == set(place):
        targets = np.asarray(arcs.targets)
        targets[:] = np.array([place[composed(name)] for name in header])[targets]
    elif not all(map(stands_for, header, labels)):
        cause = "the rows and the columns of a graph's matrix must name the same nodes"
        raise file.error(f"{cause}; this may be {SETS}")
    if not (weighted or arcs.weights):  # for influence, a note says why ones do not count
        del arcs.values[:]
    numbered = "" if header or labelled else ", and nodes are numbered from 0"
    file.found.append(f"an adjacency matrix: arcs run from row to column{numbered}")


def entry(cell: str) -> str:
    return WORDS.get(cell.lower(), cell)


def stands_for(heading: str, label: str) -> bool:
    """R and pandas number the columns that have no name, and R turns `a b` into `a.b`."""
    return bool(re.fullmatch(r"[VX]?\d+", heading)) or plain(heading) == plain(label)
