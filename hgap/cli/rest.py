"""`--at`, `--without` and `--done`: the rest of a shift, for `hgap solve` and `hgap check`."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from hgap.io import files, read_plan
from hgap.io.plan_rows import Row, route_rows
from hgap.io.reading import is_project, read_project
from hgap.io.solution import read_solution
from hgap.io.tables.sheets import ROWS
from hgap.model import InputError, Instance, InvalidPlanError, NoPlanError, Plan, Project, check
from hgap.model.fleet.own_vehicles import is_replanned
from hgap.model.formatting import formats_of
from hgap.model.plan import recost
from hgap.text.numbers import plain
from hgap.text.numerals import readings

if TYPE_CHECKING:
    from hgap.planning.rest import Replan

_OTHER_FLAGS = (
    "The plan's costs or loads are not those that these flags give it, so its times and loads "
    "were worked out anew. To go by its own, give the flags that it was made with, or its project."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the rest of a shift", "Of the plan in --like.").add_argument
    add(
        "--at",
        metavar="TIME",
        help='from this time on, such as 07:30, 3h or in a week "Tue 07:30": what ends by then is '
        "done, and each vehicle goes on from there",
    )
    add(
        "--without",
        action="append",
        default=[],
        metavar="ROUTE",
        help="the vehicle of this route, by number or name, is out; may be repeated",
    )
    add(
        "--done",
        type=Path,
        metavar="DRIVEN.csv",
        help="go by what hgap match found, and not by the plan; with no --at, from its end on",
    )


def is_asked(args: argparse.Namespace) -> bool:
    if args.without and args.at is None and not args.done:
        raise InputError("--without goes with --at, which says from when that vehicle is out.")
    return args.at is not None or bool(args.done)


def replan_for(args: argparse.Namespace, project: Project) -> Replan:
    """With no --like, it is the rest of the project's own plan."""
    from hgap.io.driven import read_driven
    from hgap.planning.rest import replan_of

    instance, notes = project.instance, list[str]()
    plan = project.plan
    if args.like:
        # Only the project of a replan knows the vehicles that its table names.
        known = plan.instance if plan and is_replanned(plan.instance.fleet) else instance
        plan = _earlier(known, args.like, notes)
    if plan is None:
        raise InputError("--at and --done plan the rest of a plan. Give that plan with --like.")
    driven = read_driven(instance, files.read_bytes(args.done)) if args.done else None
    replan = replan_of(instance, plan, args.at, without=args.without, driven=driven)
    return replan.with_notes(notes)


def _earlier(instance: Instance, path: Path, notes: list[str]) -> Plan:
    """A table is read with every street open, as it was when the plan was made."""
    from hgap.planning.rest.work import with_closed

    if path.suffix.lower() == ".json":
        if (saved := read_project(path).plan) is None:
            raise InputError(f"{path.name} holds no plan. Solve, and save it again.")
        return saved
    if not instance.depots:
        raise InputError("No depot is set. Give the --depots that the plan was made with.")
    sheets = files.read_sheets(path, ROWS, [])
    try:
        stated = read_solution(with_closed(instance, ()), sheets)
        plan = recost(stated, stated.instance)
        is_as_stated = plan.routes == stated.routes
        if is_as_stated:
            _require_its_times(plan, route_rows(sheets))
    except InvalidPlanError as error:
        raise InputError(
            f"{path.name} cannot say where the vehicles are. {error} Give the network and the "
            "flags that it was made with. If it is itself the rest of a shift, give that as a "
            "project (--out rest.json), since a table does not hold what was done before it."
        ) from None
    notes += [] if is_as_stated else [_OTHER_FLAGS]
    return plan


def _require_its_times(plan: Plan, by_route: list[list[Row]]) -> None:
    """Routes that set off later than these flags say would seem further on than they are."""
    for (row, *_), (span, *_) in zip(by_route, plan.timetables, strict=True):
        stated = readings(row.time).values()
        if stated and not any(math.isclose(t, span.end, rel_tol=1e-3, abs_tol=1) for t in stated):
            raise row.violation(f"its time is {row.time}, but should be {plain(span.end)}")


def require_night_kept(args: argparse.Namespace, project: Project) -> None:
    """The rest holds only a part of the work, so it may not take the place of the whole."""
    is_whole = args.file and is_project(args.file) and not is_replanned(project.instance.fleet)
    like = None if args.like == args.file else args.like
    for source in filter(None, (like, args.done, args.file if is_whole else None)):
        for path in args.out:
            if path.exists() and source.exists() and path.samefile(source):
                raise InputError(
                    f"--out {path} would overwrite what the rest is planned from. Choose another "
                    "name."
                )


@contextmanager
def offering_ways_out(replan: Replan) -> Iterator[None]:
    try:
        yield
    except NoPlanError as refusal:
        said = [str(refusal), "A higher count in --vehicles or --fleet adds vehicles."]
        if not refusal.proved:
            said.append("A --time-limit, such as 60, makes the search look for longer.")
        if not replan.instance.fleet.best_effort and "--best-effort" not in said[0]:
            said.append("--best-effort plans the most that they can do, and lists what is left.")
        refusal.args = (" ".join(said),)
        raise


class Before(NamedTuple):
    """What the report says of the plan that the new routes follow."""

    replan: Replan

    def lines(self, plan: Plan) -> list[str]:
        from hgap.planning.rest.changes import change_lines

        when = formats_of(plan.instance).moment(self.replan.time)
        return [f"This is the rest, from {when} on.", *change_lines(self.replan.earlier, plan)]

    def keys(self, plan: Plan) -> dict[str, object]:
        from hgap.planning.rest.changes import changes, moved_share

        share = moved_share(plan.instance, changes(self.replan.earlier, plan))
        return {"moved": round(share, 6), "at": plain(self.replan.time)}


def checked_plan(replan: Replan, path: Path) -> Plan:
    """A fleet with no count may have sent out more vehicles."""
    try:
        check(plan := read_plan(replan.instance, path))
    except InvalidPlanError as error:
        if replan.reinforced is None:
            raise
        replan = replan.reinforced()
        try:
            check(plan := read_plan(replan.instance, path))
        except InvalidPlanError:
            raise error from None
    _require_all_home(replan, plan)
    return plan


def _require_all_home(replan: Replan, plan: Plan) -> None:
    """An unused vehicle breaks no rule of an instance, but one that is out must come back."""
    used = {route.vehicle for route in plan.routes}
    for name, way in replan.ways_home.items():
        if name not in used and (way.steps or replan.under_way[name]):
            raise InvalidPlanError(f"The vehicle {name} is still out, but has no route home.")
