"""Put single routes in order at once, whatever limits they break."""

import time
from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import reduce
from itertools import repeat

import numpy as np

from hgap.editing.finishing import finished
from hgap.model import InputError, Instance, Params, Plan, Route, Settings
from hgap.model.formatting import name_streets
from hgap.model.place_titles import place_title
from hgap.model.plan import redriven
from hgap.model.preferences import Preferences
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.encoding.plans import plan_of
from hgap.solver.kernels.problem import Visits, travel_costs
from hgap.solver.runtime.compiling import compile_for
from hgap.solver.runtime.methods import search
from hgap.solver.search.annealer import Annealer, Cooling
from hgap.solver.search.budget import Budget
from hgap.solver.search.drafts import Draft, solution_from
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual, fittest
from hgap.solver.search.regions import whole_space
from hgap.solver.search.run import Run

_COOLING = Cooling(0.15, 0.02)
_MOVES = 25_000
_MOST_TASKS = 1000
"""A longer route is annealed region by region."""


def in_good_order(
    instance: Instance, routes: Sequence[Route], *, tidy: bool, unplaced: Collection[int] = ()
) -> list[Route]:
    """Each route with the same passes from the same depot.

    Only their serving steps and visits are read. The `unplaced` items have no place in it yet.
    """
    encodings = [
        Encoding(
            instance,
            len(instance.items_on(r)) <= _MOST_TASKS or None,
            Preferences(smooth_turns=tidy, like=Plan(instance, (r,)), alone=True),
        )
        for r in routes
    ]
    for encoding in encodings:
        _require_reachable(encoding)
        compile_for(encoding, "hgap+")
    with ThreadPoolExecutor(2, "hgap-order") as pool:
        ordered = list(pool.map(_ordered, encodings, repeat(unplaced)))
    return [
        redriven(instance, route, (step.move for step in new.steps))
        for route, new in zip(routes, ordered, strict=True)
    ]


def _require_reachable(encoding: Encoding) -> None:
    problem, instance = encoding.problem, encoding.instance
    visits, depot = np.arange(problem.first_site), np.array(problem.first_depot)
    is_far = travel_costs(problem, depot, visits) >= problem.no_path
    if streets := encoding.tasks.lacking(~is_far):
        raise InputError(
            f"No route from {place_title(instance, encoding.types[0].depot)} can reach "
            f"{name_streets(instance, streets)}. Choose a route from another depot."
        )


def _ordered(encoding: Encoding, unplaced: Collection[int]) -> Route:
    problem = encoding.problem
    run = Run(Settings(params=Params(ni=100, nr=0)), 1, encoding.weights.costs, time.perf_counter())
    if problem.tasks > _MOST_TASKS or encoding.needs_rules:
        search(encoding, None, run)
    else:
        encoding.prepare(1, run.halt)
        tour = np.array(encoding.earlier[0], np.uint32)
        is_new = np.isin(encoding.tasks.items[tour >> 1], list(unplaced))
        goal, budget = Goal.total(encoding), Budget(min(_MOVES, 1000 * problem.tasks), None)
        first = _spliced(goal, tour[~is_new], tour[is_new]).solution
        annealer = Annealer(encoding, first, run, 0)
        run.report(annealer.improve(whole_space(goal), first, _COOLING, budget))
    assert run.best is not None
    if not encoding.is_drivable(run.best.solution):
        raise InputError(
            f"No route from {place_title(encoding.instance, encoding.types[0].depot)} was found "
            "that drives all these streets and comes back. Check the one-way streets and banned "
            "turns."
        )
    return finished(plan_of(encoding, run.best.solution), encoding.preferences).routes[0]


def _spliced(goal: Goal, tour: Visits, new: Visits) -> Individual:
    """The new tasks go in as one stretch, or one by one, whichever is cheaper."""
    problem = goal.encoding.problem
    depot = np.array([problem.first_depot], np.uint32)

    def with_stretch(visits: Visits, stretch: Visits) -> Visits:
        before, after = np.append(depot, visits), np.append(visits, depot)
        ways = stretch, stretch[::-1] ^ np.uint32(1)
        detours = [
            travel_costs(problem, before, way[:1])
            + travel_costs(problem, way[:-1], way[1:]).sum()
            + travel_costs(problem, way[-1:], after)
            for way in ways
        ]
        turned, place = divmod(
            int((detours - travel_costs(problem, before, after)).argmin()), len(after)
        )
        return np.insert(visits, place, ways[turned])

    tours = [reduce(with_stretch, new.reshape(-1, 1), tour)]
    tours += [with_stretch(tour, new)] if len(new) > 1 else []
    solutions = (solution_from(problem, None, [Draft(0, each.tolist())]) for each in tours)
    return fittest(*map(goal.scored, solutions))
