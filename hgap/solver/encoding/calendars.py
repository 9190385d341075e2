"""The days that each task may have, and the penalties that keep days in zones or as they were."""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Flags, Ints
from hgap.model import Instance, Plan
from hgap.model.preferences import Preferences
from hgap.model.rules.week import item_days
from hgap.network.graph import Arcs
from hgap.solver.encoding.tasks import FreeTasks
from hgap.solver.encoding.week import ABSENT, Visit
from hgap.solver.encoding.zones import zoned_days
from hgap.solver.kernels.patterns import NO_GROUP, Calendar
from hgap.solver.kernels.problem import Problem
from hgap.solver.kernels.rules import NOT_THAT_DAY
from hgap.solver.kernels.soft_constraints import Lists

# As multiples of the mean cost of driving a task.
ZONE_PENALTY = 4.0
"""For a visit on another day than its zone's."""
LETTER_PENALTY = 6.0
"""For a visit on a day that the street did not have before, since every house must be told."""

LOOSEN_RATE = 0.9
CITY_LOOSEN_RATE = 0.2
"""Where patterns only keep a street's passes on one day, a city gains more from the other moves."""
_CITY_TASKS = 3000


class Days(NamedTuple):
    calendar: Calendar
    penalty: Ints
    """[task, day]"""
    first: Ints
    """Each task's day in the first solution, or ABSENT."""


def days_of(
    instance: Instance,
    preferences: Preferences,
    tasks: FreeTasks,
    problem: Problem,
    arcs: Arcs,
    dealt: Plan,
) -> Days:
    """`dealt` is the plan to stay like, with days. With no week, there is one day for all."""
    count, week, like = problem.tasks, tasks.week, preferences.like
    if week is None:
        return Days(_calendar(count, []), np.zeros((count, 1), np.int64), np.zeros(count, np.int64))
    is_whole = bool(week.days) and instance.fleet.best_effort
    groups = [choices for choices in week.patterns.values() if _is_a_group(choices, is_whole)]
    if not (days := week.days):
        return Days(
            _calendar(count, groups), np.zeros((count, 1), np.int64), tasks.days_like(dealt)
        )
    items, allowed = tasks.items, np.zeros((count, len(days)), bool)
    visits = [visit for choices in week.patterns.values() for p in choices for visit in p]
    allowed[tuple(np.array(visits).T)] = True
    first = tasks.days_like(dealt) if like else zoned_days(instance, problem, arcs, tasks)
    is_usual = np.zeros((len(instance.items), len(days)), bool)
    if like:
        rate, earlier = LETTER_PENALTY, item_days(like)
        is_usual[items] = [[d in earlier.get(i, ()) for d in days] for i in items.tolist()]
        is_usual[~is_usual.any(axis=1)] = True
    else:
        rate = ZONE_PENALTY if preferences.territories else 0
        is_usual[items[first != ABSENT], first[first != ABSENT]] = True
    penalties = round(rate * arcs.cost[tasks.arcs].mean()) * ~is_usual[items]
    return Days(_calendar(count, groups), np.where(allowed, penalties, NOT_THAT_DAY), first)


def _is_a_group(patterns: list[list[Visit]], is_whole: bool) -> bool:
    """One task that may have any of some days needs none, nor do tasks that have no choice.

    Unless their street `is_whole`, and is served on all its days or on none.
    """
    return (is_whole or len(patterns) > 1) and len({task for p in patterns for task, _ in p}) > 1


def _calendar(tasks: int, groups: list[list[list[Visit]]]) -> Calendar:
    group, patterns = np.full(tasks, NO_GROUP), [p for choices in groups for p in choices]
    for number, choices in enumerate(groups):
        group[[task for pattern in choices for task, _ in pattern]] = number
    visits = Lists(
        np.array([0, *accumulate(map(len, patterns))], np.uint32),
        np.array([8 * task + day for p in patterns for task, day in p], np.uint32),
    )
    is_one_day = all(day == pattern[0][1] for pattern in patterns for _, day in pattern)
    first_pattern = np.array([0, *accumulate(map(len, groups))], np.int64)
    rate = CITY_LOOSEN_RATE if is_one_day and tasks > _CITY_TASKS else LOOSEN_RATE
    return Calendar(group, first_pattern, visits, rate)


def with_their_groups(group: Ints, is_chosen: Flags) -> Flags:
    """The chosen tasks, and all that share a group with one. `group` has that of each task."""
    return is_chosen | np.isin(group, group[is_chosen & (group != NO_GROUP)])


def part_of(calendar: Calendar, is_kept: Flags, numbers: Ints, tasks: int) -> Calendar:
    """The calendar of a region, with some of the groups. `numbers` gives their tasks' new ones."""
    sizes = np.diff(calendar.first_pattern)
    patterns = np.flatnonzero(np.repeat(is_kept, sizes))
    owners, places = calendar.visits.of(patterns)
    visits = calendar.visits.items[places].astype(np.int64)
    group = np.full(tasks, NO_GROUP)
    group[numbers[visits >> 3]] = (np.cumsum(is_kept) - 1)[calendar.group[visits >> 3]]
    first = np.searchsorted(owners, np.arange(len(patterns) + 1)).astype(np.uint32)
    lists = Lists(first, (8 * numbers[visits >> 3] + visits % 8).astype(np.uint32))
    return Calendar(group, np.append(0, np.cumsum(sizes[is_kept])), lists, calendar.loosen_rate)
