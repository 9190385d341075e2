"""The paper's local search: first improvement over M1 to M6, until no move improves."""

from hgap.model.jit import inline, step
from hgap.solver.paper import moves
from hgap.solver.paper.moves import Layout
from hgap.solver.partition import Cuts, md_partition, write_schedule
from hgap.solver.problem import Flags, Problem, Stops

EXCHANGES = ((1, 0), (2, 0), (1, 1), (1, 2), (2, 2))
"""M1 to M5, as the number of tasks taken from f and from g. With none from g, f goes after g."""


@step
def local_search(problem: Problem, tour: Stops, cuts: Cuts, layout: Layout, halt: Flags) -> int:
    """Improve the tour's routes, as `cuts` holds them. Partition again, and give the cost."""
    lay_out(problem, layout.spare[: write_schedule(problem, tour, cuts, layout.spare)], layout)
    improved = True
    while improved:
        improved = False
        for f in range(layout.size[0]):
            if halt[0]:
                break
            for g in range(layout.size[0]):
                if layout.stops[f] < problem.first_depot and _improve(problem, layout, f, g):
                    improved = True
    position = 0
    for stop in layout.stops[: layout.size[0]]:
        if stop < problem.first_depot:
            tour[position] = stop
            position += 1
    return md_partition(problem, tour, cuts, 0)


@step
def lay_out(problem: Problem, schedule: Stops, layout: Layout) -> None:
    size, depot = 0, schedule[0]
    for stop in schedule:
        if stop >= problem.first_depot and size:
            layout.stops[size], depot = depot, stop
            size += 1
        layout.stops[size] = stop
        size += 1
    layout.stops[size], layout.size[0] = depot, size + 1
    moves.refresh(problem, layout)


@inline
def _improve(problem: Problem, layout: Layout, f: int, g: int) -> bool:
    """Make the first of M1 to M6 that improves, for task f and task or starting depot g."""
    # A route that became empty is gone.
    if g == layout.last[g] or layout.last[g] == layout.first[g] + 1:
        return False
    is_depot = g == layout.first[g]
    for a, b in EXCHANGES:
        if b and is_depot:
            return False
        q = g if b else g + 1
        if moves.exchange_change(problem, layout, f, a, q, b) < 0:
            moves.exchange(problem, layout, f, a, q, b)
            return True
    return f <= g and _two_opt(problem, layout, f, g)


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
