"""A plan's totals, and what it achieves under the rules that are in use."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from hgap.model.caching import per_instance
from hgap.model.fleet.own_vehicles import type_as_written
from hgap.model.formatting import formats_of
from hgap.model.instance import Instance
from hgap.model.loads import demand_is_cost
from hgap.model.place_titles import start_title
from hgap.model.plan import Plan, charged, cost_with_sites
from hgap.model.route import Route, Step
from hgap.model.rules.cycles import cycles_of, longest_cycles
from hgap.model.rules.priorities import deadlines, priorities
from hgap.model.site_totals import role_of
from hgap.model.stop_totals import (
    Counts,
    calls_in,
    counts_of,
    further_texts,
    further_totals,
    missed_stops,
    served_by,
    skipped_loads,
    stops_on_no_route,
)
from hgap.model.stops import counts_stops
from hgap.model.undone import unfinished
from hgap.text.formats import Formats
from hgap.text.numbers import plain, readable, total
from hgap.text.phrases import count_text, either, list_some


def cost_line(plan: Plan) -> str:
    """Give "Cost 7.50 h in 2 routes, the longest 4.10 h.". It includes what the places cost."""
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
    cost = as_cost(cost_with_sites(plan))
    longest = formats.duration(plan.makespan, exact=True) if is_timed else as_length(plan.makespan)
    idle = {"waits": plan.totals.wait, "breaks": plan.totals.rest}
    left_out = " and ".join(name for name, time in idle.items() if time)
    but_for = f" without its {left_out}" if left_out else ""
    line = f"Cost {cost} in {routes}, the longest {longest}{but_for}."
    if extra := charged(instance):
        line += (
            f" The routes cost {as_cost(plan.cost)}, and the {role_of(instance)}s {as_cost(extra)}."
        )
    fixed = total(instance.vehicle_of(route).fixed_cost for route in plan.routes if route.steps)
    return f"{line} Of that cost, {as_cost(fixed)} is fixed costs." if fixed else line


def total_lines(plan: Plan, *, with_distance: bool = False) -> list[str]:
    """A sentence each on the distance, the hours, the money, the fuel and the CO2, where known.

    The distance is left out where `cost_line` has said it, unless `with_distance` is set.
    """
    instance, formats, lines = plan.instance, formats_of(plan.instance), []
    if with_distance or instance.timed or not instance.cost_is_distance:
        driven, served = map(formats.distance, (plan.distance, plan.served))
        share = f", of which {served} is {formats.words.served}. Deadhead is "
        share += f"{plan.deadhead_share:.0%}"
        lines.append(f"Distance {driven}{'' if has_only_points(instance) else share}.")
    if instance.timed:
        lines.append(f"Time {formats.duration(plan.duration)} in all, from leaving to coming home.")
    if instance.has_rates:
        places = f", and {formats.money(instance.site_cost)} for the {role_of(instance)}s"
        said = f" for the routes{places}" if instance.site_cost else ", at the rates given"
        lines.append(f"Money {formats.money(plan.money)}{said}.")
    if instance.has_fuel:
        lines.append(f"Fuel {formats.fuel(plan.fuel)}.")
    if instance.has_co2:
        lines.append(f"CO2 {formats.co2(plan.co2)}.")
    return lines


def hours_text(plan: Plan, index: int) -> str:
    """Give "07:30 to 11:05". It is empty where that says no more than a route's duration."""
    instance, formats = plan.instance, formats_of(plan.instance)
    leaves = instance.departure_of(plan.routes[index]).time
    if not (instance.timed and (leaves or instance.start is not None)):
        return ""
    return f"{formats.moment(leaves)} to {formats.moment(leaves + plan.time_out(index))}"


