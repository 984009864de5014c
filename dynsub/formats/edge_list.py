"""Edge lists, as typed by hand and as networkx, pandas, Gephi, SNAP and KONECT write them."""

import re
from functools import cache

from dynsub.formats.arcs import PROBABILITY, WEIGHT, Arcs
from dynsub.formats.table import NUMBER, Table, columns, note_ignored, plain, read_table
from dynsub.formats.text import shown

END = r"(?:node|vertex|user)?(?:{})(?:node|vertex|user)?(?:id|name)?"
SOURCE = END.format("source|src|from|start|origin|sender") + r"|(node|vertex|user|id|v)[1a]|u|i"
TARGET = END.format("target|tgt|dst|dest|destination|to|end|sink|receiver")
TARGET += r"|(node|vertex|user|id|v)[2b]|v|j"
INDEX = r"|unnamed0|index"
TWO_WAY = {"undirected": True, "mutual": True, "directed": False, "": False}
# Not `ast.literal_eval`, which is slow and refuses numpy's `np.float64(0.5)`.
ATTRIBUTE = re.compile(r"""[{,]\s*['"]([^'"]*)['"]:\s*(?:np\.\w+\()?['"]?([^,}'")]*)""")


def read_edge_list(arcs: Arcs) -> None:
    file = arcs.file
    konect_weights = read_collection_comments(arcs)
    table = read_table(file, is_header, keys=2)
    if not table.sample:
        raise file.error("the graph is empty: it has no arcs")
    source, target = find_ends(arcs, table)
    if not table.header and table.width == 3 and "".join(table.sample[0][2:])[:1] == "{":
        read_networkx_rows(arcs, table)
        return
    chance = find_probability(arcs, table, target, konect_weights)
    kind = find_direction(table)
    note_ignored(file, table, (source, target, chance, kind))
    unnamed_third = not table.header and table.width > 2 and chance is None
    for line, cells in table.rows:
        if unnamed_third and not NUMBER.fullmatch(cells[2]):
            cause = f"{shown(cells[2])} is not a number; quote a name that holds a space"
            raise file.error(f"{cause}, or name the columns in a header", line)
        two_way = kind is not None and TWO_WAY.get(cells[kind].lower())
        if two_way is None:
            raise file.error("the type is neither Directed nor Undirected", line)
        probability = None if chance is None else cells[chance]
        arcs.add(line, cells[source], cells[target], probability, two_way)
    if not table.header and could_be_header(table):
        file.note("read as an arc; if it is a header or title, start it with #", arcs.lines[0])


def is_header(cells: list[str]) -> bool:
    # pandas heads its index with nothing, and unnamed columns with their numbers.
    return bool(columns(cells, SOURCE) and columns(cells, TARGET)) or cells[:3] == ["", "0", "1"]


def could_be_header(table: Table) -> bool:
    first, *others = (row[:2] for row in table.sample)
    later = {name for row in others for name in row}
    words = table.width == 2 and not NUMBER.fullmatch(first[0])
    return is_header(first) or (words and bool(later) and later.isdisjoint(first))


def read_collection_comments(arcs: Arcs) -> list[str] | None:
    """Apply what KONECT and SNAP say above their data. Returns KONECT's headings after the ends."""
    headings = None
    for line, comment in arcs.file.opening_comments():
        if match := re.fullmatch(r"%\s*(sym|asym|bip)(?:\s+(\w+))?", comment):
            if match[1] == "bip":
                cause = "a bipartite KONECT file numbers both sides from 1"
                raise arcs.file.error(f"{cause}; rename one side and remove this line", line)
            arcs.undirected |= match[1] == "sym"
            headings = [] if match[2] == "unweighted" else ["weight"]
        elif re.match(r"#\s*Undirected graph( ?[:(]|$)", comment):
            arcs.undirected = True
        elif match := re.match(r"#\s*Nodes: (\d{1,18})\s+Edges: (\d{1,18})", comment):
            arcs.check_size(line, int(match[1]), int(match[2]))
        elif headings is not None and (match := re.match(r"% (\d{1,18}) (\d{1,18}) \d", comment)):
            arcs.check_size(line, int(match[2]), int(match[1]))
    return headings


def find_ends(arcs: Arcs, table: Table) -> tuple[int, int]:
    sources, targets = columns(table.header, SOURCE), columns(table.header, TARGET)
    if sources and targets:
        # `source,target` outranks `start,end`, which may well be times.
        for ends, word in ((sources, "source"), (targets, "target")):
            ends[:] = columns(table.header, word) or ends
        if len(sources) == len(targets) == 1:
            return sources[0], targets[0]
        raise arcs.file.error("the header must have one `source` and one `target` column")
    first = int(0 in columns(table.header, INDEX))
    if table.width < first + 2:
        line, cells = next(table.rows)
        cause = f"an arc needs a source and a target, but found only {shown(' '.join(cells))}"
        raise arcs.file.error(f"{cause}; separate by spaces, tabs, commas or semicolons", line)
    if sources not in ([], [first]) or targets not in ([], [first + 1]):
        raise arcs.file.error("the header must have one `source` and one `target` column")
    if table.header:
        source, target = map(shown, table.header[first : first + 2])
        arcs.file.note(f"took {source} as the source and {target} as the target")
    return first, first + 1


def find_probability(arcs: Arcs, table: Table, target: int, konect: list[str] | None) -> int | None:
    # Three words that mean nothing here may be a title, and then the columns have no names.
    known = is_header(table.header) or columns(table.header, f"{PROBABILITY}|{WEIGHT}")
    title = table.separator == " " and table.width == 3 and not known
    if table.header and not title and table.header != ["", "0", "1", "2"]:
        return arcs.choose(table.header)
    if table.width == target + 1:
        return None
    if konect is not None:
        return arcs.choose(["", "", *konect])
    if table.width == target + 2:
        arcs.advice = "; if it is a weight, name the columns source, target, weight in a header"
        return target + 1
    if table.separator == "," and table.width == 4 and table.sample[0][2:3] == ["0"]:
        cause = "the last two columns may be one number with a decimal comma"
        raise arcs.file.error(f"{cause}; write a point, or add a header", next(table.rows)[0])
    return arcs.choose(["", "", "weight"])


def find_direction(table: Table) -> int | None:
    """Gephi's `Type` column, unless the name is used for something else."""
    for column in columns(table.header, "type"):
        words = {plain(cell) for row in table.sample for cell in row[column : column + 1]}
        if words & {"directed", "undirected"}:
            return column
    return None


def read_networkx_rows(arcs: Arcs, table: Table) -> None:
    choose = cache(lambda names: arcs.choose_attribute(list(names)))
    for line, (source, target, text) in table.rows:
        attributes = dict(ATTRIBUTE.findall(text))
        if not text.endswith("}") or not (attributes or text == "{}"):
            raise arcs.file.error(f"{shown(text)} is not a dictionary of attributes", line)
        arcs.add(line, source, target, attributes.get(choose(tuple(attributes))))
