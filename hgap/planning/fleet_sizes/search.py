"""The searches behind a curve of fleet sizes.

Each starts from its neighbour's plan. Every plan is offered to every size that has the vehicles for
it, so a larger fleet never ranks below a smaller one.
"""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice, pairwise
from typing import NamedTuple

from hgap.editing.matching import carried_plan
from hgap.model import InputError, Instance, NoPlanError, Plan, Progress, Settings
from hgap.model.check import check, violations
from hgap.model.fleet_curve import FleetCurve, SizePoint
from hgap.model.formatting import name_streets
from hgap.model.plan import objective_value
from hgap.model.undone import undone
from hgap.planning.easing import busiest_first, with_rules
from hgap.planning.fleet_sizes.counts import Counts, Fleets
from hgap.solver.solve import solve_with
from hgap.text.times import Time

_TINY = 20
"""With fewer tasks, each of a size's fleets gets a whole search afresh."""
_MOST_FLEETS = 30
"""That are looked at for one size."""
_RIVALS = 2
_RIVAL_SHARE = 0.15
"""Of a size's time. Brief searches rank fleets by luck, so a rival must beat a long one."""
_Deadlines = tuple[tuple[int, Time], ...]


class _Found(NamedTuple):
    rank: tuple[float, ...]
    size: int
    """That it was searched for. It is 0 for a plan that was known before."""
    used: Counts
    plan: Plan


class _Stopped(Exception):
    """A size whose search is cut short would mislead, and is left out."""


