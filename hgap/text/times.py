"""Times as people type them and as spreadsheets store them.

A time is kept as it was typed, since its meaning depends on the speeds and the start time, which
may be set later. A number, as opposed to text, is seconds with speeds, and otherwise in the
streets' own unit.
"""

import re
from collections.abc import Collection

from hgap.errors import InputError
from hgap.text.numbers import LARGEST_AMOUNT, plain, tidy
from hgap.text.units import SECONDS_PER_HOUR

Time = float | str
DAY = 24 * SECONDS_PER_HOUR

_LONGEST_NIGHT = 16 * SECONDS_PER_HOUR
"""A bare number is not taken for an hour of the clock that lies further from the start."""
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?")
_COLONS = re.compile(r"(?:(\d) days?, )?(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_HALF_DAY = re.compile(r"(\d{1,2})(?:[:.]?([0-5]\d)(?::([0-5]\d))?)? ?([ap])\.? ?m\.?")
_MILITARY = re.compile(r"([01]?\d|2[0-4])([0-5]\d)(?: ?hrs)?")
_WITH_WORD = re.compile(r"([01]?\d|2[0-4])(?:[:.]([0-5]\d))? ?(?:uhr|uur|u|o'clock)")
_WITH_UNITS = re.compile(
    r"(?:(\d+\.?\d*) ?(?:h|hrs?|hours?))? ?(?:(\d+\.?\d*) ?(?:m|mins?|minutes?))? ?"
    r"(?:(\d+\.?\d*) ?(?:s|secs?|seconds?))?"
)
_WITH_LETTER = re.compile(r"(\d{1,2})(?: ?[hu] ?([0-5]\d)|:([0-5]\d) ?(?:h|hs|hrs?)\.?)")
"""6h30, 6u30 and 6:30 h."""
_HOUR_WITH_LETTER = re.compile(r"([01]?\d|2[0-4])(?:\.([0-5]\d))? ?h")
_SPREADSHEET_DAY = re.compile(r"(?:1899-12-3[01]|1900-01-0([1-9])|1904-01-01)[ t](?=\d)")
_NAMED = {"noon": "12:00", "midday": "12:00", "midnight": "24:00"}


class UnclearTime(ValueError):
    """Its message goes on from the time as typed: "which could mean ..."."""


def is_a_time(text: str) -> bool:
    """Whether it is a time under some speeds and start time."""
    text = _tidied(text)
    patterns = (_NUMBER, _COLONS, _MILITARY, _WITH_UNITS)
    return bool(text) and (any(p.fullmatch(text) for p in patterns) or _of_day(text) is not None)


def is_a_span(time: object) -> bool:
    """Whether it is a length of time above 0, or a distance in its place, and no time of day."""
    if not isinstance(time, str):
        return isinstance(time, int | float) and 0 < time <= LARGEST_AMOUNT
    text = _tidied(time)
    is_written_so = any(pattern.fullmatch(text) for pattern in (_NUMBER, _COLONS, _WITH_UNITS))
    return is_written_so and bool(re.search("[1-9]", text))


def is_on_the_clock(time: Time | None) -> bool:
    """Whether it names a time of day, given a start time, and no span since the start."""
    return isinstance(time, str) and not _WITH_UNITS.fullmatch(_tidied(time))


def as_hour_of_day(time: Time | None) -> str | None:
    """Give "6:00" for "6h", which is six hours to some and six o'clock to others."""
    found = _HOUR_WITH_LETTER.fullmatch(_tidied(time)) if isinstance(time, str) else None
    return f"{found[1]}:{found[2] or '00'}" if found else None


def in_one_notation(texts: Collection[str]) -> dict[str, str]:
    """Write out the times that mean another thing beside the others: "6h" beside "6h30"."""
    if not any(_WITH_LETTER.fullmatch(text.casefold()) for text in texts):
        return {}
    return {text: hour for text in texts if (hour := as_hour_of_day(text))}


def is_bare_number(time: Time | None) -> bool:
    """Whether it has no unit, and is no time of day as 0930 is."""
    text = _tidied(time) if isinstance(time, str) else ""
    return bool(_NUMBER.fullmatch(text)) and not _MILITARY.fullmatch(text)


def checked_time(time: Time, what: str) -> Time:
    """The time, unless it can never be one."""
    is_number = isinstance(time, int | float) and 0 <= time <= LARGEST_AMOUNT
    if not (is_number or (isinstance(time, str) and is_a_time(time))):
        raise InputError(f"{what} is {time!r}, but must be a time such as 90, 1:30 or 7:30 am.")
    return time


def since_start(time: Time, timed: bool, start: float | None, *, hours: bool = False) -> float:
    """A time as a duration, counted from when the routes leave.

    `hours` says that a bare number cannot be an hour of the clock.
    """
    if not isinstance(time, str):
        return time
    text = _tidied(time)
    if not timed:
        if _NUMBER.fullmatch(text) and not re.fullmatch(r"0\d{3}", text):
            return float(text)
        raise UnclearTime(
            "but without a speed, time is counted in the unit of the costs. Set a driving speed "
            "(--drive-speed on the command line), or write a plain number"
        )
    if start is None or _WITH_UNITS.fullmatch(text):
        return duration(text)
    if _NUMBER.fullmatch(text) and not _MILITARY.fullmatch(text) and not _is_fraction(text):
        value = float(text)
        if (
            hours
            or not 0 < value <= 24
            or (value * SECONDS_PER_HOUR - start) % DAY > _LONGEST_NIGHT
        ):
            return duration(text)
        raise UnclearTime(
            "which could be a time of day or the hours since the start. Write it as "
            f"{_as_clock(text)} or as {text} h"
        )
    return (time_of_day(text) - start) % DAY


def duration(text: str) -> float:
    """The seconds in "1.5", "1:30" or "90 min"."""
    text = _tidied(text)
    if found := _COLONS.fullmatch(text):
        days, *parts = found.groups()
        return _seconds(*parts) + DAY * int(days or 0)
    if text and (found := _WITH_UNITS.fullmatch(text)):
        return _seconds(*found.groups())
    if _MILITARY.fullmatch(text) or _of_day(text) is not None:
        raise UnclearTime(
            "which is a time of day. Say when the routes leave (--start-time on the command "
            "line), or write the hours since then, as in 1:30"
        )
    if not _NUMBER.fullmatch(text):
        raise UnclearTime("but must be a time such as 1.5 or 1:30")
    if _is_fraction(text) and len(text) > 4 and round(float(text) * 60, 2) % 1:
        raise UnclearTime(
            "which could be hours or a spreadsheet's fraction of a day. Write it as "
            f"{text} h or as {clock_text(float(text) * DAY)}"
        )
    if re.fullmatch(r"\d+\.(15|30|45)", text):
        raise UnclearTime(
            f"which could be hours and minutes or decimal hours. Write it as {_as_clock(text)} or "
            f"as {text} h"
        )
    return _seconds(text)


class NeedsSpeed(UnclearTime):
    """A length of time, where durations are counted in the streets' own unit."""


def service_duration(time: Time, timed: bool) -> float:
    """A bare number is seconds with speeds, and otherwise in the streets' own unit."""
    try:
        value = float(time.replace(",", ".") if isinstance(time, str) else time)
    except ValueError:
        text = str(time).strip()
        if text.count(":") == 1:
            raise UnclearTime(
                "which could be hours and minutes, or minutes and seconds. Write it with its unit, "
                "as in 90 s or 4 min"
            ) from None
        try:
            value = duration(text)
        except UnclearTime:
            raise UnclearTime("but must be a length of time, such as 90 s or 4 min") from None
        if value and not timed:
            raise NeedsSpeed(
                "but without a speed, time is counted in the streets' own unit. Set a driving "
                "speed (--drive-speed on the command line), or write a plain number"
            ) from None
    if value > LARGEST_AMOUNT:
        raise UnclearTime("but must be at most 10^15")
    return round(value, 2) if timed else value


def needs_speed(time: Time) -> bool:
    """Whether a service time names a unit of time, so that it counts only with speeds."""
    try:
        service_duration(time, timed=False)
    except UnclearTime as error:
        return isinstance(error, NeedsSpeed)
    return False


def span_as_typed(seconds: float) -> str:
    """Give "4 min" or "92.5 s", which is read back as the same length of time."""
    seconds = round(seconds, 2)
    return f"{plain(seconds / 60)} min" if seconds % 60 == 0 else f"{plain(seconds)} s"


def share_of_time(time: Time | None, share: float) -> Time | None:
    """A part of a service time, for a part of its street. It keeps its unit, or its lack of one."""
    if not time or share == 1:
        return time
    if isinstance(time, str) and not _NUMBER.fullmatch(_tidied(time)):
        return span_as_typed(service_duration(time, timed=True) * share)
    return round(service_duration(time, timed=False) * share, 6)


def time_of_day(text: str) -> float:
    """The seconds since midnight in "7:30", "7.30 am", "0730" or a fraction of a day."""
    text = _tidied(text)
    seconds = _of_day(text)
    if found := _COLONS.fullmatch(text):
        seconds = _seconds(*found.groups()[1:])
    elif found := _MILITARY.fullmatch(text):
        seconds = _seconds(*found.groups())
    elif _is_fraction(text):
        seconds = 60 * round(float(text) * DAY / 60)
    if seconds is None or seconds >= 2 * DAY:
        raise UnclearTime("but must be a time of day such as 05:00 or 7:30 pm")
    return seconds % DAY


def clock_text(seconds: float) -> str:
    """Give "07:30" for so many seconds after some midnight."""
    hours, minutes = divmod(round(seconds / 60) % (24 * 60), 60)
    return f"{hours:02}:{minutes:02}"


def duration_text(seconds: float) -> str:
    """Give "1 h 05 min", "12 min" or "40 s"."""
    hours, minutes = divmod(round(seconds / 60), 60)
    if seconds < 119.5:
        return f"{max(seconds, 1) if seconds else 0:.0f} s"
    return f"{hours:,} h {minutes:02} min" if hours else f"{minutes} min"


def exact_duration_text(seconds: float) -> str:
    """`duration_text`, but to the second below an hour: "4.2 s" or "3 min 05 s"."""
    if round(seconds) < 60:
        return f"{round(seconds, 1 if seconds < 10 else 0):g} s"
    if round(seconds) < SECONDS_PER_HOUR:
        return "{} min {:02} s".format(*divmod(round(seconds), 60))
    return duration_text(seconds)


def precise_duration_text(seconds: float, places: int) -> str:
    """Give "1 h 05 min 20 s", with so many decimals."""
    hours, minutes, rest = _to_the_second(seconds, places)
    if hours:
        return f"{hours:,} h {minutes:02} min {rest} s"
    return f"{minutes} min {rest} s" if minutes else f"{rest.removeprefix('0')} s"


def precise_clock_text(seconds: float, places: int) -> str:
    """Give "07:30:20", with so many decimals."""
    hours, minutes, rest = _to_the_second(seconds, places)
    return f"{hours % 24:02}:{minutes:02}:{rest}"


def _to_the_second(seconds: float, places: int) -> tuple[int, int, str]:
    minutes, rest = divmod(round(seconds, places), 60)
    return *divmod(int(minutes), 60), f"{rest:0{places + 3 if places else 2}.{places}f}"


def _tidied(text: str) -> str:
    text = re.sub(r"(?<=\d),(?=\d)", ".", " ".join(text[:60].casefold().split()))
    text = _NAMED.get(text, text)
    text = _SPREADSHEET_DAY.sub(lambda day: f"{day[1]} days, " if day[1] else "", text)
    # A column of whole numbers with a gap in it is saved with decimals.
    text = re.sub(r"^(\d{3,4})\.0+$", r"\1", text)
    found = _WITH_LETTER.fullmatch(text)
    return f"{found[1]}:{found[2] or found[3]}" if found else text


def _of_day(text: str) -> float | None:
    """A time with a word that makes it one of the day."""
    if found := _WITH_WORD.fullmatch(text):
        return _seconds(*found.groups())
    if (found := _HALF_DAY.fullmatch(text)) and int(found[1]) <= 12:
        return _seconds(int(found[1]) % 12 + (12 if found[4] == "p" else 0), found[2], found[3])
    return None


def _is_fraction(text: str) -> bool:
    """Whether it is a whole minute as a share of a day, to the digits that it has."""
    if not re.fullmatch(r"0?\.\d+", text):
        return False
    minutes, places = float(text) * 24 * 60, len(text.partition(".")[2])
    if places < 4:
        return minutes > 0 and round(minutes, 6) % 15 == 0
    return bool(abs(minutes - round(minutes)) <= max(1e-6, 720 * 10.0**-places))


def _as_clock(text: str) -> str:
    hours, _, rest = text.partition(".")
    is_minutes = len(rest) == 2 and rest < "60"
    return f"{hours}:{rest}" if is_minutes else clock_text(float(text) * SECONDS_PER_HOUR)


def _seconds(*parts: str | int | None) -> float:
    sizes = (SECONDS_PER_HOUR, 60, 1)
    return tidy(sum(float(part or 0) * size for part, size in zip(parts, sizes, strict=False)))
