"""Unpacks gzip, bz2, xz and zip, and refuses what would unpack to too many bytes."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from typing import Any

DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
EXTRA = re.compile(r"(?i)(.*/)?(\.[^/]*|(readme|licen[cs]e)[^/]*|)")
WORKBOOK = re.compile(r"xl/.*|mimetype|\[Content_Types\]\.xml")
MOST_BYTES = 2**31
MOST_AT_ONCE = 2**28  # characters in a line, or in a file that is parsed whole


class Unreadable(Exception):
    """Holds the cause, to which `open_text` adds the file's name."""


def only_member(stream: Any) -> Any:
    archive = zipfile.ZipFile(stream)
    members = [each for each in archive.infolist() if not EXTRA.fullmatch(each.filename)]
    if any(WORKBOOK.fullmatch(member.filename) for member in members):
        raise Unreadable("this is not a text file but a workbook; save it as CSV")
    if len(members) != 1:
        raise Unreadable(f"the zip holds {len(members):,} files; unpack the one to be read")
    try:
        return archive.open(members[0])
    except RuntimeError:
        raise Unreadable("the zip is encrypted or packed in an unusual way; unpack it") from None


PACKINGS: dict[str, tuple[bytes, Any]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bz2": (rb"BZh\d(1AY|\x17rE)", bz2.open),
    "xz": (rb"\xfd7zXZ", lzma.open),
    "zip": (rb"PK(\x03\x04|\x05\x06)", only_member),
}


def packing(start: bytes) -> str:
    return next((name for name, (magic, _) in PACKINGS.items() if re.match(magic, start)), "")


def unpacked(stream: Any, kind: str) -> Any:
    unpack = PACKINGS[kind][1]
    if stream.seekable():  # measuring is far quicker than parsing
        if unpack(stream).seek(MOST_BYTES + 1) > MOST_BYTES:
            raise Unreadable(f"unpacked, it passes the limit of {MOST_BYTES:,} bytes")
        stream.seek(0)
    return io.BufferedReader(unpack(stream))
