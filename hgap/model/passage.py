"""A route's times as it is driven, with each point met where it lies.

A plan times a point after the whole drive along its street. A vehicle that waits for one still has
the rest of that street ahead, so it runs late by that much, until another wait makes up for it.
"""

import math
from collections import deque
from collections.abc import Callable, Sequence

from hgap.model.base import BaseInstance
from hgap.model.roads.stop import Stop
from hgap.model.route import Route, Span, Step
from hgap.model.rules.stop_times import stop_duration


class Passage:
    """No time runs backwards. Where lateness would break some hours, the vehicle makes it up."""

    def __init__(
        self,
        instance: BaseInstance,
        route: Route,
        planned: Sequence[Span],
        stops_of: Callable[[Step], Sequence[Stop]],
    ) -> None:
        self._instance, self._steps, self._planned = instance, route.steps, planned
        departure = instance.departure_of(route)
        self._stops_of, self._leaves = stops_of, float(departure.time)
        self._now = self._leaves
        breaks = (number for number, step in enumerate(route.steps) if step.action == "break")
        self._rests = dict(zip(breaks, instance.rests_ahead(route), strict=False))
        self._waits: list[float] = []
        self._events: list[tuple[int, Stop | None]] = []
        """A step begins, or comes to a stop."""
        self._times: list[float] = []
        while (number := len(self._waits)) < len(route.steps):
            if route.steps[number].street is None:
                self._stand(number)
            else:
                self._drive(number)
        for place in reversed(range(len(self._times) - 1)):
            self._times[place] = min(self._times[place : place + 2])

    @property
    def calls(self) -> list[tuple[int, Stop, float]]:
        """Each stop and point as it is met, after its step and before its time."""
        events = zip(self._events, self._times, strict=True)
        return [(number, stop, time) for (number, stop), time in events if stop]

    @property
    def spans(self) -> tuple[Span, ...]:
        """Each step lasts as long as is planned."""
        events = zip(self._events, self._times, strict=True)
        starts = (round(time, 6) for (_, stop), time in events if stop is None)
        return tuple(
            Span(round(wait, 6), start, round(start + span.end - span.start, 6))
            for wait, start, span in zip(self._waits, starts, self._planned, strict=True)
        )

    def _drive(self, number: int) -> None:
        step, span = self._steps[number], self._planned[number]
        self._begin(number)
        stops, halts = self._stops_of(step), self._halts_after(number)
        dwells = [stop_duration(self._instance, stop) for stop in stops]
        moving, done = max(0, span.end - span.start - sum(dwells)), 0.0

        def go_to(share: float) -> None:
            nonlocal done
            self._now += max(0, share - done) * moving
            done = max(done, share)

        def halt_before(share: float) -> None:
            while halts and halts[0] < share:
                go_to(halts.popleft())
                self._stand(len(self._waits))

        for stop, dwell in zip(stops, dwells, strict=True):
            halt_before(share := stop.passed_at(step.forward))
            go_to(share)
            self._note(number, stop)
            self._now += dwell
        halt_before(math.inf)
        go_to(1)

    def _halts_after(self, number: int) -> deque[float]:
        """Where along a street the next steps stand. A break before a point is taken at it."""
        shares, forward = deque[float](), self._steps[number].forward
        for later in range(number + 1, len(self._steps)):
            if (point := self._steps[later].point) is not None:
                share = self._instance.points[point].passed_at(forward)
                shares += [share] * (later - number - len(shares))
            elif self._steps[later].action != "break":
                break
        return shares

    def _stand(self, number: int) -> None:
        self._begin(number)
        for point in self._stops_of(self._steps[number]):
            self._note(number, point)
        self._now += self._planned[number].end - self._planned[number].start

    def _begin(self, number: int) -> None:
        span, (first, last) = self._planned[number], self._may_start(number)
        turn = span.start - span.wait - (self._planned[number - 1].end if number else self._leaves)
        self._waits.append(max(0, first - self._now - turn))
        self._now = min(max(self._now + turn, first), max(last, span.start))
        self._note(number, None)

    def _may_start(self, number: int) -> tuple[float, float]:
        instance, step, span = self._instance, self._steps[number], self._planned[number]
        if rest := self._rests.get(number):
            return rest.earliest, rest.latest
        if (item := instance.item_of(step)) is not None:
            window = instance.windows.get(item)
        else:
            opening = instance.openings.get(step.start) if step.action == "unload" else None
            window = opening.window if opening else None
        earliest, latest = window or (0, math.inf)
        return earliest, latest - (span.end - span.start)

    def _note(self, number: int, stop: Stop | None) -> None:
        self._events.append((number, stop))
        self._times.append(self._now)
