"""Experiments that a page or a command can watch and stop, on its threads or on a cluster."""

import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from threading import Event
from typing import NamedTuple

from hgap.experiments.cluster import Cluster
from hgap.experiments.objective import PlanFigures, first_figure
from hgap.experiments.trials import Outcome, searched
from hgap.model import Instance, Progress, Result, Settings
from hgap.model.plan import objective_value
from hgap.solver import solve_with


class Trial(NamedTuple):
    """A run to be made. Trials with the same label differ only in their seed."""

    label: str
    instance: Instance
    settings: Settings
    search: Callable[..., Result] = solve_with
    """It is called as `solve_with` is, and for a cluster must be one that can be pickled."""


class Summary(NamedTuple):
    """The finished trials of one label."""

    label: str
    values: list[float]
    """What each plan is judged by: the figure that the objective puts first."""
    seconds: float
    """The mean time of a run."""

    @property
    def best(self) -> float:
        return min(self.values)

    @property
    def mean(self) -> float:
        return statistics.fmean(self.values)

    @property
    def worst(self) -> float:
        return max(self.values)

    @property
    def spread(self) -> float | None:
        """The sample standard deviation, which one run does not have."""
        return statistics.stdev(self.values) if len(self.values) > 1 else None


class Study:
    """Trials and their outcomes so far. Any thread may look at it while it runs."""

    def __init__(self, trials: Sequence[Trial]) -> None:
        self.trials = [t._replace(settings=replace(t.settings, threads=1)) for t in trials]
        self.outcomes: list[Outcome | None] = [None] * len(trials)
        self.figures: list[PlanFigures | None] = [None] * len(trials)
        self._fractions = [0.0] * len(trials)

    @property
    def fraction(self) -> float:
        """How much is done, from 0 to 1."""
        return statistics.fmean(self._fractions)

    @property
    def finished(self) -> list[tuple[Trial, Outcome]]:
        pairs = zip(self.trials, self.outcomes, strict=True)
        return [(trial, outcome) for trial, outcome in pairs if outcome is not None]

    def value(self, index: int) -> float | None:
        """The figure of a trial's plan that its objective puts first."""
        outcome = self.outcomes[index]
        return outcome and first_figure(self.trials[index].instance, outcome, self.figures[index])

    def conduct(
        self, threads: int, stop: Event, on_result: Callable[[Trial, Result], object] | None = None
    ) -> tuple[Trial, Result] | None:
        """Run the trials, one a thread, and give the best.

        A run that `stop` cuts short would mislead, and is dropped.
        """
        best = None
        for index, result in self.results(threads, stop):
            trial = self.trials[index]
            if result and on_result:
                on_result(trial, result)
            if result and (
                best is None or objective_value(result.plan) < objective_value(best[1].plan)
            ):
                best = trial, result
        return best

    def results(
        self, threads: int, stop: Event, cluster: Cluster | None = None
    ) -> Iterator[tuple[int, Result | None]]:
        """Run the trials, and give those that end, in their order. A failure has its outcome."""
        slots = max(cluster.slots(), 1) if cluster else threads
        pool = ThreadPoolExecutor(slots, "hgap-study")
        try:
            tried = pool.map(partial(self._try, stop, cluster), range(len(self.trials)))
            for index, result in enumerate(tried):
                if self.outcomes[index]:
                    yield index, result
        finally:
            pool.shutdown(cancel_futures=True)

    def _try(self, stop: Event, cluster: Cluster | None, index: int) -> Result | None:
        def advance(progress: Progress) -> None:
            self._fractions[index] = progress.fraction

        if stop.is_set():
            return None
        _, instance, settings, search = self.trials[index]
        if cluster:
            answer = cluster.search(search, instance, settings, stop)
        else:
            answer = searched(search, instance, settings, on_progress=advance, stop=stop)
        if stop.is_set():
            return None
        if isinstance(answer, Outcome):
            self.outcomes[index], self._fractions[index] = answer, 1
            return None
        self.figures[index] = PlanFigures.of(answer.plan)
        # Pages show how long the longest route takes, and not what it costs.
        self.outcomes[index] = Outcome.of(answer)._replace(longest=answer.plan.makespan)
        self._fractions[index] = 1
        return answer

    def summaries(self) -> list[Summary]:
        """A summary for each label that has a plan, in the order of the trials."""
        values, seconds = defaultdict(list), defaultdict(list)
        for index, (trial, outcome) in enumerate(zip(self.trials, self.outcomes, strict=True)):
            if outcome and (value := self.value(index)) is not None:
                values[trial.label].append(value)
                seconds[trial.label].append(outcome.seconds or 0)
        labels = dict.fromkeys(trial.label for trial in self.trials if trial.label in values)
        return [Summary(name, values[name], statistics.fmean(seconds[name])) for name in labels]
