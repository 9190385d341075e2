"""The units that lengths, masses, volumes and times may be in, as people spell them."""

from typing import Literal, NamedTuple

METRES_IN = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "ft": 0.3048, "yd": 0.9144}
"""The units that a network's lengths may be in."""
SECONDS_PER_HOUR = 3600
TONNES_IN_SHORT_TON = 0.90718474

Quantity = Literal["length", "mass", "volume", "time"]


class Unit(NamedTuple):
    symbol: str
    quantity: Quantity
    size: float
    """In metres, tonnes, litres or seconds."""


_SPELLINGS: dict[Quantity, dict[str, float]] = {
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
    for quantity, sizes in _SPELLINGS.items()
    for words, size in sizes.items()
    for word in words.split()
}
"""By each spelling, in lower case. A gallon is the US one."""
TONS = UNITS["tons"]
"""It may be a tonne or a short ton. See `size_of`."""


def size_of(unit: Unit, *, miles: bool) -> float:
    """Those who measure in miles mean short tons."""
    return TONNES_IN_SHORT_TON if miles and unit == TONS else unit.size


def tons_text(*, miles: bool) -> str:
    """How "tons" is read."""
    return "short tons of 2,000 lb" if miles else "tonnes (--miles makes them short tons)"
