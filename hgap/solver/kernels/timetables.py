"""The times of routes under `Rules`, and the timetables that judge a change in constant time."""

from typing import NamedTuple

import numpy as np

from hgap.jit import inline, step
from hgap.jit.arrays import UNLIMITED, Flags, Ints, signed, unsigned
from hgap.solver.kernels.breaks import (
    LAST_FINISH,
    LATE_SO_FAR,
    NOW,
    new_ways,
    place_breaks,
    resting_on,
)
from hgap.solver.kernels.problem import Problem, Visits
from hgap.solver.kernels.rules import (
    BUSY,
    CLOSES,
    CYCLE,
    DURATION,
    NOT_THAT_DAY,
    OPENS,
    WARP,
    Rules,
    day_of,
    profile_of,
    serve_at,
    travel_time,
)

WORKED, LATE, FINISH, OUT, DAY_PENALTY, LEAST_CYCLE, WORTH, LAST_TARGET, BREAKS, LOADS = range(10)
LEAVES, LATE_BEFORE, DONE, LATEST, LATE_AFTER, TO_FINISH, LEAST_FINISH, TO_END, LEAST_END = range(9)


class Times(NamedTuple):
    totals: Ints
    """[route]: the time WORKED, which is its duration less waiting, how LATE it is, its FINISH, how
    long it is OUT, and its tasks' DAY_PENALTY, LEAST_CYCLE and WORTH. With its timetable come the
    position of its LAST_TARGET and the number of its BREAKS. Its further LOADS come last."""
    timetable: Ints
    """[route, position]: the two sides of the leg after it. The head LEAVES, is LATE_BEFORE, and
    has its targets DONE. The tail is LATE_AFTER, and more so if reached after its LATEST. It takes
    TO_FINISH and TO_END, but cannot be sooner than LEAST_FINISH and LEAST_END."""
    is_fresh: Flags
    """Whether each route's timetable holds. It is worked out only when a move needs it."""
    legs: Ints
    """Working space: the duration of each leg of one route."""
    ways: Ints
    """Working space for placing its breaks."""


def new_times(rules: Rules, rows: int, width: int) -> Times:
    # Most of the timetable is never touched, and so takes no memory.
    timetable = np.empty((rows, width, 9) if rules.is_timetabled else (1, 1, 9), np.int64)
    totals, legs = (
        np.zeros((rows, LOADS + rules.loads.shape[1]), np.int64),
        np.zeros(width + 8, np.int64),
    )
    return Times(totals, timetable, np.zeros(rows + 64, bool), legs, new_ways(rules))


@inline
def add_up_times(
    problem: Problem, rules: Rules | None, times: Times, route: int, visits: Visits, cost: int
) -> None:
    """Recompute a route's totals. `visits` runs from its vehicle's visit to that again."""
    if rules is None:
        return
    profile = profile_of(problem, rules, visits[0])
    timing, late, finish, penalty, worth = rules.timing[profile], 0, 0, 0, 0
    now = leaves = timing[visits[0], OPENS]
    worked = cost - rules.service[profile, visits[0]]
    if rules.is_timetabled or not rules.cost_is_duration or cost >= problem.no_path:
        worked = 0
        for p in range(unsigned(1), unsigned(len(visits))):
            visit = visits[p]
            leg = travel_time(problem, rules, profile, visits[p - unsigned(1)], visit)
            warp = timing[visit, WARP]
            if rules.is_timetabled:
                now, warp = serve_at(timing, visit, now + leg)
                finish = now if rules.is_target[visit] else finish
            worked, late = worked + leg + timing[visit, BUSY], late + warp
    totals, cycle = times.totals[route], least_cycle(rules, visits)
    if len(rules.breaks):
        way = times.ways[_with_breaks(problem, rules, times, visits, cycle)]
        now, late, finish = way[NOW], way[LATE_SO_FAR], way[LAST_FINISH]
    if len(rules.fleet) > 1:
        day = day_of(problem, rules, visits[0])
        for visit in visits:
            each = rules.day_penalty[visit >> 1, day] if visit < problem.first_site else 0
            penalty, late = penalty + max(0, each), late + problem.no_path * (each == NOT_THAT_DAY)
    for visit in visits[: len(visits) * rules.may_omit]:
        worth += rules.worth[visit]
    totals[WORKED], totals[LATE], totals[FINISH] = worked, late, finish
    totals[OUT], totals[WORTH] = now - leaves, worth
    totals[DAY_PENALTY], totals[LEAST_CYCLE], times.is_fresh[route] = penalty, cycle, False


@inline
def least_cycle(rules: Rules, visits: Visits) -> int:
    cycle = UNLIMITED
    for visit in visits[: len(visits) * rules.has_cycles]:
        cycle = min(cycle, rules.timing[0, visit, CYCLE])
    return cycle


