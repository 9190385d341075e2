"""The rest of a shift as an instance for the solver, and the solver's plan as the new routes.

A vehicle cannot leave the middle of a step. So its new route begins with the step that is under
way, and the search sees it from the end of that step on. The done steps and the new route then
join with no gap in place or in time.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import count, islice

from hgap.editing.succession import free_numbers, in_order
from hgap.model import Instance, Move, Plan, Route, drive
from hgap.model.fleet.own_vehicles import number_of


@dataclass(frozen=True)
class Replan:
    """The rest of a shift, ready to be solved."""

    instance: Instance
    """What is left to do, with each vehicle where its last finished step ends."""
    searched: Instance
    """The same, once each has finished the step that is under way."""
    earlier: Plan
    """The routes of the day, as they were."""
    time: float
    like: Plan
    """What each vehicle that goes on had ahead of it, on `searched`."""
    firm: frozenset[int]
    """The next work of the vehicles that are out. It holds each to a route, since to leave one
    unused would not save its way home."""
    under_way: Mapping[str, tuple[Move, ...]]
    """On `instance`, by the name of the vehicle."""
    ways_home: Mapping[str, Route]
    """On `searched`, for each vehicle that is out."""
    stranded: tuple[int, ...]
    """The items that only a vehicle which can do no more could have served."""
    last_number: int
    """The highest that a route has had, on any day."""
    notes: tuple[str, ...]
    reinforced: Callable[[], "Replan"] | None = None
    """The same with more vehicles, where the fleet has no count to forbid them."""

    def with_notes(self, notes: Iterable[str]) -> "Replan":
        notes, more = tuple(notes), self.reinforced
        reinforced = None if more is None else lambda: more().with_notes(notes)
        return replace(self, notes=(*notes, *self.notes), reinforced=reinforced)

    def with_idle(self, routes: Iterable[Route]) -> Plan:
        """The routes of `searched` that have work, and the way home of each other vehicle."""
        working = [route for route in routes if route.has_work]
        used = {route.vehicle for route in working}
        idle = (route for name, route in self.ways_home.items() if name not in used)
        return Plan(self.searched, tuple(replace(r, number=0) for r in (*working, *idle)))

    def plan_of(self, found: Plan) -> Plan:
        """The new routes for a plan of `searched`."""
        moves = (move for moves in self.under_way.values() for move in moves)
        begun = {(move.street, move.part) for move in moves if move.action == "serve"}
        routes = []
        for route in self.with_idle(found.routes).routes:
            onward = (self._with_its_part(step.move, begun) for step in route.steps)
            whole = (*self.under_way.get(route.vehicle, ()), *onward)
            steps = drive(self.instance, route.depot, whole, route.vehicle).steps
            routes.append(replace(route, steps=steps))
        return self.labelled(Plan(self.instance, tuple(routes)))

    def _with_its_part(self, move: Move, begun: set[tuple[int | None, int]]) -> Move:
        """`searched` has the workloads that are not under way, in the same order."""
        if move.action != "serve" or move.street not in self.instance.workloads:
            return move
        parts = (part for part in count() if (move.street, part) not in begun)
        return move._replace(part=next(islice(parts, move.part, None)))

    def labelled(self, plan: Plan) -> Plan:
        """Each route with its vehicle's number and name. A spare gets a number of its own."""
        instance, earlier = plan.instance, self.earlier
        names = dict(zip(earlier.numbers, earlier.names, strict=True))
        unused = free_numbers(earlier.routes, range(1, self.last_number + 1))
        routes = [route for route in plan.routes if route.steps]
        pins = [_pin_on(instance, route) for route in routes]
        for index, (route, pin) in enumerate(zip(routes, pins, strict=True)):
            number = number_of(instance.vehicle_of(route)) or next(unused)
            name = names.get(number, "")
            routes[index] = replace(
                route, number=number, name=pin or ("" if name in pins else name)
            )
        return in_order(Plan(instance, tuple(routes)))


def _pin_on(instance: Instance, route: Route) -> str:
    return next(filter(None, (instance.items[item].route for item in instance.items_on(route))), "")
