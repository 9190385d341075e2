"""One thread's annealing jobs: the temperature, the penalties, and when to end."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import UNLIMITED, Ints
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.kernels.anneal import (
    LEAST_OVERLOAD,
    LEAST_OVERTIME,
    LOSS,
    MAKESPAN,
    MOST_OVERLOAD,
    MOST_OVERTIME,
    NO_MAKESPAN,
    OVERLOAD,
    OVERTIME,
    PRIZE,
    SCORED_PRIZE,
    VIOLATION,
    Makespan,
    SearchState,
    anneal,
    begin,
    new_state,
)
from hgap.solver.kernels.neighbours import Neighbours
from hgap.solver.kernels.patterns import Calendar
from hgap.solver.kernels.problem import Problem, Visits, giant_tour
from hgap.solver.kernels.rng import new_rng
from hgap.solver.kernels.rules import PACE, Rules
from hgap.solver.kernels.soft_constraints import SoftConstraints
from hgap.solver.kernels.timetables import FINISH, WORKED
from hgap.solver.search.budget import MOVES_PER_SECOND, Budget, Meter
from hgap.solver.search.individual import Individual, Score
from hgap.solver.search.run import Run

URGENCY = 20
"""Where the makespan comes first, how much more a unit of it is worth than its driving costs."""
REACH = (0.02, 0.7)
"""How far below a typical span its penalty begins, as a share of it: when cold, and when hot."""
COLD, HOT = 0.035, 0.7
_CHUNKS, _STEADY_CHUNKS = 10, 4
_CHUNK_MOVES = (100, 10_000)
_BORDER_HEAT = 3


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


class Stakes(NamedTuple):
    """What tasks earn for being served."""

    worth: Ints
    """By visit of the whole."""
    prize: float
    """For a unit of worth."""
    heat: float = 1
    """By which temperatures and first penalties are multiplied."""
    is_strict: bool = False
    """No prize pays for breaking a rule, and no saving for a loss. Otherwise, a solution's score
    is its cost less its prizes."""


@dataclass(frozen=True)
class SearchSpace:
    """A problem that is small enough to anneal."""

    problem: Problem
    rules: Rules | None
    soft: SoftConstraints | None
    calendar: Calendar
    neighbours: Neighbours
    floor: int
    """As a `Goal`'s."""
    whole: bool = False
    """It is no mere region, so its solutions are reported as they come."""
    stakes: Stakes | None = None


