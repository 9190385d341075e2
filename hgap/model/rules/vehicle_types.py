"""A mixed fleet: types by depot, each with its own count, capacity, shift, fixed cost and end.

The rules of capacity, shift and counts read `Instance.vehicle_types`, so they hold for each type.
"""

import math
from collections.abc import Sequence

from hgap.errors import InputError, InvalidPlanError, NoPlanError
from hgap.model.base import BaseInstance
from hgap.model.fleet.vehicle_type import ANYWHERE, VehicleType
from hgap.model.formatting import a_site, formats_of
from hgap.model.place_titles import place_title, type_title
from hgap.model.route import Route
from hgap.model.rules.rule import Rule
from hgap.model.rules.work import demand_of, least_duration, least_visits
from hgap.text.formats import Formats
from hgap.text.numbers import total
from hgap.text.phrases import count_text, list_some


class VehicleTypes(Rule):
    beyond_the_paper = "vehicle types"

    def summary(self, instance: BaseInstance) -> str:
        names = {vehicle.name for vehicle in instance.fleet.types}
        return count_text(len(names), "vehicle type") if names else ""

    def require_plannable(self, instance: BaseInstance) -> None:
        if instance.fleet.types and not instance.fleet.week:
            require_fleet_suffices(instance, demand_of(instance.tasks))


def require_fleet_suffices(instance: BaseInstance, demand: float) -> None:
    """Refuse a demand, or a time of serving, that is beyond all vehicles on all working days."""
    types, week = instance.available_types, instance.fleet.week
    days = len(week) or 1
    period, more = (
        (f" in {count_text(days, 'day')}", "vehicles or days") if week else ("", "vehicles")
    )
    if not instance.sites and demand > (carried := days * _in_all(types, "capacity")):
        formats = formats_of(instance)
        raise NoPlanError(
            f"The fleet carries {formats.load(carried, exact=True)}{period}, but the streets need "
            f"{formats.load(demand, exact=True)}. Add {more}, raise a capacity, or add "
            f"{a_site(instance)}."
        )
    work = least_duration(instance, least_visits(instance.tasks))
    if work > (shifts := days * _in_all(types, "shift")):
        formats = formats_of(instance).apart(Formats.duration, work, shifts, exact=True)
        raise NoPlanError(
            f"The fleet's shifts add up to {formats.duration(shifts, exact=True)}{period}, but "
            f"{formats.words.serving} the streets alone takes "
            f"{formats.duration(work, exact=True)}. Add {more}, or lengthen a shift."
        )


def require_known_type(instance: BaseInstance, route: Route, title: str) -> None:
    """A route's type settles its end and its costs, so the check asks this first."""
    names = [vehicle.name for vehicle in instance.vehicle_types if vehicle.depot == route.depot]
    if route.depot in instance.depots and route.vehicle not in names:
        what = f'the type "{route.vehicle}"' if route.vehicle else "no vehicle type"
        raise InvalidPlanError(
            f"{title} has {what}, but {place_title(instance, route.depot)} has "
            f"{list_some(names) or 'no types'}."
        )


def require_placed(instance: BaseInstance) -> None:
    """Refuse a type whose depot or end is not there, as after an edit, and a fleet of none."""
    for vehicle in instance.fleet.types:
        if vehicle.depot not in instance.depots:
            raise InputError(
                f"The fleet has {vehicle.label}, but the depots are {list_some(instance.depots)}. "
                "Make that junction a depot, or move the type."
            )
        if vehicle.end not in ("", ANYWHERE) and vehicle.end not in instance.junctions:
            raise InputError(
                f"The routes of {type_title(instance, vehicle)} end at {vehicle.end}, which is "
                f'not a junction of the network. Give a junction, "{ANYWHERE}", or nothing for '
                "its depot."
            )
        if vehicle.start and vehicle.start not in instance.junctions:
            raise InputError(
                f"The routes of {type_title(instance, vehicle)} start at {vehicle.start}, which is "
                "not a junction of the network. Give a junction, or nothing for its depot."
            )
    if instance.fleet.types and all(vehicle.count == 0 for vehicle in instance.fleet.types):
        raise NoPlanError("Every vehicle type has a count of 0. Leave a count empty for no limit.")


def _in_all(types: Sequence[VehicleType], limit: str) -> float:
    """The capacities or the shifts of all vehicles together."""
    if any(vehicle.count is None or getattr(vehicle, limit) is None for vehicle in types):
        return math.inf
    return total(vehicle.count * getattr(vehicle, limit) for vehicle in types)
