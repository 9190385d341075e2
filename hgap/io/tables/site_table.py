"""The table of unloading sites: a row for each, with its own time and hours."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from hgap.io import files
from hgap.io.attributes import service_rules
from hgap.io.attributes.columns import JUNCTION_ROLES, Synonyms
from hgap.io.attributes.records import Records
from hgap.io.attributes.service_times import read_service_times
from hgap.io.junction_names import site_named
from hgap.io.quoting import quoted
from hgap.io.selection.asked import Asked
from hgap.io.tables.cells import NO_VALUE
from hgap.io.tables.headers import find_headers, require_roles
from hgap.io.tables.table import Table, read_table
from hgap.io.tables.table_notes import naming_the_table
from hgap.model import InputError, Instance
from hgap.model.fleet.sites import Site
from hgap.text.times import Time

NOTE_OPENING = "Table of sites: "

_NAMES = {
    "site": "site at junction node junctionid nodeid siteid location position unloadat tip",
    "name": "name sitename tipname facility facilityname",
    "unload_time": "unloadtime unloadingtime unload unloading tippingtime tiptime refilltime "
    "turnaround turnaroundtime servicetime duration unloadcost",
    "earliest": "earliest opens open opening openingtime opentime opensat openfrom from",
    "latest": "latest closes close closing closingtime closetime closesat openuntil until to",
}
_ROLES: Synonyms = {role: names.split() for role, names in _NAMES.items()} | {
    axis: JUNCTION_ROLES[axis] for axis in ("lon", "lat")
}
_MOST_ROWS = 1000
_EXAMPLE = "site, unload_time, earliest, latest"


class SiteTable(NamedTuple):
    """A table whose sites are not placed yet, since that takes the depots."""

    table: Table

    def placed(
        self, instance: Instance, depots: Sequence[str], notes: list[str], *, timed: bool
    ) -> tuple[tuple[Site, ...], dict[str, str]]:
        """The sites, and the instance's `place_names` with theirs."""
        table = replace(self.table, notes=list(self.table.notes))
        with naming_the_table(NOTE_OPENING):
            places, names = _places_and_names(table, instance)
            junctions = _junctions(table, places, instance, depots)
            times = zip(junctions, _unload_times(table, timed), *_hours(table), strict=True)
            sites = tuple(Site(*row) for row in times)
            _require_each_once(table, sites)
        place_names = _with_names(instance, depots, zip(junctions, names, strict=True), table.notes)
        drop_notes(notes)
        notes += [f"{NOTE_OPENING}{note}" for note in dict.fromkeys(table.notes)]
        return sites, place_names


def read_site_table(path: str | os.PathLike[str], asked: Asked | None = None) -> SiteTable:
    """Find its header and its rows."""
    asked, notes = asked or Asked(), list[str]()
    with naming_the_table(NOTE_OPENING):
        sheets = files.read_sheets(Path(path), _MOST_ROWS, notes)
        chosen = asked.columns("sites", _ROLES)
        if not (headers := find_headers(sheets, _ROLES, chosen)):
            raise InputError(f"It is empty. Give it the columns {_EXAMPLE}.")
        header = headers[0]
        asked.take("sites", header.cells, _ROLES)
        if not {"lon", "lat"} <= header.roles.keys():
            require_roles(header, ["site"], _EXAMPLE, chosen)
            roles = {r: name for r, name in header.roles.items() if r not in ("lon", "lat")}
            header = header._replace(roles=roles)
        table = read_table(header, (), _MOST_ROWS, notes)
        if not table.rows:
            raise InputError("It has a header but no sites. Add a row for each.")
        return SiteTable(asked.rows(table, "Table of sites"))


def with_site_table(instance: Instance, path: str | os.PathLike[str]) -> Instance:
    """Give an instance the unloading sites in a file, in the place of any that it had."""
    notes = list(instance.notes)
    sites, names = read_site_table(path).placed(
        instance, instance.depots, notes, timed=instance.timed
    )
    fleet = replace(instance.fleet, unload_at=(), sites=sites)
    return replace(instance, fleet=fleet, place_names=names, notes=tuple(notes))


