"""Give streets and points to another route by hand, and repair what that breaks."""

import threading
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from hgap.editing.finishing import keeps_its_limits
from hgap.editing.marking import with_pins
from hgap.editing.succession import free_numbers, in_order
from hgap.editing.weekdays import taker_on, visits_to_move
from hgap.model import (
    InputError,
    Instance,
    Move,
    NoPlanError,
    Plan,
    Progress,
    Result,
    Route,
    Settings,
)
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.formatting import name_streets
from hgap.model.plan import built_up, redriven
from hgap.model.resting import with_breaks
from hgap.model.rules.access import admits, why_barred
from hgap.model.rules.week import item_days
from hgap.solver.ordering import in_good_order
from hgap.solver.solve import solve_with
from hgap.text.phrases import list_some


def moved(plan: Plan, items: Collection[int], to: int | Route, *, compact: bool = False) -> Plan:
    """Give streets and points to the route at an index, or to a new one: `Route(depot, ())`.

    Each route that changes is put in order again, and one that is left with no work is given up,
    or drives home if its vehicle is out. Items that nobody serves are passed over. Pins go with
    their items, so the plan may have a new instance. It may also break rules, which `violations`
    tells.

    In a week, the route takes one visit. Others that must change their day with it go to the
    nearest route of that day.
    """
    if isinstance(to, Route):
        days = (r.day for r in plan.routes if set(items).intersection(plan.instance.items_on(r)))
        to = replace(to, day=to.day or next(days, ""))
    day = (to if isinstance(to, Route) else plan.routes[to]).day
    visits = visits_to_move(plan, items, day)
    plan = _handed_over(plan, visits.pop(day, {}), to, compact)
    for other, visited in sorted(visits.items()):
        plan = _handed_over(plan, visited, taker_on(plan, visited, other), compact)
    return plan


def _handed_over(plan: Plan, items: Mapping[int, str], to: int | Route, compact: bool) -> Plan:
    """`items` has the day of the visit that each gives."""
    instance = plan.instance
    routes = [replace(r, number=n) for r, n in zip(plan.routes, plan.numbers, strict=True)]
    if isinstance(to, Route):
        number = next(free_numbers(plan.routes, plan.numbers))
        routes.append(replace(_placed(plan, to, items), number=number))
        to = len(plan.routes)
    given = [
        {item for item in instance.items_on(route) if index != to and items.get(item) == route.day}
        for index, route in enumerate(routes)
    ]
    givers = [index for index, gift in enumerate(given) if gift]
    if not givers:
        noun = "points" if min(items, default=0) >= len(instance.streets) > 0 else "streets"
        raise InputError(
            f"{plan.title(to)} serves these {noun} already."
            if items.keys() & instance.items_on(routes[to])
            else "No route serves these streets. Select streets that are served."
        )
    if locked := [plan.title(index) for index in (*givers, to) if routes[index].locked]:
        raise InputError(f"{locked[0]} is locked. Unlock it first.")

    gained, vehicle = set[int]().union(*given), instance.vehicle_of(routes[to])
    for item in sorted(gained) if vehicle.name else ():
        if why := _why_not(instance, item, vehicle):
            raise InputError(
                f"{vehicle.name} may not {why}. Choose a route with another type of vehicle."
            )
    taken = []
    for index in givers:
        steps = [step for step in routes[index].steps if instance.item_of(step) is not None]
        taken += [step for step in steps if instance.item_of(step) in given[index]]
        kept = (step for step in steps if instance.item_of(step) not in given[index])
        routes[index] = replace(routes[index], steps=tuple(kept))
    routes[to] = replace(routes[to], steps=(*routes[to].steps, *taken))
    changed = [index for index in (to, *givers) if routes[index].steps]
    ordered = in_good_order(instance, [routes[i] for i in changed], tidy=compact, unplaced=gained)
    for index, route in zip(changed, ordered, strict=True):
        gift = given[index]
        before = replace(plan.routes[index], number=route.number) if gift else None
        routes[index] = _no_worse(instance, route, before, gift, compact)
    for index in (index for index in givers if not routes[index].steps):
        routes[index] = _called_in(instance, routes[index])
    pins = {item: routes[to].name for item in gained if instance.items[item].route}
    plan = built_up(replace(plan, routes=tuple(route for route in routes if route.steps)))
    return with_pins(in_order(plan), pins)


