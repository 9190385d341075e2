"""A whole search, by either method: a first plan, shortest paths, and then the method."""

from hgap.model import Plan
from hgap.solver import paths
from hgap.solver.contraction import NoHierarchy
from hgap.solver.encoding import Encoding
from hgap.solver.fitting import fit
from hgap.solver.paper import search as paper
from hgap.solver.partition import new_cuts
from hgap.solver.plus import search as plus
from hgap.solver.problem import scored
from hgap.solver.run import Run


def search(encoding: Encoding, start: Plan | None, run: Run) -> None:
    """There is a first plan before all shortest paths are known, so any time limit can be kept."""
    problem, graph = encoding.problem, encoding.graph
    if start is None:
        tour, costs = paths.nearest_neighbour_tour(graph, paths.new_labels(graph), problem)
        encoding.deadheads.learn(tour[:-1], tour[1:], costs[1:])
        first = fit(problem, tour, new_cuts(problem))
    else:
        first = scored(problem, encoding.schedule(start))
    run.report(first)
    try:
        encoding.deadheads.prepare(run.threads, run.halt)
    except NoHierarchy:
        encoding.use_whole_table()
        encoding.deadheads.prepare(run.threads, run.halt)
    if run.halted:
        return
    if run.params.method == "hgap+":
        plus.search(encoding.deadheads, first, run, fresh=start is None)
    else:
        paper.search(encoding, first if start else None, run)