def drop_notes(notes: list[str]) -> None:
    """What was said of an earlier table no longer holds."""
    notes[:] = [note for note in notes if not note.startswith(NOTE_OPENING)]


def _places_and_names(table: Table, instance: Instance) -> tuple[list[str], list[str]]:
    """Beside a longitude and a latitude, a `site` that is no junction is a name."""
    empty = [""] * len(table.rows)
    places, names = (
        [*table[role].cells] if role in table else [*empty] for role in ("site", "name")
    )
    if "lon" in table:
        for row, (lat, lon) in enumerate(
            zip(*(_degrees(table, a) for a in ("lat", "lon")), strict=True)
        ):
            if lat is not None and lon is not None and (instance.geographic or not places[row]):
                names[row] = names[row] or (
                    "" if places[row] in instance.junctions else places[row]
                )
                places[row] = f"@{lat:.6f},{lon:.6f}"
    return places, [" ".join(name.split()) for name in names]


def _degrees(table: Table, axis: str) -> list[float | None]:
    """No angle has thousands, so a comma is a decimal mark."""
    column = table[axis]
    return column.numbers("," if any("," in cell for cell in column.cells) else ".")


def _junctions(
    table: Table, places: Sequence[str], instance: Instance, depots: Sequence[str]
) -> list[str]:
    junctions = []
    for row, place in zip(table.places, places, strict=True):
        try:
            found = site_named(instance, place, depots, table.notes)
        except InputError as error:
            raise InputError(f"In {row}: {error}") from None
        if found is None:
            example = next(iter(instance.junctions), "")
            how = ", a crossing or a position as @latitude,longitude" if instance.geographic else ""
            raise InputError(
                f"In {row}, the site is {quoted(place) if place else 'empty'}, but must be a "
                f"junction's id, such as {example}{how}."
            )
        junctions.append(found)
    return junctions


def _records(table: Table) -> Records:
    rows = table.records(without=())
    return Records("table", rows, table.places, list(rows[0]), table.numbers_in)


def _unload_times(table: Table, timed: bool) -> list[Time | None]:
    if "unload_time" not in table:
        return [None] * len(table.rows)
    column = table["unload_time"]
    times = read_service_times(_records(table), column, [])
    pairs = list(zip(column.cells, times, strict=True))
    if timed and (cell := next((c for c, time in pairs if time and not isinstance(time, str)), "")):
        table.notes.append(
            f"In the column {quoted(column.header)}, {quoted(cell)} names no unit, so it is "
            f'seconds. For minutes, write "{cell} min".'
        )
    # A time of 0 is the site's own, whereas an empty cell has the fleet's.
    return [None if cell.casefold() in NO_VALUE else time or 0 for cell, time in pairs]


def _hours(table: Table) -> list[Sequence[str | None]]:
    ends = ("earliest", "latest")
    roles = {end: table[end].header for end in ends if end in table}
    settled = dict.fromkeys(service_rules.ROLES, "")
    hours = service_rules.read_service_rules(_records(table), roles, settled, table.notes)
    return [hours.get(end, [None] * len(table.rows)) for end in ends]


def _require_each_once(table: Table, sites: Sequence[Site]) -> None:
    first: dict[str, int] = {}
    for index, site in enumerate(sites):
        if sites[other := first.setdefault(site.site, index)] != site:
            raise InputError(
                f"Both {table.places[other]} and {table.places[index]} are at junction "
                f"{site.site}, which has one time and one span of hours. Keep one row for it."
            )


def _with_names(
    instance: Instance, depots: Sequence[str], named: Iterator[tuple[str, str]], notes: list[str]
) -> dict[str, str]:
    """A depot keeps its name, and a site that has moved takes its name along."""
    given = {site: name for site, name in named if name.casefold() not in NO_VALUE}
    taken = {name.casefold() for name in given.values()}
    kept = {
        place: name
        for place, name in instance.place_names.items()
        if place in depots or not (place in given or name.casefold() in taken)
    }
    notes += [
        f"{name} is at the depot {kept[site]}, and goes by that name."
        for site, name in given.items()
        if kept.get(site, name) != name
    ]
    return given | kept
