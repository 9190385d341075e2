"""Windows, mixed fleets, priorities and weeks. Every search has one thread, but Lexington's.

python -m benchmarks.rules peers           windows, fleets, money and loads, against listed costs
python -m benchmarks.rules peers --pyvrp   side by side with PyVRP
python -m benchmarks.rules effort          best effort, also with --pyvrp, and with --shift
python -m benchmarks.rules weeks           against HGS-CARP's listed costs
python -m benchmarks.rules weeks --hgs-carp BINARY --files FOLDER   side by side, on its own files
python -m benchmarks.rules lexington       priorities first, beside plans that ignore them
python -m benchmarks.rules lexington-week  a city's week, with its memory

A peer has 60 s. We have 10, or `--seconds`. `--only` picks the cases whose names hold some text.
"""

import argparse
import contextlib
import math
import resource
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import repeat
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.checkers import confirm_on_map, confirm_plan
from benchmarks.common import DATA, gap, listed, print_table
from benchmarks.rivals import hgs_carp_cost
from hgap import Instance, Plan, read, solve
from hgap.cli import build_parser
from hgap.cli.loading import load_project
from hgap.model.fleet.fleet import Objective
from hgap.model.summary import of_day
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.encoding.plans import plan_of
from hgap.solver.kernels.rules import CLOSES, DURATION, OPENS, PROFILE
from hgap.solver.runtime.compiling import compile_method
from hgap.solver.search.drafts import capacities_of, demands_of
from hgap.text.times import duration_text

LEXINGTON = DATA / "streets" / "lexington.zip"
DEPOT = "@38.0555493,-84.5097403"
CAPACITY_M = 40_000


def case_instance(case: Path, *flags: str) -> Instance:
    with contextlib.chdir(case):
        words = ["solve", "streets.csv", *Path("flags").read_text().split(), *flags]
        return load_project(build_parser().parse_args(words)).instance


def checked_cost(case: Path, plan: Plan, *flags: str) -> float:
    checker = "check_work.py" if case.is_relative_to(DATA / "work") else "check_rules.py"
    confirm_plan(plan, checker, case / "streets.csv", *(case / "flags").read_text().split(), *flags)
    return plan.cost


