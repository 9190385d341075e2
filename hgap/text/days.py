"""Days of the week, as people name them, and the gaps between visits."""

import re
from collections.abc import Iterable
from functools import cache
from itertools import combinations

from hgap.text.accents import unaccented
from hgap.text.day_names import AND, OR, TO, Vocabulary, meanings_of
from hgap.text.day_names import DAYS as DAYS

Pattern = tuple[str, ...]
"""The days of a street's visits, in the order of the week."""

_SIGNS = {**dict.fromkeys("+,;/&", AND), **dict.fromkeys("-–—", TO), "|": OR}
_DAY_NUMBERS = tuple("1234567")


class UnclearDay(ValueError):
    """Its message goes on from the days as typed."""


def day_named(word: str, day_one: str | None = None) -> str:
    """Give "Tue" for "tu", "Tues.", "TUESDAYS" or "martes", and for a number if day 1 is known."""
    days = days_in(word, day_one)
    if len(days) != 1:
        raise _no_day(word)
    return days[0]


def days_in(text: str, day_one: str | None = None) -> Pattern:
    """The days in "Mon+Thu", "Mon, Wed and Fri", "Sat-Wed" or "lunes a viernes"."""
    return _pattern(_in_signs(text, vocabulary_of([text])), day_one)


@cache
def patterns_in(text: str, day_one: str | None = None) -> tuple[Pattern, ...]:
    """The choices in "Mon+Thu|Tue+Fri". GIS layers write 0 for none."""
    choices = "" if re.fullmatch(r"0*\.?0*", text) else _in_signs(text, vocabulary_of([text]))
    return tuple(dict.fromkeys(filter(None, (_pattern(c, day_one) for c in choices.split(OR)))))


def vocabulary_of(texts: Iterable[str]) -> Vocabulary:
    """What the words of these texts mean, if they are in one language."""
    words = {word for text in texts for word in _words(text)}
    return meanings_of(words - {*_SIGNS, *_DAY_NUMBERS})


def self_contained(text: str, column: Vocabulary) -> str:
    """As typed, if that means on its own what it means in its column. Otherwise in English."""
    alone = vocabulary_of([text])
    is_same = all(meanings == column[word] for word, meanings in alone.items())
    if is_same or not all(column[word] for word in alone):
        return text
    return _in_signs(text, column)


def _words(text: str) -> list[str]:
    text = re.sub(r"[- ]?\bfeiras?\b|\.0+\b|['’]", "", unaccented(text))
    text = re.sub(r"\bt/m\b", "tot", re.sub(r"(?<=\d)\.(?=a\b)", "", text))
    return re.findall(r"[-–—+,;/&|]|[^-–—+,;/&|\s.]+", text)


def _in_signs(text: str, vocabulary: Vocabulary) -> str:
    """Give "Mon-Wed+Fri" for "du lundi au mercredi et vendredi"."""
    parts: list[str] = []
    for word in _words(text):
        meanings = vocabulary.get(word, {_SIGNS.get(word, word)})
        if len(meanings) != 1:
            raise _no_day(word, [day for day in DAYS if day in meanings])
        parts += filter(None, meanings)
    return re.sub(r"\+*([-|+])\+*", r"\1", AND.join(parts))


def _pattern(signs: str, day_one: str | None) -> Pattern:
    days = set()
    for span in filter(None, signs.split(AND)):
        first, dash, last = span.partition(TO)
        start, end = (_place(bound, day_one) for bound in (first, last if dash else first))
        days |= {DAYS[(start + offset) % 7] for offset in range((end - start) % 7 + 1)}
    return in_order(days)


def _place(day: str, day_one: str | None) -> int:
    if day in DAYS:
        return DAYS.index(day)
    if day not in _DAY_NUMBERS:
        raise _no_day(day)
    if not day_one:
        raise UnclearDay(
            "which numbers the days. Say which day is 1 (--day-one on the command line)"
        )
    return (DAYS.index(day_one) + int(day) - 1) % 7


def _no_day(word: str, meanings: Iterable[str] = ()) -> UnclearDay:
    doubt = " or ".join(meanings)
    why = f" for certain: it may be {doubt}" if doubt else ""
    return UnclearDay(f'but "{word[:20]}" is no day{why}. Write days as in Mon+Thu or Mon-Fri')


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
    return tuple(
        pattern for pattern, square_sum in squares.items() if square_sum == min(squares.values())
    )


def days_text(days: Pattern) -> str:
    """Give "Mon-Fri", or "Mon, Wed, Fri"."""
    is_run = len(days) > 2 and ",".join(days) in ",".join(DAYS)
    return f"{days[0]}-{days[-1]}" if is_run else ", ".join(days)
