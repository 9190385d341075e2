"""Periodic service: a street that loses all its visits of a week chooses its days anew.

Without `Rules` there are no `Patterns`, and numba drops the whole body of each function.
"""

import math
from typing import NamedTuple

import numpy as np

from hgap.jit import inline, step
from hgap.jit.arrays import Floats, Ints, signed
from hgap.solver.kernels.insertion import NOWHERE, Insertion, Request, best_insertion
from hgap.solver.kernels.neighbours import Neighbours
from hgap.solver.kernels.penalties import Penalties
from hgap.solver.kernels.problem import Problem, Visits, travel_cost
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import ABSENT, Changes, Places, Routes, touch
from hgap.solver.kernels.rules import ANY_DAY, Rules, day_of
from hgap.solver.kernels.soft_constraints import Lists

NO_GROUP = -1
PATTERN_BLINK = 0.03
FEWEST_LOOSENED, MOST_LOOSENED = 2, 7
TRAIL_RATE = 0.6
"""How often the loose streets lie end to end, and not round one. A route that loses a trail has a
short cut, and another day's can take it whole."""
SKIP_RATE = 0.2
"""How often one of the streets round the first is spared."""
_ADJACENT = 48
"""So many of a task's neighbours hold the visits of the streets that meet it."""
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
    """What the best insertion of each visit adds, or NaN."""
    found: Ints
    """[visit]: the other fields of that `Insertion`."""


def new_patterns(calendar: Calendar) -> Patterns:
    tasks, groups = len(calendar.group), len(calendar.first_pattern)
    state, day = np.zeros(groups, np.int64), np.zeros(tasks, np.int64)
    return Patterns(calendar, state, day, np.zeros(8 * tasks), np.zeros((8 * tasks, 6), np.int64))


@inline
def has_groups(patterns: Patterns | None) -> bool:
    """Whether some tasks may be on no route."""
    if patterns is None:
        return False
    return len(patterns.calendar.first_pattern) > 1


@inline
def loosen(
    problem: Problem,
    patterns: Patterns | None,
    neighbours: Neighbours,
    routes: Routes,
    changes: Changes,
    places: Places,
    near: Visits,
    rng: Rng,
) -> int:
    """Perhaps remove all visits of a few streets. Give the number removed."""
    if patterns is None:
        return 0
    calendar, count = patterns.calendar, 0
    if calendar.group[near[0]] == NO_GROUP or uniform(rng) >= calendar.loosen_rate:
        return 0
    streets = FEWEST_LOOSENED + below(rng, MOST_LOOSENED - FEWEST_LOOSENED + 1)
    if uniform(rng) < TRAIL_RATE:
        visit = 2 * signed(near[0]) + below(rng, 2)
        for _ in range(streets):
            count = _free(patterns, routes, changes, places, visit >> 1, count)
            adjacent = neighbours.near[visit >> 1, 1:_ADJACENT]
            # A street whose days are given has no group to name its other visits.
            for task in adjacent:
                if calendar.group[task] == NO_GROUP and _is_alike(problem, visit >> 1, task):
                    count = _free(patterns, routes, changes, places, signed(task), count)
            visit = _onward(problem, calendar, visit, adjacent, rng)
        return count
    for task in near:
        if count == 0 or uniform(rng) >= SKIP_RATE:
            before, count = count, _free(patterns, routes, changes, places, signed(task), count)
            streets -= count > before
            if streets == 0:
                break
    return count


@inline
def _is_alike(problem: Problem, task: int, other: int) -> bool:
    """Whether two tasks have the same ends."""
    entry, exit_ = problem.entry, problem.exit
    return bool(entry[2 * task] == entry[2 * other] and exit_[2 * task] == exit_[2 * other])


