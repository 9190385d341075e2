"""Edits that change where a network's junctions and streets lie. Each returns a new instance.

Lengths need positions, so a network without coordinates goes through `with_positions` first.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, pairwise
from statistics import median, median_low
from typing import Any

from hgap.editing.changes import place_depots, set_sites
from hgap.editing.rehoming import rehomed, uprooted
from hgap.editing.stops import part_of, split_stops
from hgap.errors import InputError
from hgap.model.fleet.candidates import moved_candidates
from hgap.model.fleet.vehicle_type import moved_types
from hgap.model.instance import Instance
from hgap.model.loads import demand_is_cost
from hgap.model.roads.geometry import has_coordinates, length, offset, street_points
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import Point, Street, ends_of, kerbside
from hgap.model.roads.turn import AnyTurn, along, on_streets, through
from hgap.model.stops import NO_STREET, counts_stops
from hgap.text.numbers import tidy
from hgap.text.times import share_of_time

LAID_OUT = "Junction positions were laid out from road distances, and are not a true map."
_FEWEST_FOR_A_SCALE = 5


def with_positions(instance: Instance, positions: Mapping[str, Point]) -> Instance:
    """Keep a layout as the coordinates, so that the picture holds still while it is edited."""
    if has_coordinates(instance) or not instance.junctions:
        return instance
    return replace(instance, coordinates=dict(positions), notes=(*instance.notes, LAID_OUT))


def add_junction(instance: Instance, point: Point) -> tuple[Instance, str]:
    """Add a junction, and give its id: the lowest number not in use."""
    junction = next(name for name in map(str, count(1)) if name not in instance.junctions)
    return _placed(instance, junction, point), junction


def add_street(instance: Instance, tail: str, head: str) -> Instance:
    """Add a straight two-way street that costs its drawn length.

    It is required, unless the work is stops and points, of which it has none yet.
    """
    ends = [instance.coordinates[tail], instance.coordinates[head]]
    cost = _rounded(length(ends, instance.geographic) * _cost_per_length(instance))
    required = not _is_served_for_stops(instance)
    street = Street(tail, head, cost, usual_demand(instance, cost), required=required)
    return replace(instance, streets=(*instance.streets, street))


def usual_demand(instance: Instance, cost: float) -> float:
    """The demand of a new street: its cost where that is the rule, or else a typical one."""
    if _is_served_for_stops(instance):
        return 0
    if demand_is_cost(instance):
        return cost
    return median_low(s.demand for s in instance.streets if s.required and not kerbside(s))


def _is_served_for_stops(instance: Instance) -> bool:
    return counts_stops(instance) and all(kerbside(s) for s in instance.streets if s.required)


def split_street(instance: Instance, index: int, point: Point) -> tuple[Instance, str]:
    """Put a junction on a street, nearest to a point. The pieces share its costs and work."""
    street, points = instance.streets[index], street_points(instance, index)
    feet = [_foot(start, end, point, instance.geographic) for start, end in pairwise(points)]
    bends = min(range(len(feet)), key=lambda i: length([feet[i], point], instance.geographic))
    whole = length(points, instance.geographic)
    share = length([*points[: bends + 1], feet[bends]], instance.geographic) / (whole or 1)
    instance, junction = add_junction(instance, feet[bends])
    first: dict[str, Any] = {"head": junction, "shape": street.shape[:bends]}
    second: dict[str, Any] = {"tail": junction, "shape": street.shape[bends:]}
    amounts = ["cost", "reverse_cost", "service_cost", "demand_left", "demand_right", "value"]
    for field in amounts if kerbside(street) else [*amounts, "demand"]:
        if amount := getattr(street, field):
            first[field] = min(amount, _rounded(amount * share))
            second[field] = round(tidy(amount - first[field]), 9)
    first["service_time"] = share_of_time(street.service_time, share)
    second["service_time"] = share_of_time(street.service_time, 1 - share)
    first["demands"] = part_of(street.demands, share)
    second["demands"] = part_of(street.demands, 1 - share)
    pieces = split_stops(replace(street, **first), replace(street, **second), share)
    # The second piece goes last, so that the other streets keep their numbers.
    streets = [*instance.streets, pieces[1]]
    streets[index] = pieces[0]

    def cut(turns: Sequence[AnyTurn]) -> tuple[AnyTurn, ...]:
        return on_streets((*turns, *through(turns, (street.tail, street.head), junction)), streets)

    turns, restricted = cut(instance.turns), cut(instance.restricted_turns)
    split = replace(instance, streets=tuple(streets), turns=turns, restricted_turns=restricted)
    return split, junction


def move_junction(instance: Instance, junction: str, point: Point) -> Instance:
    """Move a junction. A cost that is its street's length follows; one that was typed stays."""
    moved = _placed(instance, junction, point)
    streets = list(instance.streets)
    for index in streets_at(instance, [junction]):
        old = streets[index]
        before, after = (length(street_points(i, index), i.geographic) for i in (instance, moved))
        if math.isclose(old.cost, before, rel_tol=0.01):
            cost = _rounded(after)
            demand = cost if old.demand == old.cost and not kerbside(old) else old.demand
            streets[index] = replace(old, cost=cost, demand=demand)
    return replace(moved, streets=tuple(streets))


