"""A whole search, by either method: a first plan, shortest paths, and then the method."""

from hgap.model import Plan
from hgap.solver import paths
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
        tour = paths.nearest_neighbour_tour(graph, paths.new_labels(graph), problem)
        first = fit(problem, tour, new_cuts(problem))
    else:
        first = scored(problem, encoding.schedule(start))
    run.report(first)
    encoding.fill_table(run.threads, run.halt)
    if run.halted:
        return
    if run.params.method == "hgap+":
        plus.search(problem, first, run, fresh=start is None)
    else:
        paper.search(encoding, first if start else None, run)
