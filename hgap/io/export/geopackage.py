"""A plan as a GeoPackage: a layer of routes, and one of streets that joins back to the source."""

import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from hgap.io.export.markup import printable
from hgap.io.export.passes import Pass, passes_of
from hgap.io.export.tracks import require_earth
from hgap.io.export.units import units_text
from hgap.model import Plan, Point
from hgap.model.formatting import formats_of
from hgap.model.plan import served_distance
from hgap.model.roads.geometry import street_points

Feature = tuple[dict[str, Any], list[Point]]

_OF_A_ROUTE = {"route": int, "route_name": str, "day": str, "vehicle": str, "route_label": str}
_ROUTES = {**_OF_A_ROUTE, "depot": str, "u_turns": int, "unloads": int}
_ROUTES |= dict.fromkeys(("length_m", "served_m", "duration_s", "cost", "demand"), float)
_ROUTES |= dict.fromkeys(("wait_s", "money", "co2_kg"), float)
_STREETS = {**_OF_A_ROUTE, "status": str, "step": int, "street": int, "name": str, "priority": int}
_STREETS |= {"length_m": float, "start_s": float, "end_s": float, "end_time": str, "source_no": int}
_WITH_BREAKS, _WITH_PASSES = {"breaks": int, "rest_s": float}, {"pass_no": int, "pass_count": int}
_MOST_SOURCE_COLUMNS = 500
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")


def geopackage(plan: Plan) -> bytes:
    """Write it. `streets` has each serving pass and skipped street, with the source's columns."""
    require_earth(plan.instance, "GeoPackage")
    passes = passes_of(plan)
    of_routes = _ROUTES | (_WITH_BREAKS if plan.instance.fleet.breaks else {})
    of_streets = _STREETS | (_WITH_PASSES if passes else {})
    source = _source_columns(plan, of_streets)
    about = (
        f"Columns that end in _m are in metres, and in _s in seconds. {units_text(plan.instance)}"
    )
    metadata = {"DESCRIPTION": printable(f"{about} {plan.instance.credit}".strip())}
    with tempfile.TemporaryDirectory(prefix="hgap-") as folder:
        path = Path(folder, "plan.gpkg")
        _write(path, "routes", of_routes, list(_routes(plan)), metadata)
        kinds = of_streets | dict(source.values())
        _write(path, "streets", kinds, list(_streets(plan, source, passes)), metadata)
        return path.read_bytes()


def _identity(plan: Plan, index: int) -> dict[str, Any]:
    route = plan.routes[index]
    marks = {"route_name": plan.names[index], "day": route.day, "vehicle": route.vehicle}
    return {"route": plan.numbers[index], **marks, "route_label": plan.title(index)}


def _routes(plan: Plan) -> Iterator[Feature]:
    instance = plan.instance
    for index, route in enumerate(plan.routes):
        points = [instance.coordinates[route.depot]]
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
            if made := passes.get((index, number)):
                work |= {"pass_no": made.number, "pass_count": made.total}
            if instance.timed:
                _, start, end = plan.timetables[index][number]
                work |= {"start_s": start, "end_s": end, "end_time": clock(end)}
            yield feature(step.street, step.forward, work)
    for at in instance.skipped:
        street = instance.streets[at]
        work = {"status": "skipped", "priority": street.priority, "length_m": street.cost}
        yield feature(at, True, work)


def _source_columns(plan: Plan, ours: Iterable[str]) -> dict[str, tuple[str, type]]:
    """A name and a type for each of the source's columns. Ids that are numbers join as numbers."""
    cells: dict[str, set[str]] = {}
    for street in plan.instance.streets:
        for header, cell in street.attributes.items():
            cells.setdefault(header, set()).add(cell)
    columns: dict[str, tuple[str, type]] = {}
    taken = {"", "fid", "geom", *ours}
    for header in list(cells)[:_MOST_SOURCE_COLUMNS]:
        name = printable(header)
        while name.lower() in taken:
            name = f"source_{name}"
        taken.add(name.lower())
        is_whole = all(map(_WHOLE.fullmatch, cells[header] - {""}))
        columns[header] = name, int if is_whole else str
    return columns


def _write(
    path: Path,
    layer: str,
    kinds: dict[str, type],
    features: Sequence[Feature],
    metadata: dict[str, str],
) -> None:
    import numpy as np
    import pyogrio.raw
    import shapely

    columns, masks = [], []
    for name, kind in kinds.items():
        cells = [row.get(name) for row, _ in features]
        masks.append(np.array([cell in (None, "") for cell in cells], bool))
        if kind is str:
            columns.append(np.array([printable(cell or "") for cell in cells], object))
        else:
            columns.append(np.array([kind(cell or 0) for cell in cells], np.dtype(kind)))
    shapes = np.array([shapely.LineString(points).wkb for _, points in features], object)
    pyogrio.raw.write(
        path,
        shapes,
        columns,
        list(kinds),
        field_mask=masks,
        layer=layer,
        driver="GPKG",
        geometry_type="LineString",
        crs="EPSG:4326",
        layer_metadata=metadata,
        dataset_options={"VERSION": "1.2"},
    )
