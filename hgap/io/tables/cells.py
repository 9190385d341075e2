"""What the cells of a column mean: numbers, yes and no, and ids."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import NoReturn

from hgap.io.attributes.columns import unit_of
from hgap.io.quoting import quoted
from hgap.model import InputError
from hgap.text.amounts import split_amount
from hgap.text.numbers import plain, tidy
from hgap.text.numerals import is_ambiguous, marks_shown, readings
from hgap.text.units import TONS, UNITS, Unit, size_of

FLAGS = {
    **dict.fromkeys(("1", "yes", "y", "true", "t", "x", "✓", "ja", "oui", "si", "sí"), True),
    **dict.fromkeys(("wahr", "vrai", "verdadero", "required"), True),
    **dict.fromkeys(("", "0", "no", "n", "false", "f", "-", "nein", "non", "optional"), False),
    **dict.fromkeys(("falsch", "faux", "falso"), False),
}
_NOT_IN_A_NUMBER = re.compile(r"[^0-9.,\s+-]")
DASHES = ("-", "–", "—")
NO_VALUE = {"", *DASHES, "na", "n/a", "nan", "null", "none"}


def cell_text(value: object) -> str:
    """Format a typed value as a cell: None and NaN are empty, and 7.0 is "7"."""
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


def split_unit(cell: str) -> tuple[str, str]:
    """The number and the unit in "18 t" or 13'6". Any other cell is whole, with no unit."""
    if not _NOT_IN_A_NUMBER.search(cell):
        return cell, ""
    if cell.casefold().endswith("deg") and readings(degrees := cell[:-3].strip()):
        return degrees, "deg"
    amount = split_amount(cell)
    word = {"in": "inches", "feet": "ft"}.get(amount.word, amount.word) if amount else ""
    return (amount.digits, word) if amount and word in UNITS and not amount.currency else (cell, "")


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
    factors: Sequence[float] = ()
    """Where its cells had several units, what turns each into the header's."""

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
        """Move the unit of cells such as "18 t" to the header. Of several, the header's is kept."""
        parts = {cell: split_unit(cell) for cell in dict.fromkeys(self.cells)}
        words = list(dict.fromkeys(word for _, word in parts.values() if word))
        if not words:
            return self
        cells = [parts[cell][0] for cell in self.cells]
        bare = [cell for cell, (_, word) in parts.items() if not word and readings(cell)]
        in_header = unit_of(self.header)
        header = (
            self.header if in_header == UNITS.get(words[0], "") else f"{self.header} ({words[0]})"
        )
        if len(words) == 1 and not (bare and in_header):
            return Column(header, cells, self.places)
        units = {cell: UNITS.get(word, in_header) for cell, (_, word) in parts.items()}
        if not in_header and len({UNITS.get(word) for word in words}) > 1 and bare:
            self.refuse(bare[0], "with no unit, though the other cells have several. Give it one")
        factors = self._factors(units, in_header or UNITS.get(words[0]))
        return Column(self.header if in_header else header, cells, self.places, factors)

    def _factors(self, units: dict[str, Unit | None], wanted: Unit | None) -> list[float]:
        # Tons beside pounds are short ones.
        miles = TONS in (wanted, *units.values()) and UNITS["lb"] in (wanted, *units.values())
        factors = dict.fromkeys(units, 1.0)
        for cell, unit in units.items():
            if unit and wanted:
                if unit.quantity != wanted.quantity:
                    self.refuse(cell, f"but the column is a {wanted.quantity}, in {wanted.symbol}")
                factors[cell] = size_of(unit, miles=miles) / size_of(wanted, miles=miles)
        return [factors[cell] for cell in self.cells]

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
        numbers = [values[cell] for cell in self.cells]
        if not self.factors:
            return numbers
        return [n and tidy(n * factor) for n, factor in zip(numbers, self.factors, strict=True)]

    def refuse(self, cell: str, why: str) -> NoReturn:
        """Refuse the first cell that holds this text."""
        place = self.places[self.cells.index(cell)]
        shown = quoted(cell) if cell else "empty"
        raise InputError(f"In {place}, the column {quoted(self.header)} is {shown}, {why}.")
