"""The paper's moves M1 to M6: what each would change in cost, and how each is made.

Routes lie end to end in one array, each between two copies of its depot. f and g are positions.
"""

from typing import NamedTuple

import numpy as np

from hgap.jit import inline, step
from hgap.jit.arrays import UNLIMITED, Ints, signed
from hgap.solver.kernels.problem import Problem, Visits, travel_cost


class Layout(NamedTuple):
    """Routes, with running sums by position that make each move's cost a few look-ups."""

    visits: Visits
    spare: Visits
    size: Ints
    first: Ints
    """The position of the route's starting depot."""
    last: Ints
    """The position of its closing depot."""
    load: Ints
    """On the route so far."""
    deadhead: Ints
    """On the route so far."""
    backwards: Ints
    """The same, if each travel_cost were driven between the inverse tasks, the other way."""
    route: Ints
    changed: Ints
    """By route: the number of the last move that changed it."""
    tried: Ints
    """By task: how many moves had been made when it was last paired with all others in vain."""


def new_layout(problem: Problem) -> Layout:
    room = 3 * problem.tasks + 2
    visits, spare = np.zeros((2, room), np.uint32)
    return Layout(visits, spare, np.zeros(1, np.int64), *np.zeros((8, room), np.int64))


@step
def refresh(problem: Problem, layout: Layout) -> None:
    """Recompute the running sums."""
    visits, first, route = layout.visits, 0, 0
    while first < layout.size[0]:
        last = first + 1
        while visits[last] < problem.first_depot:
            last += 1
        load = deadhead = backwards = 0
        for p in range(first, last + 1):
            load += problem.demand[visits[p]]
            if p > first:
                deadhead += travel_cost(problem, visits[p - 1], visits[p])
            if first + 1 < p < last:
                backwards += travel_cost(problem, visits[p] ^ 1, visits[p - 1] ^ 1)
            layout.first[p], layout.last[p], layout.load[p] = first, last, load
            layout.deadhead[p], layout.backwards[p], layout.route[p] = deadhead, backwards, route
        first, route = last + 1, route + 1


@inline
def _bridge(
    problem: Problem, visits: Visits, before: int, after: int, start: int, count: int
) -> int:
    """The least deadhead between two visits by way of up to two tasks, in either direction."""
    if count == 0:
        return travel_cost(problem, before, after)
    task = visits[start]
    same, turned = travel_cost(problem, before, task), travel_cost(problem, before, task ^ 1)
    if count == 2:
        other = visits[start + 1]
        same, turned = (
            min(
                same + travel_cost(problem, task, other),
                turned + travel_cost(problem, task ^ 1, other),
            ),
            min(
                same + travel_cost(problem, task, other ^ 1),
                turned + travel_cost(problem, task ^ 1, other ^ 1),
            ),
        )
        task = other
    return min(
        same + travel_cost(problem, task, after), turned + travel_cost(problem, task ^ 1, after)
    )


@step
def _turn_best(problem: Problem, visits: Visits, start: int, count: int) -> int:
    """Give a few consecutive tasks their best directions, and give the deadhead around them."""
    least, best = UNLIMITED, 0
    for turns in range(1 << count):
        cost, last = 0, signed(visits[start - 1])
        for k in range(count):
            visit = visits[start + k] ^ (turns >> k & 1)
            cost, last = cost + travel_cost(problem, last, visit), visit
        cost += travel_cost(problem, last, visits[start + count])
        if cost < least:
            least, best = cost, turns
    for k in range(count):
        visits[start + k] ^= best >> k & 1
    return least


@inline
def _append(layout: Layout, size: int, start: int, end: int) -> int:
    for p in range(start, end):
        layout.spare[size + p - start] = layout.visits[p]
    return size + end - start


@step
def _touching_change(problem: Problem, layout: Layout, p: int, a: int, b: int) -> int:
    """Exchange a tasks at p with the next b, where the directions depend on each other."""
    old = layout.deadhead[p + a + b] - layout.deadhead[p - 1]
    if old == 0:
        return UNLIMITED
    size = _append(layout, 0, p - 1, p)
    size = _append(layout, size, p + a, p + a + b)
    size = _append(layout, size, p, p + a)
    _append(layout, size, p + a + b, p + a + b + 1)
    return _turn_best(problem, layout.spare, 1, a + b) - old


