"""What the annealer's moves look up about where tasks lie."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.jit.arrays import Ints
from hgap.solver.kernels.problem import Problem, Visits

NEIGHBOURS = 64


class Neighbours(NamedTuple):
    toward: NDArray[Any]
    """The deadhead table, transposed, so that the ways to one location lie together in memory."""
    near: Visits
    """By task: itself, and then the nearest others."""
    remoteness: Ints
    """By visit: the way from the nearest depot."""


def neighbours_of(problem: Problem, most: int = NEIGHBOURS) -> Neighbours:
    toward = np.ascontiguousarray(problem.matrix.T)
    if np.array_equal(toward, problem.matrix):
        toward = problem.matrix
    entries = problem.entry[: problem.first_site]
    apart = separation(problem, np.arange(problem.tasks))
    apart = np.minimum(apart, apart.T)
    np.fill_diagonal(apart, -1)
    count = min(most, problem.tasks)
    near = np.argpartition(apart, count - 1, axis=1)[:, :count]
    order = np.argsort(np.take_along_axis(apart, near, axis=1), axis=1, kind="stable")
    nearest_first = np.take_along_axis(near, order, axis=1).astype(np.uint32, order="C")
    outward = problem.matrix[problem.exit[problem.first_depot :]].min(axis=0)[entries]
    return Neighbours(toward, nearest_first, outward.astype(np.int64))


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
