"""Days of the week, as people name them, and the gaps between visits."""

import re
from collections.abc import Iterable
from functools import cache
from itertools import combinations

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
Pattern = tuple[str, ...]
"""The days of a street's visits, in the order of the week."""

_FULL = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_OTHER_NAMES = {"m": "Mon", "w": "Wed", "weds": "Wed", "r": "Thu", "f": "Fri"}
_SPANS = {"weekdays": "mon-fri", "daily": "mon-sun", "weekends": "sat-sun"}


class UnclearDay(ValueError):
    """Its message goes on from the days as typed."""


def day_named(word: str, day_one: str | None = None) -> str:
    """Give "Tue" for "tu", "Tues." or "TUESDAYS", and for a number if day 1 is known."""
    word = word.strip(" .").casefold()
    if re.fullmatch(r"[1-7]", word):
        if not day_one:
            raise UnclearDay(
                "which numbers the days. Say which day is 1 (--day-one on the command line)"
            )
        return DAYS[(DAYS.index(day_one) + int(word) - 1) % 7]
    for day, full in zip(DAYS, _FULL, strict=True):
        if len(word) > 1 and f"{full}s".startswith(word):
            return day
    if word not in _OTHER_NAMES:
        raise UnclearDay(f'but "{word[:20]}" is no day. Write days as in Mon+Thu or Mon-Fri')
    return _OTHER_NAMES[word]


def days_in(text: str, day_one: str | None = None) -> Pattern:
    """The days in "Mon+Thu", "Mon, Wed and Fri" or "Sat-Wed"."""
    text = re.sub(r"\s*(?:[-–]|\bto\b)\s*", "-", text.casefold())
    days = set()
    for word in filter(None, re.split(r"[\s+,;/&]+|\band\b", re.sub(r"\.0+\b", "", text))):
        first, dash, last = _SPANS.get(word, word).partition("-")
        start, end = (
            DAYS.index(day_named(own, day_one)) for own in (first, last if dash else first)
        )
        days |= {DAYS[(start + offset) % 7] for offset in range((end - start) % 7 + 1)}
    return in_order(days)


@cache
def patterns_in(text: str, day_one: str | None = None) -> tuple[Pattern, ...]:
    """The choices in "Mon+Thu|Tue+Fri". GIS layers write 0 for none."""
    choices = () if re.fullmatch(r"0*\.?0*", text) else re.split(r"(?i)\||\bor\b", text)
    return tuple(dict.fromkeys(filter(None, (days_in(own, day_one) for own in choices))))


def in_order(days: Iterable[str]) -> Pattern:
    """Each once. What is no day comes last."""
    days = set(days)
    return (*(day for day in DAYS if day in days), *sorted(days.difference(DAYS)))


@cache
def gaps_of(pattern: Pattern) -> dict[str, int]:
    """For each visit, the days since the one before, round the calendar week."""
    at = [DAYS.index(day) for day in pattern]
    pairs = zip(pattern, at[-1:] + at, at, strict=False)
    return {day: (place - before) % 7 or 7 for day, before, place in pairs}


@cache
def evenly_spaced(week: Pattern, visits: int) -> tuple[Pattern, ...]:
    """The patterns of so many working days with the least sum of squared gaps."""
    squares = {p: sum(gap * gap for gap in gaps_of(p).values()) for p in combinations(week, visits)}
    return tuple(pattern for pattern, own in squares.items() if own == min(squares.values()))


def days_text(days: Pattern) -> str:
    """Give "Mon-Fri", or "Mon, Wed, Fri"."""
    is_run = len(days) > 2 and ",".join(days) in ",".join(DAYS)
    return f"{days[0]}-{days[-1]}" if is_run else ", ".join(days)
