"""Streets' hours, days and deadlines, whose meaning rests on the speed, the start and the week."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from hgap.model import InputError, Instance, Street
from hgap.text.times import Time


def unreadable(instance: Instance) -> InputError | None:
    """Why its hours, deadlines or days make no sense under its rules, if they make none."""
    try:
        _ = instance.windows, instance.patterns
    except InputError as error:
        return error
    return None


def require_readable(before: Instance, after: Instance) -> None:
    """Refuse an edit that spoils hours or days. Spoilt ones can be mended one at a time."""
    if (error := unreadable(after)) and not unreadable(before):
        raise error


def typed_times(instance: Instance) -> Iterator[tuple[str, str]]:
    """The times that are text, each with what it is: ("priority 1's deadline", "06:00")."""
    for priority, due in instance.fleet.deadline:
        if isinstance(due, str):
            yield f"priority {priority}'s deadline", due
    for street in instance.streets:
        for time in (street.earliest, street.latest):
            if isinstance(time, str) and street.needs_service:
                yield f"the hours of {street.label}", time


def with_hours_in_unit(street: Street, convert: Callable[[float], float]) -> Street:
    """Convert the street's times that are numbers, and so in the unit of the costs."""

    def converted(time: Time | None) -> Time | None:
        return time if time is None or isinstance(time, str) else convert(time)

    hours = converted(street.earliest), converted(street.latest)
    if hours == (street.earliest, street.latest):
        return street
    return replace(street, earliest=hours[0], latest=hours[1])
