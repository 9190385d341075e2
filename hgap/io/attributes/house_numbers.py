"""The columns that hold the house numbers along a street, such as L_F_ADD and ToAddr_R."""

import re
from collections.abc import Iterable

from hgap.model.roads.stop import Side

_RANGE_WORDS = re.compile(r"address|addr|add|house|hnum|num|hn|potential|range|[\W_]")
_SIDE, _END = "left|right|l|r|lf|lt|rt", "from|fr|f|low|lo|min|1|ref|to|t|high|hi|max|2|nref"
_RANGE = re.compile(rf"(?P<side>{_SIDE})?(?P<end>{_END})(?P<late>{_SIDE})?")
_LOW = ("from", "fr", "f", "low", "lo", "min", "1", "ref")


def range_columns(headers: Iterable[str]) -> list[tuple[str, str]]:
    """The headers of the first and the last number, for each side."""
    pairs: dict[tuple[str, bool], dict[bool, str]] = {}
    for header in headers:
        lower = header.lower()
        if found := _RANGE.fullmatch(_RANGE_WORDS.sub("", lower)):
            side = found["side"] or found["late"] or ""
            if side or re.search("add|house|hn", lower):
                pair = pairs.setdefault((side[:1], "potential" in lower), {})
                pair.setdefault(found["end"] in _LOW, header)
    return [(pair[True], pair[False]) for pair in pairs.values() if len(pair) == 2]


def range_side(header: str) -> Side:
    """The kerb that such a column is for, if it names one."""
    found = _RANGE.fullmatch(_RANGE_WORDS.sub("", header.lower()))
    side = found and (found["side"] or found["late"])
    return ("left" if side.startswith("l") else "right") if side else ""
