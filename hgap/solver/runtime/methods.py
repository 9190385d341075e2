"""A whole search, by either method: a first plan, shortest paths, and then the method."""

from hgap.model import Plan
from hgap.network import paths
from hgap.network.contraction import NoHierarchy
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.kernels.nearest_neighbour import nearest_neighbour_tour
from hgap.solver.kernels.problem import Individual, Visits, scored
from hgap.solver.kernels.split import new_cuts
from hgap.solver.paper import algorithm as paper
from hgap.solver.rich.encoding import RichEncoding
from hgap.solver.search import stages as rich
from hgap.solver.search import strategy as plus
from hgap.solver.search.regrouping import has_pins
from hgap.solver.search.run import Run
from hgap.solver.search.splitting import fit
from hgap.solver.search.warm_start import resumed, stand_in


def search(encoding: Encoding, start: Plan | None, run: Run) -> None:
    """There is a first plan before all shortest paths are known, so any time limit can be kept."""
    if isinstance(encoding, RichEncoding):
        rich.search(encoding, start, run)
        return
    problem, graph = encoding.problem, encoding.graph
    if start is not None:
        first = scored(problem, encoding.solution(start))
    elif any(encoding.earlier):
        first = _relinked(encoding, resumed(encoding))
        if first.score.violation and (valid := stand_in(encoding, first.solution)):
            run.report(valid)
    else:
        tour, costs = nearest_neighbour_tour(graph, paths.new_labels(graph), problem)
        encoding.deadheads.learn(tour[:-1], tour[1:], costs[1:])
        first = fit(problem, tour, new_cuts(problem))
        if has_pins(problem):
            first = _relinked(encoding, first.solution)
    run.report(first)
    try:
        encoding.deadheads.prepare(run.threads, run.halt)
    except NoHierarchy:
        encoding.use_whole_table()
        encoding.deadheads.prepare(run.threads, run.halt)
    run.wait_for_kernels()
    if run.halted:
        return
    if run.params.method == "hgap+":
        plus.search(
            encoding.deadheads,
            first,
            run,
            fresh=run.is_fresh or not (start or any(encoding.earlier)),
        )
    else:
        paper.search(encoding, first if start else None, run)


def _relinked(encoding: Encoding, solution: Visits) -> Individual:
    encoding.deadheads.relink(solution)
    return scored(encoding.problem, solution)
