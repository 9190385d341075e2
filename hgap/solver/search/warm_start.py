"""A first solution that follows an earlier plan, which need not fit today's streets or rules."""

from collections import defaultdict, deque
from collections.abc import Callable

import numpy as np

from hgap.jit.arrays import Ints
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.kernels.problem import Individual, Problem, Visits, measure, route_numbers, scored
from hgap.solver.kernels.soft_constraints import NONE
from hgap.solver.search.regrouping import gathered, has_pins, solution_of
from hgap.solver.search.splitting import share_depots

_GIVEN_UP = 0.1, 0.25, 0.5, 0.75, 1
"""The shares of a full route's tasks that are tried on a new route."""


def resumed(encoding: Encoding) -> Visits:
    """The earlier routes in their order. Every other task follows the nearest one of theirs."""
    problem, earlier = encoding.problem, encoding.earlier
    assert problem.soft is not None
    depots = problem.soft.home_depot
    kept = _with_vehicles(problem.vehicles, depots, problem.soft.home_weight)
    tour = np.array([visit for route in kept for visit in earlier[route]], np.uint32)
    routes = np.repeat(np.array(kept, np.int64), [len(earlier[route]) for route in kept])
    others, hosts = hosts_of(encoding, tour, np.arange(problem.tasks))
    # Tasks with no way to any of those make a route of their own, if there is a vehicle.
    spare = len(depots) if len(kept) < problem.vehicles.sum() else kept[0]
    routes = np.insert(routes, hosts + 1, np.append(routes, spare)[hosts])
    tour = np.insert(tour, hosts + 1, others)
    depots = np.append(depots, NONE)
    solution = solution_of(problem, tour, routes, problem.first_depot + np.maximum(0, depots))
    if has_pins(problem):
        solution = gathered(problem, solution)
    is_homeless = (depots[routes] == NONE).any()
    return (share_depots if is_homeless else _within_counts)(problem, solution)


def stand_in(encoding: Encoding, broken: Visits) -> Individual | None:
    """A valid plan to fall back on."""
    problem = encoding.problem

    def fit(solution: Visits) -> Individual:
        encoding.deadheads.relink(solution := _within_counts(problem, solution))
        return scored(problem, solution)

    return relieved(problem, broken, measure(problem, broken)[0], fit)


def relieved(
    problem: Problem, broken: Visits, violation: Ints, fit: Callable[[Visits], Individual]
) -> Individual | None:
    """A valid plan in which new routes take the ends of those with some `violation`."""
    assert problem.soft is not None
    is_task, is_broken = broken < problem.first_site, violation > 0
    tour, routes = broken[is_task], route_numbers(problem, broken)[is_task]
    depots = np.tile(broken[broken >= problem.first_depot].astype(np.int64), 2)
    if len(is_broken) + is_broken.sum() > problem.vehicles.sum():
        return None
    free = np.flatnonzero(is_broken[routes] & (problem.soft.pin[tour >> 1] == NONE))
    starts = np.searchsorted(routes[free], routes[free])
    ends = np.searchsorted(routes[free], routes[free], "right")
    for share in _GIVEN_UP:
        given = free[ends - np.arange(len(free)) <= np.ceil(share * (ends - starts))]
        moved = routes.copy()
        moved[given] += len(is_broken)
        if not (individual := fit(solution_of(problem, tour, moved, depots))).score.violation:
            return individual
    return None


def _within_counts(problem: Problem, solution: Visits) -> Visits:
    used = solution[solution >= problem.first_depot] - problem.first_depot
    is_short = np.bincount(used, minlength=len(problem.vehicles)) > problem.vehicles
    return share_depots(problem, solution) if is_short.any() else solution


def _with_vehicles(vehicles: Ints, depots: Ints, weights: Ints) -> list[int]:
    """The earlier routes that go on. The lightest are given up, first where a depot is short."""
    left, sure, unsure = np.append(vehicles, 0), list[int](), list[int]()
    for route in np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)].tolist():
        left[depots[route]] -= 1
        (sure if left[depots[route]] >= 0 else unsure).append(route)
    return [*sure, *unsure][: vehicles.sum()]


def hosts_of(encoding: Encoding, tour: Visits, tasks: Ints) -> tuple[Visits, Ints]:
    """The visits of those tasks that a tour lacks, and the position of the task nearest to each."""
    arcs, task_arcs = encoding.arcs, encoding.task_arcs
    lacking = np.setdiff1d(tasks, tour >> 1)
    beside = defaultdict(list)
    for tail, head in zip(arcs.tail.tolist(), arcs.head.tolist(), strict=True):
        beside[tail].append(head)
    host = dict(zip(arcs.head[task_arcs[tour]].tolist(), range(len(tour)), strict=True))
    waiting = deque(host if len(lacking) else ())
    while waiting:
        junction = waiting.popleft()
        for other in beside[junction]:
            if other not in host:
                host[other] = host[junction]
                waiting.append(other)
    hosts = [host.get(tail, NONE) for tail in arcs.tail[task_arcs[2 * lacking]].tolist()]
    return (2 * lacking).astype(np.uint32), np.array(hosts, np.int64)
