"""A mixed fleet relaxed to a plain one, whose plans cost no more.

Its vehicle is as large as the largest, enters every street, sets off empty, and has
the `least_costing`.
"""

import math
from collections.abc import Mapping

from hgap.bounds.least_work import least_loads
from hgap.model import Instance, VehicleType
from hgap.model.costing import route_cost
from hgap.model.fleet.vehicle_type import largest_capacity
from hgap.model.rules.further_loads import largest_limits
from hgap.model.rules.work import least_duration, least_visits
from hgap.model.rules.working_time import fewest_routes
from hgap.text.numbers import tidy

_SHRINK = 1 - 1e-10
"""Keeps rounding noise from turning 3 routes into 4."""


def ways_home(instance: Instance) -> list[tuple[str, str]]:
    """A route that ends elsewhere is closed by a free one-way street, to where it set off."""
    return sorted({(v.end, v.origin) for v in instance.available_types if v.end != v.origin})


def load_limits(instance: Instance) -> list[float]:
    """The most that any vehicle carries of each load. Infinity is no limit."""
    limits = largest_capacity(instance.available_types), *largest_limits(instance)
    return [limit or math.inf for limit in limits]


def least_route_costs(instance: Instance) -> float:
    """The least that a plan with some task pays for using its routes: fixed and daily costs."""
    costs = {vehicle: route_cost(instance, vehicle) for vehicle in instance.available_types}
    least = min(costs.values())
    if not any(costs.values()):
        return least
    tasks, days = least_visits(instance.tasks), len(instance.fleet.week) or 1
    needs = [least_duration(instance, tasks)]
    needs += [] if instance.sites else map(math.fsum, least_loads(instance).T)
    limits = {v: (v.shift or math.inf, *instance.limits_of(v)) for v in costs}
    by_size = (
        _least_to_cover(need, costs, {v: limits[v][which] for v in costs}, days)
        for which, need in enumerate(needs)
    )
    most_visits = max(min(map(len, task.patterns), default=1) for task in instance.tasks)
    return max(tidy(max(most_visits, fewest_routes(instance, tasks)) * least), *by_size)


def _least_to_cover(
    need: float, costs: Mapping[VehicleType, float], sizes: Mapping[VehicleType, float], days: int
) -> float:
    """The cost of the fewest routes that hold a need, or of those cheapest for their size."""
    if not 0 < (largest := max(sizes.values())) < math.inf:
        return 0
    fewest = tidy(math.ceil(need / largest * _SHRINK) * min(costs.values()))
    paid = 0.0
    for vehicle in sorted(filter(sizes.get, sizes), key=lambda one: costs[one] / sizes[one]):
        room = math.inf if vehicle.count is None else vehicle.count * days * sizes[vehicle]
        covered = min(need, room)
        need, paid = need - covered, paid + covered * costs[vehicle] / sizes[vehicle]
    return max(fewest, math.floor(paid * _SHRINK))