class Annealer:
    """Carries the penalties over from one job to the next, since they take long to settle."""

    def __init__(self, encoding: Encoding, first: Visits, run: Run, thread: int) -> None:
        self._run, self._rng, problem = run, new_rng(run.seed, thread + 1), encoding.problem
        self._unit = _typical_cost(encoding, giant_tour(problem, first))
        self._cost_of_time = 1 / float(encoding.rules.rates[0, PACE])
        # The makespan and the rules must outweigh the routes' fixed costs too.
        fixed = float(problem.service[first[first >= problem.first_depot]].sum())
        stakes = 1 + fixed / (self._unit * problem.tasks)
        self._urgency, self._price_of_time = URGENCY * stakes, self._cost_of_time * stakes
        rates = (
            self._unit / max(1.0, problem.demand[: problem.first_site].mean()),
            self._cost_of_time,
        )
        # Spare words keep two threads' penalties off one cache line.
        self._penalties = np.zeros(16)
        self._first_penalties = np.multiply(rates, 5 * stakes)
        self._least_penalties = np.multiply(rates, (0.02, 0.5))
        self._stakes: Stakes | None = None
        self._ceiling = encoding.no_path / 2
        self.forget_penalties()
        self._moves = self._seconds = 0.0
        self._space: SearchSpace | None = None
        self._state: SearchState

    def forget_penalties(self) -> None:
        stakes, first, least = self._stakes, self._first_penalties, self._least_penalties
        self._penalties[PRIZE] = stakes.prize if stakes else 0
        self._penalties[SCORED_PRIZE] = stakes.prize if stakes and not stakes.is_strict else 0
        if stakes and stakes.is_strict:
            first = least = np.full(2, self._most_penalty)
        self._penalties[[OVERLOAD, OVERTIME]] = first * (stakes.heat if stakes else 1)
        self._penalties[[LEAST_OVERLOAD, LEAST_OVERTIME]] = least

    @property
    def _most_penalty(self) -> float:
        """It outweighs any prize."""
        stakes = self._stakes
        return self._ceiling + (self._penalties[PRIZE] * int(stakes.worth.sum()) if stakes else 0)

    @property
    def slowness(self) -> float:
        """How many times longer its moves have taken than a time limit's budget supposes."""
        if self._run.time_limit is None or not self._moves:
            return 1
        return max(1, self._seconds * MOVES_PER_SECOND / self._moves)

    def improve(
        self, space: SearchSpace, solution: Visits, cooling: Cooling, budget: Budget
    ) -> Individual:
        """The best solution of an anneal."""
        self._begin(space, solution)
        self._anneal(space, cooling, budget)
        return self._best()

    def scored(self, space: SearchSpace, solution: Visits) -> Individual:
        """A solution as the annealer takes it in, with its routes oriented."""
        self._begin(space, solution)
        return self._best()

    def sample_at(
        self, space: SearchSpace, solution: Visits, temperature: float, budget: Budget
    ) -> Individual:
        """A valid solution from the end of a walk, even if worse: one step of a long anneal."""
        self._begin(space, solution)
        self._anneal(space, Cooling(temperature, temperature), budget * 0.85)
        earlier = self._best()
        self._state.record[VIOLATION] = UNLIMITED
        self._anneal(space, Cooling(temperature, temperature), budget * 0.15)
        later = self._best()
        return later if later.score.violation <= earlier.score.violation else earlier

    def seek(
        self, space: SearchSpace, solution: Visits, heat: float, budget: Budget, sternness: float
    ) -> Individual:
        """One step towards a valid solution: the best that it meets, or else the walk's last.

        A penalty that rose for as long as routes are late would freeze the walk. So overtime pays
        no more than `sternness` times what the time costs.
        """
        self._begin(space, solution)
        self._penalties[MOST_OVERTIME] = sternness * self._price_of_time
        self._anneal(space, Cooling(heat, heat), budget)
        if self._state.record[VIOLATION]:
            self._state.record[VIOLATION] = UNLIMITED
            self._move(space, 0, 0)
        return self._best()

    def _begin(self, space: SearchSpace, solution: Visits) -> None:
        if space is not self._space:
            arrays = space.problem, space.rules, space.soft, space.calendar
            self._state = new_state(*arrays, self._penalties, space.neighbours.is_directed)
            self._space = space
        if space.stakes is not self._stakes:
            self._stakes = space.stakes
            self.forget_penalties()
        self._penalties[[MOST_OVERLOAD, MOST_OVERTIME]] = self._most_penalty
        begin(space.problem, self._state, solution)
        self._move(space, 0, 0)

    def _move(self, space: SearchSpace, moves: int, heat: float) -> None:
        """`heat` is a `Cooling`'s."""
        makespan, temperature = Makespan(space.floor), self._unit * heat
        temperature *= space.stakes.heat if space.stakes else 1
        if space.floor != NO_MAKESPAN and moves:
            makespan, temperature = self._makespan(space, heat), temperature * self._urgency
        arrays = space.problem, space.rules, space.neighbours, self._state
        anneal(*arrays, moves, temperature, makespan, self._rng)

    def _makespan(self, space: SearchSpace, heat: float) -> Makespan:
        """A span pays by its square, so that work flows from long routes to short ones.

        The typical span is the mean of all vehicles when hot, and the longest when cold.
        """
        kept, longest = self._state.kept, int(self._state.record[MAKESPAN])
        by_finish = space.rules is not None and space.rules.has_targets
        spans = kept.times.totals[:, FINISH if by_finish else WORKED] if space.rules else kept.cost
        mean = max(longest / 8, spans[kept.size > 0].sum() / space.problem.available.sum())
        coolness = min(1, max(0, math.log(HOT / heat) / math.log(HOT / COLD)))
        typical = mean + (longest - mean) * coolness**3
        reach = max(1, int(typical * REACH[1] * (REACH[0] / REACH[1]) ** coolness**2))
        weight = self._urgency * self._cost_of_time / (2 * reach)
        weights = (0.0, weight) if by_finish else (weight, 0.0)
        return Makespan(space.floor, int(typical) - reach, *weights)

    def _anneal(self, space: SearchSpace, cooling: Cooling, budget: Budget) -> None:
        chunks = _CHUNKS if cooling.hot > cooling.cold else _STEADY_CHUNKS
        moves = int(min(max(budget.moves / chunks, _CHUNK_MOVES[0]), _CHUNK_MOVES[1]))
        meter, began = Meter(budget, self._run), self._run.seconds
        while True:
            self._move(space, moves, cooling.at(meter.spent + moves / max(moves, budget.moves)))
            meter.add(moves)
            if meter.spent >= 1:
                break
            if space.whole and moves == _CHUNK_MOVES[1]:
                self._run.report(self._best())
        self._moves, self._seconds = (
            self._moves + meter.moves,
            self._seconds + self._run.seconds - began,
        )
        if self._state.record[VIOLATION]:
            both = [OVERLOAD, OVERTIME]
            self._penalties[both] = np.minimum(2 * self._penalties[both], self._most_penalty)

    def _best(self) -> Individual:
        violation, makespan, cost, length = self._state.record[:4].tolist()
        losses = (int(self._state.record[LOSS]),) if self._stakes else ()
        score = Score(violation, losses, makespan=makespan, cost=cost)
        return Individual(score, self._state.best[:length].copy())


def _typical_cost(encoding: Encoding, tour: Visits) -> float:
    """The mean cost of driving a task and going on to the next."""
    if not len(tour):
        return max(1.0, float(encoding.arcs.cost[encoding.tasks.arcs].mean()))
    onward = encoding.legs(0, tour[:-1], tour[1:]).cost
    driving = encoding.arcs.cost[encoding.tasks.arcs[tour]]
    return max(1.0, float(driving.sum() + onward[onward < encoding.no_path].sum()) / len(tour))
