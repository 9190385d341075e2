"""Run a search in a thread of its own, and watch over it."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial

from hgap.editing.succession import labelled
from hgap.model import Plan, Progress, check
from hgap.model.plan import objective_value
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.encoding.plans import above_cost, plan_of, scores_its_cost
from hgap.solver.runtime.compiling import compile_for
from hgap.solver.runtime.methods import search
from hgap.solver.search.individual import Individual
from hgap.solver.search.run import Run

_POLL_SECONDS = 0.02
_PROGRESS_SECONDS = 0.25


class Watcher:
    """`earlier` is the plan whose names and numbers the routes take. None is shown that is worse
    than the `given` one.
    """

    def __init__(
        self,
        run: Run,
        earlier: Plan | None,
        given: Plan | None,
        on_progress: Callable[[Progress], object] | None,
        stop: threading.Event | None,
    ) -> None:
        self._run, self._earlier, self._on_progress, self._stop = run, earlier, on_progress, stop
        self._given = given
        self._cost: float | None = None
        self._plan: Callable[[], Plan | None] = lambda: None
        self._last: tuple[Individual, Plan] | None = None

    @property
    def is_stopped(self) -> bool:
        return bool(self._stop and self._stop.is_set())

    def search(self, encoding: Encoding, start: Plan | None, stage: tuple[float, float]) -> None:
        run = self._run
        extra = None if scores_its_cost(encoding) else partial(above_cost, encoding)
        run.begin_phase(stage, encoding.weights.costs, extra)
        run.compile = partial(compile_for, encoding, run.params.method)
        with ThreadPoolExecutor(1, "hgap-search") as pool:
            searching = pool.submit(search, encoding, start, run)
            try:
                due = 0.0
                while not wait([searching], _POLL_SECONDS).done:
                    if run.halted or self.is_stopped:
                        run.halt[0] = True
                    elif self._on_progress and time.monotonic() >= due and run.best:
                        due = time.monotonic() + _PROGRESS_SECONDS
                        self._on_progress(self._progress(encoding))
            finally:
                run.halt[0] = True
            searching.result()

    def _progress(self, encoding: Encoding) -> Progress:
        run = self._run
        if shown := run.shown:
            self._cost = min(encoding.weights.costs.real(shown[1]), run.ceiling)
            self._plan = partial(self._plan_of, encoding, shown[0])
        return Progress(run.seconds, run.done, run.restart, self._cost, run.history, self._plan)

    def _plan_of(self, encoding: Encoding, individual: Individual) -> Plan:
        """The last is remembered, since watchers ask repeatedly."""
        last = self._last
        if last is None or last[0] is not individual:
            plan = labelled(
                plan_of(encoding, individual.solution), self._earlier, encoding.preferences.firm
            )
            check(plan)
            plan = min(filter(None, (plan, self._given)), key=objective_value)
            last = self._last = individual, plan
        return last[1]
