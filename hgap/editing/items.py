"""Change streets and stops alike, wherever a stop is held."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from operator import is_
from typing import Any, TypeVar

from hgap.model import Instance, Street
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import with_stops

T = TypeVar("T")


def each_changed(things: tuple[T, ...], change: Callable[[T], T]) -> tuple[T, ...]:
    """The very same tuple if nothing changes, which caches, Undo's steps and the store share."""
    changed = tuple(map(change, things))
    return things if all(map(is_, changed, things)) else changed


def with_each_stop(instance: Instance, change: Callable[[Stop], Stop]) -> Instance:
    """Put every stop and point through `change`, which returns the same one to leave it."""

    def on_street(street: Street) -> Street:
        stops = street.stops and each_changed(street.stops, change)
        return street if stops is street.stops else with_stops(street, stops)

    streets, stops = each_changed(instance.streets, on_street), each_changed(instance.stops, change)
    is_same = streets is instance.streets and stops is instance.stops
    return instance if is_same else replace(instance, streets=streets, stops=stops)


def with_item_fields(instance: Instance, fields: Mapping[int, Mapping[str, Any]]) -> Instance:
    """Give streets and points, by item, new values for fields that both have."""
    changed = {
        item: replace(instance.items[item], **values)
        for item, values in fields.items()
        if any(getattr(instance.items[item], name) != value for name, value in values.items())
    }
    points = {id(instance.items[i]): new for i, new in changed.items() if isinstance(new, Stop)}
    if len(points) < len(changed):
        streets = tuple(changed.get(i, street) for i, street in enumerate(instance.streets))
        instance = replace(instance, streets=streets)  # type: ignore[arg-type]
    return with_each_stop(instance, lambda s: points.get(id(s), s)) if points else instance
