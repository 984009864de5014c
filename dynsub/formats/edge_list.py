"""Edge lists, as typed by hand and as networkx, pandas, Gephi, SNAP and KONECT write them."""

import math
import re
from collections.abc import Iterator
from functools import cache, partial
from itertools import chain

import numpy as np

from dynsub.formats import counts, headings
from dynsub.formats.arcs import AS_SETS, NOT_READ, Arcs, number
from dynsub.formats.fast_path import add_clean_rows
from dynsub.formats.headings import SMALL, is_header
from dynsub.formats.table import (
    NUMBER,
    Row,
    Table,
    columns,
    integer_name,
    read_table,
    rows_of,
    split,
)
from dynsub.formats.text import A_COMMENT, TAG, one_spelling, shown

ONE_SPELLING = "took names that differ only in how accents or spaces are stored as one"
TWO_WAY = {"undirected": True, "mutual": True, "directed": False, "": False}
# Not `ast.literal_eval`, which is slow and refuses numpy's `np.float64(0.5)`.
ATTRIBUTE = re.compile(r"""[{,]\s*['"]([^'"]*)['"]:\s*(?:np\.\w+\()?['"]?([^,}'")]*)""")


def read_edge_list(arcs: Arcs) -> None:
    file = arcs.file
    konect = read_collection_comments(arcs)
    declared = counts.declared_in_comment(arcs, konect is not None)
    table = read_table(file, is_header, keys=2)
    refuse_neighbour_lists(arcs, table)
    headings.take_numbered_header(arcs, table)
    first = None if declared else counts.take_counts(arcs, table)
    if first and columns(table.first_row, "source|from") and is_header(table.first_row):
        table.take_header()
    if not table.sample and not table.tagged:
        raise file.error("the graph is empty: it has no arcs")
    source, target = headings.find_ends(file, table, asked=bool(arcs.format))
    opening = split((table.head or table.tagged)[0][1], table.separator) or []
    dictionary = not table.header and table.width == 3 and "".join(opening[2:])[:1] == "{"
    chance = 2 if dictionary else headings.find_probability(arcs, table, target, konect)
    kind = headings.find_direction(table)
    # A word in an unnamed third column is more likely the rest of a name than a weight.
    third = table.width > 2 and (not table.header or (chance == 2 and headings.is_title(table)))
    third &= source == 0 and not dictionary and not (chance == 2 and arcs.strict)
    choose = cache(lambda names: arcs.choose_attribute(list(names)))

    def add(line: int, cells: list[str]) -> None:
        value = None if chance is None else cells[chance]
        if dictionary:  # as networkx writes it
            attributes = dict(ATTRIBUTE.findall(cells[2]))
            if not cells[2].endswith("}") or not (attributes or value == "{}"):
                raise file.error(f"{shown(cells[2])} is not a dictionary of attributes", line)
            value = attributes.get(choose(tuple(attributes)))
        elif third and math.isnan(number(cells[2])):
            cause = f"{shown(cells[2])} is not a number; quote a name that holds a space"
            raise file.error(f"{cause}, or name the columns in a header", line)
        two_way = kind is not None and TWO_WAY.get(cells[kind].lower())
        if two_way is None:
            raise file.error("the type is neither Directed nor Undirected", line)
        arcs.add(line, cells[source], cells[target], value, two_way)

    if kind is None and not dictionary:
        numeric = [2] if third else []
        file.shortcut = partial(add_clean_rows, arcs, table, [source, target], chance, numeric)
    for row in chain(rows_of(file, table), tagged_arcs(arcs, table, sorted([source, target]))):
        add(*row)
    if not arcs.lines:
        raise file.error("the graph is empty: it has no arcs")
    if arcs.format != "edges":
        join_floats(arcs)
    if (names := one_spelling(arcs.nodes)) != list(arcs.nodes):
        file.note(ONE_SPELLING)
        arcs.rename(names)
    if has_two_sides(arcs, table):
        file.note("if the columns hold different things, such as sites and zones, use " + AS_SETS)
    if declared:
        counts.check_comment(arcs, *declared)
    elif first:
        row, sizes = first
        either = len(sizes) == 2 and len(row[1]) == table.width and not arcs.format
        if either and not counts.are_counts(arcs, row, sizes):
            add(*row)
        else:
            counts.apply_counts(arcs, row[0], sizes)
    elif not table.header and table.sample and headings.could_be_header(table, len(arcs.lines) - 1):
        file.note("read as an arc; if it is a header or title, start it with #", table.first_line)


def has_two_sides(arcs: Arcs, table: Table) -> bool:
    """Whether a list that is read for coverage may pair items with elements, and not nodes."""
    if arcs.weights or arcs.format or arcs.undirected:
        return False
    if table.header and not is_header(table.header):
        return True
    is_source = np.zeros(len(arcs.nodes), bool)
    is_source[np.asarray(arcs.sources)] = True
    return is_source.sum() > 1 and not is_source[np.asarray(arcs.targets)].any()


