"""What a supervisor asks of the rest of a shift, and the job that plans it.

The new routes are kept as a run, and never put on show. So the network and the night's own plan
stay as they are, and the next Solve plans all the streets.
"""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from hgap.editing.items import with_item_fields
from hgap.model import Instance, NoPlanError, Plan, Settings
from hgap.model.formatting import formats_of
from hgap.model.summary import of_day
from hgap.planning.rest import replan_of, solve_rest
from hgap.planning.rest.lateness import with_overtime
from hgap.planning.rest.vehicles import TypeKey
from hgap.planning.rest.work import closed_streets
from hgap.text.times import Time
from hgap.tracking.shifts import origin_of
from hgap.tracking.sources import Evidence, span_of
from hgap.ui.compilation import wait_for_kernels
from hgap.ui.page_state import state_of
from hgap.ui.plan.solving import with_style
from hgap.workspace import links
from hgap.workspace.contents import Network, SavedRun
from hgap.workspace.filing import delete_runs
from hgap.workspace.jobs import Job
from hgap.workspace.links import Link
from hgap.workspace.runs import REST, keep_plan, record
from hgap.workspace.store import StoreError
from hgap.workspace.workspace import Workspace

LONG_SEARCH = 60
"""Seconds, for when the usual search found nothing."""
_NOT_NEEDED = "A vehicle that you added gets no route, since it would not make the plan better."
_MOMENT = 120
_SHIFT = 16 * 3600
"""New routes that are older belong to another night."""


@dataclass
class Request:
    """What has happened. It outlasts the search, so that Go back finds it as it was typed."""

    scope: object
    after: int
    """The number of the run whose routes the vehicles are on, or 0 for the plan on show."""
    at: Time | None = None
    day: str = ""
    out: list[int] = field(default_factory=list)
    added: list[TypeKey] = field(default_factory=list)
    closed: list[int] = field(default_factory=list)
    overtime: float | None = None
    best_effort: bool = False
    goes_by_driven: bool = True
    trusts_silent: bool = False
    job: Job[SavedRun | None] | None = None
    refusal: NoPlanError | None = None


def rests_of(workspace: Workspace) -> list[SavedRun]:
    """The replans of the plan on show in this shift, each of which follows the one before."""
    night, since = workspace.history.present.run, time.time() - _SHIFT
    return [
        run
        for run in workspace.runs
        if night
        and run.follows == night
        and run.network == workspace.network.id
        and run.made > since
        and len(run.plan.instance.streets) == len(workspace.instance.streets)
    ]


def open_request(workspace: Workspace, plan: Plan) -> Request | None:
    """The one that is being filled in or planned. None while its new routes are on show."""
    request, rests = state_of(workspace).rest, rests_of(workspace)
    after = rests[-1].number if rests else 0
    if request and (request.scope, request.after) == (_scope(workspace, plan), after):
        return request
    return None if rests else begin(workspace, plan)


def begin(workspace: Workspace, plan: Plan) -> Request:
    """Streets that were closed for the last new routes stay so, until they are opened."""
    request = Request(_scope(workspace, plan), 0, best_effort=plan.instance.fleet.best_effort)
    if rests := rests_of(workspace):
        last = rests[-1].plan.instance
        request.after, request.best_effort = rests[-1].number, last.fleet.best_effort
        request.closed = sorted(closed_streets(last) - closed_streets(plan.instance))
        if earlier := state_of(workspace).rest:
            request.overtime, request.trusts_silent = earlier.overtime, earlier.trusts_silent
    state_of(workspace).rest = request
    return request


def give_up(workspace: Workspace) -> None:
    state_of(workspace).rest = None


def _scope(workspace: Workspace, plan: Plan) -> object:
    return workspace.network.id, len(plan.instance.streets), plan.numbers, plan.cost


def on_the_road(workspace: Workspace, plan: Plan, back: int = 0) -> Plan:
    """The routes that the vehicles have, or had so many replans ago."""
    rests = rests_of(workspace)
    return rests[-1 - back].plan if len(rests) > back else plan


def source_text(evidence: Evidence | None) -> str:
    """What says how far the vehicles have got."""
    if evidence is None:
        return "the plan"
    if all(one in evidence.reported for one in evidence.driven.passes):
        return "the phones' reports"
    return "the logs and the phones" if evidence.reported else "the GPS logs"


def start(
    workspace: Workspace,
    plan: Plan,
    request: Request,
    evidence: Evidence | None,
    seconds: float | None = None,
) -> None:
    """A time or a rule that cannot be read is refused by the job, as is a fleet too small."""
    with workspace.changing():
        keep_plan(workspace, workspace.network)
    settings = workspace.settings
    settings = replace(
        settings, params=replace(settings.params, method="hgap+"), time_limit=seconds
    )
    now = replace(request, out=[*request.out], added=[*request.added], closed=[*request.closed])
    work = _Work(
        workspace,
        workspace.network,
        workspace.history.present.run,
        plan.instance,
        on_the_road(workspace, plan),
        now,
        evidence if request.goes_by_driven else None,
        with_style(settings, plan.instance),
    )
    request.refusal = None
    request.job = workspace.submit("rest", partial(work.run, request), seconds)


