"""How things stand at the time chosen: what is done, and where each route's vehicle is."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from hgap.editing.items import with_item_fields
from hgap.editing.matching import moves_across
from hgap.model import InputError, Instance, Move, Plan, drive
from hgap.model.fleet.own_vehicles import is_replanned, number_of
from hgap.model.plan import gaps_on
from hgap.model.rules.cycles import cycles_of
from hgap.model.summary import of_day
from hgap.planning.rest import asked, vehicles, work
from hgap.planning.rest.asked import RouteName
from hgap.planning.rest.logged import Logged, by_logs, silent_note
from hgap.planning.rest.standing import Standing, standing_by_plan
from hgap.planning.rest.vehicles import Truck
from hgap.text.times import Time
from hgap.tracking.driven import Driven


class Situation(NamedTuple):
    whole: Instance
    """Today's network and fleet with all the day's work, and nothing closed. Moves are on it."""
    left: Instance
    """The same without what is done, and with today's closures."""
    earlier: Plan
    """The routes of the day."""
    time: float
    trucks: list[Truck]
    last_number: int
    """The highest that a route has had, on any day."""
    notes: list[str]

    def without(self, names: Collection[str]) -> "Situation":
        """With these vehicles out, since they have no way home."""
        notes = [
            f"{truck.title} has no way home from where it is, so it is taken as out. If its driver "
            "can get through, open a street again."
            for truck in self.trucks
            if truck.name in names
        ]
        trucks = _with_lost(self.trucks, [t.route.number for t in self.trucks if t.name in names])
        left = _with_live_pins(self.left, trucks)
        return self._replace(left=left, trucks=trucks, notes=[*self.notes, *notes])


def situation_of(
    today: Instance,
    plan: Plan,
    day: str,
    at: Time | None,
    without: RouteName | Iterable[RouteName],
    driven: Driven | None,
    trusts_silent: bool,
) -> Situation:
    """The arguments are those of `replan_of`."""
    _require_comparable(today, plan)
    notes, lost, closed = list[str](), asked.routes_named(plan, without), work.closed_streets(today)
    day, at = asked.day_and_time(plan, day, at, lost, _last_route(driven))
    earlier, whole = of_day(plan, day), vehicles.with_named_types(today)
    is_partial = work.has_done_work(today)
    if is_replanned(plan.instance.fleet):
        whole = vehicles.with_fleet_of(whole, plan.instance)
        # A log of the whole shift knows better what was done before the last replan.
        if not is_partial and (driven is None or day or trusts_silent):
            whole, is_partial = work.with_work_of(whole, plan.instance), True
    whole = work.with_closed(whole, ())
    drives = _moves_of(earlier, whole)
    if day and not is_replanned(plan.instance.fleet):
        whole = work.on_one_day(whole, _days_built_up(whole, earlier, drives), day)
        drives = _moves_of(earlier, whole)
    if driven is None:
        time, standings, done = Logged(asked.time_since_start(earlier, at, notes), {}, [])
    else:
        since = min(plan.instance.departure_of(r).time for r in earlier.routes) if is_partial else 0
        time, standings, done = by_logs(_carried(earlier, whole, drives), driven, at, since, notes)
    silent = [index for index in range(len(drives)) if index not in standings]
    if driven and silent:
        notes.append(silent_note(earlier, silent, is_trusted=trusts_silent))
    for index in silent:
        said = time if driven is None or trusts_silent else 0
        standing, moves = standing_by_plan(earlier, index, drives[index], said, closed)
        standings[index] = _in_loads_of(whole, earlier, standing if said else _late(standing, time))
        done += moves
    trucks = [_truck(whole, earlier, index, standings[index]) for index in sorted(standings)]
    trucks = _with_lost(trucks, lost)
    last = max((*plan.numbers, *map(number_of, whole.fleet.types)))
    left = work.with_closed(work.without_done(whole, done), closed)
    return Situation(whole, _with_live_pins(left, trucks), earlier, time, trucks, last, notes)


def _require_comparable(today: Instance, plan: Plan) -> None:
    then = plan.instance
    if not plan.routes:
        raise InputError("The plan has no routes, so there is no rest of it to plan.")
    if [(s.tail, s.head) for s in then.streets] != [(s.tail, s.head) for s in today.streets]:
        raise InputError(
            "The plan was made for other streets, so it cannot say where the vehicles are. Give "
            "the network that it was made for, and close any street that is shut."
        )
    if (then.timed, then.start) != (today.timed, today.start):
        raise InputError(
            "The plan counts its times otherwise than today's rules do. Give the speeds and the "
            "start time that it was made with, or use its project file as the network."
        )


