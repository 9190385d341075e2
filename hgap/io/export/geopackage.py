"""A plan as a GeoPackage: a layer of routes, and of streets and stops that join to the source."""

import re
import struct
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from hgap.io.export.markup import printable
from hgap.io.export.passes import Pass, passes_of
from hgap.io.export.stop_list import StopList, stop_list
from hgap.io.export.tracks import require_earth
from hgap.io.export.units import units_text
from hgap.model import Plan, Point
from hgap.model.formatting import formats_of
from hgap.model.plan import served_distance
from hgap.model.roads.geometry import street_points
from hgap.model.roads.street import kerbside
from hgap.model.stop_totals import calls_in, further_totals
from hgap.model.stops import OUT_OF_REACH, count_of, counts_stops
from hgap.model.undone import TITLE, undone

Feature = tuple[dict[str, Any], list[Point]]

_OF_A_ROUTE = {"route": int, "route_name": str, "day": str, "vehicle": str, "route_label": str}
_ROUTES = {**_OF_A_ROUTE, "depot": str, "u_turns": int, "unloads": int}
_ROUTES |= dict.fromkeys(("length_m", "served_m", "duration_s", "cost", "demand"), float)
_ROUTES |= dict.fromkeys(("wait_s", "money", "co2_kg"), float)
_STREETS = {**_OF_A_ROUTE, "status": str, "step": int, "street": int, "name": str, "priority": int}
_STREETS |= {"length_m": float, "start_s": float, "end_s": float, "end_time": str, "source_no": int}
_WITH_BREAKS, _WITH_PASSES = {"breaks": int, "rest_s": float}, {"pass_no": int, "pass_count": int}
_STOPS: dict[str, type] = dict.fromkeys(("source_no", "point", "street", "route"), int)
_STOPS |= {"time_s": float, "demand": float}
_WKB_POINT = struct.Struct("<BIdd")
_MOST_SOURCE_COLUMNS = 500
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")


class _Layer(NamedTuple):
    kinds: dict[str, type]
    columns: dict[str, list[Any]]
    shapes: list[Any]
    """As well-known binary."""
    geometry: str


def geopackage(plan: Plan, stops: StopList | None = None) -> bytes:
    """Write it. `streets` has each serving pass and street left out, with the source's columns."""
    require_earth(instance := plan.instance, "GeoPackage")
    passes = passes_of(plan)
    of_routes = _ROUTES | (_WITH_BREAKS if plan.instance.fleet.breaks else {})
    of_streets = _STREETS | (_WITH_PASSES if passes else {})
    of_routes |= {f"demand:{name}": float for name in instance.load_names}
    if instance.fleet.one_side:
        of_streets["side"] = str
    if counts_stops(instance):
        of_routes |= {"stops": int, "points": int}
        of_streets["stops"] = int
    if instance.fleet.best_effort:
        of_streets["cause"] = str
    source = _source_columns(_attributes(plan), of_streets)
    about = (
        f"Columns that end in _m are in metres, and in _s in seconds. {units_text(plan.instance)}"
    )
    metadata = {"DESCRIPTION": printable(f"{about} {plan.instance.credit}".strip())}
    with tempfile.TemporaryDirectory(prefix="hgap-") as folder:
        path = Path(folder, "plan.gpkg")
        _write(path, "routes", _lines(of_routes, _routes(plan)), metadata)
        kinds = of_streets | dict(source.values())
        _write(path, "streets", _lines(kinds, _streets(plan, source, passes)), metadata)
        if counts_stops(instance):
            _write(path, "stops", _stops(stops or stop_list(plan)), metadata)
        return path.read_bytes()


def _identity(plan: Plan, index: int) -> dict[str, Any]:
    route = plan.routes[index]
    marks = {"route_name": plan.names[index], "day": route.day, "vehicle": route.vehicle}
    return {"route": plan.numbers[index], **marks, "route_label": plan.title(index)}


def _routes(plan: Plan) -> Iterator[Feature]:
    instance = plan.instance
    for index, route in enumerate(plan.routes):
        points = [instance.coordinates[instance.departure_of(route).junction]]
        for step in route.steps:
            if step.street is not None:
                points += street_points(instance, step.street, step.forward)[1:]
        totals = plan.route_totals[index]
        figures = {
            "depot": instance.place(route.depot),
            "u_turns": route.u_turns,
            "unloads": route.unloads,
            "length_m": totals.distance,
            "served_m": served_distance(instance, route),
            "duration_s": totals.duration if instance.timed else None,
            "cost": totals.cost,
            "demand": route.demand,
            "wait_s": totals.wait if instance.timed else None,
            "breaks": route.breaks,
            "rest_s": totals.rest if instance.timed else None,
            "money": totals.money if instance.has_rates else None,
            "co2_kg": totals.co2 if instance.has_co2 else None,
            **calls_in(instance, route.steps)._asdict(),
            **{f"demand:{n}": load for n, load in further_totals(instance, route.steps).items()},
        }
        yield _identity(plan, index) | figures, points if len(points) > 1 else points * 2


