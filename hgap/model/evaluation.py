"""The one evaluation of a route, from which every distance, duration and cost comes."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import add
from typing import NamedTuple

from hgap.model.base import BaseInstance
from hgap.model.costing import (
    ByArc,
    Costing,
    arc_distances,
    costing,
    km_per_unit,
    money_costing,
    route_cost,
)
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.roads.turn import BANNED
from hgap.model.route import Move, Span, Step, arcs_along
from hgap.model.tasks import Opening, Window
from hgap.text.numbers import tidy, total


class Eval(NamedTuple):
    """The figures of a step, or their sums over a route or a plan."""

    distance: float = 0
    """In the streets' own unit."""
    duration: float = 0
    """Seconds with speeds, and otherwise the streets' own unit. It includes `wait` and `rest`."""
    wait: float = 0
    cost: float = 0
    """What is minimised. A route's first step carries its fixed cost."""
    money: float = 0
    """From the rates, and 0 without them. A route's first step carries the day's cost."""
    co2: float = 0
    """In kg."""
    rest: float = 0
    """The length of a break."""
    fuel: float = 0
    """In litres."""

    @property
    def busy(self) -> float:
        """The duration less the wait and the rest."""
        idle = self.wait + self.rest
        return round(self.duration - idle, 9) if idle else self.duration


def add_up(evals: Iterable[Eval]) -> Eval:
    """The sum of each figure."""
    return Eval(*map(total, zip(*evals, strict=True)))


