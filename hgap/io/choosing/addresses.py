"""The street of an address, and the block that holds its number."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hgap.io.choosing.names import Name, Names, parse_name, words_of
from hgap.io.meaning.words import DIRECTIONS, KINDS
from hgap.model import Street

_HOUSE = r"([0-9]{1,6})[a-z]?(?:\s*[-–/]\s*[0-9]{1,6}[a-z]?| 1/2|½| bis)?"
_NUMBER_FIRST = re.compile(rf"{_HOUSE}\s+(.+)", re.I)
_NUMBER_LAST = re.compile(rf"(.+?[^\s0-9])\s*{_HOUSE}(?: [a-z])?", re.I)
_FLAT = re.compile(
    r"\s(#|(apt|apartment|unit|suite|ste|fl|floor|bldg|rear|lot)\b\.?\s*\w?\d*$).*", re.I
)
_RANGE_WORDS = re.compile(r"address|addr|add|house|hnum|num|hn|potential|range|[\W_]")
_SIDE, _END = "left|right|l|r", "from|fr|f|low|lo|min|1|to|t|high|hi|max|2"
_RANGE = re.compile(rf"(?P<side>{_SIDE})?(?P<end>{_END})(?P<late>{_SIDE})?")
_LOW = ("from", "fr", "f", "low", "lo", "min", "1")


class Address(NamedTuple):
    names: Sequence[Name]
    """The streets that it may be on. There are several where it lacks a suffix or a side."""
    number: int | None = None


def read_address(text: str, names: Names) -> Address:
    """Find the street in "12 Ash St, Springfield", "Flat 2, 12 Ash St" or "Hauptstraße 12"."""
    parts = [_FLAT.sub("", part.strip()) for part in re.split(r"[,\n]", text[:200])]
    cuts = [cut for part in parts for cut in _cuts(part)]
    # A town's name may be a street's too, so a part with a house number goes first.
    if any(number is not None for _, number in cuts) and len(parts) > 1:
        cuts = [cut for cut in cuts if cut[1] is not None or parse_name(cut[0]).kind]
    for street, number in cuts:
        if readings := names.readings(street) or names.readings(_before_town(street)):
            apart = next((int(part) for part in parts if re.fullmatch("[0-9]{1,4}", part)), None)
            return Address(readings[0], apart if number is None else number)
    return Address(())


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


class Blocks:
    """The house numbers along each street, from columns such as L_F_ADD and ToAddr_R."""

    def __init__(self, streets: Sequence[Street]) -> None:
        self._streets = streets
        self._ranges: dict[int, list[tuple[int, int]]] = {}
        pairs: dict[tuple[str, bool], dict[bool, str]] = {}
        for header in dict.fromkeys(header for street in streets for header in street.attributes):
            lower = header.lower()
            if found := _RANGE.fullmatch(_RANGE_WORDS.sub("", lower)):
                side = found["side"] or found["late"] or ""
                if side or re.search("add|house|hn", lower):
                    pair = pairs.setdefault((side[:1], "potential" in lower), {})
                    pair.setdefault(found["end"] in _LOW, header)
        self.columns = [(pair[True], pair[False]) for pair in pairs.values() if len(pair) == 2]

    def holding(self, streets: Sequence[int], number: int) -> list[int]:
        """Those whose range has the number, on the side for odd or even if there is such."""
        fits: dict[bool, list[int]] = {True: [], False: []}
        for index in streets:
            if index not in self._ranges:
                self._ranges[index] = list(self._read(self._streets[index].attributes))
            if around := [ends for ends in self._ranges[index] if ends[0] <= number <= ends[1]]:
                fits[any(number % 2 in (low % 2, high % 2) for low, high in around)].append(index)
        return fits[True] or fits[False]

    def _read(self, attributes: Mapping[str, str]) -> Iterator[tuple[int, int]]:
        for pair in self.columns:
            found = [re.match("[0-9]{1,9}", attributes.get(header, "")) for header in pair]
            ends = [int(digits[0]) for digits in found if digits]
            if len(ends) == 2 and any(ends):
                yield min(ends), max(ends)
