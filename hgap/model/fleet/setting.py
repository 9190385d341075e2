"""The kinds of setting that a fleet has, and what each accepts."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

from hgap.errors import InputError
from hgap.model.fleet.breaks import checked_breaks
from hgap.model.fleet.candidates import checked_candidates
from hgap.model.fleet.sites import checked_sites
from hgap.model.fleet.vehicle_type import checked_types
from hgap.model.limits import MOST_PASSES
from hgap.text.amounts import pairs_in
from hgap.text.days import UnclearDay, day_named, days_in
from hgap.text.jobs import SPELLINGS
from hgap.text.numbers import require_amount, require_count
from hgap.text.phrases import either
from hgap.text.times import (
    Time,
    UnclearTime,
    checked_time,
    clock_text,
    is_a_span,
    service_duration,
    time_of_day,
)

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
    "span",
    "sites",
    "candidates",
    "role",
]
"""A cost is added to a route's duration, and a limit caps that. Both are seconds with speeds."""
_OFF = {"passes": (), "spread": None, "cycles": (), "breaks": (), "job": None}
_OFF |= {"span": None, "sites": (), "candidates": ()}
"""The kinds that a word switches off, as over a project, and their values then."""
_FROM_A_COLUMN = (
    "To read them from a column, choose it (--column passes=HEADER on the command line)."
)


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
        if self.kind in _OFF and (value is None or says_off(value)):
            return _OFF[self.kind]
        if self.kind == "junctions":
            return junction_ids(value)
        if self.kind == "types":
            return checked_types(value)
        if self.kind in ("days", "day"):
            return _days(value, what, self.kind == "day")
        if self.kind == "deadlines":
            return _times(value, "deadline", "1=2,2=4 or 1=7:30")
        if self.kind == "cycles":
            return _cycles(value)
        if self.kind == "spread":
            return _spread(value, what)
        if self.kind == "job":
            return _job(value, self.choices)
        if self.kind == "passes":
            return _passes(value)
        if self.kind == "breaks":
            return checked_breaks(value)
        if self.kind == "sites":
            return checked_sites(value)
        if self.kind == "candidates":
            return checked_candidates(value)
        if self.kind == "span":
            return _span(value, what)
        if self.kind == "clock":
            return None if value in (None, "") else _clock(str(value).strip(), what)
        if self.kind == "label":
            return _label(value, what)
        if self.kind in ("measure", "rate") and value is None:
            return None
        if self.kind == "rate":
            require_amount(value, what)
        if self.kind in ("choice", "measure", "role") and value not in self.choices:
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


def says_off(value: object) -> bool:
    """Whether it is a word that switches a setting off."""
    return isinstance(value, str) and value.strip().casefold() in ("", "none", "off")


def _spread(value: Any, what: str) -> float | None:
    if isinstance(value, str):
        raise InputError(
            f"{what} is {value!r}, but a Fleet takes a number, in the demands' unit for each km. "
            'For a unit, read it with the network: hgap.read(..., fleet={"rate": "20 kg/km"}).'
        )
    require_amount(value, what)
    return value or None


def _span(value: Any, what: str) -> Time | None:
    """A length of time as typed. A bare number is seconds with speeds."""
    try:
        return value if service_duration(checked_time(value, what), timed=True) else None
    except (InputError, UnclearTime):
        raise InputError(
            f"{what} is {value!r}, but must be a length of time with its unit, such as 20 s."
        ) from None


def _job(value: Any, jobs: tuple[str, ...]) -> str:
    word = str(value).strip().casefold()
    if (job := SPELLINGS.get(word, word)) not in jobs:
        raise InputError(f"The job is {value!r}, but must be {either([*jobs, 'none'])}.")
    return job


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
    if not isinstance(given, Iterable):
        raise InputError(how)
    for item in given.items() if isinstance(given, Mapping) else given:
        pair = [part.strip() for part in item.split("=")] if isinstance(item, str) else item
        if not isinstance(pair, Sequence):
            raise InputError(how)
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


def _cycles(given: Any) -> tuple[tuple[int, Time], ...]:
    how = "Write each cycle as PRIORITY=TIME, as in 1=2h,2=4h. One limit for all routes is a shift."
    cycles = _by_priority(given, "cycles", how)
    for priority, time in cycles.items():
        if not is_a_span(time):
            raise InputError(
                f"The cycle of priority {priority} is {time!r}, but must be a length of time above "
                "0, such as 2h, 90 min or 1:30."
            )
    return tuple(cycles.items())


def _passes(given: Any) -> tuple[tuple[int, int], ...]:
    if isinstance(given, str | Real):
        items = filter(str.strip, re.split("[,;]", str(given)))
        given = [[part.strip() for part in ("0", *item.split("=", 1))][-2:] for item in items]
    how = "Write the passes as a number, or as PRIORITY=NUMBER, as in 2 or 2,1=4."
    passes = []
    for priority, typed in _by_priority(given, "numbers of passes", how, least=0).items():
        whole = re.fullmatch(r"([0-9]{1,9})(\.0+)?", str(typed))
        if not whole or not 1 <= int(whole[1]) <= MOST_PASSES:
            whose = f" of priority {priority}" if priority else ""
            is_a_header = re.fullmatch(r"\D+", str(typed))
            raise InputError(
                f"The number of passes{whose} is {typed!r}, but must be a whole number from 1 to "
                f"{MOST_PASSES}. {_FROM_A_COLUMN if is_a_header else how}"
            )
        passes.append((priority, int(whole[1])))
    return tuple(passes)


def _days(given: Any, what: str, is_one: bool) -> Any:
    text = given if isinstance(given, str) else ",".join(map(str, given or ()))
    try:
        if re.search(r"\d", text):
            raise UnclearDay("but must name the days, as in Mon or Mon-Fri")
        return (day_named(text) if text else None) if is_one else days_in(text)
    except UnclearDay as error:
        raise InputError(f"{what} is {text!r}, {error}.") from None
