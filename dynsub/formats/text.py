"""From a path to numbered lines of text, however the file was compressed and encoded."""

import codecs
import io
import os
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any

from dynsub.base.errors import InputError
from dynsub.formats import packed

Line = tuple[int, str]

LOOK_AHEAD = 1000
# Characters read at once, without and with a shortcut.
SMALL_BLOCK, LARGE_BLOCK = 2**13, 2**24
# A spreadsheet's `#N/A` or `#DIV/0!` stands where data should be.
COMMENT = re.compile(r"\s*(?:%|//|#(?!N/A|[A-Z/0]+[!?]))")
# A hashtag or an address starts like a comment, but with no space after the mark.
TAG = re.compile(r"\s*(#|%|//)[^\s#%/]")
BLANK = re.compile(r'[\s,;]*|(?:""[\t,;])+(?:"")?')
CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
UNDECODED = re.compile(r"[\udc80-\udcff]+")
BINARY = re.compile(rb"\xd0\xcf\x11\xe0|%PDF-")
A_COMMENT = "a comment, like any that start so; if it is data, put its first name in quotes"
NOT_TEXT = "this is not a text file; unpack it, or save it as CSV"


class Source:
    """Where input came from. What was found in it makes one line, and each doubt a note more."""

    def __init__(self, name: str, unit: str = "line") -> None:
        self.name, self.unit = name, unit
        self.notes: dict[str, str] = {}
        self.found: list[str] = []

    def error(self, cause: object, line: int = 0) -> InputError:
        return InputError(self._located(cause, line))

    def note(self, remark: str, line: int = 0) -> None:
        """A remark is made once, at the first line that calls for it."""
        self.notes.setdefault(remark, self._located(remark, line))

    def pass_over(self, kind: str, line: Line) -> None:
        self.note(f"passed over the {kind} {shown(line[1])}", line[0])

    def print_notes(self) -> None:
        summary = [self._located("; ".join(self.found), 0)] if self.found else []
        sys.stderr.writelines(f"{note}\n" for note in [*self.notes.values(), *summary])

    def _located(self, message: object, line: int) -> str:
        place = f"{self.name}, {self.unit} {line}" if line else self.name
        return f"{place}: {message}"


