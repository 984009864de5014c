"""Lists of algorithms as users write them, where `mine.py:search` is one from their own file."""

import hashlib
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from dynsub.algorithms.custom import Algorithm, Candidate, Oracle
from dynsub.algorithms.lineup import NAMES, canonical
from dynsub.algorithms.search import Search
from dynsub.base.checks import existing_file, parts
from dynsub.base.errors import InputError


class AlgorithmError(RuntimeError):
    """A user's file failed. The message holds the traceback, so that it outlives the process."""


@dataclass(frozen=True)
class FileSearch:
    """The search of the `Algorithm` named `attribute` in a file.

    It carries the source as it was read. So a worker runs the very code that the digest names,
    and needs neither the file nor a pickle of anything in it.
    """

    path: Path
    attribute: str
    source: bytes = field(repr=False)

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.source).hexdigest()

    def __call__(self, oracle: Oracle) -> Iterator[Candidate]:
        search = getattr(module_of(self.path, self.source), self.attribute).search
        with blaming(self.path):
            answers = search(oracle)
        return self.watched(answers) if isinstance(answers, Iterator) else answers

    def watched(self, answers: Iterator[Candidate]) -> Iterator[Candidate]:
        with blaming(self.path):
            yield from answers


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = error.__traceback__
        while frames and frames.tb_frame.f_globals["__name__"] in (__name__, "contextlib"):
            frames = frames.tb_next
        trace = "".join(traceback.format_exception(type(error), error, frames)).rstrip()
        raise AlgorithmError(f"{path.name} failed; finished runs are kept\n{trace}") from None


@cache
def module_of(path: Path, source: bytes) -> ModuleType:
    """The file, run once in each process. Like a script, it can import the files beside it."""
    module = ModuleType(f"dynsub_user_{hashlib.sha256(bytes(path) + source).hexdigest()[:16]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses and pickle look it up
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    with blaming(path):
        exec(compile(source, path, "exec"), vars(module))
    return module


def from_file(file: str, attribute: str) -> Algorithm:
    """Its version holds the file's digest, so its runs are stored until the file changes."""
    path = existing_file(f"{file}:{attribute}", file).resolve()
    search = FileSearch(path, attribute, path.read_bytes())
    defined = vars(module_of(path, search.source))
    found = defined.get(attribute)
    if not isinstance(found, Algorithm):
        usable = [f"{file}:{name}" for name, x in defined.items() if isinstance(x, Algorithm)]
        advice = " or ".join(usable) or 'a line such as search = dynsub.Algorithm("Mine", function)'
        raise InputError(f"{file} has no dynsub.Algorithm named {attribute!r}; use {advice}")
    if not isinstance(found.name, str) or not found.name.strip():
        raise InputError(f"{file}:{attribute} needs a name, but has {found.name!r}")
    return replace(found, search=search, version=f"{search.digest}:{attribute}:{found.version}")


def algorithm_from(given: Any) -> Any:
    """One of ours by its proper name, or the user's own: an `Algorithm`, or a compiled search."""
    if isinstance(given, Algorithm):
        return given
    if isinstance(given, type) and issubclass(given, Search):
        if "name" not in vars(given) or given.name in NAMES:
            raise InputError(f'{given.__name__} needs a name of its own, as in name = "Mine"')
        return given
    file, colon, attribute = str(given).rpartition(":")
    if str(given).endswith(".py"):
        raise InputError(f"{given} needs the name of its Algorithm too, as in {given}:search")
    return from_file(file, attribute) if colon else canonical(given)


def listed(given: Any) -> list[Any]:
    """As `parts` reads a list, except that the path of a file may hold spaces."""
    if not isinstance(given, str) or ":" not in given:
        return parts("algorithms", given)
    words = []
    for word in filter(None, (x.strip("'\" ") for x in given.strip("[]() ").split(","))):
        is_file = Path(word.rpartition(":")[0]).expanduser().is_file()
        words += [word] if is_file else word.split()
    return words


def name_of(algorithm: str | Algorithm) -> str:
    return algorithm if isinstance(algorithm, str) else algorithm.name


def check_distinct(lineup: list[str | Algorithm]) -> None:
    names = list(map(name_of, lineup))
    if len(set(names)) < len(names):
        raise InputError(f"algorithms need different names, but are {', '.join(names)}")
