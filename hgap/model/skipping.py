"""The work that no depot can reach: how much it is, and why."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from hgap.model.caching import per_instance
from hgap.model.formatting import formats_of, further_load_text
from hgap.model.instance import Instance
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import kerbside
from hgap.model.stops import OUT_OF_REACH, count_of, unserved
from hgap.text.numbers import total
from hgap.text.phrases import count_text, either, list_some

DETACHED = "not joined to a depot's streets"
BEHIND_CLOSURES = "cut off by closed streets"
NO_WAY_IN = "with no way in along the one-way streets"
NO_WAY_BACK = "with no way back along the one-way streets"
BY_BARRIERS = "cut off by barriers"
BY_BANS = "cut off by banned turns"
BY_ACCESS = "that no vehicle in the fleet may enter or get to"
BY_U_TURNS = "that cannot be served without a U-turn"
_MOST_NAMED = 50
"""The export of stops lists them all."""


class Shortfall(NamedTuple):
    """The required streets that no depot can reach and return from."""

    streets: int
    length: float
    share: float
    """Of the length of all required streets."""
    causes: dict[str, list[int]]
    """Street indexes by cause, the longest first."""


@per_instance
def shortfall(instance: Instance) -> Shortfall:
    """Measure what is out of reach, whether or not it is being skipped."""
    lost = instance.unreachable
    length = length_of(instance, lost)
    work = [index for index, street in enumerate(instance.streets) if street.needs_service]
    whole = length_of(instance, work)
    share = length / whole if whole else len(lost) / (len(work) or 1)
    causes = sorted(_by_cause(instance).items(), key=lambda c: -length_of(instance, c[1]))
    return Shortfall(len(lost), length, share, dict(causes))


def shortfall_text(instance: Instance) -> str:
    """Give "1.2 km, 4% of the work, in 9 streets: 1.2 km not joined to a depot's streets"."""
    streets, length, share, causes = shortfall(instance)
    text = formats_of(instance).distance
    amount = text(length) if instance.length_unit else f"a cost of {text(length)}"
    parts = [f"{text(length_of(instance, lost))} {why}" for why, lost in causes.items()]
    why = "; ".join(parts) if len(parts) > 1 else "".join(causes)
    where = count_text(streets, "street")
    if stops := [stop for i in instance.unreachable for stop in kerbside(instance.streets[i])]:
        where += f" with {stops_text(instance, stops)}"
    return f"{amount}, {percent_text(share)} of the work, in {where}: {why}"


def stops_text(instance: Instance, stops: Sequence[Stop]) -> str:
    """Give "12 stops (240 kg and 3 m3 of volume)". A load that only counts them is left out."""
    loads, demand = [], total(stop.demand for stop in stops)
    if demand and instance.load_unit != "stops":
        text = formats_of(instance).load(demand)
        loads.append(text if instance.load_unit else f"a load of {text}")
    further = zip(*(instance.in_order(stop.demands) for stop in stops), strict=True)
    for name, amount in zip(instance.load_names, map(total, further), strict=False):
        loads += [f"{further_load_text(instance, name, amount)} of {name}"] if amount else []
    noun = "point" if all(stop.listed for stop in stops) else "stop"
    return count_text(count_of(stops), noun) + (f" ({either(loads, 'and')})" if loads else "")


def unserved_notes(instance: Instance) -> Iterator[str]:
    """Name the stops that a plan leaves out, cause by cause."""
    by_cause = defaultdict(list)
    for stop, _, cause in unserved(instance):
        by_cause[cause].append(stop)
    for cause, stops in by_cause.items():
        named = list_some([stop.label for stop in stops if not stop.continued], _MOST_NAMED)
        verb = "Skipped" if cause == OUT_OF_REACH else "Not served"
        yield f"{verb}, as {cause}: {stops_text(instance, stops)}{': ' if named else ''}{named}."


def percent_text(share: float) -> str:
    """A share that is never rounded to nothing or to all."""
    if 0 < share < 0.001:
        return "under 0.1%"
    if 0.999 < share < 1:
        return "over 99.9%"
    return f"{share:.0%}" if 0.1 <= share <= 0.99 or share in (0, 1) else f"{share:.1%}"


def length_of(instance: Instance, indexes: Iterable[int]) -> float:
    """The length of some streets, in their own unit."""
    return total(instance.streets[index].cost for index in indexes)


def _by_cause(instance: Instance) -> dict[str, list[int]]:
    if not instance.unreachable:
        return {}
    streets = instance.streets
    ways = [(s.tail, s.head, s) for s in streets] + [(s.head, s.tail, s) for s in streets]
    joined = _reached(instance, ((a, b) for a, b, _ in ways))
    unclosed = _reached(instance, ((a, b) for a, b, street in ways if not street.closed))
    entered = _reached(instance, ((a, b) for a, b, s in ways if s.allows(a == s.tail)))
    causes = defaultdict(list)
    banned = _by_ban(instance)
    for index in instance.unreachable:
        start = streets[index].tail
        if index in banned:
            causes[banned[index]].append(index)
        elif start not in unclosed:
            causes[BEHIND_CLOSURES if start in joined else DETACHED].append(index)
        else:
            causes[NO_WAY_BACK if start in entered else NO_WAY_IN].append(index)
    return causes


def _by_ban(instance: Instance) -> dict[int, str]:
    """The streets that come within reach as each kind of ban is lifted."""
    causes: dict[int, str] = {}
    lifts: dict[str, dict[str, Any]] = {
        BY_U_TURNS: {"fleet": replace(instance.fleet, no_u_turns=False)},
        BY_BANS: {"turns": ()},
        BY_BARRIERS: {"barriers": ()},
    }
    if instance.fleet.types or any(p.barred or p.turns for p in instance.profiles.values()):
        unsigned = tuple(replace(s, attributes={}) if s.attributes else s for s in instance.streets)
        fleet = replace(instance.fleet, no_u_turns=False, types=(), serve_speed=None)
        lifts[BY_ACCESS] = {"fleet": fleet, "streets": unsigned, "restricted_turns": ()}
    for cause, changes in lifts.items():
        if any(getattr(instance, name) != value for name, value in changes.items()):
            lifted = replace(instance, **changes)
            causes |= dict.fromkeys(set(instance.unreachable) - set(lifted.unreachable), cause)
            instance = lifted
    return causes


def _reached(instance: Instance, links: Iterable[tuple[str, str]]) -> set[str]:
    onward = defaultdict(list)
    for start, end in links:
        onward[start].append(end)
    reached = {*instance.depots, *(vehicle.start for vehicle in instance.fleet.types)}
    waiting = list(reached)
    while waiting:
        fresh = set(onward[waiting.pop()]) - reached
        reached |= fresh
        waiting += fresh
    return reached