def total_figures(plan: Plan) -> dict[str, Any]:
    """For JSON, in the stored units: each figure only where its rule or the job is in use."""
    instance = plan.instance
    figures: dict[str, Any] = {}
    if instance.timed:
        figures = {"duration": plain(plan.duration), "makespan": plain(plan.makespan)}
    if instance.has_rates or instance.has_co2:
        figures |= {"money": plain(plan.money), "co2": plain(plan.co2)}
    if instance.has_fuel:
        figures["fuel"] = plain(plan.fuel)
    if counts_lanes(instance):
        figures["lane_distance"] = plain(plan.served)
    if counts_load(instance):
        figures |= {"load": plain(total_load(plan)), "unloads": _unloads(plan)}
    if counts_cycles(instance):
        figures["cycles"] = {str(p): plain(time) for p, time in longest_cycles(plan).items()}
    if instance.fleet.breaks:
        figures["breaks_taken"] = sum(route.breaks for route in plan.routes)
    if instance.fleet.best_effort:
        labels = [instance.items[item].label for item in plan.unserved]
        figures |= {"value": plain(plan.value), "unserved": labels}
    return figures | _stop_figures(plan)


def _stop_figures(plan: Plan) -> dict[str, Any]:
    instance, figures = plan.instance, dict[str, Any]()
    if counts_stops(instance):
        figures |= served_by(instance, plan.routes)._asdict()
        if instance.fleet.week:
            figures["stop_visits"] = sum(calls_in(instance, _steps(plan)))
    if loads := further_totals(instance, _steps(plan)):
        figures["loads"] = {name: plain(amount) for name, amount in loads.items()}
    return figures


def skipped_figures(instance: Instance) -> dict[str, Any]:
    """For JSON: the work that was asked for and is left out, in stops and in load."""
    figures: dict[str, Any] = {}
    if counts_stops(instance):
        stops, points = counts_of(missed_stops(instance))
        figures = {"skipped_stops": stops, "skipped_points": points}
    if _has_waste_rules(instance):
        figures["skipped_load"], *further = map(plain, skipped_loads(instance))
        if further:
            figures["skipped_loads"] = dict(zip(instance.load_names, further, strict=True))
    return figures


def _has_waste_rules(instance: Instance) -> bool:
    return bool(counts_stops(instance) or instance.load_names or instance.workloads)


def has_only_points(instance: Instance) -> bool:
    """Then all driving is between points, and it would mislead to call it deadhead."""
    return bool(instance.points) and not any(instance.passes)


def counts_lanes(instance: Instance) -> bool:
    """Whether the work is told in lane-km or lane-miles."""
    fleet = instance.fleet
    is_asked = fleet.passes or fleet.rate or formats_of(instance).words.counts_lanes
    has_passes = is_asked or any(s.passes and s.needs_service for s in instance.streets)
    return bool(has_passes and instance.length_unit)


def counts_load(instance: Instance) -> bool:
    """Whether the total load is told. Lengths that stand in for demands are not salt or waste."""
    fleet = instance.fleet
    is_asked = fleet.job or _has_waste_rules(instance)
    on_streets = is_asked and not demand_is_cost(instance) and any(instance.pass_demands)
    return bool(fleet.rate or on_streets or any(point.demand for point in instance.points))


def counts_cycles(instance: Instance) -> bool:
    """Whether each priority's longest cycle is told. In winter it is, even with no limit."""
    is_winter = instance.timed and formats_of(instance).words.is_spread
    return bool(instance.fleet.cycle or (is_winter and priorities(instance)))


def total_load(plan: Plan) -> float:
    """What all routes spread or collect."""
    return total(step.demand for step in _steps(plan))


def _steps(plan: Plan) -> Iterator[Step]:
    return (step for route in plan.routes for step in route.steps)


def _unloads(plan: Plan) -> int:
    return sum(route.unloads for route in plan.routes)


def plan_lines(plan: Plan) -> list[str]:
    """A sentence each on the work, the vehicles, the priorities, the breaks and the waiting."""
    return list(_plan_lines(plan))


@per_instance
def _plan_lines(plan: Plan) -> list[str]:
    """They are kept on the plan, since a page asks for them at each redraw."""
    instance, lines = plan.instance, list(_work_lines(plan))
    types = (instance.vehicle_of(route) for route in plan.routes if route.vehicle)
    named = (one for one in types if type_as_written(instance.fleet.types, one))
    if used := Counter(one.kind or one.name for one in named):
        said = (
            f"{name} ({n})" if name[-1].isdigit() else f"{name} {n}" for name, n in used.items()
        )
        lines.append(f"Routes by type: {', '.join(said)}.")
    lines += _left_out_there(plan)
    if instance.fleet.week:
        days = (f"{day} {len(of_day(plan, day).routes)}" for day in instance.fleet.week)
        lines.append(f"Routes by day: {', '.join(days)}.")
    if counts_stops(instance):
        lines += _balance_lines(plan)
    if counts_cycles(instance) and (cycles := longest_cycles(plan)):
        lines.append(f"Longest cycles: {', '.join(_cycle_texts(instance, cycles))}.")
    if plan.finished:
        done = [_done_text(plan, priority) for priority in plan.finished]
        lines.append(f"Priorities are done: {list_some(done, 9)}.")
    lines += _idle_lines(plan)
    if counts_lanes(instance) and any(route.u_turns for route in plan.routes):
        lines.append(f"The routes make {u_turn_text(instance, plan.routes)}.")
    return lines