@inline
def exchange_change(problem: Problem, layout: Layout, p: int, a: int, q: int, b: int) -> int:
    """M1 to M5: exchange a tasks from p with b tasks from q. UNLIMITED if plainly no use."""
    visits, load, deadhead = layout.visits, layout.load, layout.deadhead
    if p + a > layout.last[p] or q + b > layout.last[q - 1]:
        return UNLIMITED
    if layout.first[p] != layout.first[q - 1]:
        gain = load[q + b - 1] - load[q - 1] - load[p + a - 1] + load[p - 1]
        if max(load[layout.last[p]] + gain, load[layout.last[q]] - gain) > problem.capacity:
            return UNLIMITED
    elif p + a == q:
        return _touching_change(problem, layout, p, a, b)
    elif q + b == p:
        return _touching_change(problem, layout, q, b, a)
    elif p < q + b and q < p + a:
        return UNLIMITED
    old = deadhead[p + a] - deadhead[p - 1] + deadhead[q + b] - deadhead[q - 1]
    here = _bridge(problem, visits, visits[p - 1], visits[p + a], q, b)
    if here >= old:
        return UNLIMITED
    return here + _bridge(problem, visits, visits[q - 1], visits[q + b], p, a) - old


@step
def exchange(problem: Problem, layout: Layout, p: int, a: int, q: int, b: int) -> None:
    if (q, b) < (p, a):
        p, a, q, b = q, b, p, a
    size = _append(layout, 0, q, q + b)
    size = _append(layout, size, p + a, q)
    size = _append(layout, size, p, p + a)
    for k in range(size):
        layout.visits[p + k] = layout.spare[k]
    if p + a == q:
        _turn_best(problem, layout.visits, p, a + b)
    else:
        _turn_best(problem, layout.visits, p, b)
        _turn_best(problem, layout.visits, q + b - a, a)
    refresh(problem, layout)


@inline
def _follow(
    problem: Problem, layout: Layout, visit: int, start: int, end: int, inverse: bool
) -> tuple[int, int]:
    """Go on from a visit through the tasks in [start, end): the deadhead, and the last visit."""
    visits = layout.visits
    if start == end:
        return 0, signed(visit)
    if inverse:
        inside = layout.backwards[end - 1] - layout.backwards[start]
        return travel_cost(problem, visit, visits[end - 1] ^ 1) + inside, signed(visits[start] ^ 1)
    inside = layout.deadhead[end - 1] - layout.deadhead[start]
    return travel_cost(problem, visit, visits[start]) + inside, signed(visits[end - 1])


@inline
def reversal_change(problem: Problem, layout: Layout, f: int, g: int) -> int:
    """M6 within a route: drive the tasks from f to g the other way."""
    cost, last = _follow(problem, layout, layout.visits[f - 1], f, g + 1, True)
    old = layout.deadhead[g + 1] - layout.deadhead[f - 1]
    return cost + travel_cost(problem, last, layout.visits[g + 1]) - old


@inline
def _append_inverse(layout: Layout, size: int, start: int, end: int) -> int:
    for p in range(start, end):
        layout.spare[size + end - 1 - p] = layout.visits[p] ^ 1
    return size + end - start


@step
def reverse(problem: Problem, layout: Layout, f: int, g: int) -> None:
    for k in range(_append_inverse(layout, 0, f, g + 1)):
        layout.visits[f + k] = layout.spare[k]
    refresh(problem, layout)


@inline
def crossing_change(problem: Problem, layout: Layout, f: int, g: int, inverse: bool) -> int:
    """M6 between routes: cut after f and g, and join f to g's tail, or to g's inverted head.

    Each route keeps its depot.
    """
    visits, load = layout.visits, layout.load
    f_end, g_start, g_end = layout.last[f], layout.first[g], layout.last[g]
    new_load = load[f] + (load[g] if inverse else load[g_end] - load[g])
    if max(new_load, load[f_end] + load[g_end] - new_load) > problem.capacity:
        return UNLIMITED
    if inverse:
        one, one_last = _follow(problem, layout, visits[f], g_start + 1, g + 1, True)
        head, middle = _follow(problem, layout, visits[g_start], f + 1, f_end, True)
        other, other_last = _follow(problem, layout, middle, g + 1, g_end, False)
    else:
        one, one_last = _follow(problem, layout, visits[f], g + 1, g_end, False)
        head = layout.deadhead[g]
        other, other_last = _follow(problem, layout, visits[g], f + 1, f_end, False)
    home = travel_cost(problem, one_last, visits[f_end]) + travel_cost(
        problem, other_last, visits[g_end]
    )
    old = layout.deadhead[f_end] - layout.deadhead[f] + layout.deadhead[g_end]
    return one + head + other + home - old


@step
def cross_routes(problem: Problem, layout: Layout, f: int, g: int, inverse: bool) -> None:
    """Make the move of `crossing_change`. f's route must lie before g's."""
    f_end, g_start, g_end = layout.last[f], layout.first[g], layout.last[g]
    if inverse:
        size = _append_inverse(layout, 0, g_start + 1, g + 1)
        size = _append(layout, size, f_end, g_start + 1)
        size = _append_inverse(layout, size, f + 1, f_end)
    else:
        size = _append(layout, 0, g + 1, g_end)
        size = _append(layout, size, f_end, g + 1)
        size = _append(layout, size, f + 1, f_end)
    for k in range(size):
        layout.visits[f + 1 + k] = layout.spare[k]
    refresh(problem, layout)
