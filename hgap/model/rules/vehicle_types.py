"""A mixed fleet: types by depot, each with its own count, capacity, shift, fixed cost and end.

The rules of capacity, shift and counts read `Instance.vehicle_types`, so they hold for each type.
"""

import math
from collections.abc import Sequence

from hgap.errors import InputError, InvalidPlanError, NoPlanError
from hgap.model.base import BaseInstance
from hgap.model.fleet.vehicle_type import ANYWHERE, VehicleType
from hgap.model.route import Route
from hgap.model.rules.rule import Rule
from hgap.model.rules.work import needs_of
from hgap.model.spelling import spell_cost, spell_load
from hgap.text.numbers import total
from hgap.text.phrases import count_text, list_some


class VehicleTypes(Rule):
    beyond_the_paper = "vehicle types"

    def summary(self, instance: BaseInstance) -> str:
        names = {own.name for own in instance.fleet.types}
        return count_text(len(names), "vehicle type") if names else ""

    def require_plannable(self, instance: BaseInstance) -> None:
        if instance.fleet.types and not instance.fleet.week:
            require_fleet_suffices(instance, *needs_of(instance, range(len(instance.streets))))


def require_fleet_suffices(instance: BaseInstance, demand: float, work: float) -> None:
    """Refuse a demand, or a cost of serving, that is beyond all vehicles on all working days."""
    types, week = instance.available_types, instance.fleet.week
    days = len(week) or 1
    period, more = (
        (f" in {count_text(days, 'day')}", "vehicles or days") if week else ("", "vehicles")
    )
    if not instance.sites and demand > (carried := days * _in_all(types, "capacity")):
        raise NoPlanError(
            f"The fleet carries {spell_load(instance, carried)}{period}, but the streets need "
            f"{spell_load(instance, demand)}. Add {more}, raise a capacity, or add an unloading "
            "site."
        )
    if work > (shifts := days * _in_all(types, "shift")):
        raise NoPlanError(
            f"The fleet's shifts add up to {spell_cost(instance, shifts)}{period}, but serving the "
            f"streets alone takes {spell_cost(instance, work)}. Add {more}, or lengthen a shift."
        )


def require_known_type(instance: BaseInstance, route: Route, title: str) -> None:
    """A route's type settles its end and its costs, so the check asks this first."""
    names = [own.name for own in instance.vehicle_types if own.depot == route.depot]
    if route.depot in instance.depots and route.vehicle not in names:
        what = f'the type "{route.vehicle}"' if route.vehicle else "no vehicle type"
        raise InvalidPlanError(
            f"{title} has {what}, but depot {instance.place(route.depot)} has "
            f"{list_some(names) or 'no types'}."
        )


def require_placed(instance: BaseInstance) -> None:
    """Refuse a type whose depot or end is not there, as after an edit, and a fleet of none."""
    for own in instance.fleet.types:
        if own.depot not in instance.depots:
            raise InputError(
                f"The fleet has {own.label}, but the depots are {list_some(instance.depots)}. "
                "Make that junction a depot, or move the type."
            )
        if own.end not in ("", ANYWHERE) and own.end not in instance.junctions:
            raise InputError(
                f"The routes of {own.label} end at {own.end}, which is not a junction of the "
                f'network. Give a junction, "{ANYWHERE}", or nothing for its depot.'
            )
    if instance.fleet.types and all(own.count == 0 for own in instance.fleet.types):
        raise NoPlanError("Every vehicle type has a count of 0. Leave a count empty for no limit.")


def _in_all(types: Sequence[VehicleType], limit: str) -> float:
    """The capacities or the shifts of all vehicles together."""
    if any(own.count is None or getattr(own, limit) is None for own in types):
        return math.inf
    return total(own.count * getattr(own, limit) for own in types)
