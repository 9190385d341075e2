"""One thread's annealing jobs: the temperature, the prices of broken rules, and when to end."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import UNLIMITED
from hgap.solver.kernels.anneal import (
    LEAST_OVERLOAD,
    LONGEST,
    OVERLOAD,
    OVERTIME,
    VIOLATION,
    SearchState,
    anneal,
    begin,
    new_state,
)
from hgap.solver.kernels.neighbours import Neighbours
from hgap.solver.kernels.problem import Individual, Problem, Score, Visits, giant_tour, travel_costs
from hgap.solver.kernels.rng import new_rng
from hgap.solver.kernels.soft_constraints import SoftConstraints
from hgap.solver.search.budget import Budget, Meter
from hgap.solver.search.run import Run

_CHUNKS = 10
_CHUNK_MOVES = (100, 10_000)
_BORDER_HEAT = 3
_SHORTENING = 0.75
"""When balancing, this much of a job presses on the longest route. The rest lowers the total."""


class Cooling(NamedTuple):
    """Temperatures, as multiples of what a task typically costs."""

    hot: float
    cold: float

    def at(self, share: float) -> float:
        return float(self.hot * (self.cold / self.hot) ** min(1, share))

    def melting(self, soft: SoftConstraints | None) -> "Cooling":
        """For a fresh start. The borders of territories set at a higher temperature."""
        has_borders = soft is not None and len(soft.junctions.items) > 0
        return self._replace(hot=self.hot * _BORDER_HEAT) if has_borders else self


REHEAT = Cooling(0.3, 0.03)
"""For a plan that is good already."""


@dataclass(frozen=True)
class SearchSpace:
    """A problem that is small enough to anneal."""

    problem: Problem
    neighbours: Neighbours
    whole: bool = False
    """It is no mere region, so its solutions are reported as they come."""
    floor: int = 0
    """When balancing, routes shorter than this gain nothing."""

    @property
    def steered_by(self) -> SoftConstraints | None:
        return self.problem.soft


class Annealer:
    """Carries the prices over from one job to the next, since they take long to orient."""

    def __init__(self, problem: Problem, first: Individual, run: Run, thread: int) -> None:
        self._run, self._rng = run, new_rng(run.seed, thread + 1)
        self._unit = _typical_cost(problem, giant_tour(problem, first.solution))
        demand = max(1.0, float(problem.demand[: problem.first_site].mean()))
        # Spare words keep two threads' prices off one cache line.
        self._prices = np.zeros(16)
        self._prices[OVERLOAD], self._prices[OVERTIME] = 5 * self._unit / demand, 5
        self._prices[LEAST_OVERLOAD] = 0.02 * self._unit / demand
        self._space: SearchSpace | None = None
        self._walk: SearchState

    def improve(
        self, space: SearchSpace, solution: Visits, cooling: Cooling, budget: Budget
    ) -> Individual:
        """The best solution of an anneal."""
        self._begin(space, solution)
        self._anneal(space, cooling, budget)
        return self._best()

    def scored(self, space: SearchSpace, solution: Visits) -> Individual:
        """A solution as the annealer takes it in."""
        self._begin(space, solution)
        return self._best()

    def sample_at(
        self, space: SearchSpace, solution: Visits, temperature: float, budget: Budget
    ) -> Individual:
        """A valid solution from the end of a walk, even if worse: one step of a long anneal."""
        self._begin(space, solution)
        self._anneal(space, Cooling(temperature, temperature), budget * 0.85)
        earlier = self._best()
        self._walk.record[VIOLATION] = UNLIMITED
        self._anneal(space, Cooling(temperature, temperature), budget * 0.15)
        later = self._best()
        return later if later.score.violation <= earlier.score.violation else earlier

    def _begin(self, space: SearchSpace, solution: Visits) -> None:
        if space is not self._space:
            self._space, self._walk = space, new_state(space.problem, self._prices)
        begin(space.problem, self._walk, solution)
        self._move(space, 0, 0, 0)

    def _move(self, space: SearchSpace, moves: int, heat: float, spent: float) -> None:
        """Make some moves, when a share of the job is spent. `heat` is a `Cooling`'s."""
        problem, walk, shift = space.problem, self._walk, space.problem.shift
        if problem.balance and moves:
            shortening = spent < _SHORTENING
            shift = min(shift, max(space.floor, int(walk.record[LONGEST]) - shortening))
            # Cheap at first, so that routes can still trade streets, and then steeply dearer.
            pressure = 2 * 500 ** (spent**4 / _SHORTENING**4)
            self._prices[OVERTIME] = pressure if shortening else 20
        temperature = self._unit * heat
        anneal(problem, space.neighbours, walk, moves, temperature, shift, space.floor, self._rng)

    def _anneal(self, space: SearchSpace, cooling: Cooling, budget: Budget) -> None:
        problem, walk, run = space.problem, self._walk, self._run
        moves = int(np.clip(budget.moves / _CHUNKS, *_CHUNK_MOVES))
        meter = Meter(budget, run)
        while True:
            spent = meter.spent
            self._move(space, moves, cooling.at(spent + moves / max(moves, budget.moves)), spent)
            meter.add(moves)
            if meter.spent >= 1:
                break
            if space.whole and moves == _CHUNK_MOVES[1]:
                run.report(self._best())
        if walk.record[VIOLATION]:
            rules = [OVERLOAD, OVERTIME]
            self._prices[rules] = np.minimum(2 * self._prices[rules], problem.no_path / 2)

    def _best(self) -> Individual:
        violation, longest, cost, length = self._walk.record[:4].tolist()
        return Individual(Score(violation, longest, cost), self._walk.best[:length].copy())


def _typical_cost(problem: Problem, tour: Visits) -> float:
    """The mean cost of driving a task and going on to the next."""
    ways = travel_costs(problem, tour[:-1], tour[1:])
    driving = problem.service[tour] - problem.surcharge[tour]
    return max(1.0, float(driving.sum() + ways[ways < problem.no_path].sum()) / len(tour))
