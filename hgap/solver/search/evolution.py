"""HGAP's population, crossover, MD-Partition and restarts, with annealing as the improvement."""

import math

import numpy as np

from hgap.solver.kernels.crossover import crossover, difference
from hgap.solver.kernels.problem import Individual, Visits
from hgap.solver.kernels.rng import new_rng
from hgap.solver.kernels.split import new_cuts
from hgap.solver.search.annealer import REHEAT, Annealer, Cooling, SearchSpace
from hgap.solver.search.budget import Budget, Meter
from hgap.solver.search.pool import AnnealerPool
from hgap.solver.search.splitting import fit

FOUNDER_COOLING = Cooling(1.2, 0.07)
CHILD_COOLING = Cooling(0.3, 0.04)
FOUNDING = 0.65
"""The share of the budget that goes into new members. The rest goes into children."""
AMPLE_MOVES = 120_000
"""Moves for each task that suffice for ps founders and ni iterations. With less, both counts shrink
in proportion, since a few long anneals beat many short ones."""
CLONE_DIFFERENCE = 0.1
"""Plans that differ less are clones. This falls to 0 as the budget runs out."""
_BREEDING_MOVES = 50
"""About what breeding a child costs."""


class Evolution:
    """A population for a whole problem, or for one region of a large one."""

    founder_cooling, ample_moves = FOUNDER_COOLING, AMPLE_MOVES

    def __init__(
        self, space: SearchSpace, pool: AnnealerPool, first: Individual, budget: Budget
    ) -> None:
        self._space, self._pool, self._first, self._budget = space, pool, first, budget
        self._meter = Meter(budget, pool.run)
        self._cuts = new_cuts(space.problem)
        self._rng = new_rng(int(pool.rng.integers(2**62)))
        self._members: list[Individual] = []
        params = pool.run.params
        afforded = min(1, budget.moves * pool.size / space.problem.tasks / self.ample_moves)
        self._size, self._iterations = params.ps, params.ni * afforded
        self._founders = max(2, round(params.ps * afforded))
        # The fewer children there is time for, the more the best members are favoured as parents.
        self._handicap = np.arange(params.ps) / (0.5 + params.ps * afforded / 2)

    def evolve(self, *, fresh: bool) -> Individual:
        """The main phase and the restarts. If `fresh`, new members are annealed from hot."""
        pool, params = self._pool, self._pool.run.params
        rounds = [
            math.ceil(n / pool.size) for n in (self._founders, *[self._founders // 2] * params.nr)
        ]
        founder_share, phase_share = FOUNDING / sum(rounds), (1 - FOUNDING) / len(rounds)
        founders, phase_end = [self._first.solution] * pool.size, 0.0
        cooling = self.founder_cooling.melting(self._space.steered_by) if fresh else REHEAT
        self._admit(self._first)
        for restart, founding_rounds in enumerate(rounds):
            if self._meter.spent >= 1:
                break
            if self._space.whole:
                pool.run.restart = restart
            self._members = self._members[::2]
            for _ in range(founding_rounds):
                self._improve(founders, cooling, founder_share)
            rate = params.pr if restart else params.pm
            child_share = phase_share / max(1, self._iterations * rate / pool.size)
            phase_end += founding_rounds * founder_share + phase_share
            while children := self._breed(rate, min(1, phase_end)):
                self._improve(children, CHILD_COOLING, child_share)
        return self._members[0]

    def _breed(self, rate: float, end: float) -> list[Visits]:
        """Breed until each thread has a child to improve, or the phase ends."""
        pool, problem = self._pool, self._space.problem
        chosen: list[Visits] = []
        while len(chosen) < pool.size and self._meter.spent < end:
            tour = crossover(problem, *self._parents(), self._rng)
            child = fit(problem, tour, self._cuts, self._space.floor)
            self._meter.add(_BREEDING_MOVES)
            if pool.rng.random() < rate:
                chosen.append(child.solution)
            else:
                self._admit(child)
        self._report()
        return chosen

    def _parents(self) -> tuple[Visits, Visits]:
        members = self._members
        draw = self._handicap[: len(members)] - self._pool.rng.gumbel(size=len(members))
        first, second = np.argsort(draw)[:2][[0, -1]]
        return members[first].solution, members[second].solution

    def _improve(self, solutions: list[Visits], cooling: Cooling, share: float) -> None:
        if self._pool.run.halted:
            return
        budget = self._budget * share

        def work(annealer: Annealer, solution: Visits) -> Individual:
            return annealer.improve(self._space, solution, cooling, budget)

        for individual in self._pool.round(work, solutions):
            self._admit(individual)
        self._meter.add(max(budget.moves, _BREEDING_MOVES))
        self._report()

    def _admit(self, newcomer: Individual) -> None:
        """A newcomer competes with its clone if it has one, and else with the worst member."""
        members, problem = self._members, self._space.problem
        if len(members) == self._size and newcomer.score > members[-1].score:
            return
        differences = [difference(problem, newcomer.solution, m.solution) for m in members]
        if members and min(differences) <= CLONE_DIFFERENCE * max(0, 1 - self._meter.spent):
            clone = int(np.argmin(differences))
            if newcomer.score <= members[clone].score:
                members[clone] = newcomer
        else:
            members.append(newcomer)
        members.sort(key=lambda member: member.score)
        del members[self._size :]

    def _report(self) -> None:
        if self._space.whole:
            run, members = self._pool.run, self._members
            costs = [member.score.cost for member in members if not member.score.violation]
            run.fraction = max(run.fraction, self._meter.spent)
            run.report(members[0], sum(costs) / len(costs) if costs else None)
