"""What the page shows at this moment: the plan so far, its curve, and how good it is."""

import time
from dataclasses import dataclass

from hgap.model import Instance, Plan, Progress, Sample
from hgap.plotting.canvas import canvas_of
from hgap.ui.page_state import LivePlan, state_of
from hgap.ui.plan.bounding import lower_bound
from hgap.ui.plan.solving import Search, current_search
from hgap.workspace.workspace import Workspace

_REST = 20
"""Building and drawing a plan holds the GIL, and so the search. A live plan therefore stays up this
many times as long as it took to build: no time at all in a village, and seconds in a city."""
_METROPOLIS_SECONDS = 20
_METROPOLIS_FRACTION = 0.8
"""A metropolis's plan takes seconds to build, which would starve a short run or delay its end. So
none is built before so many seconds, nor after this much of the run."""


@dataclass(frozen=True)
class Scene:
    """All of it belongs to `instance`."""

    instance: Instance
    search: Search | None
    progress: Progress | None
    """Only while the search runs."""
    plan: Plan | None
    cost: float | None
    """The best so far, which on a large network runs ahead of `plan`."""
    history: tuple[Sample, ...]
    bound: float | None
    bounding: bool
    """Whether the bound may still rise."""


def scene_of(workspace: Workspace) -> Scene:
    """Take one consistent look at a workspace that other threads are changing."""
    instance, search = workspace.instance, current_search(workspace)
    bounding = "bound" in workspace.jobs and workspace.jobs["bound"].active
    bound = lower_bound(workspace, instance)
    progress: Progress | None = search.job.progress if search else None
    if search and progress and progress.cost is not None:
        plan = _live_plan(workspace, search, progress)
        return Scene(
            instance, search, progress, plan, progress.cost, progress.history, bound, bounding
        )
    state_of(workspace).live_plan = None
    plan, run = workspace.plan, workspace.run
    history = run.result.history if run else ()
    if workspace.violations:
        bound = None
    return Scene(
        instance, search, progress, plan, plan.cost if plan else None, history, bound, bounding
    )


def _live_plan(workspace: Workspace, search: Search, progress: Progress) -> Plan | None:
    shown_for, plan, until = state_of(workspace).live_plan or (None, None, 0.0)
    is_opportune = (
        progress.seconds >= _METROPOLIS_SECONDS and progress.fraction <= _METROPOLIS_FRACTION
    )
    if canvas_of(search.instance).is_vast and not is_opportune:
        return plan if shown_for is search else None
    if shown_for is not search or plan is None or time.monotonic() >= until:
        started = time.thread_time()
        plan = progress.plan
        until = time.monotonic() + _REST * (time.thread_time() - started)
        state_of(workspace).live_plan = LivePlan(search, plan, until)
    return plan
