"""Counts, lists and titles, as messages write them."""

from collections.abc import Sequence


def count_text(count: int, noun: str) -> str:
    """Give "1 route" or "1,200 routes"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def list_some(names: Sequence[str], most: int = 5) -> str:
    """Name the first few, and count the rest."""
    listed = ", ".join(names[:most])
    return listed if len(names) <= most else f"{listed} and {len(names) - most:,} more"


def either(names: Sequence[str], word: str = "or", most: int = 5) -> str:
    """Give "A, B or C"."""
    *others, last = names
    return f"{list_some(others, most)} {word} {last}" if others else last


def titled(title: str, unit: str) -> str:
    """Give "Load (kg)", or the bare title where the unit is not known."""
    return f"{title} ({unit})" if unit else title


def share_text(part: float, whole: float) -> str:
    """Give a part of a whole in percent."""
    return f"{part / whole if whole else 0:.0%}"


def route_title(name: str) -> str:
    """A name as it is, but a number or a short code needs the word before it."""
    return f"Route {name}" if len(name) <= (4 if name[:1].isdigit() else 2) else name
