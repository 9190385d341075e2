"""How one planner reads distances, times, speeds, loads, money and costs."""

import math
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from hgap.text.jobs import Words, words_of
from hgap.text.numbers import readable, rounded, tidy
from hgap.text.times import (
    DAY,
    clock_text,
    duration_text,
    exact_duration_text,
    precise_clock_text,
    precise_duration_text,
)
from hgap.text.units import METRES_IN, SECONDS_PER_HOUR, TONNES_IN_SHORT_TON, UNITS, size_of

_KM_IN_MILE = METRES_IN["mi"] / 1000
_MOST_DIGITS = 9
_KG_IN_POUND = UNITS["lb"].size * 1000


class ShownUnit(NamedTuple):
    """The unit of a field, a column or an axis. Divide a stored amount by `size` to show it."""

    size: float
    symbol: str

    def number(self, amount: float) -> float:
        """A stored amount as a field shows it: as it was typed, or else to six digits."""
        if self.size == 1:
            return float(amount)
        short, long = (float(f"{amount / self.size:.{digits}g}") for digits in (10, 13))
        return short if short == long else float(f"{short:.6g}")

    def stored(self, number: float, old: float | None = None) -> float:
        """The amount that a field's number stands for. An `old` one that shows alike stays."""
        return old if old is not None and self.number(old) == number else tidy(number * self.size)

    def text(self, amount: float, digits: int = 0) -> str:
        """Format a stored amount in this unit, with so many digits more than usual."""
        return f"{rounded(amount / self.size, digits)} {self.symbol}".rstrip()


class _Economy(ShownUnit):
    """How far fuel goes, which is `size` over the stored rate."""

    def number(self, amount: float) -> float:
        return amount and float(f"{self.size / amount:.6g}")

    def stored(self, number: float, old: float | None = None) -> float:
        is_same = old is not None and self.number(old) == number
        return old if old and is_same else number and tidy(self.size / number)

    def text(self, amount: float, digits: int = 0) -> str:
        return f"{rounded(self.number(amount), digits)} {self.symbol}"


