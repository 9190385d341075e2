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
    InvalidPlanError,
    Params,
    Plan,
    Progress,
    Result,
    Sample,
    Settings,
    Street,
    check,
)
from hgap.model.feasibility import name_streets, require_plannable
from hgap.solver import paths, refusals
from hgap.solver.encoding import Encoding
from hgap.solver.fitting import fit
from hgap.solver.paper import search as paper
from hgap.solver.paper.matching import match_neighbours
from hgap.solver.partition import new_cuts
from hgap.solver.plus import search as plus
from hgap.solver.plus.breeding import difference
from hgap.solver.problem import Solution, scored
from hgap.solver.run import Run
from hgap.solver.tidying import tidied

_POLL_SECONDS = 0.02
_PROGRESS_SECONDS = 0.25
_compiling = threading.Lock()
_compiled: set[tuple[str, bool]] = set()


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
    params = params or Params()
    settings = Settings(params=params, seed=seed, time_limit=time_limit, threads=threads)
    require_plannable(instance)
    if params.method == "hgap":
        paper.require_basic_problem(instance)
    if start is not None:
        _require_valid_start(instance, start)
    if not any(instance.passes):
        notes = (*_notes(instance), "No street is required, so the plan is empty.")
        return Result(Plan(instance, ()), (Sample(0, 0, 0, 0),), 0, params, seed, notes)

    _compile(params.method, wide=False)
    started = time.perf_counter()
    encoding = Encoding(instance)
    refusals.require_shift_covers_each_task(encoding)
    started += _compile(params.method, wide=encoding.problem.deadhead.dtype == np.int64)
    run = Run(settings, threads or cores(), encoding.costs, started)
    plans = _Plans(encoding)
    with ThreadPoolExecutor(1, "hgap-search") as pool:
        search = pool.submit(_search, encoding, start, run)
        try:
            due = 0.0
            while not wait([search], _POLL_SECONDS).done:
                if run.halted or (stop and stop.is_set()):
                    run.halt[0] = True
                elif on_progress and run.seconds >= due and run.best:
                    due = run.seconds + _PROGRESS_SECONDS
                    on_progress(_progress(run, encoding, plans))
        finally:
            run.halt[0] = True
        search.result()

    assert run.best is not None
    plan = plans.of(run.valid)
    if plan is None:
        raise refusals.none_found(encoding, run.best)
    if params.method == "hgap+":
        plan = tidied(plan)
        check(plan)
    *history, last = run.history
    history.append(last._replace(seconds=run.seconds, best=plan.cost))
    if on_progress:
        on_progress(Progress(run.seconds, 1, run.restart, plan.cost, tuple(history), lambda: plan))
    return Result(plan, tuple(history), run.seconds, params, seed, _notes(instance))


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def warm_up() -> None:
    """Compile the kernels of both methods, or load them from the cache."""
    _compile("hgap+", wide=False)
    _compile("hgap", wide=False)


def is_warm() -> bool:
    return {("hgap+", False), ("hgap", False)} <= _compiled


def _compile(method: str, *, wide: bool) -> float:
    """Put a toy through every kernel of a method, once. Give the seconds that it took."""
    if (method, wide) in _compiled:
        return 0
    started = time.perf_counter()
    with _compiling:
        if (method, wide) not in _compiled:
            streets = [Street("0", str(end), 2**31 if wide else 1, 1) for end in range(1, 5)]
            encoding = Encoding(Instance(tuple(streets), ("0",), 2))
            params = Params(method="hgap" if method == "hgap" else "hgap+", ps=2, pm=1, ni=20, nr=0)
            run = Run(Settings(params=params), 1, encoding.costs, started)
            _search(encoding, None, run)
            assert run.best is not None
            encoding.plan(run.best.schedule)
            # A toy is too small to need these.
            if method == "hgap":
                match_neighbours(encoding.problem, np.zeros(2, np.int64))
            else:
                difference(encoding.problem, run.best.schedule, run.best.schedule)
            _compiled.add((method, wide))
    return time.perf_counter() - started


def _search(encoding: Encoding, start: Plan | None, run: Run) -> None:
    """There is a first plan before all shortest paths are known, so any time limit can be kept."""
    problem, graph = encoding.problem, encoding.graph
    if start is None:
        tour = paths.nearest_neighbour_tour(graph, paths.new_labels(graph), problem)
        first = fit(problem, tour, new_cuts(problem))
    else:
        first = scored(problem, encoding.schedule(start))
    run.report(first)
    encoding.fill_table(run.threads, run.halt)
    if run.halted:
        return
    if run.params.method == "hgap+":
        plus.search(problem, first, run, fresh=start is None)
    else:
        paper.search(encoding, first if start else None, run)


def _require_valid_start(instance: Instance, start: Plan) -> None:
    try:
        check(replace(start, instance=instance))
    except InvalidPlanError as error:
        raise InputError(f"The plan to start from does not fit this network. {error}") from None


def _notes(instance: Instance) -> tuple[str, ...]:
    if not instance.skipped:
        return instance.notes
    return (
        *instance.notes,
        f"Skipped {len(instance.skipped):,} required street(s) that no depot can reach and return "
        f"from: {name_streets(instance, instance.skipped)}.",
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
            last = self._last = solution, self._encoding.plan(solution.schedule)
        return last[1]


def _progress(run: Run, encoding: Encoding, plans: _Plans) -> Progress:
    best = run.valid
    spent = run.seconds / run.time_limit if run.time_limit else 0
    cost = encoding.costs.real(best.score.cost) if best else None
    fraction = min(1, max(run.fraction, spent))
    return Progress(run.seconds, fraction, run.restart, cost, run.history, partial(plans.of, best))
