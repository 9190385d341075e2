"""What the annealer's moves look up about where tasks lie."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.jit import kernel
from hgap.jit.arrays import Ints, unsigned
from hgap.solver.kernels.problem import Problem, Visits

NEIGHBOURS = 64
_FAR_ENDS = np.float32(1 / 16)


class Neighbours(NamedTuple):
    inbound: NDArray[Any]
    """Each profile's matrix, transposed, so that the costs to a location lie together in memory."""
    near: Visits
    """Each task's neighbour list: itself, and then the nearest others."""
    remoteness: Ints
    """The travel cost to each visit from the nearest depot."""
    is_directed: bool
    """Some stretches cost more when they are turned round."""


def neighbours_of(problem: Problem, matrices: NDArray[Any], most: int = NEIGHBOURS) -> Neighbours:
    inbound = np.ascontiguousarray(matrices.transpose(0, 2, 1))
    if np.array_equal(inbound, matrices):
        inbound = matrices
    apart, is_directed = separation(problem, np.arange(problem.tasks)), _is_directed(problem)
    if is_directed:
        apart = np.minimum(apart, apart.T)
    # Floats that are not negative sort as their bits do, and their last bits can hold the task.
    keys, tasks = apart.view(np.uint32), np.arange(problem.tasks, dtype=np.uint32)
    mask = np.uint32(2 ** problem.tasks.bit_length() - 1)
    keys |= mask
    keys += tasks + 1
    np.fill_diagonal(keys, tasks)
    if most < problem.tasks:
        keys.partition(most)
    nearest = np.sort(keys[:, :most]) & mask
    outward = problem.matrix[problem.exit[problem.first_depot :]].min(axis=0)
    remoteness = outward[problem.entry[: problem.first_site]].astype(np.int64)
    return Neighbours(inbound, nearest, remoteness, is_directed)


def _is_directed(problem: Problem) -> bool:
    """By a sample of the legs."""
    visits, matrix = np.arange(problem.first_site), problem.matrix
    following = (visits + 2) % len(visits)
    onward = matrix[problem.exit[visits], problem.entry[following]] + problem.service[visits]
    back = matrix[problem.exit[following ^ 1], problem.entry[visits ^ 1]]
    return bool((onward != back + problem.service[visits ^ 1]).any())


def separation(problem: Problem, tasks: Ints) -> NDArray[np.float32]:
    """How far every task lies from each of these: the nearest ends count most."""
    exits, entries = (ends[: problem.first_site] for ends in (problem.exit, problem.entry))
    apart = np.empty((len(tasks), problem.tasks), np.float32)
    rows = np.empty((2, problem.matrix.shape[1]), np.float32)
    return _separation(problem.matrix, exits.reshape(-1, 2)[tasks], entries, rows, apart)


@kernel
def _separation(
    matrix: NDArray[Any],
    exits: Visits,
    entries: Visits,
    rows: NDArray[np.float32],
    apart: NDArray[np.float32],
) -> NDArray[np.float32]:
    """`exits` is [task, turned]. The two `rows` are working space."""
    least, both = rows[0], rows[1]
    for task in range(len(exits)):
        from_same, from_turned = matrix[exits[task, 0]], matrix[exits[task, 1]]
        for location in range(len(least)):
            same, turned = np.float32(from_same[location]), np.float32(from_turned[location])
            least[location], both[location] = min(same, turned), (same + turned) * _FAR_ENDS
        for other in range(unsigned(len(entries) // 2)):
            one, two = entries[other + other], entries[other + other + unsigned(1)]
            apart[task, other] = min(least[one], least[two]) + both[one] + both[two]
    return apart
