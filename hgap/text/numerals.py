"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5 and 1 234,5."""

import math
import re
from collections.abc import Iterable

MARKS = (".", ",")

_GROUPING = " \u00a0\u202f\u2009'’"
_PATTERNS = {
    mark: re.compile(
        rf"[+-]?(?:[0-9]*(?:[{mark}][0-9]*)?(?:[eE][+-]?[0-9]+)?"
        rf"|[1-9][0-9]{{0,2}}(?:[{other}{_GROUPING}][0-9]{{3}})+(?:[{mark}][0-9]*)?)"
    )
    for mark, other in (MARKS, MARKS[::-1])
}
_TO_PYTHON = {
    mark: str.maketrans(mark, ".", other + _GROUPING) for mark, other in (MARKS, MARKS[::-1])
}


def number_with(text: str, mark: str) -> float | None:
    """The number that the text stands for if `mark` is its decimal mark, or None."""
    text = text.replace("\u2212", "-")
    if not _PATTERNS[mark].fullmatch(text):
        return None
    try:
        value = float(text.translate(_TO_PYTHON[mark]))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def readings(text: str) -> dict[str, float]:
    """What the text means under each decimal mark that fits it. "1,200" has two meanings."""
    if text.isascii() and text.isdigit() and len(text) < 300:
        return dict.fromkeys(MARKS, float(text))
    return {mark: value for mark in MARKS if (value := number_with(text, mark)) is not None}


def is_ambiguous(text: str) -> bool:
    """Whether the decimal mark decides what the text means."""
    return ("." in text or "," in text) and len(set(readings(text).values())) > 1


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that cells prove to be in use, as "1,5" does and "1,500" does not."""
    meanings = (readings(cell) for cell in set(cells) if "." in cell or "," in cell)
    return {mark for meaning in meanings if len(meaning) == 1 for mark in meaning}
