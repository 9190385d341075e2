"""The hours in which a street may be served, and the clock that they go by."""

import math
from collections.abc import Iterator
from functools import cache

from hgap.errors import InputError, NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.formatting import formats_of
from hgap.model.roads.street import Street
from hgap.model.rules.priorities import deadlines
from hgap.model.rules.rule import Rule
from hgap.model.rules.time_notes import time_notes
from hgap.model.rules.work import least_duration
from hgap.model.tasks import Task, Window
from hgap.model.timetable import services
from hgap.text.numbers import tidy
from hgap.text.phrases import count_text
from hgap.text.times import DAY, Time, UnclearTime, is_on_the_clock, since_start

_JUST_BEFORE = DAY / 6
"""A window with no end that opens this little before the start is open already."""


class Windows(Rule):
    beyond_the_paper = "time windows"

    def summary(self, instance: BaseInstance) -> str:
        start, count = instance.fleet.start_time, _streets_with_hours(instance)
        words = [f"start at {start}"] if start else []
        words += [f"hours on {count_text(count, 'street')}"] if count else []
        return ", ".join(words)

    def is_beyond_the_paper(self, instance: BaseInstance) -> bool:
        return bool(_streets_with_hours(instance))

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        return time_notes(instance)

    def expand(self, instance: BaseInstance, tasks: list[Task]) -> list[Task]:
        if not (windows := instance.windows):
            return tasks
        return [task._replace(window=windows.get(task.street)) for task in tasks]

    def require_plannable(self, instance: BaseInstance) -> None:
        if instance.fleet.start_time and not instance.timed:
            raise InputError(
                "A start time needs a driving speed (--drive-speed on the command line)."
            )
        for task in instance.tasks if instance.windows else ():
            earliest, latest = task.window or (0, math.inf)
            if tidy(earliest + (taken := least_duration(instance, [task]))) > latest:
                formats = formats_of(instance)
                raise NoPlanError(
                    f"{instance.streets[task.street].label} may be served from "
                    f"{formats.moment(earliest)} and is due by {formats.moment(latest)}, "
                    f"but {formats.words.serving} it takes {formats.duration(taken)}. Widen its "
                    "window, or move its priority's deadline."
                )

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        for route, street, late in late_streets(plan):
            formats = formats_of(instance)
            yield (
                f"{plan.title(route)} finishes {instance.streets[street].label} "
                f"{formats.duration(late)} late: it is due by "
                f"{formats.moment(instance.windows[street].latest)}."
            )


def late_streets(plan: BasePlan) -> list[tuple[int, int, float]]:
    """The index of the route and of the street, and by how much it is late. The worst first."""
    tasks, late = plan.instance.tasks_by_street, {}
    for route, street, end in services(plan) if plan.instance.windows else ():
        window = tasks[street][0].window if street in tasks else None
        if window and end > window.latest:
            late[route, street] = route, street, tidy(end - window.latest)  # Its last pass.
    return sorted(late.values(), key=lambda one: -one[2])


def windows_of(instance: BaseInstance) -> dict[int, Window]:
    """The window of each street to serve that has hours or a deadline, by index."""
    due, windows = deadlines(instance), {}

    @cache
    def read(time: Time) -> float:
        return since_start(time, instance.timed, instance.start)

    def moment(street: Street, end: str, default: float) -> float:
        time = getattr(street, end)
        try:
            return default if time is None else read(time)
        except UnclearTime as error:
            raise InputError(f'The {end} time of {street.label} is "{time}", {error}.') from None

    for index, street in enumerate(instance.streets):
        if (_has_hours(street) or street.priority in due) and instance.passes[index]:
            earliest, latest = moment(street, "earliest", 0), moment(street, "latest", math.inf)
            if instance.start is not None:
                earliest, latest = round_midnight(street, earliest, latest)
            windows[index] = Window(earliest, min(latest, due.get(street.priority or 0, math.inf)))
    return windows


def round_midnight(street: Street, earliest: float, latest: float) -> tuple[float, float]:
    """A clock time is its next occurrence, but for a window that is open when the routes leave."""
    if not latest and is_on_the_clock(street.latest):
        latest = DAY
    is_open = (
        earliest >= DAY - _JUST_BEFORE if latest == math.inf else earliest > max(latest, DAY / 2)
    )
    return 0 if is_open and is_on_the_clock(street.earliest) else earliest, latest


def _has_hours(street: Street) -> bool:
    return street.earliest is not None or street.latest is not None


def _streets_with_hours(instance: BaseInstance) -> int:
    return sum(_has_hours(street) and street.needs_service for street in instance.streets)
