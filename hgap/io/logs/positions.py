"""Latitudes and longitudes as trackers write them."""

import math
import re
from collections.abc import Sequence

import numpy as np

from hgap.jit.arrays import Floats

_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_DEGREES = re.compile(
    rf"([nsew+-]?) *{_PART} *(?:(?:[°º: ]|deg) *(?:{_PART} *"
    rf"(?:['′’: ] *(?:{_PART} *[\"″”']*)?)?)?)? *([nsew]?)"
)
_PAIR = re.compile(r"[(\[]?\s*([^,;]+?)\s*(?:[;/]|,)\s*([^,;]+?)\s*[)\]]?|(\S+)\s+(\S+)")
_POINT = re.compile(r"point\s*z?\s*\(\s*(\S+)\s+([^\s)]+)[^)]*\)", re.I)


def read_degrees(cells: Sequence[str]) -> Floats:
    """NaN stands for a cell that holds none."""
    return np.fromiter(map(_degrees, cells), float, len(cells))


def split_position(cell: str) -> tuple[str, str]:
    """The latitude and the longitude in "43.05, -76.11" or "POINT (-76.11 43.05)"."""
    if point := _POINT.fullmatch(cell[:100]):
        return point[2], point[1]
    pair = _PAIR.fullmatch(cell[:100])
    return (pair[1] or pair[3], pair[2] or pair[4]) if pair else ("", "")


def is_position(cell: str) -> bool:
    """Whether it has both a latitude and a longitude."""
    return not any(math.isnan(_degrees(part)) for part in split_position(cell))


def _degrees(cell: str) -> float:
    try:
        value = float(cell.replace(",", "."))
    except ValueError:
        found = _DEGREES.fullmatch(cell[:50].lower().replace("\u2212", "-"))
        if not found:
            return math.nan
        parts = (float((part or "0").replace(",", ".")) for part in found.groups()[1:4])
        value = sum(part / 60**place for place, part in enumerate(parts))
        return -value if {found[1], found[5]} & {"-", "s", "w"} else value
    return value if math.isfinite(value) else math.nan
