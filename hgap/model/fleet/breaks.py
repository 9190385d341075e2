"""A driver's break, as it is typed and as durations."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from hgap.errors import InputError
from hgap.text.numbers import plain
from hgap.text.times import Time, checked_time, is_a_span

_HOW = (
    "Write each break as LENGTH@FROM-TO, as in 30min@4h-5h, or with a start time 30min@11:30-13:00."
)


class Break(NamedTuple):
    """A rest that starts from `earliest` to `latest`. Times are kept as typed, like a street's."""

    length: Time
    earliest: Time
    latest: Time

    def __str__(self) -> str:
        return "{}@{}-{}".format(*(time if isinstance(time, str) else plain(time) for time in self))


class Rest(NamedTuple):
    """A break as durations since the routes left. Rests are taken in their order."""

    length: float
    earliest: float
    latest: float
    home_by: float
    """A route that is home by then needs neither this rest nor a later one."""


def checked_breaks(given: Any) -> tuple[Break, ...]:
    """From texts such as "30min@4h-5h", alone or in a list, or from triples."""
    breaks: list[Break] = []
    for one in given if isinstance(given, Iterable) and not _is_one(given) else [given]:
        texts = _items(one) if isinstance(one, str) else ()
        triples = map(_parts, filter(str.strip, texts)) if texts else [one]
        breaks += map(_checked, triples)
    return tuple(breaks)


def _is_one(given: object) -> bool:
    """A text, or a lone triple such as ("30min", "4h", "5h")."""
    if isinstance(given, list | tuple) and len(given) == 3:
        return all(isinstance(part, str | int | float) and "@" not in str(part) for part in given)
    return isinstance(given, str)


def _items(text: str) -> list[str]:
    """A comma between digits is a decimal mark, unless it parts two whole breaks."""
    items: list[str] = []
    for item in re.split(r";|(?<![0-9]),|,(?![0-9])", text):
        first, *pieces = item.split(",")
        items.append(first)
        for piece in pieces:
            if "@" in piece and "@" in items[-1]:
                items.append(piece)
            else:
                items[-1] += f",{piece}"
    return items


def _parts(text: str) -> list[str]:
    length, _, span = text.partition("@")
    times = re.split(r"[-–—]| to ", span)
    if not span.strip() or len(times) > 2:
        raise InputError(f"The break is {text.strip()!r}. {_HOW}")
    return [part.strip() for part in (length, times[0], times[-1])]


def _checked(parts: Any) -> Break:
    if not isinstance(parts, list | tuple) or len(parts) != 3:
        raise InputError(_HOW)
    if not is_a_span(parts[0]):
        raise InputError(
            f"The length of a break is {parts[0]!r}, but must be a length of time above 0. {_HOW}"
        )
    nouns = "The earliest start of a break", "The latest start of a break"
    return Break(parts[0], *map(checked_time, parts[1:], nouns))
