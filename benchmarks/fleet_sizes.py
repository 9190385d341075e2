"""Each point of a curve of fleet sizes, beside a search afresh with the same fleet and time.

The gap is in the measure, or in the first priority. A rise is a step to a larger fleet in which the
measure gets worse, counted for each priority. check_work.py confirms every plan.

python -m benchmarks.fleet_sizes [--seconds 4] [--seed 1] [--case Cambridge]
"""

import argparse
import time
from itertools import pairwise
from operator import lt
from typing import Any, NamedTuple

from benchmarks.checkers import confirm_work
from benchmarks.common import gap, print_table, public
from hgap.io import read
from hgap.model import NoPlanError, Plan, Settings
from hgap.model.fleet_curve import SizeMeasure
from hgap.model.plan import objective_value
from hgap.planning.fleet_sizes import fleet_sizes
from hgap.solver import solve_with

_GEORGETOWN = "georgetown_snow_priority.geojson", ("@38.19288,-84.56527", "@38.23533,-84.54598")
_CAMBRIDGE = "cambridge.geojson", ("@42.37047,-71.09884", "@42.39350,-71.14000")
_SPEEDS = {"drive_speed": 30, "serve_speed": 15}
_RATES = {"cost_per_km": 1.2, "cost_per_hour": 45, "cost_per_day": 150}


class _Case(NamedTuple):
    town: tuple[str, tuple[str, ...]]
    measure: SizeMeasure
    sizes: range
    rules: dict[str, Any]


_CASES = {
    "Georgetown": _Case(_GEORGETOWN, "longest", range(5, 10), {}),
    "Cambridge": _Case(_CAMBRIDGE, "longest", range(4, 9), {}),
    "Georgetown, priorities": _Case(_GEORGETOWN, "priority", range(5, 10), {}),
    "Cambridge, 4 h shifts": _Case(_CAMBRIDGE, "money", range(4, 9), _RATES | {"shift": "4 h"}),
}


def _row(title: str, settings: Settings) -> list[str]:
    (file, depots), measure, sizes, rules = _CASES[title]
    path, fleet = public(f"streets/{file}"), _SPEEDS | rules
    columns = {"priority": "legend"} if measure == "priority" else {}
    town = read(path, depots=depots, skip_unreachable=True, columns=columns, fleet=fleet)
    began = time.perf_counter()
    plans = fleet_sizes(town, settings, sizes, measure).plans
    seconds, afresh = time.perf_counter() - began, dict[int, tuple[float, ...]]()
    for size, plan in plans.items():
        confirm_work(plan)
        if cold := _afresh(plan, settings):
            confirm_work(cold)
            afresh[size] = objective_value(cold)[:-1]
    curve = {size: objective_value(plan)[:-1] for size, plan in plans.items()}
    gaps = (
        f"{n}: {gap(curve[n][0], afresh[n][0]):+.1f}%" if n in afresh else f"{n}: –" for n in curve
    )
    rises = (sum(sum(map(lt, *pair)) for pair in pairwise(c.values())) for c in (curve, afresh))
    return [title, measure, ", ".join(gaps), " and ".join(map(str, rises)), f"{seconds:.0f} s"]


def _afresh(plan: Plan, settings: Settings) -> Plan | None:
    try:
        return solve_with(plan.instance, settings).plan
    except NoPlanError:
        return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=4)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--case", action="append", choices=list(_CASES))
    args = parser.parse_args()
    settings = Settings(time_limit=args.seconds, seed=args.seed, threads=1)
    header = "case", "measure", "each size against afresh", "rises, ours and afresh", "whole curve"
    print_table(header, (_row(title, settings) for title in args.case or _CASES))


if __name__ == "__main__":
    main()
