"""Cycle times: a route that serves a priority is home again within that priority's cycle."""

import math
from collections.abc import Iterator

from hgap.errors import InputError, NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.caching import per_instance
from hgap.model.costing import least_costing
from hgap.model.formatting import formats_of
from hgap.model.route import Route
from hgap.model.rules.priorities import require_priorities, unknown_priorities
from hgap.model.rules.rule import Rule
from hgap.model.rules.work import fewest_vehicles, least_duration, name_tasks, vehicle_count
from hgap.model.rules.working_time import soonest_done
from hgap.model.tasks import Task
from hgap.text.formats import Formats
from hgap.text.numbers import tidy
from hgap.text.phrases import count_text, either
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

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        return unknown_priorities(instance, dict(instance.fleet.cycle), "a cycle")

    def require_plannable(self, instance: BaseInstance) -> None:
        if not (cycles := cycles_of(instance)):
            return
        require_priorities(instance, cycles, "a cycle")
        for priority, cycle in cycles.items():
            _require_each_pass_fits(instance, priority, cycle)
        _require_enough_vehicles(instance)

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        for index, route in enumerate(plan.routes if instance.fleet.cycle else ()):
            cycle, priority = tightest_cycle(instance, route)
            if priority and (end := plan.time_out(index)) > cycle:
                over, out, most = formats_of(instance).excess(Formats.duration, end, cycle)
                yield (
                    f"{plan.title(index)} is {over} over the cycle of priority "
                    f"{priority}: {out} against {most}."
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
    served = _priorities_on(instance, route) if cycles else ()
    return min(((cycles[p], p) for p in cycles if p in served), default=(math.inf, None))


def _priorities_on(instance: BaseInstance, route: Route) -> set[int | None]:
    return {instance.items[item].priority for item in instance.items_on(route)}


def longest_cycles(plan: BasePlan) -> dict[int, float]:
    """For each priority, in order: how long the longest route that serves it is out."""
    longest: dict[int, float] = {}
    for index, route in enumerate(plan.routes):
        for priority in filter(None, _priorities_on(plan.instance, route)):
            longest[priority] = max(longest.get(priority, 0), plan.time_out(index))
    return dict(sorted(longest.items()))


def _require_each_pass_fits(instance: BaseInstance, priority: int, cycle: float) -> None:
    """Even with no way there and back."""
    durations, formats = least_costing(instance).serve_durations, formats_of(instance)

    def times(task: Task) -> tuple[float, float]:
        opens = task.window.earliest if task.window and not instance.has_late_starts else 0
        return opens, task.least_duration(durations)

    def soonest(task: Task) -> float:
        return soonest_done(instance, *times(task))

    tasks = (task for task in instance.tasks if task.priority == priority)
    # What fits between no two breaks is no fault of the cycle's.
    late = sorted((t for t in tasks if cycle < soonest(t) < math.inf), key=soonest, reverse=True)
    if not late:
        return
    opens, taken = times(late[0])
    formats = formats.apart(Formats.duration, cycle, soonest(late[0]), exact=True)
    it = "the first" if any(task.item != late[0].item for task in late) else "it"
    why, other_way = f"one pass of {it} takes {formats.duration(taken, exact=True)}", ""
    if opens:
        why, other_way = f"{why}, from {formats.moment(opens)} on", " open its window sooner,"
    if soonest(late[0]) > tidy(opens + taken):
        why, other_way = f"{why}, and must wait for a break", f"{other_way} move the break,"
    raise NoPlanError(
        f"No vehicle can keep the cycle of priority {priority}, "
        f"{formats.duration(cycle, exact=True)}, on {name_tasks(instance, late)}: {why}. Lengthen "
        f"that cycle to {formats.at_least(soonest(late[0]))} plus the drive there and "
        f"back,{other_way} or give such streets a later priority."
    )


def _require_enough_vehicles(instance: BaseInstance) -> None:
    if (vehicles := vehicle_count(instance)) == math.inf:
        return
    if (needed := fewest_vehicles(instance, instance.tasks)) <= vehicles:
        return
    if fewest_vehicles(instance, (task._replace(cycle=None) for task in instance.tasks)) > vehicles:
        return  # The shifts or the breaks are at fault, and their rules say so.
    formats, parts = formats_of(instance), []
    for priority, cycle in cycles_of(instance).items():
        if work := least_duration(instance, (t for t in instance.tasks if t.priority == priority)):
            took, limit = formats.contrast(Formats.duration, work, cycle, exact=True)
            parts.append(f"priority {priority} takes {took} in cycles of {limit}")
    raise NoPlanError(
        f"With these cycles the work needs at least {count_text(needed, 'vehicle')}, but the fleet "
        f"has {vehicles:,}. With no deadhead at all, {formats.words.serving} "
        f"{either(parts, 'and')}. Add vehicles, or lengthen a cycle."
    )
