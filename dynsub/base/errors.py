"""The error for bad input, and warnings."""

import sys
import warnings


class InputError(ValueError):
    """A file, parameter or argument is wrong. The message is one line that names the cause.

    It is a `ValueError`, so code that catches those catches this one too.

    Examples
    --------
    >>> import dynsub
    >>> try:
    ...     dynsub.solve({"north": [1, 2, 3]}, budgets=[-1])
    ... except dynsub.InputError as error:
    ...     print(error)
    a budget must not be negative, but is -1
    """


def warn(message: str) -> None:
    """The warning points at the user's own line, however deep in the package we are."""
    level = 1
    while sys._getframe(level - 1).f_globals.get("__name__", "").startswith("dynsub."):
        level += 1
    warnings.warn(message, stacklevel=level)
