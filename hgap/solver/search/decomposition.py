"""Improve a large plan region by region, with a region for each thread."""

import numpy as np
from numpy.typing import NDArray

from hgap.jit.arrays import Flags, Ints
from hgap.solver.encoding.calendars import with_their_groups
from hgap.solver.encoding.folds import LARGEST_SHARE
from hgap.solver.kernels.evaluation import Evaluation
from hgap.solver.kernels.problem import Visits, route_numbers
from hgap.solver.kernels.rules import CYCLE, DAY
from hgap.solver.search.annealer import REHEAT, Annealer, Cooling
from hgap.solver.search.budget import Budget, Meter
from hgap.solver.search.evolution import Evolution
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual, fittest
from hgap.solver.search.pool import AnnealerPool
from hgap.solver.search.regions import Patch, Region

Separation = NDArray[np.floating]
REGION_TASKS = 350
"""How many single tasks or folds a region holds."""
REGION_LEFT_OUT = 200
"""And how many of those that are on no route."""
COOLING = Cooling(1.5, 0.08)
UNFOLDED_COOLING = Cooling(0.08, 0.02)
FOLDED_SHARE, ANNEAL_SHARE = 0.87, 0.97
"""Of the budget: when the network is unfolded, and when the anneal ends. Then regions evolve."""
REPAIR_FOLDED_SHARE, CAPPED_SHARE = 0.7, 0.8
"""Of a repair. Its end has no cap on overtime, or a little lateness would never buy a vehicle."""
DUE_RATE = 0.5
"""While rules are broken: how often a region frees only the tasks that are due."""
TASKS_A_SCORING = 1500
PASSES = 40
"""How often the anneal should come by each task."""
FEWEST_PASSES = 6
MOVES_PER_MATRIX_MOVE = 4
MOVES_PER_PASS = (5, 100)
"""For each task of a region, at least and at most."""
WHOLE_ROUTES_RATE = 0.15
"""How often a region frees the nearest routes whole, not the nearest tasks."""
REPAIR_RATE = 0.7
"""While rules are broken, how often the regions are centred on routes that break one."""
FULL_NEIGHBOUR_RATE = 0.3
"""How often a route that is too long tries a full neighbour too, which may pass the work on."""
_FULL = 0.99
FOCUS_RATES = 0.4, 0.95
"""While there are targets: how often a region frees only those, and how often at most those and
the tasks that are due."""
_PASS_NOISE = 3
"""In passes. It varies where regions are centred, so that their borders move."""
_CANDIDATES = 1000
"""A centre is the best of so many tasks, since looking at all those of a city takes too long."""