def _moves_of(plan: Plan, instance: Instance) -> list[list[Move]]:
    """A move for each step. Points and parts may have other numbers today."""
    same = [(index, False) for index in range(len(instance.streets))]
    drives = moves_across(plan, instance, same, [route.day for route in plan.routes])
    if any(None in moves for moves in drives):
        raise InputError(
            "The plan visits points that are no longer there. Give the points that it was made "
            "with (--points or --stops on the command line)."
        )
    return [list(filter(None, moves)) for moves in drives]


def _days_built_up(
    instance: Instance, plan: Plan, drives: Sequence[Sequence[Move]]
) -> dict[int, int]:
    """For each item of these routes, the days of demand that its visit takes."""
    days: dict[int, int] = {}
    for route, moves in zip(plan.routes, drives, strict=True):
        gaps = gaps_on(plan.instance, route)
        pairs = zip(plan.instance.items_on(route), work.items_in(instance, moves), strict=False)
        days |= {now: gaps.get(then, 1) for then, now in pairs}
    return days


def _last_route(driven: Driven | None) -> int | None:
    """The number of the route that was driven last."""
    known = [one for one in driven.passes if one.vehicle in driven.routes] if driven else []
    return driven.routes[max(known, key=attrgetter("end")).vehicle] if driven and known else None


def _carried(plan: Plan, instance: Instance, drives: Sequence[Sequence[Move]]) -> Plan:
    routes = []
    for index, (route, moves) in enumerate(zip(plan.routes, drives, strict=True)):
        name = vehicles.type_of(instance, route, plan.title(index)).name
        steps = drive(instance, route.depot, moves, name).steps
        routes.append(replace(route, vehicle=name, steps=steps))
    return Plan(instance, tuple(routes))


def _late(standing: Standing, time: float) -> Standing:
    """It has not set off by this time. The shift of one that is not out has not begun either."""
    delay = max(0, time - standing.departure.time)
    departure = standing.departure._replace(time=max(time, standing.departure.time))
    left_at = standing.left_at if standing.is_out else departure.time
    return standing._replace(
        departure=departure, left_at=left_at, due_home=standing.due_home + delay
    )


def _in_loads_of(instance: Instance, plan: Plan, standing: Standing) -> Standing:
    """Today may have other further loads than the plan had."""
    held = tuple(zip(plan.instance.load_names, standing.departure.loads, strict=False))
    return standing._replace(departure=standing.departure._replace(loads=instance.in_order(held)))


def _truck(instance: Instance, plan: Plan, index: int, standing: Standing) -> Truck:
    """One that is out keeps the cycle that its route had, from when it left."""
    route, title = plan.routes[index], plan.title(index)
    was = vehicles.type_of(instance, route, title)
    limit = was.shift or instance.fleet.shift or math.inf
    if standing.is_out and instance.fleet.cycle:
        served = {plan.instance.items[item].priority for item in plan.instance.items_on(route)}
        limit = min([limit, *(cycle for p, cycle in cycles_of(instance).items() if p in served)])
    name = vehicles.name_for(was, route.number, instance.fleet.types)
    ends = -math.inf if standing.left_at is None else standing.left_at + limit
    return Truck(route, title, was, name, standing, ends, is_lost=False)


def _with_lost(trucks: Sequence[Truck], numbers: Collection[int]) -> list[Truck]:
    """A vehicle that is out is so for each of its trips."""
    firsts = [vehicles.first_route(truck.was, truck.route.number) for truck in trucks]
    pairs = list(zip(trucks, firsts, strict=True))
    lost = {first for truck, first in pairs if truck.is_lost or truck.route.number in numbers}
    return [truck._replace(is_lost=first in lost) for truck, first in pairs]


def _with_live_pins(instance: Instance, trucks: Sequence[Truck]) -> Instance:
    """A pin holds only while its own vehicle still has some of it ahead."""
    live = [truck.standing for truck in trucks if not truck.is_lost]
    ahead = {item for one in live for item in work.items_in(instance, one.ahead)}
    begun = {item for one in live for item in work.items_in(instance, one.under_way)}
    freed = (
        item
        for pinned in instance.pins.values()
        for item in (pinned if ahead.isdisjoint(pinned) else begun.intersection(pinned))
    )
    return with_item_fields(instance, {item: {"route": ""} for item in freed})
