"""Locked routes, which a search leaves as they are."""

from collections import Counter

from hgap.model import InputError, InvalidPlanError, NoPlanError, Plan, Route
from hgap.model.check import check_drive
from hgap.model.formatting import name_streets
from hgap.model.rules import RULES, Kerbs, Points
from hgap.model.rules.week import item_days
from hgap.solver.ordering import in_good_order
from hgap.text.phrases import route_title


def locked_routes(outline: Plan, *, tidy: bool) -> tuple[Route, ...]:
    """One that can no longer be driven keeps its streets, and finds a new way between them."""
    instance, routes = outline.instance, []
    for index, route in enumerate(outline.routes):
        if not (route.locked and route.has_work):
            continue
        if route.depot not in instance.depots:
            raise InputError(f"{outline.title(index)} is locked, but its depot is gone. Unlock it.")
        try:
            check_drive(instance, route, "")
            for rule in (Kerbs(), Points()):
                for violation in rule.step_violations(Plan(instance, (route,))):
                    raise InvalidPlanError(violation)
        except InvalidPlanError:
            route = _by_another_way(outline, index, tidy)
        routes.append(route)
    _require_room(Plan(instance, tuple(routes)))
    return tuple(routes)


def require_completed(plan: Plan) -> None:
    """Under best effort, a week may lack room for the other visits of a locked route's streets."""
    if not ((instance := plan.instance).fleet.week and instance.fleet.best_effort):
        return
    locked = (item for route in plan.routes if route.locked for item in instance.items_on(route))
    if items := [item for item in dict.fromkeys(locked) if item in plan.unserved]:
        raise NoPlanError(
            f"The locked routes make some of the visits to {name_streets(instance, items)}, and no "
            "room was found for the others. Unlock a route, or add a vehicle."
        )


def _by_another_way(outline: Plan, index: int, tidy: bool) -> Route:
    try:
        return in_good_order(outline.instance, [outline.routes[index]], tidy=tidy)[0]
    except InputError:
        raise NoPlanError(
            f"{outline.title(index)} is locked, but no way was found for its vehicle to drive all "
            "its streets on the network as it now is. Unlock it."
        ) from None


def _require_room(locked: Plan) -> None:
    """Refuse locks round which no plan can be made."""
    instance = locked.instance
    if not locked.routes:
        return
    for rule in RULES:
        for violation in rule.step_violations(locked):
            raise NoPlanError(f"A locked route breaks a rule. {violation} Unlock it, or change it.")
    if instance.fleet.best_effort:
        return
    served = Counter(item for route in locked.routes for item in instance.items_on(route))
    left = [index for index, passes in enumerate(instance.item_passes) if passes > served[index]]
    for name in {instance.items[item].route for item in served} - {""}:
        if outside := [index for index in left if instance.items[index].route == name]:
            raise NoPlanError(
                f"{route_title(name)} is locked, but {name_streets(instance, outside)} must join "
                "it. Unlock the route, or free these streets."
            )
    days = item_days(locked)
    left = left or [i for i, choices in instance.patterns.items() if days.get(i) not in choices]
    counts = [vehicle.count for vehicle in instance.vehicle_types]
    pins = {instance.items[index].route for index in left} - {""}
    spare = sum(filter(None, counts)) * max(1, len(instance.fleet.week)) - len(locked.routes)
    if left and None not in counts and spare < max(1, len(pins)):
        raise NoPlanError(
            f"The locked routes leave too few vehicles for {name_streets(instance, left)}. "
            "Unlock a route, or add a vehicle."
        )
