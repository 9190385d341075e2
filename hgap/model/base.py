"""An instance and a plan, as far as the rules need them.

`Instance` and `Plan` ask the rules, and the rules read instances and plans. So these bases hold the
fields, and declare what the rules work out. Only `Instance` and `Plan` are ever built.
"""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, groupby
from operator import attrgetter

from hgap.model.amounts import Amounts
from hgap.model.fields import InstanceFields
from hgap.model.fleet.breaks import Rest
from hgap.model.fleet.departure import Departure
from hgap.model.fleet.fleet import Measure
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.roads.profile import Profile
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import Street, passes_left
from hgap.model.roads.turning import Turning
from hgap.model.route import Route, Span, Step
from hgap.model.tasks import Opening, Task, Window, Workload
from hgap.text.days import Pattern
from hgap.text.phrases import route_title
from hgap.text.times import Time, needs_speed, time_of_day


@dataclass(frozen=True, repr=False)
class BaseInstance(InstanceFields, ABC):
    """What follows from the fields without asking any rule, and what the rules work out."""

    @cached_property
    def pins(self) -> Mapping[str, tuple[int, ...]]:
        """The items to serve that are pinned to each route name."""
        pins = defaultdict(list)
        for index, item in enumerate(self.items):
            if item.route and self.item_passes[index]:
                pins[item.route].append(index)
        return {name: tuple(indexes) for name, indexes in pins.items()}

    @property
    def minimised(self) -> Measure:
        """What a plan's cost is."""
        return self.fleet.minimise or ("time" if self.timed else "distance")

    @cached_property
    def start(self) -> float | None:
        """When routes leave, in seconds after midnight, if that is set."""
        return time_of_day(self.fleet.start_time) if self.fleet.start_time else None

    @cached_property
    def vehicle_types(self) -> tuple[VehicleType, ...]:
        """Each with its capacity, shift and end filled in. A plain fleet has one for each depot."""
        fleet = self.fleet
        counts = fleet.vehicles or [None] * len(self.depots)
        plain = [VehicleType("", depot, n) for depot, n in zip(self.depots, counts, strict=True)]
        return tuple(
            replace(
                vehicle,
                capacity=self.capacity if vehicle.capacity is None else vehicle.capacity,
                capacities=tuple((dict(self.capacities) | dict(vehicle.capacities)).items()),
                shift=vehicle.shift or fleet.shift,
                end=vehicle.end or vehicle.depot,
            )
            for vehicle in fleet.types or plain
        )

    @cached_property
    def available_types(self) -> tuple[VehicleType, ...]:
        """Those of `vehicle_types` whose count is not 0."""
        return tuple(vehicle for vehicle in self.vehicle_types if vehicle.count != 0)

    def vehicle_of(self, route: Route) -> VehicleType:
        """A type that the fleet lacks is taken as a plain vehicle, for the check to name."""
        name, depot, shift = route.vehicle, route.depot, self.fleet.shift
        for vehicle in self.vehicle_types:
            if vehicle.depot == depot and vehicle.name == name:
                return vehicle
        return VehicleType(
            name, depot, capacity=self.capacity, capacities=self.capacities, shift=shift, end=depot
        )

    def departure_of(self, route: Route) -> Departure:
        """Where and when a route sets off, and with what."""
        return self.departure(self.vehicle_of(route))

    @cached_property
    def has_late_starts(self) -> bool:
        """Whether some vehicle sets off after time 0, or with a break behind it."""
        return any(vehicle.available or vehicle.breaks_taken for vehicle in self.available_types)

    def rests_ahead(self, route: Route) -> tuple[Rest, ...]:
        """The breaks that a route's driver has yet to take on setting off."""
        return self.rests[self.departure_of(route).breaks_taken :]

    @cached_property
    def cost_is_distance(self) -> bool:
        """Whether a plan's cost is just what it drives, with no speeds and nothing on top."""
        if self.minimised != "distance" or any(vehicle.fixed_cost for vehicle in self.fleet.types):
            return False
        if self.timed:
            return True
        if self.turning.amounts or self.fleet.unload_cost:
            return False
        if any(site.unload_time for site in self.fleet.sites):
            return False
        times = {s.service_time for s in self.streets if s.service_time and s.needs_service}
        if not self.fleet.minimise and not all(map(needs_speed, times | self.stop_times)):
            return False
        return all(s.service_cost in (None, s.cost) for s in self.streets)

    @cached_property
    def passes(self) -> tuple[int, ...]:
        """How many times a visit serves each street."""
        counts = [self.passes_to_make(s) if s.needs_service else 0 for s in self.streets]
        for index, workloads in self.workloads.items():
            counts[index] = len(workloads)
        for index in self.skipped:
            counts[index] = 0
        return tuple(counts)

    @cached_property
    def tasks_by_item(self) -> Mapping[int, tuple[Task, ...]]:
        """The tasks of each item that has any."""
        return {item: tuple(tasks) for item, tasks in groupby(self.tasks, attrgetter("item"))}

    @cached_property
    def has_stops(self) -> bool:
        """Whether any street has some."""
        return any(street.stops for street in self.streets)

    @cached_property
    def placed_points(self) -> tuple[tuple[int, Stop], ...]:
        """Each point after the index of its street, or -1. Those of the table of points lead."""
        streets = enumerate(self.streets if self.has_stops else ())
        placed = [(-1, stop) for stop in self.stops if stop.at]
        placed += ((index, stop) for index, s in streets for stop in s.stops if stop.is_point)
        return tuple(sorted(placed, key=lambda pair: (not pair[1].listed, pair[1].number)))

    @cached_property
    def points(self) -> tuple[Stop, ...]:
        """The stops that are visited by themselves. Files number them from 1."""
        return tuple(point for _, point in self.placed_points)

    @cached_property
    def items(self) -> tuple[Street | Stop, ...]:
        """The streets, and then the points."""
        return (*self.streets, *self.points) if self.points else self.streets

    @cached_property
    def item_passes(self) -> tuple[int, ...]:
        """`passes`, and then 1 for each point to visit and 0 for any other."""
        skipped = set(self.unreachable_points if self.points and self.leaves_unreachable else ())
        places = enumerate(self.placed_points)
        return self.passes + tuple(
            int(point.required and n not in skipped and (i < 0 or not self.streets[i].closed))
            for n, (i, point) in places
        )

    def item_of(self, step: Step) -> int | None:
        """The item that a step serves or visits, if any."""
        if step.action == "visit":
            return len(self.streets) + step.part
        return step.street if step.action == "serve" else None

    def items_on(self, route: Route) -> list[int]:
        """The items that a route serves, in order, once for each task."""
        if not self.points:
            return route.streets
        return [item for item in map(self.item_of, route.steps) if item is not None]

    def junction_of(self, item: int) -> str:
        """A junction at which an item lies: a street's tail, or that of a point's street."""
        if item < len(self.streets):
            return self.streets[item].tail
        street, point = self.placed_points[item - len(self.streets)]
        return point.at or self.streets[street].tail

    def workload(self, item: int, part: int = 0) -> Workload:
        """What a pass or a visit takes on. One that the instance lacks takes nothing."""
        if item >= len(self.streets):
            known, part = self.point_workloads, item - len(self.streets)
        elif not (known := self.workloads.get(item, ())):
            street = self.streets[item]
            arcs = (2 * item,) if street.one_way else (2 * item, 2 * item + 1)
            return Workload(arcs, self.pass_demands[item], self.in_order(street.demands))
        return known[part] if part < len(known) else Workload((), 0, self.in_order(()))

    def time_at(self, stop: Stop) -> Time | None:
        """A stop's service time as typed, or else the fleet's."""
        return self.fleet.stop_time if stop.service_time is None else stop.service_time

    @cached_property
    def stop_times(self) -> set[Time]:
        """The distinct times at the stops to serve, as typed."""
        return {time for stop in self._stops() if stop.required and (time := self.time_at(stop))}

    @cached_property
    def demand_names(self) -> tuple[str, ...]:
        """The further loads that some street or stop has."""
        holders: Iterable[Street | Stop] = (*self.streets, *self._stops())
        return tuple(sorted({name for one in holders if one.demands for name, _ in one.demands}))

    @cached_property
    def load_names(self) -> tuple[str, ...]:
        """The further loads that have a demand or a capacity."""
        limits = (*self.capacities, *(pair for t in self.fleet.types for pair in t.capacities))
        return tuple(sorted({*self.demand_names, *(name for name, _ in limits)}))

    def in_order(self, amounts: Amounts, default: float = 0) -> tuple[float, ...]:
        """An amount for each of `load_names`."""
        if not (names := self.load_names):
            return ()
        given = dict(amounts)
        return tuple(given.get(name, default) for name in names)

    def limits_of(self, vehicle: VehicleType) -> tuple[float, ...]:
        """Its capacity, and then that for each of `load_names`. Infinity is no limit."""
        first = math.inf if vehicle.capacity is None else vehicle.capacity
        return first, *self.in_order(vehicle.capacities, math.inf)

    @property
    def has_windows(self) -> bool:
        """Whether some work or some site has hours. May raise `InputError`."""
        return bool(self.windows) or any(one.window for one in self.openings.values())

    def _stops(self) -> Iterator[Stop]:
        yield from self.stops
        for street in self.streets if self.has_stops else ():
            yield from street.stops

    def passes_of(self, street: Street) -> int:
        """The street's own number of passes, or its priority's, or the fleet's, or its sides."""
        counts = self._passes_by_priority
        if count := street.passes or (counts and (counts.get(street.priority) or counts.get(0))):
            return count
        return 1 + ((street.both_sides or self.fleet.both_sides) and not street.one_way)

    def passes_to_make(self, street: Street) -> int:
        """Those of them that are not done."""
        count = self.passes_of(street)
        return len(passes_left(street, range(count))) if street.done else count

    @cached_property
    def _passes_by_priority(self) -> dict[int | None, int]:
        return dict(self.fleet.passes)

    @property
    @abstractmethod
    def pass_demands(self) -> tuple[float, ...]:
        """What one serving pass of each street loads. Where its passes differ, their mean."""

    @property
    @abstractmethod
    def workloads(self) -> Mapping[int, tuple[Workload, ...]]:
        """The passes of each street to serve whose passes may differ, by index."""

    @property
    @abstractmethod
    def point_workloads(self) -> tuple[Workload, ...]:
        """What a visit to each point takes on."""

    @property
    @abstractmethod
    def dwells(self) -> Mapping[tuple[int, int], float]:
        """The time at a workload's stops, if any, by item and part. May raise `InputError`."""

    @property
    @abstractmethod
    def openings(self) -> Mapping[str, Opening]:
        """For each of `sites`. May raise `InputError`."""

    @property
    @abstractmethod
    def rests(self) -> tuple[Rest, ...]:
        """The breaks as durations, in their order. May raise `InputError`."""

    @property
    @abstractmethod
    def tasks(self) -> tuple[Task, ...]:
        """One for each pass of one visit, and each point, by item. May raise `InputError`."""

    @property
    @abstractmethod
    def service_times(self) -> Mapping[int, float]:
        """The service time of each street that has one, by index. May raise `InputError`."""

    @property
    @abstractmethod
    def windows(self) -> Mapping[int, Window]:
        """The window of each item with hours or a deadline. May raise `InputError`."""

    @property
    @abstractmethod
    def patterns(self) -> Mapping[int, tuple[Pattern, ...]]:
        """The days that each item may have in a week. May raise `InputError`."""

    @property
    @abstractmethod
    def turning(self) -> Turning:
        """What each turn costs, and which are banned."""

    @property
    @abstractmethod
    def profiles(self) -> Mapping[VehicleType, Profile]:
        """For each of `vehicle_types`, where it may not go."""

    @property
    @abstractmethod
    def unreachable(self) -> tuple[int, ...]:
        """Indexes of the required streets that no depot can reach and return from."""

    @property
    @abstractmethod
    def unreachable_points(self) -> tuple[int, ...]:
        """Indexes of the points to visit that no vehicle can reach and return from."""

    @property
    @abstractmethod
    def skipped(self) -> tuple[int, ...]:
        """Indexes of the required streets that plans leave out."""

    @property
    @abstractmethod
    def parts(self) -> Mapping[str, int]:
        """A number for each junction, shared by those that can be driven between both ways.

        Turns are not looked at, so bans can leave less within reach than this says.
        """

    @abstractmethod
    def departure(self, vehicle: VehicleType) -> Departure:
        """How a type's routes set off. May raise `InputError`."""

    @abstractmethod
    def require_costable(self) -> None:
        """Refuse settings under which no route can be costed."""


