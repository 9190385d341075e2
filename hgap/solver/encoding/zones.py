"""Share the streets among the days, in compact zones of equal work. The search goes on from there.

It is k-means with a handicap for each day (a power diagram). A street lies at its distances from a
few landmarks, so zones follow the roads, and need no coordinates.
"""

from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from hgap.jit.arrays import Floats, Ints
from hgap.model import Instance
from hgap.network.graph import Arcs
from hgap.solver.encoding.tasks import FreeTasks
from hgap.solver.encoding.week import ABSENT
from hgap.solver.kernels.problem import Problem

_LANDMARKS = 8
_ROUNDS = 120
_LARGEST_NAMED = 0.04
"""A named street stays whole if it is no more than this share of a day's work."""


def zoned_days(instance: Instance, problem: Problem, arcs: Arcs, tasks: FreeTasks) -> Ints:
    """The day of each task, or ABSENT."""
    days, week = len(instance.fleet.week), tasks.week
    assert week is not None
    by_load = not instance.sites and problem.capacity < problem.demand.sum() / 2
    work = (problem.demand if by_load else problem.service)[: problem.first_site : 2] + 1e-6
    # A point lies where a street of its own does.
    streets = [int(tasks.arcs[2 * choices[0][0][0]]) >> 1 for choices in week.patterns.values()]
    most = max(map(len, week.patterns.values()))
    loads = np.zeros((len(streets), most, days))
    for row, patterns in enumerate(week.patterns.values()):
        for column in range(most):
            for task, day in patterns[column % len(patterns)]:
                loads[row, column, day] += work[task]
    places = _places(instance, arcs, streets)
    places = _as_named(instance, streets, places, loads[:, 0].sum(axis=1), days)
    chosen, columns = np.full(problem.tasks, ABSENT), _balanced(places, loads).tolist()
    for patterns, column in zip(week.patterns.values(), columns, strict=True):
        for task, day in patterns[column % len(patterns)]:
            chosen[task] = day
    return chosen


def _places(instance: Instance, arcs: Arcs, streets: list[int]) -> Floats:
    """Each street's distance from each landmark. Those lie as far apart as may be."""
    (tail, head, cost), size = arcs, len(instance.junctions)
    _, kept = np.unique(tail * size + head, return_index=True)
    roads = sparse.csr_array((cost[kept] + 1e-3, (tail[kept], head[kept])), (size, size))
    tails, heads, rows = tail[2 * np.array(streets)], head[2 * np.array(streets)], []
    nearest, landmark = np.full(len(streets), np.inf), tails[0]
    for _ in range(_LANDMARKS + 1):
        away = csgraph.dijkstra(roads, directed=False, indices=landmark)
        away[np.isinf(away)] = 2 * away[np.isfinite(away)].max()
        rows.append((away[tails] + away[heads]) / 2)
        nearest = np.minimum(nearest, rows[-1]) if len(rows) > 2 else rows[-1]
        landmark = tails[nearest.argmax()]
    return np.array(rows[1:]).T


def _as_named(
    instance: Instance, streets: list[int], places: Floats, work: Floats, days: int
) -> Floats:
    """The stretches of one named street that meet are all put at their mean place."""
    meeting = defaultdict(list)
    for row, street in enumerate(map(instance.streets.__getitem__, streets)):
        for end in (street.tail, street.head) if street.name else ():
            meeting[street.name, end].append(row)
    pairs = np.array([(rows[0], row) for rows in meeting.values() for row in rows], int)
    meetings = sparse.csr_array((np.ones(len(pairs)), pairs.reshape(-1, 2).T), (len(streets),) * 2)
    _, names = csgraph.connected_components(meetings, directed=False)
    means = np.array([np.bincount(names, axis) / np.bincount(names) for axis in places.T]).T
    is_short = np.bincount(names, work) <= _LARGEST_NAMED * work.sum() / days
    return np.where(is_short[names, None], means[names], places)


def _balanced(places: Floats, loads: Floats) -> Ints:
    """The pattern of each street. `loads` is [street, pattern, day]."""
    rows, days = np.arange(len(places)), loads.shape[2]
    shares = (loads > 0) / (loads > 0).sum(axis=2, keepdims=True)
    places = (places - places.mean(axis=0)) / (np.sqrt(places.var(axis=0).sum()) or 1)
    centres = _wedges(places, days)
    handicap, best = np.zeros(days), (np.inf, np.zeros(len(places), np.int64))
    for done in np.arange(_ROUNDS) / _ROUNDS:
        away = (centres**2).sum(axis=1) - 2 * places @ centres.T + handicap
        chosen = np.einsum("spd,sd->sp", shares, away).argmin(axis=1)
        held = loads[rows, chosen].sum(axis=0)
        handicap += (0.5 - 0.45 * done) * np.clip(held / held.mean() - 1, -1, 1)
        if done < 0.5:
            members = shares[rows, chosen] ** 4
            counts = members.sum(axis=0)[:, None]
            centres = np.where(counts > 0, members.T @ places / np.maximum(counts, 1e-9), centres)
        elif held.max() < best[0]:
            best = held.max(), chosen
    return best[1]


def _wedges(places: Floats, days: int) -> Floats:
    """First centres, round the middle. Days half a week apart come together, as their visits do."""
    plane = places @ np.linalg.eigh(places.T @ places)[1][:, -2:]
    parts = np.array_split(places[np.argsort(np.arctan2(*plane.T), kind="stable")], days)
    centres = np.array([part.sum(axis=0) / max(1, len(part)) for part in parts])
    return centres[np.argsort(np.argsort(np.arange(days) % (days // 2 + 1), kind="stable"))]
