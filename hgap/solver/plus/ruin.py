"""Remove short strings of tasks near one another (Christiaens and Vanden Berghe's SISR)."""

import numpy as np

from hgap.model.jit import inline, step
from hgap.solver.plus.routes import Changes, Routes, add_up, touch
from hgap.solver.problem import Floats, Problem, Stops
from hgap.solver.rng import Rng, below, uniform


@inline
def ruin(
    problem: Problem,
    routes: Routes,
    changes: Changes,
    near: Stops,
    route_of: Stops,
    rng: Rng,
    K: Floats,
) -> int:
    """Take strings round a task and its neighbours, and give the number of tasks removed."""
    longest = min(K[1], problem.tasks / routes.rows[0])
    strings = int(1 + uniform(rng) * (4 * K[0] / (1 + longest) - 1))
    count = 0
    for task in near:
        route = route_of[task]
        if changes.is_touched[route] and uniform(rng) >= K[2]:
            continue
        stops, size = routes.stops[route], routes.size[route]
        place = 1
        while place <= size and stops[place] >> 1 != task:
            place += 1
        if place > size:
            continue
        touch(changes, route)
        length = int(1 + uniform(rng) * min(size, longest))
        spared = 0
        if 1 < length < size and uniform(rng) < K[3]:
            spared = 1
            while length + spared < size and uniform(rng) > K[4]:
                spared += 1
        span = length + spared
        lowest, highest = max(1, place - span + 1), min(place, size - span + 1)
        start = lowest + below(rng, highest - lowest + 1)
        gap = start + 1 + below(rng, length - 1)
        kept = start
        for p in range(start, size + 2):
            stop = stops[p]
            if p < start + span and not gap <= p < gap + spared and stop < problem.first_site:
                changes.removed[count] = stop
                count += 1
            else:
                stops[kept] = stop
                kept += 1
        routes.size[route] = kept - 2
        add_up(problem, routes, route)
        if routes.size[route] == 0:
            routes.used[stops[0] - problem.first_depot] -= 1
        strings -= 1
        if strings == 0:
            break
    return count
