"""The tasks that a search may move, and which of them a plan's routes serve."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from hgap.jit.arrays import Flags, Ints
from hgap.model import Instance, Move, Plan, Route
from hgap.model.plan import gaps_on
from hgap.model.preferences import Preferences
from hgap.network.graph import ALONG, AT_JUNCTION, NO_ARC, Spots
from hgap.solver.encoding.spots import arcs_at, variants_of
from hgap.solver.encoding.week import WeekTasks, day_tasks, week_tasks
from hgap.text.numbers import tidy

_Work = tuple[int, int]
"""An item, and which of its workloads."""


class FreeTasks:
    """The instance's tasks, less those of locked routes. In a week, each is here once a visit."""

    def __init__(self, instance: Instance, preferences: Preferences, open_days: list[str]) -> None:
        self._instance, like, variants = instance, preferences.like, variants_of(instance)
        routes = like.routes if preferences.alone and like else preferences.locked
        counts, shut = variants.counts.tolist(), _pinned_to(instance, preferences.locked)
        self.week: WeekTasks | None = None
        """It is there too on a single day, if some point has variants."""
        if instance.fleet.week and not preferences.alone:
            days = ([r for r in routes if r.day == day] for day in instance.fleet.week)
            made = [pair for day in days for pair in zip(day, _served(instance, day), strict=True)]
            self.week = week_tasks(instance, made, open_days, counts, shut)
        else:
            is_served = np.zeros(len(instance.tasks), bool)
            is_served[[number for each in _served(instance, routes) for number in each]] = True
            numbers = np.flatnonzero(is_served == preferences.alone).tolist()
            numbers = (
                [n for n in numbers if instance.tasks[n].item not in shut] if shut else numbers
            )
            by_item = gaps_on(instance, routes[0]) if preferences.alone else {}
            gaps = [by_item.get(instance.tasks[number].item, 1) for number in numbers]
            chosen = [0] * len(numbers)
            if any(counts[number] > 1 for number in numbers):
                self.week = day_tasks(instance, numbers, gaps, counts)
        if self.week:
            numbers, gaps, chosen = (column.tolist() for column in self.week[:3])
        self.each = [instance.tasks[number] for number in numbers]
        self.items = np.array([task.item for task in self.each], np.int64)
        spots = variants.spots[variants.first[numbers] + np.array(chosen, np.int64)]
        self.spots = Spots(*spots.reshape(-1, 3).T)
        """Of each task visit, as are the next two."""
        self.arcs = arcs_at(instance, self.spots.kind, self.spots.place)
        self.is_street = self.spots.kind == ALONG
        self.demands = [[task.demand for task in self.each]]
        """[load, task]"""
        self.demands += ([t.demands[n] for t in self.each] for n in range(len(instance.load_names)))
        if instance.fleet.demand_per_day:
            self.demands = [
                [tidy(amount * gap) for amount, gap in zip(row, gaps, strict=True)]
                for row in self.demands
            ]

    def served(self, by_arc: Sequence[float], of_dwell: Callable[[float], float]) -> list[float]:
        """A figure for each task visit: that of its arc if it serves a street, and of its stops."""
        pairs = zip(self.arcs.tolist(), self.is_street.tolist(), strict=True)
        figures = [by_arc[arc] if is_street else 0 for arc, is_street in pairs]
        for number, task in enumerate(self.each if self._instance.dwells else ()):
            for visit in (2 * number, 2 * number + 1):
                figures[visit] = tidy(figures[visit] + of_dwell(task.dwell))
        return figures

    @cached_property
    def moves(self) -> list[Move]:
        """The step that each task visit stands for."""
        first_point, arcs = len(self._instance.streets), self.arcs.tolist()
        return [
            Move("serve", task.item, not arc & 1, task.part)
            if task.arcs
            else Move.visit(task.item - first_point)
            for number, task in enumerate(self.each)
            for arc in arcs[2 * number : 2 * number + 2]
        ]

    def lacking(self, can: Flags) -> list[int]:
        """The items that cannot be served by the task visits that `can`."""
        tasks = np.flatnonzero(~can.reshape(len(self.each), -1).any(axis=1))
        if self.week and len(tasks):
            lacking = set(tasks.tolist())
            return [
                item
                for item, patterns in self.week.patterns.items()
                if all(any(task in lacking for task, _ in pattern) for pattern in patterns)
            ]
        return list(dict.fromkeys(self.items[tasks].tolist()))

    def days_like(self, plan: Plan) -> Ints:
        """Each task's day in the pattern, and the variant, that is most like the plan's."""
        assert self.week is not None
        alike: set[tuple[int, str]] = set()
        if self.week.variants.any():
            takers, ways = defaultdict(list), self._ways()
            for visit in np.flatnonzero(~self.is_street).tolist():
                takers[self.each[visit >> 1].item, ways[visit]].append(visit >> 1)
            for route in plan.routes:
                for (item, _), way in _work_on(self._instance, route):
                    alike.update((task, route.day) for task in takers.get((item, way), ()))
        return self.week.days_like(plan, alike)

    def visits_of(self, routes: Sequence[Route]) -> list[list[int]]:
        """The task visits of each route, in a week by the patterns most like the routes'."""
        if not routes:
            return []
        instance, ways = self._instance, self._ways()
        every = [
            (v, (t.item, t.part), ways[v]) for v in range(len(ways)) for t in [self.each[v >> 1]]
        ]
        if not self.week:
            return _matched(instance, every, routes)
        days = self.days_like(Plan(instance, tuple(routes))).tolist()
        served: list[list[int]] = [[] for _ in routes]
        for number, day in enumerate(self.week.days or [None]):
            indexes = [index for index, route in enumerate(routes) if day in (None, route.day)]
            visits = [one for one in every if days[one[0] >> 1] == number]
            found = _matched(instance, visits, [routes[index] for index in indexes])
            for index, its_visits in zip(indexes, found, strict=True):
                served[index] = its_visits
        return served

    def _ways(self) -> list[int]:
        """The arc that each task visit serves or comes by, if that matters."""
        ways: list[int] = np.where(self.spots.kind < AT_JUNCTION, self.arcs, NO_ARC).tolist()
        return ways


