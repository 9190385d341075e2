"""What a driver does where the vehicle stands: unload, refill with so much, or rest so long."""

import math
from typing import NamedTuple

from hgap.model import Instance, Route
from hgap.model.formatting import formats_of
from hgap.model.plan import timetable
from hgap.text.jobs import Words
from hgap.text.numbers import readable


class Halt(NamedTuple):
    """It reads "Refill" at some place, "and leave with at least 3.8 t"."""

    title: str
    detail: str = ""
    reminder: str = ""
    """The gist in a few words, for while the vehicle stands there."""
    hours: str = ""
    """When a break may start, for a driver who is early or late."""


def is_spread(instance: Instance) -> bool:
    """Whether a vehicle leaves with its load. The job says so, or with none a spread rate."""
    fleet = instance.fleet
    return formats_of(instance).words.is_spread if fleet.job else bool(fleet.rate)


def halts_of(instance: Instance, route: Route) -> dict[int, Halt]:
    """Each unloading and each break, by its step."""
    steps = list(enumerate(route.steps))
    halts = {n: _at_site(instance, route, n) for n, step in steps if step.action == "unload"}
    breaks = [n for n, step in steps if step.action == "break"]
    halts |= dict.fromkeys(breaks, Halt("Break"))
    formats, spans = formats_of(instance), timetable(instance, route) if breaks else ()
    for number, rest in zip(breaks, instance.rests, strict=False):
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
    formats, capacity = formats_of(instance), instance.vehicle_of(route).capacity
    need, steps = 0.0, route.steps
    while first < len(steps) and steps[first].action != "unload":
        need, first = steps[first].load, first + 1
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
        is_last = all(step.action != "serve" for step in steps[number:])
        return (
            Halt(title, "ready for the next run", "Refill for the next run")
            if is_last
            else Halt(title)
        )
    if words.unload != Words().unload and instance.load_unit and number and steps[number - 1].load:
        return Halt(title, f"about {formats.rough_load(steps[number - 1].load)}")
    return Halt(title)
