"""The columns of costs and demands."""

from collections.abc import Sequence
from statistics import median

from hgap.io.meaning.columns import STREET_ROLES, bare, fitting_headers
from hgap.io.meaning.records import Records
from hgap.io.quoting import quoted
from hgap.io.tables.numerals import readings
from hgap.model.numbers import LARGEST_AMOUNT

_SAMPLE = 500


def cost_headers(records: Records, spare: Sequence[str], notes: list[str]) -> list[str]:
    """The columns that may be the cost, best first."""
    names = STREET_ROLES["cost"]
    if records.origin == "graph":
        names = ("cost", "length", "distance", "weight", *names)
    headers = fitting_headers(spare, names)
    if headers[1:] and bare(headers[0]) == "dist" and _is_district(records, *headers[:2]):
        notes.append(f"The column {quoted(headers[0])} was taken for a district, not a distance.")
        return headers[1:]
    return headers


def demand_headers(records: Records, spare: Sequence[str]) -> list[str]:
    """The columns that may be the demand. On a map, a "load" here and there is a bridge's limit."""
    headers = fitting_headers(spare, STREET_ROLES["demand"])
    if records.origin == "table":
        return headers
    return [
        header
        for header in headers
        if "demand" in bare(header)
        or 2 * sum(map(bool, _sample(records, header))) > min(len(records), _SAMPLE)
    ]


def read_amounts(
    records: Records, header: str, *, needed: bool = False, signed: bool = False
) -> list[float | None]:
    """A column of numbers. None stands for an empty cell, unless every one is `needed`."""
    column = records[header].without_unit()
    amounts = records.numbers(column)
    for cell, amount in zip(column.cells, amounts, strict=True):
        if amount is None and needed:
            column.refuse(cell, "but every street needs a cost")
        # A table's street names itself as it refuses a negative amount.
        is_negative = (amount or 0) < 0 and not signed and records.origin != "table"
        if is_negative or abs(amount or 0) > LARGEST_AMOUNT:
            column.refuse(cell, "but must be a number from 0 to 10^15")
    return amounts


def _is_district(records: Records, header: str, other: str) -> bool:
    """Districts are names or whole numbers, and do not grow with the other measure of length."""
    values, lengths = _sample(records, header), _sample(records, other)
    if None in values:
        return True
    ratios = [
        (value or 0) / length for value, length in zip(values, lengths, strict=True) if length
    ]
    if any((value or 0) % 1 for value in values) or not ratios:
        return False
    is_length = bare(other) not in ("time", "traveltime", "weight")
    in_step = sum(abs(ratio - median(ratios)) <= 0.1 * ratio for ratio in ratios) > 0.8 * len(
        ratios
    )
    if is_length:
        return not (in_step and len(set(values)) > 1)
    return len(values) >= 5 * len(set(values))


def _sample(records: Records, header: str) -> list[float | None]:
    cells = records[header].without_unit().cells[:_SAMPLE]
    return [next(iter(readings(cell).values()), None) for cell in cells]
