"""The column of what each pass or visit is worth, where not all can be done."""

from dataclasses import replace

from hgap.io.attributes.records import Records
from hgap.io.quoting import quoted
from hgap.io.tables.cells import NO_VALUE, Column
from hgap.model import InputError
from hgap.model.rules.best_effort import UNREAD_VALUES
from hgap.text.amounts import split_currency
from hgap.text.numbers import LARGEST_AMOUNT
from hgap.text.numerals import readings


def read_values(records: Records, column: Column) -> list[float | None]:
    """An empty cell leaves the usual value, whereas 0 is worth nothing."""
    amounts = {cell: split_currency(cell)[0] for cell in set(column.cells)}
    column = replace(column, cells=[amounts[cell] for cell in column.cells])
    values = records.numbers(column)
    for cell, value in zip(column.cells, values, strict=True):
        if not 0 <= (value or 0) <= LARGEST_AMOUNT:
            column.refuse(cell, "but must be a number, 0 or more")
    return values


def holds_values(records: Records, column: Column, notes: list[str]) -> bool:
    """Many an export has a "value" of its own, which must not get the file refused."""
    cells = [cell for cell in set(column.cells) if cell.casefold() not in NO_VALUE]
    if not any(readings(split_currency(cell)[0]) for cell in cells):
        return False
    try:
        read_values(records, column)
    except InputError as error:
        notes.append(f"The column {quoted(column.header)} {UNREAD_VALUES} {error}")
        return False
    return True
