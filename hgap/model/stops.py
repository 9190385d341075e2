"""An instance's stops, and which of them a route serves, and when."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hgap.model.base import BaseInstance, BasePlan
from hgap.model.caching import per_instance
from hgap.model.roads.stop import Stop
from hgap.model.route import Step
from hgap.model.rules.stop_times import stop_duration
from hgap.text.numbers import tidy

NO_STREET = -1
UNPLACED = "on no street"
OUT_OF_REACH = "out of reach"
ON_A_CLOSED_STREET = "on a closed street"
NOT_CHOSEN = "not chosen to serve"


class Call(NamedTuple):
    """A route at one stop."""

    stop: Stop
    street: int
    """An index, or NO_STREET."""
    route: int
    step: int
    """Both are indexes."""
    time: float
    """When the vehicle comes to it. Along a street, that takes the pace to be even."""


class Unserved(NamedTuple):
    stop: Stop
    street: int
    cause: str


def all_stops(instance: BaseInstance) -> Iterator[tuple[int, Stop]]:
    """Each stop and point, after the index of its street or NO_STREET."""
    for index, street in enumerate(instance.streets):
        for stop in street.stops:
            yield index, stop
    for stop in instance.stops:
        yield NO_STREET, stop


def counts_stops(instance: BaseInstance) -> bool:
    """Whether the work is told in stops."""
    return instance.has_stops or bool(instance.stops)


def stops_of(instance: BaseInstance, step: Step) -> tuple[Stop, ...]:
    """Those that a step serves, in the order in which the vehicle comes to them."""
    if (item := instance.item_of(step)) is None or not counts_stops(instance):
        return ()
    stops = instance.workload(item, step.part).stops
    return stops if step.forward else stops[::-1]


def count_of(stops: Iterable[Stop]) -> int:
    """A stop that is shared along several streets counts once."""
    return sum(not stop.continued for stop in stops)


def stop_count(instance: BaseInstance, steps: Iterable[Step]) -> int:
    """How many stops and points these steps serve."""
    if not counts_stops(instance):
        return 0
    return sum(count_of(stops_of(instance, step)) for step in steps)


def calls(plan: BasePlan) -> Iterator[Call]:
    """Route by route, in the order driven."""
    instance = plan.instance
    for index, (route, spans) in enumerate(zip(plan.routes, plan.timetables, strict=True)):
        for number, (step, span) in enumerate(zip(route.steps, spans, strict=True)):
            if not (stops := stops_of(instance, step)):
                continue
            street = step.street if step.point is None else instance.placed_points[step.point][0]
            dwells = [stop_duration(instance, stop) for stop in stops]
            moving, stood = max(0, span.end - span.start - sum(dwells)), 0.0
            halts = list(_halts_on(plan, index, number)) if step.point is None else []
            for stop, dwell in zip(stops, dwells, strict=True):
                share = stop.passed_at(step.forward)
                held = sum(time for place, time in halts if place < share)
                time = tidy(round(span.start + stood + held + share * moving, 2))
                yield Call(stop, NO_STREET if street is None else street, index, number, time)
                stood += dwell


def _halts_on(plan: BasePlan, route: int, step: int) -> Iterator[tuple[float, float]]:
    """Where along a step its street's points lie, and how long each holds the vehicle up."""
    steps, spans = plan.routes[route].steps, plan.timetables[route]
    for later in range(step + 1, len(steps)):
        if (point := steps[later].point) is not None:
            share = plan.instance.points[point].passed_at(steps[step].forward)
            yield share, spans[later].end - spans[later - 1].end
        elif steps[later].action != "break":
            return


@per_instance
def unserved(instance: BaseInstance) -> tuple[Unserved, ...]:
    """The stops that no plan serves, whether or not what is out of reach is being skipped."""
    if not counts_stops(instance):
        return ()
    found, lost = [], {*instance.unreachable, *instance.skipped}
    lost_points = {id(instance.points[number]) for number in instance.unreachable_points}
    for index, stop in all_stops(instance):
        street = instance.streets[index] if index != NO_STREET else None
        is_point = stop.is_point
        if not (street or stop.at):
            cause = UNPLACED
        elif not stop.required or (street and not (is_point or street.required)):
            cause = NOT_CHOSEN
        elif street and street.closed:
            cause = ON_A_CLOSED_STREET
        elif id(stop) in lost_points if is_point else index in lost:
            cause = OUT_OF_REACH
        else:
            continue
        found.append(Unserved(stop, index, cause))
    return tuple(found)
