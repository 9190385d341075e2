"""A pool of good routes that the annealer came across."""

from typing import NamedTuple

import numpy as np

from hgap.model.jit import step
from hgap.solver.plus.routes import Routes
from hgap.solver.problem import Floats, Ints, Problem, Stops


class Pool(NamedTuple):
    """A hash table by set of tasks. Of two routes for one slot, the one from the better plan stays."""

    stops: Stops
    size: Ints
    cost: Ints
    key: Ints
    merit: Floats
    """The cost of the best plan that the route was seen in."""
    task_key: Ints
    ceiling: Floats
    """Routes of dearer plans are not kept."""


def new_pool(problem: Problem, slots: int, width: int) -> Pool:
    size, cost, key = np.zeros((3, slots), np.int64)
    task_key = np.random.default_rng(0).integers(2**62, size=problem.tasks)
    return Pool(
        np.zeros((slots, width), np.uint32),
        size,
        cost,
        key,
        np.full(slots, np.inf),
        task_key,
        np.zeros(1),
    )


@step
def remember(problem: Problem, pool: Pool, routes: Routes, route: int, merit: float) -> None:
    size, cost = routes.size[route], routes.cost[route]
    if not 0 < size < pool.stops.shape[1] or routes.overload[route] or cost > problem.shift:
        return
    key = 0
    for p in range(1, size + 1):
        if routes.stops[route, p] < problem.first_site:
            key ^= pool.task_key[routes.stops[route, p] >> 1]
    slot = key & (len(pool.key) - 1)
    better = cost < pool.cost[slot] if pool.key[slot] == key else merit < pool.merit[slot]
    if better:
        pool.key[slot], pool.size[slot], pool.cost[slot] = key, size + 1, cost
        for p in range(size + 1):
            pool.stops[slot, p] = routes.stops[route, p]
    if pool.key[slot] == key:
        pool.merit[slot] = min(pool.merit[slot], merit)
