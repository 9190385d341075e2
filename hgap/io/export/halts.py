"""What a driver does where the vehicle stands: unload, refill, rest, or visit a point."""

import math
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from hgap.io.export.visits import Visit, visits_of
from hgap.model import Instance, Route
from hgap.model.formatting import formats_of
from hgap.model.route import Span, Step
from hgap.model.rules.further_loads import loads_along
from hgap.model.stop_totals import further_texts, further_totals
from hgap.text.jobs import Words
from hgap.text.numbers import readable
from hgap.text.phrases import either


class Halt(NamedTuple):
    """It reads "Refill" at some place, "and leave with at least 3.8 t"."""

    title: str
    detail: str = ""
    reminder: str = ""
    """The gist in a few words, for while the vehicle stands there."""
    hours: str = ""
    """When a break may start, or a site or a point is open, for a driver who is early or late."""
    note: str = ""
    """A wait for a site, or what the planner says of a point."""


def is_spread(instance: Instance) -> bool:
    """Whether a vehicle leaves with its load. The job says so, or with none a spread rate."""
    fleet = instance.fleet
    return formats_of(instance).words.is_spread if fleet.job else bool(fleet.rate)


def halts_of(instance: Instance, route: Route, spans: Sequence[Span]) -> dict[int, Halt]:
    """Each unloading, each break, and each visit that is not made on the way, by its step."""
    steps, formats = list(enumerate(route.steps)), formats_of(instance)
    halts = {
        number: _with_hours(instance, _at_site(instance, route, number), step, spans[number])
        for number, step in steps
        if step.action == "unload"
    }
    visits = visits_of(instance, route, spans).items()
    halts |= {n: _at_point(instance, visit) for n, visit in visits if visit.street_step is None}
    breaks = [n for n, step in steps if step.action == "break"]
    halts |= dict.fromkeys(breaks, Halt("Break"))
    for number, rest in zip(breaks, instance.rests_ahead(route), strict=False):
        length = formats.duration(rest.length)
        if not instance.timed:
            halts[number] = Halt("Break", f"which counts as {length}")
            continue
        start, end, earliest, latest = map(
            formats.clock, (spans[number].start, spans[number].end, rest.earliest, rest.latest)
        )
        span = f"at {latest}" if earliest == latest else f"between {earliest} and {latest}"
        title = f"Break for {length}"
        halts[number] = Halt(title, f"from {start} to {end}", title, f"start it {span}")
    return halts


def load_to_take(instance: Instance, route: Route, first: int = 0) -> str:
    """Give "at least 3.8 t" or "a full load (6 t)" for the trip from a step on. It may be empty."""
    trip = list(takewhile(_keeps_the_load, route.steps[first:]))
    further = further_texts(instance, further_totals(instance, trip).values(), up=True)
    # A vehicle that is out already has spread some of its load.
    spent = 0 if first else instance.departure_of(route).load
    need = round(trip[-1].load - spent, 9) if trip else 0
    loads = [*filter(None, (_first_load(instance, route, need), *further))]
    return either(loads, "and") if loads else ""


def _keeps_the_load(step: Step) -> bool:
    return step.action != "unload"


def _first_load(instance: Instance, route: Route, need: float) -> str:
    formats, capacity = formats_of(instance), instance.vehicle_of(route).capacity
    if not need or not has_loads(instance, route):
        return ""
    if formats.loads_are_lengths:
        size, symbol = formats.lane_unit
        return f"enough for {readable(math.ceil(round(10 * need / size, 6)) / 10)} {symbol}"
    amount = formats.rough_load(need, up=True)
    if capacity is None or need > capacity or amount != formats.rough_load(capacity, up=True):
        return f"at least {amount}"
    # Rounding up must not ask for more than the vehicle holds.
    if amount == formats.rough_load(capacity * 1.0001, up=True):
        size, symbol = formats.load_unit
        places = 3 - math.floor(math.log10(capacity / size))
        amount = f"{readable(round(capacity / size, max(places, 0)))} {symbol}".rstrip()
    return f"a full load ({amount})"


def has_loads(instance: Instance, route: Route) -> bool:
    """Whether its loads mean something. Lengths that stand in for demands need a capacity."""
    is_limited = instance.vehicle_of(route).capacity is not None
    return bool(is_limited or instance.fleet.rate or instance.load_unit)


def _at_site(instance: Instance, route: Route, number: int) -> Halt:
    formats, steps = formats_of(instance), route.steps
    words = formats.words
    title = "Unload or refill" if words.unload == Words().unload else words.unload.capitalize()
    if is_spread(instance):
        if amount := load_to_take(instance, route, number + 1):
            return Halt(title, f"and leave with {amount}", f"Leave with {amount}")
        is_last = all(step.action not in ("serve", "visit") for step in steps[number:])
        return (
            Halt(title, "ready for the next run", "Refill for the next run")
            if is_last
            else Halt(title)
        )
    departure = instance.departure_of(route)
    load, further = steps[number - 1].load if number else departure.load, departure.loads
    further = loads_along(instance, route)[number - 1] if further and number else further
    loads = list(further_texts(instance, further))
    if instance.load_unit and load:
        loads.insert(0, formats.rough_load(load, about=True))
    is_told = loads and words.unload != Words().unload
    return Halt(title, f"about {either(loads, 'and')}" if is_told else "")


def site_hours(instance: Instance, site: str) -> str:
    """Give "open 07:00 to 15:00", or nothing for a site that is always open."""
    opening, moment = instance.openings.get(site), formats_of(instance).moment
    earliest, latest = (opening and opening.window) or (0, math.inf)
    if latest == math.inf:
        return f"open from {moment(earliest)}" if earliest else ""
    return f"open {f'{moment(earliest)} to' if earliest else 'until'} {moment(latest)}"


def _with_hours(instance: Instance, halt: Halt, step: Step, span: Span) -> Halt:
    wait = span.wait and f"Wait {formats_of(instance).duration(span.wait)} for it to open."
    return halt._replace(hours=site_hours(instance, step.start), note=wait or "")


def _at_point(instance: Instance, visit: Visit) -> Halt:
    title = f"{formats_of(instance).words.visit.capitalize()} {visit.title}"
    return Halt(title, reminder=f"At {visit.title}", hours=visit.hours, note=visit.note)
