"""Move a segment of any length to where its route meets another, or meets itself.

On long and full routes, a 2-opt* move nearly always overloads a vehicle, and a long string that is
put back task by task seldom finds its way. These moves are priced at their cuts alone.
"""

from typing import NamedTuple

from hgap.jit import inline, step
from hgap.jit.arrays import signed, unsigned
from hgap.solver.kernels.cuts import (
    BLINK,
    NEIGHBOURS,
    TRIP,
    Cut,
    Strain,
    cut_at,
    ends_at,
    inverse_of,
    leg_at,
    reversal,
    reverse,
    strain_at,
    strain_penalty,
    swap_tails,
)
from hgap.solver.kernels.neighbours import Neighbours
from hgap.solver.kernels.penalties import Penalties
from hgap.solver.kernels.problem import Problem, Visits, has_sites, travel_cost
from hgap.solver.kernels.retiming import Span, reorder_penalty, swap_penalty, timetable_paid
from hgap.solver.kernels.rng import Rng, below, uniform
from hgap.solver.kernels.routes import Changes, Places, Routes, touch
from hgap.solver.kernels.rules import Rules, has_timetable, view

LATER_NEIGHBOURS = 5
"""Of each task along a segment, for its last cut."""
MEETINGS = 2
"""The first cuts that are followed up."""
LONGEST = 40
LOOP_OPENINGS = 6
WITHIN_RATE = 0.3
"""How often a route may meet itself, and not just another."""


class Meeting(NamedTuple):
    """The visit after a cut could follow another cut, on that route as it is or turned round."""

    cut: Cut
    other: Cut
    inverts: bool
    change: int
    """For the two legs that go, and the one that comes."""
    giver: Strain
    taker: Strain
    is_one_trip: bool
    penalties: Penalties
    paid: float
    """By both as they are, for their strain and their timetables."""


class Swap(NamedTuple):
    """The visits after `start`, up to `end`, trade places with those between two other cuts."""

    change: float
    start: int
    end: int
    pivot: int
    """Unless it is the start, the segment is a loop that is opened after this position."""
    other: int
    other_start: int
    other_end: int
    inverts: bool


@step
def move_segment(
    problem: Problem,
    rules: Rules | None,
    neighbours: Neighbours,
    routes: Routes,
    changes: Changes,
    places: Places,
    near: Visits,
    penalties: Penalties,
    bound: float,
    rng: Rng,
) -> float:
    """Make the most promising move at a task, and give how far its estimate is below the bound.

    The task's neighbours are of one day. `add_up` is still to be done.
    """
    task, route = near[0], places.route[near[0]]
    seen = view(problem, rules, routes.visits[route, 0])
    giver = strain_at(problem, rules, routes, places, task)
    cut = cut_at(seen, routes, places, task, below(rng, 2))
    best = Swap(bound, 0, 0, 0, 0, 0, 0, False)
    a, b = ends_at(seen, routes, cut, False)
    # Four choices a neighbour: cut before or after it, and invert or not.
    count, left = 4 * min(len(near), NEIGHBOURS) - 4, MEETINGS
    offset, within = below(rng, count), uniform(rng) < WITHIN_RATE
    for k in range(offset, offset + count):
        choice = unsigned(4 + (k - count if k >= count else k))
        host, inverts = near[choice >> unsigned(2)], signed(choice) & 2 > 0
        is_within = places.route[host] == route
        if is_within and not within:
            continue
        other = cut_at(seen, routes, places, host, signed(choice) & 1)
        c, d = ends_at(seen, routes, other, inverts)
        change = _host_leg(seen, c, b, inverts) - leg_at(routes, cut) - leg_at(routes, other)
        if change > bound or (is_within and other.position == cut.position):
            continue
        taker = strain_at(problem, rules, routes, places, host)
        paid = strain_penalty(giver, 0, 0, penalties) + strain_penalty(taker, 0, 0, penalties)
        is_one_trip = is_within and _share_a_trip(problem, places, task, host)
        paid = 0.0 if is_one_trip else paid
        paid += timetable_paid(problem, rules, routes, route, penalties)
        if not is_within:
            paid += timetable_paid(problem, rules, routes, other.route, penalties)
        meeting = Meeting(cut, other, inverts, change, giver, taker, is_one_trip, penalties, paid)
        best = _relocated(seen, rules, routes, places, meeting, best, rng)
        closed, left = change + travel_cost(seen, a, d), left - 1
        if closed <= bound:
            if not is_within:
                best = _crossed(
                    seen, rules, neighbours, routes, places, meeting, host, closed, best, rng
                )
            elif is_one_trip and neighbours.is_directed and not inverts:
                best = _spliced(
                    seen, rules, neighbours, routes, places, meeting, task, closed, best, rng
                )
        if not left:
            break
    if best.change < bound:
        touch(changes, route)
        touch(changes, best.other)
        _make(problem, routes, signed(route), best)
    return bound - best.change


