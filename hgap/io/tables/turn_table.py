"""A table of turns: from, via and to in junction ids, and a cost or a ban."""

import os
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from hgap.io import files
from hgap.io.attributes.columns import STREET_ROLES, Synonyms, header_words, unused_note
from hgap.io.quoting import quoted
from hgap.io.selection.asked import Asked
from hgap.io.tables.cells import Column, loose_id
from hgap.io.tables.headers import find_headers, require_roles
from hgap.io.tables.sheets import ROWS, Sheet
from hgap.io.tables.table import Table, read_table
from hgap.model import InputError, Instance
from hgap.model.formatting import formats_of
from hgap.model.roads.turn import BANNED, Turn, on_streets
from hgap.text.formats import Formats
from hgap.text.numbers import LARGEST_AMOUNT, tidy
from hgap.text.phrases import count_text, list_some
from hgap.text.units import UNITS

_PATH = ("from", "via", "to")
_ROLES: Synonyms = {
    "from": STREET_ROLES["from"],
    "via": [
        word + noun + ending
        for word in ("via", "through", "at", "middle", "über")
        for noun in ("", "node", "junction", "vertex", "intersection")
        for ending in ("", "id")
    ],
    "to": STREET_ROLES["to"],
    "cost": ("cost", "turncost", "penalty", "turnpenalty", "delay", "time", "seconds", "kosten"),
}
_BANS = {"banned", "ban", "forbidden", "prohibited", "not allowed", "illegal", "no turn", "closed"}
_BANS |= {"blocked", "inf", "infinity", "∞", "verboten", "interdit", "prohibido"}


def with_turn_table(
    instance: Instance,
    path: str | os.PathLike[str],
    *,
    on_foot: bool = False,
    asked: Asked | None = None,
) -> Instance:
    """Add a table's turns. A row replaces the cost that its turn had, but never lifts a ban."""
    notes: list[str] = []
    try:
        table = _table(files.read_sheets(Path(path), ROWS, notes), asked or Asked(), notes)
        places = _turns(table, instance)
    except InputError as error:
        raise InputError(f"Turn table: {error}") from None
    if not places:
        notes.append("It has a header but no turns.")
    listed = {turn.path: turn for turn in on_streets(places, instance.streets)}
    if apart := [place for turn, place in places.items() if turn.path not in listed]:
        notes.append(f"Not used, since no street joins the junctions: {list_some(apart)}.")
    if on_foot and (bans := sum(turn.cost == BANNED for turn in listed.values())):
        notes.append(f"Left out {count_text(bans, 'banned turn')}, since none holds on foot.")
        listed = {path: turn for path, turn in listed.items() if turn.cost != BANNED}
    banned = {turn.path for turn in instance.turns if turn.cost == BANNED}
    if held := [places[t] for t in listed.values() if t.path in banned and t.cost != BANNED]:
        notes.append(f"A cost lifts no ban, so the network's ban holds for {list_some(held)}.")
    turns = {turn.path: turn for turn in listed.values() if turn.path not in banned}
    kept = [
        turns.pop(turn.path, turn)
        for turn in instance.turns
        if turn.path in turns or turn.path not in listed or turn.path in banned
    ]
    said = (f"Turn table: {note}" for note in notes)
    return replace(
        instance,
        turns=(*kept, *turns.values()),
        notes=(*instance.notes, *(note for note in said if note not in instance.notes)),
    )


def _table(sheets: list[Sheet], asked: Asked, notes: list[str]) -> Table:
    headers = find_headers(sheets, _ROLES, asked.columns("turns", _ROLES))
    if not headers:
        raise InputError("It is empty. It needs the columns from, via, to and cost.")
    header = headers[0]
    asked.take("turns", header.cells, _ROLES)
    require_roles(header, _ROLES, "from, via, to, cost", asked.columns("turns", _ROLES))
    # With "from" as a key, a ban that lacks it would be passed over as a remark.
    table = read_table(header, ("via", "cost"), ROWS, notes)
    notes += unused_note(table.unused)
    return table


def _turns(table: Table, instance: Instance) -> dict[Turn, str]:
    """Each turn with its first row."""
    paths = zip(*(_junctions(table[role], instance) for role in _PATH), strict=True)
    places: dict[Turn, str] = {}
    firsts: dict[tuple[str, ...], Turn] = {}
    for turn, place in zip(
        map(Turn, paths, _costs(table, formats_of(instance))), table.places, strict=True
    ):
        if (first := firsts.setdefault(turn.path, turn)) != turn:
            raise InputError(
                f"The turn {quoted('-'.join(turn.path))} has one cost in {places[first]} and "
                f"another in {place}. Remove one of them."
            )
        places.setdefault(turn, place)
    return places


def _junctions(column: Column, instance: Instance) -> list[str]:
    unknown = [cell for cell in dict.fromkeys(column.cells) if cell not in instance.junctions]
    alike = defaultdict(list)
    for junction in instance.junctions if unknown else ():
        alike[loose_id(junction)].append(junction)
    matched = {}
    for cell in unknown:
        match alike[loose_id(cell)]:
            case [junction]:
                matched[cell] = junction
            case []:
                examples = ", ".join(map(quoted, list(instance.junctions)[:3]))
                column.refuse(cell, f"but must be a junction of the network, such as {examples}")
            case several:
                options = " or ".join(map(quoted, several[:3]))
                column.refuse(cell, f"which could mean {options}. Write it as the network does")
    return [matched.get(cell, cell) for cell in column.cells]


def _factor(column: Column, formats: Formats, notes: list[str]) -> float:
    """What turns the unit that the column names, if any, into that of durations."""
    word = (header_words(column.header) or [""])[-1]
    named, stored = UNITS.get(word), UNITS.get(formats.stored_duration_unit)
    if named is None or named == stored:
        return 1
    if stored and stored.quantity == named.quantity:
        notes.append(f"The costs were converted from {named.symbol} to {stored.symbol}.")
        return named.size / stored.size
    notes.append(
        f"The costs are marked as {quoted(word)}, but were not converted. They count in "
        "the streets' unit, or in seconds with a speed."
    )
    return 1


def _costs(table: Table, formats: Formats) -> list[float]:
    column = table["cost"]
    bans = {cell for cell in set(column.cells) if " ".join(cell.casefold().split()) in _BANS}
    with_costs = replace(column, cells=["" if cell in bans else cell for cell in column.cells])
    with_costs = with_costs.without_unit()
    size = _factor(with_costs, formats, table.notes) if any(with_costs.cells) else 1
    try:
        numbers = table.numbers_in(with_costs)
    except InputError as error:
        raise InputError(str(error).replace("be a number.", 'be a number or "banned".')) from None
    costs = []
    for cell, number in zip(column.cells, numbers, strict=True):
        if cell in bans:
            costs.append(BANNED)
        elif number is None or not 0 <= number <= LARGEST_AMOUNT:
            column.refuse(cell, f'but must be a number from 0 to {LARGEST_AMOUNT:g}, or "banned"')
        else:
            costs.append(tidy(number * size))
    return costs
