"""What a driver is told before setting off, and what a supervisor should know of the plan."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

from hgap.io.export.turn_by_turn import Guide, is_mapped
from hgap.io.quoting import safe_file_name
from hgap.model import Instance, Plan, distance
from hgap.model.plan import fullest_load, served_distance
from hgap.model.roads.turn import BANNED
from hgap.model.skipping import length_of, shortfall
from hgap.model.timetable import time_text
from hgap.text.numbers import readable
from hgap.text.phrases import route_title
from hgap.text.times import duration_text


def file_stems(plan: Plan) -> list[str]:
    """Each route's title as a file name: "route-03", "route-1A" or "Riverside". All differ."""
    codes = [plan.code(index) for index in range(len(plan.routes))]
    digits = max((len(code) for code in codes if code.isdecimal()), default=0)
    stems, taken = [], set[str]()
    for code in codes:
        title = f"Route {code.zfill(digits)}" if code.isdecimal() else route_title(code)
        title = re.sub("^Route ", "route ", title) if re.search(r"\w", title) else "route"
        stem = wanted = safe_file_name(title)
        copies = count(2)
        while not taken.isdisjoint({stem.casefold(), f"{stem.casefold()}-legs"}):
            stem = f"{wanted}-{next(copies)}"
        taken |= {stem.casefold(), f"{stem.casefold()}-legs"}
        stems.append(stem)
    return stems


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
        yield cause, by_name(instance, indexes)


def closed(instance: Instance) -> Iterator[tuple[str, list[int]]]:
    """The closed streets: those that would have been served, and the others."""
    for required, words in ((True, "Closed, and so not served"), (False, "Closed to driving")):
        streets = enumerate(instance.streets)
        if indexes := [i for i, street in streets if street.closed and street.required == required]:
            yield words, indexes


def by_name(instance: Instance, indexes: Iterable[int]) -> list[str]:
    """Each name once, with its length, the longest first."""
    named = defaultdict(list)
    for index in indexes:
        street = instance.streets[index]
        # A map's junction ids mean nothing to a reader, but its own record can be looked up.
        is_mapped = instance.geographic and street.source
        named[street.name or (f"unnamed {street.source}" if is_mapped else street.label)].append(
            index
        )
    lengths = sorted((-length_of(instance, own), name) for name, own in named.items())
    return [f"{name} ({instance.spell_length(-less)})" for less, name in lengths]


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
