"""Where a route takes its breaks.

The search times them between its tasks, and knows of a deadhead only how far apart its junctions
can be. This is the same choice with every junction known, so it is never worse.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from hgap.model.evaluation import Evaluation
from hgap.model.fleet.breaks import Rest
from hgap.model.instance import Instance
from hgap.model.plan import Plan, redriven
from hgap.model.route import Move, Route, Step
from hgap.model.rules.breaks import Breaks
from hgap.model.rules.cycles import tightest_cycle
from hgap.model.rules.unloading import late_unloadings
from hgap.model.rules.windows import late_streets

_PLACES = 7
"""Times that agree to so many decimals are the same."""


class _Way(NamedTuple):
    """One way to have come so far with some breaks. Less is better."""

    late: float
    now: float
    awkwardness: float
    places: tuple[int, ...]
    """The number of steps before each break."""


def rested(plan: Plan) -> Plan:
    """The plan with the breaks of every route placed anew, but for locked routes."""
    instance = plan.instance
    routes = (route if route.locked else with_breaks(instance, route) for route in plan.routes)
    return replace(plan, routes=tuple(routes))


def with_fitting_breaks(instance: Instance, route: Route) -> Route:
    """An earlier drive under today's breaks. Its own stay, unless others would do better."""
    if not (instance.rests or route.breaks):
        return route
    own = redriven(instance, route)
    alone, anew = Plan(instance, (own,)), with_breaks(instance, own)
    is_late = any(Breaks().step_violations(alone)) or late_streets(alone) or late_unloadings(alone)
    is_later = alone.duration > Plan(instance, (anew,)).duration + 10**-_PLACES
    return anew if is_late or is_later else own


def without_breaks(instance: Instance, route: Route) -> Route:
    """The same drive with no rest."""
    if not route.breaks:
        return route
    return redriven(instance, route, (s.move for s in route.steps if s.action != "break"))


def with_breaks(instance: Instance, route: Route) -> Route:
    """The same drive with the breaks that it needs, where they make it least late and soonest home.

    Of equal places it takes one at a site, or else between two runs, near the middle of the span.
    """
    if not instance.rests:
        return without_breaks(instance, route)
    steps = [step for step in route.steps if step.action != "break"]
    moves, vehicle = [step.move for step in steps], instance.vehicle_of(route)
    limit = min(vehicle.shift or math.inf, tightest_cycle(instance, route)[0])
    times = Evaluation(instance, vehicle, moves)
    ways, limit = _ways_home(instance, steps, times), limit + times.departure.time
    best = min(ways, key=lambda way: (way.late + max(0, way.now - limit), way.now, len(way.places)))
    for place in reversed(best.places):
        moves.insert(place, Move("break"))
    return redriven(instance, route, moves) if best.places or route.breaks else route


def _ways_home(instance: Instance, steps: Sequence[Step], times: Evaluation) -> list[_Way]:
    """The best way for each number of breaks that is enough."""
    rests = instance.rests[times.departure.breaks_taken :]
    ways = {0: _Way(0, times.departure.time, 0, ())}
    for place, (extra, taken) in enumerate(zip(times.turns, times.lengths, strict=True)):
        opens, due = times.windows.get(place, (0, math.inf))
        for count in range(min(ways), len(rests) + 1):
            if count not in ways:
                break
            late, now, awkwardness, places = way = ways[count]
            end = round(max(now + extra, opens) + taken, _PLACES)
            ways[count] = _Way(late + max(0, end - due), end, awkwardness, places)
            if count == len(rests) or end <= rests[count].earliest:
                continue
            after = _after(instance, steps, place, way, rests[count])
            ways[count + 1] = min(after, ways.get(count + 1, after))
            if end > rests[count].latest and count == min(ways):
                del ways[count]
    return [way for n, way in ways.items() if n == len(rests) or way.now <= rests[n].home_by]


def _after(instance: Instance, steps: Sequence[Step], place: int, way: _Way, rest: Rest) -> _Way:
    """Take a break before a step."""
    start, before, step = max(way.now, rest.earliest), steps[max(0, place - 1)], steps[place]
    if instance.fleet.objective == "priority":
        awkwardness = -float(place)
    else:
        awkwardness = abs(2 * start - rest.earliest - rest.latest) / (2 * rest.latest + 1)
        awkwardness += 0 if before.action == "unload" else 1 if before.action != step.action else 2
    return _Way(
        way.late + max(0, start - rest.latest),
        round(start + rest.length, _PLACES),
        way.awkwardness + awkwardness,
        (*way.places, place),
    )
