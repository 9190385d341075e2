"""The steps of the bound: rounds of cuts, then the integer program and the routes in turns."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from threading import Event

from hgap.bounds import first_order, pricing, separation
from hgap.bounds.branching import Tree
from hgap.bounds.first_order import FirstOrder
from hgap.bounds.relaxation import Cuts, Relaxation
from hgap.bounds.relaxing import relax
from hgap.bounds.route_model import RouteModel, route_model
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
FIRST_TURN, TURN = 0.5, 4.0
"""In seconds: the integer program's first turn, in which most end, and the next ones."""
MOST_FOR_QUICK_ROUTES, LONG_FIRST_TURN = 250, 12.0
"""With more tasks the routes are slow to prove anything, so that first turn is long."""


def warm_up() -> None:
    """Compile all kernels, or load them."""
    separation.warm_up()
    first_order.warm_up()
    pricing.warm_up()


def raise_bound(
    instance: Instance,
    costing: Costing,
    time_limit: float,
    on_progress: Callable[[float], None],
    stop: Event,
    on_routes: Callable[[], None],
) -> float:
    """Raise the bound until the time is up, `stop` is set, or the relaxation is solved."""
    started = time.monotonic()
    rounds = _Rounds(instance, costing, on_progress, stop, on_routes)
    time_limit -= time.monotonic() - started
    if time_limit > 0 and not stop.is_set():
        rounds.run(time_limit)
    return rounds.best


class _Rounds:
    def __init__(
        self,
        instance: Instance,
        costing: Costing,
        on_progress: Callable[[float], None],
        stop: Event,
        on_routes: Callable[[], None],
    ) -> None:
        self._instance, self._costing = instance, costing
        self._on_progress, self._stop, self._on_routes = on_progress, stop, on_routes
        self._relaxation = relaxation = relax(instance, costing)
        self._separator = Separator(relaxation, self._is_over)
        self._deadline, self._end_of_turn = 0.0, math.inf
        self.links = len(relaxation.links)
        self.best = relaxation.total_cost(0)
        on_progress(self.best)

    def run(self, seconds: float) -> None:
        if not self.links and not route_model(self._instance, self._costing):
            return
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
        """Solve the linear program exactly, and then the integer one and that of the routes."""
        # HiGHS's first run on a thread fixes its number of workers there, and a later run that
        # asks for another number fails. So it never runs on the caller's.
        with ThreadPoolExecutor(1, "hgap-highs") as thread:
            unfinished = None
            if self.links:
                unfinished = Simplex(self._relaxation, self._report, self._seconds_left, thread)
                unfinished.add(cuts)
                if not self._cut(unfinished, self._separator):
                    return
                cuts = unfinished.cuts
                unfinished.require_whole_passes()
            model = route_model(self._instance, self._costing)
            self._take_turns(unfinished, self._routes(model, cuts, thread) if model else None)

    def _take_turns(self, whole: Simplex | None, routes: Iterator[None] | None) -> None:
        """Either may prove more. The routes keep the turn for as long as they raise the bound."""
        is_quick = len(self._instance.tasks) <= MOST_FOR_QUICK_ROUTES
        seconds = FIRST_TURN if is_quick else LONG_FIRST_TURN
        while (whole or routes) and not self._is_over():
            if whole:
                self._end_of_turn = time.monotonic() + (seconds if routes else math.inf)
                is_solved = self._cut(whole, self._separator)
                whole = None if is_solved or not self._is_over() else whole
                self._end_of_turn = math.inf
            seconds = max(TURN, 2 * seconds)
            if routes and not self._take_turn(routes, seconds):
                routes = None

    def _take_turn(self, routes: Iterator[None], seconds: float) -> bool:
        """Go on until so many seconds have brought no rise. Returns whether there is more to do."""
        best, until = self.best, self._seconds_left() - seconds
        for _ in routes:
            if self.best > best:
                best, until = self.best, self._seconds_left() - seconds
            if self._seconds_left() < until:
                return True
        return False

    def _routes(self, model: RouteModel, cuts: Cuts, thread: Executor) -> Iterator[None]:
        """Bring the cuts to the unfolded network, solve their program there, and start from it."""
        if self._is_over():
            return
        self._on_routes()
        started = time.monotonic()
        pricing.warm_up()
        self._deadline += time.monotonic() - started
        unfolded = model.relaxation
        report = partial(self._report, relaxation=unfolded)
        program = Simplex(unfolded, report, self._seconds_left, thread)
        program.add(unfolded.cuts_like(cuts, self._relaxation))
        if self._cut(program, Separator(unfolded, self._is_over)):
            tree = Tree(model, report, self._seconds_left, thread)
            yield from tree.grow(program.cuts, program.prices, unfolded.deadhead_cost(self.best))

    def _cut(self, program: Simplex, separator: Separator) -> bool:
        """Add rounds of cuts. Returns whether it ended for want of cuts, rather than of time."""
        patience = min(PATIENCE, 1 + self._relaxation.size // 5)
        while (solution := program.solve()) is not None:
            tries = (separator.violated(solution, program.cuts) for _ in range(patience))
            cuts = next((cuts for cuts in tries if len(cuts.least)), None)
            if cuts is None:
                return self._seconds_left() > 0
            program.add(cuts)
        return False

    def _seconds_left(self) -> float:
        end = min(self._deadline, self._end_of_turn)
        return 0 if self._stop.is_set() else end - time.monotonic()

    def _is_over(self) -> bool:
        return self._seconds_left() <= 0

    def _report(self, deadhead_cost: float, relaxation: Relaxation | None = None) -> None:
        if (proved := (relaxation or self._relaxation).total_cost(deadhead_cost)) > self.best:
            self.best = proved
            self._on_progress(proved)
