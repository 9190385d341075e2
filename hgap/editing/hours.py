"""Hours, service times, deadlines, cycles and breaks, which rest on the speed and the start."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, TypeVar

from hgap.editing.items import each_changed, with_each_stop
from hgap.editing.scales import SAME, Scale
from hgap.model import InputError, Instance, Street
from hgap.model.fleet.breaks import Break
from hgap.model.fleet.candidates import Candidate
from hgap.model.fleet.sites import Site
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title, type_title
from hgap.model.roads.stop import Stop
from hgap.model.rules.cycles import cycles_of
from hgap.model.rules.service_times import service_duration
from hgap.model.rules.windows import round_midnight
from hgap.model.stops import all_stops
from hgap.text.times import DAY, Time, UnclearTime, is_on_the_clock, since_start, span_as_typed

_CLOCK_NOTATION = re.compile(r"\s*\d\d:\d\d")
_LONGEST_NIGHT = 2 * DAY / 3

Place = Street | Stop | Site
AnyPlace = TypeVar("AnyPlace", Street, Stop, Site)


def unreadable(instance: Instance) -> InputError | None:
    """Why its hours, days, cycles, breaks or service times make no sense, if they make none."""
    try:
        _ = instance.windows, instance.patterns, instance.service_times, instance.rests
        _ = instance.dwells, instance.openings
        cycles_of(instance)
        for vehicle in instance.fleet.types:
            instance.departure(vehicle)
    except InputError as error:
        return error
    return None


def require_readable(before: Instance, after: Instance) -> None:
    """Refuse an edit that spoils hours or days. Spoilt ones can be repaired one at a time."""
    if (error := unreadable(after)) and not unreadable(before):
        raise error


def moment_of(instance: Instance, time: Time, *, is_deadline: bool = False) -> float | None:
    """The duration from the start to a time. None if the instance's rules give it no meaning."""
    try:
        return since_start(time, instance.timed, instance.start, hours=is_deadline)
    except UnclearTime:
        return None


def hours_of(instance: Instance) -> dict[Time, Street]:
    """Each distinct time among the streets' hours, with the first street that has it."""
    return {time: street for street, time in reversed([*_hours(instance.streets)])}


def label_of(instance: Instance, place: Place) -> str:
    """How messages refer to a street, a stop or a site."""
    if isinstance(place, Site):
        return place_title(instance, place.site, formats_of(instance).words.site)
    return place.label


def _hours(places: Iterable[Any]) -> Iterator[tuple[Any, Time]]:
    for place in places:
        if place.earliest is not None:
            yield place, place.earliest
        if place.latest is not None:
            yield place, place.latest


def kept_deadlines(before: Instance, after: Instance, scale: Scale) -> tuple[tuple[int, Time], ...]:
    """The deadlines of `after`, which were written for `before`, with the same meaning."""
    due = dict(after.fleet.deadline)
    texts = [time for time in due.values() if isinstance(time, str)]
    is_for_the_clock = _gains_a_start(before, after) and any(map(_CLOCK_NOTATION.match, texts))
    for priority, time in due.items():
        old = moment_of(before, time, is_deadline=True)
        if old is None or (is_for_the_clock and isinstance(time, str) and ":" in time):
            continue
        if not _keeps_its_clock(before, after, time):
            is_midnight = not old and before.start is not None and is_on_the_clock(time)
            new = scale(DAY if is_midnight else old)
            due[priority] = time if moment_of(after, time, is_deadline=True) == new else new
    return tuple(due.items())


def span_of(instance: Instance, time: Time) -> float | None:
    """The duration of a cycle or a break. None if the instance's rules give it no meaning."""
    try:
        return since_start(time, instance.timed, None)
    except UnclearTime:
        return None


def kept_cycles(before: Instance, after: Instance, scale: Scale) -> tuple[tuple[int, Time], ...]:
    """The cycles of `after`, which were written for `before`, with the same meaning."""
    return tuple((p, _kept_span(before, after, scale, time)) for p, time in after.fleet.cycle)


def kept_breaks(before: Instance, after: Instance, scale: Scale) -> tuple[Break, ...]:
    """The same for breaks. One on the clock stays there when the start time moves."""

    def kept(one: Break) -> Break:
        length, span = _kept_span(before, after, scale, one.length), one[1:]
        is_for_the_clock = _gains_a_start(before, after) and any(
            isinstance(time, str) and _CLOCK_NOTATION.match(time) for time in span
        )
        earliest, latest = olds = [moment_of(before, time) for time in span]
        if earliest is None or latest is None or is_for_the_clock:
            return one._replace(length=length)
        if earliest > latest:  # Its span is open already when the routes leave.
            olds[0] = 0
        times = (
            time
            if _keeps_its_clock(before, after, time) or moment_of(after, time) == scale(old or 0)
            else _as_typed(after, scale(old or 0))
            for time, old in zip(span, olds, strict=True)
        )
        return Break(length, *times)

    return tuple(map(kept, after.fleet.breaks))


def _kept_span(before: Instance, after: Instance, scale: Scale, time: Time) -> Time:
    old = span_of(before, time)
    if old is None or span_of(after, time) == scale(old):
        return time
    return _as_typed(after, scale(old))


def _as_typed(instance: Instance, duration: float) -> Time:
    """With its unit, since a bare number that is typed again would be hours."""
    return span_as_typed(duration) if instance.timed else duration


def with_times_kept(before: Instance, after: Instance, scale: Scale) -> Instance:
    """The streets and the stops of `after`, whose times were written for `before`."""
    streets = each_changed(after.streets, _keeper(before, after, scale, after.streets))
    stops = [stop for _, stop in all_stops(after)]
    kept = after if streets is after.streets else replace(after, streets=streets)
    return with_each_stop(kept, _keeper(before, after, scale, stops)) if stops else kept


