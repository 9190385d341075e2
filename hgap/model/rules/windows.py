"""The hours in which a street may be served, and the clock that they go by."""

import math
from collections.abc import Iterator
from functools import cache

from hgap.errors import InputError, NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.costing import least_serve_durations
from hgap.model.roads.street import Street
from hgap.model.rules.priorities import deadlines
from hgap.model.rules.rule import Rule
from hgap.model.rules.time_notes import time_notes
from hgap.model.tasks import Task, Window
from hgap.model.timetable import services, span_text, time_text
from hgap.text.numbers import tidy
from hgap.text.phrases import count_text
from hgap.text.times import DAY, Time, UnclearTime, is_on_the_clock, since_start

_JUST_BEFORE = DAY / 6
"""A window with no end that opens this little before the start is open already."""


class Windows(Rule):
    beyond_the_paper = "time windows"

    def summary(self, instance: BaseInstance) -> str:
        start, count = instance.fleet.start_time, _streets_with_hours(instance)
        words = [f"start at {start}" * bool(start)]
        words.append(f"hours on {count_text(count, 'street')}" * bool(count))
        return ", ".join(filter(None, words))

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
        for index, (earliest, latest) in instance.windows.items():
            if tidy(earliest + (taken := least_serve_durations(instance)[index])) > latest:
                raise NoPlanError(
                    f"{instance.streets[index].label} may be served from "
                    f"{time_text(instance, earliest)} and is due by {time_text(instance, latest)}, "
                    f"but serving it takes {span_text(instance, taken)}. Widen its window, or move "
                    "its priority's deadline."
                )

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        for route, street, late in late_streets(plan):
            yield (
                f"{plan.title(route)} finishes {instance.streets[street].label} "
                f"{span_text(instance, late)} late: it is due by "
                f"{time_text(instance, instance.windows[street].latest)}."
            )


def late_streets(plan: BasePlan) -> list[tuple[int, int, float]]:
    """The index of the route and of the street, and by how much it is late. The worst first."""
    windows = plan.instance.windows
    late = [
        (route, street, tidy(end - windows[street].latest))
        for route, street, end in (services(plan) if windows else ())
        if street in windows and end > windows[street].latest
    ]
    return sorted(late, key=lambda one: -one[2])


def windows_of(instance: BaseInstance) -> dict[int, Window]:
    """By index, the streets to serve that have hours of their own or a deadline."""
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