def merge_junctions(instance: Instance, junction: str, into: str) -> Instance:
    """Make two junctions one, which joins their streets. A street that shrinks to nothing goes."""

    def renamed(name: str) -> str:
        return into if name == junction else name

    if junction == into:
        return instance
    merged = move_junction(instance, junction, instance.coordinates[into])
    between = {i for i, s in enumerate(merged.streets) if {s.tail, s.head} == {junction, into}}
    shrunk = {index for index in between if not merged.streets[index].shape}
    homeless = uprooted(merged, _stops_on(merged, shrunk))
    streets = tuple(
        replace(street, tail=renamed(street.tail), head=renamed(street.head))
        if junction in (street.tail, street.head)
        else street
        for index, street in enumerate(merged.streets)
        if index not in shrunk
    )
    # Of two sites with a time or hours, the one that stays in place keeps its own.
    has_row = any(row.site == into for row in instance.fleet.sites)
    rows = (row for row in instance.fleet.sites if not (has_row and row.site == junction))
    vehicles: dict[str, int] = {}
    counts = instance.fleet.vehicles
    for depot, number in zip(instance.depots, counts or (), strict=False):
        vehicles[renamed(depot)] = vehicles.get(renamed(depot), 0) + number
    fleet = replace(
        instance.fleet,
        vehicles=None if counts is None else tuple(vehicles.values()),
        unload_at=tuple(map(renamed, instance.fleet.unload_at)),
        sites=tuple(row._replace(site=renamed(row.site)) for row in rows),
        types=moved_types(instance.fleet.types, renamed),
        candidates=moved_candidates(instance.fleet.candidates, renamed),
    )
    depots = tuple(map(renamed, instance.depots))
    # A street that shrank to nothing is no longer a leg of any turn.
    gone = {junction, into} if shrunk else set()

    def shortened(turns: Iterable[AnyTurn]) -> Iterator[AnyTurn]:
        for turn in turns:
            onward = [end for start, end in pairwise(turn.path) if {start, end} != gone]
            if len(onward) > 1:
                yield along(turn, map(renamed, (turn.path[0], *onward)))

    merged = replace(
        merged,
        streets=streets,
        depots=depots,
        fleet=fleet,
        turns=tuple(shortened(instance.turns)),
        restricted_turns=tuple(shortened(instance.restricted_turns)),
        barriers=tuple(map(renamed, instance.barriers)),
        stops=tuple(replace(s, at=into) if s.at == junction else s for s in instance.stops),
    )
    return rehomed(delete_junctions(merged, [junction]), homeless)


def set_streets(
    instance: Instance, streets: Iterable[Street], deleted: Collection[int] = ()
) -> Instance:
    """Replace the streets. A junction that is new is placed beside the one that it leads from.

    `deleted` are the old streets that have no successor, whose stops need another.
    """
    streets = tuple(streets)
    coordinates = dict(instance.coordinates)
    if coordinates:
        xs, ys = zip(*coordinates.values(), strict=True)
        step = max(max(xs) - min(xs), max(ys) - min(ys)) / 10 or 1e-3
        for street in streets:
            for end, other in ((street.tail, street.head), (street.head, street.tail)):
                if end not in coordinates:
                    x, y = coordinates.get(other, (max(xs), max(ys)))
                    # Steps of the golden angle keep several new junctions apart.
                    angle = 2.4 * len(coordinates)
                    coordinates[end] = (x + step * math.cos(angle), y + step * math.sin(angle))
    return _with_streets(instance, streets, coordinates, deleted)


