"""Settings that are typed as text, with or without a unit, as on the command line."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from hgap.editing.reading_notes import OF_THE_RATE
from hgap.io.attributes.columns import load_unit, unit_of
from hgap.io.attributes.load_names import load_factor, load_name
from hgap.io.quoting import quoted
from hgap.io.tables.rate_headers import STORED_UNITS
from hgap.io.typed_rate import split_rate
from hgap.model import InputError, Instance
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.fleet.setting import Setting, says_off
from hgap.text.amounts import (
    UnclearAmount,
    amount_in,
    factor,
    number_in,
    one_currency,
    pairs_in,
    split_amount,
)
from hgap.text.formats import Formats
from hgap.text.numbers import tidy
from hgap.text.times import DAY, Time, UnclearTime, duration, is_a_time, service_duration
from hgap.text.units import SECONDS_PER_HOUR, UNITS, unit_named

_NEEDS_A_SPEED = "which is a time, and needs a driving speed (--drive-speed on the command line)"


class TypedSettings:
    """Reads amounts into the units that `formats` says are stored, and notes its doubts.

    `miles` settles what a ton is, and None asks.
    """

    def __init__(self, formats: Formats, miles: bool | None, notes: list[str]) -> None:
        self._formats, self._miles, self._notes = formats, miles, notes
        self._doubts: list[str] = []

    def fleet(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Fields of `Fleet`. A rate's currency becomes the fleet's, unless that has one."""
        values = dict(given)
        for setting in SETTINGS:
            text = given.get(setting.name)
            is_amount = setting.is_in_cost_unit or setting.name in STORED_UNITS
            if setting.kind in ("deadlines", "cycles") and text and not says_off(text):
                values[setting.name] = self._by_priority(text, setting.kind.removesuffix("s"))
            elif setting.kind == "spread" and isinstance(text, str) and not says_off(text):
                self._notes[:] = [note for note in self._notes if not note.startswith(OF_THE_RATE)]
                with self._reading(OF_THE_RATE, text):
                    values[setting.name] = self._rate(text)
            elif is_amount and isinstance(text, str):
                noun = f"{setting.noun[0].upper()}{setting.noun[1:]}"
                with self._reading(f"{noun} ({setting.flag})", text):
                    values[setting.name] = self._setting(text, setting)
        rates = (text for name in STORED_UNITS if isinstance(text := given.get(name), str))
        if (currency := one_currency(rates)) and not self._formats.currency:
            values.setdefault("currency", currency)
        return values

    def capacity(self, given: float | str) -> float:
        """It is in the unit of the demands."""
        if not isinstance(given, str):
            return given
        with self._reading("The capacity (--capacity)", given):
            number = math.inf if says_off(given) else _bare_number(given)
            return self._load(given) if number is None else number

    def capacities(
        self, instance: Instance, given: Mapping[str, float | str | None], units: dict[str, str]
    ) -> dict[str, float]:
        """The instance's for further loads, with these. `units` gains those that only they name."""
        capacities = dict(instance.capacities)
        for typed, amount in given.items():
            name = load_name(str(typed), (*instance.load_names, *capacities))
            what = f"The capacity for {name} (--capacity)"
            self._notes[:] = [note for note in self._notes if not note.startswith(what)]
            with self._reading(what, str(amount)):
                most = self._further_load(name, str(typed), amount, units)
            capacities[name] = most
        return {name: most for name, most in capacities.items() if most != math.inf}

    def _further_load(
        self, name: str, typed: str, given: float | str | None, units: dict[str, str]
    ) -> float:
        if given is None or says_off(given):
            return math.inf
        number = _bare_number(given) if isinstance(given, str) else given
        unit = unit_of(typed) if load_unit(typed) else None
        if number is None:
            if (amount := split_amount(str(given))) is None or amount.currency:
                raise UnclearAmount("but must be a number, with or without a unit such as m3 or kg")
            number, unit = number_in(amount, self._doubts), amount.unit or unit
        size = load_factor(unit, name, units, miles=self._miles, notes=self._doubts)
        return number if size == 1 else tidy(number * size)

    @contextmanager
    def _reading(self, what: str, text: str) -> Iterator[None]:
        """Name the setting in a refusal, and in a note on each doubt."""
        self._doubts = []
        try:
            yield
        except (UnclearAmount, UnclearTime) as error:
            raise InputError(f"{what} is {quoted(text)}, {error}.") from None
        self._notes += [f"{what} is {quoted(text)}, where {doubt}." for doubt in self._doubts]

    def _setting(self, text: str, setting: Setting) -> float:
        if (number := _bare_number(text)) is not None and setting.name != "fuel_per_km":
            is_hours = setting.kind == "limit" and self._formats.timed and number > 0
            return tidy(number * SECONDS_PER_HOUR) if is_hours else number
        if setting.name in STORED_UNITS:
            return self._in_unit(text, STORED_UNITS[setting.name])
        return self._seconds(text, setting) if self._formats.timed else self._length(text)

    def _in_unit(self, text: str, unit: str) -> float:
        return amount_in(text, unit, miles=self._miles, notes=self._doubts)

    def _load(self, text: str) -> float:
        unit = self._formats.stored_load_unit
        digits, _, word = text.strip().rpartition(" ")
        # The demands may be counted in any word, such as "bins".
        if unit and word.casefold() == unit.casefold() and (count := _bare_number(digits)):
            return count
        if self._formats.loads_are_lengths and not _is_a_length(text):
            raise UnclearAmount(
                "but the streets have no demands, so a capacity is the length that a vehicle "
                "serves. Give a length, a column of demands (--column demand=HEADER), or a spread "
                "rate (--rate)"
            )
        if not unit_named(unit) and self._formats.length_unit and _is_a_length(text):
            raise UnclearAmount(
                "which is a length, but with demands or a spread rate it is what a vehicle "
                "carries. Give a plain number"
            )
        if not unit_named(unit):
            raise UnclearAmount(self._in_no_unit())
        return self._in_unit(text, unit)

    def _rate(self, text: str) -> float:
        amount, load, per = split_rate(text)
        rate = number_in(amount, self._doubts) * UNITS["km"].size / per.size
        if amount.unit is None and rate > 0 and self._formats.miles:
            self._doubts.append(f"a bare number is for each km (for a mile, write {text}/mi)")
        if load is None or not rate:
            return tidy(rate)
        if not (stored := unit_named(self._formats.demand_unit)):
            raise UnclearAmount(self._in_no_unit())
        if load.quantity != stored.quantity:
            raise UnclearAmount(
                f"which is a {load.quantity}, but the demands are in {self._formats.demand_unit}"
            )
        return tidy(rate * factor(load, stored, miles=self._miles, notes=self._doubts))

    def _in_no_unit(self) -> str:
        unit = self._formats.stored_load_unit
        known = f"are in {unit}" if unit else 'name no unit, as "demand (kg)" would'
        return f"but the demands {known}. Give a plain number"

    def _length(self, text: str) -> float:
        amount = split_amount(text)
        if amount and not amount.unit:
            return number_in(amount, self._doubts)
        if is_a_time(text) and not _is_a_length(text):
            raise UnclearAmount(_NEEDS_A_SPEED)
        if not self._formats.length_unit:
            raise UnclearAmount("but the streets' lengths have no unit. Give a plain number")
        return self._in_unit(text, self._formats.length_unit)

    def _seconds(self, text: str, setting: Setting) -> float:
        _require_no_length(text, may_be_minutes=setting.kind == "limit")
        amount = split_amount(text)
        if amount and amount.unit:
            return self._in_unit(text, "s")
        if setting.kind != "limit":
            return service_duration(text, timed=True)
        try:
            return duration(text)
        except UnclearTime:
            raise UnclearTime("but must be a length of time: write 7.5 or 7:30") from None

    def _by_priority(self, given: Any, noun: str) -> Any:
        """Times stay as typed, since the start time bears on them. Lengths become numbers."""
        pairs = pairs_in(given) if isinstance(given, str) else given
        if not isinstance(pairs, Iterable):
            return given
        return [
            [pair[0], self._time(f"The {noun} of priority {pair[0]}", pair[1])]
            if isinstance(pair, list | tuple) and len(pair) == 2
            else pair
            for pair in (pairs.items() if isinstance(pairs, Mapping) else pairs)
        ]

    def _time(self, what: str, time: Time) -> Time:
        if not isinstance(time, str) or not _is_a_length(time):
            return time
        with self._reading(what, time):
            if not self._formats.timed:
                return self._length(time)
            _require_no_length(time, may_be_minutes=True)
        return time


def _bare_number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def _is_a_length(text: str) -> bool:
    amount = split_amount(text)
    return bool(amount and amount.unit and amount.unit.quantity == "length")


def _require_no_length(text: str, *, may_be_minutes: bool) -> None:
    """With speeds, "90 m" may be minutes, but no more of them than a day has."""
    amount = split_amount(text)
    if not amount or not _is_a_length(text):
        return
    if not (
        may_be_minutes and amount.word == "m" and amount_in(text, "m") * UNITS["min"].size <= DAY
    ):
        raise UnclearAmount(
            "which is a length, but with speeds it must be a time, such as 20 s, 5 min or 2 h"
        )
