"""Changes to what a network asks for.

Each edit returns a new instance. Edits that change where things lie are in `drawing`.
"""

from collections.abc import Callable, Collection, Container, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from hgap.model.caching import per_network
from hgap.model.instance import Instance
from hgap.model.loads import demand_is_cost
from hgap.model.street import Street, turned

T = TypeVar("T")


def set_depots(instance: Instance, depots: Iterable[str]) -> Instance:
    """Replace the depots. Each keeps its vehicles.

    A new one gets as many as the largest, or in a mixed fleet the same types as the first.
    """
    depots = tuple(dict.fromkeys(depots))
    fleet = instance.fleet
    if fleet.vehicles is not None:
        counts = dict(zip(instance.depots, fleet.vehicles, strict=True))
        usual = max((1, *fleet.vehicles))
        fleet = replace(fleet, vehicles=tuple(counts.get(depot, usual) for depot in depots))
    if fleet.types and depots:
        kept = [own for own in fleet.types if own.depot in depots]
        pattern = [own for own in fleet.types if own.depot == fleet.types[0].depot]
        new = [depot for depot in depots if depot not in instance.depots or not kept]
        added = [replace(own, depot=depot) for depot in new for own in pattern]
        fleet = replace(fleet, types=(*(own for own in kept if own.depot not in new), *added))
    return replace(instance, depots=depots, fleet=fleet)


def set_sites(instance: Instance, sites: Iterable[str]) -> Instance:
    """Replace the unloading sites."""
    return replace(instance, fleet=replace(instance.fleet, unload_at=tuple(sites)))


def toggle_depot(instance: Instance, junction: str) -> Instance:
    return set_depots(instance, _toggled(instance.depots, junction))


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
        old = streets[index]
        new = replace(old, **fields)
        gains_demand = new.required and not old.required and not old.demand
        if follows and (old.demand == old.cost or gains_demand):
            new = replace(new, demand=new.cost)
        streets[index] = new
    return replace(instance, streets=tuple(streets))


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
    """By street index, what its cell in a column means. Each distinct cell is read once."""
    values: dict[int, T] = {}
    for text, indexes in streets_by_attribute(instance)[column].items():
        values |= dict.fromkeys(indexes, read(text))
    return values
