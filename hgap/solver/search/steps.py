"""Deadlines that many tasks share are met one at a time, while all that may wait is set aside.

A route that is late pays only once for all the deadlines that it misses, so one penalty on lateness
is a poor guide to them.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from hgap.jit.arrays import UNLIMITED, Flags, Ints
from hgap.solver.encoding.calendars import with_their_groups
from hgap.solver.kernels.problem import Visits, route_numbers
from hgap.solver.kernels.rules import CLOSES, DAY, DURATION
from hgap.solver.kernels.soft_constraints import NONE
from hgap.solver.search.drafts import drafts_of, solution_from
from hgap.solver.search.goals import Goal
from hgap.solver.search.warm_start import fitted

SHARED_BY = 0.05
"""The share of the tasks that makes a deadline worth a step of its own."""
EARLY = 0.8
"""Of the last limit on time. With no deadline before that, the work is better done as it comes."""


class Step(NamedTuple):
    goal: Goal
    is_aside: Flags
    """By visit: the tasks that its solutions leave out."""

    def part_of(self, solution: Visits) -> Visits:
        """Its vehicles unload when they must."""
        if not self.goal.is_partial:
            return solution
        problem = self.goal.encoding.problem
        is_site = (problem.first_site <= solution) & (solution < problem.first_depot)
        kept = solution[~(self.is_aside[solution] | is_site)]
        return solution_from(problem, self.goal.rules, drafts_of(problem, kept))

    def completed(self, part: Visits, earlier: Visits) -> Visits:
        """Each route goes on with what was set aside from the earlier one that it is most like."""
        if not self.goal.is_partial:
            return part
        problem = self.goal.encoding.problem
        aside = earlier[self.is_aside[earlier] | (earlier >= problem.first_depot)]
        heads, tails = drafts_of(problem, part), drafts_of(problem, aside)
        for head, tail in _pairs(self.goal, part, earlier):
            visits = heads[head].visits
            while visits[-1] >= problem.first_site:
                visits.pop()
            visits += tails[tail].visits
            tails[tail].visits.clear()
        return fitted(self.goal, heads + tails).solution


def steps_to(goal: Goal) -> Iterator[Step]:
    """For each shared deadline, and then the shift: keeping what is due before, and meeting it."""
    problem, dues = goal.encoding.problem, goal.timing[0, :, CLOSES] + goal.timing[0, :, DURATION]
    visits = np.arange(len(dues))
    is_task, is_vehicle = visits < problem.first_site, visits >= problem.first_depot
    times, counts = np.unique(dues[is_task & goal.is_due], return_counts=True)
    shift, met = int(dues[is_vehicle].max()), 0
    limits = times[(counts >= SHARED_BY * problem.first_site) & (times < shift)].tolist()
    if not limits or limits[0] > EARLY * min(shift, dues[is_task].max()):
        return
    for limit in [*limits, shift] if goal.is_due[is_vehicle].all() else limits:
        before, is_last = _before(goal, dues, limit), limit == shift
        if ((met < dues) & (dues < limit) & ~is_vehicle).any():
            yield _step(before, dues >= limit)
        is_target, met = (is_vehicle if is_last else is_task) & (dues == limit), limit
        is_later = (dues > limit) & (not is_last)
        yield _step(replace(before, is_target=is_target, floor=limit), is_later)


def _before(goal: Goal, dues: Ints, time: int) -> Goal:
    timing = goal.timing.copy()
    timing[:, dues >= time, CLOSES] = UNLIMITED
    return replace(goal, timing=timing)


def _step(goal: Goal, is_later: Flags) -> Step:
    """Pinned tasks stay, or they might return on another route. A street's visits of a week go or
    stay together, since it may choose its days anew.
    """
    problem, soft, group = goal.encoding.problem, goal.encoding.soft, goal.encoding.calendar.group
    may_wait = is_later[: problem.first_site : 2] & is_later[1 : problem.first_site : 2]
    may_wait &= soft.pin == NONE if soft else True
    may_wait = ~with_their_groups(group, ~may_wait)
    may_wait &= not may_wait.all()
    is_aside = np.pad(np.repeat(may_wait, 2), (0, len(is_later) - problem.first_site))
    return Step(replace(goal, is_partial=bool(may_wait.any())), is_aside)


def _pairs(goal: Goal, part: Visits, earlier: Visits) -> Iterator[tuple[int, int]]:
    """Routes of one day: above all of one vehicle, and then with most tasks in common."""
    problem, day = goal.encoding.problem, goal.rules.traits[:, DAY]
    new, old = (s[s >= problem.first_depot] - problem.first_depot for s in (part, earlier))
    is_task, was_on = part < problem.first_site, np.zeros(len(problem.entry), np.int64)
    was_on[earlier >> 1] = route_numbers(problem, earlier)
    likeness = (new[:, None] == old) * (1 + problem.tasks)
    np.add.at(likeness, (route_numbers(problem, part)[is_task], was_on[part[is_task] >> 1]), 1)
    is_same_day = day[new[:, None]] == day[old]
    weights = csr_array(1 + (1 + likeness) * is_same_day)
    pairs = zip(*csgraph.min_weight_full_bipartite_matching(weights, maximize=True), strict=True)
    return (pair for pair in pairs if is_same_day[pair])
