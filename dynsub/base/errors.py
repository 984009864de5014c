"""The error for bad input."""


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
