"""Each stop with its route, day and time, for billing and for the letter to residents."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

from hgap.io.export.visits import position_of
from hgap.io.tables.csv_text import csv_bytes
from hgap.model import InputError, Instance, Plan, Point
from hgap.model.formatting import formats_of
from hgap.model.plan import gaps_on
from hgap.model.roads.stop import Stop
from hgap.model.stops import NO_STREET, all_stops, calls, counts_stops, is_done, unserved
from hgap.model.undone import undone
from hgap.text.days import DAYS
from hgap.text.numbers import tidy, total

DONE = "not in the rest of the shift"
ON_NO_ROUTE = "on no route"
"""Only in a plan that breaks the rules, or in a part of one."""
Columns = dict[str, list[Any]]


class StopList(NamedTuple):
    """Cells by header. An empty one is None or "". The lists have an item for each row."""

    ours: Columns
    source: Columns
    """The other columns of the stops' files, by their own headers."""
    positions: list[Point | None]


class _Entry(NamedTuple):
    stop: Stop
    street: int
    loads: tuple[float, ...]
    route: int | None = None
    time: float | None = None
    cause: str = ""


def stop_list(plan: Plan) -> StopList:
    """A row for each visit to a stop, or one for a stop with none, in the order of the source."""
    instance = plan.instance
    days = {index: DAYS.index(route.day) for index, route in enumerate(plan.routes) if route.day}

    def order(entry: _Entry) -> tuple[bool, int, int, bool]:
        stop = entry.stop
        return stop.listed, stop.number, days.get(entry.route or 0, 0), stop.continued

    entries = sorted(_joined(list(_entries(plan))), key=order)
    stops = [entry.stop for entry in entries]
    headers = dict.fromkeys(chain.from_iterable(stop.attributes for stop in stops))
    return StopList(
        _identities(instance, entries) | _service(plan, entries),
        {header: [stop.attributes.get(header) for stop in stops] for header in headers},
        [position_of(instance, entry.street, entry.stop) for entry in entries],
    )


def stop_columns(instance: Instance, listed: StopList) -> Columns:
    """As one table. A column of the source whose name is taken gets `source_` before it."""
    columns = dict(listed.ours)
    if any(listed.positions):
        for axis, name in enumerate(("lon", "lat") if instance.geographic else ("x", "y")):
            columns[name] = [place and place[axis] for place in listed.positions]
    taken = set(map(str.casefold, columns))
    for name, cells in listed.source.items():
        while name.casefold() in taken:
            name = f"source_{name}"
        taken.add(name.casefold())
        columns[name] = cells
    return columns


def stops_csv(plan: Plan, listed: StopList | None = None) -> bytes:
    require_stops(plan.instance)
    columns = stop_columns(plan.instance, listed or stop_list(plan))
    return csv_bytes(chain([list(columns)], zip(*columns.values(), strict=True)))


def require_stops(instance: Instance) -> None:
    if not counts_stops(instance):
        raise InputError(
            "There are no stops to list. Give them (--stops or --points on the command line)."
        )


def _entries(plan: Plan) -> Iterator[_Entry]:
    instance = plan.instance
    gaps, seen = [gaps_on(instance, route) for route in plan.routes], set[tuple[int, int]]()

    def loads(stop: Stop) -> tuple[float, ...]:
        return stop.demand, *instance.in_order(stop.demands)

    for stop, street, route, step, time in calls(plan):
        seen.add((street, id(stop)))
        taken, item = loads(stop), instance.item_of(plan.routes[route].steps[step])
        if item in gaps[route]:
            taken = tuple(tidy(amount * gaps[route][item]) for amount in taken)
        yield _Entry(stop, street, taken, route, time)
    causes = {(street, id(stop)): cause for stop, street, cause in unserved(instance)}
    reasons = {one.item: one.cause for one in undone(plan)}
    points = {id(point): item for item, point in enumerate(instance.points, len(instance.streets))}
    for street, stop in all_stops(instance):
        if (key := (street, id(stop))) not in seen:
            cause = causes.get(key) or reasons.get(points.get(id(stop), street), ON_NO_ROUTE)
            cause = DONE if is_done(instance, street, stop) else cause
            yield _Entry(stop, street, loads(stop), cause=cause)


def _joined(entries: Sequence[_Entry]) -> Iterator[_Entry]:
    """A stop that is shared along several blocks has one row for each route that serves some."""
    shared = {entry.stop.number for entry in entries if entry.stop.continued} - {0}
    shares = defaultdict(list)
    for entry in entries:
        if entry.stop.number in shared and not entry.stop.listed:
            shares[entry.stop.number, entry.route, entry.cause].append(entry)
        else:
            yield entry
    for some in shares.values():
        loads = tuple(map(total, zip(*(entry.loads for entry in some), strict=True)))
        lead = min(some, key=lambda entry: entry.stop.continued)
        yield lead._replace(loads=loads, time=some[0].time)


def _identities(instance: Instance, entries: Sequence[_Entry]) -> Columns:
    stops, streets = [entry.stop for entry in entries], [entry.street for entry in entries]
    points = {id(point): number for number, point in enumerate(instance.points, 1)}
    names = [*(street.name for street in instance.streets), ""]
    return {
        "source_no": [stop.number or None for stop in stops],
        "id": [stop.id for stop in stops],
        "name": [stop.name for stop in stops],
        "kind": ["point" if s.is_point else "share" if s.continued else "stop" for s in stops],
        **_if_used(point=(points.get(id(stop)) for stop in stops)),
        "street": [None if street == NO_STREET else street + 1 for street in streets],
        "street_name": [names[street] for street in streets],
        "side": [stop.side for stop in stops],
        **_if_used(at=(stop.at for stop in stops), note=(stop.note for stop in stops)),
    }


def _service(plan: Plan, entries: Sequence[_Entry]) -> Columns:
    instance, routes = plan.instance, [entry.route for entry in entries]

    def by_route(cells: Sequence[object]) -> list[object]:
        return [None if route is None else cells[route] for route in routes]

    columns: Columns = {
        "status": ["not served" if entry.cause else "served" for entry in entries],
        "cause": [entry.cause for entry in entries],
        "route": by_route(plan.numbers),
        **_if_used(
            route_name=by_route(plan.names),
            vehicle=by_route([route.vehicle for route in plan.routes]),
            day=by_route([route.day for route in plan.routes]),
        ),
    }
    if instance.timed:
        clock = formats_of(instance).clock
        columns["time"] = [None if e.time is None else clock(e.time) for e in entries]
        columns["time_s"] = [entry.time for entry in entries]
    for place, name in enumerate(("demand", *(f"demand:{name}" for name in instance.load_names))):
        columns[name] = [entry.loads[place] for entry in entries]
    return columns


def _if_used(**columns: Iterable[object]) -> Columns:
    listed = {name: list(cells) for name, cells in columns.items()}
    return {name: cells for name, cells in listed.items() if any(cells)}
