"""A first schedule that follows an earlier plan, which need not fit today's streets or rules."""

from collections import defaultdict, deque

import numpy as np

from hgap.solver.encoding import Encoding
from hgap.solver.fitting import share_depots
from hgap.solver.problem import Ints, Stops
from hgap.solver.regrouping import gathered, has_pins, schedule_of
from hgap.solver.steering import NONE


def resumed(encoding: Encoding) -> Stops:
    """The earlier routes in their order. Every other task follows the nearest one of theirs."""
    problem, earlier = encoding.problem, encoding.earlier
    assert problem.steering is not None
    depots = problem.steering.home_depot
    kept = _with_vehicles(problem.vehicles, depots, problem.steering.home_weight)
    tour = np.array([stop for route in kept for stop in earlier[route]], np.uint32)
    routes = np.repeat(np.array(kept, np.int64), [len(earlier[route]) for route in kept])
    others, hosts = hosts_of(encoding, tour, np.arange(problem.tasks))
    # Tasks with no way to any of those make a route of their own, if there is a vehicle.
    spare = len(depots) if len(kept) < problem.vehicles.sum() else kept[0]
    routes = np.insert(routes, hosts + 1, np.append(routes, spare)[hosts])
    tour = np.insert(tour, hosts + 1, others)
    depots = np.append(depots, NONE)
    schedule = schedule_of(problem, tour, routes, problem.first_depot + np.maximum(0, depots))
    if has_pins(problem):
        schedule = gathered(problem, schedule)
    used = schedule[schedule >= problem.first_depot] - problem.first_depot
    is_short = np.bincount(used, minlength=len(problem.vehicles)) > problem.vehicles
    is_homeless = (depots[routes] == NONE).any()
    return share_depots(problem, schedule) if is_short.any() or is_homeless else schedule


def _with_vehicles(vehicles: Ints, depots: Ints, weights: Ints) -> list[int]:
    """The earlier routes that go on. The lightest are given up, first where a depot is short."""
    left, sure, unsure = np.append(vehicles, 0), list[int](), list[int]()
    for route in np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)].tolist():
        left[depots[route]] -= 1
        (sure if left[depots[route]] >= 0 else unsure).append(route)
    return [*sure, *unsure][: vehicles.sum()]


def hosts_of(encoding: Encoding, tour: Stops, tasks: Ints) -> tuple[Stops, Ints]:
    """The stops of those tasks that a tour lacks, and the position of the task nearest to each."""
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
