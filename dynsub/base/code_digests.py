"""Which version of the code computes a thing. A stored run or kernel serves only that version."""

import hashlib
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from dynsub.base.bundle import PACKAGE

# Read now, so that an edit during a long run cannot pass for the code that is running.
SOURCES = {
    ".".join(("dynsub", *path.relative_to(PACKAGE).with_suffix("").parts)).removesuffix(
        ".__init__"
    ): path.read_bytes()
    for path in sorted(PACKAGE.rglob("*.py"))
}
# Parsing the files would slow every start. A test checks that this finds what a parser finds.
IMPORT = re.compile(r"^ *(?:from (dynsub\S*) import (\([^)]*\)|.*)|import (dynsub\S*))", re.M)


def source_of(module: str) -> bytes:
    if module in SOURCES:
        return SOURCES[module]
    file = getattr(sys.modules.get(module), "__file__", None)
    if file is None:
        raise LookupError(f"the source of the module {module} is unknown, so it has no digest")
    return Path(file).read_bytes()


def imported_by(module: str) -> Iterator[str]:
    """Our modules that it imports. The package's top only passes names on, and is left out."""
    for parent, names, whole in IMPORT.findall(source_of(module).decode()):
        children = (f"{parent}.{name}" for name in re.findall(r"\w+", names))
        for name in (whole, parent, *children):
            if name in SOURCES and name != "dynsub":
                yield name


@cache
def code_digest(*modules: str) -> str:
    """Of these modules, and of all of ours that they import, however indirectly.

    So a change to one algorithm leaves the stored runs and the kernels of the others in use.
    """
    found, waiting = set(), set(modules)
    while waiting:
        module = waiting.pop()
        found.add(module)
        waiting |= set(imported_by(module)) - found
    return hashlib.sha256(b"".join(map(source_of, sorted(found)))).hexdigest()[:32]


@cache
def whole_digest() -> str:
    """Of the whole package."""
    return code_digest(*SOURCES)
