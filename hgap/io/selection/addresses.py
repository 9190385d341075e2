"""The street of an address, and the block that holds its number."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from hgap.io.attributes.house_numbers import range_columns, range_side
from hgap.io.attributes.words import DIRECTIONS, KINDS
from hgap.io.selection.names import Name, parse_name, words_of
from hgap.model import Street
from hgap.model.roads.stop import OTHER_SIDE, Side

_HOUSE = r"([0-9]{1,6})[a-z]?(?:\s*[-–/]\s*[0-9]{1,6}[a-z]?| 1/2|½| bis)?"
_NUMBER_FIRST = re.compile(rf"{_HOUSE}\s+(.+)", re.I)
_NUMBER_LAST = re.compile(rf"(.+?[^\s0-9])\s*{_HOUSE}(?: [a-z])?", re.I)
_FLAT = re.compile(
    r"\s(#|(apt|apartment|unit|suite|ste|fl|floor|bldg|rear|lot)\b\.?\s*\w?\d*$).*", re.I
)
_ONE_HOUSE = re.compile(r"(?:(?:nos?|nr|house)\.? ?|#)?([0-9]{1,6})(?:\.0+| ?[a-z])?", re.I)
_SPAN = (
    r"\(?(?:(?:nos?|nr|numbers|odds?|evens?)[.:]? ?|#)?(?P<low>[0-9]{1,6})[a-z]?"
    r" ?(?:[-–—]|to|bis|thru|through) ?(?P<high>[0-9]{1,6})[a-z]?"
    r"(?:,? \(?(?:odds?|evens?)(?: only)?)?\)?"
)
_SPANS = [
    re.compile(rf"(?P<street>.+?),? {_SPAN}", re.I),
    re.compile(rf"{_SPAN},? (?P<street>.+)", re.I),
]
_BLOCK = re.compile(r"(?:the )?([0-9]{0,4}00?) (?:block|blk\.?)(?: of)? (.+)", re.I)


class Address(NamedTuple):
    names: Sequence[Name]
    """The streets that it may be on. There are several where it lacks a suffix or a side."""
    number: int | None = None


def read_address(text: str, names_for: Callable[[str], list[list[Name]]]) -> Address:
    """Find the street in "12 Ash St, Springfield", "Flat 2, 12 Ash St" or "Hauptstraße 12"."""
    parts = [_FLAT.sub("", part.strip()) for part in re.split(r"[,\n]", text[:200])]
    cuts = [cut for part in parts for cut in _cuts(part)]
    # A town's name may be a street's too, so a part with a house number goes first.
    if any(number is not None for _, number in cuts) and len(parts) > 1:
        cuts = [cut for cut in cuts if cut[1] is not None or parse_name(cut[0]).kind]
    for street, number in cuts:
        if readings := names_for(street) or names_for(_before_town(street)):
            apart = next((int(part) for part in parts if re.fullmatch("[0-9]{1,4}", part)), None)
            return Address(readings[0], apart if number is None else number)
    return Address(())


def house_number(text: str) -> int | None:
    """The number in "21", "21a" or "No. 21"."""
    found = _ONE_HOUSE.fullmatch(text[:20])
    return int(found[1]) if found else None


def numbered_cuts(text: str) -> Iterator[tuple[str, str, str]]:
    """The street and its first and last number, in "Ash St 1-21" or "100 block of Ash St"."""
    for pattern in _SPANS:
        if found := pattern.fullmatch(text):
            yield found["street"], found["low"], found["high"]
    if block := _BLOCK.fullmatch(text):
        yield block[2], block[1], str(int(block[1]) + 99)


def _cuts(part: str) -> Iterator[tuple[str, int | None]]:
    if first := _NUMBER_FIRST.fullmatch(part):
        yield first[2], int(first[1])
    yield part, None
    if last := _NUMBER_LAST.fullmatch(part):
        yield last[1], int(last[2])


def _before_town(text: str) -> str:
    """Cut "Ash St Springfield MA" after its suffix. "Ash Grove Rd" is never Ash Grove."""
    words = words_of(text)
    for place in range(1, len(words) - 1):
        if words[place] in KINDS and words[place + 1] not in KINDS:
            return " ".join(words[: place + 1 + (words[place + 1] in DIRECTIONS)])
    return ""


class _Range(NamedTuple):
    first: int
    last: int
    side: Side
    """All three go by the line as it was drawn."""

    def meets(self, low: int, high: int) -> bool:
        return min(self.first, self.last) <= high and low <= max(self.first, self.last)


class Blocks:
    """The house numbers along each street."""

    def __init__(self, streets: Sequence[Street]) -> None:
        self._streets = streets
        self._ranges: dict[int, list[_Range]] = {}
        self.columns = range_columns(dict.fromkeys(h for s in streets for h in s.attributes))

    def holding(self, streets: Iterable[int], low: int, high: int | None = None) -> list[int]:
        """Those whose range has the number, or one up to `high`.

        From odd to odd means the side of the odd numbers, if there is such, and likewise for even.
        """
        high = low if high is None else high
        fits: dict[bool, list[int]] = {True: [], False: []}
        for index in streets:
            if around := [one for one in self._of(index) if one.meets(low, high)]:
                sides = {number % 2 for one in around for number in (one.first, one.last)}
                fits[not sides.isdisjoint((low % 2, high % 2))].append(index)
        return fits[True] or fits[False]

    def place_of(self, index: int, number: int) -> tuple[float, Side]:
        """How far along its block a house lies, and on which kerb if the ranges leave no doubt."""
        ranges = (one for one in self._of(index) if one.meets(number, number))
        around = [one for one in ranges if number % 2 in (one.first % 2, one.last % 2)]
        if not around or (is_turned := self._is_turned(index)) is None:
            return 0.5, ""
        first, last, side = around[0]
        along = (abs(number - first) + 1) / (abs(last - first) + 2)
        side = side if all(one.side == side for one in around) else ""
        return (round(1 - along, 4), OTHER_SIDE[side]) if is_turned else (round(along, 4), side)

    def _is_turned(self, index: int) -> bool | None:
        """A one-way street may run against its line. The next blocks' numbers tell, or nothing."""
        street = self._streets[index]
        if not street.one_way:
            return False
        rises = {one.first < one.last for one in self._of(index) if one.first != one.last}
        own = {number for one in self._of(index) for number in (one.first, one.last)}
        rises_as_driven = set()
        for end in (street.tail, street.head):
            for other in self._blocks_at[end, street.name]:
                theirs = [number for one in self._of(other) for number in (one.first, one.last)]
                if theirs and (step := min(theirs) - min(own)) * (max(theirs) - max(own)) > 0:
                    rises_as_driven.add((step > 0) == (end == street.head))
        return rises != rises_as_driven if len(rises) == len(rises_as_driven) == 1 else None

    @cached_property
    def _blocks_at(self) -> dict[tuple[str, str], list[int]]:
        blocks = defaultdict(list)
        for index, street in enumerate(self._streets):
            for end in (street.tail, street.head):
                blocks[end, street.name].append(index)
        return blocks

    def _of(self, index: int) -> list[_Range]:
        if index not in self._ranges:
            self._ranges[index] = list(self._read(self._streets[index].attributes))
        return self._ranges[index]

    def _read(self, attributes: Mapping[str, str]) -> Iterator[_Range]:
        for pair in self.columns:
            found = [re.match("[0-9]{1,9}", attributes.get(header, "")) for header in pair]
            ends = [int(digits[0]) for digits in found if digits]
            if len(ends) == 2 and any(ends):
                yield _Range(ends[0], ends[1], range_side(pair[0]))
