"""Which vehicle counts a fleet of some size may have.

A larger fleet than today's has all of today's vehicles, and a smaller one has no others. Where
some types have no count, only those vary, and their vehicles may stand at any of their depots.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from operator import le

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from hgap.model import InputError, Instance, Plan, VehicleType
from hgap.model.costing import least_costing
from hgap.model.fleet.own_vehicles import is_replanned
from hgap.model.fleet.vehicle_type import new_at
from hgap.model.fleet_curve import vehicles_out
from hgap.model.formatting import formats_of
from hgap.model.rules.work import demand_of, fewest_vehicles, least_visits
from hgap.planning.easing import with_rules
from hgap.text.formats import Formats
from hgap.text.phrases import count_text, either

Counts = tuple[int, ...]
"""For each of an instance's `vehicle_types`."""
_NO_LIMIT = 10**9
_OTHERS = "other types"


def variable_types(instance: Instance) -> list[str]:
    """The types of which one may be chosen to vary. With a count missing, there is no choice."""
    types = instance.fleet.types
    return [] if any(one.count is None for one in types) else [*dict.fromkeys(map(_kind, types))]


class Fleets:
    """`only` names the one type that varies, if not all do. Locked routes of `keep` stay."""

    def __init__(self, instance: Instance, only: str = "", keep: Plan | None = None) -> None:
        _require_variable(instance, only)
        is_counted = all(vehicle.count is not None for vehicle in instance.vehicle_types)
        self.instance = instance = _with_types_to_add(instance, only) if is_counted else instance
        self._types = types = instance.vehicle_types
        self._owned = tuple(vehicle.count or 0 for vehicle in types)
        locked = (route for route in (keep.routes if keep else ()) if route.locked)
        held = self.used_by(Plan(instance, tuple(locked)))
        self._least, self._most = list(self._owned), list(self._owned)
        self._staying = ["locked routes"] if any(held) else []
        """What keeps vehicles in every fleet."""
        for n, vehicle in enumerate(types):
            if vehicle.count is None:
                self._least[n], self._most[n] = held[n], _NO_LIMIT
            elif is_counted and _is_named(vehicle, only):
                self._least[n] = min(held[n], vehicle.count)
                self._most[n] = vehicle.count if _is_out(vehicle) else _NO_LIMIT
            elif vehicle.count and _OTHERS not in self._staying:
                self._staying.append(_OTHERS)

    def used_by(self, plan: Plan) -> Counts:
        out = vehicles_out(plan)
        return tuple(out[vehicle.depot, vehicle.name] for vehicle in self._types)

    def with_counts(self, counts: Counts) -> Instance:
        if not (types := self.instance.fleet.types):
            return with_rules(self.instance, vehicles=counts)
        pairs = zip(types, counts, strict=True)
        return with_rules(self.instance, types=tuple(replace(t, count=n) for t, n in pairs))

    def bounds(self, size: int) -> tuple[Counts, Counts]:
        """The least and the most of each type."""
        if size < sum(self._owned):
            low, high = tuple(self._least), self._owned
        else:
            low, high = tuple(map(max, self._least, self._owned)), tuple(self._most)
        spare = size - sum(low)
        return low, tuple(min(most, least + spare) for least, most in zip(low, high, strict=True))

    def every(self, size: int) -> Iterator[Counts]:
        def rest(low: Counts, high: Counts, left: int) -> Iterator[Counts]:
            if not low:
                yield ()
                return
            least, most = max(low[0], left - sum(high[1:])), min(high[0], left - sum(low[1:]))
            for count in range(least, most + 1):
                yield from ((count, *others) for others in rest(low[1:], high[1:], left - count))

        return rest(*self.bounds(size), size)

    def holds(self, size: int, used: Counts) -> bool:
        """Whether some fleet of this size has these vehicles. Then so has every larger one."""
        low, high = self.bounds(size)
        return sum(map(max, low, used)) <= size and all(map(le, used, high))

    def near(self, size: int, used: Counts) -> list[Counts]:
        """Fleets that keep as many of these vehicles as they can, the most promising first."""
        low, high = self.bounds(size)
        counts: Counts = tuple(map(min, map(max, used, low), high))
        found = [counts]
        while gap := size - sum(counts):
            step, limits = (1, high) if gap > 0 else (-1, low)
            free = (n for n, limit in enumerate(limits) if counts[n] != limit)
            ranked = sorted(free, key=lambda n: self._need(counts, n, step), reverse=gap > 0)
            unlike = {self._builds[n]: n for n in reversed(ranked)}.values()
            found = [
                (*counts[:n], counts[n] + step, *counts[n + 1 :]) for n in ranked if n in unlike
            ]
            counts = found[0]
        return found

    def _need(self, counts: Counts, index: int, step: int) -> tuple[float, ...]:
        """How much one of this type is wanted: by its depot's work for each, then by its size."""
        vehicle, parts = self._types[index], self.instance.parts
        by_depot, by_part = Counter[str](), Counter[int]()
        for other, count in zip(self._types, counts, strict=True):
            by_depot[other.depot] += count
            by_part[parts[other.depot]] += count
        work = self._work_by_depot[vehicle.depot]
        is_alone = work > 0 and by_part[parts[vehicle.depot]] == (step < 0)
        each = work / (by_depot[vehicle.depot] + step / 2)
        return is_alone, each, vehicle.capacity or math.inf, vehicle.shift or math.inf

    @cached_property
    def _builds(self) -> list[VehicleType]:
        return [_build(self.instance, vehicle) for vehicle in self._types]

    @cached_property
    def _work_by_depot(self) -> dict[str, float]:
        """The time of the tasks that lie nearest to each. With priorities first, of the first."""
        instance, number = self.instance, self.instance.junctions
        depots = list(dict.fromkeys(vehicle.depot for vehicle in self._types))
        lengths = {
            (number[s.tail], number[s.head]): s.cost for s in instance.streets if not s.closed
        }
        ends = np.array([*lengths], int).reshape(-1, 2).T
        links = sparse.csr_matrix(([*lengths.values()], tuple(ends)), (len(number),) * 2)
        nearest = csgraph.dijkstra(links, False, [number[d] for d in depots]).argmin(axis=0)
        tasks = least_visits(instance.tasks)
        if instance.fleet.objective == "priority":
            first = min((task.priority for task in tasks if task.priority), default=None)
            tasks = [task for task in tasks if task.priority == first]
        durations, work = least_costing(instance).serve_durations, dict.fromkeys(depots, 0.0)
        times = [task.least_duration(durations) for task in tasks]
        # A point may take no time, but must still be driven to.
        mean = sum(times) / (len(times) or 1) or 1
        for task, time in zip(tasks, times, strict=True):
            work[depots[nearest[number[instance.junction_of(task.item)]]]] += time or mean
        return work

    def too_few(self, size: int) -> str:
        """Why no fleet of this size can have a plan, if that shows without a search."""
        instance, days = self.instance, len(self.instance.fleet.week) or 1
        if size < (staying := sum(self._least)):
            who = " and ".join(self._staying).capitalize()
            return f"{who} take {count_text(staying, 'vehicle')} already."
        if instance.fleet.best_effort:
            return ""
        if size * days < len(instance.pins):
            return f"Streets are pinned to {count_text(len(instance.pins), 'route')}."
        formats = formats_of(instance)
        if size < self._fewest_by_time:
            filled = count_text(self._fewest_by_time, "vehicle")
            return f"{formats.words.serving.capitalize()} alone fills the time of {filled}."
        pairs = zip(self._types, self.bounds(size)[1], strict=True)
        loads = sorted(instance.limits_of(one)[0] for one, most in pairs for _ in range(most))
        if (carried := days * math.fsum(loads[-size:])) < self._demand * (1 - 1e-9):
            needed = formats.contrast(Formats.load, self._demand, carried)[0]
            return f"So few cannot carry the {needed} that the streets need."
        return ""

    @cached_property
    def _demand(self) -> float:
        """What must be carried with no unloading on the way."""
        return 0 if self.instance.sites else demand_of(least_visits(self.instance.tasks))

    @cached_property
    def _fewest_by_time(self) -> int:
        each = self.with_counts(tuple(min(1, most) for most in self._most))
        return fewest_vehicles(each, self.instance.tasks)


