"""Loads beside the first. Their overload is added to the first's, and has the same penalty.

Without `Rules` there are none, and numba drops the whole body of each function.
"""

from hgap.jit import inline, step
from hgap.jit.arrays import Ints, signed, unsigned
from hgap.solver.kernels.problem import Problem, Visits
from hgap.solver.kernels.rules import Rules, held_by, view
from hgap.solver.kernels.timetables import LOADS, Times


@inline
def has_loads(rules: Rules | None) -> bool:
    if rules is None:
        return False
    return bool(rules.loads.shape[1] > 0)


@step
def overload_along(rules: Rules, first_site: int, visits: Visits, vehicle: int, sums: Ints) -> int:
    """Summed over the trips of the visits after a vehicle's. `sums` takes each load's total."""
    overload, loads = 0, rules.loads
    for load in range(loads.shape[1]):
        whole, trip, capacity = 0, _at_start(rules, vehicle, load), loads[unsigned(vehicle), load]
        for visit in visits:
            if visit < first_site:
                trip += loads[visit, load]
            else:
                whole, overload, trip = whole + trip, overload + max(0, trip - capacity), 0
        sums[load] = whole
    return overload


@inline
def add_up_loads(
    rules: Rules | None, times: Times, first_site: int, route: int, visits: Visits, vehicle: int
) -> int:
    """Recompute a route's further loads, and give their overload on a vehicle."""
    if rules is None or not has_loads(rules):
        return 0
    return overload_along(rules, first_site, visits[1:], vehicle, times.totals[route, LOADS:])


@inline
def gain_loads(rules: Rules | None, times: Times, route: int, vehicle: int, visit: int) -> int:
    """The same for a route of one trip that gains a visit."""
    if rules is None:
        return 0
    overload = 0
    for load in range(rules.loads.shape[1]):
        times.totals[route, LOADS + load] += rules.loads[unsigned(visit), load]
        overload += max(0, times.totals[route, LOADS + load] - rules.loads[vehicle, load])
    return overload


@inline
def overload_alone(rules: Rules | None, vehicle: int, visit: int) -> int:
    """Of a trip that serves nothing else."""
    if rules is None:
        return 0
    overload = 0
    for load in range(rules.loads.shape[1]):
        overload += max(
            0, rules.loads[unsigned(visit), load] - rules.loads[unsigned(vehicle), load]
        )
    return overload


@inline
def must_unload_first(problem: Problem, rules: Rules | None, vehicle: int, visit: int) -> bool:
    """Whether a vehicle sets off with too much to take a task as well."""
    if rules is None or not held_by(problem, rules, vehicle):
        return False
    room = view(problem, rules, vehicle).capacity - held_by(problem, rules, vehicle)
    is_full = problem.demand[visit] > room
    for load in range(rules.loads.shape[1]):
        room = rules.loads[unsigned(vehicle), load] - _at_start(rules, vehicle, load)
        is_full |= rules.loads[unsigned(visit), load] > room
    return bool(is_full)


@inline
def _at_start(rules: Rules, vehicle: int, load: int) -> int:
    return signed(rules.held[signed(vehicle) - len(rules.worth), 1 + load])


@inline
def overload_on_route(
    rules: Rules | None, times: Times, route: int, vehicle: int, visit: int
) -> int:
    """What a visit adds to the overload of a route of one trip."""
    if rules is None:
        return 0
    overload = 0
    for load in range(rules.loads.shape[1]):
        demand, held = rules.loads[unsigned(visit), load], times.totals[route, LOADS + load]
        overload += min(demand, max(0, held + demand - rules.loads[vehicle, load]))
    return overload


@inline
def overload_on_trip(rules: Rules | None, visits: Visits, start: int, end: int, visit: int) -> int:
    """The same for the trip between two positions of a route."""
    if rules is None:
        return 0
    overload = 0
    for load in range(rules.loads.shape[1]):
        demand = rules.loads[unsigned(visit), load]
        held = _held(rules.loads, visits, start, end, load)
        held += 0 if start else _at_start(rules, visits[0], load)
        overload += min(demand, max(0, held + demand - rules.loads[visits[0], load]))
    return overload


@step
def overload_after_swap(
    loads: Ints, one: Visits, cut: int, other: Visits, other_cut: int, inverts: bool
) -> int:
    """Of two routes of one trip, each from its vehicle to its last task, once their ends swap."""
    overload = 0
    for load in range(loads.shape[1]):
        head, tail = _held(loads, one, 0, cut + 1, load), _held(loads, one, cut, len(one), load)
        near = _held(loads, other, 0, other_cut + 1, load)
        far = _held(loads, other, other_cut, len(other), load)
        overload += max(0, head + (near if inverts else far) - loads[one[0], load])
        overload += max(0, tail + (far if inverts else near) - loads[other[0], load])
    return overload


@inline
def _held(loads: Ints, visits: Visits, start: int, end: int, load: int) -> int:
    """What the tasks between two positions load."""
    held = 0
    for p in range(unsigned(start + 1), unsigned(end)):
        held += loads[visits[p], load]
    return held
