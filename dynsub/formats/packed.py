"""Unpacks gzip, bz2, xz and zip, and refuses what would unpack to more than a graph may hold."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from typing import Any

import numpy as np

from dynsub.base import graph

DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
EXTRA = re.compile(r"(?i)(.*/)?(\.[^/]*|(readme|licen[cs]e)[^/]*|)")
WORKBOOK = re.compile(r"xl/.*|mimetype|\[Content_Types\]\.xml")
MOST_BYTES = 2**31
MOST_AT_ONCE = 2**28  # characters in a line, or in a file that is parsed whole
MOST_PER_ENTRY = 4096  # bytes of markup for a node or an edge, on average
BLOCK = 2**24
WIDE_ROW = 8192  # bytes; a matrix with too many arcs has longer rows than this


class Unreadable(Exception):
    """Holds the cause, to which `open_text` adds the file's name."""


def only_member(stream: Any) -> Any:
    archive = zipfile.ZipFile(stream)
    members = [each for each in archive.infolist() if not EXTRA.fullmatch(each.filename)]
    if any(WORKBOOK.fullmatch(member.filename) for member in members):
        raise Unreadable("this is not a text file but a workbook; save it as CSV")
    if len(members) != 1:
        raise Unreadable(f"the zip holds {len(members):,} files; unpack the one to be read")
    check_bytes(members[0].file_size)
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
    if stream.seekable():
        measure(unpack(stream))
        stream.seek(0)
    return io.BufferedReader(unpack(stream))


def measure(stream: Any) -> None:
    """Counting is far quicker than parsing, so a small archive of a huge graph fails in seconds."""
    block, lists = stream.read(BLOCK), False
    size = nodes = arcs = entries = 0
    markup = re.search(rb"(?i)(<(?:\w+:)?g(?:raphml|exf))|graph\s*\[", block[:9999])
    dense = re.search(rb"(?i)matrix\s+array", block[:9999])  # it declares its size
    while block:
        size += len(block)
        check_bytes(size)
        if markup:
            arcs += block.count(b"<edge " if markup[1] else b"source ")
            nodes += block.count(b"<node " if markup[1] else b"node [")
            if nodes > graph.MOST_NODES:
                raise Unreadable(f"unpacked, it passes the limit of {graph.MOST_NODES:,} nodes")
            entries += block.count(b"node") + block.count(b"edge")
            if size > 4 * BLOCK + MOST_PER_ENTRY * entries:
                raise Unreadable(f"unpacked, it has {size:,} bytes, but hardly a node or an edge")
        elif not dense:
            lines = block.count(b"\n") or block.count(b"\r")
            if not lines and len(block) == BLOCK:
                raise Unreadable(f"unpacked, it has a line beyond the limit of {BLOCK:,} bytes")
            # A row of a matrix, or of Pajek's lists, holds many arcs.
            lists = lists or bool(b"*" in block and re.search(rb"(?i)\*(arcs|edges)list", block))
            arcs += count_numbers(block) if lists or len(block) > WIDE_ROW * lines else lines
        if arcs > graph.MOST_ARCS + graph.MOST_NODES:  # the nodes may have lines too
            raise Unreadable(f"unpacked, it passes the limit of {graph.MOST_ARCS:,} arcs")
        block = stream.read(BLOCK)


def count_numbers(block: bytes) -> int:
    """The cells that start with a digit other than 0, apart from each line's first."""
    codes = np.frombuffer(block, np.uint8)
    starts = (codes[1:] >= ord("1")) & (codes[1:] <= ord("9"))
    return int(np.count_nonzero(starts & np.isin(codes[:-1], list(b" \t,;"))))


def check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise Unreadable(f"unpacked, it passes the limit of {MOST_BYTES:,} bytes")