def _left_out_there(plan: Plan) -> Iterator[str]:
    """A vehicle with no work needs no route, but one that is out must still be called in."""
    instance = plan.instance
    away = [t for t in instance.available_types if t.origin != t.depot and t.end != t.origin]
    used = set(map(instance.vehicle_of, plan.routes)) if away else set()
    if idle := [f"{t.name} at {start_title(instance, t)}" for t in away if t not in used]:
        yield f"Out with no route, and so with no way home in the totals: {list_some(idle)}."


def u_turn_text(instance: Instance, routes: Iterable[Route]) -> str:
    """Give "480 U-turns, 462 of them at dead ends", where no other street may be driven."""
    exits = instance.turning.exits
    ways = [len(exits.get(s.start, ())) for route in routes for s in route.steps if s.u_turn]
    said, forced = count_text(len(ways), "U-turn"), ways.count(1)
    if len(ways) == 1:
        return f"{said}, {'' if forced else 'not '}at a dead end"
    share = "all" if forced == len(ways) else f"{forced:,}" if forced else "none"
    return f"{said}, {share} of them at dead ends" if ways else said


def _work_lines(plan: Plan) -> Iterator[str]:
    """Give "Salted 41.0 lane-km, on 20.5 km of streets." and "Salt 1.2 t in all."."""
    instance, formats = plan.instance, formats_of(plan.instance)
    if counts_lanes(instance):
        served = {index for route in plan.routes for index in route.streets}
        length = formats.distance(total(instance.streets[index].cost for index in served))
        # Passes and a spread rate are winter's, unless another job is named.
        lanes = replace(formats, job=formats.job or "salt").lane_distance(plan.served)
        yield f"{formats.words.served.capitalize()} {lanes}, on {length} of streets."
    lines = [stops] if counts_stops(instance) and (stops := _stops_text(plan)) else []
    loads = list(further_texts(instance, further_totals(instance, _steps(plan)).values()))
    # A load that only counts the stops has just been told.
    if counts_load(instance) and not (lines and instance.load_unit == "stops"):
        loads.insert(0, formats.rough_load(total_load(plan)))
    if loads:
        lines.append(f"{formats.words.load.capitalize()} {either(loads, 'and')} in all")
    if lines and _unloads(plan):
        lines[-1] += f", with {count_text(_unloads(plan), formats.words.unloading)}"
    yield from (f"{line}." for line in lines)


def _stops_text(plan: Plan) -> str:
    """Give "Collected 4,208 of 4,210 stops and 3 points", and in a week "in 8,422 visits"."""
    instance = plan.instance
    served, missed = served_by(instance, plan.routes), stops_on_no_route(plan)
    told = [
        (f"{done:,} of " if left else "") + count_text(done + left, noun)
        for done, left, noun in zip(served, missed, ("stop", "point"), strict=True)
        if done or left
    ]
    visits = sum(calls_in(instance, _steps(plan)))
    often = f" in {count_text(visits, 'visit')}" if visits > sum(served) else ""
    verb = formats_of(instance).words.served.capitalize()
    beside = ", beside the streets" if not served.stops and any(instance.passes) else ""
    return f"{verb} {' and '.join(told)}{often}{beside}" if told else ""


