"""Start and stop a user's search."""

import time
from dataclasses import dataclass, replace
from functools import partial

from hgap.editing.comparing import Comparison
from hgap.model import Instance, Plan, Settings
from hgap.model.roads.geometry import has_coordinates
from hgap.planning.by_hand import repaired
from hgap.solver import solve_with
from hgap.ui.page_state import state_of
from hgap.ui.plan.bounding import proves_optimal, stop_bound
from hgap.ui.plan.search_work import SearchWork, Solver
from hgap.workspace.contents import SavedRun
from hgap.workspace.jobs import Job
from hgap.workspace.runs import mark_cut_short
from hgap.workspace.workspace import Workspace

REPAIRED = "Repaired"
_STOPPING_SECONDS = 1.5
"""After so long, the page says that it is stopping."""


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
    """Routes on a map are compact by default. The paper's method has no style."""
    if settings.params.method == "hgap":
        return replace(settings, style=None)
    is_map = instance.length_unit and has_coordinates(instance)
    return replace(settings, style=settings.style or ("tidy" if is_map else "cheapest"))


def start_search(workspace: Workspace) -> None:
    """Solve afresh, but for the routes that are locked."""
    keep = with_locks(workspace)
    _start(
        workspace, partial(solve_with, workspace.instance, keep=keep), has_preferences=bool(keep)
    )


def with_locks(workspace: Workspace) -> Plan | None:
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
        solver = partial(repaired, plan, moved)
    _start(workspace, solver, REPAIRED, _for_planners(workspace), before=workspace.last_plan)


def _for_planners(workspace: Workspace) -> Settings:
    settings = workspace.settings
    return replace(settings, params=replace(settings.params, method="hgap+"))


def _start(
    workspace: Workspace,
    solver: Solver,
    label: str = "",
    settings: Settings | None = None,
    *,
    before: Plan | None = None,
    has_preferences: bool = False,
) -> None:
    instance, network = workspace.instance, workspace.network
    settings = with_style(settings or workspace.settings, instance)
    work = SearchWork(
        workspace,
        network,
        instance,
        solver,
        settings,
        label,
        is_repair=bool(before),
        has_preferences=bool(
            has_preferences or before or instance.pins or settings.style == "tidy"
        ),
        known_cost=workspace.plan.cost if workspace.plan and not workspace.violations else None,
        with_locks=with_locks(workspace),
    )
    if advice := workspace.jobs.pop("advice", None):
        advice.cancel()
    state_of(workspace).route = None
    if instance.depots:
        # Without any, the refusal asks for a click on the map.
        state_of(workspace).tool = None
    job = workspace.submit("search", partial(_search, work), settings.time_limit)
    state_of(workspace).search = Search(network.id, instance, settings, job, before)


def _search(work: SearchWork, job: Job[SavedRun | None]) -> SavedRun | None:
    """A search also stops itself, once its plan is proved optimal. That does not cut it short."""
    run = work.run(job)
    if run and job.stop.is_set() and not proves_optimal(work.instance, run.bound, run.figures.cost):
        mark_cut_short(work.workspace, run)
    return run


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

    An edit to its network stops it, and its advice. While the user looks at another, it goes on.
    """
    search = state_of(workspace).search
    if search is None or search.network != workspace.network.id:
        return None
    if search.instance == workspace.instance:
        return search
    for job in (search.job, workspace.jobs.get("advice")):
        if job and job.active:
            job.cancel()
    stop_bound(workspace, search.instance)
    return None
