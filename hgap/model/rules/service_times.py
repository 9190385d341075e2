"""Time that each serving pass of a street takes on top of driving it, as for emptying its bins."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from hgap.errors import InputError
from hgap.model.rules.rule import Rule
from hgap.model.tasks import Task
from hgap.text.numbers import LARGEST_AMOUNT
from hgap.text.phrases import count_text
from hgap.text.times import Time, UnclearTime, duration

if TYPE_CHECKING:
    from hgap.model.instance import Instance


class ServiceTimes(Rule):
    def summary(self, instance: Instance) -> str:
        count = sum(bool(s.service_time) and s.needs_service for s in instance.streets)
        return f"service times on {count_text(count, 'street')}" if count else ""

    def expand(self, instance: Instance, tasks: list[Task]) -> list[Task]:
        if not (times := instance.service_times):
            return tasks
        return [task._replace(service_time=times.get(task.street, 0)) for task in tasks]


def service_times_of(instance: Instance) -> dict[int, float]:
    """By index, the duration that is added to each pass of the streets to serve that have one."""
    read, times = cache(service_duration), {}
    for index, street in enumerate(instance.streets):
        if (time := street.service_time) and street.needs_service:
            try:
                if added := read(time, instance.timed):
                    times[index] = added
            except UnclearTime as error:
                raise InputError(
                    f'The service time of {street.label} is "{time}", {error}.'
                ) from None
    return times


def service_duration(time: Time, timed: bool) -> float:
    """A bare number is seconds with speeds, and otherwise in the streets' own unit."""
    try:
        value = float(time.replace(",", ".") if isinstance(time, str) else time)
    except ValueError:
        text = str(time).strip()
        if text.count(":") == 1:
            raise UnclearTime(
                "which could be hours and minutes, or minutes and seconds. Write it with its unit, "
                "as in 90 s or 4 min"
            ) from None
        try:
            value = duration(text)
        except UnclearTime:
            raise UnclearTime("but must be a length of time, such as 90 s or 4 min") from None
        if value and not timed:
            raise UnclearTime(
                "but without a speed, time is counted in the streets' own unit. Set a driving "
                "speed (--drive-speed on the command line), or write a plain number"
            ) from None
    if value > LARGEST_AMOUNT:
        raise UnclearTime("but must be at most 10^15")
    return round(value, 2) if timed else value
