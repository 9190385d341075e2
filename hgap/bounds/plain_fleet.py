"""A mixed fleet relaxed to a plain one, whose plans cost no more."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from operator import attrgetter

from hgap.model import Instance, Street, VehicleType
from hgap.model.costing import Costing, route_cost
from hgap.model.fleet.breaks import Break
from hgap.model.fleet.vehicle_type import ANYWHERE
from hgap.model.roads.signs import is_sign
from hgap.model.rules.cycles import cycles_of
from hgap.model.rules.work import demand_of, least_duration
from hgap.model.rules.working_time import fewest_routes
from hgap.text.numbers import tidy

_SHRINK = 1 - 1e-10
"""Keeps rounding noise from turning 3 routes into 4."""


def plain_fleet(instance: Instance) -> Instance | None:
    """An instance with one type of vehicle and no costs of its own: `least_costing` has those.

    That vehicle is as large as the largest, and enters every street. A route that ends at another
    yard gets home by a free street, and these come last. One that ends anywhere leaves no instance
    worth a bound.
    """
    if not instance.fleet.types:
        return instance
    types = instance.available_types
    if any(vehicle.end == ANYWHERE for vehicle in types):
        return None
    ways_home = sorted(
        {(vehicle.end, vehicle.depot) for vehicle in types if vehicle.end != vehicle.depot}
    )
    streets = [
        _unrestricted(street, required=index in instance.tasks_by_item)
        for index, street in enumerate(instance.streets)
    ]
    streets += [Street(*ends, 0, required=False, one_way=True) for ends in ways_home]
    fleet = replace(
        instance.fleet,
        types=(),
        deadline=(),
        # As numbers, which still mean the same once the types' speeds are gone.
        cycle=tuple(cycles_of(instance).items()),
        breaks=tuple(Break(*rest[:3]) for rest in instance.rests),
        serve_speed=None,
        no_u_turns=instance.fleet.no_u_turns and not any(map(any, instance.profiles.values())),
        objective="total",
        shift=_largest([vehicle.shift for vehicle in types]),
        unload_at=instance.sites,
    )
    depots = tuple(vehicle.depot for vehicle in types)
    plain = replace(
        instance, streets=tuple(streets), depots=depots, fleet=fleet, restricted_turns=()
    )
    if ways_home:
        fleet = replace(fleet, u_turn_cost=0, left_turn_cost=0, right_turn_cost=0, no_u_turns=False)
        plain = replace(plain, fleet=fleet, turns=(), barriers=())
    capacity = _largest([vehicle.capacity for vehicle in types])
    return replace(plain, capacity=capacity, skip_unreachable=True)


def with_free_streets(costing: Costing, count: int) -> Costing:
    """Extend a costing to further streets, which cost and take nothing."""
    free = (0,) * (2 * count)
    return costing._replace(
        drive_costs=costing.drive_costs + free,
        drive_durations=costing.drive_durations + free,
        serve_costs=costing.serve_costs + free,
        serve_durations=costing.serve_durations + free,
    )


def _unrestricted(street: Street, *, required: bool) -> Street:
    """Without its signs, and without the times that mean nothing once the types' speeds go."""
    unsigned = {header: cell for header, cell in street.attributes.items() if not is_sign(header)}
    return replace(
        street,
        attributes=unsigned,
        required=required,
        only=(),
        earliest=None,
        latest=None,
        service_time=None,
    )


def _largest(limits: list[float | None]) -> float | None:
    return None if None in limits else max(limit or 0 for limit in limits)


def least_route_costs(instance: Instance) -> float:
    """The least that a plan with some task pays for using its routes: fixed and daily costs."""
    costs = {vehicle: route_cost(instance, vehicle) for vehicle in instance.available_types}
    least = min(costs.values())
    if instance.fleet.week or not any(costs.values()):
        return least
    work, demand = least_duration(instance, instance.tasks), demand_of(instance.tasks)
    by_shift = _least_to_cover(work, costs, attrgetter("shift"))
    by_load = 0 if instance.sites else _least_to_cover(demand, costs, attrgetter("capacity"))
    by_time = tidy(fewest_routes(instance, instance.tasks) * least)
    return max(least, by_shift, by_load, by_time)


def _least_to_cover(
    need: float, costs: Mapping[VehicleType, float], limit_of: Callable[[VehicleType], float | None]
) -> float:
    """The cost of the fewest routes that hold a need, or of those cheapest for their size."""
    if not (largest := _largest([*map(limit_of, costs)])):
        return 0
    fewest = tidy(math.ceil(need / largest * _SHRINK) * min(costs.values()))
    sizes = {vehicle: size for vehicle in costs if (size := limit_of(vehicle))}
    paid = 0.0
    for vehicle in sorted(sizes, key=lambda vehicle: costs[vehicle] / sizes[vehicle]):
        covered = need if vehicle.count is None else min(need, vehicle.count * sizes[vehicle])
        need, paid = need - covered, paid + covered * costs[vehicle] / sizes[vehicle]
    return max(fewest, math.floor(paid * _SHRINK))
