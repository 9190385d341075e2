"""The limits that a street's attributes give, as OpenStreetMap and people spell them."""

import re
from collections.abc import Mapping
from functools import lru_cache

from hgap.model.units import METRES_IN, TONNES_IN

_METRES = {"": 1, "m": 1, "cm": 0.01, "ft": METRES_IN["ft"], "feet": METRES_IN["ft"]}
_UNITS: dict[str, dict[str, float]] = {
    "weight": {"": 1, "st": 0.90718474, **TONNES_IN},
    "height": _METRES,
    "width": _METRES,
    "speed": {"": 1, "km/h": 1, "kmh": 1, "kph": 1, "mph": METRES_IN["mi"] / 1000},
}
_HEADER = re.compile(
    r"(?:max[ _]?(weight|height|width|speed)|(weight|height|width|speed)[ _]?limit)"
    r"(:hgv|:physical|rating)?[ _]*\(?([a-z/]*)\)?"
)
_AMOUNT = re.compile(r"(\d+(?:[.,]\d+)?) ?([a-z/]*)")
_FEET = re.compile(r"(\d+) ?(?:'|′|ft) ?(?:(\d+(?:\.\d+)?) ?(?:\"|″|''|in)?)?")
_NO_LIMIT = {"", "0", "-", "none", "no", "default", "unsigned", "no_sign", "no_indications"}
_NO_LIMIT |= {"signals", "variable", "n/a", "na", "nan", "null"}
_NAMED_SPEEDS = {"walk": 6, "living_street": 7, "urban": 50, "rural": 80}
"""A zone with no number has about its usual limit."""


def limit_on(attributes: Mapping[str, str], what: str, *, heavy: bool = False) -> float | None:
    """The lowest limit on a weight (t), height or width (m), or speed (km/h).

    Raises ValueError with a value that cannot be read. Some limits are only for `heavy` vehicles.
    """
    limits = []
    for header, cell in attributes.items():
        kind, for_heavy, unit = _meaning(header)
        if kind == what and (heavy or not for_heavy):
            limits += [_amount(part, what, unit) for part in re.split(r";|\|| / ", cell)]
    return min(filter(None, limits), default=None)


def speed_in(cell: str, header: str) -> float | None:
    """A speed in km/h. Raises ValueError."""
    return _amount(cell, "speed", "mph" if "mph" in header.casefold() else "")


@lru_cache(1024)
def _meaning(header: str) -> tuple[str, bool, str]:
    found = _HEADER.fullmatch(header.strip().casefold())
    if not found or found[4] not in _UNITS[kind := found[1] or found[2]]:
        return "", False, ""
    return kind, found[3] == ":hgv", found[4]


@lru_cache(1024)
def _amount(cell: str, what: str, unit: str) -> float | None:
    text = cell.strip().casefold()
    if text in _NO_LIMIT:
        return None
    if what == "speed" and (zone := re.fullmatch(r"(?:[a-z-]{2,6}:)?(?:zone:?)?(\w+)", text)):
        if zone[1] in _NAMED_SPEEDS:
            return _NAMED_SPEEDS[zone[1]]
        text = zone[1]
    if _UNITS[what] is _METRES and (feet := _FEET.fullmatch(text)):
        return round((int(feet[1]) + float(feet[2] or 0) / 12) * _METRES["ft"], 4)
    if not (found := _AMOUNT.fullmatch(text)) or (found[2] or unit) not in _UNITS[what]:
        raise ValueError(cell)
    number = re.sub(r"(?<=\d),(?=\d{3}$)", "", found[1]).replace(",", ".")
    return round(float(number) * _UNITS[what][found[2] or unit], 6) or None
