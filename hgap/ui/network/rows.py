"""A network as the rows of two tables, and back."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hgap.editing import changes, drawing
from hgap.editing.typed_times import service_time_as_typed, typed_service_time
from hgap.model import InputError, Instance, Street
from hgap.model.formatting import formats_of
from hgap.model.limits import MOST_PASSES
from hgap.model.loads import demand_is_cost
from hgap.model.roads.street import ends_of, turned
from hgap.plotting.labels import demand_unit, has_passes
from hgap.text.formats import ShownUnit
from hgap.text.numbers import plain, require_amount, require_count
from hgap.text.times import Time, UnclearTime, service_duration
from hgap.ui.network import street_work

Row = Mapping[str, Any]
Taken = tuple[Instance, list[str]]
"""The network with every good row taken, and a message for each bad one."""


def amount_units(instance: Instance) -> dict[str, ShownUnit]:
    """The unit that each of a street's amounts is typed in, by field."""
    length = formats_of(instance).short_distance_unit
    lengths = dict.fromkeys(("cost", "reverse_cost", "service_cost"), length)
    return lengths | {"demand": demand_unit(instance)}


PASSES_HELP = "One for each lane. Empty is the number on the Fleet page, or else one for each side."
VALUE_HELP = "What each pass is worth, where not all can be done. Empty is the street's length."


def offers_passes(instance: Instance) -> bool:
    """Whether a street's passes get a field."""
    return bool(instance.fleet.job or instance.timed) or has_passes(instance)


def demand_is_replaced(instance: Instance) -> bool:
    """Whether a spread rate has taken the place of lengths that stood in for demands."""
    return bool(instance.fleet.rate) and demand_is_cost(instance)


def demand_help(instance: Instance) -> str:
    on_top = " The spread rate adds to it." if instance.fleet.rate else ""
    shared = " Its stops share it." if instance.has_stops else ""
    return f"What serving the street adds to a vehicle's load.{shared}{on_top}"


def has_service_times(instance: Instance) -> bool:
    """Whether service times get a field."""
    return instance.timed or any(street.service_time for street in instance.streets)


def service_time_help(instance: Instance) -> str:
    example = "such as 90 s or 4 min" if instance.timed else "as a length until there is a speed"
    return f"Added to each serving pass, as for emptying its bins: {example}."


def street_rows(instance: Instance) -> list[Row]:
    """A demand that follows the cost is left empty, so that no edit of the cost outdates it."""
    follows, units = demand_is_cost(instance), amount_units(instance)

    work = street_work.amounts(instance)
    spread = instance.pass_demands if demand_is_replaced(instance) else ()

    def shown(street: Street, field: str) -> float | None:
        amount = getattr(street, field)
        return None if amount is None else units[field].number(amount)

    return [
        {
            "number": number,
            "name": street.name,
            "from": street.tail,
            "to": street.head,
            "cost": shown(street, "cost"),
            "demand": None
            if follows and changes.has_default_demand(street)
            else shown(street, "demand"),
            "spread": float(f"{spread[number - 1] / units['demand'].size:.3g}") if spread else None,
            "service_cost": shown(street, "service_cost"),
            "service_time": service_time_as_typed(instance, street.service_time),
            "passes": street.passes,
            "value": street.value,
            "required": street.required,
            "one_way": street.one_way,
            "both_sides": street.both_sides,
            "closed": street.closed,
            "reverse_cost": shown(street, "reverse_cost"),
            "source": street.source,
            **street_work.cells(street, work),
        }
        for number, street in enumerate(instance.streets, 1)
    ]


def with_street_rows(instance: Instance, rows: Sequence[Row]) -> Taken:
    """Take edited rows. A bad row leaves its street as it was, and a row with no number is new."""
    streets, errors, follows = [], [], demand_is_cost(instance)
    units, work = amount_units(instance), street_work.amounts(instance)
    for row in rows:
        number = row.get("number")
        old = instance.streets[number - 1] if number else None
        try:
            street = _street(instance, row, old, follows, units)
            streets.append(street_work.with_cells(street, old, row, work))
        except InputError as error:
            if old:
                streets.append(old)
                errors.append(f"Street {number}: {error} The street stays as it was for now.")
            elif any(row.get(column) for column in ("name", "from", "to", "cost", "demand")):
                errors.append(f"New row: {error} The street is added once its row is complete.")
    ends = set(ends_of(streets))
    # Junctions that stand alone, or hold a depot or a site, outlive their streets.
    kept = ends | {*instance.depots, *instance.fleet.unload_at}
    bare = set(ends_of(instance.streets)) - kept
    kept_rows = {row.get("number") for row in rows}
    deleted = [index for index in range(len(instance.streets)) if index + 1 not in kept_rows]
    return drawing.delete_junctions(drawing.set_streets(instance, streets, deleted), bare), errors


