"""Which columns of a fleet table hold speeds and rates, and in which units."""

import re

from hgap.io.attributes.columns import header_words
from hgap.text.amounts import split_currency
from hgap.text.units import UNITS, Unit, unit_named

STORED_UNITS = {
    "drive_speed": "km/h",
    "serve_speed": "km/h",
    "cost_per_km": "/km",
    "cost_per_hour": "/h",
    "cost_per_day": "/day",
    "co2_per_km": "kg/km",
    "fuel_per_km": "l/km",
}
"""Each role, with the unit of a number for which neither its cell nor its header names one."""

_COST_ROLES = {
    "cost per length": "cost_per_km",
    "cost per time": "cost_per_hour",
    "cost per day": "cost_per_day",
}
_DRIVING = re.compile(r"(driv(e|ing)|travel+(ing)?|deadhead(ing)?|transit|average|avg|road)?speed")
_SERVING = re.compile(
    r"(serv(e|ing|ice)|work(ing)?|operating|gritting|salting|spreading|treatment|sweep(ing)?"
    r"|collecti(on|ng)|plo(ugh|w)(ing)?)speed"
)
_SPEED_UNIT = re.compile(r"\b(?:in )?(mph|kph|kmph|km ?/? ?hr?|m/s|(?:km|miles) per hour)\b")
_PER = re.compile(r"(?:/|per|\bpro|\bpar|\bpor) ?((?:100 ?)?[^\W\d]+)")
_PER_IN_A_WORD = {"hourly": "h", "daily": "day", "day": "day", "mileage": "mi"}
_COST = re.compile(r"cost|\brate|price|wage|charge|\bpay\b|\bhire|kosten|co[uû]t")
_NO_COST = re.compile(r"spread|application|salt|overtime|idl(e|ing)|tonne|\bton\b")
_CENTS = re.compile(r"¢|\b(p|pence|ct|cents?)\b")
_CO2 = re.compile(r"co[2₂]e?|carbon|emissions?|\bghg\b")
_FUEL = re.compile(r"fuel|diesel|consumption|economy|verbrauch|\bmpg\b|\bl ?/ ?100")
_ECONOMY = re.compile(r"\b(mpg|kmpl|(?:km|mi|miles) ?(?:/|per) ?(?:l|litre|liter|gal|gallon))\b")


def role_of(header: str) -> str:
    """The role that a header such as "Speed (mph)" or "£/hour" names, or "" if it names none."""
    text = _plain(header)
    name = "".join(header_words(_SPEED_UNIT.sub(" ", text)))
    if _DRIVING.fullmatch(name):
        return "drive_speed"
    if _SERVING.fullmatch(name):
        return "serve_speed"
    unit = header_unit(header)
    if _CO2.search(text) and not _COST.search(text):
        return "co2_per_km" if unit and unit.quantity == "mass per length" else ""
    is_money = _COST.search(text) or _CENTS.search(text) or split_currency(header)[1]
    if _FUEL.search(text) and not is_money:
        return "fuel_per_km" if _fuel_unit(text) else ""
    return (
        _COST_ROLES.get(unit.quantity, "")
        if unit and is_money and not _NO_COST.search(text)
        else ""
    )


def header_unit(header: str) -> Unit | None:
    """The speed or the rate that a header names anywhere in it."""
    text = _plain(header)
    if (speed := _SPEED_UNIT.search(text)) and not _COST.search(text):
        return unit_named(speed[1])
    is_money = _COST.search(text) or split_currency(header)[1]
    if _FUEL.search(text) and not is_money and (fuel := _fuel_unit(text)):
        return fuel
    words = header_words(_CO2.sub(" ", text))
    below = [*_PER.findall(text), *(_PER_IN_A_WORD.get(word, "") for word in words)]
    per = next((word for word in below if unit_named(f"/{word}")), None)
    if per is None:
        return None
    if _CO2.search(text) and not _COST.search(text):
        masses = (word for word in words if (one := unit_named(word)) and one.quantity == "mass")
        return unit_named(f"{next(masses, UNITS['kg'].symbol)}/{per}")
    unit = unit_named(f"/{per}")
    return unit._replace(size=unit.size / 100) if unit and _CENTS.search(text) else unit


def _fuel_unit(text: str) -> Unit | None:
    """With no volume named, it is litres by the km and gallons by the mile."""
    if economy := _ECONOMY.search(text):
        return unit_named(economy[1])
    rates = (unit_named(f"/{word}") for word in _PER.findall(text))
    per = next((rate.symbol for rate in rates if rate and rate.quantity == "cost per length"), "")
    named = [UNITS[word] for word in header_words(text) if word in UNITS]
    if not per or _CENTS.search(text) or any(unit.quantity == "mass" for unit in named):
        return None
    volumes = (unit.symbol for unit in named if unit.quantity == "volume")
    return unit_named(next(volumes, "gal" if per.endswith("mi") else "l") + per)


def _plain(header: str) -> str:
    return " ".join(re.sub(r"[_()\[\],]", " ", header[:200].casefold()).split())
