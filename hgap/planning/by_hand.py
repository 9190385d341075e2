"""Give streets to another route by hand, and repair what that breaks."""

import threading
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from hgap.editing.finishing import keeps_its_limits
from hgap.editing.marking import with_pins
from hgap.editing.succession import free_numbers, in_order
from hgap.editing.weekdays import taker_on, visits_to_move
from hgap.model import InputError, Instance, NoPlanError, Plan, Progress, Result, Route, Settings
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.formatting import name_streets
from hgap.model.plan import built_up, redriven
from hgap.model.resting import with_breaks
from hgap.model.rules.access import why_barred
from hgap.model.rules.week import street_days
from hgap.solver.ordering import in_good_order
from hgap.solver.solve import solve_with


def moved(plan: Plan, streets: Collection[int], to: int | Route, *, compact: bool = False) -> Plan:
    """Give streets to the route at an index, or to a new one such as `Route(depot, ())`.

    Each route that changes is put in order again, and one that is left with no work is given up.
    Streets that nobody serves are passed over. Pins go with their streets, so the plan may have a
    new instance. It may also break rules, which `violations` tells.

    In a week, the route takes one visit. Others that must change their day with it go to the
    nearest route of that day.
    """
    if isinstance(to, Route):
        days = (route.day for route in plan.routes if set(streets) & set(route.streets))
        to = replace(to, day=to.day or next(days, ""))
    day = (to if isinstance(to, Route) else plan.routes[to]).day
    visits = visits_to_move(plan, streets, day)
    plan = _handed_over(plan, visits.pop(day, {}), to, compact)
    for other, visited in sorted(visits.items()):
        plan = _handed_over(plan, visited, taker_on(plan, visited, other), compact)
    return plan


def _handed_over(plan: Plan, streets: Mapping[int, str], to: int | Route, compact: bool) -> Plan:
    """`streets` has the day of the visit that each gives."""
    routes = [replace(r, number=n) for r, n in zip(plan.routes, plan.numbers, strict=True)]
    if isinstance(to, Route):
        number = next(free_numbers(plan.routes, plan.numbers))
        routes.append(replace(_placed(plan, to, streets), number=number))
        to = len(plan.routes)
    wanted = set(streets)
    given = [
        {street for street in route.streets if index != to and streets.get(street) == route.day}
        for index, route in enumerate(routes)
    ]
    givers = [index for index, gift in enumerate(given) if gift]
    if not givers:
        already = wanted.intersection(routes[to].streets)
        raise InputError(
            f"{plan.title(to)} serves these streets already."
            if already
            else "No route serves these streets. Select streets that are served."
        )
    if locked := [plan.title(index) for index in (*givers, to) if routes[index].locked]:
        raise InputError(f"{locked[0]} is locked. Unlock it first.")

    taken = []
    for index in givers:
        steps = [step for step in routes[index].steps if step.action == "serve"]
        taken += [step for step in steps if step.street in given[index]]
        routes[index] = replace(
            routes[index], steps=tuple(s for s in steps if s.street not in given[index])
        )
    gained = wanted.intersection(step.street for step in taken)
    vehicle = plan.instance.vehicle_of(routes[to])
    for street in (plan.instance.streets[index] for index in sorted(gained) if vehicle.name):
        if why := why_barred(plan.instance, street, vehicle):
            raise InputError(
                f"{vehicle.name} may not enter {street.label}, which {why}. Choose a route with "
                "another type of vehicle."
            )
    routes[to] = replace(routes[to], steps=(*routes[to].steps, *taken))
    changed = [index for index in (to, *givers) if routes[index].steps]
    ordered = in_good_order(
        plan.instance, [routes[i] for i in changed], tidy=compact, unplaced=gained
    )
    for index, route in zip(changed, ordered, strict=True):
        gift = given[index]
        before = replace(plan.routes[index], number=route.number) if gift else None
        routes[index] = _no_worse(plan.instance, route, before, gift, compact)
    pins = {street: routes[to].name for street in gained if plan.instance.streets[street].route}
    plan = built_up(replace(plan, routes=tuple(route for route in routes if route.steps)))
    return with_pins(in_order(plan), pins)


def _no_worse(
    instance: Instance, ordered: Route, before: Route | None, gift: Collection[int], compact: bool
) -> Route:
    """Ordering knows no limits, and a compact order may drive far to save a U-turn.

    That must break no rule, nor lengthen a route that has only made a `gift` of streets.
    """

    def drawbacks(route: Route) -> tuple[bool, bool]:
        return not keeps_its_limits(instance, route), bool(before and route.cost > before.cost)

    best = ordered
    if compact and any(drawbacks(best)):
        best = min(best, *in_good_order(instance, [ordered], tidy=False), key=drawbacks)
    if before and any(drawbacks(best)):
        moves = (
            step.move._replace(action="deadhead") if step.street in gift else step.move
            for step in before.steps
        )
        best = min(best, with_breaks(instance, redriven(instance, before, moves)), key=drawbacks)
    return best


def _placed(plan: Plan, route: Route, streets: Collection[int]) -> Route:
    """A new route, with a type of vehicle that its depot can spare, unless it has one."""
    instance = plan.instance
    types = [vehicle for vehicle in instance.vehicle_types if vehicle.depot == route.depot]
    if not types:
        raise InputError(f"{instance.place(route.depot)} is no depot with vehicles.")
    used = [instance.vehicle_of(other) for other in plan.routes if other.day == route.day]

    def drawbacks(vehicle: VehicleType) -> tuple[bool, bool]:
        is_barred = any(why_barred(instance, instance.streets[index], vehicle) for index in streets)
        return is_barred, vehicle.count is not None and used.count(vehicle) >= vehicle.count

    spare = min(types, key=drawbacks)
    return replace(route, steps=(), vehicle=route.vehicle or spare.name)


def repaired(
    plan: Plan,
    streets: Collection[int],
    settings: Settings,
    *,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """A valid plan near one that breaks rules, in which these streets stay on their routes."""
    days, patterns = street_days(plan), plan.instance.patterns
    if odd := sorted(s for s in patterns.keys() & set(streets) if days.get(s) not in patterns[s]):
        raise NoPlanError(
            f"These days are not allowed for {name_streets(plan.instance, odd)}. Pin the streets "
            "to their new days, or undo."
        )
    # Any other objective ranks above staying put, and would take the streets back.
    plain = replace(plan.instance, fleet=replace(plan.instance.fleet, objective="total"))
    try:
        result = solve_with(
            plain, settings, like=plan, firm=streets, on_progress=on_progress, stop=stop
        )
    except NoPlanError as error:
        raise error if error.proved else _not_repaired(plan, sorted(streets)) from None
    result = replace(result, plan=replace(result.plan, instance=plan.instance))
    before, after = (
        {(s, n, r.day) for r, n in zip(p.routes, p.numbers, strict=True) for s in r.streets}
        for p in (plan, result.plan)
    )
    if strayed := sorted({street for street, *_ in before - after}.intersection(streets)):
        raise _not_repaired(plan, strayed)
    return result


def _not_repaired(plan: Plan, streets: list[int]) -> NoPlanError:
    error = NoPlanError(
        f"The search found no plan that keeps every rule with "
        f"{name_streets(plan.instance, streets)} on that route. Move fewer streets, allow more "
        "time, or undo."
    )
    error.proved = False
    return error
