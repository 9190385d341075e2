"""Counts, lists and titles, as messages spell them."""

from collections.abc import Sequence


def count_text(count: int, noun: str) -> str:
    """Give "1 route" or "1,200 routes"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def list_some(names: Sequence[str], most: int = 5) -> str:
    """Name the first few, and count the rest."""
    listed = ", ".join(names[:most])
    return listed if len(names) <= most else f"{listed} and {len(names) - most:,} more"


def titled(title: str, unit: str) -> str:
    """Give "Load (kg)", or the bare title where the unit is not known."""
    return f"{title} ({unit})" if unit else title