class Decomposition:
    def __init__(self, goal: Goal, pool: AnnealerPool, first: Individual) -> None:
        self._goal, self._problem, self._pool = goal, goal.encoding.problem, pool
        self._travel, self._best, self._latest = goal.encoding.travels[0], first, first
        self._passes, self._largest = np.zeros(self._problem.tasks), 0.0
        self._unscored = 0
        """The rounds since the latest solution had its own score."""
        targets = np.count_nonzero(goal.is_target[: self._problem.first_site]) // 2
        count = targets or len(goal.folds.visits.first) - 1
        count = min(count, len(first.solution) + len(goal.left_out(first.solution)))
        self._rounds = max(1, count / REGION_TASKS / pool.size)
        """How many it takes to come by every fold, or by every target."""
        self._matrix_moves = MOVES_PER_MATRIX_MOVE * self._travel.moves_a_matrix(REGION_TASKS)
        self.moves = 0.0
        """What repairs have spent."""

    def improve(self, budget: Budget, *, fresh: bool) -> Individual:
        run, encoding = self._pool.run, self._goal.encoding
        cooling = COOLING.melting(encoding.soft) if fresh else REHEAT
        meter = Meter(budget, run)
        while (spent := meter.spent) < ANNEAL_SHARE:
            job = self._job(budget)
            if spent < FOLDED_SHARE:
                self._largest = LARGEST_SHARE * (1 - spent / FOLDED_SHARE / 2)
                self._anneal(cooling.at(spent / FOLDED_SHARE), job)
            else:
                self._largest, share = 0, (spent - FOLDED_SHARE) / (ANNEAL_SHARE - FOLDED_SHARE)
                self._anneal(UNFOLDED_COOLING.at(share), job)
            meter.add(job.moves)
            run.fraction = meter.spent
        self._take_stock()
        if run.halted:
            return self._best
        self._latest, self._largest = self._best, 0
        encoding.find_legs(self._best.solution)
        job = budget * ((1 - ANNEAL_SHARE) / max(1, self._rounds))
        while meter.spent < 1:
            self._evolve(job)
            meter.add(job.moves)
            run.fraction = meter.spent
        self._take_stock()
        return self._best

    def repair(
        self, budget: Budget, cooling: Cooling, sternness: Cooling | None = None
    ) -> Individual:
        """Anneal until the goal is reached with nothing left out, or the budget is spent.

        With a `sternness`, as an annealer's, this gives the walk's end and not its best.
        """
        meter = Meter(budget, self._pool.run)
        while not self._is_done and (spent := meter.spent) < 1:
            self._largest = LARGEST_SHARE / 2 * (spent < REPAIR_FOLDED_SHARE)
            job = self._job(budget).part(budget.moves / FEWEST_PASSES)
            self._anneal(
                cooling.at(spent),
                job,
                sternness.at(spent) if sternness and spent < CAPPED_SHARE else None,
            )
            meter.add(job.moves)
            self.moves += job.moves
        self._take_stock()
        return self._latest if sternness and self._best.score.violation else self._best

    @property
    def _is_done(self) -> bool:
        goal, (score, solution) = self._goal, self._best
        return goal.is_reached(score) and not len(goal.left_out(solution))

    def _job(self, budget: Budget) -> Budget:
        """The part of a budget for one pass over a region."""
        a_pass = budget.moves / self._rounds
        moves = np.clip(a_pass / PASSES, *(REGION_TASKS * np.array(MOVES_PER_PASS)))
        # A pass must be worth its matrix and have time for its moves, as long as every task still
        # gets some passes.
        worthwhile = max(self._matrix_moves, REGION_TASKS * MOVES_PER_PASS[0] * self._pool.slowness)
        return budget.part(max(moves, min(worthwhile, a_pass / FEWEST_PASSES)))

    def _anneal(self, heat: float, budget: Budget, sternness: float | None = None) -> None:
        def walk(annealer: Annealer, region: Region) -> Individual:
            if sternness:
                return annealer.seek(region.space, region.solution, heat, budget, sternness)
            return annealer.sample_at(region.space, region.solution, heat, budget)

        def work(annealer: Annealer, patch: Patch) -> Individual:
            region = Region(self._goal, self._latest.solution, patch)
            return region.expanded(walk(annealer, region))

        pool = self._pool
        if len(patches := self._choose(pool.size)) > 1:
            self._put_back(patches, pool.round(work, patches))
            return
        # One region has all the routes, so the threads vie in it.
        region = Region(self._goal, self._latest.solution, patches[0])
        self._put_back(patches, [region.expanded(fittest(*pool.round(walk, [region] * pool.size)))])

    def _evolve(self, budget: Budget) -> None:
        (patch,) = self._choose(1)
        region = Region(self._goal, self._latest.solution, patch)
        first = self._pool.scored(region.space, region.solution)
        best = Evolution(region.space, self._pool, first, budget).evolve(fresh=False)
        self._put_back([patch], [region.expanded(best)])

    def _put_back(self, patches: list[Patch], results: list[Individual]) -> None:
        """While no rule is broken, a city is added up only now and then."""
        untouched = self._latest.solution[~np.any([patch.chosen for patch in patches], axis=0)]
        solution = np.concatenate([untouched, *(result.solution for result in results)])
        self._latest, self._unscored = self._latest._replace(solution=solution), self._unscored + 1
        is_broken = any(each.score.violation for each in (self._latest, *results))
        if is_broken or self._unscored * TASKS_A_SCORING >= self._problem.tasks:
            self._take_stock()

    def _take_stock(self) -> None:
        self._latest, self._unscored = self._goal.scored(self._latest.solution), 0
        self._best = fittest(self._best, self._latest)
        if not self._goal.is_partial:
            self._pool.run.report(self._latest)

    def _focus(self) -> tuple[Flags, Flags]:
        """The positions at which the next regions may be centred, and those that they may free."""
        goal, (score, solution), rng = self._goal, self._latest, self._pool.rng
        is_task = solution < self._problem.first_site
        is_due = is_task & goal.is_due[solution] if score.violation else is_task[:0]
        if is_due.any() and rng.random() < DUE_RATE:
            return is_due, is_due
        if score.violation and (not self._passes.any() or rng.random() < REPAIR_RATE):
            totals, route = goal.evaluate(solution), route_numbers(self._problem, solution)
            is_broken = is_task & (totals.violation > 0)[route]
            at_borders = is_broken & self._beside_room(totals, route)
            return at_borders if at_borders.any() else is_broken, is_task
        is_target = is_task & goal.is_target[solution] if goal.rules.has_targets else is_task[:0]
        if not is_target.any():
            return is_task, is_task
        choices = is_target, is_target | (is_task & goal.is_due[solution]), is_task
        return is_target, choices[np.searchsorted(FOCUS_RATES, rng.random())]

    def _beside_room(self, totals: Evaluation, route: Ints) -> Flags:
        """The positions where a route that is too long meets one that could take its work.

        A region inside a long route holds no other, and so could shed nothing.
        """
        goal, solution, encoding = self._goal, self._latest.solution, self._goal.encoding
        limits, is_task = goal.limits(solution), solution < self._problem.first_site
        fullness = totals.ends[solution >= self._problem.first_depot] / np.maximum(1, limits)
        if not (gives := (totals.violation > 0) & (fullness >= 1)).any():
            return np.zeros(len(solution), bool)
        takes = ~gives if self._pool.rng.random() < FULL_NEIGHBOUR_RATE else fullness < _FULL
        junction = encoding.arcs.head[encoding.tasks.arcs[solution * is_task]]
        least, hosts = np.full(len(encoding.instance.junctions), np.inf), is_task & takes[route]
        np.minimum.at(least, junction[hosts], limits[route[hosts]].astype(float))
        is_beside: Flags = least[junction] <= goal.timing[0, solution, CYCLE]
        return is_beside & gives[route]

    def _centre(self, visits: Visits) -> int:
        """Of these tasks, one that has had little attention."""
        rng = self._pool.rng
        if len(visits) > _CANDIDATES:
            visits = visits[rng.integers(len(visits), size=_CANDIDATES)]
        tasks = visits >> 1
        return int(tasks[np.argmin(self._passes[tasks] + _PASS_NOISE * rng.random(len(tasks)))])

    def _nearest(self, separation: Separation, left: Flags, route: Ints) -> Ints:
        """The positions, among those left, of the folds that a region frees round a task."""
        solution = self._latest.solution
        near = np.flatnonzero(left & (separation < np.inf).take(solution >> 1, mode="clip"))
        if not len(near):
            return near
        is_first = ~self._goal.folds.followers(solution[near], self._largest)
        firsts = np.flatnonzero(is_first)
        away = np.minimum.reduceat(separation[solution[near] >> 1], firsts)
        if self._pool.rng.random() < WHOLE_ROUTES_RATE:
            its = route[near[firsts]]
            sizes = np.bincount(its)[its]
            is_whole = np.bincount(route[near])[its] == np.bincount(route)[its] - 1
            mean = np.bincount(its, away)[its] / sizes
            away = np.where(is_whole & (sizes < REGION_TASKS / 3), mean, away)
        most, is_free = min(REGION_TASKS, len(away)), np.zeros(len(away), bool)
        is_free[np.argpartition(away, most - 1)[:most]] = True
        return near[is_free[np.cumsum(is_first) - 1]]

    def _nearest_left_out(self, separation: Separation, left_out: Visits) -> Flags:
        """Which of them a region may serve. A group of a week goes whole to one region."""
        group, is_near = (
            self._goal.encoding.calendar.group[left_out >> 1],
            np.zeros(len(left_out), bool),
        )
        is_near[np.argsort(separation[left_out >> 1], kind="stable")[:REGION_LEFT_OUT]] = True
        return with_their_groups(group, is_near)

    def _choose(self, count: int) -> list[Patch]:
        """Up to `count` regions that share no route, round tasks that have had least attention.

        They share the spare vehicles, and only the first may make a day's fleet larger.
        """
        problem, solution, fleet = self._problem, self._latest.solution, self._goal.fleet
        route = route_numbers(problem, solution)
        vehicle = solution[solution >= problem.first_depot] - problem.first_depot
        day = self._goal.rules.traits[vehicle, DAY]
        spare = problem.available - np.bincount(vehicle, minlength=len(problem.available))
        room = fleet - np.bincount(day, minlength=len(fleet))
        (centres, left), patches = self._focus(), list[Patch]()
        left_out = self._goal.left_out(solution)
        while len(patches) < count and len(visits := np.append(solution[left & centres], left_out)):
            separation = self._travel.separation(self._centre(visits))
            freed = self._nearest(separation, left, route)
            if patches and not len(freed):
                break
            is_offered = self._nearest_left_out(separation, left_out)
            offered, left_out = left_out[is_offered], left_out[~is_offered]
            free, routes = np.zeros(len(solution), bool), np.zeros(len(vehicle), bool)
            free[freed] = routes[route[freed]] = True
            share = spare // (count - len(patches)) if patches else -(-spare // count)
            available = share + np.bincount(vehicle[routes], minlength=len(spare))
            most_routes = room + np.bincount(day[routes], minlength=len(fleet))
            patches.append(
                Patch(chosen := routes[route], free, available, most_routes, self._largest, offered)
            )
            spare, room, left = spare - share, room * (fleet > problem.tasks), left & ~chosen
            self._passes[np.append(solution[freed], offered) >> 1] += 1
        return patches
