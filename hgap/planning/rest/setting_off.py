"""How each vehicle goes on: the step that it must finish, its way home, and the time it has."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from hgap.editing.succession import is_valid_alone
from hgap.model import Instance, Move, Plan, Route, VehicleType, drive
from hgap.model.formatting import formats_of
from hgap.model.plan import timetable
from hgap.model.resting import with_breaks
from hgap.model.roads.turn import BANNED
from hgap.model.rules import Access, Capacity, FurtherLoads, Kerbs, Points, Windows
from hgap.model.rules.cycles import cycles_of
from hgap.model.rules.unloading import late_unloadings
from hgap.model.timetable import turns_along
from hgap.planning.rest import vehicles, work
from hgap.planning.rest.situation import Situation
from hgap.planning.rest.standing import departure_after
from hgap.planning.rest.vehicles import Truck, TypeKey
from hgap.planning.rest.ways import Ways
from hgap.text.numbers import tidy

_RULES_OF_A_STEP = Access(), Capacity(), FurtherLoads(), Kerbs(), Points(), Windows()


class SettingOff:
    """The fleet for the rest, before and after the steps that are under way."""

    def __init__(
        self, now: Situation, added: Counter[TypeKey], ways: Mapping[VehicleType, Ways]
    ) -> None:
        self._now, self._trucks = now, list(now.trucks)
        self._others = list(vehicles.spares(now.left, now.trucks, now.time, added))
        self._before = before = self._with_fleet(now.left, {})
        self.under_way = {t.name: self._under_way(t) for t in now.trucks if t.must_return}
        self._begun = {
            truck.name: drive(before, truck.was.depot, moves, truck.name)
            for truck in now.trucks
            if (moves := self.under_way.get(truck.name))
        }
        after = work.without_done(before, (m for moves in self.under_way.values() for m in moves))
        self._after = self._with_fleet(self._with_shorter_cycles(after), self._begun)
        found = {t.name: self._way_home(t, ways[t.was]) for t in now.trucks if t.must_return}
        self.ways_home = {name: way for name, way in found.items() if way}
        self.trapped = found.keys() - self.ways_home.keys()
        """The names of the vehicles that have no way home."""

    def instances(self, notes: list[str]) -> tuple[Instance, Instance]:
        """The one that the new routes are for, and the one to search."""
        self._trucks = [self._with_time_to_return(truck, notes) for truck in self._trucks]
        if not self._after.sites and self._lacks_room():
            self._add_second_trips()
        return self._with_fleet(self._before, {}), self._with_fleet(self._after, self._begun)

    def _with_fleet(self, instance: Instance, begun: Mapping[str, Route]) -> Instance:
        types = []
        for truck in self._trucks:
            departure, is_paid = truck.standing.departure, truck.standing.is_paid
            if route := begun.get(truck.name):
                departure, is_paid = departure_after(self._before, route, len(route.steps)), True
            types.append(truck.as_type(instance, departure, is_paid=is_paid))
        fleet = (*types, *self._others)
        return instance if fleet == instance.fleet.types else vehicles.with_types(instance, fleet)

    def _with_shorter_cycles(self, instance: Instance) -> Instance:
        """A cycle runs from before the steps that are under way."""
        spent = (Plan(self._before, (route,)).time_out(0) for route in self._begun.values())
        if not (instance.fleet.cycle and (longest := max(spent, default=0))):
            return instance
        cycles = cycles_of(instance).items()
        shorter = tuple((p, max(tidy(round(cycle - longest, 9)), cycle / 2)) for p, cycle in cycles)
        return replace(instance, fleet=replace(instance.fleet, cycle=shorter))

    def _under_way(self, truck: Truck) -> tuple[Move, ...]:
        """There is none if today's rules no longer let the vehicle finish it."""
        instance, moves = self._before, tuple(map(self._across, truck.standing.under_way))
        if not moves or None in moves:
            return ()
        route = drive(instance, truck.was.depot, filter(None, moves), truck.name)
        alone, turns = Plan(instance, (route,)), turns_along(instance, route)
        breaks_rule = any(any(rule.step_violations(alone)) for rule in _RULES_OF_A_STEP)
        is_barred = breaks_rule or any(cost == BANNED for _, cost in turns)
        return () if is_barred else tuple(filter(None, moves))

    def _across(self, move: Move) -> Move | None:
        """The same move once the work that is done is gone, unless its own is, or is cut anew."""
        instance, whole = self._before, self._now.whole
        if not (items := work.items_in(instance, [move])):
            return move
        if not instance.item_passes[item := items[0]] or (
            move.street is not None and work.is_in_parts(instance, item)
        ):
            return None
        if item not in instance.workloads:
            return move
        was, loads = whole.workload(item, move.part), instance.workloads[item]
        alike = (n for n, one in enumerate(loads) if (one.arcs, one.stops) == (was.arcs, was.stops))
        return None if (part := next(alike, None)) is None else move._replace(part=part)

    def _way_home(self, truck: Truck, ways: Ways) -> Route | None:
        """The one that it was on, if that still does, and otherwise the quickest."""
        instance, ahead = self._after, truck.standing.ahead

        def route_of(moves: Iterable[Move]) -> Route:
            return replace(drive(instance, truck.was.depot, moves, truck.name), day=truck.route.day)

        def lateness(route: Route) -> tuple[bool, float]:
            return bool(late_unloadings(Plan(instance, (route,)))), self._end_of(route)

        if not work.items_in(instance, ahead) and is_valid_alone(instance, own := route_of(ahead)):
            return own
        found = map(route_of, ways.home(instance.departure_of(route_of(()))))
        rested = (with_breaks(instance, route) if route.steps else route for route in found)
        return min(rested, key=lateness, default=None)

    def _end_of(self, route: Route) -> float:
        spans = timetable(self._after, route)
        return spans[-1].end if spans else self._after.departure_of(route).time

    def _with_time_to_return(self, truck: Truck, notes: list[str]) -> Truck:
        way = self.ways_home.get(truck.name)
        if way is None or (home := self._end_of(way)) <= truck.ends + 1e-6:
            return truck
        moment = formats_of(self._after).moment
        notes.append(
            f"{truck.title} should be home by {moment(truck.ends)}, but cannot be until "
            f"{moment(home)}. It drives straight there."
        )
        return truck._replace(ends=home)

    def _lacks_room(self) -> bool:
        """Whether the work that has lost its vehicle would take half of the room that is spare."""
        instance, whole = self._after, self._now.whole
        ahead = (m for truck in self._trucks if not truck.is_lost for m in truck.standing.ahead)
        workloads = (whole.workload(i, m.part) for m in ahead for i in work.items_in(whole, [m]))
        own = _sums(instance, ((one.demand, *one.demands) for one in workloads))
        needed = _sums(instance, ((task.demand, *task.demands) for task in instance.tasks))
        room = _sums(instance, _rooms(instance))
        loads = zip(needed, own, room, strict=True)
        return any(need - kept > max(1e-6, (most - kept) / 2) for need, kept, most in loads)

    def _add_second_trips(self) -> None:
        """The first trip must then end when it would have."""
        now, homes, number = self._now, self.ways_home, self._now.last_number + 1
        for index, truck in enumerate(self._trucks):
            home = max(self._end_of(homes[truck.name]) if truck.name in homes else 0, now.time)
            home = max(home, truck.standing.due_home)
            if again := vehicles.second_trip(now.left, truck, home, number):
                self._others.append(again)
                number += 1
                self._trucks[index] = truck._replace(ends=min(truck.ends, home))


def _rooms(instance: Instance) -> Iterator[list[float]]:
    for vehicle in instance.available_types:
        departure = instance.departure(vehicle)
        pairs = zip(instance.limits_of(vehicle), (departure.load, *departure.loads), strict=True)
        yield [(most - held) * (vehicle.count or 0) for most, held in pairs]


def _sums(instance: Instance, rows: Iterable[Sequence[float]]) -> list[float]:
    return [*map(math.fsum, zip((0, *instance.in_order(())), *rows, strict=True))]
