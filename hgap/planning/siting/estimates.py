"""What the driving to and from some places would cost, without planning routes for them.

Each estimate is a matrix with a column for each place. A row is some driving that goes to whichever
open place suits it best, so a choice of places costs the sum of its rows' least entries. Turns and
the differences between vehicles are left to the routes.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from hgap.jit.arrays import Floats
from hgap.model import Instance, Plan, Route
from hgap.model.costing import least_costing

_MOST_ROWS = 3000
"""A city's work is gathered at this many of its junctions."""
_DEADHEAD = 1.3
"""About how much longer routes take than their serving alone."""
_FAR = 4
"""The power by which the farthest work outweighs the rest."""


class Estimates:
    """`places` are depots, or unloading sites if the fleet opens its candidates as those."""

    def __init__(self, instance: Instance, places: Sequence[str]) -> None:
        self._instance, self._roads = instance, roads_of(instance)
        self._are_depots = instance.fleet.open_as == "depot"
        self._no_way = 4 * float(self._roads.sum()) + 1
        """Stands for the cost where there is no path."""
        self._from, self._to = self._ways(places)
        """[junction, place]"""

    def radial(self, plan: Plan | None) -> Floats:
        """Each trip drives out to its work and back, and each task bears its share of that.

        A plan says how many routes and trips the work takes. Without one, the fleet's limits do.
        """
        instance = self._instance
        routes, trips = _shares_in(plan) if plan else _shares_by_limits(instance)
        rows, (routes, trips) = _gathered(routes, trips)
        out, back = self._from[rows], self._to[rows]
        if not self._are_depots:
            # A route's last trip goes on to its depot, and the others back to the work.
            home = self._from[self._nearest(instance.depots, rows)] if instance.depots else 0
            return np.vstack(
                [
                    (out + back) * np.maximum(0, trips - routes)[:, None],
                    (back + home) * routes[:, None],
                ]
            )
        if sites := instance.fleet.unload_at:
            return (out + self._to[self._nearest(sites, rows)]) * routes[:, None]
        return (out + back) * np.maximum(routes, trips)[:, None]

    def along_routes(self, plan: Plan) -> Floats:
        """The plan's routes stay as they are, and only call at other places."""
        rows = [row for route in plan.routes for row in self._calls(route)]
        return np.array(rows).reshape(len(rows), self._to.shape[1])

    def farthest(self) -> Floats:
        """Favours places near the work that is farthest off, or due soonest."""
        instance, urgency = self._instance, np.zeros(len(self._instance.junctions))
        ranks = {task.priority for task in instance.tasks if task.priority}
        first = min(ranks) if ranks and instance.fleet.objective == "priority" else None
        dues = {
            task.item: min(task.window.latest if task.window else math.inf, task.cycle or math.inf)
            for task in instance.tasks
            if first in (None, task.priority)
        }
        usual = instance.fleet.shift or 2 * max(filter(math.isfinite, dues.values()), default=1)
        for item, due in dues.items():
            junction = instance.junctions[instance.junction_of(item)]
            urgency[junction] = max(urgency[junction], 1 / max(1e-9, min(due, usual)))
        rows, (weights,) = _gathered(urgency**_FAR)
        return (self._from[rows] + self._to[rows]) ** _FAR * weights[:, None]

    def _calls(self, route: Route) -> Iterator[Floats]:
        number, steps = self._instance.junctions, route.steps
        stands = [n for n, step in enumerate(steps) if step.action not in ("deadhead", "break")]
        if not stands:
            return
        starts = [number[steps[n].start] for n in stands]
        ends = [number[steps[n].end] for n in stands]
        if not (self._are_depots and self._instance.fleet.unload_at):
            starts.append(number[steps[-1].end])
            for place, n in enumerate(stands):
                if steps[n].action == "unload":
                    yield self._to[ends[max(0, place - 1)]] + self._from[starts[place + 1]]
        if self._are_depots and route.unloads:
            yield self._to[ends[-1]] + self._from[starts[0]]
        elif self._are_depots:
            # A round may be entered between any two of its tasks.
            gaps = [sum(step.cost for step in steps[a + 1 : b]) for a, b in pairwise(stands)]
            gaps.append(
                min(csgraph.dijkstra(self._roads, indices=ends[-1])[starts[0]], self._no_way)
            )
            following = [*starts[1 : len(stands)], starts[0]]
            detours = self._to[ends] + self._from[following] - np.array(gaps)[:, None]
            yield np.maximum(0, detours.min(axis=0))

    def _ways(self, places: Sequence[str]) -> tuple[Floats, Floats]:
        starts = [self._instance.junctions[place] for place in places]
        outward, inward = (
            np.minimum(csgraph.dijkstra(roads, indices=starts), self._no_way).T
            for roads in (self._roads, self._roads.T)
        )
        return outward, inward

    def _nearest(self, places: Sequence[str], junctions: np.ndarray) -> np.ndarray:
        """For each junction, the number of the nearest of these places."""
        numbers = np.array([self._instance.junctions[place] for place in places])
        return np.take(numbers, np.add(*self._ways(places))[junctions].argmin(axis=1))


