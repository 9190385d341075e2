import numpy as np

from hgap.solver.kernels.chromosomes import double_swap, order_crossover
from hgap.solver.kernels.rng import new_rng
from tests.solver.making import callable_step


def stops(marks):
    """In the paper, task f has the inverse 10 + f."""
    return np.array([2 * ((mark - 1) % 10) + (mark > 10) for mark in marks], np.uint32)


def test_the_crossover_of_the_papers_figure_3():
    p1, p2 = stops([1, 4, 5, 7, 9, 10, 12, 3, 6, 8]), stops([13, 2, 10, 8, 6, 15, 7, 9, 1, 4])
    crossover, child, taken = callable_step(order_crossover), np.zeros(10, "u4"), np.zeros(10, bool)
    crossover(p1, p2, 4 - 1, 7 - 1, child, taken)
    assert child.tolist() == stops([8, 6, 15, 7, 9, 10, 12, 1, 4, 13]).tolist()
    crossover(p2, p1, 4 - 1, 7 - 1, child, taken)
    assert child.tolist() == stops([9, 10, 12, 8, 6, 15, 7, 3, 1, 4]).tolist()


def test_a_double_swap_exchanges_any_two_separate_pairs():
    swap, rng, seen = callable_step(double_swap), new_rng(1), set()
    for _ in range(100):
        tour = np.arange(5, dtype=np.uint32)
        swap(rng, tour)
        seen.add(tuple(tour.tolist()))
    assert seen == {(2, 3, 0, 1, 4), (3, 4, 2, 0, 1), (0, 3, 4, 1, 2)}
