"""A truck is lost at the third hour in Georgetown: python -m benchmarks.rest

The time is from reading the map to the checked new routes, with no time limit. The outside checker
is told where the trucks are, and what is left, from the night's own CSV.
"""

import argparse
import csv
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from statistics import mean

import hgap
from benchmarks.checkers import ask, write_rows
from benchmarks.common import print_table, public
from hgap.cli import build_parser
from hgap.cli.loading import load_project
from hgap.model import Plan, Project
from hgap.planning.rest.changes import changes, moved_share
from hgap.solver.runtime.compiling import compile_method

AT = 3 * 3600
_NIGHT = (
    "--depots @38.19288,-84.56527 --depots @38.23533,-84.54598 --skip-unreachable "
    "--drive-speed 30 --serve-speed 15 --start-time 22:00 --vehicles 3,3 --capacity 30000 "
    "--unload-cost 15min --objective longest"
)
_REFILLS, _STRICT = "--shift 8", "--shift 10 --break 30min@4h-5h --no-u-turns"
_CASES = {
    "even routes": (_REFILLS, ""),
    "even routes, with a spare": (_REFILLS, "--vehicles 3,4"),
    "least cost": (_REFILLS, "--objective total"),
    "compact, with a break and no U-turns": (_STRICT, "--objective total --style compact"),
}
"""The flags of the night, and the further ones of the rest."""
Row = dict[str, str]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--night", type=float, default=20, help="seconds for the night's plan")
    parser.add_argument("--lost", type=int, nargs="+", default=[1, 2, 3, 4, 5, 6], help="routes")
    args = parser.parse_args()
    compile_method("hgap+", soft=True, rules=True)
    options = {"time_limit": args.night, "threads": args.threads, "style": "tidy"}
    nights = {f: hgap.solve(_project(f).instance, **options).plan for f in (_REFILLS, _STRICT)}
    rows = [
        [title, *_measured(args, nights[flags], f"{flags} {further}")]
        for title, (flags, further) in _CASES.items()
    ]
    header = "mean seconds", "most seconds", "own work kept", "last home, min later"
    print_table(["case", *header], rows)


def _project(flags: str) -> Project:
    streets = str(public("streets/georgetown_snow_priority.geojson"))
    words = ["solve", streets, *_NIGHT.split(), *flags.split()]
    return load_project(build_parser().parse_args(words))


def _measured(args: argparse.Namespace, night: Plan, flags: str) -> list[str]:
    seconds, kept, later = [], [], []
    for lost in args.lost:
        began, today = time.perf_counter(), _project(flags)
        style = today.settings.style or "cheapest"
        rest = hgap.solve(
            today.instance, threads=args.threads, style=style, like=night, at=AT, without=lost
        ).plan
        seconds.append(time.perf_counter() - began)
        confirm_rest(night, AT, rest)
        kept.append(1 - moved_share(rest.instance, changes(night, rest)))
        later.append((_last_home(rest) - _last_home(night)) / 60)
    return [
        f"{mean(seconds):.1f}",
        f"{max(seconds):.1f}",
        f"{mean(kept):.1%}",
        f"{mean(later):.0f}",
    ]


def _last_home(plan: Plan) -> float:
    return max(spans[-1].end for spans in plan.timetables)


def confirm_rest(night: Plan, at: float, rest: Plan) -> None:
    """For one pass a street, one kind of vehicle, and breaks that are all still to come.

    We round each step to a hundredth of a second, and the checker does not. So it gets no times
    from us, and a second more for each limit.
    """
    instance, fleet = night.instance, night.instance.fleet
    with tempfile.TemporaryDirectory() as folder:
        streets, trucks, sites, steps = (Path(folder, f"{name}.csv") for name in "abcd")
        before, after = (_rows(plan, steps) for plan in (night, rest))
        write_rows(streets, _streets_left(night, [r for r in before if float(r["time"]) > at]))
        done, shift = [row for row in before if float(row["time"]) <= at], fleet.shift or 0
        new = {
            row["route"]: row["depot"] for row in after if int(row["route"]) not in night.numbers
        }
        spares = ((route, depot, 1, depot, at, 0, shift + 1) for route, depot in new.items())
        write_rows(trucks, [*_trucks(done, shift), *spares])
        write_rows(
            sites, [("site", "unload_time"), *((s, fleet.unload_cost) for s in instance.sites)]
        )
        kept = [header for header in after[0] if header not in ("cost", "time")]
        rows = ([row["route"], *map(row.get, kept)] for row in after)
        write_rows(steps, [["vehicle", *kept], *rows])
        flags = ["--fleet", trucks, "--sites", sites, "--capacity", instance.capacity]
        flags += ["--drive-speed", fleet.drive_speed, "--serve-speed", fleet.serve_speed]
        flags += [f"--break={r.length}@{r.earliest}-{r.latest + 1}" for r in instance.rests]
        answer = ask("check_work.py", streets, steps, *flags)
    if answer is None:
        print("There is no check_work.py, so only HGAP checked this plan.", file=sys.stderr)
    elif abs(answer["duration"] / rest.duration - 1) > 1e-4:
        raise SystemExit(f"We say {rest.duration} s, the checker {answer['duration']}")


def _rows(plan: Plan, path: Path) -> list[Row]:
    hgap.write(plan, path)
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def _streets_left(night: Plan, to_come: list[Row]) -> Iterator[Sequence[object]]:
    left = {int(row["street"]) for row in to_come if row["action"] == "serve"}
    yield "from", "to", "length_m", "demand", "required", "one_way"
    for number, street in enumerate(night.instance.streets, 1):
        marks = ("yes" if mark else "no" for mark in (number in left, street.one_way))
        yield street.tail, street.head, street.cost, street.demand, *marks


def _trucks(done: list[Row], shift: float) -> Iterator[Sequence[object]]:
    yield "type", "depot", "count", "start", "available", "load", "shift"
    for route, (*_, last) in groupby(done, itemgetter("route")):
        left = round(shift + 1 - float(last["time"]), 2)
        yield route, last["depot"], 1, last["to"], last["time"], last["load"], left


if __name__ == "__main__":
    main()
