"""How fit plans are to drive, how little a repair moves, and how long a move by hand takes.

python -m benchmarks.shape styles [TOWN...]    cheapest beside compact
python -m benchmarks.shape lanes               several passes a street, before and after the finish
python -m benchmarks.shape repairs             Georgetown, after a closure and with a truck fewer
python -m benchmarks.shape moves               Georgetown, streets given to another route
python -m benchmarks.shape baseline            Scott County's sweeping routes
"""

import argparse
import random
import statistics
import sys
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest.mock import patch

from benchmarks.checkers import ask, confirm_on_map, confirm_work
from benchmarks.common import gap, print_table, public
from benchmarks.data import checker
from benchmarks.runs import runs_of
from hgap.editing.comparing import compared
from hgap.editing.finishing import finished
from hgap.editing.marking import without_pins
from hgap.io import read, write
from hgap.model import Fleet, Instance, Plan, Settings, Street
from hgap.model.instance import total_demand
from hgap.model.settings import STYLES
from hgap.planning.baseline import baseline
from hgap.planning.by_hand import moved
from hgap.solver import solve_with, warm_up

TOWNS = {
    "Krems": ("krems.osm.gz", "@48.409077,15.6106277", 12_000),
    "Georgetown": (
        "georgetown_snow_priority.geojson",
        "@38.19288,-84.56527,@38.23533,-84.54598",
        40_000,
    ),
    "Outremont": ("Outremont.graphml", "@45.5161351,-73.5968218", 8_000),
    "Moscow": ("moscow.osm.gz", "@55.8131059,37.593678", 12_000),
    "Cambridge": ("cambridge.geojson", "@42.37047,-71.09884", 30_000),
    "Andorra": ("andorra.osm.pbf", "@42.5088873,1.5290461", 40_000),
    "Scott County": ("SnowRemovalPrioritization.zip", "@38.30194,-84.54778", 60_000),
}


def town(name: str) -> Instance:
    file, depots, capacity = TOWNS[name]
    return read(public(f"streets/{file}"), depots=depots, capacity=capacity, skip_unreachable=True)


def measured(plan: Plan) -> dict[str, Any]:
    """The shape of a confirmed plan, by a program that shares no code with ours."""
    confirm_on_map(plan)
    with tempfile.TemporaryDirectory() as folder:
        write(plan, routes := Path(folder, "routes.geojson"))
        shape: dict[str, Any] = ask("plan_shape.py", routes)
    return shape


def at_barriers(plan: Plan) -> int:
    """U-turns that the outside measure takes for avoidable, as it sees the street beyond."""
    steps = [step for route in plan.routes for step in route.steps]
    exits = Counter(start for start, _ in {(step.start, step.street) for step in steps})
    return sum(s.u_turn and exits[s.start] > 1 and s.start in plan.instance.barriers for s in steps)


_NAMES = {"cheapest": "cheapest", "tidy": "compact"}


def styles(names: list[str], settings: Settings) -> None:
    rows = []
    for name in names or TOWNS:
        instance = town(name)
        plans = [solve_with(instance, replace(settings, style=style)).plan for style in STYLES]
        for style, plan in zip(STYLES, plans, strict=True):
            own, forced = measured(plan), at_barriers(plan)
            above = f" ({gap(plan.cost, plans[0].cost):+.1f}%)" if style == "tidy" else ""
            u_turns = f"{own['u_turns']}" + f" ({forced} at barriers)" * bool(forced)
            shape = [f"{own['pieces']:.1f}", f"{own['shared']:.1f}%", u_turns, own["hairpins"]]
            rows.append(
                [f"{name}, {_NAMES[style]}", own["routes"], *shape, f"{own['km']:.1f}{above}"]
            )
    print_table(
        ["", "routes", "pieces a route", "shared junctions", "U-turns", "hairpins", "km"], rows
    )


def winter_town(passes: Any) -> Instance:
    file, depots, _ = TOWNS["Georgetown"]
    columns = {"priority": "legend"}
    streets = read(public(f"streets/{file}"), depots=depots, columns=columns, skip_unreachable=True)
    fleet = Fleet(drive_speed=40, serve_speed=25, shift=8 * 3600, unload_cost=900, rate=60)
    return replace(streets, capacity=4000, fleet=replace(fleet, passes=passes))


def winter_grid(size: int = 14) -> Instance:
    """Blocks of 100 m. Every fourth road has four lanes, and the others two."""
    places = {f"{x}-{y}": (100.0 * x, 100.0 * y) for x in range(size) for y in range(size)}
    streets = [
        Street(*ends, 100, 100, name=f"{kind} {road}", passes=4 if road % 4 == 1 else 2)
        for road in range(size)
        for n in range(size - 1)
        for kind, ends in (
            ("Avenue", (f"{road}-{n}", f"{road}-{n + 1}")),
            ("Street", (f"{n}-{road}", f"{n + 1}-{road}")),
        )
    ]
    return Instance(tuple(streets), ("0-0",), 20_000, coordinates=places, length_unit="m")


