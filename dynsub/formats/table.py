"""From lines to rows of cells: finds the separator, the title and the header."""

import re
import statistics
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice, pairwise

from dynsub.formats.text import LOOK_AHEAD, Line, Source, TextFile, shown

Row = tuple[int, list[str]]

# Commas come after semicolons, which separate cells where commas are decimal points.
SEPARATORS = ("\t", ";", ",")
MOST_TITLE_LINES = 20
INDEX = r"|unnamed0|index"  # how pandas and R head the numbers of the rows
NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
# A whole number as numpy, pandas and R write it once it has become a float.
FLOAT = re.compile(r"-?(?:0|[1-9]\d{0,14})(?:[.,]0+|(?:[.,]\d+)?[eE]\+?\d\d?)", re.ASCII)
ATTRIBUTES = re.compile(r"[\s,;](\{(?:['\"].*)?\})\s*$")
CELL = {
    mark: re.compile(rf'{pad}(?:"((?:[^"]|"")*)"{pad}|(?!{pad}")([^{mark}]*))([{mark}]|$)')
    for mark, pad in [("\t", " *"), (";", r"\s*"), (",", r"\s*"), ("|", r"\s*")]
} | {" ": re.compile(r'(?:"((?:[^"]|"")*)"|(?!")(\S+))(\s+|$)')}


@dataclass
class Table:
    """The data's first lines are in `head`, with their cells in `sample`, and the others in `rest`.

    `header` may be empty. It allows a row so many `slots`, blank ones included. `tagged` gathers
    the lines that may be comments or data.
    """

    header: list[str]
    separator: str
    width: int
    head: list[Line]
    sample: list[list[str]]
    rest: Iterator[Line]
    tagged: list[Line] = field(default_factory=list)
    slots: int = 0

    @property
    def first_row(self) -> list[str]:
        return self.sample[0] if self.sample else []

    @property
    def first_line(self) -> int:
        return self.head[0][0] if self.head else 0

    def column(self, column: int) -> list[str]:
        return [cell for row in self.sample for cell in row[column : column + 1]]

    def heading(self, column: int) -> str:
        return self.header[column] if self.header else ""

    def title(self, column: int) -> str:
        """What a message calls the column."""
        return shown(self.heading(column)) if self.heading(column) else f"column {column + 1}"

    def take_header(self) -> None:
        self.header = self.sample.pop(0)
        del self.head[0]


def read_table(file: TextFile, is_header: Callable[[list[str]], bool], keys: int) -> Table:
    """Read a table whose rows start with `keys` names."""
    tagged: list[Line] = []
    lines = (line for line in file.without_comments(tagged) if line[1] != '""')
    head = list(islice(lines, LOOK_AHEAD))
    texts = [text for _, text in head or tagged[:LOOK_AHEAD]]
    separator = find_separator(texts, is_header, keys)
    cells = [split(text, separator) or [] for text in texts]
    width = statistics.mode([len(row) for row in reversed(cells) if row] or [0])
    del cells[len(head) :]
    start, header = find_header(texts, separator, cells, width, is_header, keys, file.names)
    for line in head[: start - bool(header)]:
        file.pass_over("title", line)
    slots = count_cells(texts[start - 1], separator) if header else 0
    # Some programs end each row with a separator, but so does a row in which 1,200 is not quoted.
    if header and (keys > 1 or not any(re.search(r"\d,\d{3}\b", text) for text in texts)):
        slots = max(slots, min((count_cells(x, separator) for x in texts[start:]), default=0))
    header = header or header_in_comment(file, separator, width, is_header)
    sample = cells[start:]
    if len(header) == width - 1 and counts_rows(sample):
        header, slots = ["", *header], 0  # R, and pandas with spaces, leave this heading out
    if start and header:
        tagged[:] = [line for line in tagged if line[0] > head[start - 1][0]]
    width = len(header) or width or 1
    return Table(header, separator, width, head[start:], sample, lines, tagged, slots)


def counts_rows(rows: list[list[str]], column: int = 0) -> bool:
    cells = [row[column : column + 1] for row in rows]
    return any(cells == [[str(first + row)] for row in range(len(rows))] for first in (0, 1))


def header_in_comment(
    file: TextFile, separator: str, width: int, is_header: Callable[[list[str]], bool]
) -> list[str]:
    for _, comment in reversed(list(file.opening_comments())):
        words = split(comment.lstrip("#%/ "), separator) or []
        words = words if len(words) == width else comment.lstrip("#%/").split()
        # `#,a,b` and `# id source target` head the rows' numbers too.
        serial = words[:1] == [""] and separator != "\t"
        serial |= plain("".join(words[:1])) in ("id", "edge") and is_header(words[1:3])
        if len(words) == width and (is_header(words[:2]) or (serial and width > 2)):
            return words
    return []


def rows_of(file: Source, table: Table) -> Iterator[Row]:
    header, separator, width = table.header, table.separator, table.width
    may_shift = separator == "," and table.slots and width > 2
    for number, text in chain(table.head, table.rest):
        cells = split(text, separator)
        if cells is None:
            raise file.error(f"a quotation mark is unmatched in {shown(text)}", number)
        if header and cells == header:
            continue
        found = len(cells)
        if found < width and header and separator != " ":
            found = width  # empty cells are harmless in a named column that nobody reads
        if may_shift and count_cells(text, ",") > table.slots and re.search(r"\d,\d", text):
            found = count_cells(text, ",")
        if found != width:
            raise file.error(
                f"expected {width} columns but found {found} in {shown(text)}; "
                "fill in what is missing, or quote a cell that holds the separator",
                number,
            )
        yield number, cells + [""] * (width - len(cells))


