"""The same network under other rules, for a planner's "what if"."""

from dataclasses import replace

from hgap.editing.changes import set_depots
from hgap.model import InputError, Instance


def without_depot(instance: Instance, depot: str, *, move_vehicles: bool) -> Instance:
    """Close a depot. Its vehicles go with it, or are dealt out evenly to the others."""
    closed = set_depots(instance, (other for other in instance.depots if other != depot))
    before, after = instance.fleet.vehicles, closed.fleet.vehicles
    if not (move_vehicles and before and after):
        return closed
    each, odd = divmod(sum(before) - sum(after), len(after))
    counts = tuple(count + each + (place < odd) for place, count in enumerate(after))
    return replace(closed, fleet=replace(closed.fleet, vehicles=counts))


def with_vehicles(instance: Instance, count: int) -> Instance:
    """Give every depot this many vehicles."""
    if instance.fleet.types:
        raise InputError(
            "This fleet has vehicle types, each with its own count. Change those on the Fleet page."
        )
    counts = (count,) * len(instance.depots)
    return replace(instance, fleet=replace(instance.fleet, vehicles=counts))
