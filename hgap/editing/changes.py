"""Changes to what a network asks for.

Each edit returns a new instance. Edits that change where things lie are in `drawing`.
"""

from collections.abc import Callable, Collection, Container, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from hgap.editing.vehicle_types import moved_to, without_a_depot
from hgap.model.caching import per_network
from hgap.model.fleet.vehicle_type import new_at
from hgap.model.instance import Instance
from hgap.model.loads import demand_is_cost
from hgap.model.roads.street import Street, turned

T = TypeVar("T")


def set_depots(instance: Instance, depots: Iterable[str]) -> Instance:
    """Replace the depots, as `place_depots` does, but vehicle types go with a depot that closes.

    If that would leave none, every depot gets those of the first.
    """
    placed = place_depots(instance, depots)
    types = placed.fleet.types
    if not placed.depots or not types:
        return placed
    first = [vehicle for vehicle in types if vehicle.depot == types[0].depot]
    kept = [vehicle for vehicle in types if vehicle.depot in placed.depots]
    kept = kept or [new_at(vehicle, depot) for depot in placed.depots for vehicle in first]
    return replace(placed, fleet=replace(placed.fleet, types=tuple(kept)))


def place_depots(instance: Instance, depots: Iterable[str]) -> Instance:
    """Replace the depots. Each keeps its vehicles, and the types of one that goes wait for another.

    A new one gets as many as the largest. In a mixed fleet, it gets the types that wait, or else
    the same as the first.
    """
    depots = tuple(dict.fromkeys(depots))
    fleet = instance.fleet
    if fleet.vehicles is not None:
        counts = dict(zip(instance.depots, fleet.vehicles, strict=True))
        usual = max((1, *fleet.vehicles))
        fleet = replace(fleet, vehicles=tuple(counts.get(depot, usual) for depot in depots))
    placed = replace(instance, depots=depots, fleet=fleet)
    for depot in depots if fleet.types else ():
        types = placed.fleet.types
        if depot in instance.depots or any(vehicle.depot == depot for vehicle in types):
            continue
        if waiting := without_a_depot(placed):
            types = moved_to(placed, depot, waiting[0].depot).fleet.types
        else:
            types += tuple(new_at(t, depot) for t in types if t.depot == types[0].depot)
        placed = replace(placed, fleet=replace(fleet, types=types))
    return placed


def set_sites(instance: Instance, sites: Iterable[str]) -> Instance:
    """Replace the unloading sites. One that stays keeps its time and its hours."""
    unload_at = tuple(sites)
    rows = tuple(row for row in instance.fleet.sites if row.site in unload_at)
    return replace(instance, fleet=replace(instance.fleet, unload_at=unload_at, sites=rows))


def toggle_depot(instance: Instance, junction: str) -> Instance:
    return place_depots(instance, _toggled(instance.depots, junction))


def toggle_site(instance: Instance, junction: str) -> Instance:
    return set_sites(instance, _toggled(instance.fleet.unload_at, junction))


def _toggled(junctions: Sequence[str], junction: str) -> list[str]:
    others = [other for other in junctions if other != junction]
    return others if junction in junctions else [*others, junction]


def change_streets(instance: Instance, indexes: Iterable[int], **fields: Any) -> Instance:
    """Give some streets the same new values, by the field names of `Street`.

    Where demand is the cost, it stays so, unless it is among the new values.
    """
    follows = "demand" not in fields and demand_is_cost(instance)
    streets = list(instance.streets)
    for index in indexes:
        new = replace(streets[index], **fields)
        if follows and has_default_demand(streets[index], new.required):
            new = replace(new, demand=new.cost)
        streets[index] = new
    return replace(instance, streets=tuple(streets))


def has_default_demand(street: Street, is_wanted: bool = True) -> bool:
    """Its demand is its cost, or it has none only because it was not served until now."""
    is_idle = is_wanted and not street.required and not street.demand
    return is_idle or street.demand in (street.cost, street.reverse_cost)


def set_each(instance: Instance, field: str, values: Mapping[int, Any]) -> Instance:
    """Give streets, by their indexes, a value each for one field of `Street`.

    Those that have it already stay the same objects, which Undo's steps and the store share.
    """
    changed = {i: new for i, new in values.items() if getattr(instance.streets[i], field) != new}
    if not changed:
        return instance
    streets = list(instance.streets)
    for index, new in changed.items():
        streets[index] = replace(streets[index], **{field: new})
    return replace(instance, streets=tuple(streets))


def set_demands(instance: Instance, demands: Mapping[int, float]) -> Instance:
    return set_each(instance, "demand", demands)


def set_required(instance: Instance, indexes: Container[int]) -> Instance:
    """Make these streets required, and no others, with their demands as they are."""
    return set_each(instance, "required", {i: i in indexes for i in range(len(instance.streets))})


def toggle_streets(instance: Instance, indexes: Collection[int], flag: str) -> Instance:
    """Switch `required`, `one_way` or `both_sides` on, or off if every one of them has it."""
    everywhere = all(getattr(instance.streets[index], flag) for index in indexes)
    return change_streets(instance, indexes, **{flag: not everywhere})


def require_only(instance: Instance, indexes: Collection[int]) -> Instance:
    """Make these streets required, and no others."""
    others = set(range(len(instance.streets))).difference(indexes)
    return change_streets(change_streets(instance, indexes, required=True), others, required=False)


def reverse_streets(instance: Instance, indexes: Iterable[int]) -> Instance:
    """Swap the streets' ends, which turns one-way streets round."""
    streets = list(instance.streets)
    for index in indexes:
        streets[index] = turned(streets[index])
    return replace(instance, streets=tuple(streets))


def cycle_direction(instance: Instance, index: int) -> Instance:
    """Step a street from two-way to one-way, to one-way the other way, and back to two-way."""
    street = instance.streets[index]
    reverse = reverse_streets(instance, [index])
    # A street does not remember its last step, so the order of its ends stands for it.
    first_way = _course(street) <= _course(reverse.streets[index])
    if not street.one_way:
        return change_streets(instance if first_way else reverse, [index], one_way=True)
    turns_round = first_way and reverse != instance
    return change_streets(reverse, [index], one_way=turns_round)


def _course(street: Street) -> tuple[Any, ...]:
    return street.tail, street.shape


@per_network
def streets_by_attribute(instance: Instance) -> dict[str, dict[str, list[int]]]:
    """For the name and each column of the imported layer, the streets that have each value."""
    rows = [
        {**street.attributes, "Street name": street.name} if street.name else street.attributes
        for street in instance.streets
    ]
    groups: dict[str, dict[str, list[int]]] = {column: {} for row in rows for column in row}
    for index, row in enumerate(rows):
        for column, values in groups.items():
            values.setdefault(row.get(column, ""), []).append(index)
    return groups


def column_values(instance: Instance, column: str, read: Callable[[str], T]) -> dict[int, T]:
    """What each street's cell in a column means, by index. Each distinct cell is read once."""
    values: dict[int, T] = {}
    for text, indexes in streets_by_attribute(instance)[column].items():
        values |= dict.fromkeys(indexes, read(text))
    return values
