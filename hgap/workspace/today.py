"""Today's routes or days from a network's columns, and the network that is fair to them."""

from dataclasses import replace
from typing import NamedTuple

from hgap.editing import todays_columns, todays_work
from hgap.editing.marking import without_pins
from hgap.editing.todays_columns import Column
from hgap.io.tables.cells import NO_VALUE
from hgap.model import InputError, Instance, Plan
from hgap.model.caching import per_instance
from hgap.workspace.compared import Today


class Fair(NamedTuple):
    """Two networks with the same work and the same vehicles."""

    free: Instance
    """For new routes."""
    held: Instance
    """With today's routes as pins, and today's days."""


@per_instance
def fair(instance: Instance, today: Today) -> Fair:
    """Raises `InputError` if the network no longer has what the answers name."""
    *both, without = as_today(instance, today.kind, today.column, today.day_column)
    capacity = todays_capacity(instance, today) if today.holds_load else None
    free, held = (todays_work.with_capacity(_served(one, without, today), capacity) for one in both)
    if not (held.pins if today.kind == "routes" else todays_work.has_todays_days(held)):
        raise InputError(f"No street to serve has a value for today's {today.kind}.")
    if today.frees_days:
        free = todays_work.without_days(free)
    elif today.column_of_days:
        free = todays_columns.with_days_of(todays_work.without_days(free), instance)
    return Fair(without_pins(free) if today.unpins else free, held)


def freed(plan: Plan, instance: Instance, today: Today) -> Plan:
    """Today's plan without the days of a column, which opening it would make the network's own."""
    free = fair(instance, today).free
    # A plan in which some stops are points for their day fits no network in which they are not.
    if today.column_of_days and len(plan.instance.points) == len(free.points):
        return replace(plan, instance=without_pins(free))
    return plan


def with_todays_work(instance: Instance, today: Today) -> Instance:
    """The network for all the pages. It keeps the pins or days that are today's only record."""
    unpins = today.unpins and today.kind == "days"
    return fair(instance, replace(today, unpins=unpins, frees_days=False)).free


@per_instance
def as_today(
    instance: Instance, kind: str, column: Column | None, day_column: Column | None
) -> tuple[Instance, Instance, list[int]]:
    """The network with today's days, that with today's routes too, and the items with neither."""
    for one in filter(None, (column, day_column)):
        if one not in todays_columns.value_counts(instance):
            raise InputError(f'The network no longer has the column "{one.header}".')
    if days := column if kind == "days" else day_column:
        instance = with_days_from(instance, days)
    if kind == "days":
        # A round that goes out on several days is no pin, and here only the days matter.
        held = without_pins(instance) if todays_work.spans_days(instance) else instance
        return instance, held, todays_work.unassigned(instance, todays_work.dated(instance))
    if column is None:
        held = todays_work.with_streets_routes(instance)
    else:
        held = todays_columns.with_routes_from(instance, column, _named)
    return instance, held, todays_work.unassigned(held, todays_work.routed(held))


def with_days_from(instance: Instance, column: Column) -> Instance:
    return todays_columns.with_days_from(instance, column, _named)


def todays_capacity(instance: Instance, today: Today) -> float | None:
    """The load of today's fullest route, if a fair comparison needs that as the capacity."""
    if today.kind != "routes":
        return None
    _, held, without = as_today(instance, today.kind, today.column, today.day_column)
    return todays_work.todays_capacity(_served(held, without, today))


def _served(instance: Instance, unassigned: list[int], today: Today) -> Instance:
    is_whole = today.serves_all or not unassigned
    return instance if is_whole else todays_work.without_work(instance, unassigned)


def _named(cell: str) -> str:
    name = " ".join(cell.split())
    return "" if name.casefold() in NO_VALUE else name
