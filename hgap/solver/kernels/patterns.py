"""Periodic service: a street that loses all its visits of a week chooses its days anew.

Without `Rules` there are no `Patterns`, and numba drops the whole body of each function.
"""

from typing import NamedTuple

import numpy as np

from hgap.jit import inline, step
from hgap.jit.arrays import Floats, Ints, signed
from hgap.solver.kernels.insertion import NOWHERE, Request, best_insertion
from hgap.solver.kernels.neighbours import Neighbours
from hgap.solver.kernels.penalties import Penalties
from hgap.solver.kernels.problem import Problem, Visits
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import ABSENT, Changes, Places, Routes, touch
from hgap.solver.kernels.rules import ANY_DAY, Rules, day_of
from hgap.solver.kernels.soft_constraints import Lists

NO_GROUP = -1
PATTERN_BLINK = 0.1
MOST_LOOSENED = 6
ITSELF = -1, 0
"""The range of visits to insert for a removed task that stands for itself."""
_KEPT, _LOOSE, _CHOSEN = range(3)


class Calendar(NamedTuple):
    """The streets that have a choice of several visits, each as a *group* of tasks.

    Each visit of a pattern is one of its group's tasks, on one day. Those that the chosen pattern
    lacks are on no route.
    """

    group: Ints
    """The group of each task, or NO_GROUP."""
    first_pattern: Ints
    """Where each group's patterns start, and where the last one's end."""
    visits: Lists
    """The visits of each pattern, as 8 * task + day."""
    loosen_rate: float
    """How often a ruin at a street with a choice of patterns takes all visits of a few streets."""


class Patterns(NamedTuple):
    """A calendar, and working space for the move at hand."""

    calendar: Calendar
    state: Ints
    """Whether each group is kept, loose or chosen again."""
    day: Ints
    """The day that each task was removed from."""
    change: Floats
    """The best insertion of each visit, or NaN."""


def new_patterns(calendar: Calendar) -> Patterns:
    tasks, groups = len(calendar.group), len(calendar.first_pattern)
    state, day = np.zeros(groups, np.int64), np.zeros(tasks, np.int64)
    return Patterns(calendar, state, day, np.zeros(8 * tasks))


@inline
def has_groups(patterns: Patterns | None) -> bool:
    """Whether some tasks may be on no route."""
    if patterns is None:
        return False
    return len(patterns.calendar.first_pattern) > 1


@inline
def loosen(
    patterns: Patterns | None,
    routes: Routes,
    changes: Changes,
    places: Places,
    near: Visits,
    rng: Rng,
) -> int:
    """Perhaps remove some tasks with the other visits of their streets. Give the number removed."""
    if patterns is None:
        return 0
    calendar, count = patterns.calendar, 0
    if calendar.group[near[0]] == NO_GROUP or uniform(rng) >= calendar.loosen_rate:
        return 0
    for nearby in near[: 1 + below(rng, MOST_LOOSENED)]:
        group, first, end = calendar.group[nearby], 0, 1
        if group != NO_GROUP:
            patterns.state[group] = _LOOSE
            first, end = _visits_of(calendar, group)
        for place in range(first, end):
            task = signed(nearby if group == NO_GROUP else calendar.visits.items[place] >> 3)
            route = signed(places.route[task])
            if route != ABSENT and _take_out(routes, route, task):
                touch(changes, route)
                changes.removed[count] = 2 * task
                count += 1
    return count


@inline
def _visits_of(calendar: Calendar, group: int) -> tuple[int, int]:
    """The range of the visits of all its patterns."""
    first = calendar.visits.first
    return first[calendar.first_pattern[group]], first[calendar.first_pattern[group + 1]]


@inline
def _take_out(routes: Routes, route: int, task: int) -> bool:
    visits, size = routes.visits[route], routes.size[route]
    for position in range(1, size + 1):
        if visits[position] >> 1 == task:
            for p in range(position, size + 1):
                visits[p] = visits[p + 1]
            routes.size[route] -= 1
            return True
    return False


@inline
def hold_days(
    problem: Problem,
    rules: Rules | None,
    patterns: Patterns | None,
    routes: Routes,
    places: Places,
    removed: Visits,
) -> None:
    """The removed visits of a pattern must go back to their days."""
    if patterns is None:
        return
    for visit in removed:
        group = patterns.calendar.group[visit >> 1]
        if group != NO_GROUP:
            vehicle = routes.visits[places.route[visit >> 1], 0]
            patterns.day[visit >> 1], patterns.state[group] = day_of(problem, rules, vehicle), _KEPT


@inline
def is_loose(patterns: Patterns | None, visit: int) -> bool:
    """Whether a removed task's street chooses its days anew."""
    if patterns is None:
        return False
    group = patterns.calendar.group[visit >> 1]
    return group != NO_GROUP and patterns.state[group] != _KEPT


@inline
def visit_at(patterns: Patterns | None, removed: int, place: int) -> tuple[int, int]:
    """One of the range to insert for a removed task, and its day."""
    if patterns is None:
        return removed, ANY_DAY
    if place >= 0:
        visit = signed(patterns.calendar.visits.items[place])
        return 2 * (visit >> 3), visit & 7
    is_free = patterns.calendar.group[removed >> 1] == NO_GROUP
    return removed, ANY_DAY if is_free else patterns.day[removed >> 1]


@step
def choose_pattern(
    problem: Problem,
    rules: Rules | None,
    patterns: Patterns | None,
    neighbours: Neighbours,
    routes: Routes,
    changes: Changes,
    removed: int,
    penalties: Penalties,
    allowance: float,
    rng: Rng,
) -> tuple[int, int]:
    """The range of visits to insert for a loose task. It runs backwards if no pattern will do.

    Visits on different days leave each other's places as they are, so their changes add up.
    """
    if patterns is None or patterns.state[patterns.calendar.group[removed >> 1]] == _CHOSEN:
        return 0, 0
    calendar, best, least = patterns.calendar, (0, NOWHERE), allowance
    group = calendar.group[removed >> 1]
    patterns.state[group] = _CHOSEN
    lists, (first, end) = calendar.visits, _visits_of(calendar, group)
    for visit in lists.items[first:end]:
        patterns.change[visit] = np.nan
    for pattern in range(calendar.first_pattern[group], calendar.first_pattern[group + 1]):
        span, change = (signed(lists.first[pattern]), signed(lists.first[pattern + 1])), 0.0
        for visit in lists.items[span[0] : span[1]]:
            if np.isnan(patterns.change[visit]):
                request = Request(2 * signed(visit >> 3), signed(visit & 7), penalties)
                patterns.change[visit] = best_insertion(
                    problem, rules, neighbours, routes, changes, request, allowance, False, rng
                ).change
            change += patterns.change[visit]
            if change >= least:
                break
        if change < least and (best[1] == NOWHERE or uniform(rng) >= PATTERN_BLINK):
            best, least = span, change
    return best
