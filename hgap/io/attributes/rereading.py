"""Reading options for a network whose streets are settled: a project, or a benchmark file."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from hgap.editing.road_kinds import is_tagged_motorway
from hgap.io.attributes import service_rules
from hgap.io.attributes.attributes import on_foot
from hgap.io.attributes.columns import (
    CHOOSABLE,
    FURTHER_DEMAND,
    LIMIT_ROLES,
    ROAD_ROLES,
    is_unused_note,
    names_a_load,
)
from hgap.io.attributes.demands import FIRST_LOAD, demand_roles, load_units
from hgap.io.attributes.edges import in_metres
from hgap.io.attributes.load_names import load_name
from hgap.io.attributes.records import Records, headers_of
from hgap.io.attributes.roads import Road, read_roads
from hgap.io.options import ReadOptions
from hgap.model import Instance, Street
from hgap.model.loads import demand_is_cost
from hgap.model.roads.street import turned
from hgap.model.roads.turn import BANNED
from hgap.model.rules.best_effort import UNREAD_VALUES


def reread(instance: Instance, options: ReadOptions) -> Instance:
    """Give roles to columns that were kept with the streets. All else stays as it is."""
    if options.allow:
        note = (
            "This file holds only the streets and barriers that it was saved with, so --allow "
            "changes nothing. Give it with the map."
        )
        instance = replace(instance, notes=tuple(dict.fromkeys((*instance.notes, note))))
    if options.columns:
        headers = headers_of(street.attributes for street in instance.streets)
        options = options.among(headers, CHOOSABLE)
    has_roles = options.columns or options.priority_order or options.one_way_codes is not None
    if not (has_roles or options.on_foot):
        return instance
    streets, notes, chosen = list(instance.streets), list(instance.notes), dict(options.columns)
    if has_roles:
        rows = [street.attributes for street in streets]
        records = Records("settled", rows, [street.label for street in streets], headers_of(rows))
        asked = (FURTHER_DEMAND, "priority" if options.priority_order else "")
        unasked = (role for role in ROAD_ROLES if role not in asked)
        columns = dict.fromkeys(unasked, "") | chosen
        roads = read_roads(records, replace(options, columns=columns), notes)
        kept = (
            in_metres(roads.by_record, roads.roles, notes)
            if instance.geographic
            else roads.by_record
        )
        roles = {*chosen, *roads.roles}
        notes = [note for note in notes if not is_unused_note(note, roads.roles.values())]
        notes = [note for note in notes if not ("value" in chosen and UNREAD_VALUES in note)]
        streets = _with_demands(instance, [*kept.values()], roles, roads.roles, notes)
        streets = [_with_roles(streets[index], road, roles) for index, road in kept.items()]
        instance = _with_units(instance, roles, roads.roles)
    if options.on_foot:
        streets = [
            replace(
                s,
                one_way=False,
                closed=s.closed or is_tagged_motorway(s.attributes),
                attributes=on_foot(s.attributes),
            )
            for s in streets
        ]
        with_costs = tuple(turn for turn in instance.turns if turn.cost < BANNED)
        instance = replace(instance, turns=with_costs, restricted_turns=(), barriers=())
        notes.append(
            "This file holds only the streets that it was saved with, so no footway is added."
        )
    return replace(instance, streets=tuple(streets), notes=tuple(notes))


def _with_demands(
    instance: Instance,
    roads: Sequence[Road],
    roles: Collection[str],
    headers: Mapping[str, str],
    notes: list[str],
) -> list[Street]:
    """`roles` have been chosen or switched off, and `headers` has those that were read."""
    further = {_load_of(role, instance) for role in roles if names_a_load(role, "demand")}
    kerbs = [role for role in FIRST_LOAD[1:] if role in roles]
    if not (further or kerbs or "demand" in roles):
        return list(instance.streets)
    # Lengths never stand in for demands beside real ones.
    is_anew = "demand" in roles or bool(demand_roles(headers) and demand_is_cost(instance))
    streets = []
    for street, road in zip(instance.streets, roads, strict=True):
        demands = {name: amount for name, amount in street.demands if name not in further}
        demands |= {load_name(name, instance.load_names): amount for name, amount in road.demands}
        changes: dict[str, Any] = {role: getattr(road, role) for role in kerbs}
        changes |= {"demand": road.demand or 0} if is_anew else {}
        streets.append(replace(street, **changes, demands=tuple(demands.items())))
    if (
        any(s.one_way and s.demand_left != s.demand_right for s in streets)
        and headers.keys() & kerbs
    ):
        notes.append(
            "Left and right are taken as the traffic of each one-way street sees them. If the "
            "first file drew some against their traffic, choose the columns on that file instead."
        )
    if not is_anew:
        return streets
    if demand_roles(headers):
        return [replace(s, required=s.required and _is_loaded(s)) for s in streets]
    if any(map(_is_loaded, streets)):
        return streets
    costs = (
        s.cost if road.cost is None else road.cost for s, road in zip(streets, roads, strict=True)
    )
    return [replace(s, demand=cost) for s, cost in zip(streets, costs, strict=True)]


def _is_loaded(street: Street) -> bool:
    return bool(street.demand or street.demand_left or street.demand_right or street.demands)


def _load_of(role: str, instance: Instance) -> str:
    return load_name(role.partition(":")[2], instance.load_names)


def _with_units(instance: Instance, roles: Collection[str], headers: Mapping[str, str]) -> Instance:
    unit, further = load_units(headers)
    # With no column, the loads are the spread rate's, and keep its unit.
    is_spread = instance.fleet.rate and "demand" not in headers
    if unit or ("demand" in roles and not is_spread):
        instance = replace(instance, load_unit=unit)
    named = {load_name(name, instance.load_names): new for name, new in further.items()}
    return replace(instance, load_units={**instance.load_units, **named})


def _with_roles(street: Street, road: Road, roles: set[str]) -> Street:
    copied = roles & {
        "name",
        "required",
        "both_sides",
        "service_cost",
        "reverse_cost",
        "route",
        *service_rules.ROLES,
    }
    changes: dict[str, Any] = {role: getattr(road, role) for role in copied}
    if road.cost is not None:
        changes["cost"] = road.cost
    if not roles.isdisjoint(LIMIT_ROLES):
        changes["attributes"] = road.attributes
    if "one_way" in roles or road.direction:
        changes["one_way"] = road.direction != 0
    street = turned(street) if road.direction < 0 else street
    return replace(street, **changes, closed=street.closed or road.closed)