@inline
def over_cycle(rules: Rules, totals: Ints) -> int:
    """How much longer a route is out than its tasks allow."""
    return max(0, totals[OUT if rules.is_timetabled else WORKED] - totals[LEAST_CYCLE])


@step
def _with_breaks(problem: Problem, rules: Rules, times: Times, visits: Visits, cycle: int) -> int:
    """Place a route's breaks, and give their number."""
    profile = profile_of(problem, rules, visits[0])
    for p in range(unsigned(len(visits) - 1)):
        times.legs[p] = travel_time(problem, rules, profile, visits[p], visits[p + unsigned(1)])
    return place_breaks(rules, rules.timing[profile], visits[1:], times.legs, cycle, times.ways)


@inline
def copy_times(source: Times | None, target: Times | None, route: int) -> None:
    if source is None or target is None:
        return
    for column in range(LAST_TARGET):
        target.totals[route, column] = source.totals[route, column]
    for column in range(LOADS, source.totals.shape[1]):
        target.totals[route, column] = source.totals[route, column]


@inline
def lengthen(rules: Rules | None, times: Times, route: int, visit: int, duration: int) -> None:
    """Note a visit that a route gains. Its lateness waits for its next timetable."""
    if rules is None:
        return
    totals = times.totals[route]
    totals[WORKED] += duration
    totals[WORTH] += rules.worth[unsigned(visit)]
    if rules.has_cycles:
        totals[LEAST_CYCLE] = min(totals[LEAST_CYCLE], rules.timing[0, unsigned(visit), CYCLE])
    times.is_fresh[route] = False


@inline
def outdate(times: Times | None, route: int) -> None:
    if times is not None:
        times.is_fresh[route] = False


@inline
def work_out_timetable(
    problem: Problem, rules: Rules, times: Times, route: int, visits: Visits
) -> None:
    """A break lengthens the leg that it is now on. A change may move it, so this only guides."""
    profile, table = profile_of(problem, rules, visits[0]), times.timetable[route]
    timing, late, finish, last, breaks = rules.timing[profile], 0, 0, 0, 0
    now = leaves = timing[visits[0], OPENS]
    totals = times.totals[route]
    if len(rules.breaks):
        breaks = _with_breaks(problem, rules, times, visits, totals[LEAST_CYCLE])
    for p in range(unsigned(len(visits) - 1)):
        rest = resting_on(rules, times.ways[breaks], breaks, signed(p)) if breaks else 0
        table[p, LEAVES], table[p, LATE_BEFORE], table[p, DONE] = now + rest, late, finish
        visit = visits[p + unsigned(1)]
        leg = table[p, LATEST] = rest + travel_time(problem, rules, profile, visits[p], visit)
        now, warp = serve_at(timing, visit, now + leg)
        late += warp
        if rules.is_target[visit]:
            finish, last = now, signed(p) + 1
    totals[LATE], totals[FINISH], totals[OUT] = late, finish, now - leaves
    totals[LAST_TARGET], totals[BREAKS] = last, breaks
    latest, to_finish, late, onward = UNLIMITED, -UNLIMITED, 0, 0
    least_finish = to_end = least_end = 0
    for position in range(len(visits) - 2, -1, -1):
        p = unsigned(position)
        visit = visits[p + unsigned(1)]
        opens, taken = timing[visit, OPENS], timing[visit, DURATION]
        latest = min(timing[visit, CLOSES], latest - onward - taken)
        late, latest = late + max(0, opens - latest) + timing[visit, WARP], max(latest, opens)
        to_finish = taken + max(to_finish + onward, 0 if rules.is_target[visit] else -UNLIMITED)
        to_end += onward + taken
        least_finish = max(least_finish, opens + to_finish)
        least_end = max(least_end, opens + to_end)
        # The forward pass left the leg's duration here.
        onward, table[p, LATEST], table[p, LATE_AFTER] = table[p, LATEST], latest, late
        table[p, TO_FINISH], table[p, LEAST_FINISH] = to_finish, least_finish
        table[p, TO_END], table[p, LEAST_END] = to_end, least_end
    times.is_fresh[route] = True


@inline
def join(head: Ints, tail: Ints, arrival: int) -> tuple[int, int, int]:
    """The lateness, finish and end of a timetable's head and tail, if the tail is reached then."""
    start = min(arrival, tail[LATEST])
    return (
        head[LATE_BEFORE] + arrival - start + tail[LATE_AFTER],
        max(head[DONE], start + tail[TO_FINISH], tail[LEAST_FINISH]),
        max(start + tail[TO_END], tail[LEAST_END]),
    )
