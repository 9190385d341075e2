"""Arithmetic and formatting for costs and demands, which people type as decimals."""

import math
from collections.abc import Iterable
from decimal import Decimal
from numbers import Integral, Real

from hgap.errors import InputError

LARGEST_AMOUNT = 1e15


def tidy(value: float) -> float:
    """Drop binary rounding noise, so that 0.1 + 0.2 equals 0.3."""
    return value if value % 1 == 0 else float(f"{value:.15g}")


def total(values: Iterable[float]) -> float:
    """Add decimals as a person would."""
    return tidy(math.fsum(values))


def plain(value: float) -> int | float:
    """Give a number for files and JSON: 316, not 316.0."""
    return int(value) if value % 1 == 0 else float(value)


def readable(value: float) -> str:
    """Format a number for people, with thousands separators."""
    return f"{plain(tidy(value)):,}"


def rounded(value: float, more: int = 0) -> str:
    """Format a number with separators, and with the decimals that a reader wants, or `more`."""
    return readable(round(value, 2 + more) if abs(value) >= 1 else float(f"{value:.{3 + more}g}"))


def require_amount(value: object, what: str) -> None:
    """Refuse anything but a finite number that is zero or more."""
    if not isinstance(value, float | int | Real) or not 0 <= float(value) <= LARGEST_AMOUNT:
        raise InputError(f"{what} is {value!r}, but must be a number from 0 to 10^15.")


def require_count(value: object, what: str, least: int, most: int) -> None:
    """Refuse anything but a whole number in the range."""
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(
            f"{what} is {value!r}, but must be a whole number from {least:,} to {most:,}."
        )


def decimal(amount: float) -> Decimal:
    """The number as it was typed."""
    return Decimal(f"{float(amount):.15g}")
