"""What a capacity that the caller gives has to limit."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from hgap.editing.reading_notes import DEMAND_IS_COST
from hgap.io.attributes.load_names import load_name
from hgap.model import InputError, Instance
from hgap.model.loads import has_first_load

_IDLE = "(--capacity) limits nothing"


def with_lengths_to_limit(
    instance: Instance, with_fleet: Callable[[Instance], Instance]
) -> Instance:
    """Where the only demands are of loads that no capacity names, a plain one is still a length."""
    if not instance.demand_names or instance.has_stops or has_first_load(instance):
        return instance
    name = instance.demand_names[0]
    note = (
        f"No capacity names a load, {DEMAND_IS_COST} If it is for {name}, say so "
        f"(--capacity {name}=Q on the command line)."
    )
    streets = tuple(replace(street, demand=street.cost) for street in instance.streets)
    by_length = replace(instance, streets=streets, notes=(*instance.notes, note))
    with suppress(InputError):
        ruled = with_fleet(by_length)
        fleet = ruled.fleet
        is_named = ruled.capacities or any(vehicle.capacities for vehicle in fleet.types)
        is_plain = any(one.capacity is not None for one in ruled.vehicle_types)
        if (is_plain or ruled.capacity is not None) and not (is_named or fleet.rate):
            return by_length
    return instance


def with_idle_capacities_noted(
    instance: Instance, capacity: object, capacities: Mapping[str, object]
) -> Instance:
    """Say which of those that were typed are of no effect, in the place of any earlier word."""
    notes = (
        *(note for note in instance.notes if _IDLE not in note),
        *_idle(instance, capacity is not None and instance.capacity is not None, capacities),
    )
    return instance if notes == instance.notes else replace(instance, notes=notes)


def _idle(instance: Instance, is_typed: bool, capacities: Mapping[str, object]) -> Iterator[str]:
    types, own = instance.fleet.types, "as every vehicle type has its own"
    if is_typed and types and all(vehicle.capacity is not None for vehicle in types):
        yield f"The capacity {_IDLE}, {own}."
    elif is_typed and not (has_first_load(instance) or instance.demand_names):
        yield f"The capacity {_IDLE}, as every demand is 0."
    names = {load_name(str(typed), instance.load_names) for typed in capacities}
    for name, _ in instance.capacities if types else ():
        if name in names and all(name in dict(vehicle.capacities) for vehicle in types):
            yield f"The capacity for {name} {_IDLE}, {own}."
