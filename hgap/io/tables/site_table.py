"""The table of unloading sites: a row for each, with its own time and hours."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from hgap.io.junction_names import site_named
from hgap.io.selection.asked import Asked
from hgap.io.tables.place_table import ROLES, Kind, Places, read_places
from hgap.io.tables.table import Table
from hgap.io.tables.table_notes import naming_the_table
from hgap.model import InputError, Instance
from hgap.model.fleet.sites import Site

NOTE_OPENING = "Table of sites: "

_KIND = Kind("sites", ROLES, "site, unload_time, earliest, latest", most_rows=1000)


class SiteTable(NamedTuple):
    """A table whose sites are not placed yet, since that takes the depots."""

    places: Places

    def placed(
        self, instance: Instance, depots: Sequence[str], notes: list[str], *, timed: bool
    ) -> tuple[tuple[Site, ...], dict[str, str]]:
        """The sites, and the instance's `place_names` with theirs."""
        places = self.places.afresh()
        said, names = places.table.notes, places.named(instance)[1]
        with naming_the_table(NOTE_OPENING):
            junctions = places.junctions(
                instance, lambda at: site_named(instance, at, depots, said)
            )
            sites = tuple(places.sites(junctions, timed=timed))
            _require_each_once(places.table, sites)
        place_names = _with_names(instance, depots, zip(junctions, names, strict=True), said)
        drop_notes(notes)
        notes += [f"{NOTE_OPENING}{note}" for note in dict.fromkeys(said)]
        return sites, place_names


def read_site_table(
    instance: Instance,
    path: str | os.PathLike[str],
    asked: Asked | None = None,
    crs: str | None = None,
) -> SiteTable:
    """Find its header and its rows."""
    with naming_the_table(NOTE_OPENING):
        return SiteTable(read_places(instance, Path(path), _KIND, asked or Asked(), crs))


def with_site_table(instance: Instance, path: str | os.PathLike[str]) -> Instance:
    """Give an instance the unloading sites in a file, in the place of any that it had."""
    notes = list(instance.notes)
    sites, names = read_site_table(instance, path).placed(
        instance, instance.depots, notes, timed=instance.timed
    )
    fleet = replace(instance.fleet, unload_at=(), sites=sites)
    return replace(instance, fleet=fleet, place_names=names, notes=tuple(notes))


def drop_notes(notes: list[str]) -> None:
    """What was said of an earlier table no longer holds."""
    notes[:] = [note for note in notes if not note.startswith(NOTE_OPENING)]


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
    given = {site: name for site, name in named if name}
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
