"""Where to build. Candidates are junctions drawn at random.

python -m benchmarks.sites pairs [NAME ...]   2 of 10 on egl networks, beside solving all 45 pairs
python -m benchmarks.sites lexington          3 of 50 in two minutes, through the command
python -m benchmarks.sites savings            the map's estimates, beside plans with that depot
"""

import argparse
import random
import tempfile
from dataclasses import replace
from functools import partial
from itertools import combinations
from pathlib import Path

from benchmarks.checkers import confirm_on_map, confirm_plan, write_rows
from benchmarks.common import gap, print_table, public
from benchmarks.metropolis import LEXINGTON, LEXINGTON_YARD, run_solve
from hgap.editing.opening import with_sites
from hgap.io import read, read_plan
from hgap.model import Instance, Plan, Settings
from hgap.model.fleet.candidates import Candidate
from hgap.planning.siting import choose_sites, savings
from hgap.solver import solve_with
from hgap.solver.runtime.compiling import compile_method

EGL = "e1-C", "e2-A", "e3-C", "e4-B", "s1-B", "s2-C", "s3-B", "s4-A", "s4-B", "g1-A", "g2-C"
"""Of these, only s4-A was used in tuning."""
SECONDS = 15
_BRIEFLY, _CLOSE, _MOST_CLOSE = 1, 1.5, 3
"""Every pair gets so many seconds. The best few, within so many percent, get all of `SECONDS`."""


def pairs(names: list[str]) -> None:
    header = "network", "all 45 pairs", "chosen in 15 s", "gap", "same pair", "median pair"
    print_table(header, map(_beside_all_pairs, names or EGL))


def _beside_all_pairs(name: str) -> list[object]:
    path = public(f"carp/egl-{name}.dat")
    instance = _with_candidates(read(path), 10)
    sites = [row.site for row in instance.fleet.candidates]
    plans = {pair: _solved(with_sites(instance, pair), _BRIEFLY) for pair in combinations(sites, 2)}
    order = sorted(plans, key=lambda pair: plans[pair].cost)
    close = [pair for pair in order if gap(plans[pair].cost, plans[order[0]].cost) <= _CLOSE]
    for pair in close[:_MOST_CLOSE]:
        plans[pair] = min(plans[pair], _solved(plans[pair].instance, SECONDS), key=lambda p: p.cost)
    best = min(plans, key=lambda pair: plans[pair].cost)
    result = choose_sites(instance, Settings(time_limit=SECONDS, threads=1), 2)
    for plan in (plans[best], result.plan):
        confirm_plan(plan, "check_plan.py", path, "--depots", ",".join(plan.instance.depots))
    least, cost, median = plans[best].cost, result.plan.cost, plans[order[len(order) // 2]].cost
    same = "yes" if result.opened == best else "no"
    return [
        f"egl-{name}",
        least,
        cost,
        f"{gap(cost, least):+.2f}%",
        same,
        f"{gap(median, least):+.0f}%",
    ]


def lexington() -> None:
    instance = _with_candidates(_city("lexington.zip", LEXINGTON_YARD), 50)
    with tempfile.TemporaryDirectory() as folder:
        table, out = Path(folder, "candidates.csv"), Path(folder, "plan.csv")
        write_rows(table, [["site"], *([row.site] for row in instance.fleet.candidates)])
        flags = ["--candidates", str(table), "--open", "3", "--out", str(out)]
        found = run_solve([*LEXINGTON, *flags], 115)
        confirm_on_map(read_plan(with_sites(instance, found["opened"]), out))
    rows = [[f"chosen: {found['wall']:.0f} s and {found['memory']} in all", found["cost"] / 1000]]
    rng, sites = random.Random(1), [row.site for row in instance.fleet.candidates]
    others = {"today's depot alone": [], "the same three": found["opened"]}
    others |= {f"three at random ({n})": rng.sample(sites, 3) for n in (1, 2, 3)}
    for name, opened in others.items():
        confirm_on_map(plan := _solved(with_sites(instance, opened), 10, threads=2))
        rows.append([f"{name}, 10 s", plan.cost / 1000])
    print_table(["depots", "km"], rows)


def estimates() -> None:
    rows = []
    for name, yard in (
        ("cambridge.geojson", "@42.37047,-71.09884"),
        ("krems.osm.gz", "@48.409077,15.6106277"),
    ):
        instance = replace(_city(name, yard), capacity=10_000)
        solved = partial(_solved, seconds=2)
        confirm_on_map(today := solved(instance))
        saved, errors = savings(instance, today), []
        for site in random.Random(1).sample([*saved], 8):
            confirm_on_map(plan := solved(with_sites(instance, [site])))
            errors.append(100 * abs(today.cost - plan.cost - saved[site]) / today.cost)
        figures = 100 * max(saved.values()) / today.cost, sum(errors) / len(errors), max(errors)
        rows.append([name, *(f"{figure:.1f}%" for figure in figures)])
    print_table(["network", "best saving", "mean error", "worst error"], rows)


def _city(name: str, depots: str) -> Instance:
    return read(public(f"streets/{name}"), depots=depots, capacity=40_000, skip_unreachable=True)


def _with_candidates(instance: Instance, count: int) -> Instance:
    parts, depots = instance.parts, instance.depots
    places = [j for j in instance.junctions if j not in depots and parts[j] == parts[depots[0]]]
    candidates = tuple(map(Candidate, random.Random(instance.name).sample(places, count)))
    return replace(instance, fleet=replace(instance.fleet, candidates=candidates))


def _solved(instance: Instance, seconds: float, threads: int = 1) -> Plan:
    return solve_with(instance, Settings(time_limit=seconds, threads=threads)).plan


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["pairs", "lexington", "savings"])
    parser.add_argument("names", nargs="*", help="such as e1-C")
    args = parser.parse_args()
    compile_method("hgap+", wide=False, large=True)
    if args.part == "pairs":
        pairs(args.names)
    else:
        {"lexington": lexington, "savings": estimates}[args.part]()
