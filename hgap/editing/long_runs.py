"""Drive the same steps in a better order: roads in long runs, and fewer U-turns.

A *joint* is the place between two steps. Where a trip has several at one junction, any arrival
there may go on by any departure at no cost in distance, as long as the trip stays one walk. Three
changes keep it one: a loop is driven the other way round, two loops from one junction change
places, or two stretches between the same two junctions do.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, groupby, islice
from typing import NamedTuple

from hgap.editing.awkwardness import (
    HAIRPIN,
    SLIGHT,
    STILL,
    Awkwardness,
    drive_of,
    has_several_passes,
    move_of,
)
from hgap.model import Instance, Move, Route
from hgap.model.costing import costing
from hgap.model.plan import timetable
from hgap.model.roads.profile import OPEN, Profile
from hgap.model.route import arcs_along
from hgap.model.timetable import turns_along

# These keep the work linear in the length of a route.
_LONGEST_LOOP = 300
"""The steps that may be reversed."""
_REACH = 8000
"""The steps that may change places."""
_TWINS = 16
"""The joints of one junction that are tried with each other."""
_SCAN = 100
"""The joints at which a loop that was cut out is offered back."""
_TRIES = 3
_SWEEPS = 4
_SLACK = 1e-6


class _Exchange(NamedTuple):
    """The steps between the first two joints change places with those between the last two."""

    change: float
    joints: Sequence[int]


class Straightener:
    """Reorders the routes of one instance. No priority is served later than it is `due`."""

    def __init__(
        self, instance: Instance, due: Mapping[int, float], is_late: Callable[[], bool]
    ) -> None:
        self._instance, self._due, self._is_late = instance, due, is_late
        self._awkwardness: dict[Profile, Awkwardness] = {}

    def moves(self, route: Route) -> list[Move] | None:
        """The same steps in each trip, with no breaks. None if no order is better."""
        instance = self._instance
        route = replace(route, steps=tuple(step for step in route.steps if step.action != "break"))
        profile = instance.profiles.get(instance.vehicle_of(route), OPEN)
        if profile not in self._awkwardness:
            self._awkwardness[profile] = Awkwardness(instance, profile)
        awkwardness, drives = self._awkwardness[profile], [*map(drive_of, route.steps)]
        junctions = [instance.departure_of(route).junction, *(step.end for step in route.steps)]
        fixed = _fixed_joints(instance, route, profile)
        is_timed = instance.has_windows or self._due
        clock = _Clock(instance, route, self._due, awkwardness) if is_timed else None
        better: list[int] = []
        # It matters how a vehicle comes to a point and goes on, unless turns are free there.
        visits = (
            n
            for n, s in enumerate(route.steps)
            if s.point is not None and s.start in instance.turning.junctions
        )
        stay = {place for visit in visits for place in (visit - 1, visit + 1)}
        for is_still, places_of_steps in groupby(
            range(len(drives)), lambda n: drives[n] == STILL or n in stay
        ):
            start, part = len(better), [drives[place] for place in places_of_steps]
            if not is_still:
                joints = range(start, start + len(part) + 1)
                places = [None if joint in fixed else junctions[joint] for joint in joints]
                trip = _Trip(instance, awkwardness, part, places, clock, start)
                part = trip.improved(self._is_late)
            better += part
        if better == drives:
            return None
        return _moves_of(instance, route, better)


def _moves_of(instance: Instance, route: Route, drives: Sequence[int]) -> list[Move]:
    """The route's own halts, with these drives between them. Each trip keeps its workloads."""
    moves: list[Move] = []
    for is_still, group in groupby(zip(route.steps, drives, strict=True), lambda p: p[1] == STILL):
        steps, new = zip(*group, strict=True)
        parts = defaultdict(list)
        for step in steps:
            if step.action == "serve" and step.street in instance.workloads:
                parts[step.street].append(
                    (instance.workload(step.street, step.part).arcs, step.part)
                )
        for step, drive in zip(steps, new, strict=True):
            move = step.move if is_still else move_of(drive)
            if move.action == "serve" and (left := parts.get(move.street)):
                chosen = min(left, key=lambda one: (drive >> 1 not in one[0], len(one[0])))
                left.remove(chosen)
                move = move._replace(part=chosen[1])
            moves.append(move)
    return moves