@dataclass(frozen=True, kw_only=True)
class Formats:
    """Each method takes an amount as it is stored, and gives plain text that is not escaped.

    `fine` adds a digit, for a figure that is compared with others. `exact` rounds nothing away
    and names the stored unit, for a limit that the reader may have to type. A message that sets
    one figure against another takes its formats from `apart`.
    """

    length_unit: str = ""
    miles: bool = False
    timed: bool = False
    """Durations are seconds. Otherwise they are in the streets' own unit."""
    start: float | None = None
    """When routes leave, in seconds after midnight."""
    minimised: str = "distance"
    demand_unit: str = ""
    loads_are_lengths: bool = False
    currency: str = ""
    job: str | None = None
    digits: int = 0
    """More than usual. For a time, the first stands for its seconds."""

    def apart(self, text: Callable[..., str], *amounts: float, **options: bool) -> "Formats":
        """With just the digits by which a method, such as `Formats.load`, tells these apart."""
        distinct = set(map(tidy, amounts))
        for digits in range(self.digits, _MOST_DIGITS):
            formats = replace(self, digits=digits)
            if len({text(formats, amount, **options) for amount in distinct}) == len(distinct):
                return formats
        return replace(self, digits=_MOST_DIGITS)

    def contrast(self, text: Callable[..., str], *amounts: float, **options: bool) -> list[str]:
        """Format amounts so that no two read alike unless they are equal."""
        formats = self.apart(text, *amounts, **options)
        return [text(formats, amount, **options) for amount in amounts]

    def excess(
        self, text: Callable[..., str], amount: float, limit: float, **options: bool
    ) -> list[str]:
        """By how much an amount is over its limit, which never reads as 0, and then the two."""
        return self.contrast(text, round(amount - limit, 9), amount, limit, 0, **options)[:3]

    @property
    def words(self) -> Words:
        """The job's own verbs and nouns."""
        return words_of(self.job, american=self.miles)

    def distance(self, length: float, *, fine: bool = False, exact: bool = False) -> str:
        """Give "1.6 km" or "1.0 mi" for a length in the streets' own unit."""
        unit, more = self.length_unit, self.digits
        if exact:
            stored = f"{readable(round(length, 9))} {unit}".rstrip()
            is_other = self.miles and unit not in ("", "mi")
            return f"{self.distance(length)} ({stored})" if is_other else stored
        if self.miles and unit:
            metres = length * METRES_IN[unit]
            far, feet = metres / METRES_IN["mi"], metres / METRES_IN["ft"]
            if feet < 999.5 if fine else far < 0.1:
                return f"{feet:,.{more}f} ft"
            return f"{far:,.{more + (2 if fine or far < 1 else 1)}f} mi"
        if unit != "m":
            number = rounded(length, more) if fine else readable(round(length, 6 + more))
            return f"{number} {unit}".rstrip()
        if length < 999.5:
            return f"{length:.{more}f} m"
        return f"{length / 1000:,.{more + (2 if fine else 1)}f} km"

    def lane_distance(self, length: float) -> str:
        """Give "412 lane-km" or "256 lane-miles" for work done, if the job counts lanes."""
        if not (self.words.counts_lanes and self.length_unit):
            return self.distance(length)
        unit = self.lane_unit
        far = length / unit.size
        return f"{far:,.{0 if far >= 99.95 else 1 if far >= 0.995 else 2}f} {unit.symbol}"

    def stretch(self, length: float) -> str:
        """Give a distance that tells one junction from the next, and that no line break splits."""
        return self.distance(length, fine=True).replace(" ", "\N{NO-BREAK SPACE}")

    def duration(self, span: float, *, fine: bool = False, exact: bool = False) -> str:
        """Give "1 h 05 min", or without speeds the length that stands for a time."""
        if not self.timed:
            return self.distance(span, fine=fine, exact=exact)
        if self.digits:
            return precise_duration_text(span, self.digits - 1)
        if exact and round(span) >= SECONDS_PER_HOUR:
            return self.hours(span)
        return exact_duration_text(span) if fine or exact else duration_text(span)

    def at_least(self, span: float) -> str:
        """An `exact` duration that is rounded up, so that a limit of that much is enough."""
        if self.timed:
            step = 10.0 ** (1 - self.digits) if self.digits else 1
            step = 36 if span > SECONDS_PER_HOUR and not self.digits else step
            span = step * math.ceil(round(span / step, 6))
        return self.duration(span, exact=True)

    def hours(self, seconds: float) -> str:
        """Give "7.50 h"."""
        return f"{seconds / SECONDS_PER_HOUR:,.2f} h"

    def moment(self, time: float) -> str:
        """Give "07:30" with a start time, and otherwise the duration since the routes left."""
        if not self.timed or self.start is None:
            return self.duration(time)
        days, clock = int(time // DAY), self.start + time
        text = precise_clock_text(clock, self.digits - 1) if self.digits else clock_text(clock)
        return text + (f" (+{days} d)" if days > 0 else "")

    def clock(self, seconds: float) -> str:
        """Give the time of day, or with no start time "1:05" since the routes left."""
        if self.start is not None:
            return clock_text(self.start + seconds)
        hours, minutes = divmod(round(seconds / 60), 60)
        return f"{hours}:{minutes:02}"

    def speed(self, km_per_hour: float) -> str:
        """Give "40 km/h" or "25 mph"."""
        return self.speed_unit.text(km_per_hour)

    def load(self, load: float, *, fine: bool = False, exact: bool = False) -> str:
        """Format a demand or a capacity, which is a length where streets have no demands."""
        if self.loads_are_lengths:
            return self.distance(load, fine=fine, exact=exact)
        stored = f"{readable(round(load, 9))} {self.demand_unit}".rstrip()
        shown = self.load_unit.text(load, self.digits)
        if self.load_unit.size == 1:
            return shown if fine else stored
        return f"{shown} ({stored})" if exact else shown

    def rough_load(self, load: float, *, up: bool = False, about: bool = False) -> str:
        """Give "3.7 t", "4.1 tons" or "846 kg". `about` gives "850 kg", and `up` never less."""
        if self.loads_are_lengths:
            return self.distance(load)
        if self.digits:
            return replace(self, digits=self.digits - 1).load(load, fine=True)
        small, large = self._mass_units or (self.load_unit, None)
        amount = _roughly(load / small.size, (2 if up or about else 3) if large else None, up=up)
        if large is None or amount < round(large.size / small.size):
            return f"{readable(amount)} {small.symbol}".rstrip()
        amount = _roughly(load / large.size, None, up=up)
        return f"{readable(amount)} {'ton' if (amount, self.miles) == (1, True) else large.symbol}"

    def weight(self, tonnes: float) -> str:
        """Format a vehicle's weight or a limit on it: "7.5 t" or "8.27 tons"."""
        return self.weight_unit.text(tonnes)

    def height(self, metres: float) -> str:
        """Format a vehicle's height or width, or a limit on one: "4.1 m" or "13.5 ft"."""
        return self.height_unit.text(metres)

    def money(self, amount: float) -> str:
        """Give "£1,234.50" or "1,234.50 CHF". The currency is the user's text."""
        places = 2 + self.digits
        sign, digits = "-" if round(amount, places) < 0 else "", f"{abs(amount):,.{places}f}"
        if self.currency and unicodedata.category(self.currency[-1]) == "Sc":
            return f"{sign}{self.currency}{digits}"
        return f"{sign}{digits} {self.currency}".rstrip()

    def co2(self, kg: float) -> str:
        """Give "12.4 kg" or "27.3 lb"."""
        return self.co2_unit.text(kg)

    def fuel(self, litres: float) -> str:
        """Give "45.2 l" or "11.9 gal"."""
        return self.fuel_unit.text(litres)

    def cost(self, cost: float, *, fine: bool = False, exact: bool = False) -> str:
        """Format a cost as the money, time, distance or bare number that it is."""
        if self.minimised == "money":
            return self.money(cost)
        if self.minimised == "time":
            return self.duration(cost, fine=fine, exact=exact)
        return self.distance(cost, fine=fine, exact=exact)

    @property
    def stored_cost_unit(self) -> str:
        """The unit that costs have in files and in Python, if it is known."""
        if self.minimised == "money":
            return self.currency
        return self.stored_duration_unit if self.minimised == "time" else self.length_unit

    @property
    def stored_duration_unit(self) -> str:
        """The unit that durations have in files and in Python, if it is known."""
        return "s" if self.timed else self.length_unit

    @property
    def stored_load_unit(self) -> str:
        """The unit that loads have in files and in Python, if it is known."""
        return self.length_unit if self.loads_are_lengths else self.demand_unit

    @property
    def distance_unit(self) -> ShownUnit:
        if self.miles and self.length_unit:
            return ShownUnit(METRES_IN["mi"] / METRES_IN[self.length_unit], "mi")
        return ShownUnit(1000, "km") if self.length_unit == "m" else ShownUnit(1, self.length_unit)

    @property
    def lane_unit(self) -> ShownUnit:
        """For the length of all passes: lane-km or lane-miles, if the job counts lanes."""
        if not (self.words.counts_lanes and self.length_unit):
            return self.distance_unit
        is_miles = self.miles or self.length_unit in ("mi", "ft", "yd")
        unit, symbol = ("mi", "lane-miles") if is_miles else ("km", "lane-km")
        return ShownUnit(METRES_IN[unit] / METRES_IN[self.length_unit], symbol)

    @property
    def short_distance_unit(self) -> ShownUnit:
        """For one street's length or one turn's cost: feet with miles, or else the stored unit."""
        if self.miles and self.length_unit not in ("", "mi"):
            return ShownUnit(METRES_IN["ft"] / METRES_IN[self.length_unit], "ft")
        return ShownUnit(1, self.length_unit)

    @property
    def long_distance_unit(self) -> ShownUnit:
        """For a length that a bare number is typed for: miles, or else the stored unit."""
        return self.distance_unit if self.miles else ShownUnit(1, self.length_unit)

    @property
    def duration_unit(self) -> ShownUnit:
        return ShownUnit(SECONDS_PER_HOUR, "h") if self.timed else self.distance_unit

    @property
    def cost_unit(self) -> ShownUnit:
        if self.minimised == "money":
            return ShownUnit(1, self.currency)
        return self.duration_unit if self.minimised == "time" else self.distance_unit

    @property
    def speed_unit(self) -> ShownUnit:
        return ShownUnit(_KM_IN_MILE, "mph") if self.miles else ShownUnit(1, "km/h")

    @property
    def load_unit(self) -> ShownUnit:
        """With miles, kilograms are shown as pounds, tonnes as short tons and lengths as miles."""
        if self.loads_are_lengths:
            return self.long_distance_unit
        stored = UNITS.get(self.demand_unit.casefold()) if self.miles else None
        if stored == UNITS["kg"]:
            return ShownUnit(_KG_IN_POUND, "lb")
        return self.weight_unit if stored == UNITS["t"] else ShownUnit(1, self.demand_unit)

    @property
    def capacity_unit(self) -> ShownUnit:
        """A truck holds tons or tonnes of salt, though a street takes pounds or kilograms."""
        return self._mass_units[1] if self.words.is_spread and self._mass_units else self.load_unit

    @property
    def _mass_units(self) -> tuple[ShownUnit, ShownUnit] | None:
        """For a small load and for a large one. Without miles, pounds and tons stay as typed."""
        stored = UNITS.get(self.demand_unit.casefold())
        if not stored or stored.quantity != "mass":
            return None
        if not self.miles and stored.symbol not in ("kg", "t"):
            return None
        tonnes, small = size_of(stored, miles=self.miles), "lb" if self.miles else "kg"
        large = self.weight_unit._replace(size=self.weight_unit.size / tonnes)
        return ShownUnit(UNITS[small].size / tonnes, small), large

    @property
    def rate_unit(self) -> ShownUnit:
        """For the spread rate, which is stored per km: "kg/km", or in winter "lb/lane-mile"."""
        size, symbol = self._mass_units[0] if self._mass_units else (1, self.demand_unit)
        km, per = (_KM_IN_MILE, "mi") if self.miles else (1, "km")
        if self.words.counts_lanes:
            per = "lane-mile" if self.miles else "lane-km"
        return ShownUnit(size / km, f"{symbol}/{per}" if symbol else f"per {per}")

    @property
    def weight_unit(self) -> ShownUnit:
        return ShownUnit(TONNES_IN_SHORT_TON, "tons") if self.miles else ShownUnit(1, "t")

    @property
    def height_unit(self) -> ShownUnit:
        return ShownUnit(METRES_IN["ft"], "ft") if self.miles else ShownUnit(1, "m")

    @property
    def co2_unit(self) -> ShownUnit:
        return ShownUnit(_KG_IN_POUND, "lb") if self.miles else ShownUnit(1, "kg")

    @property
    def fuel_unit(self) -> ShownUnit:
        return ShownUnit(UNITS["gal"].size, "gal") if self.miles else ShownUnit(1, "l")

    @property
    def fuel_per_distance_unit(self) -> ShownUnit:
        """For a rate that is stored in litres per km."""
        if self.miles:
            return _Economy(UNITS["gal"].size / _KM_IN_MILE, "mpg")
        return ShownUnit(0.01, "l/100 km")

    @property
    def cost_per_distance_unit(self) -> ShownUnit:
        """For a rate that is stored per km: "£/km", or "£/mi"."""
        size, per = (1 / _KM_IN_MILE, "mi") if self.miles else (1, "km")
        return ShownUnit(size, f"{self.currency}/{per}" if self.currency else f"per {per}")

    @property
    def co2_per_distance_unit(self) -> ShownUnit:
        """For a rate that is stored in kg per km."""
        if self.miles:
            return ShownUnit(_KG_IN_POUND / _KM_IN_MILE, "lb/mi")
        return ShownUnit(1, "kg/km")


def _roughly(amount: float, digits: int | None, *, up: bool) -> float:
    """Round to so many digits. With None: two, but tenths below 100 and units from there."""
    if amount <= 0:
        return 0
    places = (digits or 2) - 1 - math.floor(math.log10(amount))
    if digits is None:
        places = max(places, 1 if amount < 100 else 0)
    scaled = round(amount * 10.0**places, 6)
    return tidy(round((math.ceil(scaled) if up else math.floor(scaled + 0.5)) / 10.0**places, 12))
