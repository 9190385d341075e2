"""An account in a supervisor's terms: by priority and by vehicle, and against the plan's times."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from hgap.model import Instance
from hgap.tracking.driven import Driven, Pass
from hgap.tracking.progress import Account, Entry, progress
from hgap.tracking.schedule import Schedule, account_of
from hgap.tracking.shifts import PAUSE, origin_of

Standing = Literal["served", "begun", "partly missed", "missed", "to come", "no record"]
"""Work has no record if a replan took it as done, though no log or phone tells of it."""


class Work(NamedTuple):
    """Some tasks."""

    tasks: int = 0
    length: float = 0
    points: int = 0

    @classmethod
    def of(cls, entries: Sequence[Entry]) -> "Work":
        points = sum(not entry.task.arcs for entry in entries)
        return cls(len(entries), math.fsum(entry.length for entry in entries), points)

    def share_of(self, whole: "Work") -> float:
        """By length. A point counts as a street of the mean length."""
        point = point_length(whole)
        size = whole.length + point * whole.points
        return (self.length + point * self.points) / size if size else 0


def point_length(whole: Work) -> float:
    return whole.length / (whole.tasks - whole.points) if whole.length else 1


class Totals(NamedTuple):
    whole: Work
    served: Work
    missed: Work
    to_come: Work
    no_record: Work
    due: Work | None
    """What the plan would have done by now. None unless it has speeds."""


class Truck(NamedTuple):
    """A vehicle, or a route of which nothing tells."""

    vehicle: str
    route: int | None
    """An index into the routes of the schedule's plan."""
    served: Work
    """On any route."""
    distance: float
    totals: Totals | None
    """Of its route."""
    late: float | None
    """By how many seconds it is behind its route's times, or ahead if negative."""
    seen: float | None
    """The end of its last pass."""


