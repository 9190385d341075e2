"""The work that is left: an instance without what is done, with the same streets and points."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from hgap.editing.items import with_each_stop, with_item_fields
from hgap.model import InputError, Instance, Move, Stop, Street
from hgap.model.roads.street import kerbside, passes_left, with_stops
from hgap.text.numbers import tidy


def with_closed(instance: Instance, closed: Collection[int]) -> Instance:
    """With just these streets closed."""
    streets = enumerate(instance.streets)
    changed = {i: {"closed": not s.closed} for i, s in streets if s.closed != (i in closed)}
    return with_item_fields(instance, changed)


def closed_streets(instance: Instance) -> set[int]:
    return {index for index, street in enumerate(instance.streets) if street.closed}


def items_in(instance: Instance, moves: Iterable[Move]) -> list[int]:
    """What the moves serve and visit, in order."""
    working = (move for move in moves if move.action in ("serve", "visit"))
    return [len(instance.streets) + m.part if m.street is None else m.street for m in working]


def has_done_work(instance: Instance) -> bool:
    """Whether it is the rest of a shift already."""
    stops = (*instance.stops, *(stop for street in instance.streets for stop in street.stops))
    return any(street.done for street in instance.streets) or any(stop.done for stop in stops)


def without_done(instance: Instance, moves: Iterable[Move]) -> Instance:
    """Take away the work of these moves. A pass that nothing needed counts for nothing."""
    passes, points = defaultdict(list), dict[int, dict[str, bool]]()
    for move in moves:
        if move.point is not None:
            points[len(instance.streets) + move.point] = {"required": False, "done": True}
        elif move.action == "serve" and move.street is not None and instance.passes[move.street]:
            passes[move.street].append(move)
    streets = list(instance.streets)
    for index, made in passes.items():
        streets[index] = _street_after(instance, index, made)
    return with_item_fields(
        replace(instance, streets=tuple(streets)) if passes else instance, points
    )


def _street_after(instance: Instance, index: int, made: Sequence[Move]) -> Street:
    street, tasks = instance.streets[index], instance.tasks_by_item[index]
    if index in instance.workloads:
        taken = {move.part for move in made}
    else:
        taken = set()
        for move in made:
            is_loop = street.tail == street.head
            fits = (
                n for n, t in enumerate(tasks) if n not in taken and (is_loop or move.arc in t.arcs)
            )
            # A pass that may go either way comes last, and so is kept for last.
            if (place := next(fits, None)) is not None:
                taken.add(place)
    if len(taken) == len(tasks):
        return _finished(instance, street)
    if kerbside(street) and (instance.fleet.one_side or is_in_parts(instance, index)):
        return _without_stops(instance, index, taken)
    is_by_kerb = instance.fleet.one_side and index in instance.workloads
    every = range(2 if is_by_kerb else instance.passes_of(street))
    left = {place for n, (place, _) in enumerate(passes_left(street, every)) if n not in taken}
    return replace(street, done=tuple(place for place in every if place not in left))


def _finished(instance: Instance, street: Street) -> Street:
    passes = 2 if instance.fleet.one_side else 1
    return replace(
        street, required=False, done=tuple(range(max(passes, instance.passes_of(street))))
    )


def _without_stops(instance: Instance, index: int, parts: Collection[int]) -> Street:
    """Where its stops make its passes, those that are left make them anew, for today's fleet."""
    street = instance.streets[index]
    served = {id(stop) for part in parts for stop in instance.workload(index, part).stops}
    stops = (replace(s, required=False, done=True) if id(s) in served else s for s in street.stops)
    if 0 in parts:
        street = replace(street, demand_left=0, demand_right=0, demands=())
    return with_stops(street, stops)


def is_in_parts(instance: Instance, index: int) -> bool:
    """Whether some pass of a street is cut up, since no vehicle carries all its stops."""
    workloads = instance.workloads.get(index, ())
    if instance.fleet.one_side:
        return len(workloads) > len({workload.side for workload in workloads})
    return len(workloads) > instance.passes_to_make(instance.streets[index])


def on_one_day(instance: Instance, gaps: Mapping[int, int], day: str) -> Instance:
    """With only these items, each with the demand of so many days, if demand builds up."""
    is_built_up = instance.fleet.demand_per_day
    if is_built_up and instance.fleet.rate and max(gaps.values(), default=1) > 1:
        raise InputError(
            "The rest of a day cannot be planned with both a spread rate and demand by the day. "
            "Give each street its daily demand, and no rate."
        )
    points = {id(point): len(instance.streets) + n for n, point in enumerate(instance.points)}

    def point_today(stop: Stop) -> Stop:
        if id(stop) not in points or not stop.required:
            return stop
        if (gap := gaps.get(points[id(stop)])) is None:
            return replace(stop, required=False, done=True)
        return _stop_times(replace(stop, days=day, visits=None), gap if is_built_up else 1)

    def street_today(index: int, street: Street) -> Street:
        if index not in gaps:
            return _finished(instance, street) if street.required else street
        street = replace(street, days="", visits=None)
        return _street_times(street, gaps[index]) if is_built_up else street

    today = with_each_stop(instance, point_today)
    streets = tuple(map(street_today, range(len(today.streets)), today.streets))
    return replace(
        today, streets=streets, fleet=replace(today.fleet, week=(day,), demand_per_day=False)
    )


def _stop_times(stop: Stop, days: int) -> Stop:
    demands = tuple((name, tidy(amount * days)) for name, amount in stop.demands)
    return replace(stop, demand=tidy(stop.demand * days), demands=demands)


def _street_times(street: Street, days: int) -> Street:
    return replace(
        street,
        demand=tidy(street.demand * days),
        demand_left=tidy(street.demand_left * days),
        demand_right=tidy(street.demand_right * days),
        demands=tuple((name, tidy(amount * days)) for name, amount in street.demands),
        stops=tuple(stop if stop.is_point else _stop_times(stop, days) for stop in street.stops),
    )


def with_work_of(instance: Instance, earlier: Instance) -> Instance:
    """Take over what an earlier replan had left to do. Today says which streets are closed."""
    pairs = zip(instance.streets, earlier.streets, strict=True)
    streets = (
        replace(then, closed=now.closed) if then.required or then.done or then.stops else now
        for now, then in pairs
    )
    week = {"week": earlier.fleet.week, "demand_per_day": earlier.fleet.demand_per_day}
    fleet = replace(instance.fleet, **week)  # type: ignore[arg-type]
    return replace(instance, streets=tuple(streets), stops=earlier.stops, fleet=fleet)
