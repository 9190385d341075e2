"""The search for routes of negative reduced cost, and what it proves."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hgap.bounds import labelling
from hgap.bounds.labelling import KEY_SCALE, Arcs, Fronts, Joins, Labels
from hgap.bounds.memory import Memory
from hgap.bounds.route_model import Route, RouteModel

MOST_LABELS = 600_000
MOST_IN_FRONT = 250
"""These two keep a search from one home to about a tenth of a second."""
NEGLIGIBLE = 1e-6
"""Of a reduced cost, where a mean link costs 1."""


class GivenUp(Exception):
    """Time ran out, or pricing or HiGHS could not finish. What was proved before still holds."""


class Priced(NamedTuple):
    routes: list[Route]
    """For each task at most one, the cheapest first."""
    least_total: float
    """The reduced costs of a plan's routes add up to no less. Only exact pricing knows it."""
    likely_total: float
    """A guess at that sum, from the cheapest route found through each task."""


class Pricing:
    def __init__(self, model: RouteModel, over: Callable[[], bool]) -> None:
        self._model, self._over = model, over
        self.memory = Memory(model)
        self._labels = [_labels(MOST_LABELS) for _ in self.memory.arcs]
        self._fronts, self._joins = _fronts(model.relaxation.size), _joins(len(model.load))
        self._queue = np.empty((3, MOST_LABELS + model.capacity), np.int64)
        self._steps = np.empty((2, 2 * MOST_LABELS), np.int64)

    def price(self, costs: np.ndarray, *, exact: bool, below: float = -NEGLIGIBLE) -> Priced:
        """Find routes that cost less than `below`. `costs` is by item, and no link's is negative.

        Unless it is `exact`, a junction keeps only its cheapest label for each load.
        """
        model, joins = self._model, self._joins
        forward, backward = self._labels[0], self._labels[-1]
        costs = np.floor(costs * KEY_SCALE) / KEY_SCALE
        found: dict[float, Route] = {}
        per_load, by_task = 0.0, np.zeros(len(model.load))
        for home in model.homes:
            counts = self._extend(costs, home, exact)
            halves = forward, counts[0], backward, counts[-1]
            labelling.join(*halves, model.capacity, self._fronts, joins)
            per_load = min(per_load, self._least_per_load(home, counts[0]) if exact else -math.inf)
            tasks = np.flatnonzero(joins.cost < below)
            starts, ends = joins.forward[tasks], joins.backward[tasks]
            loads = forward.load[starts] + backward.load[ends]
            by_task[tasks] = np.minimum(by_task[tasks], joins.cost[tasks] / loads)
            for cost, start, end in zip(joins.cost[tasks].tolist(), starts, ends, strict=True):
                # Halves that meet at another task often make the same route, at the same cost.
                if cost not in found:
                    count = labelling.trace(forward, start, backward, end, self._steps)
                    found[cost] = Route(*self._steps[:, :count].copy())
        routes = [found[cost] for cost in sorted(found)]
        return Priced(routes, per_load * model.load.sum(), by_task @ model.load)

    def _extend(self, costs: np.ndarray, home: np.ndarray, exact: bool) -> list[int]:
        """Make the labels each way, and count them. If they are too many, less is remembered."""
        capacity, scratch = self._model.capacity, (self._fronts, self._queue)
        while not self._over():
            counts = [
                labelling.extend(arcs, costs, home, capacity, labels, *scratch, 0 if exact else -1)
                for arcs, labels in zip(self.memory.arcs, self._labels, strict=True)
            ]
            if min(counts) >= 0:
                return counts
            if not self.memory.shrink():
                break
        raise GivenUp

    def _least_per_load(self, home: np.ndarray, count: int) -> float:
        """No route's reduced cost is less than this for each unit of its load, if it is negative.

        A route with up to half a load is a label at home, or is dominated by one. Any other costs
        no less than the cheapest join.
        """
        labels = self._labels[0]
        settled = labels.settled[:count]
        light = settled[np.isin(labels.junction[settled], home) & (labels.load[settled] > 0)]
        heavy = self._joins.cost.min() / (self._model.capacity // 2 + 1)
        return float((labels.cost[light] / labels.load[light]).min(initial=heavy))


def warm_up() -> None:
    """Compile the kernels, or load them."""
    zeros, labels, fronts = np.zeros(2, np.int64), _labels(1), _fronts(1)
    scratch = np.zeros((3, 1), np.int64)
    labelling.extend(Arcs(*[zeros] * 7), np.zeros(1), zeros[:0], 0, labels, fronts, scratch, 0)
    labelling.join(labels, 0, labels, 0, 0, fronts, _joins(1))
    labels.parent[0] = -1
    labelling.trace(labels, 0, labels, 0, scratch)


def _labels(size: int) -> Labels:
    junction, load, memory, parent, item, settled = np.empty((6, size), np.int64)
    return Labels(junction, load, np.empty(size), memory, parent, item, settled)


def _fronts(size: int) -> Fronts:
    memory, label = np.empty((2, size, MOST_IN_FRONT), np.int64)
    return Fronts(np.zeros(size, np.int64), np.empty(memory.shape), memory, label)


def _joins(size: int) -> Joins:
    return Joins(np.empty(size), *np.empty((2, size), np.int64))
