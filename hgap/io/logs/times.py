"""Dates and times as trackers write them."""

import math
import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from hgap.io.quoting import quoted
from hgap.jit.arrays import Floats
from hgap.model import InputError
from hgap.text.accents import unaccented
from hgap.text.times import DAY

DATE_ORDERS = ("day-first", "month-first")
_EPOCH = datetime(1970, 1, 1)
_SPREADSHEET_EPOCH = 25569
"""The number that spreadsheets have for 1 January 1970."""
_LAST = 7_258_118_400
"""The year 2200."""
_HOURS_EAST = {
    **dict.fromkeys(("z", "utc", "gmt", "wet"), 0),
    **{"bst": 1, "west": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3},
    **{"nst": -3.5, "ndt": -2.5, "ast": -4, "adt": -3, "est": -5, "edt": -4, "cst": -6, "cdt": -5},
    **{"mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10, "msk": 3},
    **{"jst": 9, "awst": 8, "acst": 9.5, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
}
_NORTH_AMERICA = {
    "atlantic": "Halifax",
    "eastern": "New_York",
    "central": "Chicago",
    "mountain": "Denver",
    "pacific": "Los_Angeles",
}
_WINDOWS_ZONES = {
    f"{name} {ending}".strip(): f"America/{city}"
    for name, city in _NORTH_AMERICA.items()
    for ending in ("", "time", "standard time", "daylight time")
}
"""Windows says "Eastern Standard Time" in summer too."""
_MONTHS = (
    "jan ene gen, feb fev, mar mrz mrt, apr avr abr, may mai mei mag, jun juin giu, jul juil lug, "
    "aug aou ago, sep set, oct okt ott out, nov, dec dez dic"
)
_MONTH = {name: n for n, names in enumerate(_MONTHS.split(","), 1) for name in names.split()}
_CLOCK = re.compile(
    r"(?<!\d)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?"
    r"|(?<=\d[ T])(\d\d?)\.(\d\d)\.(\d\d)(?![\d.])"
)
_AFTER_CLOCK = re.compile(
    r"\s*(?:([ap])\.? ?m\b\.?|uhr)?\s*(.*?)\s*(?:\(.*\)|\[.*\])?", re.I | re.S
)
_OFFSET = re.compile(r"(?:utc|gmt)? ?([+-])(\d\d?):?(\d\d)?")
_COMPACT = re.compile(r"((?:19|20)\d{6})[ T_]?(\d\d)(\d\d)(\d\d(?:\.\d+)?)(\D.*)?")
_NUMBER = re.compile(r"\d{1,19}(?:[.,]\d*)?(?:[eE]\+?\d\d?)?")
_YEAR_LAST = re.compile(r"(.*?)\s*\b((?:19|20)\d\d)")


class Moments(NamedTuple):
    """A time for each cell, which is NaN where the cell holds none."""

    seconds: Floats
    """Since 1970. A time with no zone is counted as UTC."""
    offsets: Floats
    """The seconds by which its zone is ahead of UTC, or NaN if it names none."""


class _Reading(NamedTuple):
    day_first: float
    month_first: float
    offset: float = math.nan
    is_number: bool = False


_NONE = _Reading(math.nan, math.nan)


def zone_named(text: str) -> tzinfo:
    """The zone that a user names, as in America/New_York, EST or +01:00."""
    if not math.isnan(offset := _offset(text.strip().casefold())):
        return fixed_zone(offset)
    try:
        return ZoneInfo(_WINDOWS_ZONES.get(text.strip().casefold(), text.strip()))
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"{quoted(text)} is no time zone. Write it as America/New_York, UTC or +01:00."
        ) from None


def fixed_zone(offset: float) -> tzinfo:
    """The zone that is always so many seconds ahead of UTC."""
    return timezone(timedelta(seconds=offset)) if offset else UTC


def is_dated(cell: str) -> bool:
    """Whether it is text with a date, and perhaps a time."""
    reading = _reading(cell)
    return not reading.is_number and (reading.day_first >= DAY or reading.month_first >= DAY)


def has_clock(cell: str) -> bool:
    """Whether it is text with a time of day, and perhaps a date."""
    return bool(_CLOCK.search(cell[:100]) or _COMPACT.fullmatch(cell))


def joined(day: str, clock: str) -> str:
    """One cell for a date and a time that have a column each. A workbook's date is at midnight."""
    if found := _CLOCK.search(day):
        day = day[: found.start()]
    if re.fullmatch(r"\d{1,6}", clock):
        clock = "{}{}:{}{}:{}{}".format(*clock.zfill(6))
    elif re.fullmatch(r"0[.,]\d+", clock):
        minutes, seconds = divmod(round(float(clock.replace(",", ".")) * DAY) % DAY, 60)
        clock = f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return f"{day} {clock}" if day and clock else ""


def read_times(cells: Sequence[str], dates: str, notes: list[str]) -> Moments:
    """`dates` is one of `DATE_ORDERS`, or empty to let the cells tell."""
    kind = np.dtype((float, len(_NONE)))
    day_first, month_first, offsets, is_number = np.fromiter(map(_reading, cells), kind).T
    if (numbers := is_number > 0).any():
        seconds, offset = _numbers(day_first[numbers], notes)
        day_first[numbers], month_first[numbers], offsets[numbers] = seconds, seconds, offset
    if not dates and not np.array_equal(day_first, month_first, equal_nan=True):
        dates = _order_shown(cells, day_first, month_first, notes)
    seconds = month_first if dates == "month-first" else day_first
    seconds = np.where((seconds >= 0) & (seconds < _LAST), seconds, np.nan)
    return Moments(seconds - np.nan_to_num(offsets), offsets.copy())


def in_zone(seconds: Floats, zone: tzinfo, fold: int = 0) -> Floats:
    """Times that were counted as UTC, though they are this zone's.

    Where the clocks go back, an hour comes twice. A `fold` of 1 takes the second.
    """
    quarters, which = np.unique(seconds // 900, return_inverse=True)
    clocks = (_EPOCH + timedelta(seconds=900 * quarter) for quarter in quarters.tolist())
    offsets = [
        (zone.utcoffset(clock.replace(fold=fold)) or timedelta()).total_seconds()
        for clock in clocks
    ]
    return seconds - np.array(offsets)[which]


def _order_shown(cells: Sequence[str], by_day: Floats, by_month: Floats, notes: list[str]) -> str:
    """The order under which more cells are dates, or else under which the days lie together."""
    unread = [int(np.isnan(seconds).sum()) for seconds in (by_day, by_month)]
    if unread[0] != unread[1]:
        return DATE_ORDERS[unread[0] > unread[1]]
    first = int(np.argmax(np.nan_to_num(by_day) != np.nan_to_num(by_month)))
    spans = [np.nanmax(seconds) - np.nanmin(seconds) for seconds in (by_day, by_month)]
    one, other = (
        f"{day.day} {day:%B}"
        for day in (_EPOCH + timedelta(np.nan_to_num(s[first]) // DAY) for s in (by_day, by_month))
    )
    if min(spans) < 12 * DAY and max(spans) > 27 * DAY:
        is_month_first = bool(spans[0] > spans[1])
        notes.append(
            f"{quoted(cells[first])} was read as {other if is_month_first else one}, since that "
            "puts the days next to each other."
        )
        return DATE_ORDERS[is_month_first]
    raise UnclearDates(
        f"The date in {quoted(cells[first])} could be {one} or {other}. Say which comes first "
        "(--dates day-first or --dates month-first on the command line)."
    )


class UnclearDates(InputError):
    """The dates could have the day first, or the month. `dates=` or `--dates` settles it."""


def _numbers(values: Floats, notes: list[str]) -> tuple[Floats, float]:
    """Unix time in any of its units, a spreadsheet's days, or seconds from the start."""
    usual = float(np.median(values))
    if usual > 1e8:
        return values / 1000 ** max(0, math.floor(math.log10(usual / 1e7) / 3)), 0
    if 30_000 < usual < 80_000 and np.ptp(values) < 400 and (values % 1).any():
        return np.round((values - _SPREADSHEET_EPOCH) * DAY, 1), math.nan
    notes.append("The times are bare numbers, and were read as seconds.")
    return values, math.nan


def _reading(cell: str) -> _Reading:
    if cell[4:5] == "-" and cell[13:14] == ":":
        try:
            moment = datetime.fromisoformat(cell)
        except ValueError:
            pass
        else:
            ahead = moment.utcoffset()
            seconds = (moment.replace(tzinfo=None) - _EPOCH).total_seconds()
            return _Reading(seconds, seconds, math.nan if ahead is None else ahead.total_seconds())
    if len(cell) > 100:
        return _NONE
    if found := _CLOCK.search(cell):
        day, after = cell[: found.start()], cell[found.end() :]
        clock = found.groups()[:3] if found[1] else found.groups()[3:]
    elif found := _COMPACT.fullmatch(cell):
        day, clock, after = found[1], found.groups()[1:4], found[5] or ""
    elif _NUMBER.fullmatch(cell):
        return _Reading(float(cell.replace(",", ".")), math.nan, is_number=True)
    else:
        return _Reading(*_days(cell)) if cell.strip() else _NONE
    by_day, by_month, offset, half = _around_clock(day, after)
    hours, minutes, rest = int(clock[0]), int(clock[1]), float((clock[2] or "0").replace(",", "."))
    if hours > (12 if half else 24) or minutes > 59 or rest >= 61:
        return _NONE
    seconds = 3600 * (hours % 12 + 12 * (half == "p") if half else hours) + 60 * minutes + rest
    return _Reading(by_day + seconds, by_month + seconds, offset)


@lru_cache(4096)
def _around_clock(before: str, after: str) -> tuple[float, float, float, str]:
    """The date by either order, the zone's offset, and "a" or "p" for the half of the day."""
    found = _AFTER_CLOCK.fullmatch(after)
    half, zone = ((found[1] or "").lower(), found[2].casefold()) if found else ("", "")
    if not before.strip() and zone and math.isnan(_offset(zone)):
        before, zone = zone, ""
    elif year := _YEAR_LAST.fullmatch(zone):
        before, zone = f"{before} {year[2]}", year[1]
    offset = _offset(zone)
    if zone and math.isnan(offset):
        return math.nan, math.nan, math.nan, ""
    by_day, by_month = _days(before) if before.strip() else (0, 0)
    return by_day, by_month, offset, half


def _offset(zone: str) -> float:
    if found := _OFFSET.fullmatch(zone):
        seconds = 3600 * int(found[2]) + 60 * int(found[3] or 0)
        return math.nan if seconds >= DAY else -seconds if found[1] == "-" else seconds
    return 3600 * _HOURS_EAST.get(zone, math.nan)


def _days(text: str) -> tuple[float, float]:
    """A date's midnight, if the day comes first, and if the month does."""
    numbers = re.findall(r"\d+", text)
    words = re.findall(r"[a-z]{3,}", unaccented(text).casefold())
    months = [month for word in words if (month := _MONTH.get(word[:4]) or _MONTH.get(word[:3]))]
    if len(numbers) == 1 and len(digits := numbers[0]) in (5, 8):
        if len(digits) == 5:
            return ((int(digits) - _SPREADSHEET_EPOCH) * DAY,) * 2
        numbers = [digits[:4], digits[4:6], digits[6:]]
    if months and len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return (_midnight(year, months[-1], day),) * 2
    if len(numbers) != 3:
        return math.nan, math.nan
    if len(numbers[0]) == 4:
        return (_midnight(*numbers),) * 2
    first, second, year = numbers
    by_day, by_month = _midnight(year, second, first), _midnight(year, first, second)
    # Nobody who writes dots puts the month first, unless the numbers show it.
    return (by_day, by_day) if "." in text and not math.isnan(by_day) else (by_day, by_month)


def _midnight(year: str, month: int | str, day: str) -> float:
    try:
        found = date(int(year) + (2000 if len(year) < 3 else 0), int(month), int(day))
    except (ValueError, OverflowError):
        return math.nan
    return (found - _EPOCH.date()).days * DAY
