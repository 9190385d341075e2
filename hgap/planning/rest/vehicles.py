"""The fleet for the rest of a shift: a type for each route's own vehicle, and the spares."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from hgap.editing.items import with_item_fields
from hgap.model import InputError, Instance, Route, VehicleType
from hgap.model.fleet.departure import Departure
from hgap.model.fleet.own_vehicles import PLAIN, is_replanned, number_of, own_name, trip_before
from hgap.model.place_titles import place_title
from hgap.planning.rest.standing import Standing
from hgap.text.numbers import tidy

TypeKey = tuple[str, str]
"""A type's name and its depot."""


class Truck(NamedTuple):
    """The vehicle of one route of the earlier plan."""

    route: Route
    """With its number and its name written out."""
    title: str
    was: VehicleType
    name: str
    standing: Standing
    ends: float
    """When its shift does. Infinity is never."""
    is_lost: bool

    @property
    def must_return(self) -> bool:
        return self.standing.is_out and not self.is_lost

    def as_type(self, instance: Instance, departure: Departure, *, is_paid: bool) -> VehicleType:
        """Its shift is what is left, and it has a count of 0 if it can do no more."""
        was, left = self.was, tidy(round(self.ends - departure.time, 9))
        is_out = self.must_return
        has_time = not self.is_lost and self.ends > self.standing.departure.time
        loads = zip(instance.load_names, departure.loads, strict=False)
        is_charged = instance.fleet.rates_of(was).cost_per_day
        return replace(
            was,
            name=self.name,
            kind=was.kind or was.name,
            count=int(is_out or has_time),
            start=departure.junction if is_out or departure.junction != was.depot else "",
            came_by=departure.arc >> 1 if departure.arc is not None else None,
            available=departure.time or None,
            load=departure.load,
            loads=tuple((name, amount) for name, amount in loads if amount),
            breaks_taken=departure.breaks_taken,
            shift=None if left == math.inf else max(left, 0.01),
            fixed_cost=0 if is_paid else was.fixed_cost,
            cost_per_day=0 if is_paid and is_charged else was.cost_per_day,
        )


def with_named_types(instance: Instance) -> Instance:
    """A plain fleet becomes one type at each depot, which every street still admits."""
    if instance.fleet.types:
        return instance
    types = tuple(VehicleType(PLAIN, one.depot, one.count) for one in instance.vehicle_types)
    named = {index: {"only": (PLAIN,)} for index, item in enumerate(instance.items) if item.only}
    return with_types(with_item_fields(instance, named), types)


def with_types(instance: Instance, types: Iterable[VehicleType]) -> Instance:
    return replace(instance, fleet=replace(instance.fleet, types=tuple(types), vehicles=None))


def name_for(vehicle: VehicleType, number: int, types: Sequence[VehicleType]) -> str:
    """A vehicle that an earlier replan has named keeps that name."""
    return (
        vehicle.name
        if number_of(vehicle)
        else own_name(vehicle.kind or vehicle.name, number, types)
    )


def first_route(vehicle: VehicleType, number: int) -> int:
    """What tells one vehicle from another, whichever of its trips has this number."""
    return trip_before(vehicle) or number


def type_of(instance: Instance, route: Route, title: str) -> VehicleType:
    """Today's type for a route. One that had none takes the first of its depot."""
    there = [vehicle for vehicle in instance.fleet.types if vehicle.depot == route.depot]
    fitting = [vehicle for vehicle in there if vehicle.name == route.vehicle]
    if found := fitting or ([] if route.vehicle else there):
        return found[0]
    what = f'"{route.vehicle}"' if route.vehicle else "vehicle"
    raise InputError(
        f"{title} has a {what} from {place_title(instance, route.depot)}, but the fleet has none "
        "there. Give the depots and the fleet that the plan was made with. If it is itself the "
        "rest of a shift, give its project file, which knows where the vehicles were."
    )


def with_fleet_of(today: Instance, earlier: Instance) -> Instance:
    """Go on with the vehicles of an earlier replan, and with what today's fleet has beyond them."""
    types = list(today.fleet.types if is_replanned(today.fleet) else earlier.fleet.types)
    if not is_replanned(today.fleet):
        sizes = Counter[TypeKey]()
        for vehicle in (one for one in types if not trip_before(one)):
            sizes[_kind(vehicle)] += 1 if number_of(vehicle) else vehicle.count or 0
        places = {(vehicle.name, vehicle.depot): place for place, vehicle in enumerate(types)}
        for vehicle in today.fleet.types:
            more = max(0, (vehicle.count or 0) - sizes[_kind(vehicle)])
            if (place := places.get(_kind(vehicle))) is None:
                types.append(replace(vehicle, count=more))
            else:
                spare = types[place]
                types[place] = replace(spare, count=(spare.count or 0) + more, shift=vehicle.shift)
    then, now = _shifts(earlier), _shifts(today)

    def with_overtime(vehicle: VehicleType) -> VehicleType:
        before = then.get(_kind(vehicle))
        is_last = number_of(vehicle) not in (0, *map(trip_before, types))
        if not (is_last and vehicle.shift and before and now.get(_kind(vehicle))):
            return vehicle
        return replace(vehicle, shift=tidy(vehicle.shift + max(0, now[_kind(vehicle)] - before)))

    return with_types(today, map(with_overtime, types))


def _kind(vehicle: VehicleType) -> TypeKey:
    return vehicle.kind if number_of(vehicle) else vehicle.name, vehicle.depot


def _shifts(instance: Instance) -> dict[TypeKey, float]:
    return {(one.name, one.depot): one.shift or 0 for one in instance.vehicle_types}


def spares(
    instance: Instance, trucks: Sequence[Truck], time: float, added: Counter[TypeKey]
) -> Iterator[VehicleType]:
    """The vehicles that had no route, from this time on. A type with no count has none.

    Every type stays in the fleet, if with a count of 0, since streets may name it.
    """
    used, names = Counter(truck.was for truck in trucks), {truck.name for truck in trucks}
    lost = {first_route(t.was, t.route.number) for t in trucks if t.is_lost}
    for vehicle in instance.fleet.types:
        if vehicle.name in names:
            continue
        count = max(0, (vehicle.count or 0) - used[vehicle]) + added[vehicle.name, vehicle.depot]
        waited = max(0, time - instance.departure(vehicle).time)
        spare = replace(vehicle, count=count, available=time if waited else vehicle.available)
        if number_of(vehicle):
            # Its driver's shift has been running.
            left = vehicle.shift and tidy(round(vehicle.shift - waited, 9))
            is_over = left is not None and left <= 0
            is_over = is_over or first_route(vehicle, number_of(vehicle)) in lost
            spare = replace(spare, count=0) if is_over else replace(spare, shift=left)
        yield spare


def second_trip(instance: Instance, truck: Truck, home: float, number: int) -> VehicleType | None:
    """Its vehicle, once it is home and empty. With no count, a route is a trip and no vehicle."""
    was, left_at = truck.was, truck.standing.left_at
    if was.count is not None or not was.is_round_trip or truck.is_lost or left_at is None:
        return None
    if (ends := left_at + (was.shift or instance.fleet.shift or math.inf)) <= home:
        return None
    departure = Departure(was.depot, home)
    standing = truck.standing._replace(is_out=False, departure=departure)
    name = own_name(was.kind or was.name, number, instance.fleet.types, truck.route.number)
    again = truck._replace(name=name, standing=standing, ends=ends)
    return again.as_type(instance, departure, is_paid=True)
