"""One street between two junctions."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TypeVar

from hgap.errors import InputError
from hgap.model.amounts import Amounts, checked_amounts
from hgap.model.limits import MOST_PASSES
from hgap.model.roads.signs import turned_signs
from hgap.model.roads.stop import Stop, turned_stop, type_names
from hgap.text.numbers import require_amount, require_count, tidy, total
from hgap.text.times import Time, checked_time

T = TypeVar("T")
Point = tuple[float, float]
"""(x, y), which on a geographic network is (longitude, latitude) in WGS 84."""


@dataclass(frozen=True, slots=True)
class Street:
    """A street from junction `tail` to junction `head`. One-way streets run that way."""

    tail: str
    head: str
    cost: float
    """The cost of driving it. On a geographic network, its length in metres."""
    demand: float = 0
    """What one serving pass adds to the load. With stops it is their sum, and they follow it."""
    _: KW_ONLY
    required: bool = True
    one_way: bool = False
    both_sides: bool = False
    """It needs a pass in each direction. A one-way street still needs just one."""
    service_cost: float | None = None
    """The cost of a serving pass, where that differs from `cost`."""
    name: str = ""
    shape: tuple[Point, ...] = ()
    """The bends between tail and head, without the two ends."""
    attributes: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The other columns of the layer that it came from."""
    source: str = field(default="", compare=False)
    """Its place in the input, for messages: "row 2", "feature 17"."""
    closed: bool = False
    """It is neither served nor driven, even if required. It keeps its number."""
    reverse_cost: float | None = None
    """The cost of driving it from head to tail, where that differs from `cost`."""
    route: str = ""
    """Pins it: streets with one value are served by one route of that name."""
    earliest: Time | None = None
    """Service starts no sooner. A number is a duration since the start, and text is as typed."""
    latest: Time | None = None
    """Service is finished by then."""
    priority: int | None = None
    """1 is first, and None is last."""
    speed: float | None = None
    """In km/h. It is driven no faster, once the fleet has speeds."""
    only: tuple[str, ...] = ()
    """The vehicle types that may drive it. Empty is all."""
    visits: int | None = None
    """In a week, on the days that are most evenly spaced. None is one."""
    days: str = ""
    """Or the patterns that it may have, as typed: "Tue", or "Mon+Thu|Tue+Fri"."""
    service_time: Time | None = None
    """Added to each serving pass: "4 min", or a number, which is seconds with speeds."""
    passes: int | None = None
    """Serving passes, each with the demand. It wins over `both_sides` and the fleet's passes."""
    demand_left: float = 0
    """On the left kerb, looking from tail to head. Both kerbs add to `demand`."""
    demand_right: float = 0
    demands: Amounts = ()
    """Of further loads, by name. It may be given as a mapping."""
    stops: tuple[Stop, ...] = field(default=(), hash=False, repr=False)
    """Those along it, with its points. Change them by `with_stops`."""
    value: float | None = None
    """What each pass is worth, where not all can be done. None is its length."""
    done: tuple[int, ...] = ()
    """Which of its passes were made earlier in the shift, from 0."""

    def __post_init__(self) -> None:
        if not all(isinstance(end, str) and end for end in (self.tail, self.head)):
            raise InputError(f"{self.label} needs a junction id, as text, at each end.")
        if not (isinstance(self.route, str) and isinstance(self.days, str)):
            raise InputError(f"{self.label} needs the name of its route, and its days, as text.")
        try:
            require_amount(self.cost, "cost")
            require_amount(self.demand, "demand")
            if self.demand_left or self.demand_right:
                require_amount(self.demand_left, "demand on the left")
                require_amount(self.demand_right, "demand on the right")
            if self.demands != ():
                object.__setattr__(self, "demands", checked_amounts(self.demands, "demand"))
            if self.service_cost is not None:
                require_amount(self.service_cost, "service cost")
            if self.reverse_cost is not None:
                require_amount(self.reverse_cost, "reverse cost")
            if self.earliest is not None:
                checked_time(self.earliest, "earliest time")
            if self.latest is not None:
                checked_time(self.latest, "latest time")
            if self.service_time is not None:
                checked_time(self.service_time, "service time")
            if self.priority is not None:
                require_count(self.priority, "priority", 1, 999_999)
            if self.visits is not None:
                require_count(self.visits, "number of visits", 1, 999_999)
            if self.passes is not None:
                require_count(self.passes, "number of passes", 1, MOST_PASSES)
            if self.value is not None:
                require_amount(self.value, "value")
            for number in self.done:
                require_count(number, "pass that is done", 0, MOST_PASSES)
            if self.speed is not None:
                require_amount(self.speed, "speed")
        except InputError as error:
            raise InputError(f"{self.label}: the {error}") from None
        if self.only != ():
            object.__setattr__(self, "only", type_names(self.only))
        if self.stops:
            object.__setattr__(self, "stops", _sharing(tuple(self.stops), self.demand))

    @property
    def needs_service(self) -> bool:
        return self.required and not self.closed

    def allows(self, forward: bool) -> bool:
        """Whether it may be driven from tail to head, or else from head to tail."""
        return not self.closed and (forward or not self.one_way)

    def cost_of(self, forward: bool) -> float:
        """A solution file cannot say which way a loop was driven, so a loop has one cost."""
        if forward or self.reverse_cost is None or self.tail == self.head:
            return self.cost
        return self.reverse_cost

    @property
    def label(self) -> str:
        """How messages refer to it: "Market Street (row 2)", or "B-C (row 3)"."""
        title = self.name or f"{self.tail}-{self.head}"
        return f"{title} ({self.source})" if self.source else title


