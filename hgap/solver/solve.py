"""Run a search in a thread of its own, and watch over it."""

import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial

import numpy as np

from hgap.model import (
    InputError,
    Instance,
    Params,
    Plan,
    Progress,
    Result,
    Sample,
    Settings,
    check,
)
from hgap.model.errors import refusing_unfit_start
from hgap.model.feasibility import require_plannable
from hgap.model.plan import merit
from hgap.model.rules import RULES
from hgap.model.rules.work import name_streets
from hgap.model.skipping import shortfall_text
from hgap.model.wording import count_text
from hgap.solver import refusals
from hgap.solver.compiling import compile_method
from hgap.solver.encoding import Encoding
from hgap.solver.paper import search as paper
from hgap.solver.problem import Solution
from hgap.solver.run import Run
from hgap.solver.search import search
from hgap.solver.tidying import tidied

_POLL_SECONDS = 0.02
_PROGRESS_SECONDS = 0.25
_FINISH_SECONDS_PER_TASK = 6e-5
"""Kept back from a time limit, to spell the plan out and check it."""


def solve(
    instance: Instance,
    params: Params | None = None,
    *,
    seed: int = 1,
    time_limit: float | None = None,
    threads: int | None = None,
    start: Plan | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find a cheap plan that keeps every rule, or raise `InputError` saying why there is none.

    `time_limit` is in seconds of wall time, compilation apart. Without it, the same seed and number
    of threads give the same plan. `start` is a plan to improve on. `on_progress` is called on this
    thread about four times a second. Setting `stop` ends the run with its best plan so far.
    """
    settings = Settings(
        params=params or Params(), seed=seed, time_limit=time_limit, threads=threads
    )
    return solve_with(instance, settings, start=start, on_progress=on_progress, stop=stop)


def solve_with(
    instance: Instance,
    settings: Settings,
    *,
    start: Plan | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """`solve`, for callers that hold their choices as `Settings`."""
    params, seed, time_limit = settings.params, settings.seed, settings.time_limit
    started = time.perf_counter()
    require_plannable(instance)
    if params.method == "hgap":
        paper.require_basic_problem(instance)
    if (
        instance.windows
        or instance.fleet.types
        or instance.fleet.objective in ("priority", "vehicles")
    ):
        raise InputError("The search cannot plan with windows, priorities or vehicle types yet.")
    if start is not None:
        with refusing_unfit_start():
            check(replace(start, instance=instance))
    if not any(instance.passes):
        notes = (*_notes(instance), "No street is required, so the plan is empty.")
        return Result(Plan(instance, ()), (Sample(0, 0, 0, 0),), 0, params, seed, notes)

    started += compile_method(params.method, wide=False)
    encoding = Encoding(instance, whole_table=params.method == "hgap" or None)
    refusals.require_shift_covers_each_task(encoding)
    wide = encoding.problem.deadhead.dtype == np.int64
    started += compile_method(params.method, wide=wide)
    started += compile_method(params.method, wide=wide, large=encoding.problem.ahead is not None)
    if time_limit:
        each = _FINISH_SECONDS_PER_TASK * (1.3 if instance.turning.is_everywhere else 1)
        finishing = min(each * encoding.problem.tasks, time_limit / 2)
        settings = replace(settings, time_limit=time_limit - finishing)
    run = Run(settings, settings.threads or cores(), encoding.costs, started)
    plans = _Plans(encoding)
    with ThreadPoolExecutor(1, "hgap-search") as pool:
        searching = pool.submit(search, encoding, start, run)
        try:
            due = 0.0
            while not wait([searching], _POLL_SECONDS).done:
                if run.halted or (stop and stop.is_set()):
                    run.halt[0] = True
                elif on_progress and run.seconds >= due and run.best:
                    due = run.seconds + _PROGRESS_SECONDS
                    on_progress(_progress(run, encoding, plans))
        finally:
            run.halt[0] = True
        searching.result()

    assert run.best is not None
    plan = run.valid and encoding.plan(run.valid.schedule)
    # Its stops may not do justice to a plan that serves streets inside listed manoeuvres.
    if start is not None and (plan is None or merit(start) < merit(plan)):
        plan = replace(start, instance=instance)
    if plan is None:
        raise refusals.none_found(encoding, run.best)
    if params.method == "hgap+":
        plan = tidied(plan)
    check(plan)
    *history, last = run.history or [Sample(0, plan.cost, plan.cost, 0)]
    history.append(last._replace(seconds=run.seconds, best=plan.cost))
    if on_progress:
        on_progress(Progress(run.seconds, 1, run.restart, plan.cost, tuple(history), lambda: plan))
    return Result(plan, tuple(history), run.seconds, params, seed, _notes(instance))


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _notes(instance: Instance) -> tuple[str, ...]:
    notes = (*instance.notes, *(note for rule in RULES for note in rule.notes(instance)))
    if not instance.skipped:
        return notes
    return (
        *notes,
        f"Skipped {count_text(len(instance.skipped), 'required street')} that no depot can reach "
        f"and return from: {name_streets(instance, instance.skipped)}. "
        f"That is {shortfall_text(instance)}.",
    )


class _Plans:
    """Spells out solutions on demand, and remembers the last, since watchers ask repeatedly."""

    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding
        self._last: tuple[Solution, Plan] | None = None

    def of(self, solution: Solution | None) -> Plan | None:
        if solution is None:
            return None
        last = self._last
        if last is None or last[0] is not solution:
            plan = self._encoding.plan(solution.schedule)
            check(plan)
            last = self._last = solution, plan
        return last[1]


def _progress(run: Run, encoding: Encoding, plans: _Plans) -> Progress:
    best = run.valid
    spent = run.seconds / run.time_limit if run.time_limit else 0
    cost = encoding.costs.real(best.score.cost) if best else None
    fraction = min(1, max(run.fraction, spent))
    return Progress(run.seconds, fraction, run.restart, cost, run.history, partial(plans.of, best))
