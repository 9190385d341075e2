"""Among plans of one cost, choose one that is easier to staff and to drive.

The search sees no difference between one route and two that meet at the depot. Nor does it care
which pass serves a street that is driven twice, so it leaves serving and deadhead in stripes.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, takewhile

from hgap.editing.u_turns import with_fewer_u_turns
from hgap.model import Instance, Move, Plan, Route, drive
from hgap.model.instance import has_fleet_rules
from hgap.model.plan import evaluate, redriven
from hgap.model.preferences import Preferences
from hgap.model.rules import Access, Capacity, Shift, Windows
from hgap.model.timetable import services
from hgap.text.numbers import decimal

_ROUTE_RULES = Access(), Capacity(), Shift(), Windows()
_Alarm = Callable[[], bool]
_SWEEPS = 4
_LOOK_BACK = 200
"""Keeps merging linear in the number of routes."""


@dataclass
class _Vehicle:
    routes: list[Route]
    load: Decimal
    duration: Decimal
    is_placed: bool = False

    def route(self, instance: Instance) -> Route:
        if len(self.routes) == 1:
            return self.routes[0]
        moves = (step.move for route in self.routes for step in route.steps)
        return drive(instance, self.routes[0].depot, moves)


@dataclass(eq=False)
class _Trip:
    """The moves of a route up to an unloading, or up to its end."""

    route: int
    moves: list[Move]
    load: Decimal = Decimal(0)
    served: int = 0

    def company(self, place: int) -> int:
        """How many of the moves beside this one serve."""
        beside = self.moves[max(0, place - 1) : place] + self.moves[place + 1 : place + 2]
        return sum(move.action == "serve" for move in beside)

    def switch(self, place: int, demand: float) -> None:
        serves = self.moves[place].action != "serve"
        self.moves[place] = self.moves[place]._replace(action="serve" if serves else "deadhead")
        sign = 1 if serves else -1
        self.load, self.served = self.load + sign * decimal(demand), self.served + sign


def finished(plan: Plan, preferences: Preferences, is_late: _Alarm = lambda: False) -> Plan:
    """The same drives at the same cost. Once it `is_late`, the rest is left as it is."""
    instance = plan.instance
    if instance.rests:
        return plan
    plan = Plan(instance, tuple(route for route in plan.routes if not route.locked))
    stays = bool(preferences.like or instance.pins)
    if has_fleet_rules(instance):
        return Plan(instance, _within_rules(plan, preferences, is_late) + preferences.locked)
    if instance.fleet.objective != "longest":
        earlier = [route.streets for route in preferences.like.routes] if preferences.like else []
        plan = _merged(plan, {*chain(*earlier, *instance.pins.values())})
    plan = _straightened(plan, preferences, is_late)
    plan = _gathered(plan, is_late, across_routes=not (stays or preferences.territories))
    return Plan(instance, plan.routes + preferences.locked)


def _straightened(plan: Plan, preferences: Preferences, is_late: _Alarm) -> Plan:
    """Where turns have a cost, the search has weighed them."""
    instance = plan.instance
    if instance.turning.is_everywhere or preferences.smooth_turns:
        return plan
    routes = (r if is_late() else with_fewer_u_turns(instance, r) for r in plan.routes)
    pairs = zip(routes, plan.routes, strict=True)
    signs = Access()
    kept = (
        old if any(signs.step_violations(Plan(instance, (new,)))) else new for new, old in pairs
    )
    return Plan(instance, tuple(kept))


def _within_rules(plan: Plan, preferences: Preferences, is_late: _Alarm) -> tuple[Route, ...]:
    """Each route keeps its streets, and changes only if no rule, cost or priority suffers."""
    instance = plan.instance
    routes = _gathered(
        _straightened(plan, preferences, is_late), is_late, across_routes=False
    ).routes
    due = plan.finished if instance.fleet.objective == "priority" else {}

    def is_sound(route: Route) -> bool:
        alone = Plan(instance, (route,))
        ends = ((instance.streets[street].priority, end) for _, street, end in services(alone))
        is_delayed = due and any(end > due[rank] for rank, end in ends if rank)
        return not is_delayed and not any(any(rule.step_violations(alone)) for rule in _ROUTE_RULES)

    pairs = zip(routes, plan.routes, strict=True)
    return tuple(
        new if new != old and new.cost <= old.cost and is_sound(new) else old for new, old in pairs
    )


def _merged(plan: Plan, placed: set[int]) -> Plan:
    """Give routes from one depot to one vehicle where they fit, heaviest first.

    Two routes stay apart if both have `placed` streets, which have a route of their own.
    """
    instance = plan.instance
    vehicles: list[_Vehicle] = []
    capacity = decimal(math.inf if instance.sites else instance.capacity or math.inf)
    shift = decimal(instance.fleet.shift or math.inf)
    for route in sorted(plan.routes, key=lambda route: (-route.demand, -route.cost)):
        load = decimal(route.demand)
        taken = decimal(evaluate(instance, route).totals.duration if instance.fleet.shift else 0)
        is_placed = not placed.isdisjoint(route.streets)
        for vehicle in vehicles[-_LOOK_BACK:]:
            if is_placed and vehicle.is_placed:
                continue
            is_near = vehicle.routes[0].depot == route.depot and vehicle.load + load <= capacity
            fits = is_near and vehicle.duration + taken <= shift
            if fits and _joins_freely(instance, vehicle, route):
                break
        else:
            vehicle = _Vehicle([], Decimal(0), Decimal(0))
            vehicles.append(vehicle)
        vehicle.routes.append(route)
        vehicle.is_placed |= is_placed
        vehicle.load, vehicle.duration = vehicle.load + load, vehicle.duration + taken
    vehicles.sort(key=lambda vehicle: instance.depots.index(vehicle.routes[0].depot))
    return Plan(instance, tuple(vehicle.route(instance) for vehicle in vehicles))


def _joins_freely(instance: Instance, vehicle: _Vehicle, route: Route) -> bool:
    """Driving on through the depot is a turn, where setting off from it is none."""
    turning = instance.turning
    if route.depot not in turning.junctions:
        return True
    if any(route.depot in path for p in instance.profiles.values() for path in p.turns):
        return False
    lately = (
        step for r in vehicle.routes[-turning.memory :] for step in r.steps[-turning.memory :]
    )
    before = [step.move.arc for step in lately][-turning.memory :]
    after = [step.move.arc for step in route.steps[: turning.memory]]
    joined, apart = (list(turning.along(arcs))[-len(after) :] for arcs in (before + after, after))
    return [cost for _, cost in joined] == [cost for _, cost in apart]


def _gathered(plan: Plan, is_late: _Alarm, *, across_routes: bool) -> Plan:
    """Gather serving into runs, as early as may be."""
    if is_late():
        return plan
    instance, trips = plan.instance, _trips(plan)
    passes = defaultdict(list)
    # The pass that serves such a street is what admits the vehicle.
    for_access = {arc >> 1 for p in instance.profiles.values() for arc in p.for_access}
    for trip in trips:
        for place, (_, street, forward) in enumerate(trip.moves):
            if street is not None and instance.passes[street] and street not in for_access:
                either_way = instance.passes[street] == 1 and _is_even(instance, street)
                passes[street, forward or either_way].append((trip, place))
    repeated = [
        (street, drives)
        for (street, _), drives in passes.items()
        if len(drives) > 1 and any(trip.moves[place].action == "serve" for trip, place in drives)
    ]
    for street, drives in takewhile(lambda _: not is_late(), repeated * _SWEEPS):
        demand = instance.pass_demands[street]
        trip, place = next((t, p) for t, p in drives if t.moves[p].action == "serve")
        choices = [(t, p) for t, p in drives if t is trip or _may_pass(instance, street, trip, t)]
        choices = [(t, p) for t, p in choices if across_routes or t.route == trip.route]
        trip.switch(place, demand)
        trip, place = max(choices, key=lambda choice: choice[0].company(choice[1]))
        trip.switch(place, demand)
    moves: list[list[Move]] = [[] for _ in plan.routes]
    for trip in trips:
        moves[trip.route] += trip.moves
    routes = zip(plan.routes, moves, strict=True)
    return Plan(instance, tuple(redriven(instance, route, its) for route, its in routes))


def _is_even(instance: Instance, street: int) -> bool:
    """Whether it costs the same in both directions."""
    return instance.streets[street].cost_of(False) == instance.streets[street].cost


def _trips(plan: Plan) -> list[_Trip]:
    trips, loads = [], {}
    for number, route in enumerate(plan.routes):
        trips.append(_Trip(number, []))
        for step in route.steps:
            trip = trips[-1]
            trip.moves.append(step.move)
            if step.action == "serve":
                loads[trip], trip.served = step.load, trip.served + 1
            elif step.action == "unload":
                trips.append(_Trip(number, []))
    for trip, load in loads.items():
        trip.load = decimal(load)
    return trips


def _may_pass(instance: Instance, street: int, giver: _Trip, taker: _Trip) -> bool:
    """Whether another trip can take a street over, with no change in any route's cost or time."""
    arcs = slice(2 * street, 2 * street + 2)
    same_cost = all(
        (c.serve_costs[arcs], c.serve_durations[arcs])
        == (c.drive_costs[arcs], c.drive_durations[arcs])
        for c in instance.costings
    )
    load = taker.load + decimal(instance.pass_demands[street])
    return (
        giver.served > 1
        and (same_cost or giver.route == taker.route)
        and (instance.capacity is None or load <= decimal(instance.capacity))
        and (not instance.sites or taker.moves[-1].action == "unload")
    )
