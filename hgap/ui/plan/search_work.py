"""What a search does in the background: it starts the bound, solves, and saves as it goes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from hgap.model import Instance, NoPlanError, Plan, Progress, Result, Settings
from hgap.model.checkpoints import checkpoints
from hgap.model.feasibility import require_plannable
from hgap.planning.advice import Remedy, improved, remedies
from hgap.ui.compilation import wait_for_kernels
from hgap.ui.page_state import NearestTry, state_of
from hgap.ui.plan.bounding import lower_bound, proves_optimal, start_bound, stop_bound
from hgap.workspace.contents import Network, SavedRun
from hgap.workspace.jobs import Job
from hgap.workspace.runs import keep_plan, offer, record
from hgap.workspace.workspace import Workspace

Solver = Callable[..., Result]
"""Takes the settings, `on_progress` and `stop`."""


@dataclass
class SearchWork:
    """It holds things as they were at the click, since the user goes on editing."""

    workspace: Workspace
    network: Network
    instance: Instance
    solver: Solver
    settings: Settings
    label: str
    is_repair: bool
    has_preferences: bool
    known_cost: float | None
    with_locks: Plan | None
    _saved: SavedRun | None = None

    def run(self, job: Job[SavedRun | None]) -> SavedRun | None:
        """Where there is no plan, another job looks for what would give one."""
        try:
            return self._offer(self._solve(job)) if self._prepare(job) else None
        except NoPlanError as error:
            state_of(self.workspace).nearest_try = NearestTry(job, error.nearest)
            if not job.stop.is_set():
                self.workspace.submit("advice", partial(self._advise, error, job))
            raise

    def _advise(
        self, refusal: NoPlanError, refused: Job[SavedRun | None], job: Job[list[Remedy]]
    ) -> list[Remedy]:
        """A plan that keeps the user's own limits takes the refusal's place.

        After a repair it is only offered, since it may move many streets.
        """
        settings = replace(self.settings, threads=self.settings.threads or job.threads)
        found = remedies(
            self.instance, settings, refusal=refusal, keep=self.with_locks, stop=job.stop
        )
        is_wanted = not (self.is_repair or job.stop.is_set())
        if not (is_wanted and found and found[0].changes_nothing):
            return found
        self._offer(improved(found[0], settings, job.stop))
        state = state_of(self.workspace)
        if state.search and state.search.job is refused:
            state.search = None
        return []

    def _prepare(self, job: Job[SavedRun | None]) -> bool:
        """False if it was stopped."""
        require_plannable(self.instance)
        if not wait_for_kernels(self.settings.params.method, self.has_preferences, job.stop):
            return False
        # A week's bound knows nothing of days, and would make a plan with fixed ones look poor.
        if not (
            self.instance.fleet.week or self.instance.fleet.best_effort
        ) and not self._is_optimal(self.known_cost):
            start_bound(self.workspace, self.instance)
        return True

    def _solve(self, job: Job[SavedRun | None]) -> Result:
        save_now_and_then = checkpoints(self._save_so_far)

        def report(progress: Progress) -> None:
            job.progress = progress
            save_now_and_then(progress)
            if not self.is_repair and self._is_optimal(progress.cost):
                job.stop.set()

        shared = replace(self.settings, threads=self.settings.threads or job.threads)
        try:
            result = self.solver(shared, on_progress=report, stop=job.stop)
        except BaseException:
            stop_bound(self.workspace, self.instance)
            raise
        finally:
            # It holds the solver's tables of shortest paths.
            job.progress = None
        if job.stop.is_set():
            stop_bound(self.workspace, self.instance)
        return result

    def _is_optimal(self, cost: float | None) -> bool:
        return proves_optimal(self.instance, lower_bound(self.workspace, self.instance), cost)

    def _offer(self, result: Result) -> SavedRun:
        with self.workspace.changing():
            run = self._save(result, is_finished=True)
            run.bound = lower_bound(self.workspace, self.instance)
            offer(self.workspace, run)
        return run

    def _save_so_far(self, progress: Progress) -> None:
        if plan := progress.plan:
            how = self.settings.params, self.settings.seed, ()
            self._save(Result(plan, progress.history, progress.seconds, *how), is_finished=False)

    def _save(self, result: Result, *, is_finished: bool) -> SavedRun:
        workspace = self.workspace
        with workspace.changing():
            # A plan changed by hand is the older of the two, so it gets the lower number.
            if self._saved is None and (current := workspace.network_with(self.network.id)):
                keep_plan(workspace, current)
            self._saved = record(
                workspace,
                result,
                self.settings,
                self.label,
                network=self.network,
                earlier=self._saved,
                is_finished=is_finished,
            )
        return self._saved
