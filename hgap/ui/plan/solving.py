"""A user's search and the lower bound beside it, as background jobs."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from hgap.editing.comparing import Comparison
from hgap.editing.marking import without_pins
from hgap.model import Instance, NoPlanError, Plan, Progress, Result, Settings
from hgap.model.check import breaches
from hgap.model.checkpoints import checkpoints
from hgap.model.feasibility import require_plannable
from hgap.model.geometry import has_coordinates
from hgap.solver import solve_with
from hgap.solver.advice import remedies
from hgap.solver.baseline import baseline
from hgap.solver.by_hand import mended
from hgap.ui.compilation import wait_for_kernels
from hgap.ui.plan.bounding import lower_bound, proves_optimal, start_bound, stop_bound
from hgap.workspace.contents import SavedRun
from hgap.workspace.jobs import Job
from hgap.workspace.runs import keep_plan, offer, record
from hgap.workspace.workspace import Workspace

BASELINE = "Today's routes"
DAYS_MEANING = "The baseline keeps today's days, with the best routes found for each."
REPAIRED = "Repaired"
_STOPPING_SECONDS = 1.5
"""After so long, the page says that it is stopping."""
_Solver = Callable[..., Result]
"""Takes the settings, `on_progress` and `stop`."""


@dataclass
class Search:
    """What the user last asked to have solved."""

    network: str
    instance: Instance
    settings: Settings
    job: Job[SavedRun | None]
    before: Plan | None
    """The plan that a repair stays close to."""
    change: Comparison | None = None
    """How much the repair moved, once that has been worked out."""


def with_style(settings: Settings, instance: Instance) -> Settings:
    """Routes on a map are tidy unless the user says otherwise. The paper's method has no style."""
    if settings.params.method == "hgap":
        return replace(settings, style=None)
    is_map = instance.length_unit and has_coordinates(instance)
    return replace(settings, style=settings.style or ("tidy" if is_map else "cheapest"))


def start_search(workspace: Workspace) -> None:
    """Solve afresh, but for the routes that are locked."""
    keep = _with_locks(workspace)
    _start(workspace, partial(solve_with, workspace.instance, keep=keep), is_steered=bool(keep))


def _with_locks(workspace: Workspace) -> Plan | None:
    last = workspace.last_plan
    return last if last and any(route.locked for route in last.routes) else None


def start_improving(workspace: Workspace) -> None:
    # The same seed from the same plan would only repeat a search that found nothing.
    seed = (workspace.settings.seed + workspace.contents.last_run) % 2**63
    solver = partial(solve_with, workspace.instance, start=workspace.plan)
    _start(workspace, solver, "Kept improving", replace(workspace.settings, seed=seed))


def start_repair(workspace: Workspace) -> None:
    """Make the last plan keep the rules, with as few changes as will do."""
    plan, moved = workspace.plan, workspace.history.present.moved
    solver = partial(solve_with, workspace.instance, like=plan or workspace.last_plan)
    if plan and moved and plan is workspace.last_plan:
        solver = partial(mended, plan, moved)
    _start(workspace, solver, REPAIRED, _for_planners(workspace), before=workspace.last_plan)


def start_baseline(workspace: Workspace, pinned: Instance) -> None:
    """Put today's routes, which are the pins of `pinned`, in their best order."""
    if workspace.instance.pins:
        workspace.edit(without_pins(workspace.instance))
    _start_today(workspace, partial(baseline, pinned), is_steered=True)


def start_day_baseline(workspace: Workspace, dated: Instance) -> None:
    """Plan the best routes for today's days, which are those of the streets of `dated`."""
    _start_today(workspace, partial(solve_with, dated), notes=(DAYS_MEANING,))


def _start_today(
    workspace: Workspace, solver: _Solver, notes: tuple[str, ...] = (), is_steered: bool = False
) -> None:
    """The plan is put on the network on show, which has none of today's pins or days."""
    free = workspace.instance

    def freed(settings: Settings, **options: Any) -> Result:
        result = solver(settings, **options)
        plan = replace(result.plan, instance=free)
        return replace(result, plan=plan, notes=notes or result.notes)

    _start(workspace, freed, BASELINE, _for_planners(workspace), is_steered=is_steered)


