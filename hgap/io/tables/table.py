"""The rows below a header, and the numbers in their columns."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from hgap.io.attributes.columns import (
    Synonyms,
)
from hgap.io.quoting import quoted
from hgap.io.tables.cells import Column
from hgap.io.tables.headers import (
    Header,
    header_at,
)
from hgap.io.tables.remarks import is_remark, total_rows, units_in
from hgap.io.tables.sheets import (
    UNCALCULATED,
    Sheet,
    filled_rows,
    refuse_rows,
    require_cells,
)
from hgap.model import InputError
from hgap.text.numerals import is_ambiguous, marks_shown, readings
from hgap.text.phrases import list_some

_AMOUNTS = ("cost", "demand", "service_cost", "reverse_cost", "load")
_PLACING = ("from", "via", "to", "x", "y", "lon", "lat", "point", "address", "site")


@dataclass(frozen=True)
class Table:
    """The rows below a header, each as wide as it."""

    header: Header
    rows: list[list[str]]
    places: list[str]
    notes: list[str]

    def __contains__(self, role: str) -> bool:
        return role in self.header.roles

    def __getitem__(self, role: str) -> Column:
        header = self.header.roles[role]
        column = self._column(self.header.cells.index(header))
        return column.without_unit() if role in _AMOUNTS else column

    @property
    def spare(self) -> list[Column]:
        """The columns that have a header but no role."""
        used = {"", *self.header.roles.values()}
        return [self._column(i) for i, name in enumerate(self.header.cells) if name not in used]

    @property
    def unused(self) -> list[str]:
        """The headers of the columns that have cells but no role. "column 4" stands for none."""
        used = set(self.header.roles.values())
        return [
            name or f"column {index + 1}"
            for index, name in enumerate(self.header.cells)
            if name not in used and any(row[index] for row in self.rows)
        ]

    @property
    def row_numbers(self) -> list[int]:
        return [int(place.rpartition(" ")[2]) for place in self.places]

    def only(self, indexes: Iterable[int]) -> "Table":
        """Some of the rows, in their order."""
        kept = sorted(indexes)
        return replace(
            self, rows=[self.rows[i] for i in kept], places=[self.places[i] for i in kept]
        )

    def with_roles(self, roles: dict[str, str]) -> "Table":
        return replace(self, header=self.header._replace(roles=roles))

    def records(self, without: Collection[str]) -> list[dict[str, str]]:
        """Each row's cells by header, but for some columns."""
        named = {
            name: i for i, name in enumerate(self.header.cells) if name and name not in without
        }
        return [{name: row[i] for name, i in named.items()} for row in self.rows]

    def _column(self, index: int) -> Column:
        return Column(self.header.cells[index], [row[index] for row in self.rows], self.places)

    def numbers(self, role: str) -> list[float | None]:
        """Read the column of numbers that has a role."""
        return self.numbers_in(self[role])

    def numbers_in(self, column: Column) -> list[float | None]:
        """Read a column of numbers, and note how a cell such as "1,200" was understood."""
        example = next(filter(is_ambiguous, column.cells), "")
        if not example:
            return column.numbers()
        shown = marks_shown(column.cells)
        mark = self._shown_mark or self._usual_mark("," if "," in example else ".")
        values = column.numbers(mark)
        if not shown and (mark == "," or "," in example or not self._shown_mark):
            value = values[column.cells.index(example)]
            self.notes.append(
                f"In the column {quoted(column.header)}, {example} was read as {value:g}."
            )
        return values

    @cached_property
    def _shown_mark(self) -> str | None:
        roles = (*_AMOUNTS, "x", "y", "lon", "lat")
        shown = marks_shown(cell for role in roles if role in self for cell in self[role].cells)
        if not shown:
            ids = {self.header.roles.get(role) for role in ("from", "via", "to", "id", "name")}
            others = (self._column(i) for i, h in enumerate(self.header.cells) if h not in ids)
            numeric = (c.cells for c in others if all(map(readings, filter(None, c.cells))))
            shown = marks_shown(cell for cells in numeric for cell in cells)
        return shown.pop() if len(shown) == 1 else None

    def _usual_mark(self, seen: str) -> str | None:
        """Semicolons go with decimal commas. Next to tabs a comma could be either thing."""
        delimiter = self.header.sheet.delimiter
        usual = "," if delimiter == ";" else "."
        return usual if seen == usual or delimiter == "," else None


