"""Changes to the fleet that reach beyond one setting."""

import math
from dataclasses import replace

from hgap.model import Fleet, Instance
from hgap.model.fleet import with_costs_in_unit
from hgap.model.instance import total_demand
from hgap.model.units import METRES_IN

NEED_A_SPEED = ("serve_speed", "speed_limits", "start_time")


def with_drive_speed(instance: Instance, speed: float | None) -> Instance:
    """Set the driving speed. Where costs turn from lengths to seconds or back, so do the rules."""
    fleet, unit = instance.fleet, instance.length_unit
    factor, places = 1.0, 2 if speed or METRES_IN[unit] <= 1 else 5
    if speed and not fleet.drive_speed:
        factor = 3.6 * METRES_IN[unit] / speed
    elif fleet.drive_speed and not speed:
        factor = fleet.drive_speed / 3.6 / METRES_IN[unit]
    fleet = with_costs_in_unit(fleet, lambda cost: round(cost * factor, places))
    off = {} if speed else {name: getattr(Fleet(), name) for name in NEED_A_SPEED}
    fleet = replace(fleet, drive_speed=speed, **off)
    turns = tuple(turn._replace(cost=round(turn.cost * factor, places)) for turn in instance.turns)
    return replace(instance, fleet=fleet, turns=turns)


def enough_vehicles(instance: Instance) -> tuple[int, ...]:
    """A first count for each depot, with which the fleet carries the demand and has some room."""
    demand = total_demand(instance)
    loads = 1.2 * demand / instance.capacity if instance.capacity and not instance.sites else 1
    return tuple(max(1, math.ceil(loads / len(instance.depots))) for _ in instance.depots)
