"""A table or a layer with a row for each place, such as an unloading site or a candidate."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from hgap.io import files, maps
from hgap.io.attributes import service_rules
from hgap.io.attributes.columns import JUNCTION_ROLES, Synonyms, fitting_headers
from hgap.io.attributes.records import Records
from hgap.io.attributes.service_times import read_service_times
from hgap.io.quoting import quoted
from hgap.io.selection.asked import Asked
from hgap.io.tables.cells import NO_VALUE
from hgap.io.tables.headers import find_headers, require_roles
from hgap.io.tables.table import Table, read_table
from hgap.model import InputError, Instance, Point
from hgap.model.fleet.sites import Site
from hgap.model.roads.geometry import nearest_junction
from hgap.text.times import Time

_NAMES = {
    "site": "site at junction node junctionid nodeid siteid location position unloadat tip",
    "name": "name sitename tipname facility facilityname",
    "unload_time": "unloadtime unloadingtime unload unloading tippingtime tiptime refilltime "
    "turnaround turnaroundtime servicetime duration unloadcost",
    "earliest": "earliest opens open opening openingtime opentime opensat openfrom from",
    "latest": "latest closes close closing closingtime closetime closesat openuntil until to",
    "point": "wkt geometry geom thegeom coordinates latlon latlng latlong",
}
ROLES: Synonyms = {role: names.split() for role, names in _NAMES.items()} | {
    axis: JUNCTION_ROLES[axis] for axis in ("lon", "lat", "x", "y")
}
_PLACING = (("lon", "lat"), ("x", "y"), ("point",))


class Places(NamedTuple):
    """Rows that have no junctions yet, since that takes the depots."""

    table: Table
    points: Sequence[Point | None]
    """In the network's coordinates, where columns of their own or a layer give them."""

    def named(self, instance: Instance) -> tuple[list[str], list[str]]:
        """Each row's place, as it could be typed, and its name.

        Beside a position, a `site` that is no junction is a name.
        """
        table, empty = self.table, [""] * len(self.points)
        places, names = ([*(table[r].cells if r in table else empty)] for r in ("site", "name"))
        for row, point in enumerate(self.points):
            is_junction = places[row] in instance.junctions
            if point and (instance.geographic or not is_junction):
                names[row] = names[row] or ("" if is_junction else places[row])
                x, y = point
                places[row] = (
                    f"@{y:.6f},{x:.6f}"
                    if instance.geographic
                    else nearest_junction(instance, point)
                )
        return places, ["" if n.casefold() in NO_VALUE else " ".join(n.split()) for n in names]

    def junctions(self, instance: Instance, find: Callable[[str], str | None]) -> list[str]:
        """What `find` makes of each row's place."""
        junctions = []
        for row, place in zip(self.table.places, self.named(instance)[0], strict=True):
            try:
                found = find(place)
            except InputError as error:
                raise InputError(f"In {row}: {error}") from None
            if found is None and "site" not in self.table:
                raise InputError(f"In {row}, the position is missing. Give it, or delete the row.")
            if found is None:
                example = next(iter(instance.junctions), "")
                how = ", a crossing or a position as @latitude,longitude"
                raise InputError(
                    f"In {row}, the site is {quoted(place) if place else 'empty'}, but must be a "
                    f"junction's id, such as {example}{how if instance.geographic else ''}."
                )
            junctions.append(found)
        return junctions

    def sites(self, junctions: Sequence[str], *, timed: bool) -> list[Site]:
        """Each row's junction, with its time for unloading and its hours."""
        times = zip(junctions, _unload_times(self.table, timed), *_hours(self.table), strict=True)
        return [Site(*row) for row in times]

    def afresh(self) -> "Places":
        """With notes of its own, since a table may be placed more than once."""
        return self._replace(table=replace(self.table, notes=list(self.table.notes)))


