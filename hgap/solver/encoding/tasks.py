"""The tasks that a search may move, and which of them a plan's routes serve."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from hgap.jit.arrays import Ints
from hgap.model import Instance, Plan, Route
from hgap.model.caching import per_instance
from hgap.model.graph.reach import is_restricted, servable_states
from hgap.model.graph.turn_graph import turn_graph
from hgap.model.plan import gaps_on
from hgap.model.preferences import Preferences
from hgap.solver.encoding.week import WeekTasks, week_tasks
from hgap.text.numbers import tidy


class FreeTasks:
    """The instance's tasks, less those of locked routes. In a week, each is here once a visit."""

    def __init__(self, instance: Instance, preferences: Preferences, open_days: list[str]) -> None:
        self._instance, like, states = instance, preferences.like, _task_states(instance)
        routes = like.routes if preferences.alone and like else preferences.locked
        arcs = turn_graph(instance).arc[states]
        self.week: WeekTasks | None = None
        if instance.fleet.week and not preferences.alone:
            made = [
                (route, [visit >> 1 for visit in visits])
                for day in ([r for r in routes if r.day == day] for day in instance.fleet.week)
                for route, visits in zip(day, _served_visits(arcs, day), strict=True)
            ]
            self.week = week_tasks(instance, made, open_days)
            numbers, gaps = self.week.passes, self.week.gaps.tolist()
        else:
            is_served = np.zeros(len(instance.tasks), bool)
            for visits in _served_visits(arcs, routes):
                is_served[np.array(visits, np.int64) >> 1] = True
            numbers = np.flatnonzero(is_served == preferences.alone)
            by_street = gaps_on(instance, routes[0]) if preferences.alone else {}
            gaps = [by_street.get(street, 1) for street in (arcs[2 * numbers] // 2).tolist()]
        self.items = [instance.tasks[number] for number in numbers.tolist()]
        self.states = states.reshape(-1, 2)[numbers].ravel()
        """The state of each task visit in the turn graph."""
        self.arcs = arcs.reshape(-1, 2)[numbers].ravel()
        self.demands = [task.demand for task in self.items]
        if instance.fleet.demand_per_day:
            self.demands = [tidy(a * gap) for a, gap in zip(self.demands, gaps, strict=True)]

    def visits_of(self, routes: Sequence[Route]) -> list[list[int]]:
        """The task visits of each route, in a week by the patterns most like the routes'."""
        if not (self.week and routes):
            return _served_visits(self.arcs, routes)
        days = np.repeat(self.week.days_like(Plan(self._instance, tuple(routes))), 2)
        served: list[list[int]] = [[] for _ in routes]
        for number, day in enumerate(self._instance.fleet.week):
            visits = np.flatnonzero(days == number)
            indexes = [index for index, route in enumerate(routes) if route.day == day]
            found = _served_visits(self.arcs[visits], [routes[index] for index in indexes])
            for index, places in zip(indexes, found, strict=True):
                served[index] = visits[places].tolist()
        return served


@per_instance
def _task_states(instance: Instance) -> Ints:
    """The state of each task visit in the turn graph.

    A street inside a listed manoeuvre has more states than a task has visits. It is served in the
    plainest, which keeps every plan legal, though it may pass over a cheaper one.
    """
    turns = turn_graph(instance)
    is_usable = servable_states(instance) if is_restricted(instance) else turns.is_open
    by_arc: list[list[int]] = [[] for _ in range(2 * len(instance.streets))]
    usable = np.flatnonzero(is_usable)
    for state, arc in zip(usable.tolist(), turns.arc[usable].tolist(), strict=True):
        by_arc[arc].append(state)
    states = []
    for task in instance.tasks:
        along, against = by_arc[task.arcs[0]], by_arc[task.arcs[-1]]
        is_two_way = len(task.arcs) == 2 and along and against
        states += [along[0], against[0]] if is_two_way else ((along or against) * 2)[:2]
    return np.array(states, np.int64)


def _served_visits(task_arcs: Ints, routes: Sequence[Route]) -> list[list[int]]:
    """The task visit of each serving step of each route, but for passes that are not needed."""
    choices = defaultdict(list)
    for visit, arc in enumerate(task_arcs.tolist() if routes else ()):
        choices[arc // 2].append((arc % 2, visit))
    served: list[list[int]] = [[] for _ in routes]
    for route, visits in zip(routes, served, strict=True):
        for step in route.steps:
            if step.action == "serve" and (left := choices[step.street]):
                _, visit = min(left, key=lambda choice: choice[0] == step.forward)
                left[:] = [choice for choice in left if choice[1] // 2 != visit // 2]
                visits.append(visit)
    return served
