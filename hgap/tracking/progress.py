"""Which of an instance's tasks were served, by whom and when, and which are missed or to come."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from hgap.model import Instance, Plan
from hgap.model.tasks import Task
from hgap.text.numbers import total
from hgap.tracking.driven import Driven, Pass
from hgap.tracking.following import followed
from hgap.tracking.shifts import days_driven

State = Literal["served", "missed", "to come"]


class Entry(NamedTuple):
    """One task, and what has become of it."""

    task: Task
    state: State
    """A task is missed once its route has gone past it, or if no route has it."""
    length: float
    """Its street's. A point has none."""
    route: int | None = None
    """The index in `plan.routes` of the route that has it."""
    step: int | None = None
    """The index of its step in that route."""
    by: Pass | None = None
    """The pass that served it."""


@dataclass(frozen=True)
class Account:
    """The progress of a shift."""

    instance: Instance
    entries: tuple[Entry, ...]
    """One for each task. In a week, one for each task of each of `days`."""
    passes: tuple[Pass, ...]
    """Those that were counted, in order of their ends."""
    reached: Mapping[int, int]
    """For each route that has set off, by index: the last of its steps that was driven."""
    days: tuple[str, ...] = ()
    """In a week, the days that were driven."""

    def having(self, *states: State) -> list[Entry]:
        return [entry for entry in self.entries if entry.state in states]

    def length(self, *states: State) -> float:
        """Of the tasks in these states, or of all. A street counts once for each pass."""
        return total(entry.length for entry in (self.having(*states) if states else self.entries))

    @cached_property
    def by_item(self) -> Mapping[int, list[Entry]]:
        """The entries of each street or point, by its index in `instance.items`."""
        entries = defaultdict(list)
        for entry in self.entries:
            entries[entry.task.item].append(entry)
        return dict(entries)

    @cached_property
    def servings(self) -> Mapping[int, list[Pass]]:
        """Every pass that served each item, in order, with those beyond what it needs."""
        servings = defaultdict(list)
        for one in self.passes:
            if one.action == "serve":
                servings[one.street].append(one)
        for entry in self.entries:
            if entry.by and entry.task.item >= len(self.instance.streets):
                servings[entry.task.item].append(entry.by)
        return dict(servings)

    def state_of(self, item: int) -> State | None:
        """An item is served once all its tasks are, and missed if any is. None if it has none."""
        states = {entry.state for entry in self.by_item.get(item, ())}
        worst_first: tuple[State, ...] = ("missed", "to come", "served")
        return next((state for state in worst_first if state in states), None)


class _Due(NamedTuple):
    """A task on a day, and where the plan has it."""

    task: Task
    day: str = ""
    route: int | None = None
    step: int | None = None


def progress(
    instance: Instance,
    driven: Driven,
    plan: Plan | None = None,
    *,
    until: float = math.inf,
    day: str = "",
) -> Account:
    """Give each serving pass that has ended by `until` to a task that it fits.

    In a week, the tasks are those of the days that were driven, unless `day` names one.
    """
    by_vehicle = defaultdict(list)
    for one in driven.passes:
        if one.end <= until:
            by_vehicle[one.vehicle].append(one)
    indexes = {number: index for index, number in enumerate(plan.numbers)} if plan else {}
    routes = {name: indexes[n] for name, n in driven.routes.items() if n in indexes}
    dated = days_driven(instance, plan, by_vehicle, routes, driven.zone, day)
    dated.sort(key=lambda pair: pair[0].end)
    days = _days(instance, plan, {day} if day else {one_day for _, one_day in dated})
    due = [one for each in days or [""] for one in _due(instance, plan, each)]
    served = _streets_served(instance, due, dated, routes)
    steps = _steps_driven(plan, due, served, dated, routes) if plan else {}
    served |= _points_visited(instance, plan, due, dated, routes, steps)
    reached = {route: max(driving) for route, driving in steps.items() if driving}
    entries = []
    for index, (task, _, route, step) in enumerate(due):
        is_ahead = route is not None and step is not None and step > reached.get(route, -1)
        state: State = "served" if index in served else "to come" if is_ahead else "missed"
        length = instance.streets[task.item].cost if task.item < len(instance.streets) else 0
        entries.append(Entry(task, state, length, route, step, served.get(index)))
    return Account(instance, tuple(entries), tuple(one for one, _ in dated), reached, days)


def _days(instance: Instance, plan: Plan | None, driven: set[str]) -> tuple[str, ...]:
    """Until anything is driven, a week is at its first day with routes."""
    planned = {route.day for route in plan.routes} if plan else set()
    first = [day for day in instance.fleet.week if day in planned] or instance.fleet.week
    return tuple(day for day in instance.fleet.week if day in driven) or tuple(first[:1])