def _called_in(instance: Instance, route: Route) -> Route:
    """The quickest way home of a vehicle that is out or loaded. Any other needs no steps."""
    from hgap.planning.rest.ways import Ways

    vehicle = instance.vehicle_of(route)
    departure = instance.departure(vehicle)
    if vehicle.origin == vehicle.depot and not departure.is_loaded:
        return route
    ways = (redriven(instance, route, way) for way in Ways(instance, vehicle).home(departure))
    return min(
        (with_breaks(instance, way) for way in ways if way.steps),
        key=lambda way: (not keeps_its_limits(instance, way), way.cost),
        default=route,
    )


def _why_not(instance: Instance, item: int, vehicle: VehicleType) -> str:
    """What a type may not do, and why, if it may not serve an item."""
    street = item
    if item >= len(instance.streets):
        street, point = instance.placed_points[item - len(instance.streets)]
        if not admits(point, vehicle):
            return f"visit {point.label}, which is only for {list_some(point.only)}"
    why = why_barred(instance, instance.streets[street], vehicle) if street >= 0 else ""
    return why and f"enter {instance.streets[street].label}, which {why}"


def _no_worse(
    instance: Instance, ordered: Route, before: Route | None, gift: Collection[int], compact: bool
) -> Route:
    """Ordering knows no limits, and a compact order may drive far to save a U-turn.

    That must break no rule, nor lengthen a route that has only made a `gift` of work.
    """

    def drawbacks(route: Route) -> tuple[bool, bool]:
        return not keeps_its_limits(instance, route), bool(before and route.cost > before.cost)

    best = ordered
    if compact and any(drawbacks(best)):
        best = min(best, *in_good_order(instance, [ordered], tidy=False), key=drawbacks)
    if before and any(drawbacks(best)):
        moves = (
            Move("deadhead", step.street, step.forward) if step.street in gift else step.move
            for step in before.steps
            if step.action != "visit" or instance.item_of(step) not in gift
        )
        best = min(best, with_breaks(instance, redriven(instance, before, moves)), key=drawbacks)
    return best


def _placed(plan: Plan, route: Route, items: Collection[int]) -> Route:
    """A new route, with a type of vehicle that its depot can spare, unless it has one."""
    instance = plan.instance
    types = [vehicle for vehicle in instance.vehicle_types if vehicle.depot == route.depot]
    if not types:
        raise InputError(f"{instance.place(route.depot)} is no depot with vehicles.")
    used = [instance.vehicle_of(other) for other in plan.routes if other.day == route.day]

    def drawbacks(vehicle: VehicleType) -> tuple[bool, bool]:
        is_barred = any(_why_not(instance, item, vehicle) for item in items)
        return is_barred, vehicle.count is not None and used.count(vehicle) >= vehicle.count

    spare = min(types, key=drawbacks)
    return replace(route, steps=(), vehicle=route.vehicle or spare.name)


def repaired(
    plan: Plan,
    items: Collection[int],
    settings: Settings,
    *,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """A valid plan near one that breaks rules, in which these items stay on their routes."""
    days, patterns = item_days(plan), plan.instance.patterns
    if odd := sorted(i for i in patterns.keys() & set(items) if days.get(i) not in patterns[i]):
        raise NoPlanError(
            f"These days are not allowed for {name_streets(plan.instance, odd)}. Pin them "
            "to their new days, or undo."
        )
    # Any other objective ranks above staying put, and would take the items back.
    plain = replace(plan.instance, fleet=replace(plan.instance.fleet, objective="total"))
    try:
        result = solve_with(
            plain, settings, like=plan, firm=items, on_progress=on_progress, stop=stop
        )
    except NoPlanError as error:
        raise error if error.proved else _not_repaired(plan, sorted(items)) from None
    result = replace(result, plan=replace(result.plan, instance=plan.instance))
    work = plan.instance.items_on
    before, after = (
        {(i, n, r.day) for r, n in zip(p.routes, p.numbers, strict=True) for i in work(r)}
        for p in (plan, result.plan)
    )
    if strayed := sorted({item for item, *_ in before - after}.intersection(items)):
        raise _not_repaired(plan, strayed)
    return result


def _not_repaired(plan: Plan, items: list[int]) -> NoPlanError:
    error = NoPlanError(
        f"The search found no plan that keeps every rule with "
        f"{name_streets(plan.instance, items)} on that route. Move fewer streets, allow more "
        "time, or undo."
    )
    error.proved = False
    return error
