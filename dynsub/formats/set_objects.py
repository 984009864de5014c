"""Which item covers which elements, from Python objects: mappings, lists, matrices and tables."""

import os
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_integer_dtype, is_numeric_dtype
from scipy import sparse

from dynsub.base.checks import amount
from dynsub.base.errors import InputError
from dynsub.base.graph import check_size
from dynsub.formats import headings, pairs, sets
from dynsub.formats.objects import as_integers, as_table
from dynsub.formats.pairs import AMOUNT, GAP, NO, YES, Clues, Listed
from dynsub.formats.sets import SIDES, Sets
from dynsub.formats.text import LOOK_AHEAD, Source

WHICH_SIDE = 'say which are the items: coverage({}, items="rows") or items="columns"'


def as_sets(given: Any, items: str | None, within: Any, cost: Any, weights: Any) -> Sets | None:
    """None if `given` stands for a graph. The other arguments are those of `coverage`."""
    if within is not None:
        if items in SIDES or not isinstance(given, str | os.PathLike | pd.DataFrame):
            raise InputError("within needs a table with a row for each item, element and distance")
        items, within = items or "pairs", amount("within", within)
    clues = Clues(items, within, listed_in(cost), listed_in(weights))
    if isinstance(given, str | os.PathLike):
        return None if items is None else sets.read_sets(os.fspath(given), clues)
    if isinstance(given, list | tuple | np.ndarray) and items == "pairs":
        given = pd.DataFrame(given)
    if isinstance(given, pd.DataFrame):
        return from_frame(given, clues)
    if isinstance(given, Mapping | pd.Series) and items is None:
        return from_mapping(given)
    if isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim == 1):
        return from_list(list(given), items)
    if isinstance(given, np.ndarray) or sparse.issparse(given):
        if items is None and given.ndim == 2 and given.shape[0] == given.shape[1]:
            if sparse.issparse(given):
                return None
            advice = f"for a graph, pass a sparse matrix; for sets, {WHICH_SIDE.format('matrix')}"
            raise InputError(f"a square matrix may be a graph or a table of sets; {advice}")
        return on_side(from_matrix(given), items or "rows")
    if items is not None:
        raise InputError(f"items applies to a file, table or matrix, not a {type(given).__name__}")
    return None


def listed_in(amounts: Any) -> Listed:
    if isinstance(amounts, pd.Series | pd.DataFrame):
        return Listed(set(amounts.index), [str(amounts.index.name or "")])
    return Listed(amounts if isinstance(amounts, Mapping) else ())


def on_side(table: Sets, items: str) -> Sets:
    if items not in SIDES:
        raise InputError(f"the items of a matrix are its rows or its columns, not {items!r}")
    return table if items == "rows" else table.transposed()


def from_matrix(matrix: Any, rows: Iterable | None = None, heads: Iterable | None = None) -> Sets:
    """With the rows as items. A missing value counts as 0."""
    if matrix.ndim != 2 or not min(matrix.shape):
        raise InputError(f"a matrix needs rows and columns, but this has the shape {matrix.shape}")
    check_size(max(matrix.shape), 0, "name")
    if sparse.issparse(matrix):
        owners, members, entries = sparse.find(matrix)
    else:
        owners, members = np.nonzero(np.where(pd.isna(matrix), False, matrix))
        entries = np.asarray(matrix)[owners, members]
    if np.any(entries != 1):
        raise InputError(
            f"a table of sets holds only 0 and 1, but this has {entries[entries != 1][0]}; remove "
            'any totals, pass a test such as distances <= 5, or for a list of pairs, items="pairs"'
        )
    check_size(1, len(owners), "item")
    height, width = matrix.shape
    rows, heads = range(height) if rows is None else rows, range(width) if heads is None else heads
    return sets.from_cells(Source("the table"), list(rows), list(heads), owners, members)


def from_frame(frame: pd.DataFrame, clues: Clues) -> Sets | None:
    if frame.empty:
        raise InputError("the table is empty: it needs a row for each arc, pair or item")
    if clues.items not in (None, *SIDES):
        return from_pair_columns(frame, clues)
    if clues.items is None and not is_zeros_and_ones(frame):
        return None
    frame = with_labels(frame)
    labels = (["" if is_missing(name) else name for name in names] for names in frame.axes)
    table = from_matrix(frame.to_numpy(), *labels)
    if side := clues.items or sets.priced_side(table, clues.priced.names):
        return on_side(table, side)
    raise InputError(f"this table of zeros and ones is no graph; {WHICH_SIDE.format('table')}")


def from_pair_columns(frame: pd.DataFrame, clues: Clues) -> Sets:
    source, table = Source("the table", "row"), as_table(frame)
    roles = item, element, distance, others = pairs.find_roles(source, table, clues)
    frame = frame.set_axis(range(table.width), axis=1).set_axis(range(1, len(frame) + 1))
    if any(isinstance(cell, list | set | np.ndarray) for cell in frame[element].head(LOOK_AHEAD)):
        frame = frame.explode(element)
    (owners, items), (members, elements) = (frame[x].astype(object).factorize() for x in roles[:2])
    if owners.min() < 0:
        raise source.error("an item's name is missing", frame.index[frame[item].isna()][0])
    check_size(len(items), len(owners), "item")
    kinds = np.array([kinds_in(frame[x]) for x in others], np.int8).reshape(-1, len(frame)).T
    distances = np.zeros(0) if distance is None else distances_in(source, frame[distance])
    rows = Sets(
        tuple(as_integers(list(items))), tuple(as_integers(list(elements))), owners, members
    )
    found = sets.from_rows(source, table, roles, clues, rows, kinds, distances, frame.index)
    source.found.insert(0, found.summary())
    source.print_notes()
    return found


