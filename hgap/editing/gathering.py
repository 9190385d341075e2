"""Where a street is driven more often than it is served, choose the drives that serve it.

The search does not care which do, so it leaves serving and deadhead in stripes.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import takewhile

from hgap.editing.awkwardness import Roads
from hgap.model import Instance, Move, Plan
from hgap.text.numbers import decimal

_SWEEPS = 4


@dataclass(eq=False)
class _Trip:
    """The moves of a route up to an unloading, or up to its end."""

    route: int
    moves: list[Move]
    load: Decimal = Decimal(0)
    served: int = 0

    def company(self, place: int, roads: Roads | None) -> int:
        """How many of the moves beside this one serve. Those along one of `roads` count more."""
        count = 0
        for first, beside in ((place - 1, place - 1), (place, place + 1)):
            if 0 <= beside < len(self.moves) and self.moves[beside].action == "serve":
                count += 1
                if roads:
                    came, goes = (move.arc or 0 for move in self.moves[first : first + 2])
                    count += 2 * roads.carries_on(came, goes)
        return count

    def switch(self, place: int, part: int = 0) -> None:
        action, street, forward, _ = self.moves[place]
        self.moves[place] = Move(
            "deadhead" if action == "serve" else "serve", street, forward, part
        )


_Place = tuple[_Trip, int]


def gathered(plan: Plan, is_late: Callable[[], bool], *, across_routes: bool) -> list[list[Move]]:
    """Each route's moves but for its breaks, with serving in runs, and as early as may be."""
    instance, trips = plan.instance, _trips(plan)
    repeated = _repeated(instance, trips)
    roads = Roads(instance) if any(instance.passes[street] > 1 for street, _ in repeated) else None
    left = repeated
    for _ in range(_SWEEPS):
        beside_changes = {
            move.street
            for street, places in takewhile(lambda _: not is_late(), left)
            for trip, place in _regather(instance, street, places, roads, across_routes)
            for move in trip.moves[max(0, place - 1) : place + 2]
        }
        left = [(street, places) for street, places in repeated if street in beside_changes]
    moves: list[list[Move]] = [[] for _ in plan.routes]
    for trip in trips:
        moves[trip.route] += trip.moves
    return moves


def _regather(
    instance: Instance, street: int, places: list[_Place], roads: Roads | None, across_routes: bool
) -> Iterator[_Place]:
    """Give each of its passes to the drive with the most company, and yield those that change."""
    roads = roads if instance.passes[street] > 1 else None
    for giver, given in [(t, p) for t, p in places if t.moves[p].action == "serve"]:
        part = giver.moves[given].part
        giver.switch(given)
        choices = [
            (trip, place)
            for trip, place in places
            if trip.moves[place].action != "serve" and (across_routes or trip.route == giver.route)
        ]
        choices.sort(key=lambda choice: -choice[0].company(choice[1], roads))
        taker, place = next(
            (trip, place)
            for trip, place in choices
            if trip is giver or _may_pass(instance, street, part, giver, trip)
        )
        taker.switch(place, part)
        if taker is not giver or place != given:
            yield from ((giver, given), (taker, place))
        if taker is not giver:
            demand = decimal(instance.workload(street, part).demand)
            giver.load, giver.served = giver.load - demand, giver.served - 1
            taker.load, taker.served = taker.load + demand, taker.served + 1


def _repeated(instance: Instance, trips: list[_Trip]) -> list[tuple[int, list[_Place]]]:
    """Streets, each with drives that could stand for one another, of which only some serve."""
    alike = defaultdict(list)
    # The pass that serves such a street is what admits the vehicle.
    for_access = {arc >> 1 for p in instance.profiles.values() for arc in p.for_access}
    drives = Counter(move.street for trip in trips for move in trip.moves)
    either_way = {
        street: _goes_either_way(instance, street)
        for street, count in drives.items()
        if street is not None and count > instance.passes[street] > 0 and street not in for_access
    }
    for trip in trips:
        for place, (_, street, forward, _) in enumerate(trip.moves):
            if street in either_way:
                alike[street, forward or either_way[street]].append((trip, place))
    return [
        (street, places)
        for (street, _), places in alike.items()
        if len(places) > 1 and len({trip.moves[place].action for trip, place in places}) > 1
    ]


def _goes_either_way(instance: Instance, street: int) -> bool:
    """Whether its one pass is for no kerb, and costs the same in both directions."""
    has_kerb = street in instance.workloads and instance.workload(street).side
    is_even = instance.streets[street].cost_of(False) == instance.streets[street].cost
    return (
        instance.passes[street] == 1 and is_even and not (has_kerb or instance.streets[street].done)
    )


def _trips(plan: Plan) -> list[_Trip]:
    trips, loads = [], {}
    for number, route in enumerate(plan.routes):
        trips.append(_Trip(number, []))
        for step in route.steps:
            trip = trips[-1]
            if step.action != "break":
                trip.moves.append(step.move)
            if step.action in ("serve", "visit"):
                loads[trip], trip.served = step.load, trip.served + 1
            elif step.action == "unload":
                trips.append(_Trip(number, []))
    for trip, load in loads.items():
        trip.load = decimal(load)
    return trips


def _may_pass(instance: Instance, street: int, part: int, giver: _Trip, taker: _Trip) -> bool:
    """Whether another trip can take a street over, with no change in any route's cost or time."""
    arcs = slice(2 * street, 2 * street + 2)
    same_cost = (street, part) not in instance.dwells and all(
        (c.serve_costs[arcs], c.serve_durations[arcs])
        == (c.drive_costs[arcs], c.drive_durations[arcs])
        for c in instance.costings
    )
    load = taker.load + decimal(instance.workload(street, part).demand)
    return (
        giver.served > 1
        and not instance.load_names
        and (same_cost or giver.route == taker.route)
        and (instance.capacity is None or load <= decimal(instance.capacity))
        and (not instance.sites or taker.moves[-1].action == "unload")
    )
