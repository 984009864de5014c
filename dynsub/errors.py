"""The error for bad input."""


class InputError(ValueError):
    """A file, parameter or argument is wrong. The message is one line that names the cause."""
