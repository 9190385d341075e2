"""The limits that a street's attributes give, as OpenStreetMap and people write them."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from hgap.text.amounts import factor, number_in, split_amount
from hgap.text.units import UNITS, known_unit, unit_named

_KINDS = {
    "weight": "weight|gcweight|wt|wgt|gvw|gvwr|load|tonnage|gewicht|poids|peso",
    "height": "height|ht|hgt|höhe|hoehe|hauteur|altura|altezza|hoogte",
    "width": "width|wdth|breite|largeur|anchura|larghezza|breedte",
    "speed": "speed|spd",
    "length": "length|len",
    "axle load": "axleload|axleweight",
}
# A shapefile cuts a header at ten letters, and numbers those that are then alike.
_LIMIT = r"(?:li(?:m(?:it?s?)?)?|lmt|re(?:s(?:t(?:r\w*)?)?)?|max\w*)"
_HEADERS = {
    kind: re.compile(
        rf"(?:max|maximum|posted|limit|restrictionde)(?:{words})(?:r|rating|total|{_LIMIT})?"
        rf"|(?:{words}){_LIMIT}"
    )
    for kind, words in _KINDS.items()
}
_CLEARANCE = re.compile(
    r"(?:vert|vertical|bridge|min)?clear(?:a|an|anc|ance)?|headroom|durchfahrtsh(?:ö|oe)he"
)
_OTHER_HEADERS = {"restrh": "height", "restrp": "weight", "restrlar": "width"}
_OTHER_HEADERS |= {"maxweigh": "weight", "maxheigh": "height"}
_CLASSES = ("hgv", "goods", "motorcar")
_WAYS = ("forward", "backward")
_CONDITIONS = ("conditional", "destination", "delivery")
_UNIT_WORDS = {*UNITS, "kmh", "kph", "mph", "in", "st"}
_STORED_UNITS = {"speed": "km/h", "weight": "t", "axle load": "t"}
"""The other kinds of limit are in metres."""
_NO_LIMIT = {"", "0", "-", "none", "no", "default", "unsigned", "no_sign", "no_indications"}
_NO_LIMIT |= {"signals", "variable", "n/a", "na", "nan", "null"}
_NAMED_SPEEDS = {"walk": 6, "living_street": 7, "urban": 50, "rural": 80}
"""A zone with no number has about its usual limit."""
_BELOW_DEFAULT = 3.5
"""Metres, for a height that OpenStreetMap knows only to be too low for a lorry."""


class SignKey(NamedTuple):
    """What a header says of its cells: "maxweight:hgv:forward" has a kind, a class and a way."""

    kind: str
    """A size, "speed", "access" or "oneway"."""
    base: str
    """Of the keys with one base, the most specific decides."""
    vehicle_class: str = ""
    way: str = ""
    condition: str = ""
    unit: str = ""
    node: str = ""
    """The prefix of a sign that stands at a point along the street, such as "node2"."""

    @property
    def is_general(self) -> bool:
        return not (self.vehicle_class or self.way or self.condition)


@lru_cache(4096)
def sign_key(header: str) -> SignKey | None:
    """None if the column is about something else."""
    node, text = re.fullmatch(r"(?s)(?:(node\d*):)?(.*)", header[:80].casefold()).groups("")  # type: ignore[union-attr]
    words = re.findall(r"[^\W_]+", text.replace("km/h", "kmh"))
    if len(words) == 1 and (glued := re.fullmatch(r"(.{5,})(mph|kmh|kph|ft|cm|kg|lbs)", words[0])):
        words = list(glued.groups())
    unit = words.pop() if words[1:] and words[-1] in _UNIT_WORDS else ""
    if unit and words[1:] and words[-1] == "in":
        words.pop()

    def popped(choices: tuple[str, ...]) -> str:
        return words.pop() if words and words[-1] in choices else ""

    condition, way, vehicle_class = popped(_CONDITIONS), popped(_WAYS), popped(_CLASSES)
    base = "".join(words)
    if vehicle_class and base in ("", "oneway") and not unit:
        return SignKey(base or "access", base, vehicle_class, way, condition, node=node)
    name = re.sub(r"(physical|legal|lanes|\d)$", "", base)
    kind = next((kind for kind, pattern in _HEADERS.items() if pattern.fullmatch(name)), "")
    kind = kind or ("height" if _CLEARANCE.fullmatch(name) else _OTHER_HEADERS.get(name, ""))
    return SignKey(kind, base + unit, vehicle_class, way, condition, unit, node) if kind else None


def limit_on(attributes: Mapping[str, str], kind: str) -> float | None:
    """The lowest limit that holds for all. Raises ValueError with a value that cannot be read."""
    keys = ((sign_key(header), cell) for header, cell in attributes.items())
    limits = (
        limit_in(cell, kind, k.unit) for k, cell in keys if k and k.kind == kind and k.is_general
    )
    return min(filter(None, limits), default=None)


def speed_in(cell: str, header: str) -> float | None:
    """A speed in km/h. Raises ValueError."""
    return _amount(cell, "speed", "mph" if "mph" in header.casefold() else "", False)


def limit_in(cell: str, kind: str, unit: str = "", *, miles: bool = False) -> float | None:
    """The lowest limit in a cell, in tonnes, metres or km/h. Raises ValueError."""
    limits = (_amount(part, kind, unit, miles) for part in re.split(r";|\|| / ", cell))
    return min(filter(None, limits), default=None)


def unit_in(cell: str, key: SignKey) -> str:
    """The unit that a cell or its header names, if either does."""
    amount = split_amount(cell)
    return (amount.word if amount else "") or key.unit


@lru_cache(1024)
def _amount(cell: str, kind: str, unit: str, miles: bool) -> float | None:
    text = cell.strip().casefold()
    if text in _NO_LIMIT:
        return None
    if kind == "speed" and (zone := re.fullmatch(r"(?:[a-z-]{2,6}:)?(?:zone:?)?(\w+)", text)):
        if zone[1] in _NAMED_SPEEDS:
            return _NAMED_SPEEDS[zone[1]]
        text = zone[1]
    if kind == "height" and text == "below_default":
        return _BELOW_DEFAULT
    amount, stored = split_amount(text), known_unit(_STORED_UNITS.get(kind, "m"))
    given = amount and (amount.unit or (unit_named(unit) if unit else stored))
    if not amount or not given or amount.currency or not text[0].isdigit():
        raise ValueError(cell)
    size = number_in(amount, []) * factor(given, stored, miles=miles, notes=[])
    return round(size, 6) or None
