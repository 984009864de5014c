"""From a path to numbered lines of text, however the file was compressed and encoded."""

import codecs
import gzip
import io
import re
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any

from dynsub.errors import InputError

Line = tuple[int, str]

LOOK_AHEAD = 1000
# A spreadsheet's `#N/A` or `#DIV/0!` stands where data should be.
COMMENT = re.compile(r"\s*(?:%|//|#(?!N/A|[A-Z/0]+[!?]))")
BLANK = re.compile(r'[\s,;]*|(?:""[\t,;])+(?:"")?')
CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
UNDECODED = re.compile(r"[\udc80-\udcff]+")
BINARY = re.compile(rb"PK\x03\x04|\xd0\xcf\x11\xe0|BZh\d1AY|\xfd7zXZ|\x1f\x8b|%PDF-")
NOT_TEXT = "this is not a text file; unpack it, or save it as CSV"


class TextFile:
    """A file that is read once, with its first lines kept in `head` to recognise it by."""

    def __init__(self, name: str, stream: Any) -> None:
        self.name = name
        self.notes: dict[str, None] = {}
        if stream.peek(2).startswith(b"\x1f\x8b"):
            stream = io.BufferedReader(gzip.GzipFile(fileobj=stream))
        lines = self._decode(stream)
        self.head = list(islice(lines, LOOK_AHEAD))
        self.lines: Iterator[Line] = chain(self.head, lines)

    def _decode(self, stream: Any) -> Iterator[Line]:
        start = stream.peek(1024)[:1024]
        if BINARY.match(start):
            raise self.error(NOT_TEXT)
        encoding = find_encoding(start)
        errors = "surrogateescape" if encoding == "utf-8" else "strict"
        for number, text in enumerate(io.TextIOWrapper(stream, encoding, errors), 1):
            text = text.rstrip("\n\x1a")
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

    def without_comments(self) -> Iterator[Line]:
        comments = first = 0
        for number, text in self.lines:
            if COMMENT.match(text):
                comments, first = comments + 1, first or number
            else:
                yield number, text
        if comments:
            self.note(f"comment lines passed over: {comments:,}, starting with this one", first)

    def opening_comments(self) -> Iterable[Line]:
        for number, text in self.head:
            if not COMMENT.match(text):
                return
            yield number, text.strip()

    def error(self, cause: object, line: int = 0) -> InputError:
        return InputError(self._located(cause, line))

    def note(self, remark: str, line: int = 0) -> None:
        self.notes[self._located(remark, line)] = None

    def pass_over(self, kind: str, line: Line) -> None:
        self.note(f"passed over the {kind} {shown(line[1])}", line[0])

    def _located(self, message: object, line: int) -> str:
        return f"{self.name}, line {line}: {message}" if line else f"{self.name}: {message}"


@contextmanager
def open_text(path: str | Path, quiet: bool = False) -> Iterator[TextFile]:
    """Notes are printed only after a successful read, so that an error stays one line."""
    name = str(path) if str(path).isprintable() else repr(str(path))
    try:
        with open(Path(path).expanduser(), "rb") as stream:
            file = TextFile(name, stream)
            yield file
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError(f"{name}: the gzip file is cut off or damaged") from None
    except UnicodeError:
        raise InputError(f"{name}: cut off, or in an unknown encoding; save it as UTF-8") from None
    except OSError as error:
        cause = "it is a folder" if Path(path).is_dir() else (error.strerror or str(error)).lower()
        raise InputError(f"{name}: cannot be read: {cause}") from None
    if not quiet:
        for note in file.notes:
            print(note, file=sys.stderr)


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


def shown(text: str) -> str:
    """Quoted, and short enough for a one-line message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
