"""The day of the week whose work a pass belongs to, and when a plan's times begin."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, tzinfo

from hgap.model import Instance, Plan
from hgap.text.days import DAYS
from hgap.text.times import DAY
from hgap.tracking.driven import Driven, Pass

PAUSE = 6 * 3600
"""A vehicle that drives no street for this long has ended its shift."""
EARLY = 3 * 3600
"""Vehicles may leave so long before the start time, and it is still that day's."""


def weekday(time: float, zone: tzinfo | None) -> str:
    """Give "Mon" to "Sun"."""
    return DAYS[datetime.fromtimestamp(time, zone or UTC).weekday()]


def origin_of(instance: Instance, driven: Driven, first: float) -> float:
    """When the plan's times begin: at its start time, or else with the first pass."""
    if instance.start is None:
        return first
    return first + EARLY - (of_day(driven, first + EARLY) - instance.start) % DAY


def of_day(driven: Driven, moment: float) -> float:
    """The seconds since midnight, by the clock of what was driven."""
    clock = datetime.fromtimestamp(moment, driven.zone or UTC)
    return 3600 * clock.hour + 60 * clock.minute + clock.second + clock.microsecond / 1e6


def days_driven(
    instance: Instance,
    plan: Plan | None,
    by_vehicle: Mapping[str, Sequence[Pass]],
    routes: Mapping[str, int],
    zone: tzinfo | None,
    only: str = "",
) -> list[tuple[Pass, str]]:
    """Each pass with its day, which is empty without a week. `routes` has indexes into the plan.

    Within one day's log, a vehicle does the work of its route's day, since a holiday may have
    moved it. In a longer log, each shift does that of the day on which it began.
    """
    passes = [one for each in by_vehicle.values() for one in each]
    if not (instance.fleet.week and passes):
        return [(one, "") for one in passes]
    first = min(one.start for one in passes)
    if max(one.start for one in passes) - first < DAY - PAUSE:
        days = {name: plan.routes[index].day for name, index in routes.items()} if plan else {}
        known = list(days.values())
        usual = only or max(known, key=known.count, default=weekday(first, zone))
        dated = [(one, days.get(one.vehicle, usual)) for one in passes]
    else:
        dated = []
        for each in by_vehicle.values():
            day, last = "", -float(PAUSE)
            for one in each:
                day = day if day and one.start - last < PAUSE else weekday(one.start, zone)
                dated.append((one, day))
                last = one.end
    return [pair for pair in dated if pair[1] == only] if only else dated
