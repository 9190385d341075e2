"""Time that each serving pass of a street takes on top of driving it, as for emptying its bins."""

from collections.abc import Iterator
from functools import cache

from hgap.errors import InputError
from hgap.model.base import BaseInstance
from hgap.model.roads.street import Street
from hgap.model.rules.rule import Rule
from hgap.model.tasks import Task
from hgap.text.phrases import count_text
from hgap.text.times import NeedsSpeed, UnclearTime, needs_speed, service_duration


class ServiceTimes(Rule):
    def summary(self, instance: BaseInstance) -> str:
        count = sum(bool(s.service_time) and s.needs_service for s in instance.streets)
        count -= len(_uncounted(instance))
        return f"service times on {count_text(count, 'street')}" if count else ""

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        if streets := _uncounted(instance):
            yield (
                f"Service times were not counted on {count_text(len(streets), 'street')}, since "
                f'"{streets[0].service_time}" adds nothing to a distance. To count them, set a '
                "driving speed (--drive-speed on the command line)."
            )

    def require_costable(self, instance: BaseInstance) -> None:
        _ = instance.service_times  # Reading them refuses one that is unclear.

    def expand(self, instance: BaseInstance, tasks: list[Task]) -> list[Task]:
        if not (times := instance.service_times):
            return tasks
        return [task._replace(service_time=times.get(task.item, 0)) for task in tasks]


def _uncounted(instance: BaseInstance) -> list[Street]:
    """The streets to serve whose service time is a time, where there are no speeds."""
    is_a_time, streets = cache(needs_speed), () if instance.timed else instance.streets
    return [s for s in streets if s.service_time and s.needs_service and is_a_time(s.service_time)]


def service_times_of(instance: BaseInstance) -> dict[int, float]:
    """The service time of each street to serve that has one, as a duration, by index."""
    read, times = cache(service_duration), {}
    for index, street in enumerate(instance.streets):
        if (time := street.service_time) and street.needs_service:
            try:
                if added := read(time, instance.timed):
                    times[index] = added
            except NeedsSpeed:
                continue
            except UnclearTime as error:
                raise InputError(
                    f'The service time of {street.label} is "{time}", {error}.'
                ) from None
    return times