def _streets(
    plan: Plan, source: dict[str, tuple[str, type]], passes: dict[tuple[int, int], Pass]
) -> Iterator[Feature]:
    instance, clock = plan.instance, formats_of(plan.instance).clock

    def feature(at: int, forward: bool, work: dict[str, Any]) -> Feature:
        street = instance.streets[at]
        number = re.search(r"[0-9]{1,15}$", street.source)
        cells = {"street": at + 1, "name": street.name, "source_no": number and number[0]}
        cells |= {source[key][0]: cell for key, cell in street.attributes.items() if key in source}
        return work | cells, street_points(instance, at, forward)

    for index, route in enumerate(plan.routes):
        identity = _identity(plan, index) | {"status": "served"}
        for number, step in enumerate(route.steps):
            if step.action != "serve" or step.street is None:
                continue
            task = instance.tasks_by_item[step.street][0]
            work = identity | {"step": number + 1, "priority": task.priority}
            work["length_m"] = plan.evals[index][number].distance
            workload = instance.workload(step.street, step.part)
            work |= {"side": workload.side, "stops": count_of(workload.stops)}
            if made := passes.get((index, number)):
                work |= {"pass_no": made.number, "pass_count": made.total}
            if instance.timed:
                _, start, end = plan.timetables[index][number]
                work |= {"start_s": start, "end_s": end, "end_time": clock(end)}
            yield feature(step.street, step.forward, work)
    for one in undone(plan):
        if one.item < len(instance.streets) and one.cause != OUT_OF_REACH:
            work = {"status": TITLE.lower(), "cause": one.cause, "priority": one.priority}
            yield feature(one.item, True, work | {"length_m": one.length})
    for at in instance.skipped:
        street = instance.streets[at]
        work = {"status": "skipped", "priority": street.priority, "length_m": street.cost}
        yield feature(at, True, work | {"stops": count_of(kerbside(street))})


def _source_columns(
    cells: Mapping[str, Iterable[str | None]], ours: Iterable[str]
) -> dict[str, tuple[str, type]]:
    """A name and a type for each of the source's columns. Ids that are numbers join as numbers."""
    columns: dict[str, tuple[str, type]] = {}
    taken = {"", "fid", "geom", *map(str.lower, ours)}
    for header in list(cells)[:_MOST_SOURCE_COLUMNS]:
        name = printable(header)
        while name.lower() in taken:
            name = f"source_{name}"
        taken.add(name.lower())
        columns[header] = name, _kind_of(cells[header])
    return columns


def _kind_of(cells: Iterable[str | None]) -> type:
    return int if all(map(_WHOLE.fullmatch, filter(None, cells))) else str


def _attributes(plan: Plan) -> dict[str, set[str]]:
    cells: dict[str, set[str]] = {}
    for street in plan.instance.streets:
        for header, cell in street.attributes.items():
            cells.setdefault(header, set()).add(cell)
    return cells


def _lines(kinds: dict[str, type], features: Iterable[Feature]) -> _Layer:
    import shapely

    columns: dict[str, list[Any]] = {name: [] for name in kinds}
    shapes = []
    for row, points in features:
        shapes.append(shapely.LineString(points).wkb)
        for name, cells in columns.items():
            cells.append(row.get(name))
    return _Layer(kinds, columns, shapes, "LineString")


def _stops(listed: StopList) -> _Layer:
    """One that has no position has no shape."""
    columns = dict(listed.ours)
    kinds = {name: float if ":" in name else _STOPS.get(name, str) for name in columns}
    kinds["id"] = _kind_of(columns["id"])
    for header, (name, kind) in _source_columns(listed.source, columns).items():
        columns[name], kinds[name] = listed.source[header], kind
    shapes = [place and _WKB_POINT.pack(1, 1, *place) for place in listed.positions]
    return _Layer(kinds, columns, shapes, "Point")


def _write(path: Path, title: str, layer: _Layer, metadata: dict[str, str]) -> None:
    import numpy as np
    import pyogrio.raw

    columns, masks = [], []
    for name, kind in layer.kinds.items():
        cells = layer.columns[name]
        masks.append(np.array([cell in (None, "") for cell in cells], bool))
        if kind is str:
            columns.append(np.array([printable(cell) if cell else "" for cell in cells], object))
        else:
            columns.append(np.array([kind(cell or 0) for cell in cells], np.dtype(kind)))
    pyogrio.raw.write(
        path,
        np.array(layer.shapes, object),
        columns,
        list(map(printable, layer.kinds)),
        field_mask=masks,
        layer=title,
        driver="GPKG",
        geometry_type=layer.geometry,
        crs="EPSG:4326",
        layer_metadata=metadata,
        dataset_options={"VERSION": "1.2"},
    )