def read_table(header: Header, keys: Sequence[str], most: int, notes: list[str]) -> Table:
    """Read the rows below a header. `keys` are the roles that every record fills."""
    for name in header.roles.values():
        if header.cells.count(name) > 1:
            raise InputError(f"Two columns are called {quoted(name)}. Rename or remove one.")
    header = _with_row_of_units(header, notes)
    width = len(header.cells)
    key_places = [header.cells.index(header.roles[key]) for key in keys]
    rows: list[list[str]] = []
    places, passed_over, lengths = [], [], []
    for number, given in filled_rows(header.sheet):
        cells = ["" if cell == UNCALCULATED else cell for cell in given]
        row = cells[:width] + [""] * (width - len(cells))
        is_formulas = keys and all(
            given[place : place + 1] == [UNCALCULATED] for place in key_places
        )
        if (
            number <= max(header.row, header.units_row)
            or row == header.cells
            or (not is_formulas and is_remark(cells, [row[place] for place in key_places]))
        ):
            passed_over += [] if number in (header.row, header.units_row) else [number]
            continue
        if any(cells[width:]):
            raise InputError(
                f"Row {number} has {len(cells)} cells, but the header has {width}. Give every "
                "column a header, and put quotation marks round a cell that holds the separator."
            )
        if UNCALCULATED in given:
            _require_calculated(header, given, number)
        rows.append(row)
        places.append(f"row {number}")
        lengths.append(len(cells))
        if len(rows) > most:
            raise refuse_rows(most)
        require_cells(len(rows) * width)
    placing = [header.cells.index(name) for role, name in header.roles.items() if role in _PLACING]
    others = total_rows(rows, [*placing, *key_places])
    passed_over += [int(places[index].removeprefix("row ")) for index in others]
    notes += header.sheet.notes
    if passed_over:
        listed = list_some(list(map(str, sorted(passed_over))), 10)
        notes.append(f"Not read, as a title, a remark or a total: row {listed}.")
    table = Table(header, rows, places, notes)
    if header.sheet.delimiter == ",":
        _note_split_numbers(table, lengths)
    return table.only(set(range(len(rows))) - others) if others else table


def _with_row_of_units(header: Header, notes: list[str]) -> Header:
    """A header may go on in a second row, with the unit under each amount."""
    width = len(header.cells)
    below = islice(((n, row) for n, row in filled_rows(header.sheet) if n > header.row), 2)
    rows = [(number, (row + [""] * width)[:width]) for number, row in below]
    if len(rows) < 2 or not (units := units_in(rows[0][1], rows[1][1])):
        return header
    cells = [f"{name} ({units[i]})" if i in units else name for i, name in enumerate(header.cells)]
    renamed = dict(zip(header.cells, cells, strict=True))
    notes.append(f"Row {rows[0][0]} was read as the units of the columns.")
    roles = {role: renamed[name] for role, name in header.roles.items()}
    return header._replace(cells=cells, roles=roles, units_row=rows[0][0])


def _require_calculated(header: Header, cells: list[str], number: int) -> None:
    for name, cell in zip(header.cells, cells, strict=False):
        if cell == UNCALCULATED and name in header.roles.values():
            raise InputError(
                f"In row {number}, the column {quoted(name)} is a formula with no saved value. "
                "Open the workbook in a spreadsheet program, and save it again."
            )


def _note_split_numbers(table: Table, lengths: list[int]) -> None:
    """An unquoted 1,200 is two cells, and pushes a number into a spare column at the end."""
    header, shortest = table.header, min(lengths, default=0)
    if header.cells[-1] in header.roles.values():
        return
    longer = [
        (place, row)
        for place, row, length in zip(table.places, table.rows, lengths, strict=True)
        if length > shortest
    ]
    if 2 * len(longer) <= len(lengths) and (
        suspects := [place for place, row in longer if readings(row[-1])]
    ):
        table.notes.append(
            f"Check {list_some(suspects)}, with more cells than the other rows. A number such as "
            "1,200 or 4,5 is two cells, unless it has quotation marks round it."
        )


def table_of(
    records: Sequence[Mapping[str, str]],
    places: list[str],
    roles: Synonyms,
    chosen: Mapping[str, str],
    notes: list[str],
) -> Table:
    """The attributes of a layer's features, to be read as any other table is."""
    names = list(dict.fromkeys(name for record in records for name in record))
    header = header_at(Sheet("", lambda: iter(())), 0, names, roles, chosen)
    return Table(header, [[row.get(name, "") for name in names] for row in records], places, notes)
