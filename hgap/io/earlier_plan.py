"""An earlier plan to stay like, which need not fit today's network or rules."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from hgap.io import files
from hgap.io.loop_directions import with_loops_oriented
from hgap.io.plan_rows import Row, index_in, route_rows
from hgap.io.reading import FilePath, read_project
from hgap.io.solution import plan_of_rows
from hgap.io.stated_parts import with_parts
from hgap.io.tables.cells import loose_id
from hgap.io.tables.sheets import ROWS
from hgap.model import InputError, Instance, Move, Plan, drive
from hgap.model.costing import ByArc, arc_distances
from hgap.model.fleet.own_vehicles import type_as_read
from hgap.text.numerals import readings


class _Traits(NamedTuple):
    """What a row and a street may have in common."""

    number: str
    ends: frozenset[Hashable]
    name: str
    size: float
    """A row's distance, or else its cost."""


def read_earlier(instance: Instance, path: FilePath) -> Plan:
    """Read a project's plan on its own network, or what a solution table has of today's streets."""
    path = Path(path)
    if path.suffix.lower() == ".json":
        if (plan := read_project(path).plan) is None:
            raise InputError(f"{path.name} holds no plan. Solve, and save it again.")
        return plan
    by_route = route_rows(files.read_sheets(path, ROWS, []))
    streets = _streets(instance, [row for rows in by_route for row in rows])
    points, depots, kept, drives = _points(instance), [], [], []
    visited = defaultdict[str, set[int]](set)
    for rows in by_route:
        moves = [_move(instance, row, streets.get(row.place)) for row in rows]
        depots.append(_depot(instance, rows, moves))
        came = None
        for at, row in enumerate(rows):
            if row.action.lower() == "visit":
                here = _places(instance, row, came, depots[-1] if row.start == row.depot else "")
                near = [point for place in here for point in points.get(place, ())]
                moves[at] = _visit(instance, row, near, visited[row.day])
            elif not _stays(row):
                came = streets.get(row.place)
        kept.append([row for row, move in zip(rows, moves, strict=True) if move])
        drives.append([move for move in moves if move])
    drives = with_parts(instance, kept, drives, is_strict=False)
    routes = [
        (rows[0], drive(instance, depot, moves, _vehicle(instance, rows[0])))
        for rows, depot, moves in zip(by_route, depots, drives, strict=True)
    ]
    return with_loops_oriented(plan_of_rows(instance, routes))


def _streets(instance: Instance, rows: Sequence[Row]) -> dict[str, int]:
    """Find today's street for each row, by the row's place.

    A map's junctions and streets are numbered afresh when a line is added, so a name and a length
    count for more than ids alone.
    """
    keys: list[tuple[str, ...]] = [("number", "ends", "name"), ("ends", "name", "size")]
    if instance.geographic:
        keys.append(("name", "size"))
    keys.append(("ends", "name"))
    if not (instance.geographic and any(row.name for row in rows)):
        keys.append(("ends",))
    sizes = [arc_distances(instance)]
    if not all(row.distance for row in rows):
        sizes += [costs for c in instance.costings for costs in (c.drive_costs, c.serve_costs)]
    today = [
        (index, traits)
        for index in range(len(instance.streets))
        for traits in _of_street(instance, index, sizes)
    ]
    found: dict[str, int] = {}
    served = Counter[int]()
    for key in (attrgetter(*names) for names in keys):
        if not (left := [r for r in rows if r.place not in found and not _stays(r)]):
            break
        alike = defaultdict(list)
        for index, traits in today:
            alike[key(traits)].append(index)
        for row in left:
            if fitting := alike.get(key(_of_row(row))):
                found[row.place] = index = min(
                    fitting, key=lambda i: served[i] - instance.passes[i]
                )
                served[index] += row.action.lower() == "serve"
    return found