@dataclass(frozen=True, eq=False)
class Tally:
    """Times are in seconds since 1970."""

    account: Account
    driven: Driven
    schedule: Schedule | None

    @property
    def now(self) -> float:
        """The last moment of which anything is known."""
        return self.account.passes[-1].end if self.account.passes else 0

    @cached_property
    def began(self) -> float:
        """The first pass. In a week, that of the latest day."""
        passes = self.account.passes
        if self.account.instance.fleet.week:
            pauses = (n for n, (a, b) in enumerate(pairwise(passes), 1) if b.start - a.end > PAUSE)
            passes = passes[max(pauses, default=0) :]
        return min((one.start for one in passes), default=0)

    @cached_property
    def origin(self) -> float | None:
        """When the plan's times begin, if it has any.

        A shift that began after the plan would have ended is no late one, but one at other hours.
        """
        if not (self.schedule and self.account.instance.timed and self.account.passes):
            return None
        origin = origin_of(self.account.instance, self.driven, self.began)
        last = max((ends[-1] for ends in self.schedule.ends if ends), default=0)
        return origin if self.began - origin <= last else self.began

    def due_at(self, entry: Entry) -> float | None:
        """When the plan has a task end. Those of a week's earlier days were due before today."""
        if self.origin is None or not self.schedule or entry.route is None or entry.step is None:
            return None
        if self.schedule.plan.routes[entry.route].day != self.today:
            return self.origin
        return self.origin + self.schedule.ends[entry.route][entry.step]

    @cached_property
    def today(self) -> str:
        """In a week, the day whose route was served last."""
        served = [(e.by.end, e.route) for e in self.account.entries if e.by and e.route is not None]
        if self.schedule and served:
            return self.schedule.plan.routes[max(served)[1]].day
        return self.account.days[-1] if self.account.days else ""

    def standing_of(self, item: int) -> Standing | None:
        """None for a street or a point with no work."""
        states = set(map(self._state, self.account.by_item.get(item, ())))
        if "served" in states and len(states) > 1:
            return "partly missed" if "missed" in states else "begun"
        worst_first: tuple[Standing, ...] = "missed", "to come", "no record", "served"
        return next((state for state in worst_first if state in states), None)

    @cached_property
    def totals(self) -> Totals:
        return self._totals(self.account.entries)

    @cached_property
    def priorities(self) -> Mapping[int | None, list[Entry]]:
        """The first priority leads, and the work with none comes last."""
        groups = defaultdict(list)
        for entry in self.account.entries:
            groups[entry.task.priority].append(entry)
        return dict(sorted(groups.items(), key=lambda pair: pair[0] or math.inf))

    @cached_property
    def by_priority(self) -> Mapping[int | None, Totals]:
        return {priority: self._totals(entries) for priority, entries in self.priorities.items()}

    @cached_property
    def trucks(self) -> list[Truck]:
        """By route, and then the vehicles that have none."""
        served, on_route = defaultdict(list), defaultdict(list)
        for entry in self.account.entries:
            on_route[entry.route].append(entry)
            if entry.by:
                served[entry.by.vehicle].append(entry)
        numbers = self.schedule.plan.numbers if self.schedule else ()
        indexes = {number: index for index, number in enumerate(numbers)}
        seen, driven = dict[str, float](), defaultdict[str, float](float)
        for one in self.account.passes:
            seen[one.vehicle] = one.end
            driven[one.vehicle] += self.account.instance.streets[one.street].cost_of(one.forward)
        names = [
            name for name in dict.fromkeys(p.vehicle for p in self.driven.passes) if name in seen
        ]
        pairs = [(name, indexes.get(self.driven.routes.get(name, 0))) for name in names]
        taken = {route for _, route in pairs}
        pairs += [("", route) for route in on_route if route is not None and route not in taken]
        return [
            Truck(
                name,
                route,
                Work.of(served[name]),
                driven[name],
                None if route is None else self._totals(on_route[route]),
                None if route is None else self._lateness(name, route, on_route[route]),
                seen.get(name),
            )
            for name, route in sorted(pairs, key=lambda p: math.inf if p[1] is None else p[1])
        ]

    @cached_property
    def _passes_by_street(self) -> Mapping[int, list[Pass]]:
        passes = defaultdict(list)
        for one in self.account.passes:
            passes[one.street].append(one)
        return dict(passes)

    def passes_at(self, item: int) -> Sequence[Pass]:
        """Every pass along a street, serving or not, or each that visited a point."""
        is_point = item >= len(self.account.instance.streets)
        return (self.account.servings if is_point else self._passes_by_street).get(item, ())

    def _state(self, entry: Entry) -> Standing:
        """A pass from before a replan may have been given to a like task of the new routes."""
        if entry.by or not self.schedule or entry.route is None:
            return entry.state
        if (entry.step or 0) >= self.schedule.past[entry.route]:
            return entry.state
        if any(map(self._is_served_ahead, self.account.by_item[entry.task.item])):
            return "to come"
        return "no record" if entry.state == "to come" else entry.state

    def _is_served_ahead(self, entry: Entry) -> bool:
        if not (entry.by and self.schedule) or entry.route is None or entry.step is None:
            return False
        reached = self.account.reached.get(entry.route, -1)
        return entry.step > reached and entry.step >= self.schedule.past[entry.route]

    def has_ended(self, route: int) -> bool:
        """Whether a replan has left a route with nothing more to drive."""
        return self.schedule is not None and (
            self.schedule.past[route] == len(self.schedule.ends[route])
        )

    def _totals(self, entries: Sequence[Entry]) -> Totals:
        groups = defaultdict(list)
        for entry in entries:
            groups[self._state(entry)].append(entry)
        # A replan rounds its time to the second.
        due = [e for e in entries if (time := self.due_at(e)) is not None and time < self.now + 1]
        states: tuple[Standing, ...] = "served", "missed", "to come", "no record"
        served, missed, to_come, no_record = (Work.of(groups[state]) for state in states)
        planned = None if self.origin is None else Work.of(due)
        return Totals(Work.of(entries), served, missed, to_come, no_record, planned)

    def _lateness(self, vehicle: str, route: int, entries: Sequence[Entry]) -> float | None:
        """Against the time by which its route was to have as many tasks behind it, in any order.

        After a replan, only the new route counts.
        """
        past = self.schedule.past[route] if self.schedule else 0
        entries = [entry for entry in entries if (entry.step or 0) >= past]
        own = [entry.by.end for entry in entries if entry.by and entry.by.vehicle == vehicle]
        times = sorted(time for time in map(self.due_at, entries) if time is not None)
        if not (own and times) or times[-1] == self.origin:
            return None
        return max(own) - times[sum(self._state(entry) != "to come" for entry in entries) - 1]


def tally_of(instance: Instance, driven: Driven, schedule: Schedule | None = None) -> Tally:
    """Until there is a depot, no work counts as out of reach."""
    if not instance.depots and instance.leaves_unreachable:
        fleet = replace(instance.fleet, best_effort=False)
        instance = replace(instance, skip_unreachable=False, fleet=fleet)
    account = account_of(instance, driven, schedule) if schedule else progress(instance, driven)
    return Tally(account, driven, schedule)
