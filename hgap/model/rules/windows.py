"""The hours in which a street may be served, and the clock that they go by."""

import math
from collections.abc import Iterator
from functools import lru_cache

from hgap.errors import InputError, NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.fleet.sites import Site
from hgap.model.formatting import formats_of
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import Street
from hgap.model.rules.priorities import deadlines
from hgap.model.rules.rule import Rule
from hgap.model.rules.time_notes import time_notes
from hgap.model.rules.work import least_duration
from hgap.model.tasks import Task, Window
from hgap.model.timetable import services
from hgap.text.formats import Formats
from hgap.text.numbers import tidy
from hgap.text.phrases import count_text
from hgap.text.times import DAY, Time, UnclearTime, is_on_the_clock, since_start

JUST_BEFORE = DAY / 6
"""A window with no end, or a vehicle, that is ready this little before the start is so already."""


class Windows(Rule):
    beyond_the_paper = "time windows"

    def summary(self, instance: BaseInstance) -> str:
        start, count = instance.fleet.start_time, _streets_with_hours(instance)
        words = [f"start at {start}"] if start else []
        words += [f"hours on {count_text(count, 'street')}"] if count else []
        if points := sum(_has_hours(point) and point.required for point in instance.points):
            words.append(f"hours at {count_text(points, 'point')}")
        return ", ".join(words)

    def is_beyond_the_paper(self, instance: BaseInstance) -> bool:
        return bool(_streets_with_hours(instance))

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        return time_notes(instance)

    def expand(self, instance: BaseInstance, tasks: list[Task]) -> list[Task]:
        if not (windows := instance.windows):
            return tasks
        return [task._replace(window=windows.get(task.item)) for task in tasks]

    def require_plannable(self, instance: BaseInstance) -> None:
        if instance.fleet.start_time and not instance.timed:
            raise InputError(
                "A start time needs a driving speed (--drive-speed on the command line)."
            )
        for task in instance.tasks if instance.windows else ():
            earliest, latest = task.window or (0, math.inf)
            if tidy(earliest + (taken := least_duration(instance, [task]))) > latest:
                span = abs(latest - earliest)
                formats = formats_of(instance).apart(Formats.duration, taken, span)
                formats = formats.apart(Formats.moment, earliest, latest, earliest + taken)
                raise NoPlanError(
                    f"{instance.items[task.item].label} may be served from "
                    f"{formats.moment(earliest)} and is due by {formats.moment(latest)}, "
                    f"but {formats.words.serving} it takes {formats.duration(taken)}. Widen its "
                    "window, or move its priority's deadline."
                )

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        for route, street, late in late_streets(plan):
            formats = formats_of(instance).apart(Formats.duration, late, 0)
            yield (
                f"{plan.title(route)} finishes {instance.items[street].label} "
                f"{formats.duration(late)} late: it is due by "
                f"{formats.moment(instance.windows[street].latest)}."
            )


def late_streets(plan: BasePlan) -> list[tuple[int, int, float]]:
    """The index of the route, the item, and by how much it is late. The worst first."""
    tasks, late = plan.instance.tasks_by_item, {}
    for route, street, end in services(plan) if plan.instance.windows else ():
        window = tasks[street][0].window if street in tasks else None
        if window and end > window.latest:
            late[route, street] = route, street, tidy(end - window.latest)  # Its last pass.
    return sorted(late.values(), key=lambda one: -one[2])


def windows_of(instance: BaseInstance) -> dict[int, Window]:
    """The window of each item to serve that has hours or a deadline."""
    due, windows = deadlines(instance), {}
    for index, item in enumerate(instance.items):
        if (_has_hours(item) or item.priority in due) and instance.item_passes[index]:
            earliest, latest = hours_of(instance, item, item.label)
            windows[index] = Window(earliest, min(latest, due.get(item.priority or 0, math.inf)))
    return windows


def hours_of(instance: BaseInstance, place: Street | Stop | Site, label: str) -> Window:
    """Read the hours of a street, a point or a site."""

    def moment(end: str, default: float) -> float:
        time = getattr(place, end)
        try:
            return default if time is None else _since_start(time, instance.timed, instance.start)
        except UnclearTime as error:
            raise InputError(f'The {end} time of {label} is "{time}", {error}.') from None

    hours = moment("earliest", 0), moment("latest", math.inf)
    return Window(*(hours if instance.start is None else round_midnight(place, *hours)))


@lru_cache(4096, typed=True)
def _since_start(time: Time, timed: bool, start: float | None) -> float:
    return since_start(time, timed, start)


def round_midnight(
    street: Street | Stop | Site, earliest: float, latest: float
) -> tuple[float, float]:
    """A clock time is its next occurrence, but for a window that is open when the routes leave."""
    if not latest and is_on_the_clock(street.latest):
        latest = DAY
    is_open = (
        earliest >= DAY - JUST_BEFORE if latest == math.inf else earliest > max(latest, DAY / 2)
    )
    return 0 if is_open and is_on_the_clock(street.earliest) else earliest, latest


def _has_hours(street: Street | Stop) -> bool:
    return street.earliest is not None or street.latest is not None


def _streets_with_hours(instance: BaseInstance) -> int:
    return sum(_has_hours(street) and street.needs_service for street in instance.streets)
