"""A spread rate as it is typed, and the unit that it gives to loads where the streets have none."""

import re
from numbers import Real

from hgap.model import InputError, Instance
from hgap.model.fleet.setting import says_off
from hgap.model.loads import demand_is_cost, rate_is_the_load
from hgap.text.amounts import Amount, UnclearAmount, number_in, split_amount
from hgap.text.numbers import rounded
from hgap.text.units import UNITS, Unit, unit_named

_LANE = re.compile(r"(?i)\b(?:lane|ln)[-. ]*(?=k|m|f|y)")
_AREA = re.compile(
    r"(?i)(?:\b(?:m|km|ft|yd)\^?[2²]|\bsq|\bsquare|\bacres?|\bha\b|\bhectares?|gsm\b|\bqm\b)"
)
_MOST_TONNES = 2
"""For each km. No spreader comes near it, so a larger bare number was meant in kg or lb."""
_EXAMPLES = "such as 20, 20 kg/km or 300 lb/mi"


def split_rate(text: str) -> tuple[Amount, Unit | None, Unit]:
    """The number, the unit of what is spread if it names one, and the length that it is for."""
    amount = split_amount(_LANE.sub("", text))
    if amount is None and _AREA.search(text):
        raise UnclearAmount(
            "which is for an area, but the streets have no widths. Multiply it by the width of a "
            "pass: 20 g/m² on 3.5 m is 70 kg/km"
        )
    if amount is None or amount.currency:
        raise UnclearAmount(f"but must be an amount for a length of one pass, {_EXAMPLES}")
    if amount.unit is None:
        return amount, None, UNITS["km"]
    if amount.unit.quantity in ("mass", "volume"):
        raise UnclearAmount(
            f"but must say for what length, as in {amount.digits} {amount.word}/km or "
            f"{amount.digits} {amount.word}/mi"
        )
    what, _, per = amount.unit.quantity.partition(" per ")
    if per != "length" or what not in ("mass", "volume", "cost"):
        raise UnclearAmount(f"but must be an amount for a length of one pass, {_EXAMPLES}")
    load = unit_named(amount.unit.symbol.partition("/")[0])
    return amount, load, Unit("", "length", (load.size if load else 1) / amount.unit.size)


def has_rate(rate: object) -> bool:
    """Whether a rate, as it is given, spreads anything."""
    if not isinstance(rate, str):
        return bool(rate)
    return not says_off(rate) and not re.match(r"\s*[0.,]+(?![0-9.,])", rate)


def load_unit_under(
    instance: Instance, rate: object, capacity: float | str | None, table_unit: str | None
) -> str:
    """The unit of loads once this rate is set: the demands', the rate's or the capacity's."""
    if not has_rate(rate):
        return "" if rate_is_the_load(instance) else instance.load_unit
    is_empty = not any(
        s.demand or s.demand_left or s.demand_right for s in instance.streets if s.required
    )
    if instance.load_unit or not (is_empty or demand_is_cost(instance)):
        return instance.load_unit
    number, spread = rate, None
    if isinstance(rate, str):
        try:
            amount, spread, per = split_rate(rate)
        except UnclearAmount:
            return ""  # It is refused when it is read.
        number = number_in(amount, []) * UNITS["km"].size / per.size
    carried = split_amount(capacity) if isinstance(capacity, str) else None
    unit = spread or (carried and carried.unit) or unit_named(table_unit or "")
    if unit is None or unit.quantity not in ("mass", "volume"):
        return ""
    is_heavy = unit.quantity == "mass" and unit.size > UNITS["kg"].size
    if is_heavy and not spread and isinstance(number, Real) and float(number) > _MOST_TONNES:
        raise InputError(
            f"The spread rate (--rate) names no unit, so it would be in the capacity's: "
            f"{rounded(float(number))} {unit.symbol} for each km. Write it with its unit, as in "
            "20 kg/km or 300 lb/mi."
        )
    if unit.symbol in UNITS:
        return unit.symbol
    return "kg" if not is_heavy else "tons" if instance.shown_in_miles else "t"
