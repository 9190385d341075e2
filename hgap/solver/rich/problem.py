"""The arrays of a rich problem.

A depot's visit stands for a *kind* of route: one vehicle type, from one depot, on one day. It is
left at the depot and entered at the route's end, and its service is the fixed cost. Types that may
drive the same streets share a *profile*, which has deadhead and service costs of its own.

Time follows Nagata's and Vidal's time warp: a vehicle that comes too late goes back in time, and
the search pays for that *lateness*. A shift is the window of a route's last visit.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.jit import inline
from hgap.jit.arrays import Flags, Ints, signed
from hgap.solver.kernels.problem import Problem
from hgap.solver.kernels.soft_constraints import Lists

CAPACITY, PROFILE, DAY = range(3)
OPENS, CLOSES, DURATION, WARP = range(4)
NOT_THAT_DAY = -1
NO_GROUP = -1


class RichProblem(NamedTuple):
    plain: Problem
    """What all profiles share. Its shift limits a route's cost, and it has no soft."""
    matrix: NDArray[Any]
    """[profile, from location, to location]"""
    toward: NDArray[Any]
    """[profile, to location, from location]"""
    service: Ints
    """[profile, visit]"""
    timing: Ints
    """[profile, visit]: its start OPENS and CLOSES, its DURATION, and the WARP inside it, which is
    `no_path` or more if the profile may not serve it."""
    is_watched: Flags
    """By visit. A route's *finish* is the time at which its last watched visit ends."""
    kinds: Ints
    """[kind]: its CAPACITY, PROFILE and DAY. Kinds go by day, and then by profile."""
    fleet: Ints
    """By day: the most routes."""
    day_price: Ints
    """[task, day]: a price that only steers, or NOT_THAT_DAY."""
    is_timed: bool
    may_wait: bool
    """Some window opens after the start."""


class Calendar(NamedTuple):
    """The streets that have a choice of several visits, each as a *group* of tasks.

    Each visit of a pattern is one of its group's tasks, on one day. Those that the chosen pattern
    lacks are on no route.
    """

    group: Ints
    """By task, or NO_GROUP."""
    first_pattern: Ints
    """By group, and one more."""
    visits: Lists
    """By pattern: 8 * task + day."""


@inline
def view(problem: RichProblem, kind: int) -> Problem:
    """The plain problem that a route of this kind sees."""
    plain = problem.plain
    row = problem.kinds[signed(kind) - plain.first_depot]
    return Problem(
        problem.matrix[np.uint64(row[PROFILE])],
        None,
        plain.entry,
        plain.exit,
        problem.service[np.uint64(row[PROFILE])],
        plain.surcharge,
        plain.demand,
        plain.vehicles,
        plain.tasks,
        plain.first_site,
        plain.first_depot,
        row[CAPACITY],
        plain.shift,
        plain.no_path,
        plain.balance,
        None,
    )


@inline
def trait(problem: RichProblem, kind: int, column: int) -> int:
    return problem.kinds[np.uint64(signed(kind) - problem.plain.first_depot), column]


@inline
def kinds_on(problem: RichProblem, day: int) -> tuple[int, int]:
    """The range of their visits."""
    count = len(problem.kinds) // len(problem.fleet)
    first = problem.plain.first_depot + day * count
    return first, first + count


@inline
def serve_at(timing: Ints, visit: int, arrival: int) -> tuple[int, int]:
    """When a vehicle leaves a visit, and how late it is there."""
    closes = timing[visit, CLOSES]
    leaves = min(max(arrival, timing[visit, OPENS]), closes) + timing[visit, DURATION]
    return leaves, max(0, arrival - closes) + timing[visit, WARP]
