"""Keep vehicle types together with the depots, the streets and the points that name them."""

from collections.abc import Sequence
from dataclasses import replace

from hgap.editing.items import with_item_fields
from hgap.model import InputError, Instance
from hgap.model.fleet.vehicle_type import VehicleType, moved_types
from hgap.model.place_titles import place_title


def without_a_depot(instance: Instance) -> list[VehicleType]:
    """The types whose depot was removed. They wait to be moved or removed."""
    return [vehicle for vehicle in instance.fleet.types if vehicle.depot not in instance.depots]


def moved_to(instance: Instance, depot: str, source: str | None = None) -> Instance:
    """Give a depot the types that have none, or those of them that were at `source`.

    Their counts add to those of its namesakes.
    """
    waiting = [vehicle for vehicle in without_a_depot(instance) if source in (None, vehicle.depot)]
    there: dict[str, VehicleType] = {}
    for vehicle in (
        *(vehicle for vehicle in instance.fleet.types if vehicle.depot == depot),
        *waiting,
    ):
        build = _rehoused(replace(vehicle, name=vehicle.name.casefold(), count=None), depot)
        if there.setdefault(build.name, build) != build:
            raise InputError(
                f"There would be two different types called {vehicle.name} at "
                f"{place_title(instance, depot)}. Rename one, and give its depot, under Vehicle "
                "types on the Fleet page."
            )
    types = tuple(
        _rehoused(vehicle, depot) if vehicle in waiting else vehicle
        for vehicle in instance.fleet.types
    )
    return _with_types(instance, moved_types(types, str))


def without_waiting_types(instance: Instance) -> Instance:
    """Remove the types that have no depot."""
    waiting = without_a_depot(instance)
    kept = [vehicle for vehicle in instance.fleet.types if vehicle not in waiting]
    return _with_types(instance, kept)


def renamings(old: Instance, new: Instance) -> dict[tuple[str, str], str]:
    """The new name of each row of the fleet that was renamed, by its old name and its depot."""
    if len(old.fleet.types) != len(new.fleet.types):
        return {}
    before, after = (
        {(vehicle.name, vehicle.depot) for vehicle in one.fleet.types} for one in (old, new)
    )
    return {
        (was.name, was.depot): now.name
        for was, now in zip(old.fleet.types, new.fleet.types, strict=True)
        if (was.name, was.depot) not in after and (now.name, now.depot) not in before
    }


def with_names_followed(old: Instance, new: Instance) -> Instance:
    """Keep a renamed type's streets and points open to it, and to no type that they were not.

    A type that is gone leaves their lists, unless that would open them to every type.
    """
    before, after = ({vehicle.name.casefold() for vehicle in one.fleet.types} for one in (old, new))
    pairs = [(was.casefold(), now) for (was, _), now in renamings(old, new).items()]

    def followed(only: tuple[str, ...]) -> tuple[str, ...]:
        listed = {name.casefold() for name in only}
        heirs = [(was, now) for was, now in pairs if was in listed]
        added = [now for _, now in heirs if now.casefold() not in before | listed]
        gone = {was for was, now in heirs if now in added or now.casefold() in listed} - after
        gone |= before - after if added or listed & after else set()
        return tuple(dict.fromkeys([*(n for n in only if n.casefold() not in gone), *added]))

    lists = {item: {"only": followed(one.only)} for item, one in enumerate(new.items) if one.only}
    return with_item_fields(new, lists)


def _rehoused(vehicle: VehicleType, depot: str) -> VehicleType:
    start, end = ("" if at == vehicle.depot else at for at in (vehicle.start, vehicle.end))
    return replace(vehicle, depot=depot, start=start, end=end)


def _with_types(instance: Instance, types: Sequence[VehicleType]) -> Instance:
    return replace(instance, fleet=replace(instance.fleet, types=tuple(types)))