def _fixed_joints(instance: Instance, route: Route, profile: Profile) -> set[int]:
    """Those inside a listed manoeuvre, or among streets that are open only for access.

    So is the first, where setting off is a turn.
    """
    fixed = set() if instance.departure_of(route).arc is None else {0}
    arcs = arcs_along(route.steps)
    if instance.turning.memory > 2:
        for joint, (approach, _) in enumerate(turns_along(instance, route)):
            if approach and len(approach.trail) > 2:
                fixed.update(range(joint - len(approach.trail) + 2, joint + 1))
    if inside := profile.for_access:
        fixed.update(j for j in range(1, len(arcs)) if arcs[j - 1] in inside and arcs[j] in inside)
    return fixed


class _Clock:
    """The times of a route with no breaks, which leave room for those that it will take."""

    def __init__(
        self, instance: Instance, route: Route, due: Mapping[int, float], awkwardness: Awkwardness
    ) -> None:
        self._costing = costing(instance, instance.vehicle_of(route))
        self._turn_costs = awkwardness.turn_costs
        leaves, rests = instance.departure_of(route).time, instance.rests_ahead(route)
        self._times = [leaves, *(span.end for span in timetable(instance, route))]
        """No joint is reached later than this."""
        self._hours: dict[int, tuple[float, float]] = {}
        self._dwells: dict[int, float] = {}
        """By drive."""
        for step, end in zip(route.steps, self._times[1:], strict=True):
            if step.action == "serve" and (street := step.street) is not None:
                opens, latest = instance.windows.get(street, (0, math.inf))
                latest = min(latest, due.get(instance.streets[street].priority or 0, math.inf))
                latest -= sum(rest.length for rest in rests if rest.earliest < latest)
                self._hours[street] = opens, max(latest, end)
                if dwell := instance.dwells.get((street, step.part)):
                    self._dwells[drive_of(step)] = dwell
                    self._dwells.setdefault(drive_of(step) ^ 2, dwell)

    def takes(self, joint: int, before: int, drives: Sequence[int]) -> bool:
        """Keep the times of these drives from a joint on, unless one is late or they end later."""
        now, times = self._times[joint], []
        for drive in drives:
            now += self._turn_costs.get((before, drive), 0)
            if drive & 1:
                opens, latest = self._hours[drive >> 2]
                now = max(now, opens) + self._costing.serve_durations[drive >> 1]
                now += self._dwells.get(drive, 0)
                if now > latest + _SLACK:
                    return False
            else:
                now += self._costing.drive_durations[drive >> 1]
            times.append(now)
            before = drive
        if now > self._times[joint + len(times)] + _SLACK:
            return False
        self._times[joint + 1 : joint + 1 + len(times)] = times
        return True