@inline
def _host_leg(problem: Problem, visit: int, following: int, inverts: bool) -> int:
    """A leg of the route that takes the segment. It is driven back if that is seen turned."""
    if inverts:
        return travel_cost(problem, inverse_of(problem, following), inverse_of(problem, visit))
    return travel_cost(problem, visit, following)


@inline
def _share_a_trip(problem: Problem, places: Places, task: int, other: int) -> bool:
    if places.route[task] != places.route[other]:
        return False
    return not has_sites(problem) or bool(places.sums[task, TRIP] == places.sums[other, TRIP])


@inline
def _better(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    meeting: Meeting,
    swap: Swap,
    moved: tuple[int, int],
    best: Swap,
    rng: Rng,
) -> Swap:
    """The best so far, or this swap with its penalties. So much load and cost change their trip."""
    route, penalties, (load, cost) = signed(meeting.cut.route), meeting.penalties, moved
    change, half = swap.change - meeting.paid, int(swap.change) // 2
    if not meeting.is_one_trip:
        cost *= route != swap.other
        change += strain_penalty(meeting.giver, -load, half - cost, penalties)
        change += strain_penalty(meeting.taker, load, half + cost, penalties)
    if has_timetable(rules) and change < best.change:
        if route == swap.other:
            span, ends = _reordered(problem, routes.visits[route], route, swap)
            longer = int(swap.change * meeting.giver.pace)
            change += reorder_penalty(problem, rules, routes, span, ends, longer, penalties)
        else:
            one = Span(route, swap.start, swap.end)
            other = Span(swap.other, swap.other_start, swap.other_end)
            change += swap_penalty(problem, rules, routes, one, other, swap.inverts, penalties)
    if change < best.change and uniform(rng) >= BLINK:
        _, start, end, pivot, host, low, high, inverts = swap
        return Swap(change, start, end, pivot, host, low, high, inverts)
    return best


@inline
def _reordered(
    problem: Problem, visits: Visits, route: int, swap: Swap
) -> tuple[Span, tuple[int, int]]:
    """The visits that a move within a route shifts, and which will be the first and the last."""
    _, start, end, pivot, _, at, _, inverts = swap
    first, last = (
        visits[pivot + 1 if pivot < end else start + 1],
        visits[pivot if pivot > start else end],
    )
    if inverts:
        first, last = inverse_of(problem, last), inverse_of(problem, first)
    if at < start:
        return Span(route, at, end), (first, visits[start])
    return Span(route, start, at), (visits[end + 1], last)


@inline
def _relocated(
    problem: Problem,
    rules: Rules | None,
    routes: Routes,
    places: Places,
    meeting: Meeting,
    best: Swap,
    rng: Rng,
) -> Swap:
    """Each segment that starts at the cut, put in at the other (Or's move)."""
    cut, other, inverts = meeting[:3]
    visits, legs = routes.visits[cut.route], routes.legs[cut.route]
    start, at, load, cost = signed(cut.position), signed(other.position), 0, 0
    is_ahead = other.route == cut.route and at > start
    last = min(start + LONGEST, at - 1) if is_ahead else start + LONGEST
    a, d = visits[cut.position], ends_at(problem, routes, other, inverts)[1]
    for p in range(unsigned(start + 1), unsigned(last + 1)):
        x, y = visits[p], visits[p + unsigned(1)]
        if x >= problem.first_site:
            break
        load, cost = load + problem.demand[x], cost + legs[p - unsigned(1)] + problem.service[x]
        change = (
            meeting.change
            + travel_cost(problem, a, y)
            + _host_leg(problem, x, d, inverts)
            - legs[p]
        )
        if change - meeting.paid < best.change:
            change += reversal(places, cut.route, start, signed(p)) if inverts else 0
            swap = Swap(
                float(change), start, signed(p), start, signed(other.route), at, at, inverts
            )
            best = _better(problem, rules, routes, meeting, swap, (load, cost), best, rng)
    return best