def kinds_in(column: pd.Series) -> np.ndarray:
    if not is_numeric_dtype(column):
        return np.array([pairs.kind_of(str(cell).strip()) for cell in column])
    values = column.to_numpy(float, na_value=np.nan)
    return np.select([values == 0, values == 1, np.isfinite(values)], [NO, YES, AMOUNT], GAP)


def distances_in(source: Source, column: pd.Series) -> np.ndarray:
    if column.dtype in (np.float64, np.int64) and not column.min() < 0:
        return column.to_numpy()
    cells = zip(column.index, map(str, column.to_numpy()), strict=True)
    return pairs.distances_in(source, list(cells), ",")


def with_labels(frame: pd.DataFrame) -> pd.DataFrame:
    """The names of the rows may stand in the first column, as after `pd.read_csv`."""
    unnamed = is_integer_dtype(frame.index) and frame.index.name is None
    labelled = unnamed and frame.shape[1] > 1 and not are_flags(frame.iloc[:, 0].dropna())
    return frame.iloc[:, 1:].set_axis(frame.iloc[:, 0]) if labelled else frame


def is_zeros_and_ones(frame: pd.DataFrame) -> bool:
    """Whether the frame can be neither a list of edges nor a graph's matrix."""
    if set(frame.index) == set(frame.columns):
        return False
    cells = with_labels(frame)
    if not (cells.isin([0, 1]) | cells.isna()).all(axis=None):
        return False
    if is_bool_dtype(cells.iloc[:, 0]) or not is_numeric_dtype(frame.index):
        return True
    if headings.is_header(list(map(str, frame.columns))):
        return False
    if cells is frame:
        return len(frame) > 2  # on the nodes 0 and 1 there are only two arcs
    return cells.shape[1] > 1 + is_numeric_dtype(cells.index)


def are_flags(values: Iterable[Any]) -> bool:
    return all(isinstance(x, Real | np.bool_) and x in (0, 1) for x in values)


def are_rows_of_flags(rows: list[Any]) -> bool:
    """Whether these collections say yes or no to each element, and do not list elements."""
    if all(isinstance(row, Mapping) for row in rows):
        cells = [x for row in rows for x in row.values() if not is_missing(x)]
        return are_flags(cells) and 0 in cells
    if not all(isinstance(row, list | tuple | np.ndarray | pd.Series) for row in rows):
        return False
    if len(set(map(len, rows))) != 1 or not len(rows[0]):
        return False
    if not are_flags(x for row in rows for x in row if not is_missing(x)):
        return False
    # A list of three or more would name the element 0 or 1 twice.
    return len(rows[0]) > 2 or any(isinstance(x, bool | np.bool_) for row in rows for x in row)


def is_missing(value: Any) -> bool:
    return pd.isna(value) is True


def could_be_edge(row: Any) -> bool:
    """Two names, or two names and a weight."""
    if not isinstance(row, tuple | list):
        return False
    return len(row) == 2 or (len(row) == 3 and isinstance(row[2], float | dict))


def from_list(rows: list[Any], items: str | None) -> Sets:
    if rows and not isinstance(rows[0], Mapping) and are_rows_of_flags(rows):
        return on_side(from_matrix(np.array(rows)), items or "rows")
    if rows and items is None and all(map(could_be_edge, rows)):
        raise InputError(
            'this list may be sets (items="rows"), pairs of an item and an element '
            '(items="pairs"), or edges (pass a networkx graph)'
        )
    return on_side(from_mapping(dict(enumerate(rows))), items or "rows")


def from_mapping(covers: Any) -> Sets:
    """Items keep their order. A missing value is no element, and stands for an empty set."""
    if are_rows_of_flags([covered for _, covered in covers.items()]):
        advice = WHICH_SIDE.format("pd.DataFrame(mapping)")
        raise InputError(f"the mapping holds a table of zeros and ones, not elements; {advice}")
    families = []
    for item, covered in covers.items():
        try:
            if isinstance(covered, str | bytes):
                raise TypeError  # it would be taken letter by letter
            families.append(set() if is_missing(covered) else set(covered))
        except TypeError:
            raise InputError(
                f"the item {item!r} must cover a list or set of elements, not {covered!r:.60}"
            ) from None
    check_size(1, sum(map(len, families)), "item")
    elements = [x for x in set().union(*families) if not is_missing(x)]
    place = {name: i for i, name in enumerate(elements)}
    owners = np.repeat(np.arange(len(families)), [len(family) for family in families])
    members = np.array([place.get(x, -1) for family in families for x in family], np.int64)
    known = members >= 0
    numbered = Sets.from_pairs(range(len(families)), elements, owners[known], members[known])
    return numbered._replace(items=tuple(covers.keys()))
