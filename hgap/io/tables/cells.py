"""What the cells of a column mean: numbers, yes and no, and ids."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import NoReturn

from hgap.io.meaning.columns import UNITS
from hgap.io.quoting import quoted
from hgap.io.tables.numerals import is_ambiguous, marks_shown, readings
from hgap.model import InputError
from hgap.model.numbers import plain

FLAGS = {
    **dict.fromkeys(("1", "yes", "y", "true", "t", "x", "✓", "ja", "oui", "si", "sí"), True),
    **dict.fromkeys(("wahr", "vrai", "verdadero", "required"), True),
    **dict.fromkeys(("", "0", "no", "n", "false", "f", "-", "nein", "non", "optional"), False),
    **dict.fromkeys(("falsch", "faux", "falso"), False),
}
_WITH_UNIT = re.compile(r"(.*[0-9])\s*([^\W\d]+3?)")
DASHES = ("-", "–", "—")
NO_VALUE = {"", *DASHES, "na", "n/a", "nan", "null", "none"}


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


def holds_flags(cells: Iterable[str]) -> bool:
    """Whether these are the words yes and no."""
    words = {cell.casefold() for cell in cells} - {""}
    return bool(words) and words <= FLAGS.keys() and not any(map(readings, words))


@dataclass(frozen=True)
class Column:
    """One column's cells, as text, with each one's place ("row 2") for messages."""

    header: str
    cells: Sequence[str]
    places: Sequence[str]

    def flags(self) -> list[bool]:
        """Read yes and no. An empty cell is no."""
        values = {}
        for cell in dict.fromkeys(self.cells):
            word = re.sub(r"(?<=\d)[.,]0+$", "", cell.casefold())
            if word not in FLAGS and word not in NO_VALUE:
                self.refuse(cell, "but must be yes or no")
            values[cell] = FLAGS.get(word, False)
        return [values[cell] for cell in self.cells]

    def without_unit(self) -> "Column":
        """A spreadsheet saves a number in a format such as `0 "m"` with its unit."""
        found = _WITH_UNIT.fullmatch(next(filter(None, self.cells), ""))
        if not found or found[2].casefold() not in UNITS:
            return self
        unit = found[2]
        if not all(re.search(rf"[0-9]\s*{unit}$", cell) for cell in self.cells if cell):
            return self
        cells = [cell.removesuffix(unit).rstrip() for cell in self.cells]
        return Column(f"{self.header} ({unit})", cells, self.places)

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
            if not meanings and cell.casefold() not in NO_VALUE:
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
