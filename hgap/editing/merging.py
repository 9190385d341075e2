"""Give routes that meet at a depot to one vehicle. To the search, that makes no difference."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from hgap.model import Instance, Plan, Route, Step, drive
from hgap.model.costing import least_costing
from hgap.model.plan import evaluate
from hgap.model.resting import with_breaks
from hgap.model.rules.cycles import tightest_cycle
from hgap.text.numbers import decimal, total

_LOOK_BACK = 200
"""Keeps merging linear in the number of routes."""


@dataclass
class _Vehicle:
    routes: list[Route]
    load: Decimal
    busy: Decimal
    """Its duration with no breaks."""
    limit: Decimal
    """Its shift, or its cycle if that is shorter."""
    is_placed: bool

    def take(self, other: "_Vehicle") -> None:
        self.routes += other.routes
        self.load, self.busy = self.load + other.load, self.busy + other.busy
        self.limit, self.is_placed = min(self.limit, other.limit), self.is_placed or other.is_placed


def merged(plan: Plan, placed: set[int], is_sound: Callable[[Route], bool]) -> Plan:
    """Join routes from one depot where they fit, heaviest first. The fleet is plain.

    Two routes stay apart if both have `placed` items, which have a route of their own.
    """
    instance = plan.instance
    vehicles: list[_Vehicle] = []
    capacity = decimal(math.inf if instance.sites else instance.capacity or math.inf)
    for route in sorted(plan.routes, key=lambda route: (-route.demand, -route.cost)):
        alone = _alone(instance, route, placed)
        for vehicle in vehicles[-_LOOK_BACK:]:
            if alone.is_placed and vehicle.is_placed:
                continue
            is_near = vehicle.routes[0].depot == route.depot
            fits = is_near and vehicle.load + alone.load <= capacity
            if (
                fits
                and _has_time(instance, vehicle, alone)
                and _joins_freely(instance, vehicle, route)
            ):
                vehicle.take(alone)
                break
        else:
            vehicles.append(alone)
    vehicles.sort(key=lambda vehicle: instance.depots.index(vehicle.routes[0].depot))
    return Plan(instance, tuple(r for v in vehicles for r in _joined(instance, v.routes, is_sound)))


def _alone(instance: Instance, route: Route, placed: set[int]) -> _Vehicle:
    limit = min(instance.fleet.shift or math.inf, tightest_cycle(instance, route)[0])
    is_timed = instance.fleet.shift or instance.fleet.cycle or instance.rests
    busy = decimal(total(evaluate(instance, route).busy) if is_timed else 0)
    is_placed = not placed.isdisjoint(instance.items_on(route))
    return _Vehicle([route], decimal(route.demand), busy, decimal(limit), is_placed)


def _has_time(instance: Instance, one: _Vehicle, other: _Vehicle) -> bool:
    """With the breaks that the two need together, which must cost no more than those apart."""
    busy, limit = one.busy + other.busy, min(one.limit, other.limit)
    if busy > limit or not instance.rests:
        return busy <= limit
    rest, apart = _rest(instance, busy), _rest(instance, one.busy) + _rest(instance, other.busy)
    return busy + rest <= limit and (rest <= apart or not least_costing(instance).cost_per_wait)


def _rest(instance: Instance, busy: Decimal) -> Decimal:
    """How long the breaks of so much work take, if none is waited for."""
    taken = Decimal(0)
    for rest in instance.rests:
        if busy + taken <= decimal(rest.home_by):
            break
        taken += decimal(rest.length)
    return taken


def _joins_freely(instance: Instance, vehicle: _Vehicle, route: Route) -> bool:
    """Driving on through the depot is a turn, where setting off from it is none."""
    turning = instance.turning
    if route.depot not in turning.junctions:
        return True
    if route.points or any(other.points for other in vehicle.routes):
        return False
    if any(route.depot in path for p in instance.profiles.values() for path in p.turns):
        return False
    memory, enough = turning.memory, turning.memory + len(instance.rests)
    before = _arcs(step for r in vehicle.routes[-memory:] for step in r.steps[-enough:])[-memory:]
    after = _arcs(route.steps[:enough])[:memory]
    joined, apart = (list(turning.along(arcs))[-len(after) :] for arcs in (before + after, after))
    return [cost for _, cost in joined] == [cost for _, cost in apart]


def _arcs(steps: Iterable[Step]) -> list[int | None]:
    return [step.move.arc for step in steps if step.action != "break"]


def _joined(
    instance: Instance, routes: list[Route], is_sound: Callable[[Route], bool]
) -> Iterator[Route]:
    """As one route. If waiting for a break spoils that, the last go on to another vehicle."""
    while routes:
        count, route = len(routes), routes[0]
        while count > 1:
            moves = (s.move for r in routes[:count] for s in r.steps if s.action != "break")
            whole = with_breaks(instance, drive(instance, route.depot, moves))
            cost = total(r.cost for r in routes[:count])
            if not instance.rests or (whole.cost <= cost and is_sound(whole)):
                route = whole
                break
            count -= 1
        yield route
        routes = routes[count:]
