"""Changes that alter the unit of other amounts, each of which must keep its meaning.

An amount is converted where its old unit has a worth in the new one. Otherwise it is cleared or
kept, and a note says so.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from hgap.editing import conversion_notes, further_loads, hours, scales, spreading
from hgap.editing.deferred import with_rules_in_force
from hgap.editing.opening import with_every_type, with_types_housed
from hgap.editing.reading_notes import without_stale_notes
from hgap.editing.scales import SAME
from hgap.model import Fleet, Instance
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.instance import total_demand
from hgap.model.loads import rate_is_the_load
from hgap.model.roads.turn import BANNED
from hgap.model.rules.speeds import Speeds
from hgap.text.phrases import either
from hgap.text.times import Time

NEED_A_SPEED = ("serve_speed", "speed_limits", "start_time", "cost_per_hour")
_OFF = Fleet()
_PLAIN_VEHICLE = VehicleType("", "")


class Converted(NamedTuple):
    """An edited instance, and what its user must be told about it."""

    instance: Instance
    notes: list[str]


def with_settings(instance: Instance, **changes: Any) -> Converted:
    """Set fields of the fleet. Amounts among the changes are in the units that result.

    Settings that can no longer have a meaning are cleared.
    """
    return _with_changes(instance, changes, changes)


def with_edited_types(
    instance: Instance, types: Sequence[VehicleType], typed: Sequence[Collection[str]] = ()
) -> Converted:
    """Set vehicle types whose amounts are still in the instance's units.

    `typed` names, for each type, the fields that are in the units that result.
    """
    pairs = list(zip(types, typed or [()] * len(types), strict=True))
    old = tuple(replace(one, **_picked(_PLAIN_VEHICLE, names)) for one, names in pairs)
    edited, notes = _with_changes(instance, {"types": old}, ())
    converted = zip(edited.fleet.types, pairs, strict=True)
    new = tuple(replace(kept, **_picked(one, names)) for kept, (one, names) in converted)
    return Converted(replace(edited, fleet=replace(edited.fleet, types=new)), notes)


def _picked(vehicle: VehicleType, names: Collection[str]) -> dict[str, Any]:
    return {name: getattr(vehicle, name) for name in names}


def _with_changes(instance: Instance, changes: dict[str, Any], given: Collection[str]) -> Converted:
    cleared = _left_without_meaning(instance, changes)
    edited = replace(instance, fleet=replace(instance.fleet, **cleared, **changes))
    if rate_is_the_load(edited) and not (instance.fleet.rate or edited.load_unit):
        edited = replace(edited, load_unit="kg")
    if instance.timed and not edited.timed:
        if any(vehicle.drive_speed for vehicle in edited.fleet.types):
            Speeds().require_costable(edited)
        if "start_time" not in changes:
            hours.require_no_clock_times(instance)
    edited, notes = with_meaning_kept(instance, edited, given)
    nouns = {setting.name: setting.noun for setting in SETTINGS}
    nouns["types"] = "the types' serving speeds and costs per hour"
    if cleared:
        notes.insert(0, f"That also cleared {either([nouns[name] for name in cleared], 'and')}.")
    return Converted(edited, notes)


def with_meaning_kept(before: Instance, after: Instance, given: Collection[str] = ()) -> Converted:
    """Bring the amounts that `after` has taken over from `before` into its units.

    `given` names those that are in its units already: fields of the fleet, "capacity",
    "capacities", "turns" and "streets", with which the stops go.
    """
    if "types" not in given and (whole := with_every_type(after)) is not after:
        kept, notes = with_meaning_kept(with_every_type(before), whole, given)
        return Converted(with_types_housed(kept), notes)
    notes = list[str]()
    if before.fleet.rate:
        after, notes = spreading.with_rate_kept(before, after, is_given="rate" in given)
    kept = after
    if _cost_rules(before) != _cost_rules(after):
        kept = _with_durations_kept(before, after, given)
        notes += conversion_notes.of_durations(before, after, kept, given)
    if conversion_notes.capacities(after, given):
        kept = _with_loads_kept(before, kept, given)
        notes += conversion_notes.of_loads(before, after, kept, given)
    kept, said = further_loads.with_capacities_kept(before, kept, given)
    if _what_stops_await(before) != _what_stops_await(kept):
        kept, of_points = with_rules_in_force(kept)
        said += of_points
    return Converted(without_stale_notes(kept), notes + said)


def enough_vehicles(instance: Instance) -> tuple[int, ...]:
    """A first count for each depot, with which the fleet carries the demand and has some room."""
    demand = total_demand(instance)
    loads = 1.2 * demand / instance.capacity if instance.capacity and not instance.sites else 1
    return tuple(max(1, math.ceil(loads / len(instance.depots))) for _ in instance.depots)


def _left_without_meaning(instance: Instance, changes: dict[str, Any]) -> dict[str, Any]:
    """The values that clear each setting which needs what the changes take away."""
    old = instance.fleet
    needy = {name: getattr(_OFF, name) for name in ("serve_speed", "demand_per_day")}
    new, off = replace(old, **changes | needy), []
    cleared: dict[str, Any] = {}
    if old.has_speeds and not new.has_speeds:
        off += [*NEED_A_SPEED, *(("minimise",) if old.minimise == "time" else ())]
        if "types" not in changes:
            cleared["types"] = tuple(
                replace(vehicle, serve_speed=None, cost_per_hour=None) for vehicle in new.types
            )
        new = replace(new, cost_per_hour=None, **cleared)
    if old.minimise == "money" and not any(rates.has_money for rates in new.all_rates):
        off += ["minimise"] if instance.has_rates else []
    if not new.week:
        off.append("demand_per_day")
    cleared = {name: getattr(_OFF, name) for name in off if name not in changes} | cleared
    return {name: value for name, value in cleared.items() if getattr(old, name) != value}


def _cost_rules(instance: Instance) -> tuple[object, ...]:
    """All that the meaning of a duration, a time or a cost rests on."""
    return instance.timed, instance.length_unit, instance.start, instance.minimised


def _what_stops_await(instance: Instance) -> tuple[bool, ...]:
    fleet = instance.fleet
    return instance.timed, instance.start is None, bool(fleet.week), bool(fleet.types)


def _with_durations_kept(before: Instance, after: Instance, given: Collection[str]) -> Instance:
    """Fixed costs go with them, which are durations unless something else is minimised."""
    scale, fleet = scales.duration_scale(before, after), after.fleet

    def converted(vehicle: VehicleType, available: Time | None) -> VehicleType:
        shift = vehicle.shift and scales.duration_scale(before, after, vehicle)(vehicle.shift)
        costs = scales.cost_scale(before, after, vehicle)
        fixed_cost = costs(vehicle.fixed_cost) if costs else 0
        return replace(vehicle, shift=shift, fixed_cost=fixed_cost, available=available)

    amounts = {s.name: getattr(fleet, s.name) for s in SETTINGS if s.is_in_cost_unit}
    settings: dict[str, Any] = {name: scale(amount) for name, amount in amounts.items() if amount}
    settings["deadline"] = hours.kept_deadlines(before, after, scale)
    settings["cycle"] = hours.kept_cycles(before, after, scale)
    settings["breaks"] = hours.kept_breaks(before, after, scale)
    settings["types"] = tuple(
        map(converted, fleet.types, hours.kept_available(before, after, scale))
    )
    settings["stop_time"] = hours.kept_service_time(before, after, scale, fleet.stop_time)
    settings["sites"] = hours.kept_sites(before, after, scale)
    settings["candidates"] = hours.kept_candidates(before, after, scale)
    changes: dict[str, Any] = {"fleet": replace(fleet, **_without(settings, given))}
    if scale != SAME:
        changes["turns"] = tuple(
            turn if turn.cost == BANNED else turn._replace(cost=scale(turn.cost))
            for turn in after.turns
        )
    kept = after if "streets" in given else hours.with_times_kept(before, after, scale)
    return replace(kept, **_without(changes, given))


def _with_loads_kept(before: Instance, after: Instance, given: Collection[str]) -> Instance:
    if (scale := scales.load_scale(before, after)) == SAME:
        return after

    def converted(capacity: float | None) -> float | None:
        return None if scale is None or capacity is None else scale(capacity)

    if "types" not in given:
        types = tuple(
            replace(one, capacity=converted(one.capacity), load=converted(one.load) or 0)
            for one in after.fleet.types
        )
        after = replace(after, fleet=replace(after.fleet, types=types))
    return after if "capacity" in given else replace(after, capacity=converted(after.capacity))


def _without(changes: dict[str, Any], given: Collection[str]) -> dict[str, Any]:
    return {name: value for name, value in changes.items() if name not in given}
