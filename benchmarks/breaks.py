"""What a break costs on Georgetown, beside shifts that are shorter by its length.

python -m benchmarks.breaks [--seeds 4] [--seconds 10]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import mean
from typing import Any

from benchmarks.checkers import confirm_work
from benchmarks.common import gap, print_table, public
from hgap.io import read
from hgap.solver import solve

_DEPOTS = "@38.19288,-84.56527", "@38.23533,-84.54598"
_SPEEDS = {"drive_speed": 30, "serve_speed": 15}
_WORK: dict[str, dict[str, Any]] = {
    "one pass": {},
    "two passes, salt and refills": {"passes": 2, "rate": 100, "unload_cost": "15 min"},
}
_DAYS: dict[str, dict[str, Any]] = {
    "7.5 h, no break": {"shift": "7.5 h"},
    "8 h, `30min@3h-5h`": {"shift": "8 h", "breaks": "30min@3h-5h"},
    "8 h, `30min@4h-4h`": {"shift": "8 h", "breaks": "30min@4h-4h"},
}


def _cost(rules: dict[str, Any], seconds: float, seed: int) -> float:
    path, capacity = public("streets/georgetown_snow_priority.geojson"), rules.get("rate") and 8000
    town = read(path, depots=_DEPOTS, capacity=capacity, skip_unreachable=True, fleet=rules)
    plan = solve(town, time_limit=seconds, seed=seed, threads=1).plan
    confirm_work(plan)
    return plan.cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=4)
    parser.add_argument("--seconds", type=float, default=10)
    args, rows = parser.parse_args(), []
    with ProcessPoolExecutor(2) as pool:
        for title, work in _WORK.items():
            runs = (partial(_cost, _SPEEDS | work | day, args.seconds) for day in _DAYS.values())
            first, *others = (mean(pool.map(run, range(1, args.seeds + 1))) for run in runs)
            gaps = (f"{gap(cost, first):+.2f}%" for cost in others)
            rows.append([title, f"{first / 3600:.2f} h", *gaps])
    print_table(["work", *_DAYS], rows)


if __name__ == "__main__":
    main()
