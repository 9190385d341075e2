"""Priorities, each of which may have a deadline. A deadline becomes its streets' window."""

from collections.abc import Collection, Iterator

from hgap.errors import InputError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.rules.rule import Rule
from hgap.model.tasks import Task
from hgap.model.timetable import services
from hgap.text.days import DAYS
from hgap.text.phrases import count_text, list_some
from hgap.text.times import DAY, UnclearTime, is_on_the_clock, since_start

_WAY_OUT = "Add a priority column, or name it (--column priority=HEADER on the command line)."


class Priorities(Rule):
    beyond_the_paper = "deadlines"

    def summary(self, instance: BaseInstance) -> str:
        count = len(instance.fleet.deadline)
        return count_text(count, "deadline") if count else ""

    def expand(self, instance: BaseInstance, tasks: list[Task]) -> list[Task]:
        pairs = ((task, instance.items[task.item].priority) for task in tasks)
        return [task._replace(priority=priority) if priority else task for task, priority in pairs]

    def require_plannable(self, instance: BaseInstance) -> None:
        if instance.fleet.objective == "priority" and not priorities(instance):
            way_out = _way_to_priorities(instance)
            raise InputError(
                f"The objective is priorities, but no street to serve has one. {way_out}"
            )
        require_known(instance, deadlines(instance), "a deadline")


def require_known(instance: BaseInstance, given: Collection[int], what: str) -> None:
    """Refuse a setting for a priority that no street has."""
    for fault in unknown_priorities(instance, given, what):
        raise InputError(fault)


def require_priorities(instance: BaseInstance, given: Collection[int], what: str) -> None:
    """Refuse only where no street has any. A district may well lack one of a county's."""
    if given and not any(item.priority for item in instance.items):
        require_known(instance, given, what)


def unknown_priorities(instance: BaseInstance, given: Collection[int], what: str) -> Iterator[str]:
    """Name each priority with a setting that no street has."""
    known = {item.priority for item in instance.items if item.priority} if given else ()
    for priority in (priority for priority in given if priority not in known):
        way_out = f"The priorities are {list_some([*map(str, sorted(known))], 9)}."
        yield (
            f"Priority {priority} has {what}, but no street has that priority. "
            + (way_out if known else _way_to_priorities(instance))
        )


def priorities(instance: BaseInstance) -> list[int]:
    """Those of the streets to serve, in order."""
    pairs = zip(instance.items, instance.item_passes, strict=True)
    return sorted({street.priority for street, passes in pairs if passes and street.priority})


def deadlines(instance: BaseInstance) -> dict[int, float]:
    """Each priority's deadline, as a duration since the routes left."""
    due = {}
    for priority, time in instance.fleet.deadline:
        try:
            due[priority] = since_start(time, instance.timed, instance.start, hours=True)
        except UnclearTime as error:
            raise InputError(f'The deadline of priority {priority} is "{time}", {error}.') from None
        if not due[priority] and instance.start is not None and is_on_the_clock(time):
            due[priority] = DAY
    return due


def finished(plan: BasePlan) -> dict[int, float]:
    """When each priority is done."""
    done: dict[int, float] = dict.fromkeys(priorities(plan.instance), 0)
    for _, street, end in services(plan) if done else ():
        if (priority := _priority_of(plan, street)) in done:
            done[priority] = max(done[priority], end)
    return done


def last_served(plan: BasePlan) -> dict[int, tuple[str, float]]:
    """The last day on which each priority is served, or "" with no week, and when that ends."""
    days = ("", *DAYS)
    done: dict[int, tuple[int, float]] = dict.fromkeys(priorities(plan.instance), (0, 0))
    for route, street, end in services(plan) if done else ():
        if (priority := _priority_of(plan, street)) in done:
            done[priority] = max(done[priority], (days.index(plan.routes[route].day), end))
    return {priority: (days[day], time) for priority, (day, time) in done.items()}


def _priority_of(plan: BasePlan, street: int) -> int | None:
    tasks = plan.instance.tasks_by_item.get(street)
    return tasks[0].priority if tasks else None


def _way_to_priorities(instance: BaseInstance) -> str:
    """Reading leaves a note where it met a column of classes that it could not rank."""
    return next((note for note in instance.notes if "--priority-order" in note), _WAY_OUT)
