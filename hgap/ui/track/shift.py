"""The shift that the Track page shows: the logs and the reports, and the plan that they are of."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, tzinfo
from operator import attrgetter
from typing import Literal, TypeVar

import numpy as np
import streamlit as st

from hgap.io.logs.times import in_zone, zone_named
from hgap.model import InputError, Instance, Plan
from hgap.tracking.driven import Driven
from hgap.tracking.example import example_of
from hgap.tracking.schedule import Schedule, schedule_of
from hgap.tracking.sources import (
    Evidence,
    Span,
    are_of_one_shift,
    during,
    keeps_to,
    merged,
    shifts_in,
    span_of,
)
from hgap.tracking.tally import Tally, tally_of
from hgap.ui.page_state import WorkedOut, state_of
from hgap.ui.track.rest_work import rests_of
from hgap.workspace import logs
from hgap.workspace.contents import SavedRun
from hgap.workspace.kept import File, Kept
from hgap.workspace.matched import Matched, unpacked
from hgap.workspace.reports import reported
from hgap.workspace.store import StoreError
from hgap.workspace.workspace import Workspace

T = TypeVar("T")
Change = Literal["", "streets", "plan", "first plan"]
"""What has changed since the logs were set against the network."""
LOGS, PHONES = "GPS logs", "Phones"
SPAN = "track-span"
"""The key of the choice among the shifts that the logs hold."""
_NOTHING = Driven()
_ANY_ZONE = 12 * 3600
"""A replan that is so much older than a shift was of another, whatever the zone of its logs."""


@dataclass(frozen=True, eq=False)
class Shift:
    """Its instance has the streets of the one on show, and the rules that its plan was made for."""

    instance: Instance
    rests: Sequence[SavedRun]
    change: Change
    matched: Matched | None
    reports: Driven
    """As `reports_on` gives them for `reported_on`."""
    reported_on: Plan
    evidence: Evidence | None
    tally: Tally | None
    apart: str = ""
    """Which of the two is shown, where the logs and the reports are of different shifts."""
    strays: bool = False
    """Whether the phones were on other routes than the plan's."""
    took_zone: bool = False
    """Whether logs with no zone were taken to be in the browser's, to go with the reports."""

    @property
    def real(self) -> Driven | None:
        """What was driven, unless it is the example."""
        return self.evidence.driven if self.evidence and not self.evidence.is_example else None


def worked_out(workspace: Workspace, make: Callable[..., T], *given: object) -> T:
    """Call a function only if it is given other objects than the last time."""
    known = state_of(workspace).worked_out
    last = known.get(make)
    if last is None or len(last.given) != len(given) or not all(map(_is_same, last.given, given)):
        last = known[make] = WorkedOut(given, make(*given))
    value: T = last.value
    return value


def _is_same(one: object, other: object) -> bool:
    return one is other or (isinstance(one, str | tzinfo) and one == other)


def shift_of(workspace: Workspace) -> Shift:
    """It raises `InputError` if the rules contradict each other."""
    tracking, state = workspace.network.tracking, state_of(workspace)
    plan = workspace.plan if workspace.plan and workspace.plan.routes else None
    rests = rests_now(workspace) if plan else []
    matched, change = matched_of(workspace), change_since(workspace)
    if matched and change:
        then = tracking.plan
        plan = worked_out(workspace, _as_shown, then, workspace.instance) if then else None
        rests = logs.rests_in(workspace, tracking)
    if span := chosen_span(workspace):
        rests = [run for run in rests if run.made > span[0] - _ANY_ZONE]
    instance = plan.instance if plan else workspace.instance
    schedule = plan and worked_out(workspace, _schedule, plan, *(run.plan for run in rests))
    on = schedule.plan if schedule else worked_out(workspace, _no_routes, instance)
    reports = reports_on(workspace, on)
    if plan and state.example is plan and not (tracking.logs or reports.passes):
        return worked_out(workspace, _example, plan, reports, on)
    zone, source = tracking.time_zone, state.tabs.get("track-source", "")
    given = instance, schedule, matched, reports, on, zone, browser_zone(), source
    return replace(worked_out(workspace, _shift, *given), rests=rests, change=change)


def matched_of(workspace: Workspace) -> Matched | None:
    """What the logs came to, if that is known and of the streets as they now are.

    Of several shifts, it has the passes and the gaps of the one that is chosen.
    """
    if (every := _all_matched(workspace)) is None:
        return None
    span = chosen_span(workspace)
    return worked_out(workspace, _during, every, span) if span else every


def _all_matched(workspace: Workspace) -> Matched | None:
    """What cannot be read back is worked out again, once the user asks."""
    with suppress(StoreError):
        if (kept := workspace.network.tracking.matched) and change_since(workspace) != "streets":
            return worked_out(workspace, _unpacked, kept)
    return None


def logged_spans(workspace: Workspace) -> list[Span]:
    """The shifts to choose from. The days of a week belong together."""
    every = _all_matched(workspace)
    if every is None or workspace.instance.fleet.week:
        return []
    return worked_out(workspace, shifts_in, every.match.driven)