def _street(
    instance: Instance, row: Row, old: Street | None, follows: bool, units: Mapping[str, ShownUnit]
) -> Street:
    tail, head = _junction(instance, row, "from"), _junction(instance, row, "to")
    amounts = {name: _amount(row, name, unit, old) for name, unit in units.items()}
    cost, demand = amounts["cost"], amounts["demand"]
    if cost is None:
        raise InputError("the cost is empty. Type a number.")
    if demand is None:
        demand = 0 if old else drawing.usual_demand(instance, cost)
    street = old or Street(tail, head, cost)
    shapes = {(street.head, street.tail): street.shape[::-1]}
    shapes[street.tail, street.head] = street.shape
    is_turned = tail != head and (head, tail) == (street.tail, street.head)
    edited = replace(
        turned(street) if is_turned else street,
        tail=tail,
        head=head,
        cost=cost,
        demand=demand,
        service_cost=amounts["service_cost"],
        service_time=_service_time(instance, row, street),
        reverse_cost=amounts["reverse_cost"],
        passes=typed_passes(row.get("passes")),
        value=typed_value(row.get("value")),
        closed=bool(row.get("closed")),
        name=row.get("name") or "",
        shape=shapes.get((tail, head), ()),
        required=bool(row.get("required", True)),
        one_way=bool(row.get("one_way")),
        both_sides=bool(row.get("both_sides")),
    )
    if old and follows and row.get("demand") is None:
        is_as_it_was = replace(edited, demand=old.demand) == old and changes.has_default_demand(old)
        is_idle = not (edited.required or old.demand)
        edited = replace(edited, demand=old.demand if is_as_it_was or is_idle else cost)
    # Unchanged streets are shared with the undo history.
    return street if edited == street else edited


def typed_passes(number: float | None) -> int | None:
    """An empty field, or 0, leaves a street with the fleet's passes."""
    if not number:
        return None
    count = plain(number)
    require_count(count, "the number of passes", 1, MOST_PASSES)
    return int(count)


def typed_value(number: float | None) -> float | None:
    if number is not None:
        require_amount(number := plain(number), "the value")
    return number


def _junction(instance: Instance, row: Row, column: str) -> str:
    typed = row.get(column) or ""
    if not typed.strip():
        raise InputError(f"“{column}” is empty. Type a junction's id.")
    return typed if typed in instance.junctions else typed.strip()


def _amount(row: Row, column: str, unit: ShownUnit, old: Street | None) -> float | None:
    if (number := row.get(column)) is None:
        return None
    require_amount(plain(number), f"the {column.replace('_', ' ')}")
    return unit.stored(number, getattr(old, column) if old else None)


def _service_time(instance: Instance, row: Row, street: Street) -> Time | None:
    text = row.get("service_time") or ""
    if text == service_time_as_typed(instance, street.service_time):
        return street.service_time
    time = typed_service_time(instance, text)
    try:
        return time if time and service_duration(time, instance.timed) else None
    except UnclearTime as error:
        raise InputError(f'the service time is "{text}", {error}.') from None


def junction_rows(instance: Instance) -> list[Row]:
    return [
        {
            "id": junction,
            "x": instance.coordinates[junction][0],
            "y": instance.coordinates[junction][1],
            "depot": junction in instance.depots,
            "site": junction in instance.fleet.unload_at,
        }
        for junction in instance.junctions
    ]


def with_junction_rows(instance: Instance, rows: Sequence[Row]) -> Taken:
    """Take edited rows. A junction with a bad position stays where it was."""
    errors = []
    for row in rows:
        junction, point = row["id"], (row["x"], row["y"])
        if row["depot"] != (junction in instance.depots):
            instance = changes.toggle_depot(instance, junction)
        if row["site"] != (junction in instance.fleet.unload_at):
            instance = changes.toggle_site(instance, junction)
        if not all(value is not None and math.isfinite(value) for value in point):
            errors.append(f"Junction {junction} needs two numbers for its position. Type both.")
        elif point != instance.coordinates[junction]:
            try:
                instance = drawing.move_junction(instance, junction, point)
            except InputError as error:
                errors.append(str(error))
    return instance, errors


def edited_rows(rows: Sequence[Row], changes: Mapping[str, Any]) -> list[Row]:
    """Apply the changes that Streamlit's data editor reports."""
    cells, deleted = changes["edited_rows"], set(changes["deleted_rows"])
    kept = [{**row, **cells.get(i, {})} for i, row in enumerate(rows) if i not in deleted]
    return [*kept, *changes["added_rows"]]
