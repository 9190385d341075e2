"""The plan that `hgap solve` stays like, is measured against, or keeps the locked routes of."""

import argparse
import threading
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from hgap.cli import terminal
from hgap.editing.comparing import change_text, compared, figures_text
from hgap.editing.marking import without_pins
from hgap.io.earlier_plan import read_earlier
from hgap.io.reading import is_project, read_project
from hgap.model import InputError, Plan, Project, Result
from hgap.model.check import breaches
from hgap.model.numbers import plain

_BASELINE_SHARE = 0.3
"""Of a time limit."""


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
            keys["baseline"] = amounts | {"vehicles": before.vehicles, "breaks": breaches(before)}
        return keys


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
    add("--ignore-locks", action="store_true", help="plan a project's locked routes afresh too")


def to_be_solved(args: Any, project: Project) -> Project:
    """The project that is solved in the end. It has a plan only if its locked routes are kept."""
    if args.scheduler and (args.like or args.baseline):
        raise InputError("--like and --baseline run on one machine. Leave out --scheduler.")
    if args.baseline:
        return Project(without_pins(project.instance), project.settings)
    if args.start or args.like or args.ignore_locks:
        return replace(project, plan=None)
    plan = project.plan
    # A project whose columns are read anew opens without its plan.
    is_reread = args.column or args.on_foot or args.one_way_codes
    if plan is None and is_reread and args.file and is_project(args.file):
        plan = read_project(args.file).plan
    return replace(project, plan=plan if plan and any(r.locked for r in plan.routes) else None)


def load(args: Any, project: Project, stop: threading.Event) -> tuple[Earlier, float | None]:
    """Also the time limit that is left."""
    instance, limit = project.instance, project.settings.time_limit
    if not args.baseline:
        return Earlier(read_earlier(instance, args.like) if args.like else None), limit

    from hgap.solver.baseline import baseline

    settings = replace(project.settings, time_limit=limit and limit * _BASELINE_SHARE)
    with terminal.announcing_compilation():
        today = baseline(instance, settings, stop=stop)
    like = today.plan if args.baseline == "improve" else None
    return Earlier(like, today), limit and limit * (1 - _BASELINE_SHARE)
