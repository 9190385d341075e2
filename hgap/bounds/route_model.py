"""The relaxation that knows routes: each task lies on a walk from home that is not overloaded.

A plan's routes are such walks. They keep one limit, the tightest, and no other rule.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from hgap.bounds.least_work import least_loads, visit_counts
from hgap.bounds.plain_fleet import load_limits
from hgap.bounds.relaxation import SHRINK, Relaxation
from hgap.bounds.relaxing import relax
from hgap.model import Instance
from hgap.model.costing import Costing
from hgap.model.rules.working_time import route_shares

MOST_TASKS, MOST_LINKS = 400, 1000
MOST_TASKS_A_ROUTE = 30
"""On average. Longer routes are slow to price, and add little to the cuts."""
MOST_CAPACITY = 500
"""In whole units of load. Pricing takes longer with each."""


class Route(NamedTuple):
    items: np.ndarray
    """Of each step: its task, or the number of tasks plus the link that it deadheads."""
    junctions: np.ndarray
    """Where each step leads."""


class RouteModel(NamedTuple):
    """Its tasks are the instance's, one for each sure visit, and the drives that points call for.

    So each sure pass is a task, and a route's other passes are the relaxation's deadhead.
    """

    relaxation: Relaxation
    """With no branch folded, since several routes may share one."""
    tail: np.ndarray
    head: np.ndarray
    """A point is a loop, at its junction or at one end of its street."""
    one_way: np.ndarray
    link: np.ndarray
    """The position of each task's street among the links, or -1 for a loop."""
    load: np.ndarray
    """Whole, and 1 or more, so that a walk cannot serve without end."""
    capacity: int
    homes: tuple[np.ndarray, ...]
    """Sets of junctions. A route starts and ends in the same set."""

    def distances(self, lengths: np.ndarray, sources: np.ndarray) -> np.ndarray:
        """From each source to each junction, along links of these lengths, in either direction."""
        relaxation = self.relaxation
        tail, head = relaxation.tail[relaxation.links], relaxation.head[relaxation.links]
        order = np.argsort(tail, kind="stable")
        # Given by rows, parallel links are not added together.
        first = np.searchsorted(tail[order], np.arange(relaxation.size + 1))
        graph = sparse.csr_array((lengths[order], head[order], first), (relaxation.size,) * 2)
        return dijkstra(graph, directed=False, indices=sources)


def route_model(instance: Instance, costing: Costing) -> RouteModel | None:
    """Gives None where there are too many tasks or streets, or routes hold too many tasks."""
    visits = visit_counts(instance)
    if visits.sum() > MOST_TASKS:
        return None
    share, homes = _tightest_limit(instance, costing)
    routes = share @ visits * SHRINK
    if routes <= max(1, visits.sum() / MOST_TASKS_A_ROUTE) or share.max() * SHRINK > 1:
        return None
    relaxation = relax(instance, costing, fold=False)
    if not 0 < len(relaxation.links) <= MOST_LINKS or (relaxation.street_of < 0).any():
        return None
    ways = np.repeat(_ways(instance, relaxation), visits, axis=0)
    of_streets = np.array([bool(task.arcs) for task in instance.tasks]) * visits
    served = np.bincount(relaxation.street_of, of_streets, len(relaxation.tail)).astype(int)
    drives = np.c_[relaxation.tail, relaxation.head, relaxation.one_way, : len(served)]
    ways = np.r_[ways, np.repeat(drives, relaxation.passes - served, axis=0)]
    if len(ways) > MOST_TASKS:
        return None
    load, capacity = whole_loads(np.pad(np.repeat(share, visits), (0, len(ways) - visits.sum())))
    tail, head, one_way, street = ways.T
    link = np.where(tail == head, -1, np.searchsorted(relaxation.links, street))
    places = (relaxation.junction_of[[instance.junctions[at] for at in home]] for home in homes)
    usable = tuple(home[home >= 0] for home in places if home.max() >= 0)
    return RouteModel(relaxation, tail, head, one_way > 0, link, load, capacity, usable)


def whole_loads(share: np.ndarray) -> tuple[np.ndarray, int]:
    """Whole loads and a capacity, such that tasks still fit if their shares add up to 1 at most.

    Shares are rounded down, on the scale that loses least. A load that would be 0 becomes 1, and
    the capacity grows by as much.
    """
    scales = np.arange(1, MOST_CAPACITY + 1)
    loads = np.floor(np.outer(scales, share) / SHRINK).astype(np.int64)
    capacities = scales + (loads == 0).sum(axis=1)
    loads = np.maximum(loads, 1)
    best = np.argmax((loads.sum(axis=1) / capacities).round(9))
    return loads[best], int(capacities[best])


def _tightest_limit(instance: Instance, costing: Costing) -> tuple[np.ndarray, list[list[str]]]:
    """The share of it that each visit of a task takes, and the homes between which it holds."""
    depots = sorted({vehicle.origin for vehicle in instance.available_types})
    closed, visits = [[depot] for depot in depots], visit_counts(instance)
    limits = [(np.array(route_shares(instance, instance.tasks, costing.serve_durations)), closed)]
    # What builds up by the day is not shared evenly among the visits.
    if not instance.fleet.demand_per_day:
        # With sites a load is one trip's, which may start and end at any depot or site.
        homes = [[*depots, *instance.sites]] if instance.sites else closed
        limited = zip(least_loads(instance).T, load_limits(instance), strict=True)
        limits += [(load / visits / limit, homes) for load, limit in limited if limit < math.inf]
    return max(limits, key=lambda limit: limit[0] @ visits)


def _ways(instance: Instance, relaxation: Relaxation) -> np.ndarray:
    """A row for each task: its tail and head, whether it must go that way, and its street."""
    ways = []
    for task, holder in zip(instance.tasks, relaxation.street_of, strict=True):
        if task.arcs:
            street = instance.streets[task.item]
            ends = [instance.junctions[street.tail], instance.junctions[street.head]]
            tail, head = relaxation.junction_of[ends[::-1] if task.arcs[0] % 2 else ends]
        else:
            tail = head = relaxation.tail[holder]
        ways.append((tail, head, len(task.arcs) == 1 and tail != head, holder))
    return np.array(ways, dtype=np.int64)
