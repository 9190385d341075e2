"""The arrays of every rule beyond the basic problem: times, breaks, loads, mixed fleets and weeks.

Kernels take `rules: Rules | None`. numba compiles them apart for None and drops what that rules
out, so a basic problem pays nothing. These functions give the answer for both.

Vehicles that may drive the same streets at the same cost share a *profile*, which has matrices and
service costs of its own.

Time follows Nagata's and Vidal's time warp: a vehicle that comes too late goes back in time, and
the search pays for that *lateness*.
"""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from hgap.jit import inline
from hgap.jit.arrays import Flags, Floats, Ints, signed, unsigned
from hgap.solver.kernels.problem import Problem

CAPACITY, SHIFT, PROFILE, DAY, RESTED = range(5)
OPENS, CLOSES, DURATION, WARP, BUSY, CYCLE, STRIDE = TIMING = range(7)
LENGTH, EARLIEST_START, LATEST_START, HOME_BY = range(4)
COST_OF_WAITING, PACE = range(2)
NOT_THAT_DAY = ANY_DAY = -1


class Rules(NamedTuple):
    costs: NDArray[Any]
    """Of travel, [profile, from location, to location]. They are filled in for a region."""
    durations: NDArray[Any]
    """Of the same paths."""
    service: Ints
    """The cost of each visit, [profile, visit]."""
    timing: Ints
    """[profile, visit]: when its start OPENS and CLOSES, its DURATION, the WARP inside it, and how
    long it keeps a vehicle BUSY. The warp is `no_path` or more if the profile may not serve it. A
    vehicle's visit opens when it sets off, and closes at the end of its shift. A visit's route is
    out no longer than its CYCLE. The STRIDE is the longest that it passes no junction."""
    rates: Floats
    """[profile]: the COST_OF_WAITING for a unit of time, and the mean duration of a unit of cost,
    its PACE."""
    is_target: Flags
    """By visit. A route's *finish* is the time at which its last target ends."""
    traits: Ints
    """[vehicle]: its CAPACITY, SHIFT, PROFILE and DAY, and the breaks that it has RESTED before it
    sets off. Vehicles go by day, and then by profile."""
    fleet: Ints
    """The most routes on each day."""
    day_penalty: Ints
    """[task, day]: a soft constraint's penalty, or NOT_THAT_DAY."""
    loads: Ints
    """[visit, further load]: a task's demand, or a vehicle's capacity."""
    held: Ints
    """[vehicle, load]: what it sets off with, if there are sites. Without, it just carries less."""
    worth: Ints
    """By visit. A task with none stays served or left out, as it is."""
    breaks: Ints
    """[break]: its LENGTH, EARLIEST_START and LATEST_START. A route HOME_BY then needs none."""
    stride: int
    """The longest that a leg goes without passing a junction."""
    longest_turn: int
    has_cycles: bool
    per_cycle: float
    """The penalty on a route for work that would fill its whole cycle."""
    cost_is_duration: bool
    has_targets: bool
    is_timetabled: bool
    """It matters when tasks are served, and not just how long a route lasts."""
    may_wait: bool
    sites_differ: bool
    """In their hours or their durations, so that the cheapest may not be the best."""
    may_omit: bool
    """Some tasks may be on no route."""


@inline
def view(problem: Problem, rules: Rules | None, vehicle: int) -> Problem:
    """The basic problem as one vehicle sees it."""
    if rules is None:
        return problem
    traits = rules.traits[unsigned(signed(vehicle) - problem.first_depot)]
    return Problem(
        rules.costs[unsigned(traits[PROFILE])],
        None,
        problem.entry,
        problem.exit,
        rules.service[unsigned(traits[PROFILE])],
        problem.surcharge,
        problem.demand,
        problem.available,
        problem.tasks,
        problem.first_site,
        problem.first_depot,
        traits[CAPACITY],
        traits[SHIFT],
        problem.no_path,
    )


@inline
def profile_of(problem: Problem, rules: Rules | None, vehicle: int) -> int:
    if rules is None:
        return unsigned(0)
    return unsigned(rules.traits[unsigned(signed(vehicle) - problem.first_depot), PROFILE])


@inline
def day_of(problem: Problem, rules: Rules | None, vehicle: int) -> int:
    if rules is None:
        return 0
    return rules.traits[unsigned(signed(vehicle) - problem.first_depot), DAY]


@inline
def held_by(problem: Problem, rules: Rules | None, vehicle: int) -> int:
    """The first load that a vehicle sets off with."""
    if rules is None:
        return 0
    return signed(rules.held[unsigned(signed(vehicle) - problem.first_depot), 0])


@inline
def day_count(rules: Rules | None) -> int:
    if rules is None:
        return 1
    return len(rules.fleet)


@inline
def has_timetable(rules: Rules | None) -> bool:
    if rules is None:
        return False
    return rules.is_timetabled


@inline
def vehicles_on(problem: Problem, rules: Rules | None, day: int) -> tuple[int, int]:
    """The range of a day's vehicles, as visits."""
    count = len(problem.available) // day_count(rules)
    first = problem.first_depot + day * count
    return first, first + count


@inline
def day_penalty(rules: Rules | None, visit: int, day: int, wanted: int) -> int:
    """What a task pays for being served on a day, or NOT_THAT_DAY. `wanted` may be ANY_DAY."""
    if rules is None:
        return 0
    if wanted not in (ANY_DAY, day):
        return NOT_THAT_DAY
    return rules.day_penalty[unsigned(visit >> 1), unsigned(day)]


@inline
def travel_time(problem: Problem, rules: Rules, profile: int, visit: int, following: int) -> int:
    return signed(rules.durations[profile, problem.exit[visit], problem.entry[following]])


@inline
def serve_at(timing: Ints, visit: int, arrival: int) -> tuple[int, int]:
    """When a vehicle leaves a visit, and how late it is there."""
    closes = timing[visit, CLOSES]
    leaves = min(max(arrival, timing[visit, OPENS]), closes) + timing[visit, DURATION]
    return leaves, max(0, arrival - closes) + timing[visit, WARP]


@inline
def share_penalty(rules: Rules, busy: int, cycle: int) -> int:
    """What a route pays for its share of a vehicle, which is the part of its cycle that it uses."""
    return int(rules.per_cycle * min(2.0, busy / max(1, cycle))) if rules.per_cycle else 0


@inline
def waiting_cost(rules: Rules, profile: int, out: int, busy: int) -> int:
    """What it costs a route to stand still for the rest of the time that it is out."""
    return int(rules.rates[profile, COST_OF_WAITING] * max(0, out - busy))


@inline
def rested_by(rules: Rules, vehicle: int) -> int:
    """How many of the breaks are behind a vehicle when it sets off."""
    return signed(rules.traits[signed(vehicle) - len(rules.worth), RESTED])
