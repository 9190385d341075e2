"""What a search shares with the thread that watches it."""

import math
import threading
import time
from collections.abc import Callable

import numpy as np

from hgap.model import Sample, Settings
from hgap.solver.encoding.scaling import Scale
from hgap.solver.kernels.problem import Visits
from hgap.solver.search.individual import Individual

_MOST_SAMPLES = 1000
_POLL_SECONDS = 0.05
_COSTING_SHARE = 0.03
"""Of the time, at most, goes into finding what solutions cost without their penalties."""


class Run:
    """One search's settings, clock, visit signal, best solution and cost curve."""

    def __init__(self, settings: Settings, threads: int, costs: Scale, started: float) -> None:
        self.params, self.seed = settings.params, settings.seed
        self.time_limit = settings.time_limit
        self.threads, self.is_tidy = threads, settings.style == "tidy"
        self.effort = 1.0
        """With no time limit, the share of the usual moves that it makes."""
        self.is_fresh = False
        """No plan was given, so a start that an earlier phase made is not worth preserving."""
        self.halt = np.zeros(1, bool)
        """An array, so that kernels can read it."""
        self.best: Individual | None = None
        self.restart = 0
        self.fraction = 0.0
        self.compile: Callable[[], object] | None = None
        """Readies the kernels that improve a first plan."""
        self._costs = costs
        self._clock: tuple[float, float | None] = started, None
        """When it started, and when it was paused."""
        self._lock = threading.Lock()
        self._samples: list[Sample] = []
        self._latest: Sample | None = None
        self._interval = 0.002
        self._mean = 0.0
        self.stage = 0.0, 1.0
        """The shares of the whole budget at which this search begins and ends."""
        self.shown: tuple[Individual, int] | None = None
        """The solution at the end of the cost curve, and the cost of its plan."""
        self.ceiling = math.inf
        """A solution whose plan costs more is not shown, unless it is a phase's first."""
        self.judge: Callable[[Individual], Individual] | None = None
        """Scores what is reported, where a search's stages each aim at a part of the objective."""
        self._whole_time, self._due = settings.time_limit, 0.0
        self._above_cost: Callable[[Visits], int] | None = None

    def begin_phase(
        self, stage: tuple[float, float], costs: Scale, above_cost: Callable[[Visits], int] | None
    ) -> None:
        """Search anew, on one clock and curve. `above_cost` is a score less its plan's cost."""
        self.stage, self._costs, self._above_cost = stage, costs, above_cost
        self.time_limit = self._whole_time and self._whole_time * stage[1]
        self.best = self.shown = self.judge = None
        self.halt[0], self.fraction, self._mean, self._due = False, 0, 0, 0

    @property
    def done(self) -> float:
        """The share of the whole budget that is spent."""
        by_time = self.seconds / self._whole_time if self._whole_time else 0
        begin, end = self.stage
        return min(1, max(begin + self.fraction * (end - begin), by_time))

    @property
    def seconds(self) -> float:
        started, paused = self._clock
        return (paused or time.perf_counter()) - started

    def wait_for_kernels(self) -> None:
        """Until they are compiled or the run is halted. Its clock stands still meanwhile."""
        if self.compile is None or self.halted:
            return
        started, paused = self._clock = self._clock[0], time.perf_counter()
        thread = threading.Thread(target=self.compile, name="hgap-compile")
        thread.start()
        while thread.is_alive() and not self.halt[0]:
            thread.join(_POLL_SECONDS)
        self._clock = started + time.perf_counter() - paused, None

    @property
    def halted(self) -> bool:
        if self.time_limit is not None and self.seconds >= self.time_limit:
            self.halt[0] = True
        return bool(self.halt[0])

    @property
    def valid(self) -> Individual | None:
        """The best individual, if it keeps every rule."""
        best = self.best
        return best if best and not best.score.violation else None

    @property
    def history(self) -> tuple[Sample, ...]:
        with self._lock:
            if self._latest is None or self._latest is self._samples[-1]:
                return tuple(self._samples)
            return (*self._samples, self._latest)

    def report(self, individual: Individual, mean: float | None = None) -> None:
        """Keep a solution if it is the best so far, and add to the curve.

        A search with a population gives its mean cost, which stands until it gives another.
        """
        if self.judge:
            said, individual = individual.score.cost, self.judge(individual)
            mean = mean and mean - said + individual.score.cost
        with self._lock:
            if self.best is None or individual.score < self.best.score:
                self.best = individual
            if self.best.score.violation:
                return
            cost = self._show(self.best)
            best, above = self.best.score.cost, self.best.score.cost - cost
            if mean is None:
                mean = self._mean or (best if individual.score.violation else individual.score.cost)
            else:
                self._mean = mean
            real = self._costs.real
            sample = self._latest = Sample(
                self.seconds, min(real(cost), self.ceiling), real(mean - above), self.restart
            )
            last = self._samples[-1] if self._samples else None
            if (
                not last
                or last.restart != self.restart
                or sample.seconds > last.seconds + self._interval
            ):
                self._samples.append(sample)
            if len(self._samples) > _MOST_SAMPLES:
                self._samples = self._samples[::2]
                self._interval = 2 * sample.seconds / _MOST_SAMPLES

    def settle_for(self, individual: Individual) -> None:
        """Take a valid solution as the best, though another has scored better."""
        individual = self.judge(individual) if self.judge else individual
        with self._lock:
            self.best = individual
        self.report(individual)

    def _show(self, best: Individual) -> int:
        if self._above_cost is None:
            self.shown = best, best.score.cost
        elif self.shown is None or (self.shown[0] is not best and self.seconds >= self._due):
            began = self.seconds
            cost = best.score.cost - self._above_cost(best.solution)
            if self.shown is None or self._costs.real(cost) <= self.ceiling:
                self.shown = best, cost
            self._due = began + (self.seconds - began) / _COSTING_SHARE
        return self.shown[1]
