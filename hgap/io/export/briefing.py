"""What a driver is told before setting off, and what a supervisor should know of the plan."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

from hgap.io.export.halts import has_loads, is_spread, load_to_take
from hgap.io.export.turn_by_turn import Guide, is_mapped
from hgap.io.quoting import safe_file_name
from hgap.model import Instance, Plan, Route
from hgap.model.formatting import formats_of
from hgap.model.plan import fullest_load, served_distance
from hgap.model.roads.turn import BANNED
from hgap.model.rules.cycles import tightest_cycle
from hgap.model.rules.further_loads import fullest_loads
from hgap.model.skipping import length_of, shortfall
from hgap.model.stop_totals import calls_in, counts_of, missed_stops, rough_further
from hgap.model.summary import hours_text, total_lines
from hgap.model.told_times import told_times
from hgap.text.numbers import readable
from hgap.text.phrases import count_text, either, route_title, share_text


def file_stems(plan: Plan) -> list[str]:
    """Make each route's title a file name of its own: "route-03", "route-1A" or "Riverside"."""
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
    """Say what tells this route's work from another's, besides its heading."""
    return [text for text in (plan.routes[index].day, plan.routes[index].vehicle) if text]


def ends(plan: Plan, index: int, guide: Guide) -> str:
    """Say where a route starts and ends."""
    route = plan.routes[index]
    first = plan.instance.departure_of(route).junction
    last = route.steps[-1].end if route.steps else first
    start, end = (guide.depot(j) if j == route.depot else guide.place(j) for j in (first, last))
    return f"Start and end at {start}" if first == last else f"Start at {start}, and end at {end}"


def cycle_text(plan: Plan, index: int) -> str:
    """Give "Cycle 2 h 00 min (P1)", or nothing for a route that has none."""
    cycle, priority = tightest_cycle(plan.instance, plan.routes[index])
    return f"Cycle {formats_of(plan.instance).duration(cycle)} (P{priority})" if priority else ""


def route_totals(plan: Plan, index: int, *, fine: bool = False) -> Iterator[tuple[str, str]]:
    """Give the figures that a driver is told, each with its title. None of them is money."""
    instance, route, totals = plan.instance, plan.routes[index], plan.route_totals[index]
    formats = formats_of(instance)
    words = formats.words
    yield "Distance", formats.distance(totals.distance)
    if route.streets or not route.points:
        yield served_title(instance), formats.lane_distance(served_distance(instance, route))
    counts = zip(("Stops", "Points"), calls_in(instance, route.steps), strict=True)
    yield from ((title, f"{count:,}") for title, count in counts if count)
    if instance.timed:
        yield "Time", formats.duration(totals.duration)
        if hours := hours_text(plan, index):
            yield "Hours", hours
    elif instance.minimised != "money" and totals.cost != totals.distance:
        yield "Cost", readable(round(totals.cost, 2))
    if is_spread(instance):
        if amount := load_to_take(instance, route):
            yield "Leave with", amount
        if route.demand and has_loads(instance, route) and not formats.loads_are_lengths:
            yield spread_title(instance), formats.rough_load(route.demand, up=True)
    elif (capacity := instance.vehicle_of(route).capacity) is not None:
        most = fullest_load(route)
        share = share_text(most, capacity)
        amount = formats.load(most, fine=True) if fine else formats.rough_load(most)
        yield "Fullest load", f"{amount} ({share})" if instance.load_unit else share
    yield from _further_loads(instance, route)
    if route.unloads:
        yield f"{words.unload.capitalize()}s", str(route.unloads)
    if route.breaks:
        steps = zip(route.steps, told_times(plan)[index], strict=True)
        starts = (formats.clock(span.start) for step, span in steps if step.action == "break")
        yield "Breaks", f"at {', '.join(starts)}" if instance.timed else str(route.breaks)
    yield "U-turns", str(route.u_turns)


def _further_loads(instance: Instance, route: Route) -> Iterator[tuple[str, str]]:
    limits = instance.limits_of(instance.vehicle_of(route))[1:]
    fullest = fullest_loads(instance, route) if limits else ()
    for name, most, limit in zip(instance.load_names, fullest, limits, strict=True):
        share = f" ({share_text(most, limit)})" if limit < math.inf else ""
        yield fullest_title(name), rough_further(instance, name, most) + share


def fullest_title(name: str) -> str:
    return f"Fullest in {name}"


def served_title(instance: Instance) -> str:
    words = formats_of(instance).words
    return words.served.capitalize() if words.counts_lanes else f"Of which {words.served}"


def spread_title(instance: Instance) -> str:
    return f"{formats_of(instance).words.load.capitalize()} in all"


def plan_totals(plan: Plan) -> list[str]:
    """Give a sentence each on the whole plan's distance, hours, money and CO2."""
    return total_lines(plan, with_distance=True)


def left_out(instance: Instance) -> str:
    """Give "2 streets and 12 stops", for what was asked for and is on no route. It may be empty."""
    counts = len(instance.skipped), *counts_of(missed_stops(instance))
    pairs = zip(counts, ("street", "stop", "point"), strict=True)
    told = [count_text(count, noun) for count, noun in pairs if count]
    return either(told, "and") if told else ""


def skipped(instance: Instance) -> Iterator[tuple[str, list[str]]]:
    """List the skipped streets by name for each cause, the longest first."""
    for cause, indexes in shortfall(instance).causes.items() if instance.skipped else ():
        yield cause, by_name(instance, indexes)


def closed(instance: Instance) -> Iterator[tuple[str, list[int]]]:
    """List the closed streets: those that would have been served, and the others."""
    unserved = f"Closed, and so not {formats_of(instance).words.served}"
    for required, words in ((True, unserved), (False, "Closed to driving")):
        streets = enumerate(instance.streets)
        if indexes := [i for i, street in streets if street.closed and street.required == required]:
            yield words, indexes


def by_name(instance: Instance, indexes: Iterable[int]) -> list[str]:
    """Give each name once, with its length, the longest first."""
    named = defaultdict(list)
    for index in indexes:
        street = instance.streets[index]
        named[street.name or (instance.geographic and street.source) or street.label].append(index)
    lengths = sorted(
        (-length_of(instance, pieces), _findable(instance, pieces[0])) for pieces in named.values()
    )
    return [f"{name} ({formats_of(instance).distance(-less)})" for less, name in lengths]


def _findable(instance: Instance, index: int) -> str:
    """A map's junction ids and records mean nothing to a reader, but a position can be found."""
    street = instance.streets[index]
    if street.name or not (instance.geographic and street.tail in instance.coordinates):
        return street.name or street.label
    longitude, latitude = instance.coordinates[street.tail]
    return f"an unnamed road at {latitude:.4f},{longitude:.4f}"


def unknowns(plan: Plan) -> Iterator[str]:
    """Say what may keep a driver from following the plan, since its data did not say."""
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
        yield f"Whether there is room to turn round. The plan has {count_text(u_turns, 'U-turn')}."
    if instance.timed:
        has_times = instance.service_times or instance.dwells
        settings = "speeds and service times" if has_times else "speeds"
        delays = "Traffic and weather" if fleet.breaks else "Traffic, weather and breaks"
        yield f"{delays}. Times come from the {settings} that were set."
    else:
        yield "How long a route takes. No speed was set."
    yield "Roadworks, parked cars, and all that has changed since the map was made."