def pyvrp_plan(instance: Instance, seconds: float) -> Plan:
    """A two-way street is a group of two directed clients, and each profile has its matrices.

    PyVRP gets them for nothing. Its seconds are the processor's, so a busy machine takes none.
    Under best effort, a unit of value has a prize of twice the longest path.
    """
    import pyvrp

    encoding = Encoding(instance, whole_matrix=True)
    encoding.prepare(1, np.zeros(1, bool))
    problem, timing = encoding.problem, encoding.rules.timing[0].tolist()
    kinds = list(range(problem.first_depot, len(problem.entry)))
    demands = demands_of(problem, encoding.rules, np.arange(problem.first_site, dtype=np.uint32))
    capacities = capacities_of(problem, encoding.rules)
    must = not instance.fleet.best_effort
    prizes = encoding.values.worth * 2 * int(problem.matrix.max()) * (not must)
    stops, clients, groups = [*kinds], list[pyvrp.Client](), list[pyvrp.ClientGroup]()
    for task, (along, against) in enumerate(encoding.tasks.arcs.reshape(-1, 2).tolist()):
        street = instance.streets[along // 2]
        group = None if along == against or street.tail == street.head else len(groups)
        if group is not None:
            groups.append(pyvrp.ClientGroup([len(clients), len(clients) + 1], must))
        for stop in range(2 * task, 2 * task + (1 if group is None else 2)):
            window = {"tw_early": timing[stop][OPENS], "tw_late": _finite(timing[stop][CLOSES])}
            choice: dict[str, Any] = {"required": must and group is None, "group": group}
            choice["prize"] = int(prizes[task])
            load, taken = demands[stop].tolist(), timing[stop][DURATION]
            clients.append(
                pyvrp.Client(len(stops), load, service_duration=taken, **window, **choice)
            )
            stops.append(stop)
    at, profiles = np.array(stops), range(len(encoding.travels))
    legs = [encoding.legs(profile, at[:, None], at) for profile in profiles]
    times: list[Any] = [each.duration.copy() for each in legs]
    serving = np.where(at < problem.first_site, encoding.rules.service[:, at], 0)
    costs = [each.cost + own for each, own in zip(legs, serving, strict=True)]
    for matrix in (*times, *costs):
        np.fill_diagonal(matrix, 0)
    fleet = []
    for depot, (own, row) in enumerate(
        zip(encoding.types, encoding.rules.traits.tolist(), strict=True)
    ):
        ample = 5 + math.ceil(1.5 * (demands[::2].sum(axis=0) / capacities[depot]).max())
        fleet.append(
            pyvrp.VehicleType(
                own.count or (problem.tasks if problem.tasks < 200 and instance.windows else ample),
                capacities[depot].tolist(),
                start_depot=depot,
                end_depot=depot,
                fixed_cost=int(problem.service[kinds[depot]]),
                tw_late=_finite(timing[kinds[depot]][CLOSES]),
                profile=row[PROFILE],
            )
        )
    places, yards = [pyvrp.Location(0, 0) for _ in stops], list(map(pyvrp.Depot, range(len(kinds))))
    data = pyvrp.ProblemData(places, clients, yards, fleet, costs, times, groups)
    end = time.process_time() + seconds
    best = pyvrp.solve(data, lambda _: time.process_time() > end, seed=1, collect_stats=False).best
    schedule = []
    for route in best.routes():
        visits = (stops[len(kinds) + visit.idx] for visit in route if visit.is_client())
        schedule += [kinds[route.vehicle_type()], *visits]
    return plan_of(encoding, np.array(schedule, np.uint32))


def _finite(time: int) -> int:
    return min(time, 2**40)


def peers(sets: tuple[str, ...], args: argparse.Namespace) -> None:
    cases = [
        row | {"folder": folder}
        for folder in ("rules", "work")
        for row in listed(f"{folder}/peers.csv")
        if row["case"].startswith(sets) and args.only in row["case"]
    ]
    compile_method("hgap+", rules=True)
    with ProcessPoolExecutor(args.jobs) as pool:
        rows = list(pool.map(_beside_the_peer, cases, repeat(args)))
    titles = [f"hgap+, {args.seconds:g} s, seed {seed + 1}" for seed in range(args.seeds)]
    print_table(["case", "optimum", "peer, 60 s", *titles, "our median against it"], rows)


def _beside_the_peer(row: dict[str, str], args: argparse.Namespace) -> list[object]:
    case, peer = DATA / row["folder"] / row["case"], float(row["cost_60s"])
    instance = case_instance(case)
    if args.pyvrp:
        peer = checked_cost(case, pyvrp_plan(instance, 60))
    elif args.hgs_carp:
        file, fleet = args.files / f"{case.name[1:]}.txt", instance.vehicle_types[0].count
        peer = hgs_carp_cost(args.hgs_carp, file, "-type", "32", "-veh", str(fleet))
    runs = (
        solve(instance, time_limit=args.seconds, threads=1, seed=s + 1) for s in range(args.seeds)
    )
    costs = [checked_cost(case, run.plan) for run in runs]
    optimum = float(row["optimum"]) if row.get("optimum") else ""
    return [row["case"], optimum, peer, *costs, f"{gap(statistics.median(costs), peer):+.2f}%"]


def effort(args: argparse.Namespace) -> None:
    """With `--shift`, time is short and not room: that share of the listed plan's mean route."""
    compile_method("hgap+", rules=True)
    rows = []
    for row in listed("work/peers.csv"):
        if not (row["case"].startswith("effort") and args.only in row["case"]):
            continue
        case, peer = DATA / "work" / row["case"], f"{row['value_60s']} at {row['cost_60s']}"
        flags = []
        if args.shift:
            shift = round(args.shift * float(row["cost_60s"]) / _vehicles(case_instance(case)))
            flags, peer = ["--shift", str(shift)], ""
        instance = case_instance(case, *flags)
        plans = [pyvrp_plan(instance, 60)] if args.pyvrp else []
        for seed in range(1, args.seeds + 1):
            plans.append(solve(instance, time_limit=args.seconds, threads=1, seed=seed).plan)
        figures = [f"{plan.value:g} at {checked_cost(case, plan, *flags):g}" for plan in plans]
        rows.append([row["case"], *([] if args.pyvrp else [peer]), *figures])
    titles = [f"hgap+, {args.seconds:g} s, seed {seed + 1}" for seed in range(args.seeds)]
    print_table(["value, at a cost", "PyVRP, 60 s", *titles], rows)


def _vehicles(instance: Instance) -> int:
    return sum(vehicle.count or 0 for vehicle in instance.vehicle_types)


def lexington() -> None:
    """For the least total one truck would do it all, so the other plan shares evenly."""
    rules = {"vehicles": (30,), "drive_speed": 40, "serve_speed": 25}
    city = read(LEXINGTON, depots=DEPOT, serve="SNOW=1,2,3,4", skip_unreachable=True, fleet=rules)
    rows = []
    objectives: dict[str, Objective] = {"priorities first": "priority", "even shares": "longest"}
    for title, objective in objectives.items():
        result = solve(replace(city, fleet=replace(city.fleet, objective=objective)), time_limit=60)
        confirm_on_map(plan := result.plan)
        times = map(duration_text, (*plan.finished.values(), plan.makespan))
        rows.append([title, *times, plan.distance / 1000, plan.vehicles, f"{result.seconds:.1f}"])
    done = [f"priority {priority} done" for priority in plan.finished]
    print_table(["objective", *done, "last truck home", "km", "trucks", "seconds"], rows)


def lexington_week() -> None:
    """Every tenth street of the file is served twice."""
    rules = {"week": "Mon-Fri", "objective": "vehicles"}
    city = read(LEXINGTON, depots=DEPOT, capacity=CAPACITY_M, skip_unreachable=True, fleet=rules)
    twice = (replace(s, visits=2) if i % 10 == 0 else s for i, s in enumerate(city.streets))
    result = solve(replace(city, streets=tuple(twice)), style="tidy", time_limit=115)
    days = {day: of_day(result.plan, day) for day in city.fleet.week}
    loads = {day: sum(route.demand for route in own.routes) for day, own in days.items()}
    rows = [
        [day, own.vehicles, loads[day] / 1000, own.distance / 1000] for day, own in days.items()
    ]
    print_table(["day", "vehicles", "km served", "km driven"], rows)
    needed = math.ceil(sum(loads.values()) / CAPACITY_M / len(days))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(f"The loads alone need {needed}. It took {result.seconds:.0f} s and {peak:.0f} MB.")
    confirm_on_map(result.plan)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["peers", "effort", "lexington", "weeks", "lexington-week"])
    parser.add_argument("--pyvrp", action="store_true")
    parser.add_argument("--hgs-carp", type=Path, metavar="BINARY")
    parser.add_argument("--files", type=Path, metavar="FOLDER")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--only", default="", metavar="TEXT")
    parser.add_argument("--shift", type=float, metavar="SHARE")
    args = parser.parse_args()
    if args.what == "peers":
        peers(("windows", "fleet", "money", "loads"), args)
    elif args.what == "effort":
        effort(args)
    elif args.what == "weeks":
        peers(("week",), args)
    else:
        lexington() if args.what == "lexington" else lexington_week()


if __name__ == "__main__":
    main()