@dataclass
class _Work:
    """It holds things as they were at the click."""

    workspace: Workspace
    network: Network
    night: int | None
    """The number of the run on show."""
    whole: Instance
    earlier: Plan
    asked: Request
    evidence: Evidence | None
    settings: Settings

    def run(self, request: Request, job: Job[SavedRun | None]) -> SavedRun | None:
        asked = self.asked
        today = with_item_fields(self.whole, {street: {"closed": True} for street in asked.closed})
        today = with_overtime(today, asked.overtime or 0)
        today = replace(today, fleet=replace(today.fleet, best_effort=asked.best_effort))
        replan = replan_of(
            today,
            self.earlier,
            asked.at,
            day=asked.day,
            without=asked.out,
            driven=self.evidence.driven if self.evidence else None,
            trusts_silent=asked.trusts_silent,
            added=asked.added,
        )
        # Here vehicles are added by hand.
        replan = replace(replan, reinforced=None)
        if not wait_for_kernels("hgap+", True, job.stop):
            return None
        shared = replace(self.settings, threads=self.settings.threads or job.threads)
        try:
            result = solve_rest(replan, shared, on_progress=partial(_report, job), stop=job.stop)
        except NoPlanError as refusal:
            request.refusal = refusal
            raise
        label = f"{REST}{formats_of(today).moment(replan.time)}, by {source_text(self.evidence)}"
        used = {(route.vehicle, route.depot) for route in result.plan.routes}
        idle = (_NOT_NEEDED,) if not used.issuperset(asked.added) else ()
        result = replace(result, notes=(*replan.notes, *idle, *self._too_early(replan.time)))
        with self.workspace.changing():
            run = record(self.workspace, result, self.settings, label, network=self.network)
            run.follows = self.night
        return run

    def _too_early(self, chosen: float) -> Iterator[str]:
        instance, driven = self.whole, self.evidence and self.evidence.driven
        if driven and instance.timed and not instance.fleet.week:
            first, last = span_of(driven)
            known, moment = last - origin_of(instance, driven, first), formats_of(instance).moment
            if known > chosen + _MOMENT:
                yield (
                    f"The vehicles are known to have driven on until {moment(known)}. What they "
                    f"did after {moment(chosen)} is planned again. To count it, clear the time."
                )


def _report(job: Job[SavedRun | None], progress: object) -> None:
    """Only the share is kept, since the progress holds the solver's tables."""
    job.progress = getattr(progress, "fraction", 0)


def on_the_phones(workspace: Workspace, plan: Plan) -> Plan | None:
    """The latest routes before the last replan to which drivers have links."""
    before = [plan, *(run.plan for run in rests_of(workspace)[:-1])]
    return next((one for one in reversed(before) if _links_to(workspace, one)), None)


def _links_to(workspace: Workspace, plan: Plan) -> dict[int, Link]:
    """By route index."""
    with suppress(StoreError):
        made = links.links_of(workspace.store, workspace.id) if workspace.store else []
        return links.current(made, plan)
    return {}


def is_sent(workspace: Workspace, earlier: Plan, plan: Plan) -> bool:
    """Whether a phone on the earlier routes has been told of these."""
    new, store = {link.id for link in _links_to(workspace, plan).values()}, workspace.store
    with suppress(StoreError):
        old = _links_to(workspace, earlier).values()
        told = (store and links.status_of(store, link.id) for link in old)
        replaced = [status.successor for status in told if status and status.is_replaced]
        return not new.isdisjoint(replaced) if any(replaced) else bool(replaced)
    return False


def on_no_phone(workspace: Workspace, earlier: Plan, plan: Plan) -> list[str]:
    """Once the new routes are sent, the titles of those that have no link, such as a spare's."""
    if not is_sent(workspace, earlier, plan):
        return []
    linked = _links_to(workspace, plan)
    return [plan.title(index) for index in range(len(plan.routes)) if index not in linked]


def send(workspace: Workspace, earlier: Plan, plan: Plan) -> int:
    """Have the phones offer the new routes, and count the vehicles. A week's other days stay."""
    if workspace.store is None:
        raise StoreError("this workspace is not stored")
    return links.offer(workspace.store, workspace.id, _on_the_day_of(plan, earlier), plan)


def _on_the_day_of(rest: Plan, plan: Plan) -> Plan:
    return of_day(plan, rest.instance.fleet.week[0]) if plan.instance.fleet.week[1:] else plan


def go_back(workspace: Workspace, plan: Plan) -> None:
    """Give the last new routes up. Phones that were offered them are offered the earlier ones."""
    last, earlier = rests_of(workspace)[-1], on_the_phones(workspace, plan)
    if workspace.store and earlier and is_sent(workspace, earlier, last.plan):
        earlier = _on_the_day_of(last.plan, earlier)
        # With no link to the new routes, every phone was told that its work is over.
        offered = last.plan if _links_to(workspace, last.plan) else earlier
        links.offer(workspace.store, workspace.id, offered, earlier)
    delete_runs(workspace, [last])
