"""The kinds of setting that a fleet has, and what each accepts."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from hgap.errors import InputError
from hgap.model.fleet.breaks import checked_breaks
from hgap.model.fleet.vehicle_type import checked_types
from hgap.model.limits import MOST_PASSES
from hgap.text.amounts import pairs_in
from hgap.text.days import UnclearDay, day_named, days_in
from hgap.text.jobs import SPELLINGS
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
    "passes",
    "spread",
    "cycles",
    "breaks",
    "job",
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
            return _times(value, "deadline", "1=2,2=4 or 1=7:30")
        if self.kind == "cycles":
            return _times(value, "cycle", "1=2h,2=4h")
        if self.kind == "passes":
            return _passes(value)
        if self.kind == "breaks":
            return checked_breaks(value)
        if self.kind == "clock":
            return None if value in (None, "") else _clock(str(value).strip(), what)
        if self.kind == "label":
            return _label(value, what)
        if self.kind in ("measure", "rate", "spread", "job") and value is None:
            return None
        if self.kind == "job":
            value = SPELLINGS.get(str(value), value)
        if self.kind in ("rate", "spread"):
            require_amount(value, what)
        if self.kind in ("choice", "measure", "job") and value not in self.choices:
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


def _by_priority(given: Any, plural: str, how: str, *, least: int = 1) -> dict[int, Any]:
    """From "1=2,2=4", a mapping, or pairs."""
    if isinstance(given, str):
        given = pairs_in(given)
    values: dict[int, Any] = {}
    for pair in given.items() if isinstance(given, Mapping) else given:
        label = len(pair) == 2 and re.fullmatch(r"(?i)(?:p|priority)? ?(\d{1,6})", str(pair[0]))
        if not label or (priority := int(label[1])) < least:
            raise InputError(how)
        if priority in values:
            who = f"Priority {priority} has" if priority else "The other streets have"
            raise InputError(f"{who} two {plural}. Keep one.")
        values[priority] = pair[1]
    return dict(sorted(values.items()))


def _times(given: Any, noun: str, example: str) -> tuple[tuple[int, Time], ...]:
    times = _by_priority(given, f"{noun}s", f"Write each {noun} as PRIORITY=TIME, as in {example}.")
    return tuple(
        (p, checked_time(time, f"The {noun} of priority {p}")) for p, time in times.items()
    )


def _passes(given: Any) -> tuple[tuple[int, int], ...]:
    if isinstance(given, str | int | float):
        items = filter(str.strip, re.split("[,;]", str(given)))
        given = [[part.strip() for part in ("0", *item.split("=", 1))][-2:] for item in items]
    how = "Write the passes as a number, or as PRIORITY=NUMBER, as in 2 or 2,1=4."
    passes = []
    for priority, typed in _by_priority(given or (), "numbers of passes", how, least=0).items():
        count = (
            int(typed) if isinstance(typed, str) and re.fullmatch("[0-9]{1,9}", typed) else typed
        )
        require_count(count, "The number of passes", 1, MOST_PASSES)
        passes.append((priority, count))
    return tuple(passes)


def _days(given: Any, what: str, is_one: bool) -> Any:
    text = given if isinstance(given, str) else ",".join(map(str, given or ()))
    try:
        if re.search(r"\d", text):
            raise UnclearDay("but must name the days, as in Mon or Mon-Fri")
        return (day_named(text) if text else None) if is_one else days_in(text)
    except UnclearDay as error:
        raise InputError(f"{what} is {text!r}, {error}.") from None
