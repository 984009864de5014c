"""Checks of arguments. Each takes a value's name, for the message, and returns it in one form."""

import difflib
import math
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from dynsub.errors import InputError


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
    """A list may come as a list, as one value, or as text such as `100,1000`."""
    if isinstance(given, str):
        given = [part.strip("'\"") for part in given.strip("[]() ").replace(",", " ").split()]
    found = list(given) if isinstance(given, Iterable) else [given]
    if not found:
        raise InputError(f"{name} must list at least one value")
    return found


def each(parse: Callable[[str, Any], Any]) -> Callable[[str, Any], tuple]:
    return lambda name, given: tuple(dict.fromkeys(parse(name, x) for x in parts(name, given)))
