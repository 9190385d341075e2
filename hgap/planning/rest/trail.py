"""What one vehicle's passes say of its load and its breaks. A log tells of neither."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import add, gt

from hgap.model import Plan
from hgap.model.costing import costing
from hgap.model.fleet.departure import Departure
from hgap.model.roads.geometry import offset
from hgap.text.numbers import tidy
from hgap.tracking.driven import Pass
from hgap.tracking.progress import Entry

_SHORTEST_CALL = 120
"""Seconds. A vehicle that stands for fewer has waited at the lights."""
_YARD = 150
"""Metres. A yard is no street, so a vehicle leaves the streets only near its site."""
_MOST_OF = 0.6
"""The share of a break or of a call that a standstill must last to be one."""
Loads = tuple[float, ...]


class Trail:
    """The passes of the vehicle of one route, with times counted as the plan's are."""

    def __init__(
        self, plan: Plan, index: int, passes: Sequence[Pass], served: Iterable[Entry], origin: float
    ) -> None:
        self._instance = instance = plan.instance
        self._route, self._origin = plan.routes[index], origin
        self._vehicle = instance.vehicle_of(self._route)
        self._first = instance.departure(self._vehicle)
        self.began, self.ended = round(passes[0].start - origin), round(passes[-1].end - origin)
        is_later = instance.timed and self._vehicle.kind
        self.passes = [p for p in passes if not is_later or p.end - origin > self._first.time]
        """Those since it set off on this route."""
        self.is_overloaded = False
        self._tasks = defaultdict(list)
        for entry in served:
            self._tasks[entry.by].append(entry.task)

    def departure(self, time: float) -> Departure:
        """At the end of its last pass, with what it has served since its last call at a site."""
        if not self.passes:
            return self._first._replace(time=max(time, self._first.time))
        arcs, halts = [*map(_arc, self.passes)], self._halts(time)
        (load, *loads), has_just_called = self._loads(halts)
        junction = self._instance.turning.ends(arcs[-1])[1]
        came = None if has_just_called else arcs[-1]
        return Departure(junction, time, load, tuple(loads), came, self._breaks_taken(halts))

    def _halts(self, time: float) -> list[float]:
        """How long it stood round the end of each pass. That may lie within a pass, or after it."""
        taken = costing(self._instance, self._vehicle)
        usual = taken.serve_durations if self._instance.timed else [0] * len(taken.serve_durations)
        slow = [max(0, p.end - p.start - 2 * usual[_arc(p)]) for p in self.passes]
        last = self._origin + time if self._instance.timed else self.passes[-1].end
        starts = [*(one.start for one in self.passes[1:]), last]
        return [
            start - one.end + max(slow[number : number + 2])
            for number, (one, start) in enumerate(zip(self.passes, starts, strict=True))
        ]

    def _loads(self, halts: Sequence[float]) -> tuple[Loads, bool]:
        """Also whether it called at a site after its last pass.

        It has where it stood at one, where its route does, and where it would else be too full.
        """
        instance, planned = self._instance, self._planned_calls()
        limits, empty = instance.limits_of(self._vehicle), (0.0, *instance.in_order(()))
        held: Loads = self._first.load, *self._first.loads
        since_passing, worked_on, has_called = None, None, False
        for one, halt in zip(self.passes, halts, strict=True):
            taken = self._taken(one)
            held = tuple(map(add, held, taken))
            since_passing = since_passing and tuple(map(add, since_passing, taken))
            if since_passing and any(
                round(a - b, 6) > 0 for a, b in zip(held, limits, strict=True)
            ):
                held = since_passing
            worked_on = one.street if one.action == "serve" or self._tasks[one] else worked_on
            junction, has_called = instance.turning.ends(_arc(one))[1], False
            for site in self._sites_near(junction):
                needs = instance.openings[site].duration if instance.timed else 0
                is_planned = (_arc(one), worked_on) in planned
                is_planned = is_planned and (one is not self.passes[-1] or halt >= needs)
                has_called |= is_planned or halt >= max(_SHORTEST_CALL, _MOST_OF * needs)
                since_passing = empty
            held = empty if has_called else held
        held = tuple(tidy(round(amount, 9)) for amount in held)
        self.is_overloaded = any(map(gt, held, limits))
        return tuple(map(min, held, limits)), has_called

    def _taken(self, one: Pass) -> Loads:
        """Salt that is spread again is gone too. What is collected is there only once."""
        instance, tasks = self._instance, self._tasks[one]
        rows = [(task.demand, *task.demands) for task in tasks]
        if instance.fleet.rate and one.action == "serve" and not any(task.arcs for task in tasks):
            rows.append((instance.pass_demands[one.street], *instance.in_order(())))
        return tuple(map(sum, zip((0, *instance.in_order(())), *rows, strict=True)))

    def _planned_calls(self) -> set[tuple[int | None, int | None]]:
        """For each: the arc by which its route comes to it, and the street of the last work."""
        calls, came, worked_on = set(), None, None
        for step in self._route.steps:
            came = came if step.street is None else step.move.arc
            if step.action in ("serve", "visit") and came is not None:
                worked_on = came >> 1
            elif step.action == "unload":
                calls.add((came, worked_on))
        return calls

    def _sites_near(self, junction: str) -> list[str]:
        instance, at = self._instance, self._instance.coordinates
        return [
            site
            for site in instance.sites
            if site == junction
            or (instance.geographic and math.hypot(*offset(at[site], at[junction], True)) < _YARD)
        ]

    def _breaks_taken(self, halts: Sequence[float]) -> int:
        """A standstill is the next break if it is long enough, and about when that is due."""
        rests, taken, last = self._instance.rests, self._first.breaks_taken, -2
        for number, (one, halt) in enumerate(zip(self.passes, halts, strict=True)):
            when = one.end - self._origin
            while taken < len(rests) and rests[taken].latest < when - halt:
                taken += 1
            if self._instance.timed and taken < len(rests) and number > last + 1:
                length, earliest, *_ = rests[taken]
                if halt >= _MOST_OF * length and when + halt >= earliest + _MOST_OF * length:
                    taken, last = taken + 1, number
        return taken


def _arc(one: Pass) -> int:
    return 2 * one.street + (not one.forward)