def roads_of(instance: Instance) -> sparse.csr_array:
    """The least cost of driving from one junction straight to another."""
    number, costs, least = (
        instance.junctions,
        instance.arc_drive_costs,
        dict[tuple[int, int], float](),
    )
    for index, street in enumerate(instance.streets):
        ends = number[street.tail], number[street.head]
        for arc, pair in enumerate((ends, ends[::-1]), 2 * index):
            if street.allows(not arc % 2):
                least[pair] = min(least.get(pair, math.inf), costs[arc])
    tails, heads = np.array([*least], np.int32).reshape(-1, 2).T
    return sparse.csr_array(([*map(float, least.values())], (tails, heads)), (len(number),) * 2)


def _shares_in(plan: Plan) -> tuple[Floats, Floats]:
    """By junction: how many of the plan's routes, and of its trips, the work there stands for."""
    number = plan.instance.junctions
    routes, trips = np.zeros((2, len(number)))
    for route in plan.routes:
        work = [step for step in route.steps if step.action in ("serve", "visit")]
        ends = [number[end] for step in work for end in (step.start, step.end)]
        sizes = np.repeat([step.demand if route.demand else 1 for step in work], 2).astype(float)
        if work:
            np.add.at(routes, ends, sizes / sizes.sum())
            np.add.at(trips, ends, sizes / sizes.sum() * max(1, route.unloads))
    return routes, trips


def _shares_by_limits(instance: Instance) -> tuple[Floats, Floats]:
    """The same, from the capacities, the shifts and the counts."""
    number, taking = instance.junctions, least_costing(instance).serve_durations
    loads, hours = np.zeros((2, len(number)))
    for task in instance.tasks:
        item = instance.items[task.item]
        street = instance.streets[task.item] if task.item < len(instance.streets) else None
        times = (item.visits or 1) if instance.fleet.week else 1
        for end in (street.tail, street.head) if street else [instance.junction_of(task.item)] * 2:
            loads[number[end]] += times * task.demand / 2
            hours[number[end]] += times * (taking[task.arcs[0]] if street else 0) / 2 + 1e-9
    types = instance.available_types
    capacities = [vehicle.capacity for vehicle in types] or [instance.capacity]
    shifts = [vehicle.shift for vehicle in types] or [instance.fleet.shift]
    trips = loads / np.mean([capacity or math.inf for capacity in capacities])
    routes = _DEADHEAD * hours / np.mean([shift or math.inf for shift in shifts])
    fewest = 1
    if instance.fleet.objective in ("longest", "priority"):
        fewest = max(1, sum(vehicle.count or 0 for vehicle in types))
    if routes.sum() < fewest and hours.any():
        routes = fewest * hours / hours.sum()
    if trips.sum() < routes.sum():
        return routes, routes
    return routes if instance.sites or instance.fleet.open_as == "site" else trips, trips


def _gathered(*weights: Floats) -> tuple[np.ndarray, list[Floats]]:
    """The junctions with work, and its weights. Of too many, a sample bears the whole weight."""
    rows = np.flatnonzero(sum(weights))
    if len(rows) <= _MOST_ROWS:
        return rows, [each[rows] for each in weights]
    whole = np.sum(weights, axis=0)
    marks = (np.arange(_MOST_ROWS) + 0.5) * whole.sum() / _MOST_ROWS
    rows, counts = np.unique(np.searchsorted(np.cumsum(whole), marks), return_counts=True)
    return rows, [each[rows] / whole[rows] * counts * whole.sum() / _MOST_ROWS for each in weights]
