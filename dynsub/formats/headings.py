"""Which column of an edge list holds what, going by its heading or else by its cells."""

import re

import numpy as np

from dynsub.formats.arcs import PROBABILITY, WEIGHT, Arcs, number
from dynsub.formats.counts import MANY
from dynsub.formats.table import INDEX, NUMBER, Table, columns, plain, rows_of
from dynsub.formats.text import Source, shown

END = r"(?:node|vertex|user)?(?:{})(?:node|vertex|user)?(?:id|name)?"
SOURCE = END.format("source|src|from|start|origin|sender") + r"|(node|vertex|user|id|v)[1a]|u|i"
TARGET = END.format("target|tgt|dst|dest|destination|to|end|sink|receiver")
TARGET += r"|(node|vertex|user|id|v)[2b]|v|j"
SERIAL = r"(?:id|no|nr|num|number|idx|index|key)"
EDGE_NUMBER = rf"(edge|arc|link|row|line|tie|interaction|relation(ship)?){SERIAL}?|eid"
SMALL = re.compile("[0-9]{1,18}")


def is_header(cells: list[str]) -> bool:
    if len(cells) > 1 and columns(cells[:1], f"(edge|arc|link|row){SERIAL}"):
        return True
    named = columns(cells, SOURCE) and columns(cells, TARGET)
    # pandas heads its index with nothing, and unnamed columns with their numbers.
    return bool(named) or {"head", "tail"} <= set(map(plain, cells)) or cells[:3] == ["", "0", "1"]


def is_title(table: Table) -> bool:
    """Three words that mean nothing here may be a title, and then the columns have no names."""
    known = f"{PROBABILITY}|{WEIGHT}|{EDGE_NUMBER}"
    meaningful = is_header(table.header) or columns(table.header, known)
    return table.separator == " " and table.width == 3 and not meaningful


def take_numbered_header(arcs: Arcs, table: Table) -> None:
    """pandas heads unnamed columns `0,1` or `0,1,2`, which only other kinds of cell give away."""
    rows = [row for row in table.sample[1:] if len(row) == table.width]
    if rows and not table.header and table.sample[0] == list("012"[: table.width]) != ["0"]:
        words = not any(NUMBER.fullmatch(name) for row in rows for name in row[:2])
        chances = table.width == 3 and all(0 <= number(row[2]) <= 1 for row in rows)
        if not arcs.format and (words or (chances and any(number(row[2]) % 1 for row in rows))):
            del table.head[0], table.sample[0]
        elif table.width == 3 or table.separator == ",":
            arcs.file.note("read as an arc; if it is a header, start it with #", table.first_line)


def could_be_header(table: Table, following: int) -> bool:
    first, *others = (row[:2] for row in table.sample)
    later = {name for row in others for name in row}
    words = table.width == 2 and not NUMBER.fullmatch(first[0])
    sizes = following >= MANY and str(following) in table.first_row
    unseen = bool(later or table.tagged) and later.isdisjoint(first)
    return sizes or is_header(first) or (words and unseen)


def find_ends(file: Source, table: Table, asked: bool) -> tuple[int, int]:
    """If the user `asked` for an edge list, a doubtful first column is the source."""
    header = table.header
    sources, targets = columns(header, SOURCE), columns(header, TARGET)
    if sources and targets:
        # `source,target` outranks `start,end`, which may well be times.
        for ends, word in ((sources, "source"), (targets, "target")):
            ends[:] = columns(header, word) or ends
        if len(sources) == len(targets) == 1:
            return sources[0], targets[0]
        raise file.error("the header must have one `source` and one `target` column")
    if len(pair := columns(header, "head|tail")) == 2:
        source, target = pair  # in the file's order, as fields differ on which is the source
    else:
        source = int(0 in columns(header, INDEX) or numbers_the_rows(file, table, asked))
        target = source + 1
    if table.width <= target:
        line, cells = next(rows_of(file, table), (0, []))
        cause = f"an arc needs a source and a target, but found only {shown(' '.join(cells))}"
        raise file.error(f"{cause}; separate by spaces, tabs, commas or semicolons", line)
    if sources not in ([], [source]) or targets not in ([], [target]):
        raise file.error("the header must have one `source` and one `target` column")
    if header:
        file.found.append(f"arcs run from {table.title(source)} to {table.title(target)}")
    return source, target


def numbers_the_rows(file: Source, table: Table, asked: bool) -> bool:
    """Whether the first column tells the arcs apart, and the next two are their ends."""
    rows, header = [row[:3] for row in table.sample if len(row) > 2], table.header
    named = 2 in columns(header, f"{PROBABILITY}|{WEIGHT}") or 1 in columns(header, TARGET)
    if named or not rows or table.width < 3:
        return False
    ids, tails, heads = (list(column) for column in zip(*rows, strict=True))
    stems = [re.sub("[12ab]$", "", plain(heading)) for heading in header]
    if len(set(ids)) < len(ids) or (header and stems[0] == stems[1]):
        return False
    if header and (stems[1] == stems[2] or 0 in columns(header, EDGE_NUMBER)):
        return True
    words, serial = not any(map(NUMBER.fullmatch, tails + heads)), 0 in columns(header, SERIAL)
    shared, apart = not set(tails).isdisjoint(heads), set(ids).isdisjoint(tails + heads)
    digits = all(map(SMALL.fullmatch, ids))
    if header and shared and apart and (serial or (words and digits)):
        return True
    if asked or not (shared and all(map(SMALL.fullmatch, ids + tails + heads))):
        return False
    first, second, third = np.array([ids, tails, heads], np.int64)
    counting = np.all(np.diff(first) == 1) and (apart or first[0] <= 1) and third.max() > 1
    # Paths, and trees that give each node's parent, count their sources too.
    path = ids[1:] == tails[:-1] or ids[:-1] == tails[1:]
    tree = np.all(second < first) and not apart and (header or table.width > 3)
    if counting and (serial or len(ids) + bool(header or apart) > 3) and not (path or tree):
        edges = "the source (--format edges)"
        meanings = f"{edges} or number the arcs (then head the next two `source` and `target`)"
        raise file.error(f"the first column may be {meanings}")
    return False


def find_probability(arcs: Arcs, table: Table, target: int, konect: list[str] | None) -> int | None:
    if table.header and not is_title(table) and table.header != ["", "0", "1", "2"]:
        return arcs.choose(table.header)
    if table.width == target + 1:
        return None
    if konect is not None:
        return arcs.choose(["", "", *konect])
    if table.width == target + 2:
        arcs.advice = "; if it is a weight, give all arcs one probability (--probability)"
        return target + 1
    if table.separator == "," and table.width == 4 and table.first_row[2:3] == ["0"]:
        cause = "the last two columns may be one number with a decimal comma"
        raise arcs.file.error(f"{cause}; write a point, or add a header", table.first_line)
    return arcs.choose(["", "", "weight"])


def find_direction(table: Table) -> int | None:
    """Gephi's `Type` column, unless the name is used for something else."""
    for column in columns(table.header, "type"):
        if set(map(plain, table.column(column))) & {"directed", "undirected"}:
            return column
    return None
