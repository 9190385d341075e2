"""`hgap match`."""

import argparse
import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hgap.cli import arguments, opening, terminal
from hgap.cli.loading import load_project
from hgap.io import files, read_plan
from hgap.io.plan_rows import route_rows
from hgap.io.reading import is_project, read_project
from hgap.io.tables.cells import loose_id
from hgap.io.tables.sheets import ROWS
from hgap.model import InputError, Instance, InvalidPlanError, Plan, limits
from hgap.model.formatting import formats_of
from hgap.text.numbers import plain, total
from hgap.text.phrases import count_text, list_some, share_text

if TYPE_CHECKING:
    from hgap.tracking.matching import Match
    from hgap.tracking.progress import Account

_MOST_LISTED = 10


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "match",
        help="put GPS logs onto the streets, and say what was served",
        description="Put GPS logs onto the streets, and say what was served and what was missed. "
        "With --plan, give the same flags as when it was solved.",
    )
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a network or a project")
    add("logs", nargs="+", type=Path, metavar="LOG", help="a tracker's CSV or workbook, or GPX")
    add("--plan", type=Path, metavar="PLAN", help="the solution CSV or project that was driven")
    add("--out", type=Path, metavar="DRIVEN.csv", help="write a row for each pass")
    add("--json", action="store_true", help="print the result as one JSON object")
    add = parser.add_argument_group("reading the logs").add_argument
    add(
        "--serving",
        action="append",
        metavar="COLUMN=A,B",
        help="the values or the events that mean serving; may be repeated, and any one counts "
        "(default: a spreader, plough or broom on)",
    )
    add(
        "--log-column",
        action="append",
        type=arguments.role_and_header,
        metavar="ROLE=HEADER",
        help="which column is time, date, zone, vehicle, lat, lon or position; may be repeated",
    )
    add("--dates", choices=("day-first", "month-first"), help="how to read 01/02/2026")
    add(
        "--time-zone",
        default="",
        metavar="ZONE",
        help="of times that name none, and of the result, as in America/New_York",
    )
    arguments.add_instance_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from hgap.io.driven import driven_csv
    from hgap.io.logs import read_logs
    from hgap.tracking.matching import match, require_matchable
    from hgap.tracking.progress import progress

    opening.require_unasked(args, "match")
    project = load_project(args)
    instance = project.instance
    require_matchable(instance)
    if args.out:
        _require_output(args)
    plan = _plan(instance, args.plan) if args.plan else None
    instance = plan.instance if plan else instance
    if not instance.depots:
        # With no depot to reach them from, every street would be skipped.
        fleet = replace(instance.fleet, best_effort=False)
        instance = replace(instance, skip_unreachable=False, fleet=fleet)
    log = read_logs(
        [(path.name, _content(path)) for path in args.logs],
        serving=args.serving or (),
        columns=dict(args.log_column or ()),
        dates=args.dates or "",
        time_zone=args.time_zone,
    )
    with terminal.announcing_compilation("matcher", "a few seconds"):
        found = match(instance, log, plan)
    if project.plan and not plan:
        note = f"The project's plan was not used. --plan {args.file} follows it."
        found = replace(found, notes=(*found.notes, note))
    account = progress(instance, found.driven, plan)
    if args.out:
        files.write_bytes(args.out, driven_csv(instance, found.driven))
    if args.json:
        print(json.dumps(_summary(found, account)))
        return 0
    lines = [*(f"Note: {note}" for note in found.notes), *_lines(found, account, plan)]
    print("\n".join(map(terminal.one_line, lines + ([f"Wrote {args.out}."] if args.out else []))))
    return 0


def _content(path: Path) -> bytes:
    if path.is_file() and path.stat().st_size > limits.FILE_BYTES:
        raise InputError(
            f"{path.name} is larger than the limit of {limits.FILE_BYTES / 1e6:g} MB. "
            "Export a shift or a day at a time."
        )
    return files.read_bytes(path)


def _require_output(args: argparse.Namespace) -> None:
    if args.out.suffix.lower() != ".csv":
        raise InputError(f"--out writes a .csv file, which {args.out} is not.")
    given = (
        v for value in vars(args).values() for v in (value if type(value) is list else [value])
    )
    inputs = [path for path in given if isinstance(path, Path) and path is not args.out]
    if args.out.exists() and any(path.exists() and path.samefile(args.out) for path in inputs):
        raise InputError(f"--out {args.out} would overwrite an input. Choose another name.")
    files.require_writable(args.out)


