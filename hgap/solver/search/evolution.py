"""HGAP's population, crossover, MD-Partition and restarts, with annealing as the improvement."""

import math
from itertools import cycle

import numpy as np

from hgap.solver.kernels.anneal import NO_MAKESPAN
from hgap.solver.kernels.crossover import crossover, difference
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.rng import new_rng
from hgap.solver.kernels.split import new_cuts
from hgap.solver.search.annealer import REHEAT, Cooling, SearchSpace
from hgap.solver.search.budget import Budget, Meter
from hgap.solver.search.individual import Individual
from hgap.solver.search.pool import AnnealerPool
from hgap.solver.search.regimes import regime_of
from hgap.solver.search.route_exchange import cut_routes, exchange_routes
from hgap.solver.search.splitting import split_for_fleet

CLONE_DIFFERENCE = 0.1
"""Plans that differ less are clones. This falls to 0 as the budget runs out."""
_CROSSOVER_MOVES = 50
"""About what a child costs."""


class Evolution:
    """A population for a whole problem, or for one region of a large one."""

    def __init__(
        self, space: SearchSpace, pool: AnnealerPool, first: Individual, budget: Budget
    ) -> None:
        self._space, self._pool, self._first, self._budget = space, pool, first, budget
        self._meter = Meter(budget, pool.run)
        self._cuts = new_cuts(space.problem)
        self._rng = new_rng(int(pool.rng.integers(2**62)))
        self._members: list[Individual] = []
        self._regime = regime = regime_of(space)
        self._cut_shares = cycle(regime.cut_shares)
        params, moves = pool.run.params, budget.moves * pool.size / space.problem.tasks
        afforded = min(1, moves / regime.child_moves)
        self._size, self._iterations = params.ps, params.ni * afforded
        members = round(params.ps * min(1, moves / regime.member_moves))
        self._initial = max(regime.fewest_members, members)
        # The fewer children there is time for, the more the best members are favoured as parents.
        self._handicap = np.arange(params.ps) / (0.5 + params.ps * afforded / 2)

    def evolve(self, *, fresh: bool) -> Individual:
        """The main phase and the restarts. If `fresh`, new members are annealed from hot."""
        pool, params, regime = self._pool, self._pool.run.params, self._regime
        rounds = [
            math.ceil(n / pool.size) for n in (self._initial, *[self._initial // 2] * params.nr)
        ]
        member_share = regime.member_share / sum(rounds)
        phase_share, phase_end = (1 - regime.member_share) / len(rounds), 0.0
        cooling = regime.member_cooling.melting(self._space.soft) if fresh else REHEAT
        self._admit(self._first)
        for restart, new_rounds in enumerate(rounds):
            if self._meter.spent >= 1:
                break
            if self._space.whole:
                pool.run.restart = restart
            self._members = self._members[::2]
            for _ in range(new_rounds):
                starts = [self._start(restart, fresh=fresh) for _ in range(pool.size)]
                self._improve(starts, cooling, member_share)
            rate = params.pr if restart else params.pm
            child_share = phase_share / max(1, self._iterations * rate / pool.size)
            phase_end += new_rounds * member_share + phase_share
            while children := self._children(rate, min(1, phase_end)):
                self._improve(children, regime.child_cooling, child_share)
        return self._members[0]

    def _start(self, restart: int, *, fresh: bool) -> Visits:
        """What a new member is annealed from. An anneal strays little from a fleet mix, so the
        main phase tries several, and the restarts go on from the best.
        """
        space, first = self._space, self._first.solution
        if not (fresh and space.rules and self._regime.cut_shares):
            return first
        if restart:
            return self._members[0].solution
        return cut_routes(space, space.rules, first, next(self._cut_shares), self._pool.rng)

    def _children(self, rate: float, end: float) -> list[Visits]:
        """Cross parents until each thread has a child to improve, or the phase ends."""
        pool, space = self._pool, self._space
        chosen: list[Visits] = []
        while len(chosen) < pool.size and self._meter.spent < end and (rate or not space.rules):
            self._meter.add(_CROSSOVER_MOVES)
            # No split could keep the rules, so there only the children that are improved are made.
            if space.rules:
                chosen.append(exchange_routes(space, space.rules, *self._parents(), pool.rng))
                continue
            tour, is_even = (
                crossover(space.problem, *self._parents(), self._rng),
                space.floor != NO_MAKESPAN,
            )
            child = split_for_fleet(space.problem, space.soft, tour, self._cuts, evenly=is_even)
            if pool.rng.random() < rate:
                chosen.append(child)
            else:
                self._admit(pool.scored(space, child))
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
        for individual in self._pool.improve(self._space, solutions, cooling, budget):
            self._admit(individual)
        self._meter.add(max(budget.moves, _CROSSOVER_MOVES))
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
