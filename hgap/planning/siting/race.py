"""Searches for several choices of places, on one budget and one curve."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from hgap.model import InputError, Instance, NoPlanError, Plan, Progress, Result, Sample, Settings
from hgap.model.check import violations
from hgap.model.plan import objective_value
from hgap.model.rules.best_effort import ranks_among
from hgap.model.skipping import length_of
from hgap.solver import solve_with

_ORDINARY_RUNS = 3
"""With no time limit, the whole budget is that of so many."""
_SEED_STEP = 1_000_003
"""Keeps those seeds apart from a user's next ones."""


class Entry(NamedTuple):
    """What the searches for one choice have come to."""

    rank: tuple[float, ...]
    """Less is better."""
    instance: Instance
    result: Result | None = None
    error: InputError | None = None

    @property
    def is_hopeless(self) -> bool:
        """More time would not give it a plan."""
        return self.error is not None and getattr(self.error, "proved", True)


class Race:
    """`work` has all that is to be served. A choice that reaches less of it ranks lower."""

    def __init__(
        self,
        work: Instance,
        settings: Settings,
        keep: Plan | None,
        on_progress: Callable[[Progress], object] | None,
        stop: threading.Event | None,
    ) -> None:
        self._work, self.settings, self._keep = work, settings, keep
        self._on_progress, self._stop = on_progress, stop
        self._started, self._shares = time.perf_counter(), 0.0
        self._leader: Entry | None = None
        self._has_ended = False
        self.history: tuple[Sample, ...] = ()

    @property
    def seconds(self) -> float:
        """Compilation apart."""
        return time.perf_counter() - self._started

    @property
    def spent(self) -> float:
        """The share of the budget."""
        limit = self.settings.time_limit
        return self._shares if limit is None else self.seconds / max(limit, 1e-9)

    @property
    def is_over(self) -> bool:
        return self._has_ended or self.spent >= 1 or bool(self._stop and self._stop.is_set())

    @property
    def leader(self) -> Plan | None:
        """The best plan so far."""
        return self._leader.result.plan if self._leader and self._leader.result else None

    def run(
        self,
        entry: Entry,
        share: float,
        *,
        effort: float = 0,
        turn: int = 0,
        is_last: bool = False,
        is_shown: bool = True,
    ) -> Entry:
        """Search on from where an entry stands. Only the last search has the user's style.

        With no time limit, `effort` is the least share of an ordinary run that it makes.
        Each `turn` has another seed.
        """
        settings = replace(self.settings, seed=(self.settings.seed + turn * _SEED_STEP) % 2**63)
        limit = settings.time_limit
        if limit is None:
            ni = settings.params.ni * (1 if is_last else max(effort, share * _ORDINARY_RUNS))
            settings = replace(settings, params=replace(settings.params, ni=math.ceil(ni)))
        else:
            settings = replace(settings, time_limit=max(0, share) * limit)
        settings = settings if is_last else replace(settings, style="cheapest")
        # A plan to start from is never made dearer, and a compact one is.
        start = entry.result.plan if entry.result and settings.style != "tidy" else None
        warm = getattr(entry.error, "nearest", None)
        began, before = self.seconds, min(1, self.spent)

        def watch(progress: Progress) -> None:
            self._started += self.seconds - began - progress.seconds
            if is_shown:
                self._tell(progress, before + max(0, share) * progress.fraction, is_last)

        try:
            result = solve_with(
                entry.instance,
                settings,
                start=start,
                warm=warm,
                keep=self._keep,
                on_progress=watch,
                stop=self._stop,
            )
            entry = Entry(self._rank(result.plan), entry.instance, result)
        except InputError as error:
            entry = entry if entry.result else _failed(entry.instance, error)
        if not entry.is_hopeless:
            self._shares, self._has_ended = self._shares + share, is_last
        if is_shown and entry.result and (self._leader is None or entry.rank < self._leader.rank):
            self._leader = entry
        return entry

    def _rank(self, plan: Plan) -> tuple[float, ...]:
        instance, work = plan.instance, self._work
        if instance.fleet.best_effort:
            return 0, *objective_value(plan, ranks_among(work, range(len(work.items))))
        passes = zip(work.item_passes, instance.item_passes, strict=True)
        lost = [item for item, (wanted, made) in enumerate(passes) if wanted and not made]
        streets = [item for item in lost if item < len(work.streets)]
        return 0, length_of(work, streets), len(lost), *objective_value(plan)

    def _tell(self, progress: Progress, fraction: float, is_last: bool) -> None:
        """The leader stays on show while others are tried."""
        if (leader := self.leader) and (progress.cost is None or not is_last):
            progress = replace(progress, cost=leader.cost, _plan=lambda: leader)
        if progress.cost is not None:
            mean = progress.history[-1].mean if progress.history else progress.cost
            self.history += (Sample(self.seconds, progress.cost, mean, 0),)
        if self._on_progress:
            progress = replace(progress, seconds=self.seconds, fraction=min(1, fraction))
            self._on_progress(replace(progress, history=self.history))


def _failed(instance: Instance, error: InputError) -> Entry:
    """After all that have a plan come those that nearly do, and last those that cannot."""
    if not isinstance(error, NoPlanError) or error.proved:
        return Entry((3,), instance, error=error)
    nearest = error.nearest
    rank = (1, len(violations(nearest)), nearest.cost) if nearest else (2,)
    return Entry(rank, instance, error=error)
