"""Cycle times: a route that serves a priority is home again within that priority's cycle."""

import math
from collections.abc import Iterator

from hgap.errors import InputError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.caching import per_instance
from hgap.model.formatting import formats_of
from hgap.model.route import Route
from hgap.model.rules.rule import Rule
from hgap.model.tasks import Task
from hgap.text.phrases import count_text
from hgap.text.times import UnclearTime, since_start


class Cycles(Rule):
    beyond_the_paper = "cycle times"

    def summary(self, instance: BaseInstance) -> str:
        count = len(instance.fleet.cycle)
        return count_text(count, "cycle time") if count else ""

    def expand(self, instance: BaseInstance, tasks: list[Task]) -> list[Task]:
        if not (cycles := cycles_of(instance)):
            return tasks
        return [task._replace(cycle=cycles.get(task.priority or 0)) for task in tasks]

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        for index, route in enumerate(plan.routes if instance.fleet.cycle else ()):
            cycle, priority = tightest_cycle(instance, route)
            if priority and (end := plan.timetables[index][-1].end) > cycle:
                text = formats_of(instance).duration
                yield (
                    f"{plan.title(index)} is {text(end - cycle)} over the cycle of priority "
                    f"{priority}: {text(end)} against {text(cycle)}."
                )


@per_instance
def cycles_of(instance: BaseInstance) -> dict[int, float]:
    """Each priority's cycle, as a duration."""
    cycles = {}
    for priority, time in instance.fleet.cycle:
        try:
            cycles[priority] = since_start(time, instance.timed, None)
        except UnclearTime as error:
            raise InputError(f'The cycle of priority {priority} is "{time}", {error}.') from None
    return cycles


def tightest_cycle(instance: BaseInstance, route: Route) -> tuple[float, int | None]:
    """The shortest cycle among a route's streets, and its priority. Infinity and None for none."""
    cycles = cycles_of(instance)
    served = {instance.streets[street].priority for street in route.streets} if cycles else ()
    return min(((cycles[p], p) for p in cycles if p in served), default=(math.inf, None))


def longest_cycles(plan: BasePlan) -> dict[int, float]:
    """For each priority, in order: how long the longest route that serves it is out."""
    longest: dict[int, float] = {}
    for route, spans in zip(plan.routes, plan.timetables, strict=True):
        for priority in filter(None, {plan.instance.streets[s].priority for s in route.streets}):
            longest[priority] = max(longest.get(priority, 0), spans[-1].end)
    return dict(sorted(longest.items()))
