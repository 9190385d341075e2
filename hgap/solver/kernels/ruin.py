"""Remove short strings of tasks near one another (Christiaens and Vanden Berghe's SISR)."""

from hgap.jit import inline, step
from hgap.solver.kernels.neighbours import Neighbours
from hgap.solver.kernels.patterns import Patterns, hold_days, loosen
from hgap.solver.kernels.problem import Problem, Visits, has_sites
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import Changes, Places, Routes, touch
from hgap.solver.kernels.rules import Rules, has_timetable
from hgap.solver.kernels.vehicles import trade_vehicles

MEAN_REMOVED, TIMED_MEAN_REMOVED = 11, 19
"""Under a timetable, few places suit a task until many have gone. Most must still stay."""
LONGEST_STRING = 10
SAME_ROUTE_RATE, TRIPS_RATE = 0.1, 0.25
"""A route may pass one place twice, above all in several trips, so it may lose a second string."""
SPLIT_RATE = 0.5
"""How often a string spares some tasks in its middle."""
SPARE_ANOTHER_RATE = 0.9
STRAY_RATE = 0.4
"""How often a route also loses a task from anywhere. Tasks on the way out can go on almost any
route, so they make room at little cost."""


@step
def ruin(
    problem: Problem,
    rules: Rules | None,
    patterns: Patterns | None,
    neighbours: Neighbours,
    routes: Routes,
    changes: Changes,
    places: Places,
    near: Visits,
    rng: Rng,
) -> int:
    """Remove tasks round a task, and give their number. `add_up` is still to be done."""
    count = loosen(problem, patterns, neighbours, routes, changes, places, near, rng)
    if not count:
        count = _remove_strings(problem, rules, routes, changes, places, near, rng)
        hold_days(problem, rules, patterns, routes, places, changes.removed[:count])
    trade_vehicles(problem, rules, routes, changes, rng)
    return count


@inline
def _remove_strings(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    changes: Changes,
    places: Places,
    near: Visits,
    rng: Rng,
) -> int:
    longest = min(LONGEST_STRING, problem.tasks / routes.rows[0])
    mean = min(TIMED_MEAN_REMOVED, problem.tasks / 3) if has_timetable(rules) else MEAN_REMOVED
    again = TRIPS_RATE if has_sites(problem) else SAME_ROUTE_RATE
    strings = int(1 + uniform(rng) * (4 * mean / (1 + longest) - 1))
    count = 0
    for task in near:
        route, position = places.route[task], places.position[task]
        visits, size = routes.visits[route], routes.size[route]
        if changes.is_touched[route]:
            if uniform(rng) >= again:
                continue
            position = 1
            while position <= size and visits[position] >> 1 != task:
                position += 1
            if position > size:
                continue
        touch(changes, route)
        start, end, spared_start, spared_end = _string(size, position, longest, rng)
        stray = 1 + below(rng, size) if uniform(rng) < STRAY_RATE else start
        kept = min(start, stray)
        for p in range(kept, size + 1):
            goes = p == stray or (start <= p < end and not spared_start <= p < spared_end)
            if goes and visits[p] < problem.first_site:
                changes.removed[count] = visits[p]
                count += 1
            else:
                visits[kept] = visits[p]
                kept += 1
        routes.size[route], visits[kept] = kept - 1, visits[0]
        strings -= 1
        if strings == 0:
            break
    return count


@inline
def _string(size: int, position: int, longest: float, rng: Rng) -> tuple[int, int, int, int]:
    """A span of a route that holds a position, and the span inside it that is spared."""
    length, spared = int(1 + uniform(rng) * min(size, longest)), 0
    if 1 < length < size and uniform(rng) < SPLIT_RATE:
        spared = 1
        while length + spared < size and uniform(rng) < SPARE_ANOTHER_RATE:
            spared += 1
    span = length + spared
    lowest, highest = max(1, position - span + 1), min(position, size - span + 1)
    start = lowest + below(rng, highest - lowest + 1)
    gap = start + 1 + below(rng, length - 1)
    return start, start + span, gap, gap + spared
