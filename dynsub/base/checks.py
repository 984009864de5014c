"""Checks of arguments. Each takes a value's name, for the message, and returns it in one form."""

import difflib
import math
import re
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from dynsub.base.errors import InputError

# The most budgets in a sequence, and so the most values in any list of them.
MOST_PERIODS = 1_000_000


def choice(name: str, given: Any, allowed: Iterable[str]) -> str:
    """The allowed word that `given` spells, in any case."""
    words = {word.lower(): word for word in allowed}
    typed = str(given).strip().lower()
    if typed in words:
        return words[typed]
    nearest = difflib.get_close_matches(typed, words, n=1)
    hint = f"did you mean {words[nearest[0]]!r}? " if nearest else ""
    raise InputError(f"{name} {given!r} is unknown; {hint}Choose from {', '.join(words.values())}")


def amount(name: str, given: Any) -> float:
    """A finite number that is not negative, from a number or from text."""
    if getattr(given, "dtype", None) in ("float16", "float32"):
        given = str(given)  # as a float64, its 0.1 would be 0.10000000149
    try:
        number = math.nan if isinstance(given, bool) else float(given)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {given!r}")
    if number < 0:
        raise InputError(f"{name} must not be negative, but is {given}")
    return number + 0.0  # turns -0.0 into 0.0


def whole(name: str, given: Any, least: int = 1) -> int:
    """A whole number from `least` up. Accepts `1e3`, which papermill passes as a float."""
    number = amount(name, given)
    if not number.is_integer() or number < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {given!r}")
    if number >= 2**53:
        raise InputError(f"{name} must be below 2**53, not {given!r}")
    return int(number)


def probability(name: str, given: Any) -> float:
    number = amount(name, given)
    if number > 1:
        raise InputError(f"{name} {given} is not between 0 and 1")
    return number


def cores(name: str, given: Any) -> int:
    """How many jobs to run, where 0 means every core. So does -1, as in joblib."""
    return 0 if str(given) == "-1" else whole(name, given, least=0)


def existing_file(name: str, given: Any) -> Path:
    path = Path(str(given)).expanduser()
    if not path.is_file():
        raise InputError(f"{name}: there is no file {str(given)!r}")
    return path


def parts(name: str, given: Any) -> list[Any]:
    """The values of a list, a mapping, a table's only column, or text such as `100,1000`.

    Anything else is a list of one value.
    """
    if isinstance(given, str):
        if re.search(r"\d,0\d\d\b", given):
            raise InputError(
                f"{name} {given!r:.60} seems to have a thousands separator, but a comma separates "
                "two values; write 10000 for ten thousand"
            )
        given = [part.strip("'\"") for part in given.strip("[]() ").replace(",", " ").split()]
    elif isinstance(given, Mapping):
        given = given.values()
    elif hasattr(given, "shape"):
        given = only_column(name, given)
    found = list(islice(given, MOST_PERIODS + 1)) if isinstance(given, Iterable) else [given]
    if not found:
        raise InputError(f"{name} must list at least one value")
    if len(found) > MOST_PERIODS:
        raise InputError(f"{name} lists more values than the limit of {MOST_PERIODS:,}")
    return found


def only_column(name: str, table: Any) -> Iterable[Any]:
    """The values of an array, a series or a table of one column, each in its own type."""
    if math.prod(table.shape[1:]) != 1:
        raise InputError(f"{name} must be one column, but has the shape {table.shape}; pick one")
    values = table.to_numpy() if hasattr(table, "to_numpy") else table
    return values.reshape(-1)


def each(parse: Callable[[str, Any], Any]) -> Callable[[str, Any], tuple]:
    return lambda name, given: tuple(dict.fromkeys(parse(name, x) for x in parts(name, given)))
