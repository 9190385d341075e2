"""Time that each serving pass of a street takes on top of driving it, as for emptying its bins."""

from functools import cache

from hgap.errors import InputError
from hgap.model.base import BaseInstance
from hgap.model.rules.rule import Rule
from hgap.model.tasks import Task
from hgap.text.phrases import count_text
from hgap.text.times import UnclearTime, service_duration


class ServiceTimes(Rule):
    def summary(self, instance: BaseInstance) -> str:
        count = sum(bool(s.service_time) and s.needs_service for s in instance.streets)
        return f"service times on {count_text(count, 'street')}" if count else ""

    def require_costable(self, instance: BaseInstance) -> None:
        _ = instance.service_times  # Reading them refuses one that is unclear.

    def expand(self, instance: BaseInstance, tasks: list[Task]) -> list[Task]:
        if not (times := instance.service_times):
            return tasks
        return [task._replace(service_time=times.get(task.street, 0)) for task in tasks]


def service_times_of(instance: BaseInstance) -> dict[int, float]:
    """The service time of each street to serve that has one, as a duration, by index."""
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
