"""One thread's annealing jobs on a rich problem."""

import math
from dataclasses import dataclass

from hgap.solver.kernels.anneal import LONGEST
from hgap.solver.kernels.problem import Visits
from hgap.solver.kernels.soft_constraints import SoftConstraints
from hgap.solver.rich.anneal import RichWalk, anneal, begin, new_rich_walk
from hgap.solver.rich.problem import Calendar, RichProblem
from hgap.solver.rich.routes import FINISH
from hgap.solver.search.annealer import Annealer, SearchSpace

URGENCY = 20
"""While a stage presses, what a unit of the longest span is worth in units of cost."""
REACH = (0.02, 0.7)
"""How far below a typical span the pressure begins, as a share of it: when cold, and when hot."""
COLD, HOT = 0.035, 0.7


@dataclass(frozen=True, kw_only=True)
class RichSpace(SearchSpace):
    rich: RichProblem
    soft: SoftConstraints
    calendar: Calendar
    presses: bool

    @property
    def steered_by(self) -> SoftConstraints:
        return self.soft


class RichAnnealer(Annealer):
    """A span is pressed by its square, so that work flows from long routes to short ones.

    While it is hot, all routes are pressed. As it cools, only the longest are.
    """

    _rich_walk: RichWalk

    def _begin(self, space: SearchSpace, solution: Visits) -> None:
        assert isinstance(space, RichSpace)
        if space is not self._space:
            self._rich_walk = new_rich_walk(space.rich, space.soft, space.calendar, self._prices)
            self._space, self._walk = space, self._rich_walk.plain
        begin(space.rich, self._walk, solution)
        self._move(space, 0, 0, 0)

    def _move(self, space: SearchSpace, moves: int, heat: float, spent: float) -> None:
        assert isinstance(space, RichSpace)
        knee, pressure, temperature = 0, 0.0, self._unit * heat
        if space.presses and moves:
            knee, pressure = self._pressure(space, heat)
            temperature *= URGENCY
        arrays = space.rich, space.neighbours, space.soft, space.calendar, self._rich_walk
        anneal(*arrays, moves, temperature, knee, pressure, space.floor, self._rng)

    def _pressure(self, space: RichSpace, heat: float) -> tuple[int, float]:
        """The typical span is the mean of all vehicles when hot, and the longest when cold."""
        kept, problem = self._walk.kept, space.problem
        spans = kept.cost if problem.balance else self._rich_walk.kept_marks[:, FINISH]
        longest = int(self._walk.record[LONGEST])
        mean = max(longest / 8, spans[kept.size > 0].sum() / problem.vehicles.sum())
        coolness = min(1, max(0, math.log(HOT / heat) / math.log(HOT / COLD)))
        typical = mean + (longest - mean) * coolness**3
        reach = max(1, int(typical * REACH[1] * (REACH[0] / REACH[1]) ** coolness**2))
        return int(typical) - reach, URGENCY / (2 * reach)