def refuse_neighbour_lists(arcs: Arcs, table: Table) -> None:
    """Their rows could pass for arcs with weights."""
    first, rows, kind = table.first_row, table.sample, ""
    below, widths = [cell for row in rows[1:] for cell in row], set(map(len, rows[1:]))
    # Below its counts, METIS has a row of neighbours for each node, and so each edge twice.
    if len(first) > 1 and widths - {2} and all(map(SMALL.fullmatch, first + below)):
        twice = len(widths) > 2 or (len(below) == 2 * int(first[1]) and widths != {len(first)})
        if twice and all(0 < int(node) <= int(first[0]) for node in below):
            kind = "METIS"
    if any(x.startswith("# GMT ") for _, x in arcs.file.opening_comments()) and widths != {2}:
        kind = "networkx's adjacency list"
    # SIF has one of a few words between a source and its targets.
    verbs, sources = {row[1] for row in rows if row[2:]}, {row[0] for row in rows if row[2:]}
    targets = {cell for row in rows for cell in row[2:]}
    few = 2 * len(verbs) <= len(rows) and sources & targets - {"0", "1"}
    words = verbs and all(map(str.isalpha, verbs)) and verbs.isdisjoint(sources | targets)
    if words and (few or verbs <= {"pp", "pd"}):
        kind = "Cytoscape's SIF"
    if kind and not table.header and not arcs.format:
        raise arcs.file.error(NOT_READ.format(kind))


def tagged_arcs(arcs: Arcs, table: Table, ends: list[int]) -> Iterator[Row]:
    """The rows like `#rain,sun` that are arcs, judged once all other rows have been read."""
    file, nodes = arcs.file, arcs.nodes
    rows = [(line, split(text, table.separator) or []) for line, text in table.tagged]
    shaped = {
        line: cells
        for line, cells in rows
        if len(cells) == table.width and ends[0] == 0 and not is_header(cells)
        if table.header or all(x[:1] == "{" or NUMBER.fullmatch(x) for x in cells[2:3])
    }
    numbered = bool(shaped and nodes) and all(map(str.isdigit, nodes))
    names = chain(nodes, (x[ends[1]] for x in shaped.values())) if shaped and not numbered else ()
    marks = {match[1] for match in map(TAG.match, names) if match}
    if others := [line for line, _ in rows if line > table.first_line and line not in shaped]:
        file.note(A_COMMENT, others[0])
    for line, cells in shaped.items():
        name = cells[0]
        bare, remark = name.lstrip("#%/"), table.separator == " " or line < table.first_line
        struck_out = bare in nodes or NUMBER.fullmatch(bare)
        if name.startswith(tuple(marks)):
            file.note("read rows that start like a comment as arcs, as other names start so too")
            yield line, cells
        elif numbered or struck_out or ((remark or " " in name) and cells[ends[1]] not in nodes):
            file.note(A_COMMENT, line)
        elif arcs.format:
            yield line, cells
        else:
            meanings = "a node (--format edges) or start a comment (put a space after the mark)"
            raise file.error(f"{shown(name)} may be {meanings}", line)


def join_floats(arcs: Arcs) -> None:
    """Where all nodes are whole numbers and only some are written as floats, `2.0` is node 2."""
    floats = {x: integer_name(x) for x in arcs.nodes if not x.isdigit() and integer_name(x) != x}
    others = [name for name in arcs.nodes if name not in floats] if floats else []
    if not all(name.removeprefix("-").isdigit() for name in others):
        if name := next((name for name in floats if floats[name] in arcs.nodes), ""):
            arcs.file.note(f"{name} and {floats[name]} are two nodes, as not all names are whole")
    elif others or any("+" in name for name in floats):
        name = next(iter(floats))
        arcs.file.note(f"read names like {name} as {floats[name]}; --format edges keeps them")
        arcs.rename([floats.get(name, name) for name in arcs.nodes])


def read_collection_comments(arcs: Arcs) -> list[str] | None:
    """Apply what KONECT and SNAP say above their data. Returns KONECT's headings after the ends."""
    after = None
    for line, comment in arcs.file.opening_comments():
        if match := re.fullmatch(r"%\s*(sym|asym|bip)(?:\s+(\w+))?", comment):
            if match[1] == "bip":
                cause = "a bipartite KONECT file numbers both sides from 1"
                raise arcs.file.error(f"{cause}; rename one side and remove this line", line)
            arcs.undirected |= match[1] == "sym"
            after = [] if match[2] == "unweighted" else ["weight"]
        elif re.match(r"#\s*Undirected graph( ?[:(]|$)", comment):
            arcs.undirected = True
    return after
