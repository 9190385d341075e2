"""What each arc takes and costs, for each vehicle type.

A duration is in seconds with speeds, and otherwise in the streets' own unit. A cost is in the unit
of what is minimised.
"""

import math
from contextlib import suppress
from typing import NamedTuple

from hgap.model.base import BaseInstance
from hgap.model.caching import per_instance
from hgap.model.fleet.vehicle_type import PLAIN_VEHICLE, Rates, Speeds, VehicleType
from hgap.model.roads.posted_limits import limit_on
from hgap.model.roads.street import Street
from hgap.text.numbers import tidy
from hgap.text.units import METRES_IN, SECONDS_PER_HOUR

ByArc = tuple[float, ...]
"""A figure for each arc: 2 * street, plus 1 from head to tail."""
MONEY_PLACES = 6
"""Money is rounded this finely on each step, so that a city's plan is right to the cent."""


class Costing(NamedTuple):
    """The costs and durations of one vehicle type. Serving includes the street's service time."""

    drive_costs: ByArc
    drive_durations: ByArc
    serve_costs: ByArc
    serve_durations: ByArc
    cost_per_duration: float
    """What each unit of a turn's or an unloading's duration costs."""
    cost_per_wait: float
    cost_is_duration: bool
    """Whether the costs and the durations are the same numbers."""
    cost_per_dwell: float
    """What each unit of time at stops costs."""

    def dwell_cost(self, dwell: float) -> float:
        return (
            round(dwell * self.cost_per_dwell, MONEY_PLACES)
            if self.cost_per_wait
            else dwell * self.cost_per_dwell
        )

    def cost_of(self, duration: float, wait: float = 0) -> float:
        """What a turn or an unloading costs, with the wait that follows it."""
        cost = duration * self.cost_per_duration
        return round(cost + wait * self.cost_per_wait, MONEY_PLACES) if self.cost_per_wait else cost


def costing(instance: BaseInstance, vehicle: VehicleType) -> Costing:
    """Cost the arcs by what is minimised. Types that cost alike share one object.

    It raises `InputError` if a rule lacks what it needs, as a rate per hour does without speeds.
    """
    if instance.minimised == "money":
        return money_costing(instance, vehicle)
    if instance.fleet.minimise == "distance":
        return _distance_costing(instance, instance.fleet.speeds_of(vehicle))
    return _time_costing(instance, instance.fleet.speeds_of(vehicle))


def costings(instance: BaseInstance) -> tuple[Costing, ...]:
    """The distinct costings of the available types, or that of a plain vehicle."""
    every = (costing(instance, vehicle) for vehicle in instance.available_types or [PLAIN_VEHICLE])
    return tuple({id(one): one for one in every}.values())


def money_costing(instance: BaseInstance, vehicle: VehicleType) -> Costing:
    """Cost the arcs in money, whatever is minimised."""
    fleet = instance.fleet
    rates = fleet.rates_of(vehicle)._replace(cost_per_day=0, co2_per_km=0, fuel_per_km=0)
    return _money_costing(instance, fleet.speeds_of(vehicle), rates)


def route_cost(instance: BaseInstance, vehicle: VehicleType) -> float:
    """What a route costs for being used: the fixed cost, and the day's if money is minimised."""
    if instance.minimised != "money":
        return vehicle.fixed_cost
    return tidy(vehicle.fixed_cost + instance.fleet.rates_of(vehicle).cost_per_day)


@per_instance
def least_costing(instance: BaseInstance) -> Costing:
    """The least of each figure over the available types, which no vehicle can beat."""
    every = costings(instance)
    if len(every) == 1:
        return every[0]
    return Costing(
        tuple(map(min, *(one.drive_costs for one in every))),
        tuple(map(min, *(one.drive_durations for one in every))),
        tuple(map(min, *(one.serve_costs for one in every))),
        tuple(map(min, *(one.serve_durations for one in every))),
        min(one.cost_per_duration for one in every),
        min(one.cost_per_wait for one in every),
        all(one.cost_is_duration for one in every),
        min(one.cost_per_dwell for one in every),
    )


