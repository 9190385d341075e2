"""The best directions and sites for a route whose order is given, by dynamic programming."""

from hgap.jit import inline
from hgap.jit.arrays import UNLIMITED, Flags, narrow
from hgap.solver.kernels.problem import (
    Problem,
    Visits,
    best_site,
    has_sites,
    onward_cost,
    travel_cost,
)

Inner = tuple[tuple[int, int, int, int], int, bool]
"""Costs by the direction of the first task and of the last, same or turned. Then the last task,
and whether an unloading follows it."""


@inline
def _ways(problem: Problem, last: int, visit: int, unloads: bool) -> tuple[int, int, int, int]:
    """From a task as it is or turned, through the next as it is; then through the next turned."""
    same, turned = problem.service[visit], problem.service[_inverse(visit)]
    return (
        same + onward_cost(problem, last, visit, unloads),
        same + onward_cost(problem, _inverse(last), visit, unloads),
        turned + onward_cost(problem, last, _inverse(visit), unloads),
        turned + onward_cost(problem, _inverse(last), _inverse(visit), unloads),
    )


@inline
def _inverse(visit: int) -> int:
    return narrow(visit ^ 1)


@inline
def first_task(problem: Problem, visits: Visits) -> int:
    """Its position. A vehicle that sets off loaded may unload before it."""
    return 2 if visits[1] >= problem.first_site else 1


@inline
def choose_directions(problem: Problem, visits: Visits, size: int, came_turned: Flags) -> None:
    first = first_task(problem, visits)
    depot, last, unloads = visits[0], visits[first], False
    same = onward_cost(problem, depot, last, first > 1) + problem.service[last]
    turned = onward_cost(problem, depot, _inverse(last), first > 1)
    turned += problem.service[_inverse(last)]
    for p in range(first + 1, size + 1):
        visit = visits[p]
        if visit >= problem.first_site:
            came_turned[2 * p], came_turned[2 * p + 1], unloads = False, True, True
            continue
        a, b, c, d = _ways(problem, last, visit, unloads)
        came_turned[2 * p], came_turned[2 * p + 1] = turned + b < same + a, turned + d < same + c
        same, turned = min(same + a, turned + b), min(same + c, turned + d)
        last, unloads = visit, False
    same += onward_cost(problem, last, depot, unloads)
    turned += onward_cost(problem, _inverse(last), depot, unloads)
    turn = turned < same
    for p in range(size, 0, -1):
        if visits[p] < problem.first_site:
            visits[p] ^= turn
        turn = came_turned[2 * p + turn]
    if has_sites(problem):
        for p in range(1, size + 1):
            if visits[p] >= problem.first_site:
                visits[p] = best_site(problem, visits[p - 1], visits[p + 1])[1]


@inline
def inner_costs(problem: Problem, visits: Visits, size: int) -> Inner:
    """A route's tasks at their cheapest, without the legs from and to its depot."""
    start = first_task(problem, visits)
    first = last = visits[start]
    ss, st, ts, tt = problem.service[first], UNLIMITED, UNLIMITED, problem.service[_inverse(first)]
    unloads = False
    for p in range(start + 1, size + 1):
        visit = visits[p]
        if visit >= problem.first_site:
            unloads = True
            continue
        a, b, c, d = _ways(problem, last, visit, unloads)
        ss, st = min(ss + a, st + b), min(ss + c, st + d)
        ts, tt = min(ts + a, tt + b), min(ts + c, tt + d)
        last, unloads = visit, False
    return (ss, st, ts, tt), last, unloads


@inline
def home_cost(problem: Problem, depot: int, first: int, inner: Inner) -> int:
    """The cheapest route round those tasks from a depot."""
    (ss, st, ts, tt), last, unloads = inner
    same, turned = travel_cost(problem, depot, first), travel_cost(problem, depot, _inverse(first))
    return min(
        min(same + ss, turned + ts) + onward_cost(problem, last, depot, unloads),
        min(same + st, turned + tt) + onward_cost(problem, _inverse(last), depot, unloads),
    )
