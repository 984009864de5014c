"""Arithmetic on numbers as they are written."""

from decimal import Decimal


def decimal_sum(first: float, second: float) -> float:
    """The sum as written in decimals: 0.7 + 0.1 is 0.8, so budgets do not drift."""
    return float(Decimal(str(first)) + Decimal(str(second)))
