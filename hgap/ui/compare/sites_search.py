"""Choose sites in the background, and find the last answer again among the runs."""

from dataclasses import replace
from typing import NamedTuple

from hgap.editing.opening import with_sites
from hgap.model import InputError, Instance, Progress, Result
from hgap.model.site_totals import candidate_title
from hgap.solver import solve_with
from hgap.text.phrases import either
from hgap.ui.page_state import Choice, state_of
from hgap.ui.plan.solving import with_locks, with_style
from hgap.workspace.contents import SavedRun
from hgap.workspace.jobs import Job
from hgap.workspace.runs import mark_cut_short, record
from hgap.workspace.workspace import Workspace

JOB = "sites"
_CHOSEN, _TODAY = "Sites: ", "Today's sites"
"""How the runs are labelled."""
_ASKED = "sites-asked"


class Answer(NamedTuple):
    chosen: SavedRun
    today: SavedRun | None
    """Today's places, planned with no less time."""

    def fits(self, instance: Instance) -> bool:
        """Whether the network and its candidates are still those that it is for."""
        result = self.chosen.result
        try:
            now, then = with_sites(instance, result.opened, result.closed), result.plan.instance
        except InputError:
            return False
        return now == then and _question(now) == _question(then)


def _question(instance: Instance) -> object:
    return instance.fleet.open_as, {row._replace(name="") for row in instance.fleet.candidates}


def last_answer(workspace: Workspace) -> Answer | None:
    """For the network on show."""
    runs = [run for run in workspace.runs if run.network == workspace.network.id]
    if (chosen := next((r for r in reversed(runs) if r.label.startswith(_CHOSEN)), None)) is None:
        return None
    later = runs[runs.index(chosen) :]
    return Answer(chosen, next((run for run in later if run.label == _TODAY), None))


def choice_title(result: Result) -> str:
    """Give "Open North Yard, close Mill Lane depot"."""
    parts = [
        f"{verb} {either([candidate_title(result.plan.instance, j) for j in places], 'and')}"
        for verb, places in (("open", result.opened), ("close", result.closed))
        if places
    ]
    title = ", ".join(parts) or "keep today's"
    return title[0].upper() + title[1:]


def start_choosing(workspace: Workspace, count: int, seconds: float | None) -> None:
    """The job's progress is the share that is done, and what it is doing.

    Today's places get half of the time, since a lone choice with more would seem better.
    """
    instance, network, keep = workspace.instance, workspace.network, with_locks(workspace)
    settings = replace(workspace.settings, time_limit=seconds and seconds / 2)
    settings = with_style(
        replace(settings, params=replace(settings.params, method="hgap+")), instance
    )

    def work(job: Job[None]) -> None:
        from hgap.planning.siting import choose_sites

        def choosing(progress: Progress) -> None:
            job.progress = progress.fraction / 2, "Choosing, with the routes"

        def planning(progress: Progress) -> None:
            job.progress = (1 + progress.fraction) / 2, "Planning today's, to compare"

        each = replace(settings, threads=job.threads)
        result = choose_sites(instance, each, count, keep=keep, on_progress=choosing, stop=job.stop)
        run = record(workspace, result, settings, _CHOSEN + choice_title(result), network=network)
        if job.stop.is_set():
            mark_cut_short(workspace, run)
        elif instance.depots:
            try:
                today = solve_with(instance, each, keep=keep, on_progress=planning, stop=job.stop)
            except InputError as error:
                raise InputError(f"Today's places have no plan to compare with. {error}") from None
            # One that was stopped would overstate the saving.
            if not job.stop.is_set():
                record(workspace, today, settings, _TODAY, network=network)

    workspace.submit(JOB, work, seconds)
    state_of(workspace).choices[_ASKED] = Choice((instance, _question(instance)), None)


def is_current(workspace: Workspace) -> bool:
    """Whether the last search was for the network as it is, so that its refusal still holds."""
    asked, instance = state_of(workspace).choices.get(_ASKED), workspace.instance
    return asked is not None and asked.scope == (instance, _question(instance))
