"""What a place costs, for a day, a week, a month or a year, as a cost per day."""

import re
from dataclasses import replace

from hgap.io.attributes.columns import header_words, passed_over
from hgap.io.quoting import quoted
from hgap.io.tables.cells import NO_VALUE
from hgap.io.tables.table import Table, table_of
from hgap.model import InputError
from hgap.model.scenario import DAYS_A_YEAR
from hgap.text.amounts import split_currency
from hgap.text.numbers import LARGEST_AMOUNT, readable, tidy
from hgap.text.numerals import is_ambiguous, readings

ROLE = "cost_per_day"
_PERIODS = {
    "day d daily days tag jour día": 1,
    "week wk weekly woche semaine": 7,
    "month mo mth pcm monthly monat mois": DAYS_A_YEAR / 12,
    "year yr y pa annum annual annually yearly jahr an año": DAYS_A_YEAR,
}
_DAYS_IN = {word: days for words, days in _PERIODS.items() for word in words.split()}
_MONEY = re.compile(r"cost|rent|lease|price|\bfee|charge|opex|upkeep|kosten|miete|co[uû]t|loyer")
_SOMETHING_ELSE = re.compile(
    r"build|construct|capital|capex|purchase|\bland\b|one.?(off|time)|set.?up|unload|tipping"
    r"|(/|per) ?(km|mi|h|ton|t\b|acre|sq|m2|visit|load|vehicle|truck)|hourly"
)
_CELL = re.compile(
    r"([-+−]?[0-9.,'’ ]*[0-9](?:e[-+]?[0-9]{1,2}|\.)?) ?(k\b)?"
    r" ?(?:/|per |pro |par |an? )? ?([^\W\d]*)"
)
_THOUSANDS = re.compile(r"\b(k|000s?|thousands?)\b")


def with_cost_column(table: Table) -> Table:
    """Give the role to a column such as "Rent (£ a year)". What is paid once is no such cost."""
    if ROLE in table:
        return table
    fitting = [header for header in table.unused if _names_a_cost(header)]
    fitting.sort(key=lambda header: _days_in(header) is None)
    table.notes.extend(passed_over(ROLE, fitting))
    return table.with_roles(table.header.roles | {ROLE: fitting[0]}) if fitting else table


def costs_per_day(table: Table) -> list[float | None]:
    """A cell's period goes before its header's. None is an empty cell."""
    if ROLE not in table:
        return [None] * len(table.rows)
    column, digits, spans, sizes = table[ROLE], [], [], []
    usual, in_thousands = _days_in(column.header), _THOUSANDS.search(_plain(column.header))
    for cell in column.cells:
        text = split_currency(cell)[0].casefold().replace("p.a.", "pa")
        found = _CELL.fullmatch("0" if text == "free" else " ".join(text.split()))
        is_amount = found and readings(found[1]) and (not found[3] or found[3] in _DAYS_IN)
        if not is_amount and cell.casefold() not in NO_VALUE:
            column.refuse(cell, "but must be an amount such as 200 or 73,000 a year, or be empty")
        digits.append(found[1] if found else "")
        spans.append(_DAYS_IN.get(found[3], usual) if found else 1)
        sizes.append(1000 if in_thousands or (found and found[2]) else 1)
    amounts = table.numbers_in(replace(column, cells=digits))
    for cell, amount in zip(column.cells, amounts, strict=True):
        if not 0 <= (amount or 0) <= LARGEST_AMOUNT / 1000:
            column.refuse(cell, "but must be an amount, 0 or more")
    if None in spans:
        table.notes.append(
            f"The column {quoted(column.header)} names no period, so it is a cost per day. If it "
            'is not, call it "cost per year" or "cost per month".'
        )
    if any((days or 1) > 1 for days in spans):
        table.notes.append(
            f"The costs of {quoted(column.header)} were spread over every day, {DAYS_A_YEAR} to a "
            "year. If routes run on fewer days, a cost per day of running weighs a place better."
        )
    rows = zip(amounts, sizes, spans, strict=True)
    return [amount and tidy(amount * size / (days or 1)) for amount, size, days in rows]


def typed_cost(text: str, notes: list[str]) -> float | None:
    """A cell on the page or a flag, which is a cost per day unless it says otherwise."""
    # As in any typed amount, the comma of "73,000" is no decimal mark.
    cell = re.sub(r"[\d.,]+", lambda n: n[0].replace(",", "") if is_ambiguous(n[0]) else n[0], text)
    table = table_of([{ROLE: cell}], ["the table"], {ROLE: ["costperday"]}, {}, [])
    try:
        (cost,) = costs_per_day(table)
    except InputError:
        raise InputError(
            f"{quoted(text)} is no cost. Type an amount such as 200, or 73,000 a year."
        ) from None
    notes += [f"{text} is {readable(round(cost or 0, 2))} a day."] if table.notes else []
    return cost


def _names_a_cost(header: str) -> bool:
    text = _plain(header)
    is_money = _MONEY.search(text) or (split_currency(header)[1] and _days_in(header))
    return bool(is_money) and not _SOMETHING_ELSE.search(text)


def _days_in(header: str) -> float | None:
    words = header_words(header.replace("p.a.", " pa "))
    glued = re.findall(r"per(day|week|month|year)", _plain(header))
    return next((_DAYS_IN[word] for word in (*words[::-1], *glued) if word in _DAYS_IN), None)


def _plain(header: str) -> str:
    return " ".join(header[:200].casefold().replace("_", " ").split())
