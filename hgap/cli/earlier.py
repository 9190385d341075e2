"""The plan that `hgap solve` stays like, is measured against, or keeps the locked routes of."""

import argparse
import threading
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from hgap.cli import terminal
from hgap.editing import todays_work
from hgap.editing.comparing import change_text, compared, figures_text
from hgap.editing.marking import without_pins
from hgap.editing.stop_changes import stops_by_route
from hgap.io.earlier_plan import read_earlier
from hgap.io.reading import is_project, read_project
from hgap.model import InputError, Instance, Plan, Project, Result
from hgap.model.check import violations
from hgap.model.formatting import formats_of
from hgap.model.plan import cost_with_sites
from hgap.model.site_totals import site_figures
from hgap.model.stops import counts_stops
from hgap.model.summary import total_figures
from hgap.planning.caveats import caveats, does_less
from hgap.text.numbers import plain
from hgap.text.phrases import list_some

_BASELINE_SHARE = 0.5
"""Of a time limit. With less effort than the new plan, it would overstate the saving."""
_MOST_ROUTES_NAMED = 30


class Earlier(NamedTuple):
    like: Plan | None = None
    baseline: Result | None = None

    @property
    def knows_days(self) -> bool:
        return not (self.baseline and todays_work.DAYS_CHOSEN in self.baseline.notes)

    def lines(self, plan: Plan) -> list[str]:
        if self.baseline is None:
            return [change_text(self.like, plan)] if self.like else []
        today = self.baseline.plan
        saved = 1 - cost_with_sites(plan) / cost_with_sites(today) if today.cost else 0
        verdict = f"It costs {abs(saved):.1%} {'more' if saved < 0 else 'less'}."
        verdict = "It does less, so its cost is no saving." if does_less(today, plan) else verdict
        return [
            f"Today: {figures_text(today)}.",
            *_stop_lines(today),
            *self.baseline.notes,
            f"This plan: {figures_text(plan)}. {verdict} "
            f"{change_text(today, plan, with_days=self.knows_days)}",
            *caveats(today, plan),
        ]

    def keys(self, plan: Plan) -> dict[str, object]:
        before = self.baseline.plan if self.baseline else self.like
        if before is None:
            return {}
        change = compared(before, plan)
        keys: dict[str, object] = {"moved": round(change.share, 6)}
        if change.stops.common:
            keys["stops_changing_route"] = change.stops.rerouted
            if plan.instance.fleet.week and self.knows_days:
                keys["stops_changing_day"] = change.stops.redated
        if self.baseline:
            amounts: dict[str, object] = {
                name: plain(getattr(before, name)) for name in ("cost", "longest", "distance")
            }
            amounts |= total_figures(before) | site_figures(before)
            if counts_stops(before.instance):
                counts = stops_by_route(before).items()
                amounts["stops_by_route"] = {title: one.stops for title, one in counts}
                amounts["points_by_route"] = {title: one.points for title, one in counts}
            keys["baseline"] = amounts | {"vehicles": before.vehicles, "breaks": violations(before)}
            keys["baseline_notes"] = self.baseline.notes
        return keys


def _stop_lines(today: Plan) -> list[str]:
    counts = stops_by_route(today) if counts_stops(today.instance) else {}
    said = [f"{title}: {count.text or 'none'}" for title, count in counts.items()]
    return [f"Today, by route. {list_some(said, _MOST_ROUTES_NAMED)}."] if said else []


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("--start", type=Path, metavar="PLAN.csv", help="improve on this plan")
    add(
        "--like",
        type=Path,
        metavar="PLAN",
        help="stay close to this solution CSV or project, which need not fit today's network",
    )
    add(
        "--baseline",
        choices=("compare", "improve"),
        help="take --column route= as today's routes, not as pins, and compare a fresh plan with "
        "them, or improve on them. With no routes, take --column days= as today's days",
    )
    add("--ignore-locks", action="store_true", help="plan a project's locked routes afresh too")
    add_work_arguments(parser)


