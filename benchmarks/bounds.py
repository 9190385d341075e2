"""How far the lower bound lies below plans. It fails if any bound passes one.

python -m benchmarks.bounds         against the best known costs
python -m benchmarks.bounds large   against our own plans on the largest networks, 60 s each
"""

import argparse
import re
import statistics
import sys
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from benchmarks.checkers import confirm_on_map
from benchmarks.common import DATA, best_known, gap, print_table, public, set_of, solve_checked
from hgap.bounds import bound
from hgap.bounds.rounds import warm_up
from hgap.io import read
from hgap.model import Plan
from hgap.solver import solve

LARGE = ("lexington.zip", "F1_g-4.txt", "K1_g-2.txt", "N1_g-2.txt", "Beijing-10.txt")
BELOW_THE_PAPER = {"mdcarp/mdgdb9.dat": 277, "mdcarp/mdgdb13.dat": 522, "mdcarp/mdgdb23.dat": 225}
"""The costs of our own checked plans, where they beat the paper's."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["sets", "large"], default="sets")
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--jobs", type=int, default=1, help="bounds at a time")
    parser.add_argument("--only", default="", metavar="PATTERN", help="such as 'gdb|egl-[es]'")
    args = parser.parse_args()
    warm_up()
    if args.part == "large":
        large(args.only, args.time_limit or 60, args.jobs)
    else:
        public_sets(args.only, args.time_limit or 10, args.jobs)


def large(only: str, time_limit: float, jobs: int) -> None:
    """Each plan has two threads, and then each bound has one."""
    plans = {name: _plan(name, time_limit) for name in LARGE if re.search(only, name)}
    with ProcessPoolExecutor(jobs) as pool:
        instances = (plan.instance for plan in plans.values())
        values = list(pool.map(partial(bound, time_limit=time_limit), instances))
    rows, passed = [], []
    for (name, plan), value in zip(plans.items(), values, strict=True):
        rows.append([Path(name).stem, plan.cost, value, f"{gap(plan.cost, value):.2f}%"])
        if value > plan.cost:
            passed.append(f"{name}: {value} > {plan.cost}")
    seconds = f"{time_limit:g} s"
    print_table(["file", f"hgap+, {seconds}", f"bound, {seconds}", "plan above bound"], rows)
    sys.exit("\n".join(passed) or None)


def _plan(name: str, time_limit: float) -> Plan:
    if name != "lexington.zip":
        return solve_checked(f"large/{name}", time_limit=time_limit, threads=2).plan
    depot = "@38.0555493,-84.5097403"
    city = read(public(f"streets/{name}"), depots=depot, capacity=40_000, skip_unreachable=True)
    confirm_on_map(plan := solve(city, time_limit=time_limit, threads=2).plan)
    return plan


def public_sets(only: str, time_limit: float, jobs: int) -> None:
    known = best_known() | BELOW_THE_PAPER
    files = [file for file in known if re.search(only, file)]
    with ProcessPoolExecutor(jobs) as pool:
        paths = [DATA / file for file in files]
        measured = list(pool.map(partial(_measure, time_limit), paths))

    sets, passed = defaultdict(list), []
    for file, (value, seconds) in zip(files, measured, strict=True):
        sets[set_of(file)].append((100 * (1 - value / known[file]), seconds))
        if value > known[file]:
            passed.append(f"{file}: {value} > {known[file]}")
    print("| set | files | mean gap | worst gap | proved optimal | mean time | longest time |")
    print("|---|---|---|---|---|---|---|")
    for name, rows in sets.items():
        gaps, times = zip(*rows, strict=True)
        print(
            f"| {name} | {len(rows)} | {statistics.mean(gaps):.2f}% | {max(gaps):.2f}% "
            f"| {gaps.count(0)} | {statistics.mean(times):.1f} s | {max(times):.1f} s |"
        )
    print(f"\n{len(passed)} of {len(files)} bounds pass a known cost.")
    sys.exit("\n".join(passed) or None)


def _measure(time_limit: float, path: Path) -> tuple[float, float]:
    instance = read(path)
    started = time.perf_counter()
    return bound(instance, time_limit=time_limit), time.perf_counter() - started


if __name__ == "__main__":
    main()
