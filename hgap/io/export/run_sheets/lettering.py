"""How wide text is in Arial and its kin, near enough to plan a page without a browser."""

import unicodedata
from functools import lru_cache

_EMS = {
    **dict.fromkeys(" ijltfI.,:;'!/()-", 0.3),
    **dict.fromkeys("ABCDEFGHKLNOPQRSTUVXYZw", 0.7),
    **dict.fromkeys("mMW@", 0.9),
}
_LONGEST = 120


@lru_cache(1 << 15)
def ems(text: str) -> float:
    return sum(_EMS.get(letter) or _other(letter) for letter in text)


def rows_taken(text: str, width: float) -> int:
    """How many rows a text fills, in a box so many ems wide."""
    rows, used = 1, 0.0
    for size in map(ems, text.split()):
        if used and used + size > width:
            rows, used = rows + 1, 0
        more, used = divmod(used + size, width)
        rows, used = rows + int(more), used + ems(" ")
    return rows


def clipped(text: str, most: int = _LONGEST) -> str:
    """Users' text, kept short enough to leave room on its page."""
    return text if len(text) <= most else f"{text[: most - 1]}…"


def _other(letter: str) -> float:
    if letter.isascii():
        return 0.55
    return 1 if unicodedata.east_asian_width(letter) in "WF" or not letter.isalpha() else 0.7
