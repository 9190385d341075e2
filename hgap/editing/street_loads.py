"""A street's demand on one kerb, and its further loads, with those of its stops."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from hgap.model import Street
from hgap.model.roads.stop import Side, Stop
from hgap.model.roads.street import kerbside, with_stops
from hgap.text.numbers import tidy


def further_demands(street: Street) -> dict[str, float]:
    """By name: the street's own, and those of the stops that are served by passing them."""
    sums: dict[str, float] = defaultdict(float)
    for demands in (street.demands, *(stop.demands for stop in kerbside(street))):
        for name, amount in demands:
            sums[name] += amount
    return {name: tidy(round(amount, 9)) for name, amount in sums.items()}


def with_kerb_demand(street: Street, side: Side, demand: float) -> Street:
    """The stops on that kerb share it, in their proportions. With none, it is the street's own."""
    stops = [stop for stop in kerbside(street) if stop.side == side]
    parts = _shared([stop.demand for stop in stops], demand)
    street = _with_each(street, stops, parts, lambda stop, part: replace(stop, demand=part))
    own = 0 if stops else demand
    return replace(street, demand_left=own) if side == "left" else replace(street, demand_right=own)


def with_further_demand(street: Street, name: str, demand: float) -> Street:
    """The street's stops share it, in their proportions. With none, it is the street's own."""

    def loaded(stop: Stop, part: float) -> Stop:
        return replace(stop, demands=tuple((dict(stop.demands) | {name: part}).items()))

    stops = kerbside(street)
    parts = _shared([dict(stop.demands).get(name, 0) for stop in stops], demand)
    own = {other: amount for other, amount in street.demands if other != name}
    own |= {} if stops else {name: demand}
    return replace(_with_each(street, stops, parts, loaded), demands=tuple(own.items()))


def _shared(amounts: Sequence[float], whole: float) -> list[float]:
    before = math.fsum(amounts)
    return [tidy(round(whole * (a / before if before else 1 / len(amounts)), 12)) for a in amounts]


def _with_each(
    street: Street,
    stops: Sequence[Stop],
    parts: Sequence[float],
    change: Callable[[Stop, float], Stop],
) -> Street:
    changed = {id(stop): change(stop, part) for stop, part in zip(stops, parts, strict=True)}
    return with_stops(street, (changed.get(id(stop), stop) for stop in street.stops))
