"""The paper's local search: first improvement over M1 to M6, until no move improves."""

from hgap.jit import inline, step
from hgap.jit.arrays import Flags
from hgap.solver.kernels.problem import Problem, Visits
from hgap.solver.kernels.split import Cuts, md_partition, write_solution
from hgap.solver.paper import moves
from hgap.solver.paper.moves import Layout

EXCHANGES = ((1, 0), (2, 0), (1, 1), (1, 2), (2, 2))
"""M1 to M5, as the number of tasks taken from f and from g. With none from g, f goes after g."""


@step
def local_search(problem: Problem, tour: Visits, cuts: Cuts, layout: Layout, halt: Flags) -> int:
    """Improve the tour's routes, as `cuts` holds them. Partition again, and give the cost."""
    lay_out(problem, layout.spare[: write_solution(problem, tour, cuts, layout.spare)], layout)
    layout.changed.fill(0)
    layout.tried.fill(-1)
    made, before = 0, -1
    while made > before:
        before = made
        for f in range(layout.size[0]):
            if layout.visits[f] < problem.first_depot and not halt[0]:
                made = _pair_with_all(problem, layout, f, made)
    position = 0
    for visit in layout.visits[: layout.size[0]]:
        if visit < problem.first_depot:
            tour[position] = visit
            position += 1
    return md_partition(problem, tour, cuts, 0)


@step
def lay_out(problem: Problem, solution: Visits, layout: Layout) -> None:
    size, depot = 0, solution[0]
    for visit in solution:
        if visit >= problem.first_depot and size:
            layout.visits[size], depot = depot, visit
            size += 1
        layout.visits[size] = visit
        size += 1
    layout.visits[size], layout.size[0] = depot, size + 1
    moves.refresh(problem, layout)


@inline
def _pair_with_all(problem: Problem, layout: Layout, f: int, made: int) -> int:
    """Try f with every g, and give the new count of moves made.

    A pair that found nothing is passed over until one of its routes changes.
    """
    task, before = layout.visits[f] >> 1, made
    tried, g = layout.tried[task], 0
    while g < layout.size[0] and layout.visits[f] < problem.first_depot:
        one, other = layout.route[f], layout.route[g]
        if max(layout.changed[one], layout.changed[other]) <= tried:
            g = layout.last[g]
        elif _improve(problem, layout, f, g):
            made, tried = made + 1, -1
            layout.changed[one] = layout.changed[other] = made
        g += 1
    if made == before:
        layout.tried[task] = made
    return made


@inline
def _improve(problem: Problem, layout: Layout, f: int, g: int) -> bool:
    """Make the first of M1 to M6 that improves, for task f and task or starting depot g."""
    # A route that became empty is gone.
    if g == layout.last[g] or layout.last[g] == layout.first[g] + 1:
        return False
    is_depot = g == layout.first[g]
    # With no deadhead beside f or g, an exchange has nothing to save.
    deadhead = layout.deadhead
    beside_f = deadhead[min(f + 2, layout.last[f])] - deadhead[f - 1]
    beside_g = deadhead[min(g + 2, layout.last[g])] - deadhead[g - 1 + is_depot]
    for a, b in EXCHANGES:
        if beside_f + beside_g == 0 or (b and is_depot):
            break
        q = g if b else g + 1
        if moves.exchange_change(problem, layout, f, a, q, b) < 0:
            moves.exchange(problem, layout, f, a, q, b)
            return True
    return not is_depot and f <= g and _two_opt(problem, layout, f, g)


@inline
def _two_opt(problem: Problem, layout: Layout, f: int, g: int) -> bool:
    """M6."""
    if layout.first[f] == layout.first[g]:
        if moves.reversal_change(problem, layout, f, g) >= 0:
            return False
        moves.reverse(problem, layout, f, g)
        return True
    for inverse in (False, True):
        if moves.crossing_change(problem, layout, f, g, inverse) < 0:
            moves.cross_routes(problem, layout, f, g, inverse)
            return True
    return False
