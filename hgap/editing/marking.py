"""Names, locks and pins, which the planner puts on a plan. None changes a drive.

Pins belong to streets and points, so a plan that is given back may have a new instance.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from hgap.editing.items import with_item_fields
from hgap.model import InputError, Instance, Plan
from hgap.model.formatting import name_streets
from hgap.model.rules.week import item_days
from hgap.text.phrases import route_title

LONGEST_NAME = 60


def named(plan: Plan, index: int, name: str) -> Plan:
    """Name a route, or with an empty name take its name away. Its pins follow."""
    name, route = _cleaned(name), plan.routes[index]
    others = [plan.title(i) for i in range(len(plan.routes)) if i != index]
    others += [route_title(s.route) for s in plan.instance.items if s.route not in ("", route.name)]
    if name and route_title(name).casefold() in map(str.casefold, others):
        raise InputError(f"There is already a route called {route_title(name)}.")
    pins = [i for i, s in enumerate(plan.instance.items) if s.route and s.route == route.name]
    name = name or (_plain_name(plan, index) if pins else "")
    return _changed(with_pins(plan, dict.fromkeys(pins, name)), index, name=name)


def with_lock(plan: Plan, index: int, locked: bool) -> Plan:
    """A search leaves a locked route as it is, and no work is moved to it or from it by hand."""
    return _changed(plan, index, locked=locked)


def pinned(plan: Plan, items: Collection[int]) -> Plan:
    """Pin each item to the route that serves it. A route with no name takes its number."""
    wanted, pins = set(items), dict[int, str]()
    for index, route in enumerate(plan.routes):
        if served := wanted.intersection(plan.instance.items_on(route)):
            if shared := sorted(served & pins.keys()):
                raise InputError(_why_shared(plan, shared))
            plan = _changed(plan, index, name=route.name or _plain_name(plan, index))
            pins |= dict.fromkeys(served, plan.routes[index].name)
    return with_pins(plan, pins)


def _why_shared(plan: Plan, items: list[int]) -> str:
    days = item_days(plan)
    if often := [item for item in items if len(days[item]) > 1]:
        return (
            f"A pin holds work to one route on one day, but there are several visits to "
            f"{name_streets(plan.instance, often)}. Pin them to their days instead."
        )
    return (
        f"Two routes serve the sides of {name_streets(plan.instance, items)}. "
        "Give both sides to one route, and then pin it."
    )


def unpinned(plan: Plan, items: Collection[int]) -> Plan:
    return with_pins(plan, dict.fromkeys(items, ""))


def without_pins(instance: Instance) -> Instance:
    pins = {index: {"route": ""} for index, item in enumerate(instance.items) if item.route}
    return with_item_fields(instance, pins)


def with_pins(plan: Plan, pins: Mapping[int, str]) -> Plan:
    """Set the route that each of these items is pinned to, whoever serves it."""
    fields = {item: {"route": name} for item, name in pins.items()}
    return replace(plan, instance=with_item_fields(plan.instance, fields))


def with_place_name(instance: Instance, junction: str, name: str) -> Instance:
    """Name a depot or an unloading site, or with an empty name take its name away."""
    instance.require_junctions("Place", [junction])
    name = _cleaned(name)
    names = {j: called for j, called in instance.place_names.items() if j != junction}
    names = {j: called for j, called in names.items() if j in instance.junctions}
    if name.casefold() in map(str.casefold, names.values()):
        raise InputError(f"There is already a place called {name}.")
    if name != junction and name in instance.junctions:
        raise InputError(f"{name} is the id of another junction. Choose another name.")
    return replace(instance, place_names=names | ({junction: name} if name else {}))


def _plain_name(plan: Plan, index: int) -> str:
    """The route's number, which leaves its title as it is, unless that is another's name."""
    taken = {route.name for route in plan.routes} | {s.route for s in plan.instance.items}
    name = str(plan.numbers[index])
    while name in taken and name != plan.routes[index].name:
        name += "b"
    return name


def _changed(plan: Plan, index: int, **marks: Any) -> Plan:
    routes = list(plan.routes)
    routes[index] = replace(routes[index], **marks)
    return replace(plan, routes=tuple(routes))


def _cleaned(name: str) -> str:
    name = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    if len(name) > LONGEST_NAME:
        raise InputError(f"A name may have {LONGEST_NAME} characters, but this has {len(name)}.")
    return name