def _pinned_to(instance: Instance, locked: Sequence[Route]) -> set[int]:
    """The items that no other route may serve. Only best effort lets these routes lack any."""
    names = {instance.items[item].route for route in locked for item in instance.items_on(route)}
    return {item for name in names for item in instance.pins.get(name, ())}


def _work_on(instance: Instance, route: Route) -> Iterator[tuple[_Work, int]]:
    """What each step serves or visits, and the arc that it serves or came by."""
    way = NO_ARC
    for step in route.steps:
        if step.street is not None:
            way = 2 * step.street + (not step.forward)
        elif step.action == "unload":
            way = NO_ARC
        if (item := instance.item_of(step)) is not None:
            yield (item, step.part if step.action == "serve" else 0), way


def _served(instance: Instance, routes: Sequence[Route]) -> list[list[int]]:
    """Which of the instance's tasks each route makes."""
    every = [
        (2 * number + turn, (task.item, task.part), (task.arcs or (NO_ARC,))[-turn])
        for number, task in enumerate(instance.tasks if routes else ())
        for turn in (0, 1)
    ]
    return [[visit >> 1 for visit in visits] for visits in _matched(instance, every, routes)]


def _matched(
    instance: Instance, visits: Sequence[tuple[int, _Work, int]], routes: Sequence[Route]
) -> list[list[int]]:
    """The task visit of each step with work on each route, but for those that are not needed."""
    choices = defaultdict(list)
    for visit, work, way in visits:
        choices[work].append((way, visit))
    served: list[list[int]] = [[] for _ in routes]
    for route, found in zip(routes, served, strict=True):
        for work, way in _work_on(instance, route):
            if left := choices[work]:
                _, visit = min(left, key=lambda choice: choice[0] != way)
                left[:] = [choice for choice in left if choice[1] // 2 != visit // 2]
                found.append(visit)
    return served
