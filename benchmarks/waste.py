"""Stops, kerbs, points and further loads.

python -m benchmarks.waste nearp     streets and points, beside the listed costs
python -m benchmarks.waste loads     two loads, beside PyVRP
python -m benchmarks.waste barrels   Cambridge's litter barrels, for a side-loader
python -m benchmarks.waste week      a week for 100,000 made households, through the command
"""

import argparse
import csv
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import mean

from benchmarks.checkers import confirm_plan
from benchmarks.common import gap, listed, print_table, public
from benchmarks.households import write_households
from benchmarks.metropolis import LEXINGTON_YARD, solve_a_map
from benchmarks.waste_checks import confirm_kerbs, confirm_points
from hgap.cli import build_parser
from hgap.cli.loading import load_project
from hgap.io import read
from hgap.solver import solve
from hgap.solver.runtime.compiling import compile_method

_SECONDS, _SEEDS = 10, (1, 2, 3)
_SIDE_LOADER = "--skip-unreachable --one-side --job collect --drive-speed 35 --serve-speed 12"
_WEEK = (
    "--stop-time 20s --capacity 9000 --capacity volume=110 --start-time 06:00 --shift 10 "
    "--break 30min@10:30-12:00 --week Mon-Fri"
)
_TIP = 'site,unload_time,earliest,latest\n"@38.0747,-84.5547",15 min,06:30,16:00\n'


def nearp() -> None:
    compile_method("hgap+")
    cases = {row["file"]: float(row["cost"]) for row in listed("nearp/reference.csv")}
    with ProcessPoolExecutor(2) as pool:
        costs = {file: mean(pool.map(partial(_with_points, file), _SEEDS)) for file in cases}
    gaps = {file: gap(costs[file], cost) for file, cost in cases.items()}
    rows = [[Path(f).stem, cases[f], f"{costs[f]:,.1f}", f"{gaps[f]:+.2f}%"] for f in cases]
    rows.append(["mean", "", "", f"{mean(gaps.values()):+.2f}%"])
    print_table(["file", "listed", "HGAP", "gap"], rows)


def _with_points(file: str, seed: int) -> float:
    plan = solve(read(public(f"nearp/{file}")), time_limit=_SECONDS, seed=seed, threads=1).plan
    confirm_points(plan)
    return plan.cost


def loads() -> None:
    compile_method("hgap+", rules=True)
    rows = []
    with ProcessPoolExecutor(2) as pool:
        for row in (row for row in listed("work/peers.csv") if row["case"].startswith("loads")):
            cost, peer = (
                mean(pool.map(partial(_with_loads, row["case"]), _SEEDS)),
                float(row["cost_60s"]),
            )
            rows.append([row["case"], peer, cost, f"{gap(cost, peer):+.2f}%"])
    print_table(["case", "PyVRP, 60 s", f"HGAP, {_SECONDS} s", "gap"], rows)


def _with_loads(case: str, seed: int) -> float:
    streets, flags = (
        public(f"work/{case}/streets.csv"),
        public(f"work/{case}/flags").read_text().split(),
    )
    instance = load_project(build_parser().parse_args(["solve", str(streets), *flags])).instance
    plan = solve(instance, time_limit=_SECONDS, seed=seed, threads=1).plan
    confirm_plan(plan, "check_work.py", streets, *flags)
    return plan.cost


def barrels() -> None:
    compile_method("hgap+")
    town = [str(public("streets/cambridge.geojson")), "--depots", "@42.37047,-71.09884"]
    work = ["--stops", str(public("streets/cambridge_barrels.geojson")), *_SIDE_LOADER.split()]
    print_table(
        _COLUMNS, [_row([*town, *work, "--stop-time", "45s", "--shift", "8"], _SECONDS, [])]
    )


def week() -> None:
    compile_method("hgap+", large=True, rules=True)
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as aside:
        city, stops, tip = (
            public("streets/lexington.zip"),
            Path(folder, "h.csv"),
            Path(folder, "tip.csv"),
        )
        aside.submit(_write_households, city, stops).result()
        tip.write_text(_TIP)
        words = [str(city), "--depots", LEXINGTON_YARD, "--stops", str(stops), "--sites", str(tip)]
        words += f"{_SIDE_LOADER} {_WEEK}".split()
        rows = [
            _row([*words, *flags.split()], seconds, [f"--out={folder}/{name}" for name in files])
            for flags, seconds, files in (
                ("", 120, ["sheets.html"]),
                ("--style compact --objective vehicles", 120, ["sheets.html"]),
            )
        ]
    print_table(_COLUMNS, rows)


def _write_households(city: Path, path: Path) -> None:
    write_households(read(city), path)


_COLUMNS = "stops served", "named", "routes", "vehicles", "hours", "km", "whole command", "memory"


def _row(words: list[str], seconds: float, exports: list[str]) -> list[object]:
    """The stops are counted in their export."""
    with tempfile.TemporaryDirectory() as folder:
        listing = Path(folder, "stops.csv")
        found = solve_a_map([*words, *exports, f"--out-stops={listing}"], seconds, confirm_kerbs)
        with listing.open(encoding="utf-8-sig", newline="") as file:
            stops = Counter(bool(row["route"]) for row in csv.DictReader(file))
    amounts = found["routes"], found["vehicles"], found["duration"] / 3600, found["distance"] / 1000
    return [stops[True], stops[False], *amounts, f"{found['wall']:.1f} s", found["memory"]]


if __name__ == "__main__":
    parts = {part.__name__: part for part in (nearp, loads, barrels, week)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parts[parser.parse_args().part]()
