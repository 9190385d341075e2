"""How far each route has got, by the plan's own word."""

from bisect import bisect_right
from collections.abc import Container, Sequence
from typing import NamedTuple

from hgap.model import Instance, Move, Plan, Route
from hgap.model.fleet.departure import Departure
from hgap.model.plan import evaluate
from hgap.model.route import arcs_along
from hgap.model.rules.further_loads import loads_along
from hgap.text.numbers import tidy


class Standing(NamedTuple):
    """One route of the earlier plan, at the time from which the rest is planned."""

    departure: Departure
    """How its vehicle would go on."""
    under_way: tuple[Move, ...]
    """What it is in the middle of, and so must finish first."""
    ahead: tuple[Move, ...]
    """What its route has after that."""
    left_at: float | None
    """When its shift began, or will. None if its vehicle has gone on to another route."""
    due_home: float
    """When it would be home if nothing changed."""
    is_paid: bool
    """Whether its fixed cost and its day's are behind it."""
    is_out: bool
    """It has left, and is not back."""


def standing_by_plan(
    plan: Plan, index: int, moves: Sequence[Move], time: float, closed: Container[int]
) -> tuple[Standing, Sequence[Move]]:
    """Also the moves that are done. `moves` are the route's steps, on today's network."""
    instance, route, spans = plan.instance, plan.routes[index], plan.timetables[index]
    left_at, vehicle = instance.departure_of(route).time, instance.vehicle_of(route)
    has_left = time > left_at or bool(vehicle.kind and vehicle.start)
    done = bisect_right([span.end for span in spans], time) if time > left_at else 0
    departure, onward = departure_after(instance, route, done), done
    if done == len(spans):
        departure = departure._replace(time=max(time, departure.time))
    elif spans[done].wait and time <= spans[done].start:
        # It stands and waits, and must still have time for its turn.
        waited = min(time, tidy(departure.time + spans[done].wait))
        departure = departure._replace(time=max(waited, departure.time))
    elif departure.time < time:
        onward += 1
    if done or onward:
        onward = _out_of_the_middle(instance, route, onward)
    onward = next((n for n in range(done, onward) if moves[n].street in closed), onward)
    if onward == done < len(spans) and moves[done].street in closed:
        departure = departure._replace(time=max(time, departure.time))
    standing = Standing(
        departure,
        tuple(moves[done:onward]),
        tuple(moves[onward:]),
        left_at,
        spans[-1].end if spans else left_at,
        is_paid=done > 0,
        is_out=has_left and done < len(spans),
    )
    return standing, moves[:done]


def _out_of_the_middle(instance: Instance, route: Route, count: int) -> int:
    """Go on past the points of the street just driven, and through a manoeuvre of several turns."""
    turns = list(instance.turning.along(arcs_along(route.steps)))
    for step, (approach, _) in zip(route.steps[count:], turns[count:], strict=True):
        is_on_the_street = step.point is not None and not instance.points[step.point].at
        if not (is_on_the_street or (approach and len(approach.trail) > 2)):
            break
        count += 1
    return count


def departure_after(instance: Instance, route: Route, count: int) -> Departure:
    """How a vehicle would set off again after so many of its steps."""
    first, steps = instance.departure_of(route), route.steps[:count]
    if not steps:
        return first
    arcs = (arc for arc in reversed(arcs_along(steps)) if arc is None or arc >= 0)
    return Departure(
        steps[-1].end,
        evaluate(instance, route).spans[count - 1].end,
        steps[-1].load,
        loads_along(instance, route)[count - 1] if instance.load_names else (),
        next(arcs, first.arc),
        first.breaks_taken + sum(step.action == "break" for step in steps),
    )
