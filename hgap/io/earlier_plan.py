"""An earlier plan to stay like, which need not fit today's network or rules."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from hgap.io import files
from hgap.io.loop_directions import with_loops_oriented
from hgap.io.reading import FilePath, read_project
from hgap.io.solution import Row, plan_of_rows, route_rows
from hgap.io.tables.cells import loose_id
from hgap.io.tables.sheets import ROWS
from hgap.model import InputError, Instance, Move, Plan, drive
from hgap.model.costing import ByArc, arc_distances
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
    routes = []
    for rows in by_route:
        moves = [_move(instance, row, streets.get(row.place)) for row in rows]
        depot = _depot(instance, rows, moves)
        routes.append((rows[0], drive(instance, depot, filter(None, moves), rows[0].vehicle)))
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
    return [_Traits(str(index + 1), ends, street.name.strip(), size) for size in stated]


def _of_row(row: Row) -> _Traits:
    size = next(iter(readings(row.distance or row.amounts.get("cost", "")).values()), -1)
    ends = frozenset(map(loose_id, (row.start, row.end)))
    return _Traits(row.street, ends, row.name, round(size, 2))


def _stays(row: Row) -> bool:
    return row.action.lower() in ("unload", "break")


def _move(instance: Instance, row: Row, street: int | None) -> Move | None:
    if _stays(row):
        return Move("break" if row.action.lower() == "break" else "unload")
    if street is None:
        return None
    forward = loose_id(row.start) != loose_id(instance.streets[street].head)
    is_loop = instance.streets[street].tail == instance.streets[street].head
    return Move(
        "serve" if row.action.lower() == "serve" else "deadhead", street, forward or is_loop
    )


def _depot(instance: Instance, rows: Sequence[Row], moves: Sequence[Move | None]) -> str:
    """Find the depot of that id, or else one at an end of the route's first street."""
    named = rows[0].depot
    fitting = [named] if named in instance.depots else []
    fitting += [depot for depot in instance.depots if loose_id(depot) == loose_id(named)]
    move = next((move for move in moves if move != Move("break")), None)
    if move and move.street is not None:
        first = instance.streets[move.street]
        fitting += [depot for depot in instance.depots if depot in (first.tail, first.head)]
    return fitting[0] if fitting else named