class Evaluation:
    """A route's figures, each as a list by step that is worked out when it is first read.

    Times count from the plan's origin. A turn belongs to the step that it leads into, and is made
    before any waiting. A banned turn takes nothing, and is for the check to name.
    """

    def __init__(
        self, instance: BaseInstance, vehicle: VehicleType, moves: Sequence[Move] | Sequence[Step]
    ) -> None:
        self._instance, self._vehicle = instance, vehicle
        self.departure = instance.departure(vehicle)
        self._costing = costing(instance, vehicle)
        self._arcs = arcs_along(moves)
        self._moves: Sequence[Move | Step] = moves
        breaks = (n for n in range(len(moves)) if moves[n].action == "break")
        self._rests = dict(zip(breaks, instance.rests[self.departure.breaks_taken :], strict=False))
        """By step. A break too many takes no time."""
        self._serves = [move.action == "serve" for move in moves]

    @cached_property
    def distances(self) -> list[float]:
        lengths = arc_distances(self._instance)
        return self._look_up(lengths, lengths)

    @cached_property
    def busy(self) -> list[float]:
        """How long each step takes, apart from waiting and breaks."""
        pairs = zip(self.lengths, self.turns, strict=True)
        return [tidy(along + extra) if extra else along for along, extra in pairs]

    @cached_property
    def spans(self) -> tuple[Span, ...]:
        spans, now, windows = [], float(self.departure.time), self.windows
        for number, (extra, taken) in enumerate(zip(self.turns, self.lengths, strict=True)):
            wait, start = 0.0, now
            if rest := self._rests.get(number):
                wait, start = max(0, round(rest.earliest - now, 9)), max(now, rest.earliest)
                taken = rest.length
            elif extra:
                start = tidy(now + extra)
            if window := windows.get(number):
                wait, start = max(0, round(window.earliest - start, 9)), max(start, window.earliest)
            now = tidy(start + taken)
            spans.append(Span(wait, start, now))
        return tuple(spans)

    @cached_property
    def windows(self) -> dict[int, Window]:
        """By step: that of its street, its point or its site."""
        found = {n: site.window for n, site in self._unloadings.items() if site.window}
        if windows := self._instance.windows:
            found |= {n: windows[item] for n, (item, _) in self._work.items() if item in windows}
        return found

    @cached_property
    def waits(self) -> list[float]:
        if not (self.windows or self._rests):
            return [0] * len(self._arcs)
        return [span.wait for span in self.spans]

    @cached_property
    def rests(self) -> list[float]:
        lengths: list[float] = [0] * len(self._arcs)
        for number, rest in self._rests.items():
            lengths[number] = rest.length
        return lengths

    @cached_property
    def costs(self) -> list[float]:
        once = route_cost(self._instance, self._vehicle)
        if self._costing.cost_is_duration:
            return _with_first(self.busy, once)
        return _with_first(self._costed(self._costing), once)

    @cached_property
    def money(self) -> list[float]:
        instance = self._instance
        if not instance.has_rates:
            return [0] * len(self._arcs)
        paid = self._costed(money_costing(instance, self._vehicle))
        return _with_first(paid, instance.fleet.rates_of(self._vehicle).cost_per_day)

    @cached_property
    def co2(self) -> list[float]:
        return self._by_distance(self._instance.fleet.rates_of(self._vehicle).co2_per_km)

    @cached_property
    def fuel(self) -> list[float]:
        return self._by_distance(self._instance.fleet.rates_of(self._vehicle).fuel_per_km)

    def _by_distance(self, per_km: float) -> list[float]:
        rate = per_km * km_per_unit(self._instance)
        return [round(way * rate, 9) for way in self.distances] if rate else [0] * len(self._arcs)

    @cached_property
    def evals(self) -> tuple[Eval, ...]:
        return tuple(map(Eval, *self._columns))

    @cached_property
    def totals(self) -> Eval:
        return Eval(*map(total, self._columns))

    @cached_property
    def _columns(self) -> tuple[list[float], ...]:
        pairs = zip(self.busy, self._idle, strict=True)
        durations = [tidy(busy + idle) if idle else busy for busy, idle in pairs]
        first = self.distances, durations, self.waits, self.costs
        return *first, self.money, self.co2, self.rests, self.fuel

    @cached_property
    def _idle(self) -> list[float]:
        return [*map(add, self.waits, self.rests)] if self._rests else self.waits

    @cached_property
    def lengths(self) -> list[float]:
        """How long each step's driving, serving, visit or unloading takes."""
        lengths = self._look_up(self._costing.drive_durations, self._costing.serve_durations)
        for step, dwell in self._dwells.items():
            lengths[step] = tidy(lengths[step] + dwell)
        for step, site in self._unloadings.items():
            lengths[step] = site.duration
        return lengths

    @cached_property
    def turns(self) -> list[float]:
        """How long the turn into each step takes."""
        if not self._instance.turning.amounts:
            return [0] * len(self._arcs)
        turns = self._instance.turning.along(self._arcs, self.departure.arc)
        return [0 if turn == BANNED else turn for _, turn in turns]

    @cached_property
    def _work(self) -> dict[int, tuple[int, int]]:
        """The item and the part of each step that serves or visits."""
        first_point, work = len(self._instance.streets), {}
        for step, move in enumerate(self._moves):
            if move.action == "visit":
                work[step] = first_point + move.part, 0
            elif move.action == "serve" and move.street is not None:
                work[step] = move.street, move.part
        return work

    @cached_property
    def _dwells(self) -> dict[int, float]:
        dwells = self._instance.dwells
        return {n: dwells[key] for n, key in self._work.items() if key in dwells} if dwells else {}

    @cached_property
    def _unloadings(self) -> dict[int, Opening]:
        """By step. One where there is no site is for the check to name."""
        instance, last, found = self._instance, None, {}
        usual = Opening(instance.fleet.unload_cost)
        for step, arc in enumerate(self._arcs if None in self._arcs else ()):
            if arc is None:
                here = self.departure.junction if last is None else instance.turning.ends(last)[1]
                found[step] = instance.openings.get(here, usual)
            elif arc >= 0:
                last = arc
        return found

    def _look_up(self, drive: ByArc, serve: ByArc) -> list[float]:
        pairs = zip(self._arcs, self._serves, strict=True)
        return [
            0 if arc is None or arc < 0 else serve[arc] if serves else drive[arc]
            for arc, serves in pairs
        ]

    def _costed(self, by: Costing) -> list[float]:
        costs = self._look_up(by.drive_costs, by.serve_costs)
        waits = self._idle if by.cost_per_wait else [0] * len(costs)
        pauses = self.turns.copy()
        for step, site in self._unloadings.items():
            pauses[step] = site.duration
        for step, dwell in self._dwells.items():
            costs[step] = tidy(costs[step] + by.dwell_cost(dwell))
        for step, (extra, wait) in enumerate(zip(pauses, waits, strict=True)):
            if extra or wait:
                costs[step] = tidy(costs[step] + by.cost_of(extra, wait))
        return costs


def _with_first(values: list[float], amount: float) -> list[float]:
    """Add an amount to the first step's."""
    return [tidy(values[0] + amount), *values[1:]] if values and amount else values
