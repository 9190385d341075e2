"""What the readers of workbooks share: merged cells, hidden rows and limits."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from hgap.io.tables.sheets import COLUMNS, ROWS, Sheet, refuse_columns, refuse_rows, require_cells
from hgap.model import InputError, limits
from hgap.text.phrases import count_text, list_some

# Python parses some 200,000 tags a second.
TAGS = 20 * limits.STREETS
SHEETS = 1000
TITLE_ROWS = 1000
Merges = Mapping[int, Mapping[int, int]]
"""The last row of each merge, by the row and then the column where it starts."""


class Budget:
    """The cells of a whole workbook so far."""

    def __init__(self, most_rows: int = ROWS) -> None:
        self.most_rows, self._cells, self._sheets = most_rows, 0, 0

    def spend(self, cells: int) -> None:
        self._cells += cells
        require_cells(self._cells)

    def new_grid(self) -> "Grid":
        self._sheets += 1
        if self._sheets > SHEETS:
            raise too_large()
        return Grid(self)


class Grid:
    """A sheet, built cell by cell. Repeats and empty stretches take no room."""

    def __init__(self, budget: Budget) -> None:
        self.rows: list[tuple[list[str], int]] = []
        """Each row, and how often it stands there."""
        self.number = 1
        """Of the row being built, from 1."""
        self.column = 0
        self._budget = budget
        self._row: list[str] = []
        self._merged: dict[int, dict[int, int]] = defaultdict(dict)
        self._filled = self._hidden = 0

    def add_cell(self, text: str, times: int = 1, rows_spanned: int = 1) -> None:
        if rows_spanned > 1 and self.column < COLUMNS:
            self._merged[self.number][self.column] = self.number + rows_spanned - 1
        if text:
            if self.column + times > COLUMNS:
                raise refuse_columns(self.number)
            self._row += [""] * (self.column - len(self._row)) + [text] * times
        self.column += times

    def end_row(self, times: int = 1, hidden: bool = False) -> None:
        if self._row:
            self._filled += times
            self._hidden += times * hidden
            if self._filled > self._budget.most_rows + TITLE_ROWS:
                raise refuse_rows(self._budget.most_rows)
            if self.number + times - 1 > ROWS:
                raise refuse_rows(ROWS)
            self._budget.spend(len(self._row) * times)
        self.rows.append((self._row, times))
        self._row, self.column, self.number = [], 0, self.number + times

    def sheet(self, name: str) -> Sheet:
        while self.rows and not self.rows[-1][0]:
            self.rows.pop()

        def rows() -> Iterator[list[str]]:
            each = (row.copy() for row, times in self.rows for _ in range(times))
            return fill_merged(each, self._merged)

        return Sheet(name, rows, notes=sheet_notes(self._hidden, self._merged))


def fill_merged(rows: Iterable[list[str]], merged: Merges) -> Iterator[list[str]]:
    """A cell that is merged downwards stands in each of its rows."""
    carried: dict[int, tuple[int, str]] = {}
    for number, row in enumerate(rows, 1):
        if any(row):
            carried = {place: held for place, held in carried.items() if held[0] >= number}
            for place, (_, text) in carried.items():
                row += [""] * (place + 1 - len(row))
                row[place] = text
        for place, last in merged.get(number, {}).items():
            carried[place] = last, "".join(row[place : place + 1])
        yield row


def sheet_notes(hidden_rows: int, merged: Merges) -> tuple[str, ...]:
    """What a person who looks at the sheet might not expect."""
    notes = []
    if hidden_rows:
        notes.append(f"Read {count_text(hidden_rows, 'hidden row')} too.")
    if tall := [str(first) for first in sorted(merged) if max(merged[first].values()) > first]:
        notes.append(
            f"Cells are merged downwards from row {list_some(tall)}. Each counts in full in every "
            "row that it covers, even a length or a demand."
        )
    return tuple(notes)


def padded(text: str, number_format: str) -> str:
    """The number 7 under the format 000 is the id 007."""
    if text.isdigit() and set(number_format) == {"0"}:
        return text.zfill(min(len(number_format), 30))
    return text


def require_small(content: bytes, filled_rows: int, most_rows: int) -> None:
    """Count before parsing, which is a hundred times slower."""
    if filled_rows > most_rows + TITLE_ROWS:
        raise refuse_rows(most_rows)
    if content.count(b"<") - content.count(b"</") > TAGS:
        raise too_large()


def too_large(cause: str = "has more cells, sheets or formatting than the limit") -> InputError:
    """The refusal of a workbook that is past a limit."""
    return InputError(f"The workbook {cause}. Save the sheet of streets alone, as CSV.")


def has_password() -> InputError:
    """The refusal of an encrypted workbook."""
    return InputError("The workbook has a password. Save it again without one.")


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    """Libraries let through whatever a damaged part happens to cause."""
    try:
        yield
    except InputError:
        raise
    except Exception:
        raise InputError(
            f"The workbook is damaged, or is not an {kind} file. Save it again as xlsx or CSV."
        ) from None