def _due(instance: Instance, plan: Plan | None, day: str) -> Iterator[_Due]:
    left = {item: list(tasks) for item, tasks in instance.tasks_by_item.items()}
    planned = set[int]()
    for index, route in enumerate(plan.routes if plan else ()):
        planned.update(instance.items_on(route))
        for number, step in enumerate(route.steps if route.day == day else ()):
            item = instance.item_of(step)
            if item is None or not (tasks := left.get(item)):
                continue
            part, arc = step.part if item in instance.workloads else 0, step.move.arc
            task = min(tasks, key=lambda t: (t.part != part, arc not in t.arcs, len(t.arcs)))
            tasks.remove(task)
            yield _Due(task, day, index, number)
    for item, tasks in left.items():
        for task in tasks:
            may_be_today = any(day in pattern for pattern in task.patterns or [(day,)])
            if not day or (may_be_today and item not in planned):
                yield _Due(task, day)


def _fits(instance: Instance, task: Task, one: Pass) -> bool:
    """A one-way street that was served the wrong way is served all the same."""
    street = instance.streets[one.street]
    is_either_way = street.one_way or street.tail == street.head
    return is_either_way or 2 * one.street + (not one.forward) in task.arcs


def _streets_served(
    instance: Instance,
    due: Sequence[_Due],
    dated: Iterable[tuple[Pass, str]],
    routes: Mapping[str, int],
) -> dict[int, Pass]:
    """The pass that served each task, by index. A vehicle's passes go to its own route first."""
    waiting = defaultdict(list)
    for index, one_due in enumerate(due):
        waiting[one_due.task.item, one_due.day].append(index)
    serving = [(one, day) for one, day in dated if one.action == "serve"]
    served = {}
    for is_own_only in (True, False):
        spare = []
        for one, day in serving:
            if not (tasks := waiting.get((one.street, day))):
                continue
            fitting = [index for index in tasks if _fits(instance, due[index].task, one)]
            # A task that takes either direction is kept for a pass that fits no other.
            fewest = min((len(due[index].task.arcs) for index in fitting), default=0)
            fitting = [index for index in fitting if len(due[index].task.arcs) == fewest]
            if is_own_only:
                fitting = [i for i in fitting if due[i].route == routes.get(one.vehicle, -1)]
            if fitting:
                served[fitting[0]] = one
                tasks.remove(fitting[0])
            else:
                spare.append((one, day))
        serving = spare
    return served


def _steps_driven(
    plan: Plan,
    due: Sequence[_Due],
    served: Mapping[int, Pass],
    dated: Iterable[tuple[Pass, str]],
    routes: Mapping[str, int],
) -> dict[int, dict[int, Pass]]:
    """For each route, the pass that drove each step.

    A vehicle is known by one route, but is also on any other of which it served over half.
    """
    sizes = Counter(one.route for one in due)
    shares = Counter((one.vehicle, due[index].route) for index, one in served.items())
    pairs = {*routes.items(), *(key for key, n in shares.items() if 2 * n > sizes[key[1]])}
    passes = defaultdict(list)
    for one, day in dated:
        passes[one.vehicle, day].append(one)
    steps = defaultdict[int, dict[int, Pass]](dict)
    for vehicle, index in sorted((name, index) for name, index in pairs if index is not None):
        route = plan.routes[index]
        steps[index] |= followed(plan.instance, route, passes[vehicle, route.day])
    return dict(steps)


def _points_visited(
    instance: Instance,
    plan: Plan | None,
    due: Sequence[_Due],
    dated: Sequence[tuple[Pass, str]],
    routes: Mapping[str, int],
    steps: Mapping[int, Mapping[int, Pass]],
) -> dict[int, Pass]:
    """A point is visited by a pass by it, but not by one that the plan has for something else."""
    if not instance.points:
        return {}
    near = defaultdict[tuple[int | str, str], list[Pass]](list)
    for one, day in dated:
        street = instance.streets[one.street]
        for place in (2 * one.street + (not one.forward), street.tail, street.head):
            near[place, day].append(one)
    planned = {one: (r, n) for r, driving in steps.items() for n, one in driving.items()}
    visited = {}
    for index, (task, day, route, step) in enumerate(due):
        if (point := task.item - len(instance.streets)) < 0:
            continue
        on, junction = instance.placed_points[point][0], instance.points[point].at
        places: Sequence[int | str] = [junction] if junction else instance.workload(task.item).arcs
        if not junction and instance.streets[on].tail == instance.streets[on].head:
            places = 2 * on, 2 * on + 1
        passes = sorted((one for p in places for one in near[p, day]), key=lambda one: one.end)
        if plan and route is not None and step is not None:
            # The visit follows the step that brings the vehicle there.
            before = plan.routes[route].steps
            came = next((n for n in range(step, -1, -1) if before[n].street is not None), 0)
            passes = [
                one
                for one in passes
                for its_route, its_step in [
                    planned.get(one, (routes.get(one.vehicle, route), came))
                ]
                if its_route == route and its_step >= came
            ]
        if passes:
            visited[index] = passes[0]
    return visited