def add_work_arguments(parser: argparse.ArgumentParser) -> None:
    """Those that say on which work today's routes are compared."""
    parser.add_argument(
        "--free-days",
        action="store_true",
        help="with --baseline and today's routes, let the new plan change today's days too",
    )
    parser.add_argument(
        "--include-unrouted",
        action="store_true",
        help="with --baseline, also serve the streets and points that have no route today",
    )


def to_be_solved(args: Any, project: Project) -> Project:
    """The project that is solved in the end. It has a plan only if its locked routes are kept."""
    if args.scheduler and (args.like or args.baseline):
        raise InputError("--like and --baseline run on one machine. Leave out --scheduler.")
    project = replace(project, instance=with_todays_work(args, project.instance)[0])
    if args.start or args.like or args.ignore_locks or args.baseline == "improve":
        return replace(project, plan=None)
    plan = project.plan
    # A project whose columns are read anew opens without its plan.
    is_reread = args.column or args.on_foot or args.one_way_codes
    if plan is None and is_reread and args.file and is_project(args.file):
        plan = read_project(args.file).plan
    return replace(project, plan=plan if plan and any(r.locked for r in plan.routes) else None)


def with_todays_work(args: Any, instance: Instance) -> tuple[Instance, Instance | None, list[str]]:
    """The network for new plans and, with --baseline, that of today's routes and notes on both."""
    if args.include_unrouted and not args.baseline:
        raise InputError("--include-unrouted goes with --baseline.")
    if args.free_days and not args.baseline:
        raise InputError("--free-days goes with --baseline.")
    if args.free_days and not todays_work.has_todays_days(instance):
        raise InputError(
            "--free-days has no days to free. Give --week, and today's by --column days=HEADER."
        )
    if not args.baseline:
        return instance, None, []
    today, notes = _todays_work(args, instance)
    free = without_pins(today)
    return todays_work.without_days(free) if _frees_days(args, today) else free, today, notes


def _frees_days(args: Any, today: Instance) -> bool:
    return todays_work.has_todays_days(today) and (args.free_days or not today.pins)


def _todays_work(args: Any, instance: Instance) -> tuple[Instance, list[str]]:
    """The network on which today's routes are compared, and what was changed to that end."""
    instance, notes = todays_work.with_streets_routes(instance), []
    has_days = todays_work.has_todays_days(instance)
    noun, given = ("route", todays_work.routed) if instance.pins else ("day", todays_work.dated)
    without = todays_work.unassigned(instance, given(instance))
    if without and (instance.pins or has_days) and not args.include_unrouted:
        notes.append(
            f"Neither plan serves the {todays_work.extent_text(instance, without)} with no {noun} "
            "today. --include-unrouted adds them to both."
        )
        instance = todays_work.without_work(instance, without)
    if has_days and not _frees_days(args, instance):
        notes.append("Both plans keep today's days. --free-days lets the new one change them.")
    if capacity := todays_work.todays_capacity(instance):
        notes.append(
            "Nothing limited a route, so a vehicle carries as much as on today's fullest, "
            f"{formats_of(instance).load(capacity, exact=True)}. --capacity or --shift sets your "
            "own limit."
        )
    return todays_work.with_capacity(instance, capacity), notes


def load(args: Any, project: Project, stop: threading.Event) -> tuple[Earlier, float | None]:
    """Also the time limit that is left."""
    instance, limit = project.instance, project.settings.time_limit
    if not args.baseline:
        return Earlier(read_earlier(instance, args.like) if args.like else None), limit

    from hgap.planning.baseline import baseline

    settings = replace(project.settings, time_limit=limit and limit * _BASELINE_SHARE)
    instance, notes = _todays_work(args, instance)
    with terminal.announcing_compilation():
        today = baseline(instance, settings, stop=stop)
    if args.baseline == "improve" and project.plan and any(r.locked for r in project.plan.routes):
        notes.append("The project's locked routes are not kept. --baseline compare keeps them.")
    today = replace(today, notes=(*notes, *today.notes))
    like = today.plan if args.baseline == "improve" else None
    return Earlier(like, today), limit and limit * (1 - _BASELINE_SHARE)
