"""What the depots or sites of a plan cost, and which were chosen, in words and for JSON."""

from typing import Any

from hgap.model.formatting import formats_of
from hgap.model.instance import Instance
from hgap.model.place_titles import place_title
from hgap.model.plan import Plan, charged, cost_with_sites
from hgap.model.result import Result
from hgap.text.numbers import plain, tidy
from hgap.text.phrases import count_text, either


def has_uncounted_costs(instance: Instance) -> bool:
    """Whether places have costs that play no part in a choice."""
    rows = instance.fleet.candidates
    return instance.minimised != "money" and any(row.cost_per_day for row in rows)


def site_figures(plan: Plan) -> dict[str, Any]:
    """For JSON. They take the place of the routes' own `cost` and `money`."""
    instance, figures = plan.instance, dict[str, Any]()
    if extra := charged(instance):
        figures = {"cost": plain(cost_with_sites(plan)), "money": plain(tidy(plan.money + extra))}
    return figures | ({"site_cost": plain(instance.site_cost)} if instance.site_cost else {})


def role_of(instance: Instance) -> str:
    """What a candidate opens as, in the job's words: "depot", or such as "salt store"."""
    return "depot" if instance.fleet.open_as == "depot" else formats_of(instance).words.site


def candidate_title(instance: Instance, junction: str) -> str:
    """What a place is called, whether it is open or not."""
    named = (row.name for row in instance.fleet.candidates if row.site == junction)
    name = instance.place_names.get(junction) or next(named, "")
    return name or place_title(instance, junction, role_of(instance))


def choice_lines(result: Result, *, as_advice: bool = False) -> list[str]:
    """A line for each place that was opened or closed. A page gives it as advice, with no ids."""
    plan, instance = result.plan, result.plan.instance

    def title(junction: str) -> str:
        name = candidate_title(instance, junction)
        has_id = name.endswith((f" {junction}", f"({junction})"))
        return name if has_id or as_advice else f"{name} ({junction})"

    opened, closed = ("Open", "Close") if as_advice else ("Opened", "Closed")
    lines = [f"{opened} {title(one)}: {use_text(plan, one)}." for one in result.opened]
    lines += [f"{closed} {title(one)}, which costs more than it saves." for one in result.closed]
    return lines or ["Keep today's." if as_advice else "Nothing was opened or closed."]


def use_text(plan: Plan, junction: str) -> str:
    """Give "3 routes, of its 4 vehicles" for a depot, or "5 calls" for a site."""
    instance = plan.instance
    if instance.fleet.open_as == "site":
        steps = (step for route in plan.routes for step in route.steps)
        calls = sum(step.action == "unload" and step.start == junction for step in steps)
        return count_text(calls, "call") if calls else "no route calls there"
    count = sum(route.depot == junction for route in plan.routes)
    routes = count_text(count, "route") if count else "no route starts there"
    types = [vehicle for vehicle in instance.available_types if vehicle.depot == junction]
    if all(vehicle.count is None for vehicle in types) and len(types) == 1:
        return routes
    if len({vehicle.name for vehicle in instance.vehicle_types}) < 2:
        return f"{routes}, with {count_text(sum(t.count or 0 for t in types), 'vehicle')} there"
    owned = [f"{'unlimited' if t.count is None else t.count} × {t.name}" for t in types]
    return f"{routes}, with {either(owned, 'and', len(owned)) or 'no vehicles'} there"
