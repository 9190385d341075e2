"""The limits that advice may ease, each on a scale from the user's own value upwards."""

import math
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from typing import Any, Generic, TypeVar

from hgap.model import Instance, Plan, Route
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title, start_title
from hgap.model.rules.cycles import cycles_of, longest_cycles
from hgap.model.rules.unloading import late_unloadings
from hgap.model.rules.work import demand_of, fewest_vehicles, least_visits
from hgap.planning.lifting import with_sites_open_late
from hgap.text.phrases import count_text, either
from hgap.text.times import DAY, Time, clock_text, span_as_typed
from hgap.text.units import SECONDS_PER_HOUR

K = TypeVar("K", bound=Hashable)
_CLOSE_ENOUGH = 1.02
_AMPLE = 1.3
"""Times the vehicles that the work alone would fill."""


class Easing(ABC):
    """One kind of limit. No part of it is ever made tighter than the user has it."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    @abstractmethod
    def lifted(self) -> Instance:
        """Without this limit, and with the objective that needs least of it."""

    def first_try(self, *, is_warm: bool) -> Instance | None:
        """What to search first, if anything. `is_warm` says that there is a closest try."""
        return self.lifted()

    @abstractmethod
    def fitted(self, plan: Plan) -> Instance:
        """With this limit eased just as far as the plan needs."""

    @abstractmethod
    def level(self, eased: Instance) -> float:
        """How far it is eased. Less is better."""

    @abstractmethod
    def between(self, failed: float, best: Plan) -> float | None:
        """The level to try next, if there is one above that which failed and below the plan's."""

    @abstractmethod
    def at(self, level: float, best: Plan, tries: int) -> Instance:
        """With the limit at a level below the plan's, which has been tried so many times."""

    @abstractmethod
    def text(self, eased: Instance) -> str:
        """The advice."""


def easings(instance: Instance) -> list[Easing]:
    """Those that may help. With vehicles enough, a longer shift or cycle is not what is lacking."""
    types, found = instance.vehicle_types, list[Easing]()
    if types and _is_counted(instance):
        found += [MoreVehicles(instance)]
        found += [LongerShifts(instance)] if any(vehicle.shift for vehicle in types) else []
        found += [LongerCycles(instance)] if instance.fleet.cycle else []
    if types and any(site.latest is not None for site in instance.fleet.sites):
        found += [LaterClosing(instance)]
    return found