def _kind(vehicle: VehicleType) -> str:
    return vehicle.kind or vehicle.name


def _is_named(vehicle: VehicleType, only: str) -> bool:
    return only.casefold() in ("", _kind(vehicle).casefold())


def _is_out(vehicle: VehicleType) -> bool:
    """Whether it stands somewhere else, or holds a load, as no further vehicle would."""
    return replace(vehicle, available=None).has_own_departure


def _build(instance: Instance, vehicle: VehicleType) -> VehicleType:
    """What a table that lists each vehicle by itself has in common for like ones."""
    is_told_apart = any(item.only for item in instance.items)
    return replace(vehicle, name=_kind(vehicle) * is_told_apart, kind="", count=None)


def _with_types_to_add(instance: Instance, only: str) -> Instance:
    """For those that are out already: a type of the same build that leaves its depot empty."""
    types = list(instance.fleet.types)
    for vehicle in filter(_is_out, instance.fleet.types):
        new = new_at(vehicle, vehicle.depot)
        builds = {_build(instance, other) for other in types if _is_named(other, only)}
        if _is_named(vehicle, only) and _build(instance, new) not in builds:
            types.append(replace(new, name=f"{vehicle.name} (added)", kind=_kind(vehicle), count=0))
    return (
        with_rules(instance, types=tuple(types)) if types != [*instance.fleet.types] else instance
    )


def _require_variable(instance: Instance, only: str) -> None:
    if is_replanned(instance.fleet):
        raise InputError(
            "These are the vehicles of the rest of a shift. Open a plan for the whole shift to "
            "try other fleets."
        )
    if not only:
        return
    names = [*dict.fromkeys(map(_kind, instance.fleet.types))]
    if only.casefold() not in map(str.casefold, names):
        known = f"Choose {either(names)}." if names else "It has no types, so name none."
        raise InputError(f'The fleet has no vehicle type "{only}". {known}')
    uncounted = (t for t in instance.fleet.types if t.count is None and not _is_named(t, only))
    if others := [*dict.fromkeys(map(_kind, uncounted))]:
        raise InputError(
            f"Only {only} is to vary, so give {either(others, 'and')} a count in the fleet table."
        )
