"""A plan's totals, and what it achieves under the rules of time, a mixed fleet and a week."""

from collections import Counter
from dataclasses import replace

from hgap.model.formatting import formats_of
from hgap.model.plan import Plan
from hgap.model.rules.priorities import deadlines
from hgap.text.numbers import plain, readable, total
from hgap.text.phrases import count_text, list_some


def cost_line(plan: Plan) -> str:
    """Give "Cost 7.50 h in 2 routes, the longest 4.10 h."."""
    instance, formats = plan.instance, formats_of(plan.instance)

    def as_length(length: float) -> str:
        if formats.miles and instance.length_unit and is_length:
            return formats.distance(length)
        length = round(length) if instance.geographic else length
        return formats.distance(length, exact=True) if is_length else readable(length)

    def as_cost(cost: float) -> str:
        is_distance = formats.minimised == "distance"
        return as_length(cost) if is_distance else formats.cost(cost, exact=True)

    # Without speeds, turns and fixed costs make a cost something other than a length.
    is_timed, routes = formats.timed, count_text(len(plan.routes), "route")
    is_length = is_timed or instance.cost_is_distance or formats.minimised == "money"
    cost = as_cost(plan.cost)
    longest = formats.duration(plan.makespan, exact=True) if is_timed else as_length(plan.makespan)
    but_for = " without its waits" if plan.totals.wait else ""
    line = f"Cost {cost} in {routes}, the longest {longest}{but_for}."
    fixed = total(instance.vehicle_of(route).fixed_cost for route in plan.routes if route.steps)
    return f"{line} Of that cost, {as_cost(fixed)} is fixed costs." if fixed else line


def total_lines(plan: Plan, *, with_distance: bool = False) -> list[str]:
    """A sentence each on the distance, the hours, the money and the CO2, where they are known.

    The distance is left out where `cost_line` has said it, unless `with_distance` is set.
    """
    instance, formats, lines = plan.instance, formats_of(plan.instance), []
    if with_distance or instance.timed or not instance.cost_is_distance:
        driven, served = map(formats.distance, (plan.distance, plan.served))
        lines.append(f"Distance {driven}, of which {served} is served.")
        lines[-1] += f" Deadhead is {plan.deadhead_share:.0%}."
    if instance.timed:
        lines.append(f"Time {formats.duration(plan.duration)} in all, from leaving to coming home.")
    if instance.has_rates:
        lines.append(f"Money {formats.money(plan.money)}, at the rates given.")
    if instance.has_co2:
        lines.append(f"CO2 {formats.co2(plan.co2)}.")
    return lines


def total_figures(plan: Plan) -> dict[str, float]:
    """For JSON: the seconds with speeds, and with rates the money and the kg of CO2."""
    instance = plan.instance
    figures = {}
    if instance.timed:
        figures = {"duration": plain(plan.duration), "makespan": plain(plan.makespan)}
    if instance.has_rates or instance.has_co2:
        figures |= {"money": plain(plan.money), "co2": plain(plan.co2)}
    return figures


def plan_lines(plan: Plan) -> list[str]:
    """A sentence each on the vehicles used, the priorities and the waiting, where there are any."""
    instance, lines = plan.instance, []
    if used := Counter(route.vehicle for route in plan.routes if route.vehicle):
        lines.append(f"Routes by type: {', '.join(f'{name} {n}' for name, n in used.items())}.")
    if instance.fleet.week:
        days = (f"{day} {len(of_day(plan, day).routes)}" for day in instance.fleet.week)
        lines.append(f"Routes by day: {', '.join(days)}.")
    if plan.finished:
        done = [_done_text(plan, priority) for priority in plan.finished]
        lines.append(f"Priorities are done: {list_some(done, 9)}.")
    if instance.windows and plan.totals.wait:
        waited = formats_of(instance).duration(plan.totals.wait)
        lines.append(f"Vehicles wait {waited} in all, for streets to open.")
    return lines


def _done_text(plan: Plan, priority: int) -> str:
    """Give "1 at 06:14 (due 07:00)", or in a week "1 on Thu at 06:14"."""
    instance, (day, time) = plan.instance, plan.last_served[priority]
    asides, moment = [], formats_of(instance).moment
    if (latest := moment(plan.finished[priority])) != moment(time):
        asides.append(f"{'within' if instance.start is None else 'by'} {latest} on earlier days")
    if priority in (due := deadlines(instance)):
        asides.append(f"due {moment(due[priority])}{' each day' if day else ''}")
    words = str(priority), day and f"on {day}", "after" if instance.start is None else "at"
    said = " ".join(filter(None, (*words, moment(time))))
    return f"{said} ({'; '.join(asides)})" if asides else said


def of_day(plan: Plan, day: str) -> Plan:
    """One day's routes, with their labels, to show or to hand out. It is no whole plan."""
    marks = zip(plan.routes, plan.numbers, plan.names, strict=True)
    routes = (replace(r, number=number, name=name) for r, number, name in marks if r.day == day)
    return Plan(plan.instance, tuple(routes))
