"""Which route of one plan goes on as which route of another, with its name and its number."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Set
from dataclasses import replace
from itertools import count

from hgap.model import Instance, InvalidPlanError, Plan, Route
from hgap.model.check import check_drive, violations
from hgap.model.fleet.own_vehicles import number_of
from hgap.model.rules import RULES
from hgap.text.phrases import route_title

_WORTH_RELEARNING = 1.005


def successors(earlier: Plan, plan: Plan, firm: Set[int] = frozenset()) -> dict[int, int]:
    """The index of the later route for each earlier one that has any. Both are on one network.

    Locked routes and those of one name are paired, then those with the most `firm` streets in
    common, and then with the most length, for which a point counts as an average street.
    """
    names = {route.name: index for index, route in enumerate(plan.routes) if route.name}
    pairs = {names[r.name]: i for i, r in enumerate(earlier.routes) if r.name in names}
    instance, work = plan.instance, plan.instance.items_on
    locked = {(r.day, *work(r)): i for i, r in enumerate(earlier.routes) if r.locked}
    for new, route in enumerate(plan.routes):
        if route.locked and (key := (route.day, *work(route))) in locked:
            pairs[new] = locked[key]
    mean = sum(street.cost for street in instance.streets) / (len(instance.streets) or 1)
    paired = {old: new for new, old in pairs.items()}
    homes, shared, held = defaultdict(list), Counter[tuple[int, int]](), Counter[tuple[int, int]]()
    for old, route in enumerate(earlier.routes):
        for street, passes in Counter(work(route)).items():
            homes[street].append((old, passes))
    for new, route in enumerate(plan.routes):
        for street, passes in Counter(work(route)).items():
            same_day = [home for home in homes[street] if earlier.routes[home[0]].day == route.day]
            is_point = street >= len(instance.streets)
            length = max(1, round(1000 * (mean if is_point else instance.streets[street].cost)))
            for old, before in same_day or homes[street]:
                shared[old, new] += length * min(before, passes)
                held[old, new] += street in firm
    for old, new in sorted(shared, key=lambda pair: (-held[pair], -shared[pair])):
        if old not in paired and new not in pairs:
            paired[old], pairs[new] = new, old
    return paired


def labelled(plan: Plan, earlier: Plan | None = None, firm: Set[int] = frozenset()) -> Plan:
    """Name routes after their pins, and hand the earlier routes' names and numbers down.

    A route that is named by a number has that number if it can, and no unnamed route has it.
    """
    items, work = plan.instance.items, plan.instance.items_on
    routes = [
        replace(route, name=next(filter(None, (items[i].route for i in work(route))), route.name))
        for route in plan.routes
    ]
    names, numbers = {route.name for route in routes}, dict[int, int]()
    if on_the_road := [*filter(None, map(number_of, plan.instance.fleet.types))]:
        return _numbered_by_vehicle(replace(plan, routes=tuple(routes)), max(on_the_road))
    if earlier is None:
        places = {route_title(str(place)): place for place in range(1, len(routes) + 1)}
        titles = (route_title(route.name) for route in routes)
        numbers = {i: places.pop(title) for i, title in enumerate(titles) if title in places}
        if not numbers:
            return replace(plan, routes=tuple(routes))
    else:
        for old, new in successors(earlier, replace(plan, routes=tuple(routes)), firm).items():
            numbers[new], name = earlier.numbers[old], earlier.routes[old].name
            if not routes[new].name and name not in names:
                routes[new] = replace(routes[new], name=name)
    called = {route_title(route.name) for route in routes}
    numbers = {
        i: n for i, n in numbers.items() if routes[i].name or route_title(str(n)) not in called
    }
    unused = free_numbers(routes, numbers.values())
    marked = [replace(r, number=numbers.get(i) or next(unused)) for i, r in enumerate(routes)]
    return in_order(replace(plan, routes=tuple(marked)))


def _numbered_by_vehicle(plan: Plan, last: int) -> Plan:
    """In the rest of a shift, a vehicle that is out is known by its route's number."""
    unused, vehicle_of = free_numbers(plan.routes, range(1, last + 1)), plan.instance.vehicle_of
    routes = (replace(r, number=number_of(vehicle_of(r)) or next(unused)) for r in plan.routes)
    return in_order(replace(plan, routes=tuple(routes)))


def free_numbers(routes: Iterable[Route], taken: Iterable[int]) -> Iterator[int]:
    """The numbers that a new route may have: not taken, and not what another route is called."""
    titles = {route_title(str(name)) for name in (*taken, *(route.name for route in routes))}
    return (number for number in count(1) if route_title(str(number)) not in titles)


def in_order(plan: Plan) -> Plan:
    """Routes by number. A number is written out only where it is not the route's place."""
    pairs = sorted(zip(plan.numbers, plan.routes, strict=True), key=lambda pair: pair[0])
    routes = (replace(r, number=n * (n != place)) for place, (n, r) in enumerate(pairs, 1))
    return replace(plan, routes=tuple(routes))


def with_familiar_drives(plan: Plan, earlier: Plan) -> Plan:
    """A route with the same streets as before keeps its drive, unless the new one is better."""
    routes = list(plan.routes)
    for old, new in successors(earlier, plan).items():
        known, fresh = earlier.routes[old], routes[new]
        familiar = replace(fresh, steps=known.steps)
        is_same = _work(known) == _work(fresh) and not fresh.locked
        if (
            is_same
            and known.cost <= fresh.cost * _WORTH_RELEARNING
            and known.u_turns <= fresh.u_turns
        ):
            routes[new] = familiar if is_valid_alone(plan.instance, familiar) else fresh
    familiar_plan = replace(plan, routes=tuple(routes))
    return plan if violations(familiar_plan) else familiar_plan


def _work(route: Route) -> list[tuple[int, int]]:
    working = (step for step in route.steps if step.action in ("serve", "visit"))
    return sorted((-1 if step.street is None else step.street, step.part) for step in working)


def is_valid_alone(instance: Instance, route: Route) -> bool:
    """Whether a route keeps every rule that does not depend on the others."""
    try:
        check_drive(instance, route, "")
    except InvalidPlanError:
        return False
    return not any(any(rule.step_violations(Plan(instance, (route,)))) for rule in RULES)
