"""The units of lengths, masses, volumes, times, speeds and rates, as people write them."""

import re
from typing import NamedTuple

METRES_IN = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "ft": 0.3048, "yd": 0.9144}
"""The units that a network's lengths may be in."""
SECONDS_PER_HOUR = 3600
TONNES_IN_SHORT_TON = 0.90718474


class Unit(NamedTuple):
    symbol: str
    quantity: str
    """Such as "length", "speed", "cost per time" or "mass per length"."""
    size: float
    """In metres, tonnes, litres and seconds."""


_WORDS: dict[str, dict[str, float]] = {
    "length": {
        "m metre metres meter meters mtr metros mètres metri": 1,
        "km kms kilometre kilometres kilometer kilometers": 1000,
        "mi mile miles": METRES_IN["mi"],
        "ft feet foot": METRES_IN["ft"],
        "yd yds yards": METRES_IN["yd"],
        "cm centimetres centimeters": 0.01,
        "mm": 0.001,
        "inches inch": 0.0254,
    },
    "mass": {
        "t tonne tonnes tonnen toneladas": 1,
        "tons ton": 1,
        "kg kgs kilo kilos kilograms": 0.001,
        "lb lbs pounds": 0.00045359237,
    },
    "volume": {
        "l litre litres liter liters ltr litros litri": 1,
        "m3 m³ cbm": 1000,
        "yd3 yd³ cuyd": 764.554858,
        "gal gallon gallons": 3.785411784,
    },
    "time": {
        "s sec secs second seconds sek sekunden secondes segundos secondi seconden": 1,
        "min mins minute minutes minuten minutos minuti": 60,
        "h hr hrs hour hours std stunden heures horas uur": SECONDS_PER_HOUR,
    },
}
UNITS = {
    word: Unit(words.split()[0], quantity, size)
    for quantity, sizes in _WORDS.items()
    for words, size in sizes.items()
    for word in words.split()
}
"""The simple units by each of their names, in lower case. A gallon is the US one."""
TONS = UNITS["tons"]
"""It may be a tonne or a short ton. See `size_of`."""

_SHORT_TONS = Unit("short tons", "mass", TONNES_IN_SHORT_TON)
_RARE_IN_HEADERS = {
    **dict.fromkeys(("short ton", "short tons", "us ton", "us tons"), _SHORT_TONS),
    **dict.fromkeys(("metric ton", "metric tons"), UNITS["t"]),
    **dict.fromkeys(("long ton", "long tons"), Unit("long tons", "mass", 1.0160469088)),
    **dict.fromkeys(("g", "gram", "grams"), Unit("g", "mass", 1e-6)),
    "st": _SHORT_TONS,
    "kilogram": UNITS["kg"],
    "pound": UNITS["lb"],
    "yard": UNITS["yd"],
    "in": UNITS["inches"],
    "stunde": UNITS["h"],
    "heure": UNITS["h"],
    "hora": UNITS["h"],
}
"""Names that are units after a number, but that a header may end in for another reason."""
_SHORT_RATES = {"mph": "mi/h", "kph": "km/h", "kmh": "km/h", "kmph": "km/h", "km h": "km/h"}
_SHORT_RATES |= {"mpg": "mi/gal", "kmpl": "km/l"}
_PER = re.compile(r"(.*?) ?(?:/|\b(?:per|an?|pro|par|por)\b) ?(.+)")
_DAYS = ("day", "d", "shift", "route", "tag", "jour", "día")


def unit_named(text: str) -> Unit | None:
    """The unit in "kg", "mph", "g/km" or "per mile". A rate that names no amount is a cost."""
    text = " ".join(text[:60].casefold().split()).removesuffix(".")
    found = _PER.fullmatch(_SHORT_RATES.get(text, text))
    if not found:
        return _simple(text)
    above, below = _simple(found[1]), _simple(found[2])
    if hundred := re.fullmatch("100 ?(km|mi|miles)", found[2]):
        below = Unit(f"100 {UNITS[hundred[1]].symbol}", "length", 100 * UNITS[hundred[1]].size)
    if not found[1] and found[2] in _DAYS:
        return Unit("/day", "cost per day", 1)
    if below is None or (found[1] and above is None):
        return None
    above = above or Unit("", "cost", 1)
    quantity, symbol = f"{above.quantity} per {below.quantity}", f"{above.symbol}/{below.symbol}"
    return Unit(
        "mph" if symbol == "mi/h" else symbol,
        "speed" if quantity == "length per time" else quantity,
        above.size / below.size,
    )


def _simple(text: str) -> Unit | None:
    return UNITS.get(text) or _RARE_IN_HEADERS.get(text)


def known_unit(symbol: str) -> Unit:
    """The unit of a symbol that the program itself names, such as "km/h"."""
    if (unit := unit_named(symbol)) is None:
        raise KeyError(symbol)
    return unit


def has_tons(unit: Unit) -> bool:
    """Whether its size depends on which ton is meant."""
    return unit.symbol.partition("/")[0] == TONS.symbol


def size_of(unit: Unit, *, miles: bool) -> float:
    """Those who measure in miles mean short tons."""
    return unit.size * TONNES_IN_SHORT_TON if miles and has_tons(unit) else unit.size


def tons_text(*, miles: bool) -> str:
    """How "tons" is read."""
    return "short tons of 2,000 lb" if miles else "tonnes (--miles makes them short tons)"
