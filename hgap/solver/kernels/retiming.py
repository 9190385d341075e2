"""About what a route pays for its timetable once a stretch of it is replaced by another.

Only the windows at a stretch's two ends are looked at, so this takes constant time.
"""

from typing import NamedTuple

from hgap.jit import inline
from hgap.jit.arrays import signed, unsigned
from hgap.solver.kernels.cuts import inverse_of
from hgap.solver.kernels.penalties import Penalties, timetable_penalty
from hgap.solver.kernels.problem import Problem
from hgap.solver.kernels.routes import Routes, freshen
from hgap.solver.kernels.rules import DURATION, Rules, profile_of, serve_at, travel_time
from hgap.solver.kernels.timetables import FINISH, LATE, LATE_BEFORE, LEAVES, join


class Span(NamedTuple):
    """The visits of a route after one position, up to another. There may be none."""

    route: int
    start: int
    end: int


class Stretch(NamedTuple):
    first: int
    last: int
    between: int
    """From the start of the first to that of the last. Negative if there are no visits."""
    late: int
    """Apart from its ends."""


@inline
def timetable_paid(
    problem: Problem, rules: Rules | None, routes: Routes, route: int, penalties: Penalties
) -> float:
    """What a route pays now. Its timetable is fresh after this."""
    if rules is None or not rules.is_timetabled:
        return 0.0
    freshen(problem, rules, routes, route)
    totals = routes.times.totals[route]
    return timetable_penalty(penalties, totals[LATE], totals[FINISH])


@inline
def swap_penalty(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    one: Span,
    other: Span,
    inverts: bool,
    penalties: Penalties,
) -> float:
    """What two routes would pay if they traded these visits."""
    if rules is None or not rules.is_timetabled:
        return 0.0
    paid = 0.0
    for into, taken in ((one, other), (other, one)):
        stretch = _stretch(problem, rules, routes, taken, inverts)
        paid += _penalty(problem, rules, routes, into, stretch, penalties)
    return paid


@inline
def reorder_penalty(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    span: Span,
    ends: tuple[int, int],
    longer: int,
    penalties: Penalties,
) -> float:
    """What a route would pay if these visits had other ends, and it took so much longer."""
    if rules is None or not rules.is_timetabled:
        return 0.0
    visits, table = routes.visits[span.route], routes.times.timetable[span.route]
    profile, (first, last) = profile_of(problem, rules, visits[0]), ends
    before, last_now, after = visits[span.start], visits[span.end], visits[span.end + 1]
    taken = table[span.end, LEAVES] - table[span.start, LEAVES] + longer
    taken += travel_time(problem, rules, profile, last_now, after)
    taken -= travel_time(problem, rules, profile, before, first)
    taken -= (
        travel_time(problem, rules, profile, last, after) + rules.timing[profile, last, DURATION]
    )
    stretch = Stretch(signed(first), signed(last), max(0, taken), _late_inside(routes, span))
    return _penalty(problem, rules, routes, span, stretch, penalties)


@inline
def _late_inside(routes: Routes, span: Span) -> int:
    table = routes.times.timetable[unsigned(span.route)]
    inner = (
        table[unsigned(span.end - 1), LATE_BEFORE] - table[unsigned(span.start + 1), LATE_BEFORE]
    )
    return max(0, signed(inner))


@inline
def _stretch(problem: Problem, rules: Rules, routes: Routes, span: Span, inverts: bool) -> Stretch:
    if span.start == span.end:
        return Stretch(0, 0, -1, 0)
    route, start, end = unsigned(span.route), unsigned(span.start), unsigned(span.end)
    visits, table = routes.visits[route], routes.times.timetable[route]
    first, last, timing = (
        visits[start + unsigned(1)],
        visits[end],
        rules.timing[profile_of(problem, rules, visits[0])],
    )
    taken = table[end, LEAVES] - table[start + unsigned(1), LEAVES] + timing[first, DURATION]
    if inverts:
        first, last = inverse_of(problem, last), inverse_of(problem, first)
    between = max(0, taken - timing[last, DURATION])
    return Stretch(signed(first), signed(last), between, _late_inside(routes, span))


@inline
def _penalty(
    problem: Problem,
    rules: Rules,
    routes: Routes,
    span: Span,
    stretch: Stretch,
    penalties: Penalties,
) -> float:
    route, start, end = unsigned(span.route), unsigned(span.start), unsigned(span.end)
    visits, table = routes.visits[route], routes.times.timetable[route]
    profile, now, warps = profile_of(problem, rules, visits[0]), table[start, LEAVES], stretch.late
    timing, before, done = rules.timing[profile], unsigned(visits[start]), 0
    if stretch.between >= 0:
        first, last = unsigned(stretch.first), unsigned(stretch.last)
        now, late = serve_at(
            timing, first, now + travel_time(problem, rules, profile, before, first)
        )
        warps, done = warps + late, now * rules.is_target[first]
        if first != last:
            now, late = serve_at(timing, last, now - timing[first, DURATION] + stretch.between)
            warps, done = warps + late, now if rules.is_target[last] else done
        before = last
    now += travel_time(problem, rules, profile, before, visits[end + unsigned(1)])
    late, finish, _ = join(table[start], table[end], now)
    return timetable_penalty(penalties, late + warps, max(finish, done))
