"""The cutting-plane loop: solve, find violated cuts, add them."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from hgap.bounds.relaxation import Relaxation, relax
from hgap.bounds.separation import Separator, warm_up
from hgap.bounds.simplex import Simplex
from hgap.model import Instance

PATIENCE = 8
"""The search for cuts is random, so it is given up only after up to so many failures in a row."""
SMALL = 1500
"""In links. Up to here, flows are always quick and the integer program is worth a try."""
MOST_FOR_FLOWS = 30_000


def raise_bound(
    instance: Instance, time_limit: float, on_progress: Callable[[float], None], stop: Event
) -> float:
    """Raise the bound until the time is up, `stop` is set, or the relaxation is solved."""
    started = time.monotonic()
    rounds = _Rounds(relax(instance), on_progress, stop)
    time_limit -= time.monotonic() - started
    if time_limit > 0 and rounds.links and not stop.is_set():
        warm_up()
        with rounds.thread:
            rounds.run(time_limit)
    return rounds.best


class _Rounds:
    def __init__(
        self, relaxation: Relaxation, on_progress: Callable[[float], None], stop: Event
    ) -> None:
        self._relaxation, self._on_progress, self._stop = relaxation, on_progress, stop
        self._separator = Separator(relaxation, lambda: self._seconds_left() <= 0)
        self._deadline = 0.0
        self.thread = ThreadPoolExecutor(1, "hgap-highs")
        """HiGHS's first run on a thread fixes its number of workers there, and a later run that
        asks for another number fails. So it never runs on the caller's."""
        self.links = len(relaxation.links)
        self.best = relaxation.total_cost(0)
        on_progress(self.best)

    def run(self, seconds: float) -> None:
        started = time.monotonic()
        program = self._program()
        if self.links <= SMALL:
            program.add_flows()
        elif self.links <= MOST_FOR_FLOWS:
            # Flows save hundreds of rounds on a rural network, but on a dense one their first
            # solution may never come. So cuts alone go first, and go on if the flows are late.
            self._deadline = started + min(0.15 * seconds, 2)
            self._cut(program)
            self._deadline = started + 0.6 * seconds
            program = self._with_flows_in_time() or program
        self._deadline = started + seconds
        if self._cut(program) and self.links <= SMALL:
            program.require_whole_passes()
            self._cut(program)

    def _with_flows_in_time(self) -> Simplex | None:
        if self._seconds_left() <= 0:
            return None
        program = self._program()
        program.add_flows()
        return None if program.solve() is None else program

    def _cut(self, program: Simplex) -> bool:
        """Add rounds of cuts. Returns whether it ended for want of cuts, rather than of time."""
        patience = min(PATIENCE, 1 + self._relaxation.size // 5)
        while (deadhead := program.solve()) is not None:
            tries = (self._separator.violated(deadhead, program.cuts) for _ in range(patience))
            cuts = next((cuts for cuts in tries if len(cuts.least)), None)
            if cuts is None:
                return self._seconds_left() > 0
            program.add(cuts)
        return False

    def _program(self) -> Simplex:
        return Simplex(self._relaxation, self._report, self._seconds_left, self.thread)

    def _seconds_left(self) -> float:
        return 0 if self._stop.is_set() else self._deadline - time.monotonic()

    def _report(self, deadhead_cost: float) -> None:
        if (proved := self._relaxation.total_cost(deadhead_cost)) > self.best:
            self.best = proved
            self._on_progress(proved)
