"""A user's search and the lower bound beside it, as background jobs."""

from dataclasses import dataclass, replace

from hgap.model import Instance, Plan, Progress, Result, Settings
from hgap.model.checkpoints import checkpoints
from hgap.model.feasibility import require_plannable
from hgap.solver import solve_with
from hgap.ui.compilation import compilation
from hgap.ui.plan.bounding import lower_bound, proves_optimal, start_bound, stop_bound
from hgap.workspace.contents import Run
from hgap.workspace.jobs import Job
from hgap.workspace.workspace import Workspace


@dataclass(frozen=True)
class Search:
    """What the user last asked to have solved."""

    network: str
    instance: Instance
    settings: Settings
    job: Job[Run | None]


def start_search(workspace: Workspace, start: Plan | None = None) -> None:
    """Solve the workspace's instance in the background, afresh or from a plan."""
    instance, settings, network = workspace.instance, workspace.settings, workspace.network
    label = "Kept improving" if start else ""
    known_cost = workspace.plan.cost if workspace.plan else None
    if start is not None and workspace.runs:
        # The same seed from the same plan would only repeat a search that found nothing.
        settings = replace(settings, seed=(settings.seed + workspace.contents.last_run) % 2**63)

    def work(job: Job[Run | None]) -> Run | None:
        run: Run | None = None

        def save(progress: Progress) -> None:
            nonlocal run
            if plan := progress.plan:
                params, seed = settings.params, settings.seed
                so_far = Result(plan, progress.history, progress.seconds, params, seed, ())
                run = workspace.record(
                    so_far, settings, label, network=network, earlier=run, is_finished=False
                )

        save_now_and_then = checkpoints(save)

        def report(progress: Progress) -> None:
            job.progress = progress
            save_now_and_then(progress)
            if proves_optimal(instance, lower_bound(workspace, instance), progress.cost):
                job.stop.set()

        require_plannable(instance)
        # `solve` would wait for this too, but deaf to Stop.
        while compilation().active:
            if job.stop.wait(0.05):
                return None
        if not proves_optimal(instance, lower_bound(workspace, instance), known_cost):
            start_bound(workspace, instance)
        shared = replace(settings, threads=settings.threads or job.threads)
        try:
            result = solve_with(instance, shared, start=start, on_progress=report, stop=job.stop)
        except BaseException:
            stop_bound(workspace, instance)
            raise
        finally:
            # It holds the solver's tables of shortest paths.
            job.progress = None
        if job.stop.is_set():
            stop_bound(workspace, instance)
        with workspace.changing():
            run = workspace.record(result, settings, label, network=network, earlier=run)
            run.bound = lower_bound(workspace, instance)
            workspace.offer(run)
        return run

    job = workspace.submit("search", work, settings.time_limit)
    workspace.extras["search"] = Search(network.id, instance, settings, job)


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