def _of_street(instance: Instance, index: int, sizes: Sequence[ByArc]) -> list[_Traits]:
    """Give its traits once for each size that a row may have stated for it."""
    street, arcs = instance.streets[index], slice(2 * index, 2 * index + 2)
    ends = frozenset(map(loose_id, (street.tail, street.head)))
    stated = {round(size, 2) for by_arc in sizes for size in by_arc[arcs]}
    if len(sizes) > 1:
        dwells = (instance.dwells.get((index, part), 0) for part in range(instance.passes[index]))
        stated |= {
            round(cost + costing.dwell_cost(dwell), 2)
            for dwell in filter(None, dwells)
            for costing in instance.costings
            for cost in costing.serve_costs[arcs]
        }
    return [_Traits(str(index + 1), ends, street.name.strip(), size) for size in stated]


def _of_row(row: Row) -> _Traits:
    size = next(iter(readings(row.distance or row.amounts.get("cost", "")).values()), -1)
    ends = frozenset(map(loose_id, (row.start, row.end)))
    return _Traits(row.street, ends, row.name, round(size, 2))


def _stays(row: Row) -> bool:
    return row.action.lower() in ("unload", "break", "visit")


def _points(instance: Instance) -> dict[Hashable, list[int]]:
    """Today's points by their place: a street's index, or a junction's id."""
    points = defaultdict[Hashable, list[int]](list)
    for number, (street, point) in enumerate(instance.placed_points):
        points[loose_id(point.at) if point.at else street].append(number)
    return points


def _places(instance: Instance, row: Row, came: int | None, depot: str) -> list[Hashable]:
    """Where the point of a visit may lie: on the street just driven, or at the junction.

    Where a map's junctions are numbered afresh, that is either end of the street, or the depot.
    """
    here = loose_id(row.start)
    if came is None:
        return [loose_id(depot) if depot else here]
    ends = [loose_id(instance.streets[came].tail), loose_id(instance.streets[came].head)]
    return [came, here] if here in ends else [came, *ends]


def _visit(instance: Instance, row: Row, near: Sequence[int], visited: set[int]) -> Move | None:
    """Points are numbered afresh when one is added, so a name counts for more than a number."""
    number = index_in(row.point, len(instance.points))
    likeness = {
        point: (instance.points[point].name.strip() == row.name, point == number)
        for point in near
        if point not in visited
    }
    best = max(likeness, key=likeness.__getitem__, default=None)
    if best is None or not any(likeness[best]):
        return None
    visited.add(best)
    return Move.visit(best)


def _move(instance: Instance, row: Row, street: int | None) -> Move | None:
    if row.action.lower() in ("unload", "break"):
        return Move("break" if row.action.lower() == "break" else "unload")
    if street is None:
        return None
    forward = loose_id(row.start) != loose_id(instance.streets[street].head)
    is_loop = instance.streets[street].tail == instance.streets[street].head
    return Move(
        "serve" if row.action.lower() == "serve" else "deadhead", street, forward or is_loop
    )


def _vehicle(instance: Instance, row: Row) -> str:
    return type_as_read(instance.fleet.types, row.vehicle, row.route)


def _depot(instance: Instance, rows: Sequence[Row], moves: Sequence[Move | None]) -> str:
    """Find the depot of that id, or else one at an end of the route's first street."""
    named = rows[0].depot
    fitting = [named] if named in instance.depots else []
    fitting += [depot for depot in instance.depots if loose_id(depot) == loose_id(named)]
    vehicle = _vehicle(instance, rows[0])
    fitting += [t.depot for t in instance.fleet.types if t.start and t.name == vehicle]
    pairs = zip(rows, moves, strict=True)
    move = next((m for row, m in pairs if row.action.lower() not in ("break", "visit")), None)
    if move and move.street is not None:
        first = instance.streets[move.street]
        fitting += [depot for depot in instance.depots if depot in (first.tail, first.head)]
    return fitting[0] if fitting else named