class _Trip:
    """Joint j lies between `drives[j]` and `drives[j + 1]`. It keeps its label when it moves."""

    def __init__(
        self,
        instance: Instance,
        awkwardness: Awkwardness,
        drives: Sequence[int],
        junctions: Sequence[str | None],
        clock: _Clock | None,
        start: int,
    ) -> None:
        """`junctions` is by joint, and None for one that must stay. `start` is on the `clock`."""
        self._instance, self._awkwardness = instance, awkwardness
        self._clock, self._start = clock, start
        self._drives = [STILL, *drives, STILL]
        self._labels, self._joints = list(range(len(junctions))), list(range(len(junctions)))
        groups: dict[str | None, list[list[int]]] = defaultdict(lambda: [[]])
        self._settled: set[int] = set()
        """Labels that were tried, and at whose junction nothing has changed since."""
        self._twins: list[list[int]] = []
        """By label: the labels at its junction."""
        for label, junction in enumerate(junctions):
            alike = groups[junction]
            if junction is None or len(alike[-1]) == _TWINS:
                alike.append([])
            alike[-1].append(label)
            self._twins.append(alike[-1])

    def improved(self, is_late: Callable[[], bool]) -> list[int]:
        """With one pass a street there are no runs to make, and one sweep only reverses loops."""
        drives, of, exchanges = self._drives, self._awkwardness, has_several_passes(self._instance)
        for _ in range(_SWEEPS if exchanges else 1):
            before = drives.copy()
            for joint, label in enumerate(self._labels):
                amount = of[drives[joint], drives[joint + 1]] if self._twins[label][1:] else 0
                if amount <= SLIGHT or (label in self._settled and amount < HAIRPIN):
                    continue
                if is_late():
                    return drives[1:-1]
                self._settled.add(label)
                others = [self._joints[twin] for twin in self._twins[label] if twin != label]
                if not (exchanges and self._exchange(joint, others)):
                    self._reverse(joint, others)
            if drives == before:
                break
        return drives[1:-1]

    def _exchange(self, joint: int, others: Sequence[int]) -> bool:
        drives = self._drives
        for _, at in sorted(self._exchanges(joint, others))[:_TRIES]:
            a, d = at[0], at[-1]
            if d - a <= _REACH and self._put(a, _swapped(drives, *at), _swapped(self._labels, *at)):
                self._unsettle(a, d)
                return True
        return False

    def _exchanges(self, joint: int, others: Sequence[int]) -> Iterator[_Exchange]:
        """Those that pay, and give the arrival at this joint a better way on."""
        drives, of = self._drives, self._awkwardness
        came, goes = drives[joint], drives[joint + 1]
        for other in others:
            if (change := of[came, drives[other + 1]] - of[came, goes]) >= 0:
                continue
            arrival = drives[other]
            change -= of[arrival, drives[other + 1]]
            for third in others:
                # In any other order, the trip would fall into three.
                if (joint < other) + (other < third) + (third < joint) == 2:
                    last, onward = drives[third], drives[third + 1]
                    whole = change + of[arrival, onward] + of[last, goes] - of[last, onward]
                    if whole < 0:
                        a, b, c = sorted((joint, other, third))
                        yield _Exchange(whole, (a, b, b, c))
            if (change := change + of[arrival, goes]) < 0:
                yield from self._rejoined(min(joint, other), max(joint, other), change)

    def _rejoined(self, first: int, last: int, change: float) -> Iterator[_Exchange]:
        """Swapping the ways on from two joints cuts a loop out. Swapping two more puts it back."""
        drives, of, joints, count = self._drives, self._awkwardness, self._joints, len(self._joints)
        is_short = 2 * (last - first) <= count
        around = chain(range(last + 1, count), range(first - 1, -1, -1))
        for one in islice(range(first + 1, last) if is_short else around, _SCAN):
            for label in self._twins[self._labels[one]]:
                other = joints[label]
                if (first <= other <= last) == is_short or other in (first, last):
                    continue
                a, b, c, d = drives[one], drives[one + 1], drives[other], drives[other + 1]
                harm = of[a, d] + of[c, b] - of[a, b] - of[c, d]
                if change + harm < 0:
                    yield _Exchange(change + harm, tuple(sorted((first, last, one, other))))
                    if harm <= 0 and not self._clock:
                        return

    def _reverse(self, joint: int, others: Sequence[int]) -> None:
        """The shortest loop that pays: of those that start here, or else of those that end here."""
        drives, of, loops = self._drives, self._awkwardness, []
        for other in others:
            first, last = (joint, other) if joint < other else (other, joint)
            a, b, c, d = drives[first], drives[first + 1], drives[last], drives[last + 1]
            if last - first <= _LONGEST_LOOP and of[a, c ^ 2] + of[b ^ 2, d] < of[a, b] + of[c, d]:
                loops.append((other < joint, last - first, first, last))
        for *_, first, last in sorted(loops):
            if self._is_reversible(loop := drives[last:first:-1]):
                labels = [*self._labels[last - 1 : first : -1], self._labels[last]]
                if self._put(first, [drive ^ 2 for drive in loop], labels):
                    self._unsettle(first)
                    return

    def _is_reversible(self, loop: Sequence[int]) -> bool:
        """Half of a street's passes must still go each way, and each kerb's the way that it did."""
        if not all(map(self._awkwardness.is_two_way, loop)):
            return False
        passes, counts = self._instance.passes, Counter(loop)
        for drive, count in counts.items():
            if drive & 1 and (back := counts.get(drive ^ 2, 0)) != count:
                workloads = self._instance.workloads.get(drive >> 2, ())
                if count + back != passes[drive >> 2] or any(len(w.arcs) < 2 for w in workloads):
                    return False
                if self._instance.streets[drive >> 2].done:
                    return False
        return True

    def _unsettle(self, *joints: int) -> None:
        for joint in joints:
            self._settled.difference_update(self._twins[self._labels[joint]])

    def _put(self, joint: int, drives: Sequence[int], labels: Sequence[int]) -> bool:
        """Replace the drives that follow a joint, and the joints after them, if time allows."""
        span = slice(joint + 1, joint + 1 + len(drives))
        if self._clock:
            onward = self._drives[span.stop]
            timed = drives if onward == STILL else [*drives, onward]
            if not self._clock.takes(self._start + joint, self._drives[joint], timed):
                return False
        self._drives[span], self._labels[span] = drives, labels
        for place, label in enumerate(labels, span.start):
            self._joints[label] = place
        return True


def _swapped(items: list[int], a: int, b: int, c: int, d: int) -> list[int]:
    """The items after a and up to d, with those up to b in the place of those after c."""
    return items[c + 1 : d + 1] + items[b + 1 : c + 1] + items[a + 1 : b + 1]
