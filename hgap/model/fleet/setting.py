"""The kinds of setting that a fleet has, and what each accepts."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from hgap.errors import InputError
from hgap.model.fleet.vehicle_type import checked_types
from hgap.text.amounts import pairs_in
from hgap.text.days import UnclearDay, day_named, days_in
from hgap.text.numbers import require_amount, require_count
from hgap.text.times import Time, UnclearTime, checked_time, clock_text, time_of_day

Kind = Literal[
    "cost",
    "limit",
    "speed",
    "switch",
    "counts",
    "junctions",
    "choice",
    "clock",
    "deadlines",
    "types",
    "days",
    "day",
    "rate",
    "label",
    "measure",
]
"""A cost is added to a route's duration, and a limit caps that. Both are seconds with speeds."""


@dataclass(frozen=True)
class Setting:
    """A field of `Fleet`. Its flag, its form field and its entry in a project follow from this."""

    name: str
    kind: Kind
    noun: str
    """How messages refer to it: "the U-turn cost"."""
    flag_help: str
    label: str
    """The label of its form field."""
    explanation: str
    metavar: str = "C"
    timed_unit: tuple[str, int] = ("seconds", 1)
    """What a planner types it in once there are speeds, and that unit's size."""
    choices: tuple[str, ...] = ()
    needs_coordinates: bool = False
    project_format: int = 1
    """The first format of the project file that has it."""
    irregular_flag: str = ""
    """The flag, where that is not its name."""

    @property
    def flag(self) -> str:
        return self.irregular_flag or "--" + self.name.replace("_", "-")

    @property
    def is_in_cost_unit(self) -> bool:
        return self.kind in ("cost", "limit")

    def checked(self, value: Any) -> Any:
        """The value in its stored form, unless it makes no sense."""
        what = self.noun[0].upper() + self.noun[1:]
        if self.kind == "junctions":
            return junction_ids(value)
        if self.kind == "types":
            return checked_types(value)
        if self.kind in ("days", "day"):
            return _days(value, what, self.kind == "day")
        if self.kind == "deadlines":
            return _deadlines(value)
        if self.kind == "clock":
            return None if value in (None, "") else _clock(str(value).strip(), what)
        if self.kind == "label":
            return _label(value, what)
        if self.kind in ("measure", "rate") and value is None:
            return None
        if self.kind == "rate":
            require_amount(value, what)
        if self.kind in ("choice", "measure") and value not in self.choices:
            raise InputError(f"{what} is {value!r}, but must be {' or '.join(self.choices)}.")
        if self.kind == "counts" and value is not None:
            value = tuple(value)
            for count in value:
                require_count(count, what, 0, 1_000_000)
        if self.kind == "cost" or (self.kind in ("limit", "speed") and value is not None):
            require_amount(value, what)
            if value == 0 and self.kind != "cost":
                raise InputError(f"{what} must be above 0. Leave it out to switch it off.")
        return value


def junction_ids(ids: tuple[str, ...]) -> tuple[str, ...]:
    """Give junction ids as text, in order, each once."""
    return (ids,) if isinstance(ids, str) else tuple(dict.fromkeys(map(str, ids)))


def _label(value: Any, what: str) -> str:
    label = "" if value is None else value.strip() if isinstance(value, str) else None
    if label is None or len(label) > 12 or not label.isprintable():
        raise InputError(f"{what} must be a short label of at most 12 characters, such as EUR.")
    return label


def _clock(text: str, what: str) -> str:
    hour = re.fullmatch(r"(\d{1,2})|([1-9]|\d\d)\.([0-5]\d)", text)
    try:
        return clock_text(time_of_day(f"{hour[1] or hour[2]}:{hour[3] or '00'}" if hour else text))
    except UnclearTime as error:
        raise InputError(f"{what} is {text!r}, {error}.") from None


def _deadlines(given: Any) -> tuple[tuple[int, Time], ...]:
    """From "1=2,2=4", a mapping, or pairs."""
    if isinstance(given, str):
        given = pairs_in(given)
    deadlines: dict[int, Time] = {}
    for pair in given.items() if isinstance(given, Mapping) else given:
        label = len(pair) == 2 and re.fullmatch(
            r"(?i)(?:p|priority)? ?([1-9]\d{0,5})", str(pair[0])
        )
        if not label:
            raise InputError("Write each deadline as PRIORITY=TIME, as in 1=2,2=4 or 1=7:30.")
        if (priority := int(label[1])) in deadlines:
            raise InputError(f"Priority {priority} has two deadlines. Keep one.")
        deadlines[priority] = checked_time(pair[1], f"The deadline of priority {priority}")
    return tuple(sorted(deadlines.items()))


def _days(given: Any, what: str, is_one: bool) -> Any:
    text = given if isinstance(given, str) else ",".join(map(str, given or ()))
    try:
        if re.search(r"\d", text):
            raise UnclearDay("but must name the days, as in Mon or Mon-Fri")
        return (day_named(text) if text else None) if is_one else days_in(text)
    except UnclearDay as error:
        raise InputError(f"{what} is {text!r}, {error}.") from None
