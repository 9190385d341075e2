"""What to call a depot or an unloading site, on a page and on paper."""

from collections import Counter

from hgap.model.base import BaseInstance
from hgap.model.caching import per_instance
from hgap.model.fleet.vehicle_type import VehicleType


def place_title(instance: BaseInstance, junction: str, role: str = "depot") -> str:
    """Give "North Yard", or for a place with no name "Mill Lane depot", or else "depot 52"."""
    if name := instance.place_names.get(junction):
        return name
    street = _streets_of_places(instance).get(junction)
    if street is None:
        return f"{role} {junction}"
    places = {*instance.depots, *instance.fleet.unload_at}
    if junction in (candidates := {row.site for row in instance.fleet.candidates}):
        places |= candidates
    is_shared = [_streets_of_places(instance).get(place) for place in places].count(street) > 1
    return f"{street} {role.lower()}" + (f" ({junction})" if is_shared else "")


def type_title(instance: BaseInstance, vehicle: VehicleType) -> str:
    """Give "van at Mill Lane depot"."""
    return f"{vehicle.name or 'a vehicle'} at {place_title(instance, vehicle.depot)}"


def start_title(instance: BaseInstance, vehicle: VehicleType) -> str:
    """Where a type sets off: its depot's title, or "Mill Lane (52)" or "junction 52"."""
    at = vehicle.origin
    if at in instance.depots or at in instance.place_names:
        return place_title(instance, at)
    return street_and_id(instance, at) if at in _streets_of_places(instance) else f"junction {at}"


def street_and_id(instance: BaseInstance, junction: str) -> str:
    """Give "Mill Lane (52)" for a depot or a site, where a user may have to type its id."""
    street = _streets_of_places(instance).get(junction)
    return f"{street} ({junction})" if street else junction


def named_places(instance: BaseInstance) -> tuple[str, ...]:
    """The depots, the sites, and where vehicles start."""
    starts = (vehicle.start for vehicle in instance.fleet.types if vehicle.start)
    return *instance.depots, *instance.fleet.unload_at, *starts


@per_instance
def _streets_of_places(instance: BaseInstance) -> dict[str, str]:
    """The street of each such place whose id is only a number. A word is the user's name."""
    places = (*named_places(instance), *(row.site for row in instance.fleet.candidates))
    names = {place: Counter[str]() for place in places if not any(map(str.isalpha, place))}
    for street in instance.streets if names else ():
        for end in (street.tail, street.head):
            if street.name and end in names:
                names[end][street.name] += 1
    return {place: found.most_common(1)[0][0] for place, found in names.items() if found}