def _balance_lines(plan: Plan) -> Iterator[str]:
    """Of the stops, or where there are only points, of those."""
    counts = [calls_in(plan.instance, route.steps) for route in plan.routes]
    whole = Counts(*map(sum, zip(*counts, strict=True)))
    # A few points say nothing of the balance between routes that serve streets.
    if not (whole.stops or (whole.points and has_only_points(plan.instance))):
        return
    noun = "stop" if whole.stops else "point"
    each = [one.stops if whole.stops else one.points for one in counts]
    if week := plan.instance.fleet.week:
        by_day = Counter[str]()
        for route, count in zip(plan.routes, each, strict=True):
            by_day[route.day] += count
        yield f"{noun.capitalize()}s by day: {', '.join(f'{d} {by_day[d]:,}' for d in week)}."
    if len(each) > 1:
        least = f"{min(each):,} to " if min(each) < max(each) else ""
        yield f"Each route has {least}{count_text(max(each), noun)}."


def _cycle_texts(instance: Instance, cycles: Mapping[int, float]) -> Iterator[str]:
    """Give "1 h 58 min for priority 1 (limit 2 h 00 min)". Those that read alike go together."""
    formats, alike = formats_of(instance), dict[tuple[str, str], list[str]]()
    for priority, longest in cycles.items():
        time, aside, limit = formats.duration(longest), "", cycles_of(instance).get(priority)
        if limit is not None and longest > limit:
            time, most = formats.contrast(Formats.duration, longest, limit)
            aside = f" (over its limit of {most})"
        elif limit is not None:
            aside = f" (limit {formats.duration(limit)})"
        alike.setdefault((time, aside), []).append(str(priority))
    for (time, aside), (*others, last) in alike.items():
        which = f"priorities {list_some(others, 20)} and {last}" if others else f"priority {last}"
        yield f"{time} for {which}{aside}"


def _idle_lines(plan: Plan) -> Iterator[str]:
    instance, text = plan.instance, formats_of(plan.instance).duration
    if taken := [route.breaks for route in plan.routes if route.breaks]:
        yield (
            f"Drivers take {count_text(sum(taken), 'break')}, {text(plan.totals.rest)} in all, "
            f"on {len(taken)} of {count_text(len(plan.routes), 'route')}."
        )
    elif instance.rests and plan.routes:
        home_by, moment = instance.rests[0].home_by, formats_of(instance).moment
        are_home = all(spans[-1].end <= home_by for spans in plan.timetables if spans)
        why = f", since each is home by {moment(home_by)}" if are_home else ""
        yield f"No route takes a break{why}."
    if plan.totals.wait:
        awaited = {
            "break": "breaks to begin",
            "visit": "points to open",
            "unload": f"{formats_of(instance).words.site}s to open",
        }
        causes = {
            awaited.get(step.action, "streets to open")
            for route, spans in zip(plan.routes, plan.timetables, strict=True)
            for step, span in zip(route.steps, spans, strict=True)
            if span.wait
        }
        yield f"Vehicles wait {text(plan.totals.wait)} in all, for {either(sorted(causes), 'and')}."


def _done_text(plan: Plan, priority: int) -> str:
    """Give "1 at 06:14 (due 07:00)", or in a week "1 on Thu at 06:14"."""
    if priority in unfinished(plan):
        return f"{priority} {'only in part' if plan.finished[priority] else 'not at all'}"
    instance, (day, time) = plan.instance, plan.last_served[priority]
    due, done = deadlines(instance), plan.finished[priority]
    missed = min(done, due.get(priority, done))
    asides, moment = [], formats_of(instance).apart(Formats.moment, done, missed).moment
    if (latest := moment(done)) != moment(time):
        asides.append(f"{'within' if instance.start is None else 'by'} {latest} on earlier days")
    if priority in due:
        asides.append(f"due {moment(due[priority])}{' each day' if day else ''}")
    words = str(priority), day and f"on {day}", "after" if instance.start is None else "at"
    said = " ".join(filter(None, (*words, moment(time))))
    return f"{said} ({'; '.join(asides)})" if asides else said


def of_day(plan: Plan, day: str) -> Plan:
    """One day's routes, with their labels, to show or to hand out. It is no whole plan."""
    marks = zip(plan.routes, plan.numbers, plan.names, strict=True)
    routes = (replace(r, number=number, name=name) for r, number, name in marks if r.day == day)
    part = Plan(plan.instance, tuple(routes))
    if plan.instance.fleet.best_effort:
        # The other days' work is not undone.
        vars(part).update(unserved=plan.unserved, value=plan.value)
    return part