@inline
def _crossed(
    problem: Problem,
    rules: Rules | None,
    neighbours: Neighbours,
    routes: Routes,
    places: Places,
    meeting: Meeting,
    host: int,
    closed: int,
    best: Swap,
    rng: Rng,
) -> Swap:
    """Each later place where the two routes meet again, with the segments between exchanged."""
    cut, other, inverts = meeting[:3]
    start, at = signed(cut.position), signed(other.position)
    for x in routes.visits[cut.route, start + 1 : start + 1 + LONGEST]:
        if x >= problem.first_site:
            break
        for task in neighbours.near[x >> 1, 1:LATER_NEIGHBOURS]:
            for side in range(2 * _share_a_trip(problem, places, task, host)):
                again = cut_at(problem, routes, places, task, side)
                to = signed(again.position)
                if to == at or (to < at) != inverts:
                    continue
                end = cut_at(problem, routes, places, x >> 1, 0)
                u, v = ends_at(problem, routes, again, inverts)
                _, y = ends_at(problem, routes, end, False)
                change = closed + _host_leg(problem, x, v, inverts) + travel_cost(problem, u, y)
                change -= leg_at(routes, end) + leg_at(routes, again)
                if change - meeting.paid >= best.change:
                    continue
                last = signed(end.position)
                if inverts:
                    change += reversal(places, cut.route, start, last)
                    change += reversal(places, other.route, to, at)
                load = end.load - cut.load - abs(again.load - other.load)
                cost = end.cost - cut.cost - abs(again.cost - other.cost)
                route, low, high = signed(other.route), min(at, to), max(at, to)
                swap = Swap(float(change), start, last, start, route, low, high, inverts)
                best = _better(problem, rules, routes, meeting, swap, (load, cost), best, rng)
    return best


@inline
def _spliced(
    problem: Problem,
    rules: Rules | None,
    neighbours: Neighbours,
    routes: Routes,
    places: Places,
    meeting: Meeting,
    own: int,
    closed: int,
    best: Swap,
    rng: Rng,
) -> Swap:
    """The loop between the two cuts, opened anywhere and put in where it meets its trip again.

    Where stretches may be turned round, 2-opt moves do the same sooner.
    """
    route, one, two = signed(meeting.cut.route), meeting.cut.position, meeting.other.position
    visits, start, end = routes.visits[route], signed(min(one, two)), signed(max(one, two))
    for _ in range(min(end - start, LOOP_OPENINGS)):
        pivot = start + 1 + below(rng, end - start)
        x, y = visits[pivot], visits[pivot + 1 if pivot < end else start + 1]
        opened = closed - travel_cost(problem, x, y)
        for task in neighbours.near[x >> 1, 1:LATER_NEIGHBOURS]:
            for side in range(2 * _share_a_trip(problem, places, task, own)):
                cut = cut_at(problem, routes, places, task, side)
                at = signed(cut.position)
                if start <= at <= end:
                    continue
                u, v = ends_at(problem, routes, cut, False)
                change = opened + travel_cost(problem, u, y) + travel_cost(problem, x, v)
                change -= leg_at(routes, cut)
                if change - meeting.paid < best.change:
                    swap = Swap(float(change), start, end, pivot, route, at, at, False)
                    best = _better(problem, rules, routes, meeting, swap, (0, 0), best, rng)
    return best


@inline
def _make(problem: Problem, routes: Routes, route: int, swap: Swap) -> None:
    _, start, end, pivot, other, other_start, other_end, inverts = swap
    visits = routes.visits[route]
    if start < pivot < end:
        _trade(problem, visits, start, pivot, end)
    if inverts:
        reverse(problem, visits, start, end)
        reverse(problem, routes.visits[other], other_start, other_end)
    if route != other:
        for i, j in ((end, other_end), (start, other_start)):
            swap_tails(routes, route, i, other, j)
    elif other_start < start:
        _trade(problem, visits, other_start, start, end)
    else:
        _trade(problem, visits, start, end, other_start)


@step
def _trade(problem: Problem, visits: Visits, start: int, middle: int, end: int) -> None:
    """The visits after the start and those after the middle change places."""
    for first, last in ((start, middle), (middle, end), (start, end)):
        reverse(problem, visits, first, last)
