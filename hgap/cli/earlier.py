"""The plan that `hgap solve` stays like, is measured against, or keeps the locked routes of."""

import argparse
import threading
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from hgap.cli import terminal
from hgap.editing import todays_work
from hgap.editing.comparing import change_text, compared, figures_text
from hgap.editing.marking import without_pins
from hgap.io.earlier_plan import read_earlier
from hgap.io.reading import is_project, read_project
from hgap.model import InputError, Instance, Plan, Project, Result
from hgap.model.check import violations
from hgap.model.formatting import formats_of
from hgap.model.summary import total_figures
from hgap.text.numbers import plain

_BASELINE_SHARE = 0.5
"""Of a time limit. With less effort than the new plan, it would overstate the saving."""


class Earlier(NamedTuple):
    like: Plan | None = None
    baseline: Result | None = None

    def lines(self, plan: Plan) -> list[str]:
        if self.baseline is None:
            return [change_text(self.like, plan)] if self.like else []
        today = self.baseline.plan
        saved = 1 - plan.cost / today.cost if today.cost else 0
        return [
            f"Today: {figures_text(today)}.",
            *self.baseline.notes,
            f"This plan: {figures_text(plan)}. It costs {abs(saved):.1%} "
            f"{'more' if saved < 0 else 'less'}. {change_text(today, plan)}",
            *_caveats(today, plan),
        ]

    def keys(self, plan: Plan) -> dict[str, object]:
        before = self.baseline.plan if self.baseline else self.like
        if before is None:
            return {}
        keys: dict[str, object] = {"moved": round(compared(before, plan).share, 6)}
        if self.baseline:
            amounts = {
                name: plain(getattr(before, name)) for name in ("cost", "longest", "distance")
            }
            amounts |= total_figures(before)
            keys["baseline"] = amounts | {"vehicles": before.vehicles, "breaks": violations(before)}
            keys["baseline_notes"] = self.baseline.notes
        return keys


def _caveats(today: Plan, plan: Plan) -> Iterator[str]:
    if violations(today):
        yield "Today's routes break rules that this plan keeps, so they are not like for like."
    has_shifts = all(vehicle.shift for vehicle in plan.instance.available_types)
    if plan.vehicles < today.vehicles and plan.makespan > today.makespan and not has_shifts:
        yield "It has fewer vehicles, but a longer route than any today. --shift limits that."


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
        "them, or improve on them",
    )
    parser.add_argument(
        "--include-unrouted",
        action="store_true",
        help="with --baseline, also serve the streets that have no route today",
    )
    add("--ignore-locks", action="store_true", help="plan a project's locked routes afresh too")


def to_be_solved(args: Any, project: Project) -> Project:
    """The project that is solved in the end. It has a plan only if its locked routes are kept."""
    if args.scheduler and (args.like or args.baseline):
        raise InputError("--like and --baseline run on one machine. Leave out --scheduler.")
    if args.include_unrouted and not args.baseline:
        raise InputError("--include-unrouted goes with --baseline.")
    if args.baseline:
        project = replace(project, instance=without_pins(_todays_work(args, project.instance)[0]))
    if args.start or args.like or args.ignore_locks or args.baseline == "improve":
        return replace(project, plan=None)
    plan = project.plan
    # A project whose columns are read anew opens without its plan.
    is_reread = args.column or args.on_foot or args.one_way_codes
    if plan is None and is_reread and args.file and is_project(args.file):
        plan = read_project(args.file).plan
    return replace(project, plan=plan if plan and any(r.locked for r in plan.routes) else None)


def _todays_work(args: Any, instance: Instance) -> tuple[Instance, list[str]]:
    """The network on which today's routes are compared, and what was changed to that end."""
    routed, notes = {index for index, street in enumerate(instance.streets) if street.route}, []
    without = todays_work.unassigned(instance, routed)
    if without and instance.pins and not args.include_unrouted:
        notes.append(
            f"Neither plan serves the {todays_work.extent_text(instance, without)} with no route "
            "today. --include-unrouted adds them to both."
        )
        instance = todays_work.without_work(instance, without)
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
