"""How much searching there is to share out: seconds under a time limit, and moves without one."""

from dataclasses import dataclass

from hgap.model import Instance
from hgap.solver.search.run import Run

_DEFAULT_ITERATIONS = 6000
_TINY, _SMALL = 50, 300
_TIDY_SHARE = 0.75
"""A tidy move takes longer, and a tidy search should not."""
MOVES_PER_SECOND = 350_000
"""A rough figure, used only to choose how many anneals to make. Each then ends by the clock."""


@dataclass(frozen=True)
class Budget:
    """One thread's share."""

    moves: float
    seconds: float | None

    def __mul__(self, share: float) -> "Budget":
        return Budget(self.moves * share, None if self.seconds is None else self.seconds * share)

    def part(self, moves: float, *, most: float = 1) -> "Budget":
        """The part that is worth so many moves, or the given share if that is less."""
        return self * min(most, moves / max(1, self.moves))


def whole_budget(tasks: int, run: Run) -> Budget:
    if run.time_limit is not None:
        seconds = max(0.0, run.time_limit - run.seconds)
        return Budget(seconds * MOVES_PER_SECOND, seconds)
    length = run.params.ni * (1 + run.params.nr) / _DEFAULT_ITERATIONS
    length *= (run.stage[1] - run.stage[0]) * (_TIDY_SHARE if run.is_tidy else 1)
    length *= run.effort
    # Seconds for a village, a minute or two for a city.
    moves = max(60_000, min(160 * tasks**2, 8000 * tasks, 1_000_000 + 1500 * tasks))
    return Budget(length * moves, None)


def effort_for(instance: Instance) -> float:
    """A street's passes tie with one another, so their moves are slow, and fewer are needed."""
    fleet = instance.fleet
    has_passes = fleet.passes or fleet.one_side or any(street.passes for street in instance.streets)
    tasks = len(instance.tasks)
    effort = len(instance.tasks_by_item) / tasks if has_passes and tasks > _TINY else 1
    # Each of these makes a move take about twice as long.
    slow = fleet.one_side and fleet.week, any(site.window for site in instance.openings.values())
    return effort / 2 ** sum(map(bool, slow)) if tasks > _SMALL else effort


class Meter:
    """Says what share of a budget is spent."""

    def __init__(self, budget: Budget, run: Run) -> None:
        self._budget, self._run, self._started, self.moves = budget, run, run.seconds, 0.0

    def add(self, moves: float) -> None:
        self.moves += max(1, moves)

    @property
    def spent(self) -> float:
        if self._run.halted or self._budget.moves <= 0:
            return 1
        if self._budget.seconds:
            return (self._run.seconds - self._started) / self._budget.seconds
        return self.moves / self._budget.moves
