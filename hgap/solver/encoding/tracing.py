"""The streets between a solution's visits. Paths are not stored, so they are found again."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hgap.jit.arrays import Flags
from hgap.network import paths
from hgap.network.graph import Graph
from hgap.solver.kernels.problem import Problem, Visits, route_bounds


def ways_after(
    problem: Problem, forward: Graph, backward: Graph, solution: Visits
) -> list[Sequence[int]]:
    """The arcs that a vehicle drives after each visit."""
    bounds = route_bounds(problem, solution)
    following = np.roll(solution, -1)
    following[bounds[1:] - 1] = solution[bounds[:-1]]
    starts, ends = problem.exit[solution], problem.entry[following]
    found: list[Sequence[int]] = [()] * len(solution)

    def trace(graph: Graph, chosen: Flags, origins: Visits, goals: Visits, by_trees: bool) -> None:
        pairs = np.flatnonzero(chosen)
        pairs = pairs[np.argsort(origins[pairs], kind="stable")] if by_trees else pairs
        labels, order = paths.new_labels(graph), 1 if graph is forward else -1
        arcs, cuts, _ = paths.trace_paths(graph, labels, origins[pairs], goals[pairs], by_trees)
        listed = arcs.tolist()
        for pair, (first, end) in zip(pairs.tolist(), pairwise(cuts.tolist()), strict=True):
            if first < end:
                found[pair] = listed[first:end][::order]

    # The ways from and to hubs are long, and there are few hubs.
    leaves, comes = solution >= problem.first_site, following >= problem.first_site
    trace(forward, leaves, starts, ends, True)
    trace(backward, comes & ~leaves, ends, starts, True)
    trace(forward, ~comes & ~leaves, starts, ends, False)
    return found
