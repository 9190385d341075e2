"""The best places for a route's breaks, by dynamic programming along it.

Breaks are no visits, so every move leaves them where they suit the route best. A *way* is the best
that the route can have come so far with some number of breaks: the least late, and then the
soonest. A later break wins a tie, since that delays fewer tasks.

A break may start on a leg, or inside a region's piece. Where their junctions are is unknown, but
no two are further apart than a *stride*, so the wait that is allowed for is always enough.
"""

import numpy as np

from hgap.jit import inline, step
from hgap.jit.arrays import UNLIMITED, Ints
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.rules import (
    DURATION,
    EARLIEST_START,
    HOME_BY,
    LATEST_START,
    LENGTH,
    OPENS,
    STRIDE,
    Rules,
    rested_by,
    serve_at,
)

NOW, LATE_SO_FAR, LAST_FINISH, PLACES = range(4)
"""A way's columns. From PLACES on, each break has two: its leg, and the delay that it makes."""
_NO_WAY = UNLIMITED
_NO_LEG = -1


def new_ways(rules: Rules) -> Ints:
    count = len(rules.breaks)
    # Spare rows keep two threads' ways off one cache line.
    return np.zeros((count + 4, PLACES + 2 * count), np.int64)


@step
def place_breaks(
    rules: Rules, timing: Ints, visits: Visits, legs: Ints, cycle: int, ways: Ints
) -> int:
    """Give the number of breaks taken by the end, which is also the row of the best way.

    `visits` ends with the vehicle's, and `legs` has the duration of the leg to each.
    """
    first = last = rested_by(rules, visits[-1])
    count, leaves = len(rules.breaks), timing[visits[-1], OPENS]
    ways[first, NOW], ways[first, LATE_SO_FAR], ways[first, LAST_FINISH] = leaves, 0, 0
    for taken in range(first):
        ways[first, PLACES + 2 * taken], ways[first, PLACES + 2 * taken + 1] = _NO_LEG, 0
    for taken in range(first + 1, count + 1):
        ways[taken, LATE_SO_FAR] = _NO_WAY
    for position in range(len(visits)):
        visit, leg = visits[position], legs[position]
        opens, duration = timing[visit, OPENS], timing[visit, DURATION]
        for is_inside in range(1 + (timing[visit, STRIDE] < duration)):
            taken = first
            while taken <= last and taken < count:
                now, rest = ways[taken, NOW], rules.breaks[taken]
                start = max(now + leg, opens)
                if start + duration > rest[EARLIEST_START]:
                    if is_inside:
                        end, stride = start + duration, timing[visit, STRIDE]
                        delay = _delay(rest, start, end, stride, 0) + start - now - leg
                    else:
                        delay = _delay(rest, now, now + leg, rules.stride, rules.longest_turn)
                    if delay < _NO_WAY:
                        _offer(ways, taken, position, delay)
                        last = max(last, taken + 1)
                taken += 1
        for taken in range(first, last + 1):
            now, warp = serve_at(timing, visit, ways[taken, NOW] + leg)
            ways[taken, NOW], ways[taken, LATE_SO_FAR] = now, ways[taken, LATE_SO_FAR] + warp
            if rules.is_target[visit]:
                ways[taken, LAST_FINISH] = now
        rest = rules.breaks[min(first, count - 1)]
        first += first < last and ways[first, NOW] > max(rest[LATEST_START], rest[HOME_BY])
    best, least = last, (_NO_WAY, _NO_WAY)
    for taken in range(first, last + 1):
        now = ways[taken, NOW]
        score = ways[taken, LATE_SO_FAR] + max(0, now - leaves - cycle), now
        if score < least and (taken == count or now <= rules.breaks[taken, HOME_BY]):
            best, least = taken, score
    return best


@inline
def _delay(rest: Ints, start: int, end: int, stride: int, turn: int) -> int:
    """A break's wait and length, at the last junction of a stretch that is sure to be in time.

    A leg ends with a turn, which is made only after a break.
    """
    if start > rest[LATEST_START]:
        return _NO_WAY
    junction = end - turn if end <= rest[LATEST_START] else rest[LATEST_START] - stride
    return max(0, rest[EARLIEST_START] - max(start, junction)) + rest[LENGTH]


@inline
def _offer(ways: Ints, taken: int, position: int, delay: int) -> None:
    way, onward = ways[taken], ways[taken + 1]
    if (way[LATE_SO_FAR], way[NOW] + delay) <= (onward[LATE_SO_FAR], onward[NOW]):
        for column in range(PLACES + 2 * taken):
            onward[column] = way[column]
        onward[NOW] += delay
        onward[PLACES + 2 * taken], onward[PLACES + 2 * taken + 1] = position, delay


@inline
def resting_on(rules: Rules, way: Ints, taken: int, position: int) -> int:
    """The length of a way's breaks on one leg."""
    length = 0
    for number in range(taken):
        length += rules.breaks[number, LENGTH] * (way[PLACES + 2 * number] == position)
    return length


@inline
def still_to_rest(rules: Rules, taken: int, end: int) -> int:
    """The length of the further breaks that a route needs, if it would end then without them."""
    length = 0
    for number in range(taken, len(rules.breaks)):
        length += rules.breaks[number, LENGTH] * (end + length > rules.breaks[number, HOME_BY])
    return length
