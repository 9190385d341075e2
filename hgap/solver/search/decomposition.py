"""Improve a large plan region by region, with a region for each thread."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Flags, Ints
from hgap.solver.encoding.travel import Deadheads
from hgap.solver.kernels.neighbours import neighbours_of
from hgap.solver.kernels.problem import Individual, Visits, measure, route_numbers, scored
from hgap.solver.search.annealer import REHEAT, Annealer, Cooling, SearchSpace
from hgap.solver.search.budget import Budget, Meter
from hgap.solver.search.evolution import Evolution
from hgap.solver.search.pool import AnnealerPool
from hgap.solver.search.regions import Region

REGION_TASKS = 300
"""How many single tasks a region holds."""
COOLING = Cooling(1.0, 0.03)
ANNEAL_SHARE = 0.93
"""The share of the budget for the anneal. In the rest, regions evolve."""
PASSES = 40
"""How often the anneal should come by each task."""
FEWEST_PASSES = 6
MOVES_PER_TABLE_MOVE = 4
MOVES_PER_VISIT = (10, 100)
"""For each task of a region, at least and at most."""
WHOLE_ROUTES_RATE = 0.3
"""How often a region frees the nearest routes whole, not the nearest tasks."""
MENDING_RATE = 0.7
"""While rules are broken, how often the regions are centred on routes that break one."""
_VISIT_NOISE = 3
"""In visits. It varies where regions are centred, so that their borders move."""


class Patch(NamedTuple):
    """The arguments of a `Region`."""

    chosen: Flags
    free: Flags
    vehicles: Ints


class Decomposition:
    def __init__(self, deadheads: Deadheads, pool: AnnealerPool, first: Individual) -> None:
        self._deadheads, self._problem = deadheads, deadheads.problem
        self._pool, self._solution = pool, first.solution
        self._is_broken = bool(first.score.violation)
        self._visits = np.zeros(self._problem.tasks)
        self._regions = self._problem.tasks / REGION_TASKS / pool.size
        """The rounds that it takes to come by every task."""

    def improve(self, budget: Budget, *, fresh: bool) -> None:
        run, cooling = self._pool.run, COOLING.melting(self._problem.soft) if fresh else REHEAT
        meter, job = Meter(budget, run), self._job(budget)
        while meter.spent < ANNEAL_SHARE:
            self._anneal(cooling.at(meter.spent / ANNEAL_SHARE), job)
            meter.add(job.moves)
            run.fraction = meter.spent
        if run.halted:
            return
        self._solution = self._resume()
        job = budget * ((1 - ANNEAL_SHARE) / max(1, self._regions))
        while meter.spent < 1:
            self._evolve(job)
            meter.add(job.moves)
            run.fraction = meter.spent

    def _job(self, budget: Budget) -> Budget:
        """The part of a budget for one visit to a region."""
        a_pass = budget.moves / self._regions
        moves = np.clip(a_pass / PASSES, *(REGION_TASKS * np.array(MOVES_PER_VISIT)))
        # A visit must be worth its table, as long as every task still gets some visits.
        worthwhile = MOVES_PER_TABLE_MOVE * self._deadheads.moves_a_table(REGION_TASKS)
        return budget.part(max(moves, min(worthwhile, a_pass / FEWEST_PASSES)))

    def _resume(self) -> Visits:
        """The best solution so far, with its travel_costs known."""
        assert self._pool.run.best is not None
        self._deadheads.relink(solution := self._pool.run.best.solution)
        return solution

    def _cut_out(self, patch: Patch) -> tuple[Visits, SearchSpace, Callable[[Visits], Visits]]:
        """A region's solution, its space, and the way back from its visits to the whole's."""
        region = Region(self._deadheads, self._solution, *patch)
        space = SearchSpace(region.problem, neighbours_of(region.problem))
        return region.solution, space, region.expand

    def _scored(self, solution: Visits) -> Individual:
        return scored(self._problem, solution)

    def _excess(self) -> Ints:
        """By route."""
        return measure(self._problem, self._solution)[0]

    def _focus(self) -> tuple[Flags, Flags]:
        """By position: where the next regions may be centred, and what they may free."""
        is_task = self._solution < self._problem.first_site
        return is_task, is_task

    def _anneal(self, temperature: float, budget: Budget) -> None:
        def work(annealer: Annealer, patch: Patch) -> Individual:
            first, space, expand = self._cut_out(patch)
            score, solution = annealer.sample_at(space, first, temperature, budget)
            return Individual(score, expand(solution))

        patches = self._choose(self._pool.size)
        self._put_back(
            patches, [individual.solution for individual in self._pool.round(work, patches)]
        )

    def _evolve(self, budget: Budget) -> None:
        (patch,) = self._choose(1)
        region = Region(self._deadheads, self._solution, *patch)
        others = measure(self._problem, self._solution[~patch.chosen])[1]
        space = SearchSpace(
            region.problem,
            neighbours_of(region.problem),
            floor=int(others.max(initial=0)) * self._problem.balance,
        )
        first = scored(region.problem, region.solution, space.floor)
        best = Evolution(space, self._pool, first, budget).evolve(fresh=False)
        self._put_back([patch], [region.expand(best.solution)])

    def _put_back(self, patches: list[Patch], solutions: list[Visits]) -> None:
        untouched = ~np.any([patch.chosen for patch in patches], axis=0)
        self._solution = np.concatenate([self._solution[untouched], *solutions])
        individual = self._scored(self._solution)
        self._is_broken = bool(individual.score.violation)
        self._pool.run.report(individual)

    def _choose(self, count: int) -> list[Patch]:
        """Up to `count` regions that share no route, round tasks that have had least attention."""
        problem, solution, rng = self._problem, self._solution, self._pool.rng
        is_task, is_depot = solution < problem.first_site, solution >= problem.first_depot
        route, task = route_numbers(problem, solution), np.where(is_task, solution >> 1, 0)
        depot = solution[is_depot] - problem.first_depot
        spare = problem.vehicles - np.bincount(depot, minlength=len(problem.vehicles))
        if self._is_broken and (not self._visits.any() or rng.random() < MENDING_RATE):
            centres, left = is_task & (self._excess() > 0)[route], is_task
        else:
            centres, left = self._focus()
        patches: list[Patch] = []
        sizes = np.bincount(route, is_task)
        while len(patches) < count and len(places := np.flatnonzero(left & centres)):
            centre = places[
                np.argmin(self._visits[task[places]] + _VISIT_NOISE * rng.random(len(places)))
            ]
            away = self._deadheads.separation(task[centre])[task]
            if rng.random() < WHOLE_ROUTES_RATE:
                mean = np.bincount(route, np.where(is_task, away, 0)) / np.maximum(1, sizes)
                is_whole = (sizes < REGION_TASKS / 3) & (mean < np.inf)
                away = np.where(is_whole[route], mean[route], away)
            places = np.flatnonzero(left & (away < np.inf))
            free = np.zeros(len(solution), bool)
            most = min(REGION_TASKS, len(places))
            free[places[np.argpartition(away[places], most - 1)[:most]]] = True
            routes = np.bincount(route, free) > 0
            share = spare // (count - len(patches)) if patches else -(-spare // count)
            spare = spare - share
            vehicles = share + np.bincount(depot[routes], minlength=len(spare))
            patches.append(Patch(routes[route], free, vehicles))
            left = left & ~routes[route]
            self._visits[task[free]] += 1
        return patches
