"""The cutting-plane loop: solve, find violated cuts, add them."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from hgap.bounds import first_order, separation
from hgap.bounds.first_order import FirstOrder
from hgap.bounds.relaxation import Cuts, Relaxation
from hgap.bounds.relaxing import relax
from hgap.bounds.separation import Separator
from hgap.bounds.simplex import Simplex
from hgap.model import Instance
from hgap.model.costing import Costing

PATIENCE = 8
"""The search for cuts is random, so it is given up only after up to so many failures in a row."""
MOST_FOR_SIMPLEX_ALONE = 500
"""In links. Above this, the first-order method goes first."""
MOST_FOR_SIMPLEX = 1500
FRUITLESS_ROUNDS = 15
"""The first-order method is never quite done. It gives way to the simplex method once so many
rounds have raised the bound by less than `NOTABLE` of it. Alone, it waits four times as long."""
NOTABLE = 1e-5


def warm_up() -> None:
    """Compile all kernels, or load them."""
    separation.warm_up()
    first_order.warm_up()


def raise_bound(
    instance: Instance,
    costing: Costing,
    time_limit: float,
    on_progress: Callable[[float], None],
    stop: Event,
) -> float:
    """Raise the bound until the time is up, `stop` is set, or the relaxation is solved."""
    started = time.monotonic()
    rounds = _Rounds(relax(instance, costing), on_progress, stop)
    time_limit -= time.monotonic() - started
    if time_limit > 0 and rounds.links and not stop.is_set():
        rounds.run(time_limit)
    return rounds.best


class _Rounds:
    def __init__(
        self, relaxation: Relaxation, on_progress: Callable[[float], None], stop: Event
    ) -> None:
        self._relaxation, self._on_progress, self._stop = relaxation, on_progress, stop
        self._separator = Separator(relaxation, lambda: self._seconds_left() <= 0)
        self._deadline = 0.0
        self.links = len(relaxation.links)
        self.best = relaxation.total_cost(0)
        on_progress(self.best)

    def run(self, seconds: float) -> None:
        separation.warm_up()
        if rough_first := self.links > MOST_FOR_SIMPLEX_ALONE:
            first_order.warm_up()
        self._deadline = time.monotonic() + seconds
        if self.links > MOST_FOR_SIMPLEX:
            self._approach(4 * FRUITLESS_ROUNDS)
            return
        cuts = self._approach(FRUITLESS_ROUNDS) if rough_first else self._relaxation.no_cuts
        if self._seconds_left() > 0:
            self._finish(cuts)

    def _approach(self, patience: int) -> Cuts:
        """Add rounds of cuts to rough solutions. Returns those that are of use at the end."""
        program = FirstOrder(self._relaxation, self._report, self._seconds_left)
        to_beat, fruitless = self.best, 0
        while fruitless < patience and (solution := program.solve()) is not None:
            cuts = self._separator.violated(solution, program.cuts)
            if self._seconds_left() > 0:
                program.add(cuts)
            fruitless += 1
            if self.best > to_beat:
                to_beat, fruitless = self.best * (1 + NOTABLE), 0
        return program.cuts

    def _finish(self, cuts: Cuts) -> None:
        """Solve the linear program exactly, and then the integer one."""
        # HiGHS's first run on a thread fixes its number of workers there, and a later run that
        # asks for another number fails. So it never runs on the caller's.
        with ThreadPoolExecutor(1, "hgap-highs") as thread:
            program = Simplex(self._relaxation, self._report, self._seconds_left, thread)
            program.add(cuts)
            if self._cut(program):
                program.require_whole_passes()
                self._cut(program)

    def _cut(self, program: Simplex) -> bool:
        """Add rounds of cuts. Returns whether it ended for want of cuts, rather than of time."""
        patience = min(PATIENCE, 1 + self._relaxation.size // 5)
        while (solution := program.solve()) is not None:
            tries = (self._separator.violated(solution, program.cuts) for _ in range(patience))
            cuts = next((cuts for cuts in tries if len(cuts.least)), None)
            if cuts is None:
                return self._seconds_left() > 0
            program.add(cuts)
        return False

    def _seconds_left(self) -> float:
        return 0 if self._stop.is_set() else self._deadline - time.monotonic()

    def _report(self, deadhead_cost: float) -> None:
        if (proved := self._relaxation.total_cost(deadhead_cost)) > self.best:
            self.best = proved
            self._on_progress(proved)
