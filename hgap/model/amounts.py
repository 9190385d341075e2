"""Further loads by name, such as a volume beside the weight."""

from collections.abc import Iterable, Mapping
from typing import Any

from hgap.errors import InputError
from hgap.text.numbers import require_amount

Amounts = tuple[tuple[str, float], ...]
"""Pairs of a load's name and its amount, by name."""


def checked_amounts(given: Any, what: str) -> Amounts:
    """From a mapping or from pairs. `what` is "demand" or "capacity"."""
    if given == ():
        return ()
    try:
        pairs = dict(given) if isinstance(given, Mapping | Iterable) else None
    except (TypeError, ValueError):
        pairs = None
    if pairs is None or not all(isinstance(name, str) and name.strip() for name in pairs):
        raise InputError(f'further {what} needs the name of its load, as in {{"volume": 20}}.')
    for name, amount in pairs.items():
        require_amount(amount, f"{what} of {name}")
    return tuple(sorted(pairs.items()))