@inline
def _onward(problem: Problem, calendar: Calendar, visit: int, adjacent: Visits, rng: Rng) -> int:
    """A visit to one of the nearest other streets ahead, or else the same visit."""
    group, salt, best, least = calendar.group[visit >> 1], uniform(rng), visit, np.inf
    for task in adjacent:
        if (group != NO_GROUP and calendar.group[task] == group) or _is_alike(
            problem, visit >> 1, task
        ):
            continue
        for following in (2 * signed(task), 2 * signed(task) + 1):
            # Ties go by where a street leads, so that one with more visits is no likelier.
            draw = salt * (problem.exit[following] + 1)
            away = travel_cost(problem, visit, following) + draw - math.floor(draw)
            if away < least:
                best, least = following, away
    return best


@inline
def _free(
    patterns: Patterns, routes: Routes, changes: Changes, places: Places, task: int, count: int
) -> int:
    """Remove a task, or all of its group. Give the new number of removed tasks."""
    calendar, first, end = patterns.calendar, 0, 1
    group = calendar.group[task]
    if group != NO_GROUP:
        patterns.state[group] = _LOOSE
        first, end = _visits_of(calendar, group)
    for place in range(first, end):
        member = task if group == NO_GROUP else signed(calendar.visits.items[place] >> 3)
        route = signed(places.route[member])
        if route != ABSENT and _take_out(routes, route, member):
            touch(changes, route)
            changes.removed[count] = 2 * member
            count += 1
    return count


@inline
def loosen_absent(patterns: Patterns | None, places: Places, task: int) -> bool:
    """Say whether a task that is on no route may join one: its street must have no visit at all."""
    if patterns is None or patterns.calendar.group[task] == NO_GROUP:
        return True
    group = patterns.calendar.group[task]
    first, end = _visits_of(patterns.calendar, group)
    for visit in patterns.calendar.visits.items[first:end]:
        if places.route[visit >> 3] != ABSENT:
            return False
    patterns.state[group] = _LOOSE
    return True


@inline
def worth_of_group(rules: Rules, patterns: Patterns, task: int) -> int:
    """That of the most valuable pattern of a task's group."""
    calendar, most = patterns.calendar, 0
    group, lists = calendar.group[task], calendar.visits
    for pattern in range(calendar.first_pattern[group], calendar.first_pattern[group + 1]):
        worth = 0
        for visit in lists.items[lists.first[pattern] : lists.first[pattern + 1]]:
            worth += rules.worth[2 * signed(visit >> 3)]
        most = max(most, worth)
    return most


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
    lowest, count = calendar.first_pattern[group], calendar.first_pattern[group + 1]
    count -= lowest
    # The first of equals wins, so each may be the first.
    offset = below(rng, count)
    for turn in range(offset, offset + count):
        pattern = lowest + (turn - count if turn >= count else turn)
        span, change = (signed(lists.first[pattern]), signed(lists.first[pattern + 1])), 0.0
        for visit in lists.items[span[0] : span[1]]:
            if np.isnan(patterns.change[visit]):
                request = Request(2 * signed(visit >> 3), signed(visit & 7), penalties)
                place = best_insertion(
                    problem, rules, neighbours, routes, changes, request, least, False, rng
                )
                _remember(patterns, visit, place)
            change += patterns.change[visit]
            if change >= least:
                break
        if change < least and (best[1] == NOWHERE or uniform(rng) >= PATTERN_BLINK):
            best, least = span, change
    return best


@inline
def _remember(patterns: Patterns, visit: int, place: Insertion) -> None:
    patterns.change[visit], row = place.change, patterns.found[visit]
    row[0], row[1], row[2], row[3], row[4], row[5] = place[1:]


@inline
def remembered(patterns: Patterns | None, first: int, place: int) -> Insertion:
    """What `choose_pattern` found for one of its range, or else an insertion after NOWHERE.

    It holds until that day's routes change. A pattern lists its visits day by day.
    """
    unknown = Insertion(0.0, NOWHERE, NOWHERE, 0, False, 0, 0)
    if patterns is None or place < 0:
        return unknown
    visits = patterns.calendar.visits.items
    if place > first and visits[place - 1] & 7 == visits[place] & 7:
        return unknown
    change, row = patterns.change[visits[place]], patterns.found[visits[place]]
    return Insertion(change, row[0], row[1], row[2], row[3] > 0, row[4], row[5])