class TextFile(Source):
    """A file that is read once, with its first lines kept in `head` to recognise it by.

    Once a `shortcut` is set, it is offered each block of text with its first line's number.
    `lines` leaves out the blocks that it accepts. `names` are those that another file lists.
    """

    def __init__(self, name: str, stream: Any) -> None:
        super().__init__(name)
        self.shortcut: Callable[[int, str], bool] | None = None
        self.names: Collection[str] = ()
        lines = self._decode(stream)
        self.head = list(islice(lines, LOOK_AHEAD))
        self.lines: Iterator[Line] = chain(self.head, lines)

    def _decode(self, stream: Any) -> Iterator[Line]:
        start = stream.peek(1024)[:1024]
        if BINARY.match(start) or packed.packing(start):
            raise self.error(NOT_TEXT)
        encoding = find_encoding(start)
        errors = "surrogateescape" if encoding == "utf-8" else "strict"
        number = 1
        with io.TextIOWrapper(stream, encoding, errors) as text:
            while block := text.read(LARGE_BLOCK if self.shortcut else SMALL_BLOCK):
                rest = text.readline(packed.MOST_AT_ONCE)
                if len(rest) == packed.MOST_AT_ONCE:
                    raise self.error(f"a line passes the limit of {len(rest):,} characters")
                block += rest
                yield from self._split(number, block)
                number += block.count("\n")

    def _split(self, first: int, block: str) -> Iterator[Line]:
        if self.shortcut:
            if self.shortcut(first, block):
                return
            middle = block.find("\n", len(block) // 2, -1) + 1
            if middle and len(block) > SMALL_BLOCK:  # one odd line should not slow the rest
                yield from self._split(first, block[:middle])
                yield from self._split(first + block.count("\n", 0, middle), block[middle:])
                return
        for number, text in enumerate(block.split("\n"), first):
            text = text.rstrip("\x1a")
            if not text.isprintable():
                if CONTROL.search(text):
                    raise self.error(NOT_TEXT, number)
                # Files joined end to end have a byte-order mark in the middle.
                text = text.replace("\ufeff", "")
                if UNDECODED.search(text):
                    text = UNDECODED.sub(from_code_page, text)
                    self.note("not UTF-8, so read as Windows-1252; if names look wrong, use UTF-8")
            if not BLANK.fullmatch(text):
                yield number, text

    def is_comment(self, text: str) -> bool:
        if not COMMENT.match(text):
            return False
        starts = re.split(r"[\t;,|]", text)[0].strip(), text.split()[0]
        return not (TAG.match(text) and any(start in self.names for start in starts))

    def without_comments(self, tagged: list[Line] | None = None) -> Iterator[Line]:
        """Lines that may be comments or data are set aside in `tagged`, if that is given."""
        started = False
        for number, text in self.lines:
            if not self.is_comment(text):
                started = True
                yield number, text
            elif tagged is not None and TAG.match(text):
                tagged.append((number, text))
            elif started:
                self.note(A_COMMENT, number)

    def opening_comments(self) -> Iterable[Line]:
        for number, text in self.head:
            if not COMMENT.match(text):
                return
            yield number, text.strip()


@contextmanager
def open_text(path: str | Path, quiet: bool = False) -> Iterator[TextFile]:
    """Notes are printed only after a successful read, so that an error stays one line."""
    name, packing = str(path) if str(path).isprintable() else repr(str(path)), ""
    try:
        with open(Path(path).expanduser(), "rb") as stream:
            packing = packed.packing(stream.peek(8))
            file = TextFile(name, packed.unpacked(stream, packing) if packing else stream)
            yield file
    except packed.Unreadable as error:
        raise InputError(f"{name}: {error}") from None
    except UnicodeError:
        raise InputError(f"{name}: cut off, or in an unknown encoding; save it as UTF-8") from None
    except (OSError, *packed.DAMAGE) as error:
        if packing:
            raise InputError(f"{name}: the {packing} file is cut off or damaged") from None
        cause = "it is a folder" if os.path.isdir(path) else getattr(error, "strerror", "") or error
        raise InputError(f"{name}: cannot be read: {str(cause).lower()}") from None
    if not quiet:
        file.print_notes()


def find_encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Digits, separators and line ends have a zero high byte in UTF-16.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 16:
        return "utf-16-le" if odd > even else "utf-16-be"
    # XML may name its code page. A claim of UTF-16 that the bytes above belie is not followed.
    if match := re.match(rb"(?i)<\?xml[^>]*encoding=.(?!utf)([\w-]+)", start):
        with suppress(LookupError):
            if match[0].decode(match[1].decode()):
                return match[1].decode()
    return "utf-8"


def from_code_page(match: re.Match[str]) -> str:
    return match[0].encode("utf-8", "surrogateescape").decode("cp1252")


def composed(name: Any) -> Any:
    """`é` is one character, or else an `e` and an accent, as macOS may store it. And a space that
    does not break looks like any other."""
    is_plain = not isinstance(name, str) or name.isascii()
    return name if is_plain else unicodedata.normalize("NFC", name).replace("\xa0", " ")


def one_spelling(names: Iterable[Any]) -> list[Any]:
    """A name that is stored in two ways that look alike gets one. The others stay as typed."""
    names = list(names)
    if all(name.isascii() for name in names if isinstance(name, str)):
        return names
    spellings = Counter(map(composed, set(names)))
    return [composed(name) if spellings[composed(name)] > 1 else name for name in names]


def shown(text: str) -> str:
    """Quoted, and short enough for a one-line message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
