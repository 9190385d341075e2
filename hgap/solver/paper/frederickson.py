"""Frederickson's two tours for the rural postman problem.

Both add shortest paths to the tasks until they form one graph of even degrees, and follow an
Euler tour of it. Edges are rows of two junctions, and the first rows are the tasks.
"""

from collections.abc import Iterator

import numpy as np

from hgap.jit import kernel
from hgap.jit.arrays import UNLIMITED, Ints
from hgap.solver.kernels.disjoint_sets import root_of
from hgap.solver.kernels.problem import Problem, Visits
from hgap.solver.paper.matching import gap, match


def frederickson_tours(problem: Problem, tails: Ints, heads: Ints) -> Iterator[Visits]:
    """Connect and then match; match and then connect. Tails and heads are each task's junctions."""
    junctions, tasks = np.unique(np.column_stack([tails, heads]), return_inverse=True)
    locations = np.empty(len(junctions), np.int64)
    locations[tasks[:, 0]] = problem.entry[: problem.first_site : 2]
    locations[tasks[:, 1]] = problem.exit[: problem.first_site : 2]

    def matched(edges: Ints) -> Ints:
        odd = np.flatnonzero(np.bincount(edges.ravel()) % 2)
        partner = odd[match(problem, locations[odd])]
        return np.vstack([edges, np.column_stack([odd, partner])[odd < partner]])

    connected = np.vstack([tasks, connect(problem, locations, tasks)])
    yield euler_tour(matched(connected), len(locations), problem.tasks)
    even = matched(tasks)
    tree = connect(problem, locations, even)
    yield euler_tour(np.vstack([even, tree, tree]), len(locations), problem.tasks)


@kernel
def connect(problem: Problem, locations: Ints, edges: Ints) -> Ints:
    """A least spanning tree over the components of the edges, by Prim's algorithm."""
    count = len(locations)
    component = np.arange(count)
    for edge in range(len(edges)):
        component[root_of(component, edges[edge, 0])] = root_of(component, edges[edge, 1])
    for junction in range(count):
        component[junction] = root_of(component, junction)
    cost, nearest = np.full(count, UNLIMITED), np.zeros(count, np.int64)
    outside = np.ones(count, np.bool_)
    tree = np.empty((count, 2), np.int64)
    size = newest = 0
    while True:
        for junction in range(count):
            if component[junction] == component[newest]:
                outside[junction] = False
                for other in range(count):
                    distance = gap(problem, locations[junction], locations[other])
                    if distance < cost[other]:
                        cost[other], nearest[other] = distance, junction
        newest = -1
        for junction in range(count):
            if outside[junction] and (newest < 0 or cost[junction] < cost[newest]):
                newest = junction
        if newest < 0:
            return tree[:size]
        tree[size, 0], tree[size, 1] = nearest[newest], newest
        size += 1


@kernel
def euler_tour(edges: Ints, junctions: int, tasks: int) -> Visits:
    """The tasks in the order of an Euler tour, by Hierholzer's algorithm."""
    # End 2e of edge e is its tail, so leaving by end k drives what visit k serves.
    ends = edges.ravel()
    waiting, behind = np.full(junctions, -1), np.empty(len(ends), np.int64)
    for end in range(len(ends)):
        behind[end], waiting[ends[end]] = waiting[ends[end]], end
    driven = np.zeros(len(edges), np.bool_)
    trail, tour = np.empty(len(edges), np.int64), np.empty(tasks, np.uint32)
    depth, left, junction = 0, tasks, ends[0]
    while left:
        end = waiting[junction]
        if end < 0:
            depth -= 1
            junction = ends[trail[depth]]
            if trail[depth] < 2 * tasks:
                left -= 1
                tour[left] = trail[depth]
            continue
        waiting[junction] = behind[end]
        if not driven[end >> 1]:
            driven[end >> 1], trail[depth], junction = True, end, ends[end ^ 1]
            depth += 1
    return tour
