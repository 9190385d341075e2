"""What the cells of a column mean: numbers, yes and no, directions and ids."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import NoReturn

from hgap.io.quoting import quoted
from hgap.io.tables.numerals import is_ambiguous, marks_shown, readings
from hgap.model import InputError
from hgap.model.numbers import plain

_FLAGS = {
    **dict.fromkeys(("1", "yes", "y", "true", "t", "x", "✓", "ja", "oui", "si", "sí"), True),
    **dict.fromkeys(("wahr", "vrai", "verdadero", "required"), True),
    **dict.fromkeys(("", "0", "no", "n", "false", "f", "-", "nein", "non", "optional"), False),
    **dict.fromkeys(("falsch", "faux", "falso"), False),
}
_ONE_WAY = ("one-way", "one way", "oneway")
_TWO_WAY = ("two-way", "two way", "twoway")
_DIRECTIONS = {
    **{word: int(flag) for word, flag in _FLAGS.items()},
    **dict.fromkeys(("b", "both", *_TWO_WAY), 0),
    **dict.fromkeys(("ft", "forward", *_ONE_WAY), 1),
    **dict.fromkeys(("tf", "-1", "reverse", "backward"), -1),
}
DASHES = ("-", "–", "—")
_NO_VALUE = {"", *DASHES, "na", "n/a", "nan", "null", "none"}


def cell_text(value: object) -> str:
    """Spell a typed value as a cell: None and NaN are empty, and 7.0 is "7"."""
    if value is None or isinstance(value, str | int):
        return "" if value is None else str(value).strip()
    if not isinstance(value, Real):
        return str(value).strip()
    if value != value:
        return ""
    text = str(plain(float(value)))
    # "1.234" could be read as a thousand and more; "1.2340" cannot.
    return f"{text}0" if is_ambiguous(text) else text


def loose_id(name: str) -> str:
    """An id without what a spreadsheet changes: letter case, leading zeros, a trailing ".0"."""
    number = len(name) < 50 and re.fullmatch(r"0*([0-9]+?)(\.0+)?", name)
    return number[1] if number else unicodedata.normalize("NFC", name).casefold()


def holds_directions(cells: Iterable[str]) -> bool:
    """Whether these are one-way rules, whatever their column is called. FT alone may be a unit."""
    seen = set(cells) - {""}
    if len(seen) > 1 and seen <= {"B", "FT", "TF"}:
        return True
    words = {cell.casefold() for cell in seen}
    return words <= {*_ONE_WAY, *_TWO_WAY, "both"} and not words <= {"both"}


def holds_flags(cells: Iterable[str]) -> bool:
    """Whether these are the words yes and no."""
    words = {cell.casefold() for cell in cells} - {""}
    return bool(words) and words <= _FLAGS.keys() and not any(map(readings, words))


@dataclass(frozen=True)
class Column:
    """One column's cells, as text, with each one's place ("row 2") for messages."""

    header: str
    cells: Sequence[str]
    places: Sequence[str]

    def flags(self) -> list[bool]:
        """Read yes and no. An empty cell is no."""
        return [bool(value) for value in self._look_up(_FLAGS, "yes or no")]

    def directions(self) -> list[int]:
        """Read one-way values: 0 is two-way, 1 is from start to end, -1 is the other way."""
        words = _DIRECTIONS
        if any(cell in ("B", "b") for cell in self.cells):
            # Beside B for both, F and T mean "from the start" and "to the start".
            words = words | {"f": 1, "t": -1}
        return self._look_up(words, "yes or no, 1, 0 or -1, or B, FT or TF")

    def numbers(self, mark: str | None = ".") -> list[float | None]:
        """Read numbers; None where there is none.

        A cell such as "1,200" follows the decimal mark that the column's other cells show, or else
        `mark`. With neither it is refused.
        """
        if shown := marks_shown(self.cells):
            mark = shown.pop() if len(shown) == 1 else None
        values: dict[str, float | None] = {}
        for cell in dict.fromkeys(self.cells):
            meanings = readings(cell)
            if not meanings and cell.casefold() not in _NO_VALUE:
                self.refuse(cell, "but must be a number")
            if len(set(meanings.values())) < 2:
                values[cell] = next(iter(meanings.values()), None)
            elif mark:
                values[cell] = meanings[mark]
            else:
                low, high = sorted(map(plain, meanings.values()), key=abs)
                self.refuse(
                    cell, f"which could mean {low} or {high}. Write it as {low:.4f} or as {high}"
                )
        return [values[cell] for cell in self.cells]

    def refuse(self, cell: str, why: str) -> NoReturn:
        """Refuse the first cell that holds this text."""
        place = self.places[self.cells.index(cell)]
        shown = quoted(cell) if cell else "empty"
        raise InputError(f"In {place}, the column {quoted(self.header)} is {shown}, {why}.")

    def _look_up(self, words: Mapping[str, int], expected: str) -> list[int]:
        values = {}
        for cell in dict.fromkeys(self.cells):
            word = re.sub(r"(?<=\d)[.,]0+$", "", cell.casefold())
            if word not in words and word not in _NO_VALUE:
                self.refuse(cell, f"but must be {expected}")
            values[cell] = words.get(word, 0)
        return [values[cell] for cell in self.cells]
