"""The table of candidates: a row for each place where a depot or an unloading site could go."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from hgap.io.junction_names import candidate_named
from hgap.io.quoting import quoted
from hgap.io.selection.asked import Asked
from hgap.io.tables import site_costs
from hgap.io.tables.place_table import ROLES, Kind, Places, read_places
from hgap.io.tables.table import Table
from hgap.io.tables.table_notes import naming_the_table
from hgap.model import InputError, Instance
from hgap.model.fleet.candidates import Candidate, checked_candidates
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title
from hgap.model.roads.geometry import length
from hgap.text.amounts import one_currency
from hgap.text.phrases import list_some

NOTE_OPENING = "Table of candidates: "

_ROLES = {
    **ROLES,
    "site": [*ROLES["site"], "candidate", "candidatesite", "candidates", "sites", "depot", "id"],
    "name": [*ROLES["name"], "candidatename", "depotname", "yard", "label", "title", "description"],
    site_costs.ROLE: ["costperday"],
    "vehicles": ["vehicles", "trucks", "count", "numberofvehicles", "numberoftrucks", "bays"],
}
_KIND = Kind("candidates", _ROLES, "site, name, cost_per_day", most_rows=5000)
_FAR_METRES = 500
_NEXT_DOOR_METRES = 150


def read_candidate_table(
    instance: Instance,
    path: str | os.PathLike[str],
    asked: Asked | None = None,
    crs: str | None = None,
) -> Places:
    """Find its header and its rows."""
    asked = asked or Asked()
    is_off = asked.columns(_KIND.noun, _ROLES).get(site_costs.ROLE) == ""
    with naming_the_table(NOTE_OPENING):
        with_costs = (lambda table: table) if is_off else site_costs.with_cost_column
        return read_places(instance, Path(path), _KIND, asked, crs, with_costs)


def with_candidate_table(instance: Instance, path: str | os.PathLike[str]) -> Instance:
    """Give an instance the candidates in a file, in the place of any that it had."""
    return with_candidates(instance, read_candidate_table(instance, path), timed=instance.timed)


def with_candidates(instance: Instance, given: Any, *, timed: bool) -> Instance:
    """Place those of a table, or of a list, on a network that has its depots and its sites."""
    notes = [note for note in instance.notes if not note.startswith(NOTE_OPENING)]
    currency = instance.fleet.currency
    if isinstance(given, Places):
        places = given.afresh()
        with naming_the_table(NOTE_OPENING):
            rows = _rows(instance, places, timed)
            currency = _currency(places.table, currency)
        notes += [f"{NOTE_OPENING}{note}" for note in dict.fromkeys(places.table.notes)]
    else:
        listed = checked_candidates(given or ())
        rows = [r._replace(site=candidate_named(instance, r.site, notes) or r.site) for r in listed]
    names = {row.site: row.name for row in rows if row.name and row.site in instance.open_places}
    return replace(
        instance,
        fleet=replace(instance.fleet, candidates=tuple(rows), currency=currency),
        place_names={**names, **instance.place_names},
        notes=tuple(notes),
    )


def _rows(instance: Instance, places: Places, timed: bool) -> list[Candidate]:
    table, moves = places.table, dict[str, float]()
    junctions = places.junctions(
        instance, partial(candidate_named, instance, notes=table.notes, moves=moves)
    )
    typed, names = places.named(instance)
    sites = places.sites(junctions, timed=timed)
    columns = zip(sites, names, site_costs.costs_per_day(table), _vehicles(table), strict=True)
    rows = [Candidate(site[0], name, cost, count, *site[1:]) for site, name, cost, count in columns]
    labelled = [f"{at} ({n})" if n else at for at, n in zip(table.places, names, strict=True)]
    moved = {at: moves[text] for at, text in zip(labelled, typed, strict=True) if text in moves}
    kept = _each_once(labelled, rows, table.notes)
    table.notes.extend([*_moves(instance, moved), *_doubts(instance, kept, moved)])
    return list(kept.values())


def _vehicles(table: Table) -> list[int | None]:
    if "vehicles" not in table:
        return [None] * len(table.rows)
    column, counts = table["vehicles"], table.numbers("vehicles")
    for cell, count in zip(column.cells, counts, strict=True):
        if count is not None and (count % 1 or not 0 <= count <= 1_000_000):
            column.refuse(cell, "but must be a whole number, 0 or more, or be empty")
    return [count if count is None else int(count) for count in counts]


def _currency(table: Table, known: str) -> str:
    if site_costs.ROLE not in table:
        return known
    column = table[site_costs.ROLE]
    try:
        currency = one_currency((column.header, *column.cells))
    except InputError as error:
        raise InputError(str(error).replace("rates", "costs")) from None
    if known and currency not in ("", known):
        table.notes.append(
            f"Its costs are marked {quoted(currency)}, and are shown as {quoted(known)} without "
            "being converted."
        )
    return known or currency


def _each_once(
    labels: Sequence[str], rows: Sequence[Candidate], notes: list[str]
) -> dict[str, Candidate]:
    """Of the rows at one junction, the cheapest. The routes could not tell them apart."""
    at: dict[str, list[int]] = {}
    for index, row in enumerate(rows):
        at.setdefault(row.site, []).append(index)
    kept = []
    for junction, (first, *others) in at.items():
        costed = [i for i in (first, *others) if rows[i].cost_per_day is not None] or [first]
        kept.append(best := min(costed, key=lambda index: rows[index].cost_per_day or 0))
        if others:
            is_cheaper = len({rows[index].cost_per_day for index in costed}) > 1
            notes.append(
                f"Junction {junction} is that of {list_some([labels[i] for i in (first, *others)])}"
                f". Only {labels[best]} counts{', as it costs the least' if is_cheaper else ''}."
            )
    return {labels[index]: rows[index] for index in sorted(kept)}


def _moves(instance: Instance, moved: dict[str, float]) -> Iterator[str]:
    distance = formats_of(instance).distance
    near = [metres for metres in moved.values() if metres < _FAR_METRES]
    if near and max(near) >= 0.5:
        yield f"Positions were moved to junctions, by up to {distance(max(near))}."
    far = [f"{at} by {distance(metres)}" for at, metres in moved.items() if metres >= _FAR_METRES]
    if far:
        yield (
            f"Far from the streets, and moved to a junction: {list_some(far, 10)}. The way from "
            "there is not counted, so check the position, or add that road."
        )


def _doubts(
    instance: Instance, rows: dict[str, Candidate], moved: dict[str, float]
) -> Iterator[str]:
    today, role = instance.open_places, instance.fleet.open_as
    new = {at: row for at, row in rows.items() if row.site not in today}
    if known := [at for at in rows if at not in new]:
        yield f"Read as a {role} of today's, for its name and its cost: {list_some(known, 10)}."
    for at in (at for at in new if at in moved):
        for place in today:
            line = [instance.coordinates[place], instance.coordinates[new[at].site]]
            if (metres := length(line, geographic=True)) < _NEXT_DOOR_METRES:
                yield (
                    f"The new place in {at} is {formats_of(instance).distance(metres)} from "
                    f"{place_title(instance, place, role)}. If they are one, give its site as "
                    f"{place}."
                )
    free = [at for at, row in new.items() if row.cost_per_day is None]
    if free and any(row.cost_per_day for row in new.values()):
        yield f"With no cost, and so taken to be free: {list_some(free, 10)}."
    if role == "site" and any(row.vehicles is not None for row in new.values()):
        yield "The vehicles are not used, since only a depot has some."
    if role == "depot" and any(time is not None for r in new.values() for time in r.as_site[1:]):
        yield "Its times and hours are not used, since those are for --open-as site."
