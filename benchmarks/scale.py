"""The solver on large networks, each run in a process of its own, one at a time.

python -m benchmarks.scale large     gaps, first answers and memory on the largest public files
python -m benchmarks.scale threads   one thread against two, in the same wall time
python -m benchmarks.scale growth    default runs and time limits, at 1,000 and 10,000 tasks
python -m benchmarks.scale start     compilation, and a small job as a whole process
"""

import argparse
import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from typing import Any

from benchmarks.common import DATA, best_known, gap, print_table, solve_checked
from hgap.model import Instance, Params, Result, Street
from hgap.solver import solve, warm_up


def large() -> None:
    rows = []
    for name, seconds in (("Hefei-10", 60), ("Beijing-10", 60), ("K1_g-2", 120)):
        file = f"large/{name}.txt"
        cost, first, _, memory = _alone(solve_checked, file, time_limit=seconds, threads=2)
        known = best_known()[file]
        rows.append([name, f"{seconds} s", known, cost, f"{gap(cost, known):.2f}%", first, memory])
    print_table(["file", "limit", "best known", "cost", "gap", "first plan", "memory"], rows)


def threads() -> None:
    rows, seeds = [], range(1, 7)
    for file in ("carp/egl-g2-E.dat", "large/Hefei-10.txt", "large/Beijing-10.txt"):
        one, longer, two = (
            statistics.mean(
                solve_checked(file, time_limit=seconds, threads=n, seed=s).plan.cost for s in seeds
            )
            for n, seconds in ((1, 3), (1, 5.1), (2, 3))
        )
        rows.append([Path(file).stem, one, longer, two, f"{gap(two, longer):+.2f}%"])
    titles = "one thread, 3 s", "one thread, 5.1 s", "two threads, 3 s", "against 5.1 s"
    print_table(["file", *titles], rows)


def growth() -> None:
    rows = []
    for side in (23, 71):
        grid = _grid(side)
        for params, limit in ((Params(), None), (Params(), 5), (Params(method="hgap"), 5)):
            _, *figures = _alone(solve, grid, params, time_limit=limit)
            rows.append(
                [len(grid.streets), params.method, f"{limit} s" if limit else "none", *figures]
            )
    _, *figures = _alone(solve_checked, "large/K1_g-2.txt")
    rows.append(["8,566 (K1_g-2)", "hgap+", "none", *figures])
    print_table(["tasks", "method", "limit", "first plan", "ends after", "memory"], rows)


def start() -> None:
    command = [sys.executable, "-m", "hgap", "solve", str(DATA / "carp/gdb1.dat"), "--method"]
    jobs = {
        "compile both methods": [sys.executable, "-c", "import hgap.solver as s; s.warm_up()"],
        "solve gdb1 with hgap+": [*command, "hgap+"],
        "solve gdb1 with hgap": [*command, "hgap"],
    }
    rows = []
    with tempfile.TemporaryDirectory() as cache:
        for name, job in jobs.items():
            started, env = time.perf_counter(), os.environ | {"XDG_CACHE_HOME": cache}
            process = subprocess.Popen(
                job, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )
            _, status, usage = os.wait4(process.pid, 0)
            if status:
                raise SystemExit(f"Could not {name}.")
            rows.append([name, f"{time.perf_counter() - started:.1f} s", _megabytes(usage)])
    print_table(["whole process", "time", "memory"], rows)


def _grid(side: int) -> Instance:
    rng, streets = random.Random(1), []
    for a, b in product(range(side), range(side - 1)):
        for tail, head in ((f"{a},{b}", f"{a},{b + 1}"), (f"{b},{a}", f"{b + 1},{a}")):
            length = rng.randint(50, 250)
            streets.append(Street(tail, head, length, length))
    return Instance(tuple(streets), ("3,3", f"{side - 4},{side - 4}"), 10_000)


def _alone(
    solver: Callable[..., Result], *args: Any, **options: Any
) -> tuple[float, str, str, str]:
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(_measure, solver, *args, **options).result()


def _measure(
    solver: Callable[..., Result], *args: Any, **options: Any
) -> tuple[float, str, str, str]:
    """The cost, when the first plan came, when the run ended, and the peak memory."""
    result = solver(*args, **options)
    memory = _megabytes(resource.getrusage(resource.RUSAGE_SELF))
    return result.plan.cost, f"{result.history[0].seconds:.2f} s", f"{result.seconds:.1f} s", memory


def _megabytes(usage: resource.struct_rusage) -> str:
    return f"{usage.ru_maxrss / 1024:,.0f} MB"


if __name__ == "__main__":
    parts = {part.__name__: part for part in (large, threads, growth, start)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    part = parts[parser.parse_args().part]
    warm_up()
    part()