def _plan(instance: Instance, path: Path) -> Plan:
    """Only its streets matter here, so it brings its own depots, and its figures may differ."""
    from hgap.io.earlier_plan import read_earlier

    if is_project(path):
        plan = read_project(path).plan
        depots, rows = plan.instance.depots if plan else (), []
    else:
        rows = [row for each in route_rows(files.read_sheets(path, ROWS, [])) for row in each]
        depots = tuple(dict.fromkeys(row.depot for row in rows))
    known = tuple(depot for depot in depots if depot in instance.junctions)
    instance = instance if instance.depots else replace(instance, depots=known)
    try:
        return read_plan(instance, path)
    except InvalidPlanError as error:
        refusal = InputError(
            f"The plan does not fit this network. {error} Give the flags that it was solved with."
        )
    if not (rows and instance.depots):
        raise refusal
    plan = read_earlier(instance, path)
    steps = [step for route in plan.routes for step in route.steps if step.street is not None]
    stated = [(loose_id(row.start), loose_id(row.end)) for row in rows if row.street]
    if stated != [(loose_id(step.start), loose_id(step.end)) for step in steps]:
        raise refusal
    return plan


def _distances(found: "Match", instance: Instance) -> tuple[float, float]:
    """All that was driven, and the part of it that served."""
    passes = found.driven.passes
    lengths = [instance.streets[one.street].cost_of(one.forward) for one in passes]
    serving = (length for length, one in zip(lengths, passes, strict=True) if one.action == "serve")
    return total(lengths), total(serving)


def _left(account: "Account", *states: Any) -> list[int]:
    return sorted({entry.task.item for entry in account.having(*states)})


def _summary(found: "Match", account: "Account") -> dict[str, object]:
    from hgap.io.driven import moment_text

    instance, zone = account.instance, found.driven.zone
    distance, served = _distances(found, instance)
    left = _left(account, "missed", "to come")
    return {
        "fixes": found.fixes,
        "matched": round(found.matched, 4),
        "distance": plain(distance),
        "served": plain(served),
        "missed_length": plain(account.length("missed", "to come")),
        "missed": [instance.items[item].label for item in left],
        "missed_streets": [item + 1 for item in left if item < len(instance.streets)],
        "done_length": plain(account.length("served")),
        "to_come_length": plain(account.length("to come")),
        "routes": dict(found.driven.routes),
        "off_network": len(found.off_network),
        "gaps": [
            {
                "vehicle": gap.vehicle,
                "start": moment_text(gap.start, zone),
                "end": moment_text(gap.end, zone),
                "cause": gap.cause,
            }
            for gap in found.gaps
        ],
        "yards": [
            {"lat": lat, "lon": lon, "seconds": round(seconds), "vehicles": vehicles}
            for (lon, lat), seconds, _, vehicles in found.yards
        ],
        "notes": [*instance.notes, *found.notes],
    }


def _lines(found: "Match", account: "Account", plan: Plan | None) -> Iterator[str]:
    from hgap.io.driven import moment_text

    instance, formats = account.instance, formats_of(account.instance)
    distance, served = map(formats.distance, _distances(found, instance))
    vehicles = count_text(len({one.vehicle for one in found.driven.passes}), "vehicle")
    drove = f" {vehicles} drove {distance}, and served on {served} of it."
    fixes = f"{found.fixes:,} fixes" if found.fixes > 1 else "1 fix"
    yield f"Of {fixes}, {found.matched:.0%} lie on streets.{drove if found.driven.passes else ''}"
    for (lon, lat), seconds, _, names in found.yards[:3]:
        stay = f"{count_text(len(names), 'vehicle')} spent {formats.hours(seconds)}"
        yield f"Yard at @{lat:.5f},{lon:.5f}: {stay} there."
    for gap in sorted(found.gaps, key=lambda gap: gap.start - gap.end)[:3]:
        start, end = (moment_text(time, found.driven.zone) for time in (gap.start, gap.end))
        yield f"Gap: {gap.vehicle}, from {start} to {end}, {gap.cause}."
    if plan and (routes := found.driven.routes):
        titles = {number: plan.title(index) for index, number in enumerate(plan.numbers)}
        pairs = [f"{vehicle} drove {titles[number]}" for vehicle, number in routes.items()]
        yield f"{list_some(pairs, _MOST_LISTED)}."
    parts = [f"Done: {_extent(account, 'served')}"]
    if whole := account.length():
        parts[0] += f", {share_text(account.length('served'), whole)} of the length to serve"
    parts += [f"Missed: {_extent(account, 'missed')}"]
    parts += [f"Still to come: {_extent(account, 'to come')}"] if account.having("to come") else []
    yield (f"On {', '.join(account.days)}. " if account.days else "") + ". ".join(parts) + "."
    longest = sorted(_left(account, "missed"), key=lambda item: -account.by_item[item][0].length)
    yield from (f"Missed: {instance.items[item].label}" for item in longest[:_MOST_LISTED])
    if len(longest) > _MOST_LISTED:
        yield f"And {len(longest) - _MOST_LISTED:,} more. --json lists them all."


def _extent(account: "Account", state: Any) -> str:
    length = formats_of(account.instance).distance(account.length(state))
    points = sum(e.task.item >= len(account.instance.streets) for e in account.having(state))
    return f"{length} and {count_text(points, 'point')}" if points else length
