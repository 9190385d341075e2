"""Make a network ask for what is done today, so that a saving is measured on the same work."""

from collections.abc import Collection
from dataclasses import replace

from hgap.editing.changes import set_each
from hgap.model import Instance
from hgap.model.formatting import formats_of
from hgap.model.instance import total_demand
from hgap.model.skipping import length_of
from hgap.text.numbers import total
from hgap.text.phrases import count_text


def unassigned(instance: Instance, assigned: Collection[int]) -> list[int]:
    """The streets to serve that are not among those with a route, or a day, today."""
    streets = enumerate(instance.streets)
    return [index for index, street in streets if street.needs_service and index not in assigned]


def without_work(instance: Instance, indexes: Collection[int]) -> Instance:
    """These streets may still be driven."""
    return set_each(instance, "required", dict.fromkeys(indexes, False))


def extent_text(instance: Instance, indexes: Collection[int]) -> str:
    """Give "31 streets (4.8 km)"."""
    length = formats_of(instance).distance(length_of(instance, indexes))
    return f"{count_text(len(indexes), 'street')} ({length})"


def todays_capacity(pinned: Instance) -> float | None:
    """The load of the fullest of today's routes, which are the pins.

    None if some rule limits a route already. Otherwise a new plan would give one vehicle all the
    work, and call that a saving.
    """
    fleet, types = pinned.fleet, pinned.available_types
    is_limited = all(vehicle.shift or (vehicle.capacity and not pinned.sites) for vehicle in types)
    cycled, streets = dict(fleet.cycle), zip(pinned.streets, pinned.passes, strict=True)
    is_limited = is_limited or all(s.priority in cycled for s, passes in streets if passes)
    if is_limited or fleet.objective in ("longest", "priority") or len(pinned.pins) < 2:
        return None
    # Here a capacity would not be that of a whole route.
    if pinned.sites or pinned.capacity is not None or fleet.demand_per_day:
        return None
    loads = [
        total(pinned.pass_demands[index] * pinned.passes[index] for index in indexes)
        for indexes in pinned.pins.values()
    ]
    served = zip(pinned.pass_demands, pinned.passes, strict=True)
    most = max(*loads, *(demand for demand, passes in served if passes))
    if all(vehicle.count for vehicle in types):
        routes = sum(vehicle.count or 0 for vehicle in types) * max(1, len(fleet.week))
        if routes < len(loads) or routes * most < total_demand(pinned):
            return None
    return most or None


def with_capacity(instance: Instance, capacity: float | None) -> Instance:
    return instance if capacity is None else replace(instance, capacity=capacity)