def kept_sites(before: Instance, after: Instance, scale: Scale) -> tuple[Site, ...]:
    """The same for the sites' own times and hours."""
    return each_changed(after.fleet.sites, _keeper(before, after, scale, after.fleet.sites))


def kept_candidates(before: Instance, after: Instance, scale: Scale) -> tuple[Candidate, ...]:
    """The same for those that candidates would have."""
    rows = after.fleet.candidates
    sites = [row.as_site for row in rows]
    kept = map(_keeper(before, after, scale, sites), sites)
    return tuple(row._replace(**site._asdict()) for row, site in zip(rows, kept, strict=True))


def kept_available(before: Instance, after: Instance, scale: Scale) -> list[Time | None]:
    """The same for the time from which each type is available."""
    hours = [Site("", earliest=vehicle.available) for vehicle in after.fleet.types]
    return [one.earliest for one in map(_keeper(before, after, scale, hours), hours)]


def _keeper(
    before: Instance, after: Instance, scale: Scale, places: Sequence[AnyPlace]
) -> Callable[[AnyPlace], AnyPlace]:
    """What converts the times of one of these places, which are taken to come from one file."""
    as_written = _awaited_these_rules(before, after, places)

    @cache
    def kept(earliest: Time | None, latest: Time | None, span: Time | None) -> tuple[Any, ...]:
        olds: list[float | None]
        olds = [None if time is None else moment_of(before, time) for time in (earliest, latest)]
        if before.start is not None and after.start is None:
            site = Site("", earliest=earliest, latest=latest)
            window = round_midnight(site, olds[0] or 0, math.inf if olds[1] is None else olds[1])
            olds = [None if old is None else end for old, end in zip(olds, window, strict=True)]
        return *map(converted, (earliest, latest), olds), kept_service_time(
            before, after, scale, span
        )

    def converted(time: Time | None, old: float | None) -> Time | None:
        if time is None or old is None or _keeps_its_clock(before, after, time):
            return time
        is_as_it_is = (as_written and isinstance(time, str)) or moment_of(after, time) == scale(old)
        return time if is_as_it_is else scale(old)

    def with_kept_times(place: AnyPlace) -> AnyPlace:
        if isinstance(place, Site):
            earliest, latest, span = kept(place.earliest, place.latest, place.unload_time)
            return Site(place.site, span, earliest, latest)
        earliest, latest, span = new = kept(place.earliest, place.latest, place.service_time)
        if new == (place.earliest, place.latest, place.service_time):
            return place
        return replace(place, earliest=earliest, latest=latest, service_time=span)

    return with_kept_times


def kept_service_time(
    before: Instance, after: Instance, scale: Scale, time: Time | None
) -> Time | None:
    """The time of a pass, a stop or an unloading, in the unit of `after`.

    A file's bare numbers are seconds once there are speeds, as they are on the command line.
    """
    old = service_time_of(before, time) if time and scale != SAME else None
    return time if old is None or (after.timed and isinstance(time, str)) else scale(old)


def service_time_of(instance: Instance, time: Time) -> float | None:
    """The duration of a service time. None if the instance's rules give it no meaning."""
    try:
        return service_duration(time, instance.timed)
    except UnclearTime:
        return None


def require_no_clock_times(instance: Instance) -> None:
    """Refuse to do without speeds while a time of day needs them."""
    if instance.start is None:
        return
    times = [(f"priority {p}'s deadline", time) for p, time in instance.fleet.deadline]
    times += [("a break", time) for one in instance.fleet.breaks for time in one[1:]]
    late = (vehicle for vehicle in instance.fleet.types if vehicle.available)
    times += [(f"the row of {type_title(instance, t)}", t.available or 0) for t in late]
    places = (*(item for item in instance.items if item.needs_service), *instance.fleet.sites)
    times += [(f"the hours of {label_of(instance, one)}", time) for one, time in _hours(places)]
    for what, time in times:
        if _is_time_of_day(instance, time):
            raise InputError(
                f'The driving speed stays, since "{time}" in {what} means nothing without one. '
                "To plan by distance, first clear the start time."
            )


def _awaited_these_rules(before: Instance, after: Instance, places: Sequence[Place]) -> bool:
    """Whether a file's hours were written for a speed or a start time that is only now set."""
    texts = {time for _, time in _hours(places) if isinstance(time, str)}
    if after.timed and not before.timed:
        return any(moment_of(before, text) is None for text in texts) or any(
            isinstance(s.latest, str) and (moment_of(before, s.latest) or 0) < s.cost
            for s in places
            if isinstance(s, Street)
        )
    if not _gains_a_start(before, after):
        return False
    moments = [moment_of(after, text) for text in texts if _is_time_of_day(after, text)]
    fit_a_night = bool(moments) and all((one or 0) <= _LONGEST_NIGHT for one in moments)
    is_unread = any(moment_of(before, text) is None for text in texts)
    return fit_a_night or is_unread or any(map(_CLOCK_NOTATION.match, texts))


def _gains_a_start(before: Instance, after: Instance) -> bool:
    return before.start is None and after.start is not None


def _keeps_its_clock(before: Instance, after: Instance, time: Time) -> bool:
    return after.start is not None and _is_time_of_day(before, time)


def _is_time_of_day(instance: Instance, time: Time) -> bool:
    """Whether it stays at one place on the clock when the start time moves."""
    if not instance.timed or instance.start is None:
        return False
    try:
        now, later = (since_start(time, True, instance.start + lag, hours=True) for lag in (0, 1))
    except UnclearTime:
        return False
    return now != later
