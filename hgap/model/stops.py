"""An instance's stops, and which of them a route serves, and when."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from hgap.model.base import BaseInstance, BasePlan
from hgap.model.caching import per_instance
from hgap.model.passage import Passage
from hgap.model.roads.stop import Stop
from hgap.model.route import Step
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
    """When its service begins. Along a street, that takes the pace to be even."""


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
        for number, stop, time in Passage(
            instance, route, spans, partial(stops_of, instance)
        ).calls:
            step = route.steps[number]
            street = step.street if step.point is None else instance.placed_points[step.point][0]
            at = tidy(round(time, 2))
            yield Call(stop, NO_STREET if street is None else street, index, number, at)


def is_done(instance: BaseInstance, index: int, stop: Stop) -> bool:
    """Whether a stop is left out because it, or its whole street, was served earlier."""
    if stop.done or index == NO_STREET:
        return stop.done and not stop.required
    street = instance.streets[index]
    return bool(street.done) and not (street.required or stop.is_point)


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
        if is_done(instance, index, stop):
            continue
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