def _for_planners(workspace: Workspace) -> Settings:
    settings = workspace.settings
    return replace(settings, params=replace(settings.params, method="hgap+"))


def _start(
    workspace: Workspace,
    solver: _Solver,
    label: str = "",
    settings: Settings | None = None,
    *,
    before: Plan | None = None,
    is_steered: bool = False,
) -> None:
    instance, network = workspace.instance, workspace.network
    settings = with_style(settings or workspace.settings, instance)
    known_cost = workspace.plan.cost if workspace.plan and not workspace.breaches else None
    is_steered = bool(is_steered or before or instance.pins or settings.style == "tidy")
    is_own, keep_locked = label != BASELINE, _with_locks(workspace)

    def keep(result: Result, earlier: SavedRun | None, is_finished: bool = True) -> SavedRun:
        with workspace.changing():
            # A plan changed by hand is the older of the two, so it gets the lower number.
            if earlier is None and (own := workspace.network_with(network.id)):
                keep_plan(workspace, own)
            return record(
                workspace,
                result,
                settings,
                label,
                network=network,
                earlier=earlier,
                is_finished=is_finished,
            )

    def work(job: Job[SavedRun | None]) -> SavedRun | None:
        run: SavedRun | None = None

        def save(progress: Progress) -> None:
            nonlocal run
            if plan := progress.plan:
                how = settings.params, settings.seed, ()
                so_far = Result(plan, progress.history, progress.seconds, *how)
                run = keep(so_far, earlier=run, is_finished=False)

        save_now_and_then = checkpoints(save)

        def report(progress: Progress) -> None:
            job.progress = progress
            if is_own:
                save_now_and_then(progress)
            if is_own and not before and proves_optimal(instance, bound(), progress.cost):
                job.stop.set()

        bound = partial(lower_bound, workspace, instance)
        if is_own:
            require_plannable(instance)
        if not wait_for_kernels(settings.params.method, is_steered, job.stop):
            return None
        # A week's bound is only the cost of serving, and would make any plan look poor.
        if is_own and not instance.fleet.week and not proves_optimal(instance, bound(), known_cost):
            start_bound(workspace, instance)
        shared = replace(settings, threads=settings.threads or job.threads)
        try:
            result = solver(shared, on_progress=report, stop=job.stop)
        except BaseException:
            stop_bound(workspace, instance)
            raise
        finally:
            # It holds the solver's tables of shortest paths.
            job.progress = None
        if job.stop.is_set():
            stop_bound(workspace, instance)
        is_valid = is_own or not breaches(result.plan)
        with workspace.changing():
            run = keep(result, earlier=run)
            run.bound, run.is_valid = bound(), is_valid
            offer(workspace, run)
        return run

    def advised(job: Job[SavedRun | None]) -> SavedRun | None:
        try:
            return work(job)
        except NoPlanError as error:
            workspace.extras["nearest"] = job, error.nearest
            if not job.stop.is_set():
                advise = partial(remedies, instance, settings, keep=keep_locked)
                workspace.submit("advice", lambda own: advise(stop=own.stop))
            raise

    if advice := workspace.jobs.pop("advice", None):
        advice.cancel()
    workspace.extras["route"] = None
    if instance.depots:
        # Without any, the refusal asks for a click on the map.
        workspace.extras["tool"] = None
    job = workspace.submit("search", advised, settings.time_limit)
    workspace.extras["search"] = Search(network.id, instance, settings, job, before)


def stop_search(workspace: Workspace) -> None:
    """Stop the search and its bound, and give them a moment to end.

    The click's own redraw then shows the finished page, which otherwise waits for the next poll.
    """
    jobs = [job for job in map(workspace.jobs.get, ("search", "bound")) if job]
    for job in jobs:
        job.cancel()
    deadline = time.monotonic() + _STOPPING_SECONDS
    for job in jobs:
        job.wait(max(deadline - time.monotonic(), 0))


def current_search(workspace: Workspace) -> Search | None:
    """The last search, if it is of the instance on show.

    An edit to its network stops it. While the user looks at another network, it goes on.
    """
    search: Search | None = workspace.extras.get("search")
    if search is None or search.network != workspace.network.id:
        return None
    if search.instance == workspace.instance:
        return search
    if search.job.active:
        search.job.cancel()
    stop_bound(workspace, search.instance)
    return None