def delete_streets(instance: Instance, indexes: Iterable[int]) -> Instance:
    """Delete streets, and the junctions left with no street that are no depot, site or candidate.

    Their stops and points go to a street close by, or else are kept on none.
    """
    return _deleted(instance, set(indexes), set())


def _deleted(instance: Instance, gone: set[int], junctions: set[str]) -> Instance:
    streets = tuple(street for i, street in enumerate(instance.streets) if i not in gone)
    bare = set(ends_of(instance.streets[index] for index in gone))
    bare -= {*ends_of(streets), *instance.depots, *instance.fleet.unload_at}
    bare -= {row.site for row in instance.fleet.candidates}
    return _with_streets(instance, streets, _without(instance.coordinates, bare | junctions), gone)


def delete_junctions(instance: Instance, junctions: Collection[str]) -> Instance:
    """Delete junctions, with their streets and any depot, site or candidate there."""
    gone = set(junctions)
    instance = place_depots(instance, (name for name in instance.depots if name not in gone))
    instance = set_sites(instance, (name for name in instance.fleet.unload_at if name not in gone))
    return _deleted(instance, set(streets_at(instance, gone)), gone)


def streets_at(instance: Instance, junctions: Collection[str]) -> list[int]:
    """Indexes of the streets that end at any of the junctions."""
    streets = enumerate(instance.streets)
    return [i for i, street in streets if street.tail in junctions or street.head in junctions]


def _with_streets(
    instance: Instance,
    streets: tuple[Street, ...],
    coordinates: Mapping[str, Point],
    deleted: Collection[int],
) -> Instance:
    """A turn or a barrier goes with its streets, lest a new junction of the same id inherit it."""
    ends = set(ends_of(streets))
    kept = {"", *ends, *coordinates}
    stranded = [(NO_STREET, stop) for stop in instance.stops if stop.at not in kept]
    candidates = tuple(row for row in instance.fleet.candidates if row.site in kept)
    edited = replace(
        instance,
        fleet=replace(instance.fleet, candidates=candidates),
        streets=streets,
        coordinates=coordinates,
        turns=on_streets(instance.turns, streets),
        restricted_turns=on_streets(instance.restricted_turns, streets),
        barriers=tuple(junction for junction in instance.barriers if junction in ends),
        stops=tuple(stop for stop in instance.stops if stop.at in kept),
    )
    return rehomed(edited, uprooted(instance, [*_stops_on(instance, deleted), *stranded]))


def _stops_on(instance: Instance, streets: Collection[int]) -> list[tuple[int, Stop]]:
    return [(index, stop) for index in sorted(streets) for stop in instance.streets[index].stops]


def _without(coordinates: Mapping[str, Point], junctions: set[str]) -> dict[str, Point]:
    return {name: point for name, point in coordinates.items() if name not in junctions}


def _placed(instance: Instance, junction: str, point: Sequence[float]) -> Instance:
    x, y = map(float, point)
    if instance.geographic and not (abs(x) <= 180 and abs(y) <= 90):
        raise InputError(
            f"Junction {junction} would lie off the globe. "
            "A longitude runs from -180 to 180, and a latitude from -90 to 90."
        )
    return replace(instance, coordinates={**instance.coordinates, junction: (x, y)})


def _cost_per_length(instance: Instance) -> float:
    """1, unless the costs are plainly in another unit than the drawing: miles on a picture, say."""
    if instance.geographic:
        return 1
    drawn = (length(street_points(instance, i), False) for i in range(len(instance.streets)))
    ratios = [street.cost / d for street, d in zip(instance.streets, drawn, strict=True) if d]
    if len(ratios) < _FEWEST_FOR_A_SCALE or 0.8 < median(ratios) < 1.25:
        return 1
    return median(ratios) or 1


def _rounded(amount: float) -> float:
    """A mouse is good for about three figures."""
    return round(amount) if amount >= 100 else float(f"{amount:.3g}")


def _foot(start: Point, end: Point, point: Point, geographic: bool) -> Point:
    """The place on a segment that is nearest to a point."""
    (east, north), (x, y) = offset(start, end, geographic), offset(start, point, geographic)
    share = min(1, max(0, (x * east + y * north) / (east**2 + north**2 or 1)))
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])
