"""What the annealer's moves look up about where tasks lie."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.jit.arrays import Ints
from hgap.solver.kernels.problem import Problem, Visits

NEIGHBOURS = 64


class Neighbours(NamedTuple):
    inbound: NDArray[Any]
    """Each profile's matrix, transposed, so that the costs to a location lie together in memory."""
    near: Visits
    """Each task's neighbour list: itself, and then the nearest others."""
    remoteness: Ints
    """The travel cost to each visit from the nearest depot."""


def neighbours_of(problem: Problem, matrices: NDArray[Any], most: int = NEIGHBOURS) -> Neighbours:
    inbound = np.ascontiguousarray(matrices.transpose(0, 2, 1))
    if np.array_equal(inbound, matrices):
        inbound = matrices
    entries = problem.entry[: problem.first_site]
    apart = separation(problem, np.arange(problem.tasks))
    apart = np.minimum(apart, apart.T)
    np.fill_diagonal(apart, -1)
    count = min(most, problem.tasks)
    near = np.argpartition(apart, count - 1, axis=1)[:, :count]
    order = np.argsort(np.take_along_axis(apart, near, axis=1), axis=1, kind="stable")
    nearest_first = np.take_along_axis(near, order, axis=1).astype(np.uint32, order="C")
    outward = problem.matrix[problem.exit[problem.first_depot :]].min(axis=0)[entries]
    return Neighbours(inbound, nearest_first, outward.astype(np.int64))


def separation(problem: Problem, tasks: Ints) -> NDArray[np.floating]:
    """How far every task lies from each of these: the nearest ends count most."""
    entries = problem.entry[: problem.first_site]
    same, turned = (
        problem.matrix[problem.exit[2 * tasks + turn]].astype(np.float32) for turn in (0, 1)
    )
    least, both = np.minimum(same, turned), same + turned
    nearest = np.minimum(least.take(entries[::2], axis=1), least.take(entries[1::2], axis=1))
    overall = both.take(entries[::2], axis=1) + both.take(entries[1::2], axis=1)
    return nearest + overall / 16
