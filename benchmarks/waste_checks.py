"""Have plans with stops and points confirmed by check_work.py, which reads only clean tables."""

import csv
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from benchmarks.checkers import ask, confirm_plan, write_rows
from hgap.io.solution import solution_csv
from hgap.model import Instance, Plan, Stop
from hgap.model.rules.stop_times import stop_duration
from hgap.model.summary import of_day

_Kerb = tuple[int, str]
_Kerbs = dict[_Kerb, list[Stop]]


def confirm_points(plan: Plan) -> None:
    """For streets and points at junctions, with a capacity and no other rule."""
    instance = plan.instance
    with tempfile.TemporaryDirectory() as folder:
        streets, points = Path(folder, "streets.csv"), Path(folder, "points.csv")
        header = "from", "to", "cost", "demand", "required", "one_way"
        rows = (
            (s.tail, s.head, s.cost, s.demand, _yes(s.required), _yes(s.one_way))
            for s in instance.streets
        )
        write_rows(streets, [header, *rows])
        write_rows(points, [("at", "demand"), *((p.at, p.demand) for p in instance.points)])
        flags = "--depots", ",".join(instance.depots), "--capacity", instance.capacity
        confirm_plan(plan, "check_work.py", streets, *flags, "--points", points)


def confirm_kerbs(plan: Plan) -> None:
    """For a side-loader's stops, with speeds, sites, a shift and breaks, on one day or in a week.

    The checker knows no stops and no week, and has one load and one service time for both kerbs.
    So each day is checked once for each load, and each kerb is a street of its own beside the true
    one. Limits have a second more, since we round each step's time and the checker does not.
    """
    instance, kerbs = plan.instance, _kerbs(plan.instance)
    days = [of_day(plan, day) for day in instance.fleet.week or [""]]
    served: list[_Kerb] = []
    for day in (day for day in days if day.routes):
        for name, limit in (("", instance.capacity), *instance.capacities):
            its_kerbs, answer = _ask(day, kerbs, name, limit)
            if answer is None:
                print("There is no check_work.py, so only HGAP checked this.", file=sys.stderr)
                return
            if abs(answer["duration"] / day.duration - 1) > 1e-4:
                raise SystemExit(f"We say {day.duration} s, the checker {answer['duration']}")
        served += its_kerbs
    if sorted(served) != sorted(kerbs):
        raise SystemExit(
            f"The {len(served)} kerbs that are served are not the {len(kerbs)} with stops"
        )


def _kerbs(instance: Instance) -> _Kerbs:
    """A stop whose kerb is not known goes with the first kerb that has others."""
    kerbs: _Kerbs = defaultdict(list)
    for index, street in enumerate(instance.streets):
        first = max((stop.side for stop in street.stops), default="")
        for stop in street.stops if instance.passes[index] else ():
            kerbs[index, stop.side or first].append(stop)
    return kerbs


def _ask(day: Plan, kerbs: _Kerbs, load: str, capacity: float | None) -> tuple[list[_Kerb], Any]:
    """The kerbs that the day serves, and the checker's answer."""
    instance, fleet = day.instance, day.instance.fleet
    with tempfile.TemporaryDirectory() as folder:
        streets, sites, steps = (Path(folder, f"{n}.csv") for n in ("streets", "sites", "plan"))
        rows = list(csv.DictReader(solution_csv(day).decode("utf-8-sig").splitlines()))
        numbers: dict[_Kerb, int] = {}
        for row in (row for row in rows if row["action"] == "serve"):
            kerb = int(row["street"]) - 1, row["side"]
            row["street"] = numbers.setdefault(kerb, len(instance.streets) + len(numbers) + 1)
        kept = "route", "depot", "step", "street", "from", "to", "action", "side"
        write_rows(steps, [kept, *([row[key] for key in kept] for row in rows)])
        write_rows(streets, _street_rows(instance, {k: kerbs[k] for k in numbers}, load))
        hours = (
            (site, taken, *((window.earliest, min(1e9, window.latest + 1)) if window else ("", "")))
            for site, (taken, window) in instance.openings.items()
        )
        write_rows(sites, [("site", "unload_time", "earliest", "latest"), *hours])
        options = {
            "--depots": ",".join(instance.depots),
            "--sites": sites,
            "--capacity": capacity,
            "--drive-speed": fleet.drive_speed,
            "--serve-speed": fleet.serve_speed,
            "--shift": fleet.shift and fleet.shift + 1,
        }
        flags = ["--one-side", *(word for pair in options.items() if pair[1] for word in pair)]
        flags += [f"--break={r.length}@{r.earliest}-{r.latest + 1}" for r in instance.rests]
        return [*numbers], ask("check_work.py", streets, steps, *flags)


def _street_rows(instance: Instance, kerbs: _Kerbs, load: str) -> Iterator[Sequence[object]]:
    amounts = "demand", "demand_left", "demand_right", "service_time"
    yield "from", "to", "length_m", "one_way", "required", *amounts
    plain = [(s.tail, s.head, s.cost, _yes(s.one_way)) for s in instance.streets]
    yield from ((*row, "no", *[""] * len(amounts)) for row in plain)
    for (index, side), stops in kerbs.items():
        demand = sum(dict(stop.demands)[load] if load else stop.demand for stop in stops)
        by_side = (round(demand, 6) if side == each else "" for each in ("", "left", "right"))
        yield *plain[index], "yes", *by_side, sum(stop_duration(instance, s) for s in stops)


def _yes(flag: bool) -> str:
    return "yes" if flag else "no"
