"""What a driver is told before setting off, and what a supervisor should know of the plan."""

from collections import defaultdict
from collections.abc import Iterator

from hgap.io.export.turn_by_turn import Guide, is_mapped
from hgap.model import Instance, Plan, distance
from hgap.model.numbers import readable
from hgap.model.plan import fullest_load, served_distance
from hgap.model.rules.rule import BANNED
from hgap.model.skipping import length_of, shortfall
from hgap.model.times import duration_text
from hgap.model.timetable import time_text


def route_heading(plan: Plan, index: int) -> str:
    """Give "Route 3", or "Route 3: Riverside"."""
    number, name = plan.numbers[index], plan.routes[index].name
    return f"Route {number}" + (f": {name}" if name not in ("", str(number)) else "")


def assignment(plan: Plan, index: int) -> list[str]:
    """What tells this route's work from another's, besides its heading."""
    return [text for text in (plan.routes[index].day, plan.routes[index].vehicle) if text]


def ends(plan: Plan, index: int, guide: Guide) -> str:
    route = plan.routes[index]
    depot, last = guide.place(route.depot), route.steps[-1].end if route.steps else route.depot
    if last == route.depot:
        return f"Start and end at depot {depot}"
    return f"Start at depot {depot}, and end at {guide.place(last)}"


def totals(plan: Plan, index: int) -> Iterator[tuple[str, str]]:
    instance, route = plan.instance, plan.routes[index]
    driven = distance(instance, route.steps)
    yield "Distance", instance.spell_length(driven)
    yield "Of which served", instance.spell_length(served_distance(instance, route))
    if instance.timed:
        taken = plan.timetables[index][-1].end if route.steps else 0
        yield "Time", duration_text(taken)
        if instance.start is not None:
            yield "Hours", f"{time_text(instance, 0)} to {time_text(instance, taken)}"
    elif route.cost != driven:
        yield "Cost", readable(round(route.cost, 2))
    if (capacity := instance.vehicle_of(route).capacity) is not None:
        most = fullest_load(route)
        share = f"{most / capacity if most else 0:.0%}"
        amount = f"{readable(round(most, 2))} {instance.load_unit} ({share})"
        yield "Fullest load", amount if instance.load_unit else share
    if route.unloads:
        yield "Unloads", str(route.unloads)
    yield "U-turns", str(route.u_turns)


def skipped(instance: Instance) -> Iterator[tuple[str, list[str]]]:
    """For each cause, the skipped streets by name, the longest first."""
    for cause, indexes in shortfall(instance).causes.items() if instance.skipped else ():
        named = defaultdict(list)
        for index in indexes:
            named[instance.streets[index].name or instance.streets[index].label].append(index)
        lengths = sorted((-length_of(instance, own), name) for name, own in named.items())
        yield cause, [f"{name} ({instance.spell_length(-less)})" for less, name in lengths]


def unknowns(plan: Plan) -> Iterator[str]:
    """What may keep a driver from following the plan, since its data did not say."""
    instance, fleet = plan.instance, plan.instance.fleet
    if not is_mapped(instance):
        yield "Where the streets lie. The maps are sketches, and there is no left or right."
    if not any(street.one_way for street in instance.streets):
        yield "One-way streets. None is marked, so a route may run against one."
    if not (instance.barriers or any(turn.cost == BANNED for turn in instance.turns)):
        yield "Banned turns and barriers. None is marked, so a route may meet one."
    if any(kind.weight or kind.height or kind.width for kind in fleet.types):
        yield "Any weight, height or width limit that the map does not hold."
    else:
        yield "Low bridges, weight limits and narrow streets."
    if u_turns := sum(route.u_turns for route in plan.routes):
        yield f"Whether there is room to turn round. The plan does so {u_turns:,} times in all."
    if instance.timed:
        yield "Traffic, weather and breaks. Times come from the speeds that were set."
    else:
        yield "How long a route takes. No speed was set."
    yield "Roadworks, parked cars, and all that has changed since the map was made."
