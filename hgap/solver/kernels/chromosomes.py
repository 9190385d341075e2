"""What both methods do to giant tours."""

from hgap.jit import inline, step
from hgap.jit.arrays import Flags
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.rng import Rng, below, shuffle


@step
def random_tour(rng: Rng, tour: Visits) -> None:
    for task in range(len(tour)):
        tour[task] = 2 * task + below(rng, 2)
    shuffle(rng, tour, len(tour))


@step
def order_crossover(
    first: Visits, second: Visits, i: int, j: int, child: Visits, taken: Flags
) -> None:
    """Keep first[i..j], and fill in the rest in the second's order, circularly from j + 1."""
    size = len(child)
    for task in range(size):
        taken[task] = False
    for position in range(i, j + 1):
        child[position] = first[position]
        taken[first[position] >> 1] = True
    position = j + 1
    for offset in range(j + 1, j + 1 + size):
        visit = second[offset if offset < size else offset - size]
        if not taken[visit >> 1]:
            child[position if position < size else position - size] = visit
            position += 1


@step
def cross(rng: Rng, first: Visits, second: Visits, child: Visits, taken: Flags) -> None:
    """Make one of the two children of a crossover at random points."""
    i, j = below(rng, len(child)), below(rng, len(child))
    if below(rng, 2):
        first, second = second, first
    order_crossover(first, second, min(i, j), max(i, j), child, taken)


@step
def double_swap(rng: Rng, tour: Visits) -> None:
    """Swap two consecutive tasks with another two."""
    if len(tour) < 4:
        shuffle(rng, tour, len(tour))
        return
    i, j = two_different(rng, len(tour) - 2)
    i, j = min(i, j), max(i, j) + 1
    tour[i], tour[j] = tour[j], tour[i]
    tour[i + 1], tour[j + 1] = tour[j + 1], tour[i + 1]


@inline
def two_different(rng: Rng, limit: int) -> tuple[int, int]:
    """Two numbers below the limit, which differ unless there is only one."""
    first = below(rng, limit)
    return first, (first + 1 + below(rng, limit - 1)) % limit
