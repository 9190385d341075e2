"""Vehicles that are out already: each sets off from its own junction and time, with its load."""

from hgap.errors import InputError
from hgap.model.base import BaseInstance
from hgap.model.fleet.departure import Departure
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.formatting import formats_of, further_load_text
from hgap.model.place_titles import type_title
from hgap.model.roads.profile import OPEN
from hgap.model.rules.rule import Rule
from hgap.model.rules.windows import JUST_BEFORE
from hgap.text.phrases import either
from hgap.text.times import DAY, UnclearTime, is_on_the_clock, since_start


class Departures(Rule):
    beyond_the_paper = "vehicles with a start of their own"

    def summary(self, instance: BaseInstance) -> str:
        has_starts = any(vehicle.has_own_departure for vehicle in instance.fleet.types)
        return "own starts" if has_starts else ""

    def require_costable(self, instance: BaseInstance) -> None:
        for vehicle in instance.vehicle_types:
            instance.departure(vehicle)  # Reading it refuses a time that is unclear.

    def require_plannable(self, instance: BaseInstance) -> None:
        for vehicle in instance.available_types:
            if vehicle.load or vehicle.loads:
                _require_room(instance, vehicle)


def departure_of(instance: BaseInstance, vehicle: VehicleType) -> Departure:
    """A break whose span is over before the vehicle is available is not asked of it."""
    junction, time = vehicle.start or vehicle.depot, _available(instance, vehicle)
    lapsed = (n for n, rest in enumerate(instance.rests if time else (), 1) if rest.latest < time)
    taken = min(max([vehicle.breaks_taken, *lapsed]), len(instance.fleet.breaks))
    arc = _arrival(instance, vehicle.came_by, junction)
    # No turn leads on from a street that it should not have driven.
    if arc is not None and arc in instance.profiles.get(vehicle, OPEN).barred:
        arc = None
    return Departure(junction, time, vehicle.load, instance.in_order(vehicle.loads), arc, taken)


def _available(instance: BaseInstance, vehicle: VehicleType) -> float:
    if not (given := vehicle.available):
        return 0
    try:
        time = since_start(given, instance.timed, instance.start)
    except UnclearTime as error:
        who = type_title(instance, vehicle)
        raise InputError(f'The time from which {who} is available is "{given}", {error}.') from None
    is_early = instance.start is not None and is_on_the_clock(given) and time >= DAY - JUST_BEFORE
    return 0 if is_early else time


def _arrival(instance: BaseInstance, index: int | None, junction: str) -> int | None:
    """After an edit, that street may no longer lead there."""
    if index is None or index >= len(instance.streets) or instance.streets[index].closed:
        return None
    street = instance.streets[index]
    if street.head == junction:
        return 2 * index
    return 2 * index + 1 if street.tail == junction and not street.one_way else None


def _require_room(instance: BaseInstance, vehicle: VehicleType) -> None:
    who, names, departure = type_title(instance, vehicle), instance.load_names, instance.departure
    for name, _ in vehicle.loads:
        if name not in names:
            known = f"The further loads are {either(names, 'and')}" if names else "There is none"
            raise InputError(
                f'The fleet gives {who} a load of "{name}", but nothing has such a demand or '
                f"capacity. {known}."
            )
    held = departure(vehicle).load, *departure(vehicle).loads
    for name, load, most in zip(("", *names), held, instance.limits_of(vehicle), strict=True):
        if load > most:
            holds, carries = (
                f"{further_load_text(instance, name, amount)} of {name}"
                if name
                else formats_of(instance).load(amount, exact=True)
                for amount in (load, most)
            )
            raise InputError(
                f"The fleet gives {who} a load of {holds}, but it carries {carries}. Lower the "
                "load, or raise the capacity."
            )