def lanes(settings: Settings) -> None:
    """Each figure is the search's plan, and then the finished one."""
    cases = {f"Georgetown, passes {passes}": winter_town(passes) for passes in ("2,1=4", "3", "4")}
    rows = []
    for name, instance in (cases | {"grid": winter_grid()}).items():
        for style in STYLES:
            with patch.object(
                sys.modules[solve_with.__module__], "finished", wraps=finished
            ) as spy:
                plan = solve_with(instance, replace(settings, style=style)).plan
            searched = spy.call_args.args[0]
            confirm_work(searched)
            confirm_work(plan)
            pairs = zip(runs_of(searched), runs_of(plan), strict=True)
            forms = "{:.1%}", "{}", "{}", "{:.0f}", "{:.0f}"
            cells = [" → ".join(map(f.format, two)) for f, two in zip(forms, pairs, strict=True)]
            totals = f"{plan.distance / 1000:.1f}", plan.cost
            rows.append([f"{name}, {_NAMES[style]}", len(plan.routes), *cells, *totals])
    shape = ["split streets", "U-turns", "back and forth", "run, m", "on the widest, m"]
    print_table(["", "routes", *shape, "km", "cost"], rows)


def closed_through_street(plan: Plan, seed: int) -> Instance:
    """A street that two routes drive is closed, so that some must find another way."""
    drivers = Counter(s for r in plan.routes for s in {step.street for step in r.steps})
    busy = sorted(street for street, count in drivers.items() if street is not None and count > 1)
    streets = list(plan.instance.streets)
    index = random.Random(seed).choice(busy)
    streets[index] = replace(streets[index], closed=True)
    return replace(plan.instance, streets=tuple(streets))


def repairs(settings: Settings) -> None:
    instance, rows = town("Georgetown"), []
    for style in STYLES:
        own = replace(settings, style=style)
        plan = solve_with(instance, own).plan
        counts = [sum(route.depot == depot for route in plan.routes) for depot in instance.depots]
        counts[busiest := counts.index(max(counts))] -= 1
        is_short = sum(counts) * (instance.capacity or 0) < total_demand(instance)
        counts[busiest - 1] += is_short
        changes = {
            "a street closed": closed_through_street(plan, settings.seed),
            "a truck at the other depot" if is_short else "a truck fewer": replace(
                instance, fleet=replace(instance.fleet, vehicles=tuple(counts))
            ),
        }
        for change, changed in changes.items():
            fresh, like = (solve_with(changed, own, like=given).plan for given in (None, plan))
            shares = [f"{compared(plan, after).share:.1%}" for after in (fresh, like)]
            km = [f"{measured(after)['km']:.1f}" for after in (fresh, like)]
            rows.append(
                [f"{_NAMES[style]}, {change}", *shares, *km, f"{gap(like.cost, fresh.cost):+.1f}%"]
            )
    print_table(["", "moved, fresh", "moved, like", "km, fresh", "km, like", "above fresh"], rows)


def moves(settings: Settings) -> None:
    instance, rng, rows = town("Georgetown"), random.Random(settings.seed), []
    for style in STYLES:
        plan, seconds = solve_with(instance, replace(settings, style=style)).plan, []
        for _ in range(10):
            giver, taker = rng.sample(range(len(plan.routes)), 2)
            first = rng.randrange(len(plan.routes[giver].streets))
            began = time.perf_counter()
            moved(
                plan, plan.routes[giver].streets[first : first + 20], taker, compact=style == "tidy"
            )
            seconds.append(time.perf_counter() - began)
        rows.append([_NAMES[style], f"{statistics.median(seconds):.2f} s", f"{max(seconds):.2f} s"])
    print_table(["", "median", "slowest"], rows)


def sweeping(settings: Settings) -> None:
    instance = read(
        public("streets/SnowRemovalPrioritization.zip"),
        depots="@38.18990,-84.57292,@38.30194,-84.54778",
        columns={"route": "SweepRoute"},
        skip_unreachable=True,
    )
    swept = tuple(replace(street, required=bool(street.route)) for street in instance.streets)
    today = baseline(replace(instance, streets=swept), settings).plan
    fleet = replace(without_pins(today.instance), capacity=max(r.demand for r in today.routes))
    plans = {
        "today's territories": today,
        "improved from them": solve_with(fleet, settings, like=today).plan,
        "a fresh plan": solve_with(fleet, settings).plan,
        "a fresh compact plan": solve_with(fleet, replace(settings, style="tidy")).plan,
    }
    rows = [
        [
            name,
            own["routes"],
            f"{own['km']:.1f}",
            f"{own['pieces']:.1f}",
            f"{compared(today, plan).share:.1%}",
        ]
        for name, plan in plans.items()
        for own in [measured(plan)]
    ]
    print_table(["", "routes", "km", "pieces a route", "changes route"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["styles", "lanes", "repairs", "moves", "baseline"])
    parser.add_argument("towns", nargs="*", metavar="TOWN")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    settings = Settings(time_limit=args.time_limit, threads=args.threads, seed=args.seed)
    if args.table not in ("moves", "lanes") and not checker("plan_shape.py"):
        raise SystemExit(
            "Shapes are measured by plan_shape.py, which is not beside the data folder."
        )
    warm_up(everything=True)
    if args.table == "styles":
        styles(args.towns, settings)
    else:
        tables = {"lanes": lanes, "repairs": repairs, "moves": moves, "baseline": sweeping}
        tables[args.table](settings)


if __name__ == "__main__":
    main()
