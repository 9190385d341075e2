"""Changes to the fleet that reach beyond one setting."""

import math
from dataclasses import replace

from hgap.editing.hours import typed_times, with_hours_in_unit
from hgap.model import Fleet, InputError, Instance
from hgap.model.fleet.fleet import with_costs_in_unit
from hgap.model.instance import total_demand
from hgap.model.rules import SETTINGS
from hgap.model.timetable import span_text
from hgap.text.phrases import list_some
from hgap.text.times import UnclearTime, since_start
from hgap.text.units import METRES_IN

NEED_A_SPEED = ("serve_speed", "speed_limits", "start_time")


def with_drive_speed(instance: Instance, speed: float | None) -> Instance:
    """Set the driving speed. Where costs turn from lengths to seconds or back, so do the rules."""
    fleet, unit = instance.fleet, instance.length_unit
    factor, places = 1.0, 2 if speed or METRES_IN[unit] <= 1 else 5
    if speed and not fleet.drive_speed:
        factor = 3.6 * METRES_IN[unit] / speed
    elif fleet.drive_speed and not speed:
        _require_plain_times(instance)
        factor = fleet.drive_speed / 3.6 / METRES_IN[unit]

    def convert(cost: float) -> float:
        return round(cost * factor, places)

    fleet = with_costs_in_unit(fleet, convert)
    off = {} if speed else {name: getattr(Fleet(), name) for name in NEED_A_SPEED}
    fleet = replace(fleet, drive_speed=speed, **off)
    turns = tuple(turn._replace(cost=convert(turn.cost)) for turn in instance.turns)
    streets = tuple(with_hours_in_unit(street, convert) for street in instance.streets)
    is_same = streets == instance.streets
    return replace(
        instance, streets=instance.streets if is_same else streets, fleet=fleet, turns=turns
    )


def _require_plain_times(instance: Instance) -> None:
    for what, time in typed_times(instance):
        try:
            since_start(time, timed=False, start=None)
        except UnclearTime:
            raise InputError(
                f'The driving speed stays, since "{time}" in {what} means nothing without one. '
                "To plan by distance, first clear the times under Priorities and hours."
            ) from None


def side_effects(before: Instance, after: Instance, name: str) -> list[str]:
    """What else has changed, now that the setting of this name has been edited."""
    off, lines = Fleet(), []

    def is_cleared(setting: str) -> bool:
        was, now, unset = (getattr(one, setting) for one in (before.fleet, after.fleet, off))
        return was != now == unset

    if others := [own.noun for own in SETTINGS if own.name != name and is_cleared(own.name)]:
        lines.append(f"That also cleared {list_some(others, 9)}.")
    if after.start is None and (before.start is not None or before.timed != after.timed):
        for what, time in typed_times(after):
            try:
                span = span_text(after, since_start(time, after.timed, None))
            except UnclearTime:
                continue
            lines.append(f'Now "{time}" in {what} means {span} after the routes leave.')
            break
    return lines


def enough_vehicles(instance: Instance) -> tuple[int, ...]:
    """A first count for each depot, with which the fleet carries the demand and has some room."""
    demand = total_demand(instance)
    loads = 1.2 * demand / instance.capacity if instance.capacity and not instance.sites else 1
    return tuple(max(1, math.ceil(loads / len(instance.depots))) for _ in instance.depots)
