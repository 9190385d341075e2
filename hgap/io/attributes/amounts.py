"""The columns of costs and demands."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median, median_low

from hgap.io.attributes.columns import STREET_ROLES, bare, fitting_headers, names_a_load, unit_of
from hgap.io.attributes.records import Records
from hgap.io.quoting import quoted
from hgap.model import InputError
from hgap.text.numbers import LARGEST_AMOUNT, readable, tidy
from hgap.text.numerals import readings
from hgap.text.phrases import count_text

_SAMPLE = 500
_ENDLESS = re.compile(r"\+?(inf|infinity|∞)", re.I)
_MADE_UP = re.compile(r"9{4,}|10{6,}|2147483647")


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
    # "demand:m3" is the demand only where no other column is.
    headers = [header for header in headers if not names_a_load(header, "demand")] or headers[:1]
    if records.origin == "table":
        return headers
    return [
        header
        for header in headers
        if "demand" in bare(header)
        or 2 * sum(map(bool, _sample(records, header))) > min(len(records), _SAMPLE)
    ]


def read_amounts(records: Records, header: str, *, needed: bool = False) -> list[float | None]:
    """A column of numbers. None stands for an empty cell, unless every one is `needed`."""
    column = records[header].without_unit()
    amounts = records.numbers(column)
    for cell, amount in zip(column.cells, amounts, strict=True):
        if amount is None and needed:
            column.refuse(cell, "but every street needs a cost")
        # A table's street names itself as it refuses a negative amount.
        is_negative = (amount or 0) < 0 and records.origin != "table"
        if is_negative or abs(amount or 0) > LARGEST_AMOUNT:
            column.refuse(cell, "but must be a number from 0 to 10^15")
    return amounts


def read_each_way(
    records: Records, along: str, against: str, notes: list[str]
) -> tuple[list[float | None], list[float | None]]:
    """The costs of both directions. Those that close one are negative, as in pgRouting.

    Other tools write a cost that no route would pay, such as osm2po's 1,000,000.
    """
    sides = [_signed(records, along), _signed(records, against)]
    if along and None in sides[0]:
        column = records[along]
        column.refuse(column.cells[sides[0].index(None)], "but every street needs a cost")
    least = [min(filter(None, pair), default=0) for pair in zip(*sides, strict=True)]
    usual = median_low([cost for cost in least if cost > 0] or [0])
    closed = [
        [bool(cost and _closes(cost, other or 0, usual)) for cost, other in zip(*pair, strict=True)]
        for pair in (sides, sides[::-1])
    ]
    for header, costs, shut in zip((along, against), sides, closed, strict=True):
        if any(shut):
            cost = costs[shut.index(True)] or 0
            notes.append(
                f"In the column {quoted(header)}, a cost such as "
                f"{readable(cost) if cost <= LARGEST_AMOUNT else f'{cost:g}'} closes its direction "
                f"({count_text(sum(shut), 'street')})."
            )
        costs[:] = [-1 if is_shut else cost for cost, is_shut in zip(costs, shut, strict=True)]
    return sides[0], sides[1]


def in_unit_of_cost(
    amounts: Sequence[float | None], roles: Mapping[str, str], role: str, notes: list[str]
) -> Sequence[float | None]:
    """A cost of serving, or of the way back, is added to costs of driving."""
    header = roles.get("cost", "")
    named, wanted = unit_of(roles[role]), unit_of(header)
    is_length = not header or bare(header).endswith(("length", "distance"))
    quantity = wanted.quantity if wanted else "length" if is_length else None
    if named and quantity and named.quantity != quantity:
        raise InputError(
            f"The column {quoted(roles[role])} is a {named.quantity}, but as the {role} it must "
            f"be a {quantity}, like the streets' costs. Convert it, or read no such column "
            f"(--column {role}= on the command line)."
        )
    if not named and quantity and (odd := re.search(r"[(\[]([^()\[\]]+)[)\]]$", roles[role][-40:])):
        notes.append(
            f"In the column {quoted(roles[role])}, {quoted(odd[1])} is no unit that is known, so "
            f"its numbers are taken as a {quantity}, in the unit of the costs."
        )
    if not named or not wanted or named == wanted:
        return amounts
    notes.append(f"The column {quoted(roles[role])} was converted to {wanted.symbol}.")
    return [amount and tidy(amount * named.size / wanted.size) for amount in amounts]


def _signed(records: Records, header: str) -> list[float | None]:
    column = records[header].without_unit()
    endless = {cell for cell in set(column.cells) if _ENDLESS.fullmatch(cell)}
    finite = replace(column, cells=["" if cell in endless else cell for cell in column.cells])
    pairs = zip(column.cells, records.numbers(finite), strict=True)
    return [math.inf if cell in endless else amount for cell, amount in pairs]


def _closes(cost: float, opposite: float, usual: float) -> bool:
    if cost > LARGEST_AMOUNT or (opposite > 0 and cost >= max(10_000 * opposite, 1000)):
        return True
    if cost >= 99_999 and cost >= 100 * (opposite if opposite > 0 else usual):
        return True
    return cost >= 9999 and bool(_MADE_UP.fullmatch(f"{cost:.0f}")) and cost >= 10 * usual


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
