"""Networks with no table of all pairs, through the command, each run in a process of its own.

python -m benchmarks.metropolis philadelphia   two minutes, with and without U-turns
python -m benchmarks.metropolis town           200,000 made streets with turn bans, under 4 GB
python -m benchmarks.metropolis limits         how closely time limits are kept
python -m benchmarks.metropolis winter         lanes, salt, cycles and the fewest vehicles, in 60 s
"""

import argparse
import csv
import json
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from typing import Any

from benchmarks.checkers import confirm, confirm_on_map, confirm_work
from benchmarks.common import DATA, print_table
from hgap.cli import build_parser
from hgap.cli.loading import load_project
from hgap.io import read_plan
from hgap.model import Plan
from hgap.solver.runtime.compiling import compile_method

_STREETS = DATA / "streets"
_USUAL = ["--capacity", "40000", "--skip-unreachable"]
_YARDS = "@39.9526,-75.1652,@40.0379,-75.0765,@40.0340,-75.1750,@39.9250,-75.2250"
PHILADELPHIA = [str(_STREETS / "philadelphia.topojson"), "--depots", _YARDS, *_USUAL]
LEXINGTON_YARD = "@38.0555493,-84.5097403"
LEXINGTON = [str(_STREETS / "lexington.zip"), "--depots", LEXINGTON_YARD, *_USUAL]
_CAP = 4 * 2**30


def philadelphia() -> None:
    rows = []
    for flags in ([], ["--no-u-turns"]):
        found = solve_a_map([*PHILADELPHIA, *flags], 120)
        lengths = (f"{found[key] / 1000:,.0f} km" for key in ("served", "distance"))
        rows.append(
            [" ".join(flags) or "none", *lengths, f"{found['seconds']:.1f} s", found["memory"]]
        )
    print_table(["flags", "served", "driven", "ends after", "memory"], rows)


def town() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        streets, turns, plan = (f"{folder}/{name}.csv" for name in ("streets", "turns", "plan"))
        write_town(Path(streets), Path(turns), side=316)
        flags = ["--depots", "80.80,80.240,240.80,240.240", "--capacity", "40000", "--turns", turns]
        for seconds in (0, 120):
            found = run_solve([streets, *flags, "--out", plan], seconds, _CAP)
            confirm(found["cost"], "check_rules.py", streets, plan, *flags)
            driven = f"{found['distance'] / 1000:,.0f} km"
            rows.append([f"{seconds} s", driven, f"{found['seconds']:.1f} s", found["memory"]])
    print_table(["limit", "driven", "ends after", "memory"], rows)


def limits() -> None:
    rows = []
    for network, flags, seconds in (
        (LEXINGTON, [], 3),
        (LEXINGTON, ["--u-turn-cost", "100"], 3),
        (LEXINGTON, ["--no-u-turns"], 1),
        (PHILADELPHIA, [], 3),
        (PHILADELPHIA, ["--no-u-turns"], 5),
        (PHILADELPHIA, ["--u-turn-cost", "100"], 20),
    ):
        found = solve_a_map([*network, *flags], seconds)
        ended = f"{found['seconds']:.1f} s", f"{found['distance'] / 1000:,.0f} km"
        rows.append([Path(network[0]).name, " ".join(flags), f"{seconds} s", *ended])
    print_table(["file", "flags", "limit", "ends after", "driven"], rows)


def winter() -> None:
    city = [str(_STREETS / "lexington.zip"), "--depots", LEXINGTON_YARD, "--skip-unreachable"]
    work = (
        "--passes 2,1=4 --rate 60 --capacity 9000 --unload-cost 15min --cycle 1=2h,2=4h,3=8h,4=8h"
    )
    rules = [*work.split(), "--drive-speed", "40", "--serve-speed", "25", "--objective", "vehicles"]
    compile_method("hgap+", large=True, rules=True)
    rows = []
    for flags in (
        "",
        "--shift 12",
        "--shift 12 --break 30min@4h-6h",
        "--shift 12 --break 30min@5h-5h",
        "--shift 12 --style compact",
    ):
        found = solve_a_map([*city, *rules, *flags.split()], 55, confirm_work)
        amounts = found["routes"], found["cost"] / 3600, found["distance"] / 1000
        rows.append([flags or "none", *amounts, f"{found['wall']:.1f} s", found["memory"]])
    print_table(["further flags", "vehicles", "hours", "km", "whole command", "memory"], rows)


def write_town(streets: Path, turns: Path, side: int) -> None:
    """A grid of uneven blocks. Every tenth row is one-way, and a junction in ten bans a turn."""
    rng = random.Random(1)
    with streets.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["from", "to", "cost", "demand", "one_way"])
        for a, b in product(range(side), range(side - 1)):
            row, column = (f"{b}.{a}", f"{b + 1}.{a}"), (f"{a}.{b}", f"{a}.{b + 1}")
            for ends, one_way in ((row[:: 1 if a % 20 < 10 else -1], a % 10 == 3), (column, False)):
                length = rng.randint(50, 250)
                table.writerow([*ends, length, length, "yes" if one_way else "no"])
    with turns.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["from", "via", "to", "cost"])
        for x, y in product(range(1, side - 1), repeat=2):
            if rng.random() < 0.1:
                dx, dy = rng.choice([(1, 0), (0, 1), (-1, 0), (0, -1)])
                table.writerow([f"{x - dx}.{y - dy}", f"{x}.{y}", f"{x - dy}.{y + dx}", "banned"])


def solve_a_map(
    words: list[str], seconds: float, check: Callable[[Plan], None] = confirm_on_map
) -> dict[str, Any]:
    """A child's peak memory counts ours at its start, so the check has a process of its own."""
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as aside:
        found = run_solve([*words, "--out", f"{folder}/plan.csv"], seconds)
        aside.submit(_confirm, words, Path(folder, "plan.csv"), check).result()
    return found


def _confirm(words: list[str], plan: Path, check: Callable[[Plan], None]) -> None:
    instance = load_project(build_parser().parse_args(["solve", *words])).instance
    check(read_plan(instance, plan))


def run_solve(words: list[str], seconds: float, cap: int | None = None) -> dict[str, Any]:
    """The command's JSON, wall time and peak memory. `cap` limits its address space."""
    command = [sys.executable, "-m", "hgap", "solve", *words, "--json", "--threads", "2"]
    started = time.perf_counter()
    process = subprocess.Popen(
        [*command, "--time-limit", str(seconds)],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        preexec_fn=(lambda: resource.setrlimit(resource.RLIMIT_AS, (cap, cap))) if cap else None,
    )
    output = process.stdout.read() if process.stdout else b""
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"This failed: {' '.join(command)}")
    found: dict[str, Any] = json.loads(output)
    memory = f"{usage.ru_maxrss / 1024:,.0f} MB"
    return found | {"memory": memory, "wall": time.perf_counter() - started}


if __name__ == "__main__":
    parts = {part.__name__: part for part in (philadelphia, town, limits, winter)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    part = parts[parser.parse_args().part]
    compile_method("hgap+", wide=False, large=True)
    part()
