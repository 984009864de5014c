"""The shortcut for edge lists: numpy parses a run of rows in which nothing calls for care."""

import io
import re

import numpy as np

from dynsub.base import graph
from dynsub.formats.arcs import Arcs
from dynsub.formats.table import Table

# Without a leading zero, a whole number prints as it was typed.
WHOLE = r"(?:[1-9][0-9]{0,17}+|0)"
WORD = r"[\w.:+@-]++"
DECIMAL = r"[-+]?+[0-9]++(?:\.[0-9]*+)?+(?:[eE][-+]?+[0-9]{1,2}+)?+"


def add_clean_rows(
    arcs: Arcs, table: Table, ends: list, chance: int | None, numeric: list, line: int, text: str
) -> bool:
    """Add all the rows of `text`, which starts at `line`, or none if one could need a message.

    The column `chance` holds the values. The columns in `numeric` must hold numbers too.
    """
    spaced = table.separator == " "
    gap, end = (r"[ \t]++", r"[ \t]*+\n") if spaced else (re.escape(table.separator), r"\n")
    for name in (WHOLE, WORD):
        cells = [
            name if column in ends else DECIMAL if column in (chance, *numeric) else WORD
            for column in range(table.width)
        ]
        if re.fullmatch(f"(?:{gap.join(cells)}{end})++", text):
            break
    else:
        return False
    from pandas import factorize  # slow to load, and small files never come here

    used = ends if chance is None else [*ends, chance]
    fields = [("ends", np.int64 if name == WHOLE else object, 2), ("chances", float, len(used) - 2)]
    delimiter = None if spaced else table.separator
    if name == WHOLE and ends == [0, 1] and table.width == 2:  # three times as quick as loadtxt
        rows = np.fromstring(text.replace(table.separator, " "), np.int64, sep=" ").view(fields)
    else:
        rows = np.loadtxt(io.StringIO(text), fields, delimiter=delimiter, usecols=used, ndmin=1)
    codes, distinct = factorize(rows["ends"].ravel(), sort=name == WHOLE)  # speeds a later sort
    names, nodes = list(map(str, distinct.tolist())), arcs.nodes
    chances = rows["chances"] + 0.0
    room = arcs.most_nodes - len(nodes)
    if (
        (table.header and all(table.header[column] in names for column in ends))
        or (arcs.strict and not np.all((chances >= 0) & (chances <= 1)))
        or (len(names) > room and sum(name not in nodes for name in names) > room)
        or (len(arcs.lines) + len(rows)) * (1 + arcs.undirected) > graph.MOST_ARCS
    ):
        return False
    numbers = np.array([nodes.setdefault(name, len(nodes)) for name in names], np.intc)[codes]
    arcs.sources.frombytes(numbers[::2].tobytes())
    arcs.targets.frombytes(numbers[1::2].tobytes())
    arcs.lines.frombytes(np.arange(line, line + len(rows), dtype=np.int64).tobytes())
    arcs.values.frombytes(chances.tobytes())
    return True
