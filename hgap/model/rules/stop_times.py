"""The time at each stop: its own, or else the fleet's."""

from collections.abc import Iterator
from functools import lru_cache

from hgap.errors import InputError
from hgap.model.base import BaseInstance
from hgap.model.roads.stop import Stop
from hgap.model.rules.rule import Rule
from hgap.model.tasks import Task, Workload
from hgap.text.numbers import total
from hgap.text.phrases import count_text
from hgap.text.times import NeedsSpeed, Time, UnclearTime, needs_speed, service_duration


class StopTimes(Rule):
    def summary(self, instance: BaseInstance) -> str:
        count = sum(
            not stop.continued for w in _all(instance) for stop in w.stops if not stop.is_point
        )
        return count_text(count, "stop") if count else ""

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        if instance.fleet.stop_time and not (instance.has_stops or instance.points):
            yield (
                "There is a time for each stop, but there are no stops, so it adds nothing. Give "
                "them (--stops or --points on the command line)."
            )
        elif not instance.timed and (
            times := sorted(map(str, filter(needs_speed, instance.stop_times)))
        ):
            yield (
                f'The time at stops was not counted, since "{times[0]}" adds nothing to a '
                "distance. To count it, set a driving speed (--drive-speed on the command line)."
            )

    def require_costable(self, instance: BaseInstance) -> None:
        _ = instance.dwells  # Reading them refuses a time that is unclear.

    def expand(self, instance: BaseInstance, tasks: list[Task]) -> list[Task]:
        if not (dwells := instance.dwells):
            return tasks
        return [task._replace(dwell=dwells.get((task.item, task.part), 0)) for task in tasks]


def _all(instance: BaseInstance) -> Iterator[Workload]:
    return (workload for passes in instance.workloads.values() for workload in passes)


def stop_duration(instance: BaseInstance, stop: Stop) -> float:
    """How long a vehicle stands at a stop. A time with a unit counts only with speeds."""
    if stop.continued or not (time := instance.time_at(stop)):
        return 0
    try:
        return _duration(time, instance.timed)
    except UnclearTime as error:
        whose = "at each stop" if stop.service_time is None else f"of {stop.label}"
        raise InputError(f'The service time {whose} is "{time}", {error}.') from None


@lru_cache(4096)
def _duration(time: Time, timed: bool) -> float:
    try:
        return service_duration(time, timed)
    except NeedsSpeed:
        return 0


def dwells_of(instance: BaseInstance) -> dict[tuple[int, int], float]:
    """The time at the stops of each workload that has any, by item and part."""
    if not instance.stop_times:
        return {}
    visits = enumerate(([one] for one in instance.point_workloads), len(instance.streets))
    return {
        (item, part): dwell
        for item, workloads in (*instance.workloads.items(), *visits)
        for part, workload in enumerate(workloads)
        if (dwell := total(stop_duration(instance, stop) for stop in workload.stops))
    }
