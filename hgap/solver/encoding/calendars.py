"""The days that each task may have, and the penalties that keep days in zones or as they were."""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Flags, Ints
from hgap.model import Plan
from hgap.model.rules.week import street_days
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.encoding.week import ABSENT, Visit
from hgap.solver.encoding.zones import zoned_days
from hgap.solver.kernels.soft_constraints import Lists
from hgap.solver.rich.problem import NO_GROUP, NOT_THAT_DAY, Calendar

# As multiples of the mean cost of driving a task.
ZONE_PENALTY = 4.0
"""For a visit on another day than its zone's."""
LETTER_PENALTY = 6.0
"""For a visit on a day that the street did not have before, since every house must be told."""


class Days(NamedTuple):
    calendar: Calendar
    penalty: Ints
    """[task, day]"""
    first: Ints
    """By task: its day in the first solution, or ABSENT."""


def days_of(encoding: Encoding) -> Days:
    """With no week, there is one day, which every task has."""
    tasks, week, like = encoding.problem.tasks, encoding.week, encoding.preferences.like
    if week is None:
        return Days(_calendar(tasks, []), np.zeros((tasks, 1), np.int64), np.zeros(tasks, np.int64))
    days, streets = encoding.instance.fleet.week, encoding.task_arcs[::2] // 2
    allowed = np.zeros((tasks, len(days)), bool)
    visits = [visit for own in week.patterns.values() for pattern in own for visit in pattern]
    allowed[tuple(np.array(visits).T)] = True
    dealt = Plan(encoding.instance, encoding.earlier_routes)
    first = week.days_like(dealt) if like else zoned_days(encoding, week)
    is_usual = np.zeros((len(encoding.instance.streets), len(days)), bool)
    if like:
        rate, earlier = LETTER_PENALTY, street_days(like)
        is_usual[streets] = [[d in earlier.get(s, ()) for d in days] for s in streets.tolist()]
        is_usual[~is_usual.any(axis=1)] = True
    else:
        rate = ZONE_PENALTY * encoding.preferences.territories
        is_usual[streets[first != ABSENT], first[first != ABSENT]] = True
    penalties = round(rate * encoding.arcs.cost[encoding.task_arcs].mean()) * ~is_usual[streets]
    groups = [own for own in week.patterns.values() if _is_a_group(own)]
    return Days(_calendar(tasks, groups), np.where(allowed, penalties, NOT_THAT_DAY), first)


def _is_a_group(patterns: list[list[Visit]]) -> bool:
    """One task that may have any of some days needs none, nor do tasks that have no choice."""
    return len(patterns) > 1 and len({task for own in patterns for task, _ in own}) > 1


def _calendar(tasks: int, groups: list[list[list[Visit]]]) -> Calendar:
    group, patterns = np.full(tasks, NO_GROUP), [pattern for own in groups for pattern in own]
    for number, own in enumerate(groups):
        group[[task for pattern in own for task, _ in pattern]] = number
    visits = Lists(
        np.array([0, *accumulate(map(len, patterns))], np.uint32),
        np.array([8 * task + day for own in patterns for task, day in own], np.uint32),
    )
    return Calendar(group, np.array([0, *accumulate(map(len, groups))], np.int64), visits)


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
    return Calendar(group, np.append(0, np.cumsum(sizes[is_kept])), lists)
