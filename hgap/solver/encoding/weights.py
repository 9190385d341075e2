"""What shortest paths go by, and the integers in which the search counts costs and durations."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hgap.jit.arrays import UNLIMITED, Ints
from hgap.model import Instance
from hgap.model.costing import Costing, route_cost
from hgap.model.graph.turn_graph import turn_graph
from hgap.model.preferences import Preferences
from hgap.solver.encoding.breaks import breaks_of, has_time_limits
from hgap.solver.encoding.scaling import Scale
from hgap.solver.encoding.tasks import FreeTasks
from hgap.solver.kernels.evaluation import Legs

_LOW_BITS = 31
_LONGEST_PAIRED = 2**29


class Weights:
    """A path's weight is its cost. Where a rule needs durations that are not the costs, the weight
    is *paired*: it holds both, so that one search of the network finds the two sums of one path.
    """

    def __init__(
        self,
        instance: Instance,
        preferences: Preferences,
        costings: Sequence[Costing],
        tasks: FreeTasks,
    ) -> None:
        self.is_paired, self._is_quickest = is_paired(instance, preferences), preferences.quickest
        self.low_bits = _LOW_BITS if self.is_paired else 0
        self.most = (UNLIMITED >> self.low_bits) - 1
        self._instance = instance
        costs = [
            (c.drive_costs, tasks.served(c.serve_costs, c.dwell_cost), c.cost_per_duration)
            for c in costings
        ]
        once = [route_cost(instance, vehicle) for vehicle in instance.vehicle_types]
        openings = [*{window.earliest for window in instance.windows.values()}]
        openings += {site.window.earliest for site in instance.openings.values() if site.window}
        openings += [time for rest in breaks_of(instance, preferences).timed for time in rest]
        openings += filter(None, {instance.departure(one).time for one in instance.fleet.types})
        # Far decimals matter only if a route must fit a shift or a window to the last digit.
        if self.is_paired:
            self.costs = self._scale(costs, once, 2)
            durations = [
                (c.drive_durations, tasks.served(c.serve_durations, float), 1.0) for c in costings
            ]
            self.durations = self._scale(durations, openings, 6)
        else:
            places = 6 if has_time_limits(instance) else 2
            self.costs = self.durations = self._scale(costs, once + openings, places)

    def _scale(
        self,
        columns: Sequence[tuple[Sequence[float], Sequence[float], float]],
        extras: list[float],
        places: int,
    ) -> Scale:
        """Each column has the amounts for each arc driven, each task visit, and a unit of time."""
        instance, amounts, longest = self._instance, [*extras], 0.0
        unloading = {
            instance.fleet.unload_cost,
            *(one.duration for one in instance.openings.values()),
        }
        pauses = *unloading, *instance.turning.amounts, *instance.turning.amounts
        for drive, serve, rate in columns:
            amounts += _each_way(drive) + _each_way(serve)
            amounts += [pause * rate for pause in pauses]
            if self.is_paired:
                turns = turn_graph(instance)
                at_turns = len(turns.arc) * turns.turn_cost.max(initial=0) * rate
                longest = max(longest, sum(drive) + at_turns)
        return Scale(amounts, exact_places=places, most=_LONGEST_PAIRED / (longest or 1e-200))

    def pack(self, legs: Legs) -> Ints:
        if not self.is_paired:
            return legs.cost
        high, low = legs[::-1] if self._is_quickest else legs
        return high << _LOW_BITS | low

    def unpack(self, weights: NDArray[Any]) -> Legs:
        if not self.is_paired:
            return Legs(weights, weights)
        high, low = weights >> _LOW_BITS, weights & 2**_LOW_BITS - 1
        return Legs(low, high) if self._is_quickest else Legs(high, low)

    def whole(self, costs: Sequence[float], durations: Sequence[float]) -> Legs:
        """In integers. Durations that no rule needs are taken to be the costs."""
        scaled = self.costs.amounts(costs)
        return Legs(scaled, self.durations.amounts(durations) if self.is_paired else scaled)


def is_paired(instance: Instance, preferences: Preferences) -> bool:
    objective = instance.fleet.objective
    needs_durations = instance.has_windows or objective == "priority"
    needs_durations |= bool(breaks_of(instance, preferences).timed)
    if not preferences.alone:
        needs_durations |= objective == "longest" or has_time_limits(instance)
    are_one = all(costing.cost_is_duration for costing in instance.costings)
    return needs_durations and (preferences.smooth_turns or not are_one)


def has_quicker_paths(instance: Instance) -> bool:
    """Whether the cheapest path between two places may not be the quickest."""
    for costing in (costing for costing in instance.costings if not costing.cost_is_duration):
        costs, durations = np.array(costing.drive_costs), np.array(costing.drive_durations)
        rate = costs.sum() / (durations.sum() or 1)
        # Seconds are rounded to two places.
        if not np.allclose(costs, rate * durations, 1e-4, 0.01 * rate + 1e-6):
            return True
        if instance.turning.amounts and not np.isclose(rate, costing.cost_per_duration, 1e-3):
            return True
    return False


def _each_way(amounts: Sequence[float]) -> list[float]:
    """Those of pairs of opposite arcs, once where the two are the same."""
    pairs = zip(amounts[::2], amounts[1::2], strict=True)
    return [*amounts[::2], *(other for one, other in pairs if other != one)]
