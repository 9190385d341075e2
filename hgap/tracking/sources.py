"""GPS logs and the reports of drivers' phones, as one shift."""

from collections import defaultdict
from collections.abc import Set
from dataclasses import dataclass, replace
from typing import Literal

from hgap.model import Plan
from hgap.tracking.driven import Driven, Pass
from hgap.tracking.following import followed
from hgap.tracking.shifts import PAUSE

Source = Literal["log", "log without states", "phone", "example"]
Span = tuple[float, float]
"""From and to, in seconds since 1970."""
_MOSTLY = 0.8


@dataclass(frozen=True, eq=False)
class Evidence:
    """What was driven, and how each pass is known."""

    driven: Driven
    reported: Set[Pass] = frozenset()
    stateless: Set[str] = frozenset()
    """The vehicles whose logs do not say when they served."""
    is_example: bool = False

    def source_of(self, one: Pass) -> Source:
        if self.is_example:
            return "example"
        if one in self.reported:
            return "phone"
        return "log without states" if one.vehicle in self.stateless else "log"


def span_of(driven: Driven) -> Span:
    """From the first pass to the last. There must be one."""
    return min(one.start for one in driven.passes), max(one.end for one in driven.passes)


def shifts_in(driven: Driven) -> list[Span]:
    """A long pause of every vehicle ends a shift."""
    spans: list[Span] = []
    for start, end in sorted((one.start, one.end) for one in driven.passes):
        if spans and start - spans[-1][1] < PAUSE:
            spans[-1] = spans[-1][0], max(end, spans[-1][1])
        else:
            spans.append((start, end))
    return spans


def during(driven: Driven, span: Span) -> Driven:
    """A vehicle is known only by its last route, which says nothing of its earlier shifts."""
    passes = tuple(one for one in driven.passes if span[0] <= one.start <= span[1])
    later = {one.vehicle for one in driven.passes if one.start > span[1]}
    routes = {name: number for name, number in driven.routes.items() if name not in later}
    return Driven(passes, routes, driven.zone)


def are_of_one_shift(logged: Driven, reported: Driven) -> bool:
    (first, last), (start, end) = span_of(logged), span_of(reported)
    return start - last < PAUSE and first - end < PAUSE


def keeps_to(plan: Plan, reported: Driven) -> bool:
    """Whether the phones were on this plan's routes, and not on others with the same numbers."""
    routes, on_route = dict(zip(plan.numbers, plan.routes, strict=True)), 0
    for vehicle, passes in _by_vehicle(reported).items():
        if route := routes.get(reported.routes.get(vehicle, 0)):
            on_route += len(followed(plan.instance, route, passes))
    return on_route >= _MOSTLY * len(reported.passes)


def merged(logged: Driven, reported: Driven, stateless: Set[str] = frozenset()) -> Evidence:
    """A route's phone counts only outside the time of its log, so that no pass counts twice.

    Its passes then go under the name that the log has for that vehicle.
    """
    passes, routes, told = _by_vehicle(logged), dict(logged.routes), set[Pass]()
    spans = {name: (each[0].start, each[-1].end) for name, each in passes.items()}
    for phone, each in _by_vehicle(reported).items():
        number = reported.routes.get(phone)
        alike = [name for name in spans if number and logged.routes.get(name) == number]
        alike = alike or [name for name in spans if name == phone]
        name = max(alike, key=lambda one: spans[one][1], default=phone)
        kept = [
            one._replace(vehicle=name)
            for one in each
            if not any(spans[a][0] <= (one.start + one.end) / 2 <= spans[a][1] for a in alike)
        ]
        passes[name] = sorted([*passes.get(name, ()), *kept], key=lambda one: one.end)
        routes |= {name: number} if number else {}
        told.update(kept)
    every = tuple(one for each in passes.values() for one in each)
    return Evidence(replace(logged, passes=every, routes=routes), told, stateless)


def _by_vehicle(driven: Driven) -> dict[str, list[Pass]]:
    passes = defaultdict(list)
    for one in driven.passes:
        passes[one.vehicle].append(one)
    return dict(passes)