def least_by_street(instance: BaseInstance, by_arc: ByArc) -> tuple[float, ...]:
    """The least of each street's figures, in the directions that it allows."""
    ways = zip(instance.streets, by_arc[::2], by_arc[1::2], strict=True)
    return tuple(along if s.one_way else min(along, against) for s, along, against in ways)


def km_per_unit(instance: BaseInstance) -> float:
    """The kilometres in one unit of the streets' lengths, or 0 if that unit is unknown."""
    return METRES_IN.get(instance.length_unit, 0) / 1000


def top_speed(instance: BaseInstance, street: Street) -> float:
    """The fastest that a street may be driven, in km/h."""
    speed = street.speed or math.inf
    if instance.fleet.speed_limits:
        with suppress(ValueError):
            speed = min(speed, limit_on(street.attributes, "speed") or math.inf)
    return speed


@per_instance
def arc_distances(instance: BaseInstance) -> ByArc:
    """The length of each arc, in the streets' own unit."""
    return tuple(length for s in instance.streets for length in (s.cost, s.cost_of(False)))


@per_instance
def drive_durations(instance: BaseInstance, speed: float | None) -> ByArc:
    """How long a deadhead pass takes at a speed in km/h."""
    return _at_speed(instance, arc_distances(instance), speed)


@per_instance
def _serving_lengths(instance: BaseInstance) -> ByArc:
    """A street's service cost stands for its length while it is served."""
    lengths = list(arc_distances(instance))
    for index, street in enumerate(instance.streets):
        if street.service_cost is not None:
            lengths[2 * index] = lengths[2 * index + 1] = street.service_cost
    return tuple(lengths)


@per_instance
def _time_costing(instance: BaseInstance, speeds: Speeds) -> Costing:
    instance.require_costable()
    drive = drive_durations(instance, speeds.drive_speed)
    durations = list(_at_speed(instance, _serving_lengths(instance), speeds.serve_speed))
    for index, time in instance.service_times.items():
        for arc in (2 * index, 2 * index + 1):
            durations[arc] = tidy(durations[arc] + time)
    serve = tuple(durations)
    return Costing(drive, drive, serve, serve, 1, 0, True, 1)


@per_instance
def _distance_costing(instance: BaseInstance, speeds: Speeds) -> Costing:
    """Without speeds, service costs, turns and unloading are lengths already, and so they count."""
    timing = _time_costing(instance, speeds)
    if instance.timed:
        lengths = arc_distances(instance)
        return Costing(
            lengths, timing.drive_durations, lengths, timing.serve_durations, 0, 0, False, 0
        )
    if not (instance.service_times or instance.dwells):
        return timing
    return timing._replace(
        serve_costs=_serving_lengths(instance), cost_is_duration=False, cost_per_dwell=0
    )


@per_instance
def _money_costing(instance: BaseInstance, speeds: Speeds, rates: Rates) -> Costing:
    timing = _time_costing(instance, speeds)
    per_length = rates.cost_per_km * km_per_unit(instance)
    per_second = rates.cost_per_hour / SECONDS_PER_HOUR

    def paid(durations: ByArc) -> ByArc:
        pairs = zip(arc_distances(instance), durations, strict=True)
        return tuple(
            round(way * per_length + time * per_second, MONEY_PLACES) for way, time in pairs
        )

    drive, serve = timing.drive_durations, timing.serve_durations
    return Costing(
        paid(drive), drive, paid(serve), serve, per_second, per_second, False, per_second
    )


def _at_speed(instance: BaseInstance, lengths: ByArc, speed: float | None) -> ByArc:
    if speed is None:
        return lengths
    metres = METRES_IN[instance.length_unit]
    speeds = [min(speed, top_speed(instance, street)) for street in instance.streets]
    return tuple(
        round(length * metres / 1000 / speeds[arc >> 1] * SECONDS_PER_HOUR, 2)
        for arc, length in enumerate(lengths)
    )