def turned(street: Street) -> Street:
    """The street with its ends swapped, which reverses it if it is one-way."""
    if street.reverse_cost is not None and street.tail != street.head:
        street = replace(street, cost=street.reverse_cost, reverse_cost=street.cost)
    shape, attributes = street.shape[::-1], turned_signs(street.attributes)
    return replace(
        street,
        tail=street.head,
        head=street.tail,
        shape=shape,
        attributes=attributes,
        demand_left=street.demand_right,
        demand_right=street.demand_left,
        stops=tuple(map(turned_stop, street.stops)),
    )


def passes_left(street: Street, passes: Sequence[T]) -> list[tuple[int, T]]:
    """Those that are not done, each after its place. One that is required again needs them all."""
    return [pair for pair in enumerate(passes) if pair[0] not in street.done] or [
        *enumerate(passes)
    ]


def kerbside(street: Street) -> list[Stop]:
    """The stops that are served by passing them."""
    return [stop for stop in street.stops if _is_passed(stop)]


def kerb_demands(street: Street) -> tuple[float, float]:
    """On the left and on the right, with those of the stops whose kerb is known."""
    stops, own = kerbside(street), {"left": street.demand_left, "right": street.demand_right}
    left, right = (total([own[k], *(s.demand for s in stops if s.side == k)]) for k in own)
    return left, right


def with_stops(street: Street, stops: Iterable[Stop]) -> Street:
    """The street with these stops, in the place of any that it had, and with their demand."""
    stops = tuple(stops)
    passed = [stop.demand for stop in stops if _is_passed(stop)]
    demand = total(passed) if passed or kerbside(street) else street.demand
    return replace(street, stops=stops, demand=demand)


def _is_passed(stop: Stop) -> bool:
    return stop.required and not stop.is_point


def _sharing(stops: tuple[Stop, ...], demand: float) -> tuple[Stop, ...]:
    """A demand that was changed for the street is shared among its stops, as theirs are."""
    passed = [stop.demand for stop in stops if _is_passed(stop)]
    if not passed or math.isclose(whole := math.fsum(passed), demand, rel_tol=1e-9, abs_tol=1e-8):
        return stops

    def shared(stop: Stop) -> Stop:
        share = stop.demand / whole if whole else 1 / len(passed)
        return replace(stop, demand=tidy(round(demand * share, 12)))

    return tuple(shared(stop) if _is_passed(stop) else stop for stop in stops)


def ends_of(streets: Iterable[Street]) -> list[str]:
    """The junction at each end of each street, in order."""
    return [end for street in streets for end in (street.tail, street.head)]