class MoreVehicles(Easing):
    """The level is the size of the fleet."""

    def lifted(self) -> Instance:
        types = tuple(replace(vehicle, count=None) for vehicle in self.instance.fleet.types)
        return with_rules(self.instance, vehicles=None, types=types, objective="vehicles")

    def first_try(self, *, is_warm: bool) -> Instance | None:
        """An ample fleet in the user's mix. Only the search for the fewest keeps cycles apart."""
        instance, owned = self.instance, _counts(self.instance)
        if instance.fleet.cycle or not any(owned):
            return self.lifted()
        if is_warm:
            return None
        size = max(sum(owned), fewest_vehicles(instance, instance.tasks), self._fewest_by_load())
        counts = owned.copy()
        while sum(counts) < _AMPLE * size:
            counts[max(range(len(owned)), key=lambda n: owned[n] / (counts[n] + 0.5))] += 1
        return with_rules(self._with_counts(counts), objective="total")

    def _fewest_by_load(self) -> float:
        instance = self.instance
        types, days = instance.available_types, len(instance.fleet.week) or 1
        carried = sum((vehicle.count or 0) * (vehicle.capacity or math.inf) for vehicle in types)
        demand = 0 if instance.sites else demand_of(least_visits(instance.tasks))
        return sum(_counts(instance)) * demand / days / carried

    def fitted(self, plan: Plan) -> Instance:
        counts = dict(
            zip(map(_key, self.instance.vehicle_types), _counts(self.instance), strict=True)
        )
        used = Counter((route.depot, route.vehicle, route.day) for route in plan.routes)
        for (depot, name, _), routes in used.items():
            counts[depot, name] = max(counts[depot, name], routes)
        return self._with_counts([*counts.values()])

    def level(self, eased: Instance) -> float:
        return sum(_counts(eased))

    def between(self, failed: float, best: Plan) -> float | None:
        """Owned vehicles that stand idle may take the place of added ones, and so go first."""
        size = self.level(best.instance)
        level = max((failed + size + 1) // 2, min(best.vehicles, size - math.ceil(size / 6)))
        return level if failed < level < size else None

    def at(self, level: float, best: Plan, tries: int) -> Instance:
        """The added vehicles with the least work go. Each further try begins with another type."""
        counts, owned = _counts(best.instance), _counts(self.instance)
        types, work = self.instance.vehicle_types, defaultdict[object, float](float)
        for route, rank, busy in _ranked(best):
            work[(route.depot, route.vehicle), rank] += math.inf if route.locked else busy
        while sum(counts) > level:
            added = [n for n, count in enumerate(counts) if count > owned[n]]
            added.sort(key=lambda n: work[_key(types[n]), counts[n] - 1])
            counts[added[tries % len(added)]] -= 1
            tries = 0
        return self._with_counts(counts)

    def text(self, eased: Instance) -> str:
        instance, size = self.instance, sum(_counts(eased))
        more = [
            f"{count - (owned.count or 0):,} {owned.name}".rstrip()
            + f" at {start_title(instance, owned)}"
            for owned, count in zip(instance.vehicle_types, _counts(eased), strict=True)
            if count != owned.count
        ]
        where = f": add {either(more, 'and', len(more))}" if instance.vehicle_types[1:] else ""
        return (
            f"The work needs at most {count_text(size, 'vehicle')}, "
            f"{size - sum(_counts(instance)):,} more than the fleet has{where}."
        )

    def _with_counts(self, counts: list[int]) -> Instance:
        if not self.instance.fleet.types:
            return with_rules(self.instance, vehicles=tuple(counts))
        pairs = zip(self.instance.fleet.types, counts, strict=True)
        return with_rules(self.instance, types=tuple(replace(t, count=n) for t, n in pairs))


class _MoreTime(Easing, Generic[K]):
    """Several limits on time. The level is the most by which any of them is multiplied."""

    @abstractmethod
    def limits(self, instance: Instance) -> Mapping[K, float]:
        """As durations."""

    @abstractmethod
    def needs(self, plan: Plan) -> Iterator[tuple[K, float]]:
        """What its routes take, where a limit may bear on that."""

    @abstractmethod
    def with_limits(self, longer: Mapping[K, float]) -> Instance:
        """The others stay as they were typed."""

    @abstractmethod
    def said(self, longer: Mapping[K, float]) -> str:
        """What the work needs."""

    def fitted(self, plan: Plan) -> Instance:
        given, longer = self.limits(self.instance), dict[K, float]()
        for key, need in self.needs(replace(plan, instance=self.instance)):
            if need > longer.get(key, given.get(key, math.inf)):
                longer[key] = self._rounded_up(need)
        return self.with_limits(longer)

    def level(self, eased: Instance) -> float:
        pairs = zip(self.limits(eased).values(), self.limits(self.instance).values(), strict=True)
        return max(limit / (given or 1) for limit, given in pairs)

    def between(self, failed: float, best: Plan) -> float | None:
        failed, level = max(1, failed), self.level(best.instance)
        return math.sqrt(failed * level) if level > failed * _CLOSE_ENOUGH else None

    def at(self, level: float, best: Plan, tries: int) -> Instance:
        given = self.limits(self.instance).items()
        return self.with_limits({key: round(limit * level, 2) for key, limit in given})

    def text(self, eased: Instance) -> str:
        pairs = zip(self.limits(self.instance).items(), self.limits(eased).values(), strict=True)
        longer = {key: limit for (key, given), limit in pairs if limit != given}
        return f"With the fleet as it is, the work needs {self.said(longer)}."

    def _duration(self, span: float) -> str:
        return formats_of(self.instance).duration(span, exact=not self.instance.timed)

    def _rounded_up(self, duration: float) -> float:
        """To a figure that is shown in full."""
        if self.instance.timed:
            step = 300 if duration > 4 * SECONDS_PER_HOUR else 60
        else:
            step = 100 if self.instance.geographic else 0
        return step * math.ceil(duration / step) if step else duration


class LongerShifts(_MoreTime[tuple[str, float]]):
    """By the name of a type with its own shift, or else "", and the shift that the user gave."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        named = {_key(vehicle) for vehicle in instance.fleet.types if vehicle.shift}
        self._keys = {
            _key(vehicle): (vehicle.name if _key(vehicle) in named else "", vehicle.shift)
            for vehicle in instance.vehicle_types
            if vehicle.shift
        }

    def lifted(self) -> Instance:
        types = tuple(replace(vehicle, shift=None) for vehicle in self.instance.fleet.types)
        return with_rules(self.instance, shift=None, types=types, objective="longest")

    def limits(self, instance: Instance) -> dict[tuple[str, float], float]:
        return {self._keys[_key(t)]: t.shift for t in instance.vehicle_types if t.shift}

    def needs(self, plan: Plan) -> Iterator[tuple[tuple[str, float], float]]:
        for index, route in enumerate(plan.routes):
            if key := self._keys.get((route.depot, route.vehicle)):
                yield key, plan.time_out(index)

    def with_limits(self, longer: Mapping[tuple[str, float], float]) -> Instance:
        fleet = self.instance.fleet
        types = (replace(t, shift=longer.get((t.name, t.shift or 0), t.shift)) for t in fleet.types)
        shift = longer.get(("", fleet.shift or 0), fleet.shift)
        return with_rules(self.instance, shift=shift, types=tuple(types))

    def said(self, longer: Mapping[tuple[str, float], float]) -> str:
        others = " for types with none of their own" if len({*self._keys.values()}) > 1 else ""
        said = [
            self._duration(shift) + (f" for {name}" if name else others)
            for (name, _), shift in longer.items()
        ]
        return f"{'shifts' if said[1:] else 'a shift'} of at most {either(said, 'and', len(said))}"


class LongerCycles(_MoreTime[int]):
    """By priority."""

    def lifted(self) -> Instance:
        return with_rules(self.instance, cycle=(), objective="longest")

    def limits(self, instance: Instance) -> dict[int, float]:
        return cycles_of(instance)

    def needs(self, plan: Plan) -> Iterator[tuple[int, float]]:
        return iter(longest_cycles(plan).items())

    def with_limits(self, longer: Mapping[int, float]) -> Instance:
        is_timed = self.instance.timed
        typed = {p: span_as_typed(cycle) if is_timed else cycle for p, cycle in longer.items()}
        return with_rules(self.instance, cycle=dict(self.instance.fleet.cycle) | typed)

    def said(self, longer: Mapping[int, float]) -> str:
        said = [f"{self._duration(cycle)} for priority {p}" for p, cycle in longer.items()]
        return f"{'cycles' if said[1:] else 'a cycle'} of at most {either(said, 'and', len(said))}"


class LaterClosing(_MoreTime[str]):
    """By site."""

    def lifted(self) -> Instance:
        objective = "longest" if _is_counted(self.instance) else "total"
        return with_rules(with_sites_open_late(self.instance), objective=objective)

    def limits(self, instance: Instance) -> dict[str, float]:
        windows = ((site, one.window) for site, one in instance.openings.items())
        return {site: hours.latest for site, hours in windows if hours and hours.latest < math.inf}

    def needs(self, plan: Plan) -> Iterator[tuple[str, float]]:
        return ((site, end) for _, site, end, _ in late_unloadings(plan))

    def with_limits(self, longer: Mapping[str, float]) -> Instance:
        sites = [
            site._replace(latest=self._as_typed(longer[site.site])) if site.site in longer else site
            for site in self.instance.fleet.sites
        ]
        return with_rules(self.instance, sites=sites)

    def said(self, longer: Mapping[str, float]) -> str:
        formats = formats_of(self.instance)
        moment = formats.moment if self.instance.timed else self._duration
        said = [
            f"{place_title(self.instance, site, formats.words.site)} open until {moment(time)}"
            for site, time in longer.items()
        ]
        return f"{either(said, 'and', len(said))} at most"

    def _as_typed(self, moment: float) -> Time:
        instance = self.instance
        if instance.timed and instance.start is not None and moment < DAY - 60:
            return clock_text((instance.start + moment) % DAY)
        return span_as_typed(moment) if instance.timed else moment


def busiest_first(plan: Plan, instance: Instance) -> Plan:
    """The plan with those of its routes last for which this instance has no vehicle."""

    def place(ranked: tuple[Route, int, float]) -> tuple[bool, float]:
        count = instance.vehicle_of(ranked[0]).count
        return count is not None and ranked[1] >= count, -ranked[2]

    return replace(plan, routes=tuple(route for route, *_ in sorted(_ranked(plan), key=place)))


def _ranked(plan: Plan) -> Iterator[tuple[Route, int, float]]:
    """Each route, its rank among those of its type and day, from 0, and how long it is busy."""
    ranks = defaultdict[tuple[str, str, str], int](int)
    pairs = zip(plan.routes, (totals.busy for totals in plan.route_totals), strict=True)
    for route, busy in sorted(pairs, key=lambda pair: (not pair[0].locked, -pair[1])):
        yield route, ranks[key := (route.depot, route.vehicle, route.day)], busy
        ranks[key] += 1


def _key(vehicle: VehicleType) -> tuple[str, str]:
    return vehicle.depot, vehicle.name


def _counts(instance: Instance) -> list[int]:
    return [vehicle.count or 0 for vehicle in instance.vehicle_types]


def _is_counted(instance: Instance) -> bool:
    return all(vehicle.count is not None for vehicle in instance.vehicle_types)


def with_rules(instance: Instance, **rules: Any) -> Instance:
    return replace(instance, fleet=replace(instance.fleet, **rules))
