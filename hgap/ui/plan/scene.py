"""What the page shows at this moment: the plan so far, its curve, and how good it is."""

import time
from dataclasses import dataclass

from hgap.model import Instance, Plan, Progress, Sample
from hgap.ui.plan.bounding import lower_bound
from hgap.ui.plan.search import Search, current_search
from hgap.ui.workspace import Workspace

_SECONDS_PER_STREET = 0.0007
"""How long a live plan stays up. Building and drawing one holds the GIL, and so the search."""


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

    @property
    def searching(self) -> bool:
        return self.search is not None and self.search.job.active


def scene_of(workspace: Workspace) -> Scene:
    """Take one consistent look at a workspace that other threads are changing."""
    instance, search = workspace.instance, current_search(workspace)
    bound = lower_bound(workspace, instance)
    progress: Progress | None = search.job.progress if search else None
    if search and progress and progress.cost is not None:
        plan = _live_plan(workspace, search, progress)
        return Scene(instance, search, progress, plan, progress.cost, progress.history, bound)
    workspace.extras.pop("live-plan", None)
    plan, run = workspace.plan, workspace.run
    history = run.result.history if run else ()
    return Scene(instance, search, progress, plan, plan.cost if plan else None, history, bound)


def _live_plan(workspace: Workspace, search: Search, progress: Progress) -> Plan | None:
    shown_for, plan, since = workspace.extras.get("live-plan", (None, None, 0.0))
    pause = _SECONDS_PER_STREET * len(search.instance.streets)
    if shown_for is not search or plan is None or time.monotonic() - since >= pause:
        plan = progress.plan
        workspace.extras["live-plan"] = (search, plan, time.monotonic())
    return plan
