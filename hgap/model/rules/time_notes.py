"""What to tell a planner about hours and deadlines that may not mean what was intended."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from hgap.errors import InputError
from hgap.model.base import BaseInstance
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title, type_title
from hgap.model.rules.priorities import deadlines
from hgap.text.phrases import count_text
from hgap.text.times import DAY, Time, as_hour_of_day, clock_text, is_bare_number, is_on_the_clock


class _Moment(NamedTuple):
    what: str
    typed: Time | None
    seconds: float
    """Since the routes left."""


def time_notes(instance: BaseInstance) -> Iterator[str]:
    """One note for each kind of doubt, with its first case."""
    try:
        moments = list(_moments(instance)) if instance.timed else []
    except InputError:
        return  # Planning refuses it, in the same words.

    def first(is_doubtful: Callable[[_Moment], object]) -> Iterator[tuple[_Moment, str]]:
        if found := list(filter(is_doubtful, moments)):
            others = count_text(len(found) - 1, "other time")
            yield found[0], f" The same goes for {others}." if found[1:] else ""

    for one, more in first(lambda m: is_bare_number(m.typed) and m.seconds > DAY):
        yield (
            f'{one.what} is "{one.typed}", which was read as that many hours.{more} For a time of '
            "day, write it as in 09:30, and for minutes as in 90 min."
        )
    if (start := instance.start) is None:
        return
    for one, more in first(lambda m: as_hour_of_day(m.typed)):
        formats = formats_of(instance)
        yield (
            f'{one.what} is "{one.typed}", which was read as {formats.duration(one.seconds)} '
            f"after the start, at {formats.moment(one.seconds)}.{more} For the time of day, "
            f"write {as_hour_of_day(one.typed)}."
        )

    def is_over(one: _Moment) -> bool:
        """A night's work passes midnight too, but does not last half a day."""
        is_far = one.seconds > DAY / 2 and start + one.seconds > DAY
        return is_far and one.seconds <= DAY and is_on_the_clock(one.typed)

    for one, more in first(is_over):
        yield (
            f"{one.what} is {clock_text(start + one.seconds)}, which is over when the routes leave "
            f"at {clock_text(start)}, so it was taken for the next day's.{more} If the same day is "
            "meant, leave earlier (--start-time on the command line)."
        )


def _moments(instance: BaseInstance) -> Iterator[_Moment]:
    due = deadlines(instance)
    for priority, time in instance.fleet.deadline:
        yield _Moment(f"The deadline of priority {priority}", time, due[priority])
    for index, (earliest, latest) in instance.windows.items():
        street = instance.items[index]
        if street.latest is not None and latest != due.get(street.priority or 0):
            yield _Moment(f"The latest time of {street.label}", street.latest, latest)
        if earliest:
            yield _Moment(f"The earliest time of {street.label}", street.earliest, earliest)
    for vehicle in instance.fleet.types:
        if time := instance.departure(vehicle).time:
            yield _Moment(f"The start of {type_title(instance, vehicle)}", vehicle.available, time)
    for site in instance.fleet.sites:
        window, title = (
            instance.openings[site.site].window,
            place_title(instance, site.site, "site"),
        )
        if window and site.latest is not None:
            yield _Moment(f"The latest time of {title}", site.latest, window.latest)
        if window and window.earliest:
            yield _Moment(f"The earliest time of {title}", site.earliest, window.earliest)
