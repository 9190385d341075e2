"""Reading options for a network whose streets are settled: a project, or a benchmark file."""

from dataclasses import replace
from typing import Any

from hgap.io.attributes import osm_tags, service_rules
from hgap.io.attributes.attributes import on_foot
from hgap.io.attributes.columns import CHOOSABLE, LIMIT_ROLES, ROAD_ROLES, is_unused_note, load_unit
from hgap.io.attributes.edges import in_metres
from hgap.io.attributes.records import Records, headers_of
from hgap.io.attributes.roads import Road, read_roads
from hgap.io.options import ReadOptions
from hgap.model import Instance, Street
from hgap.model.roads.street import turned
from hgap.model.roads.turn import BANNED


def reread(instance: Instance, options: ReadOptions) -> Instance:
    """Give roles to columns that were kept with the streets. All else stays as it is."""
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
        unasked = (role for role in ROAD_ROLES if role != "priority" or not options.priority_order)
        columns = dict.fromkeys(unasked, "") | chosen
        roads = read_roads(records, replace(options, columns=columns), notes)
        kept = (
            in_metres(roads.by_record, roads.roles, notes)
            if instance.geographic
            else roads.by_record
        )
        roles = {*chosen, *roads.roles}
        notes = [note for note in notes if not is_unused_note(note, roads.roles.values())]
        streets = [_with_roles(streets[index], road, roles) for index, road in kept.items()]
        if "demand" in roles:
            # With no column, the loads are the spread rate's, and keep its unit.
            is_spread = instance.fleet.rate and "demand" not in roads.roles
            unit = instance.load_unit if is_spread else load_unit(roads.roles.get("demand", ""))
            instance = replace(instance, load_unit=unit)
    if options.on_foot:
        streets = [
            replace(
                s,
                one_way=False,
                closed=s.closed or osm_tags.is_motorway(s.attributes),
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
    if "demand" in roles:
        changes["demand"] = changes.get("cost", street.cost) if road.demand is None else road.demand
        changes.setdefault("required", street.required and road.required)
    if not roles.isdisjoint(LIMIT_ROLES):
        changes["attributes"] = road.attributes
    if "one_way" in roles or road.direction:
        changes["one_way"] = road.direction != 0
    street = turned(street) if road.direction < 0 else street
    return replace(street, **changes, closed=street.closed or road.closed)
