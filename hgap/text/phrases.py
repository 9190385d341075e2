"""Counts, lists and titles, as messages spell them."""

from collections.abc import Sequence

from hgap.text.numbers import readable
from hgap.text.units import METRES_IN


def count_text(count: int, noun: str) -> str:
    """Give "1 route" or "1,200 routes"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def list_some(names: Sequence[str], most: int = 5) -> str:
    """Name the first few, and count the rest."""
    listed = ", ".join(names[:most])
    return listed if len(names) <= most else f"{listed} and {len(names) - most:,} more"


def either(names: Sequence[str], word: str = "or") -> str:
    """Give "A, B or C"."""
    *others, last = names
    return f"{list_some(others)} {word} {last}" if others else last


def titled(title: str, unit: str) -> str:
    """Give "Load (kg)", or the bare title where the unit is not known."""
    return f"{title} ({unit})" if unit else title


def route_title(name: str) -> str:
    """A name as it is, but a number or a short code needs the word before it."""
    return f"Route {name}" if len(name) <= (4 if name[:1].isdigit() else 2) else name


def length_text(length: float, unit: str, *, miles: bool = False) -> str:
    """Spell a length with its unit, if it has one. Metres become kilometres, or else miles."""
    if miles and unit:
        metres = length * METRES_IN[unit]
        far, feet = metres / METRES_IN["mi"], metres / METRES_IN["ft"]
        return f"{feet:,.0f} ft" if far < 0.1 else f"{far:,.{1 if far >= 1 else 2}f} mi"
    if unit != "m":
        return f"{readable(round(length, 6))} {unit}".rstrip()
    return f"{length:.0f} m" if length < 999.5 else f"{length / 1000:,.1f} km"
