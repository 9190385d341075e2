"""A mixed fleet relaxed to a plain one, whose plans cost no more."""

import math
from dataclasses import replace

from hgap.model import Instance, Street, VehicleType
from hgap.model.fleet.vehicle_type import ANYWHERE
from hgap.model.instance import total_demand
from hgap.model.roads.signs import is_sign
from hgap.text.numbers import tidy, total


def plain_fleet(instance: Instance) -> tuple[Instance | None, float]:
    """An instance with one type of vehicle, and what every plan costs on top of its bound.

    That vehicle is as large as the largest, and enters every street. A route that ends at another
    yard gets home by a free street. One that ends anywhere leaves no instance worth a bound.
    """
    types = instance.available_types
    fixed = _least_fixed_cost(instance, types)
    if any(own.end == ANYWHERE for own in types):
        costs = zip(instance.serve_costs, instance.passes, strict=True)
        return None, tidy(fixed + total(cost * passes for cost, passes in costs))
    ways_home = sorted({(own.end, own.depot) for own in types if own.end != own.depot})
    streets = [
        replace(_unsigned(street), required=passes > 0, earliest=None, latest=None, only=())
        for street, passes in zip(instance.streets, instance.passes, strict=True)
    ]
    streets += [Street(*ends, 0, required=False, one_way=True) for ends in ways_home]
    fleet = replace(
        instance.fleet,
        types=(),
        deadline=(),
        no_u_turns=instance.fleet.no_u_turns and not any(map(any, instance.profiles.values())),
        objective="total",
        shift=_largest([own.shift for own in types]),
        unload_at=instance.sites,
    )
    depots = tuple(own.depot for own in types)
    plain = replace(
        instance, streets=tuple(streets), depots=depots, fleet=fleet, restricted_turns=()
    )
    if ways_home:
        fleet = replace(fleet, u_turn_cost=0, left_turn_cost=0, right_turn_cost=0, no_u_turns=False)
        plain = replace(plain, fleet=fleet, turns=(), barriers=())
    capacity = _largest([own.capacity for own in types])
    return replace(plain, capacity=capacity, skip_unreachable=True), fixed


def _unsigned(street: Street) -> Street:
    return replace(
        street, attributes={h: c for h, c in street.attributes.items() if not is_sign(h)}
    )


def _largest(limits: list[float | None]) -> float | None:
    return None if None in limits else max(limit or 0 for limit in limits)


def _least_fixed_cost(instance: Instance, types: tuple[VehicleType, ...]) -> float:
    """One vehicle, or the demand carried by those that are cheapest for their size."""
    least = min(own.fixed_cost for own in types)
    if instance.sites or any(own.capacity is None for own in types):
        return least
    left, cost = total_demand(instance), 0.0
    for rate, own in sorted(
        ((own.fixed_cost / own.capacity, own) for own in types if own.capacity), key=lambda p: p[0]
    ):
        carried = min(left, math.inf if own.count is None else own.count * (own.capacity or 0))
        left, cost = left - carried, cost + rate * carried
    return max(least, math.floor(cost * (1 - 1e-12)))
