"""Move tasks between the routes of a solution, with no regard to cost. The search does the rest."""

from collections import Counter

import numpy as np

from hgap.jit.arrays import Ints
from hgap.solver.kernels.problem import Problem, Visits, route_numbers, travel_costs
from hgap.solver.kernels.soft_constraints import NONE


def has_pins(problem: Problem) -> bool:
    return problem.soft is not None and problem.soft.pin.max() != NONE


def gathered(problem: Problem, solution: Visits) -> Visits:
    """Give each pin a route: the one that has most of it, or a new one from any depot."""
    assert problem.soft is not None
    is_task, is_depot = solution < problem.first_site, solution >= problem.first_depot
    tour, depots = solution[is_task], solution[is_depot].tolist()
    routes, pins = route_numbers(problem, solution)[is_task], problem.soft.pin[tour >> 1]
    shares = Counter(zip(pins[pins != NONE].tolist(), routes[pins != NONE].tolist(), strict=True))
    route_of: dict[int, int] = {}
    unpinned = set(range(len(depots)))
    for (pin, route), _ in shares.most_common():
        if pin not in route_of and route in unpinned:
            route_of[pin] = route
            unpinned.remove(route)
    for pin, route in shares:
        if pin not in route_of and len(depots) < problem.vehicles.sum():
            route_of[pin] = len(depots)
            depots.append(depots[route])
        elif pin not in route_of:
            route_of[pin] = unpinned.pop()
    routes[pins != NONE] = [route_of[pin] for pin in pins[pins != NONE].tolist()]
    return solution_of(problem, tour, routes, np.array(depots))


def solution_of(problem: Problem, tour: Visits, routes: Ints, depots: Ints) -> Visits:
    """Each task on its given route, in the tour's order. A vehicle unloads when it must."""
    order = np.argsort(routes, kind="stable")
    used, starts = np.unique(routes[order], return_index=True)
    unloads = problem.first_site < problem.first_depot
    parts: list[Visits] = []
    for depot, tasks in zip(depots[used], np.split(tour[order], starts[1:]), strict=True):
        parts += [
            np.array([depot]),
            with_unloads(problem, tasks, depot) if unloads else tasks,
        ]
    return np.concatenate(parts).astype(np.uint32)


def with_unloads(problem: Problem, tasks: Visits, depot: int) -> Visits:
    ends, load = [], 0
    for position, demand in enumerate(problem.demand[tasks].tolist()):
        if load + demand > problem.capacity:
            ends.append(position)
            load = 0
        load += demand
    places = np.array(ends + [len(tasks)] * (load > 0), np.int64)
    sites = np.arange(problem.first_site, problem.first_depot)
    before, after = tasks[places - 1, None], np.append(tasks, depot)[places, None]
    ways = travel_costs(problem, before, sites) + travel_costs(problem, sites, after)
    return np.insert(tasks, places, sites[ways.argmin(axis=1)])