class Kind(NamedTuple):
    """What sets one such table apart."""

    noun: str
    """As in --column sites.name=HEADER."""
    roles: Synonyms
    example: str
    most_rows: int


def read_places(
    instance: Instance,
    path: Path,
    kind: Kind,
    asked: Asked,
    crs: str | None = None,
    with_roles: Callable[[Table], Table] = lambda table: table,
) -> Places:
    """`crs` is for x and y. `with_roles` may give roles to the columns that have none."""
    notes: list[str] = []
    table, points = (_layer if maps.is_geo(path) else _rows)(
        instance, path, kind, asked, crs, notes
    )
    if not table.rows:
        raise InputError(f"It has a header but no {kind.noun}. Add a row for each.")
    by_place = dict(zip(table.places, points, strict=True))
    table = asked.rows(with_roles(table), f"Table of {kind.noun}")
    return Places(table, [by_place[place] for place in table.places])


def _rows(
    instance: Instance, path: Path, kind: Kind, asked: Asked, crs: str | None, notes: list[str]
) -> tuple[Table, list[Point | None]]:
    sheets, chosen = files.read_sheets(path, kind.most_rows, notes), asked.columns(*kind[:2])
    if not (headers := find_headers(sheets, kind.roles, chosen)):
        raise InputError(f"It is empty. Give it the columns {kind.example}.")
    header = headers[0]
    asked.take(kind.noun, header.cells, kind.roles)
    halves = [role for pair in _PLACING if not header.roles.keys() >= {*pair} for role in pair]
    header = header._replace(roles={r: h for r, h in header.roles.items() if r not in halves})
    if not (has_points := any(pair[0] in header.roles for pair in _PLACING)):
        require_roles(header, ["site"], kind.example, chosen)
    table = read_table(header, (), kind.most_rows, notes)
    table = table if "site" in chosen else _with_best_site(table, instance, kind)
    points: list[Point | None] = [None] * len(table.rows)
    if has_points and table.rows:
        are_ids = "site" in table and all(c in instance.junctions for c in table["site"].cells)
        # With every junction's id given, positions that cannot be used do no harm.
        with suppress(*[InputError] * are_ids):
            points = _points(instance, table, kind, crs)
    return table, points


def _with_best_site(table: Table, instance: Instance, kind: Kind) -> Table:
    """In "site, junction" the first column has the names."""
    roles = dict(table.header.roles)
    for header in fitting_headers(table.header.cells, kind.roles["site"]):
        cells = table.with_roles({"site": header})["site"].cells
        if all(cell in instance.junctions for cell in cells):
            if header not in roles.values() and "site" in roles:
                roles = {"name": roles["site"]} | roles | {"site": header}
            break
    return table.with_roles(roles)


def _points(instance: Instance, table: Table, kind: Kind, crs: str | None) -> list[Point | None]:
    from hgap.io.selection.projected import ProjectedNetwork
    from hgap.io.selection.stop_file import positions_in

    found = positions_in(table, ProjectedNetwork(instance), kind.noun, crs).tolist()
    return [(x, y) if x == x and y == y else None for x, y in found]


def _layer(
    instance: Instance, path: Path, kind: Kind, asked: Asked, crs: str | None, notes: list[str]
) -> tuple[Table, list[Point | None]]:
    import numpy as np

    from hgap.io.selection.common_columns import layer_table
    from hgap.io.selection.projected import ProjectedNetwork

    projected = ProjectedNetwork(instance)
    projected.require_drawn(kind.noun)
    layer = projected.read_layer(path, "points", crs)
    notes += layer.notes
    if several := next((one for one in layer.features if len(one.points) > 1), None):
        raise InputError(f"Feature {several.number} has several points. Give each a feature.")
    table = layer_table(layer.features, kind.noun, kind.roles, asked, notes)
    points = np.array([feature.points[0] for feature in layer.features], float)
    return table, [(x, y) for x, y in projected.placer(layer.crs, notes)(points).tolist()]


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