def count_cells(text: str, separator: str) -> int:
    """With the blank ones at the line's end."""
    if separator == " ":
        return len(split(text, separator) or [])
    return (re.sub('"[^"]*"', "", text) if '"' in text else text).count(separator) + 1


def split(text: str, separator: str) -> list[str] | None:
    """The cells of a line up to the last that is filled, or None if its quotes do not match."""
    if "}" in text and (match := ATTRIBUTES.search(text)):
        # networkx ends a row with a dictionary, which is one cell whatever it holds.
        ends = split(text[: match.start()], separator) or []
        return [*ends, match[1]] if len(ends) > 1 else [text]
    if '"' in text:
        text, cells, position = text.strip() if separator == " " else text, [], 0
        while position < len(text):
            if not (match := CELL[separator].match(text, position)):
                return None
            cells.append((match[2] if match[1] is None else match[1].replace('""', '"')).strip())
            position = match.end()
    elif separator == " ":
        return text.partition(" # ")[0].split()
    else:
        cells = [cell.strip() for cell in text.split(separator)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def find_separator(texts: list[str], is_header: Callable[[list[str]], bool], keys: int) -> str:
    for text, following in pairwise(texts[:MOST_TITLE_LINES]):
        for separator in (*SEPARATORS, "|"):
            cells = split(text, separator) or []
            bare = re.fullmatch(r"[^\s\d]+", text) and all(separator in x for x in texts[1:])
            if len(cells) > 1 and (bare or is_header(cells)) and separator in following:
                return separator
    # The comma in `a b 0,5` and the tab in `a b<tab>0.5` do not make `a b` one name.
    spaced = re.compile(rf"\s*[^\s,;]+(\s+[^\s,;]+){{{keys - 1}}}(\s+{NUMBER.pattern})*\s*")
    others = [text for text in texts if not spaced.fullmatch(text.partition(" # ")[0])]
    for separator in SEPARATORS:
        votes = sum(len(split(text, separator) or []) > 1 for text in others)
        # A single name with a space in it shows that a file's tabs are what separates.
        support = sum("\t" in text.strip() for text in texts) if separator == "\t" else votes
        if votes and 2 * support >= len(texts):
            return separator
    # A name may hold a bar, so bars separate only where spaces cannot.
    barred = [text for text in texts if "|" in text]
    needed = any(len(text.split()) == 1 or " | " in text for text in barred)
    return "|" if needed and 2 * len(barred) > len(texts) else " "


def find_header(
    texts: list[str],
    separator: str,
    cells: list[list[str]],
    width: int,
    is_header: Callable[[list[str]], bool],
    keys: int,
    names: Collection[str],
) -> tuple[int, list[str]]:
    """How many lines come before the data, and the last of them if it names the columns."""
    seen = Counter(cell for row in cells for cell in row[:keys])

    def looks_like_data(position: int) -> bool:
        row = cells[position]
        words = row if len(row) > 1 else re.split(r"[\s,;]+", texts[position].strip(' "'))
        return len(words) <= width + 1 and (
            all(map(NUMBER.fullmatch, words[:keys]))
            or words[0] in names
            or bool(re.fullmatch(r"0[.,]\d+", words[-1]))
            or any(seen[word] > row[:keys].count(word) for word in words[:keys] if word.strip())
        )

    for position, row in enumerate(cells[:MOST_TITLE_LINES]):
        # A sentence such as "Arcs from A to B" has a header's words but not its shape.
        prose = len(row) > width and separator == " " and texts[position].split() == row
        # `u v` and `node1 node2` may head the columns or join two nodes.
        weak = all(len(cell) == 1 or cell[-1:].isdigit() for cell in row[:keys])
        if is_header(row) and not prose and not (weak and looks_like_data(position)):
            above = [line for line in range(position) if len(cells[line]) == width]
            if not any(map(looks_like_data, above)):
                return position + 1, row
    for position, row in enumerate(cells[:MOST_TITLE_LINES]):
        if not row or looks_like_data(position):
            return position, []
        if (
            len(row) == width - 1
            and texts[position][0] == '"'
            and counts_rows(cells[position + 1 :])
        ):
            return position + 1, row
        if len(row) == width or width < len(row) == count_cells(texts[-1], separator):
            below = [other for other in cells[position + 1 :] if len(other) == width]
            words_over_numbers = below and any(
                not NUMBER.fullmatch(heading) and all(map(NUMBER.fullmatch, column))
                for heading, *column in zip(row, *below, strict=False)
            )
            if words_over_numbers and not any(map(NUMBER.fullmatch, row[:keys])):
                return position + 1, row
            return position, []
    return 0, []


def integer_name(name: str) -> str:
    """`2.0` becomes `2`, and `1e+05` becomes `100000`. Other names stay."""
    value = float(name.replace(",", ".")) if FLOAT.fullmatch(name) else 0.5
    return str(int(value)) if value.is_integer() and abs(value) < 2**53 else name


def plain(heading: str) -> str:
    """A heading without its case, punctuation and unit: `Cost (EUR)` becomes `cost`."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", heading).lower()


def columns(header: list[str], pattern: str) -> list[int]:
    return [column for column, name in enumerate(header) if re.fullmatch(pattern, plain(name))]


def narrowed(candidates: Iterable[int], *preferred: Collection[int]) -> list[int]:
    """Each preference in turn keeps the columns that meet it, if any does."""
    left = list(candidates)
    for better in preferred:
        left = [column for column in left if column in better] or left
    return left