def chosen_span(workspace: Workspace) -> Span | None:
    """None is all of them. A plan is set against the latest, until the user chooses."""
    spans, choice = logged_spans(workspace), state_of(workspace).choices.get(SPAN)
    if len(spans) < 2:
        return None
    if choice and choice.scope == spans:
        return next((span for span in spans if span == choice.value), None)
    return spans[-1] if workspace.network.tracking.plan else None


def _during(matched: Matched, span: Span) -> Matched:
    found = matched.match
    gaps = tuple(gap for gap in found.gaps if span[0] <= gap.end and gap.start <= span[1])
    return matched._replace(match=replace(found, driven=during(found.driven, span), gaps=gaps))


def _schedule(plan: Plan, *rests: Plan) -> Schedule:
    return schedule_of(plan, rests)


def rests_now(workspace: Workspace) -> list[SavedRun]:
    """The replans of the plan on show. Those that the logs were set against do not lapse."""
    kept = [] if change_since(workspace) else logs.rests_in(workspace, workspace.network.tracking)
    return sorted({*kept, *rests_of(workspace)}, key=attrgetter("number"))


def change_since(workspace: Workspace) -> Change:
    tracking = workspace.network.tracking
    if not (tracking.logs and tracking.instance):
        return ""
    given = tracking.instance, tracking.plan, workspace.instance, workspace.plan
    return worked_out(workspace, _change, *given)


def _change(
    streets: Kept[Instance], driven: Kept[Plan] | None, instance: Instance, plan: Plan | None
) -> Change:
    """Other rules, names or speeds change nothing that was driven."""
    then, lie = streets.value, attrgetter("tail", "head", "shape")
    is_alike = then.streets is instance.streets or (
        [*map(lie, then.streets)] == [*map(lie, instance.streets)]
    )
    if not is_alike or then.coordinates != instance.coordinates:
        return "streets"
    if _drives(driven.value if driven else None) == _drives(plan):
        return ""
    return "plan" if driven else "first plan"


def _drives(plan: Plan | None) -> dict[int, list[object]]:
    routes = zip(plan.numbers, plan.routes, strict=True) if plan else ()
    return {
        number: [(route.day, *step[:3]) for step in route.steps if step.street is not None]
        for number, route in routes
    }


def _unpacked(kept: Kept[File]) -> Matched:
    return unpacked(kept.value)


def _as_shown(kept: Kept[Plan], now: Instance) -> Plan:
    """With today's units and words."""
    then = kept.value.instance
    fleet = replace(then.fleet, job=now.fleet.job)
    return replace(
        kept.value, instance=replace(then, fleet=fleet, shown_in_miles=now.shown_in_miles)
    )


def _no_routes(instance: Instance) -> Plan:
    return Plan(instance, ())


def reports_on(workspace: Workspace, plan: Plan) -> Driven:
    """The same object until a report comes."""
    with suppress(StoreError):
        found = reported(workspace.store, workspace.id, plan) if workspace.store else _NOTHING
        return found if found.passes else _NOTHING
    return _NOTHING


def browser_zone() -> tzinfo:
    with suppress(InputError):
        return zone_named(st.context.timezone or "UTC")
    return UTC


def _example(plan: Plan, reports: Driven, on: Plan) -> Shift:
    evidence = example_of(plan)
    tally = tally_of(plan.instance, evidence.driven, schedule_of(plan))
    return Shift(plan.instance, (), "", None, reports, on, evidence, tally)


def _shift(
    instance: Instance,
    schedule: Schedule | None,
    matched: Matched | None,
    reports: Driven,
    on: Plan,
    chosen_zone: str,
    local: tzinfo,
    source: str,
) -> Shift:
    """Devices write UTC wherever they are, so such times are shown in the browser's zone."""
    zone = zone_named(chosen_zone) if chosen_zone else local
    logged, told = matched.match.driven if matched else _NOTHING, replace(reports, zone=zone)
    logged = replace(logged, zone=zone) if logged.zone is UTC else logged
    apart, took_zone = "", False
    if logged.passes and told.passes:
        placed = logged if logged.zone else _in_zone(logged, zone)
        if are_of_one_shift(placed, told):
            logged, took_zone = placed, placed is not logged
        else:
            apart = source or (LOGS if span_of(placed) > span_of(told) else PHONES)
            logged, told = (logged, _NOTHING) if apart == LOGS else (_NOTHING, told)
    if strays := bool(schedule and told.passes and not keeps_to(schedule.plan, told)):
        told, schedule = replace(told, routes={}), schedule if logged.passes else None
    evidence = tally = None
    if logged.passes or told.passes:
        base = logged if logged.passes else Driven(zone=zone)
        evidence = merged(base, told, matched.stateless if matched else frozenset())
        tally = tally_of(instance, evidence.driven, schedule)
    return Shift(instance, (), "", matched, reports, on, evidence, tally, apart, strays, took_zone)


def _in_zone(driven: Driven, zone: tzinfo) -> Driven:
    times = in_zone(np.array([one[-2:] for one in driven.passes]).ravel(), zone).reshape(-1, 2)
    pairs = zip(driven.passes, times.tolist(), strict=True)
    return Driven(tuple(one._replace(start=a, end=b) for one, (a, b) in pairs), driven.routes, zone)