@dataclass(frozen=True, repr=False)
class BasePlan(ABC):
    """The routes of a `Plan`, and their labels."""

    instance: BaseInstance
    routes: tuple[Route, ...]

    @cached_property
    def numbers(self) -> tuple[int, ...]:
        """What each route is numbered, in files and on screen."""
        return tuple(route.number or place for place, route in enumerate(self.routes, 1))

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Each route's name, if any. One whose title another route has is "Route 7 (2)"."""
        names, taken = [route.name for route in self.routes], set()
        for index in sorted(range(len(names)), key=lambda index: not names[index]):
            title = wanted = route_title(names[index] or str(self.numbers[index]))
            copies = count(2)
            while title.casefold() in taken:
                title = names[index] = f"{wanted} ({next(copies)})"
            taken.add(title.casefold())
        return tuple(names)

    def code(self, index: int) -> str:
        """A route's title without the word "Route", for a map or a column of routes."""
        return self.names[index] or str(self.numbers[index])

    def title(self, index: int) -> str:
        """A route's one label, which no other has: "Riverside", "Route 12B" or "Route 3"."""
        return route_title(self.code(index))

    def time_out(self, index: int) -> float:
        """How long a route is out, from setting off to its end."""
        if not (spans := self.timetables[index]):
            return 0
        leaves = self.instance.departure_of(self.routes[index]).time
        return round(spans[-1].end - leaves, 9) if leaves else spans[-1].end

    @property
    @abstractmethod
    def timetables(self) -> tuple[tuple[Span, ...], ...]:
        """For each step of each route: its wait, start and end."""