class SizeSearch:
    """Fills in the points of an empty curve."""

    def __init__(
        self,
        curve: FleetCurve,
        fleets: Fleets,
        settings: Settings,
        keep: Plan | None,
        on_progress: Callable[[FleetCurve, float], object] | None,
        stop: threading.Event,
    ) -> None:
        self._curve, self._fleets, self._settings, self._keep = curve, fleets, settings, keep
        self._on_progress, self._stop = on_progress, stop
        self._instance_with = lru_cache(_MOST_FLEETS)(fleets.with_counts)
        self._is_tiny = len(fleets.instance.tasks) < _TINY
        self._found: list[_Found] = []
        self._best: dict[int, _Found] = {}
        self._points: dict[int, SizePoint] = {}
        """The sizes that are finished."""
        self._spent = 0.0
        """In sizes."""

    def run(self, known: Iterable[Plan]) -> FleetCurve:
        """The `known` plans are valid, and compete."""
        sizes = [point.size for point in self._curve.points]
        for plan in known:
            self._add(plan, 0)
        with suppress(_Stopped):
            (self._upward if self._curve.measure == "priority" else self._downward)(sizes)
        return self._curve

    def _downward(self, sizes: list[int]) -> None:
        """A tight fleet's plan is most easily found from that of a roomier one."""
        for above, size in pairwise([0, *reversed(sizes)]):
            self._plan(size, above)
            self._publish()
        # A size that a smaller fleet's plan has beaten starts again from that plan.
        for size in sizes if self._curve.measure == "longest" else ():
            if (best := self._best.get(size)) and best.size < size > sum(best.used):
                self._try_fleets(size, best.plan)
                self._publish()

    def _upward(self, sizes: list[int]) -> None:
        """A route that is given up leaves its urgent work at the ends of others, hours too late.

        So these go up, and no priority may be done later than with fewer vehicles. Without that,
        the later ones swing by luck.
        """
        for below, size in pairwise([0, *sizes]):
            if reason := self._fleets.too_few(size):
                self._points[size] = SizePoint(size, None, reason, True)
            else:
                start = self._best[below].plan if below in self._best else None
                self._points[size] = self._try_fleets(size, start, _deadlines(start))
            self._publish()
        # Where limits are tight, a size may yet be reached from above.
        for above, size in pairwise(reversed(sizes)):
            if above in self._best and not (self._points[size].plan or self._points[size].proved):
                self._plan(size, above)
                self._publish()

    def _plan(self, size: int, above: int) -> None:
        """From the size above, which is 0 for the largest."""
        if reason := self._fleets.too_few(size):
            self._points[size] = SizePoint(size, None, reason, True)
        elif above and not self._points[above].plan:
            self._points[size] = self._points[above]._replace(size=size)
        else:
            guide = self._best[above] if above else self._cheapest(size)
            if guide and (plan := self._carried(guide, size)):
                self._best[size], self._points[size] = guide, SizePoint(size, plan)
            else:
                self._points[size] = self._try_fleets(size, guide.plan if guide else None)

    def _cheapest(self, size: int) -> _Found | None:
        """With the most of every type at once, the cheapest plan says which vehicles it wants."""
        if self._curve.measure != "money":
            return None
        known = min(self._found, key=_order, default=None)
        outcome = self._search(size, self._fleets.bounds(size)[1], known.plan if known else None, 1)
        return min(self._found, key=_order) if isinstance(outcome, Plan) else None

    def _try_fleets(self, size: int, warm: Plan | None, due: _Deadlines = ()) -> SizePoint:
        """Search the most promising fleet of a size, and then its rivals.

        The point has no plan yet, but says why in case none was found.
        """
        fleets, plans, errors = self._fleets, list[Plan](), list[NoPlanError]()
        near = fleets.near(size, fleets.used_by(warm) if warm else fleets.bounds(size)[0])
        every = [*dict.fromkeys(chain(near, islice(fleets.every(size), _MOST_FLEETS)))]
        rivals = min(_RIVALS, len(near) - 1)
        shares = [1 - rivals * _RIVAL_SHARE, *[_RIVAL_SHARE] * rivals]
        tries = [(counts, warm) for counts in every]
        if self._is_tiny:
            tries = [(counts, None) for counts in every] + tries[: bool(warm)]
            shares, due = [1 / len(tries)] * len(tries), ()
        for counts, start in tries:
            if not shares or (plans and counts not in near and not self._is_tiny):
                break
            if not (self._is_tiny or due):
                start = min(plans, key=objective_value, default=start)
            if isinstance(outcome := self._search(size, counts, start, shares[0], due), Plan):
                plans.append(outcome)
            else:
                errors.append(outcome)
            if isinstance(outcome, Plan) or not outcome.proved:
                self._spent += shares.pop(0)
        if hope := next((error for error in errors if not error.proved), None):
            return SizePoint(size, None, _closest_text(size, hope))
        return SizePoint(size, None, str(errors[0]) if errors else "", len(every) < _MOST_FLEETS)

    def _search(
        self, size: int, counts: Counts, warm: Plan | None, share: float, due: _Deadlines = ()
    ) -> Plan | NoPlanError:
        def watch(progress: Progress) -> None:
            self._tell(self._spent + share * progress.fraction)

        if self._stop.is_set():
            raise _Stopped
        settings = replace(self._settings, seed=(self._settings.seed + 1) % 2**63)
        self._settings, params, limit = settings, settings.params, settings.time_limit
        params = params if self._is_tiny else replace(params, ni=round(params.ni * share))
        settings = replace(settings, params=params, time_limit=limit and limit * share)
        outcome: Plan | NoPlanError
        try:
            instance = self._instance_with(counts)
            _require_same_work(self._fleets.instance, instance)
            # Another mix of capacities may cut a street with many stops into other parts.
            warm = warm if warm and warm.instance.workloads == instance.workloads else None
            outcome = solve_with(
                with_rules(instance, deadline=due) if due else instance,
                settings,
                keep=self._keep,
                warm=warm and busiest_first(warm, instance),
                on_progress=watch,
                stop=self._stop,
            ).plan
            if due:
                check(outcome := replace(outcome, instance=instance))
        except InputError as error:
            outcome = error if isinstance(error, NoPlanError) else NoPlanError(str(error))
        if self._stop.is_set():
            raise _Stopped
        if isinstance(outcome, Plan):
            self._add(outcome, size)
        return outcome

    def _add(self, plan: Plan, size: int) -> None:
        self._found.append(_Found(objective_value(plan), size, self._fleets.used_by(plan), plan))

    def _publish(self) -> None:
        """Give each finished size the best plan that it has the vehicles for."""
        ranked = sorted(self._found, key=_order)
        for size in self._points:
            for found in ranked:
                if found is self._best.get(size):
                    break
                if plan := self._carried(found, size):
                    self._best[size], self._points[size] = found, SizePoint(size, plan)
                    break
        self._found = [f for f in ranked if not f.size or any(f is b for b in self._best.values())]
        points = (self._points.get(point.size, point) for point in self._curve.points)
        self._curve = replace(self._curve, points=tuple(points))
        self._spent = len(self._points)
        self._tell(self._spent)

    def _carried(self, found: _Found, size: int) -> Plan | None:
        """The plan on a fleet of this size, if there is one on which it is valid."""
        carried = (
            carried_plan(found.plan, self._instance_with(c)) for c in self._homes(found, size)
        )
        return next(filter(None, carried), None)

    def _homes(self, found: _Found, size: int) -> Iterator[Counts]:
        if not self._fleets.holds(size, found.used):
            return
        own = _counts_of(found.plan.instance)
        yield from [own] if found.size and sum(own) == size else []
        yield from self._fleets.near(size, found.used)
        if (spare := size - sum(own)) > 0:
            # More of a type that it has change neither what can be reached nor a street's parts.
            most = own.index(max(own))
            yield (*own[:most], own[most] + spare, *own[most + 1 :])

    def _tell(self, spent: float) -> None:
        if self._on_progress:
            self._on_progress(self._curve, min(1, spent / len(self._curve.points)))


def _order(found: _Found) -> tuple[object, ...]:
    """Of plans that rank alike, the one with fewer vehicles."""
    return found.rank, sum(found.used), -found.size


def _deadlines(plan: Plan | None) -> _Deadlines:
    """When it is done with each priority. Where it leaves work, doing more comes first."""
    if plan is None or undone(plan):
        return ()
    finished = {n: time for n, time in plan.finished.items() if time}
    return tuple((dict(plan.instance.fleet.deadline) | finished).items())


def _counts_of(instance: Instance) -> Counts:
    return tuple(vehicle.count or 0 for vehicle in instance.vehicle_types)


def _require_same_work(today: Instance, other: Instance) -> None:
    """A fleet must not look better for skipping what it cannot reach."""
    items = {*today.tasks_by_item}.symmetric_difference(other.tasks_by_item)
    if items:
        raise NoPlanError(
            f"Those vehicles differ from today's in whether they can reach "
            f"{name_streets(today, sorted(items))}."
        )


def _closest_text(size: int, error: NoPlanError) -> str:
    if not (broken := violations(error.nearest) if error.nearest else []):
        return str(error)
    return f"One may exist, but the closest try with {size:,} fell short: {broken[0]}"
