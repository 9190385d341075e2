"""This version beside an earlier commit: moves a second, costs at one time limit, and compiling.

The two run at the same time, each on one thread, so that whatever slows one slows the other.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

from benchmarks.checkers import confirm, confirm_on_map
from benchmarks.common import gap, print_table, public
from hgap.io import read, read_plan
from hgap.model import Instance

ROOT = Path(__file__).parents[1]
GROUPS = {
    "plain": [
        "carp/egl-s4-C.dat",
        "mdcarp/mdegl-s4-C.dat",
        "carp/egl-g1-A.dat",
        "large/Hefei-10.txt",
        "large/K1_g-2.txt",
    ],
    "windows": ["rules/windows/TWs7", "rules/windows/mdegl-s4-C", "rules/windows/Hefei-10"],
    "fleets": ["rules/fleet/mdegl-s4-C", "rules/fleet/mdEGL-G1-A", "rules/fleet/Hefei-10"],
    "weeks": ["rules/week/pgdb8", "rules/week/pval20", "rules/week/pval34"],
    "others": [
        "mdcarp/mdEGL-G1-A.dat --vehicles 3,3,3,3,3,3,3,3 --objective longest",
        "mdcarp/mdEGL-G1-A.dat --style tidy",
        "mdcarp/mdEGL-G1-A.dat --style tidy --shift 40000",
        "large/Hefei-10.txt --style tidy --shift 45000",
    ],
}
CITIES = {
    "Lexington": "streets/lexington.zip @38.0555493,-84.5097403",
    "K1_g-2": "large/K1_g-2.txt",
    "Beijing-10": "large/Beijing-10.txt",
    "N1_g-2": "large/N1_g-2.txt",
    "Scott County": "streets/SnowRemovalPrioritization.zip @38.18990,-84.57292,@38.30194,-84.54778",
    "Andorra": "streets/andorra.osm.pbf @42.5088873,1.5290461",
    "Philadelphia": "streets/philadelphia.topojson "
    "@39.9526,-75.1652,@40.0379,-75.0765,@40.0340,-75.1750,@39.9250,-75.2250",
}
"""Each file, and a map's depots."""
_CITY_CAPACITY = 40_000
_EARLIER_SECONDS = 60
_COUNTING = """
import sys
import hgap.solver
from hgap.cli import main
moves = []
def counted(anneal):
    def call(*arguments):
        moves.append(next(each for each in arguments if type(each) is int))
        anneal(*arguments)
    return call
for name, module in sys.modules.items():
    if name.startswith("hgap.solver.") and name.endswith(".annealer"):
        module.anneal = counted(module.anneal)
code = main(sys.argv[1:])
print(sum(moves), file=sys.stderr)
sys.exit(code)
"""
"""`hgap`, with the moves that its annealing kernels are asked for added up."""


def run(tree: Path, *words: object, **options: Any) -> subprocess.CompletedProcess[str]:
    environment = os.environ | {"PYTHONPATH": str(tree)} | options.pop("env", {})
    command = [sys.executable, "-P", *map(str, words)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, **options)
    if done.returncode:
        raise SystemExit(f"It failed in {tree}:\n{done.stderr}")
    return done


def solved(tree: Path, case: str, seed: int, seconds: float) -> tuple[float, float]:
    """The checked cost, or that of the longest route if it comes first, and the moves a second."""
    name, *more = case.split()
    path = public(name)
    folder, flags = path.parent, []
    if path.is_dir():
        folder, flags, path = path, (path / "flags").read_text().split(), path / "streets.csv"
    with tempfile.TemporaryDirectory() as output:
        plan = Path(output, "plan.csv")
        limits = "--time-limit", seconds, "--seed", seed, "--threads", 1
        words = "-c", _COUNTING, "solve", path, *flags, *more, *limits, "--out", plan, "--json"
        done = run(tree, *words, cwd=folder)
        answer = json.loads(done.stdout)
        flags = [str(folder / word) if word.endswith(".csv") else word for word in flags]
        confirm(answer["cost"], "check_rules.py" if flags else "check_plan.py", path, plan, *flags)
    figure = "longest" if "longest" in more else "cost"
    return answer[figure], int(done.stderr.split()[-1]) / answer["seconds"]


def searching(trees: list[Path], groups: list[str], seeds: int, seconds: float) -> None:
    def row(case: str) -> list[object]:
        def runs(tree: Path) -> list[tuple[float, float]]:
            solved(tree, case, 1, 0.5)
            return [solved(tree, case, seed + 1, seconds) for seed in range(seeds)]

        with ThreadPoolExecutor(2) as pool:
            (old, old_pace), (new, new_pace) = (zip(*r, strict=True) for r in pool.map(runs, trees))
        mean = statistics.mean
        error = (statistics.variance(old) / seeds + statistics.variance(new) / seeds) ** 0.5
        change = f"{gap(mean(new), mean(old)):+.2f}% ± {100 * error / mean(old):.2f}"
        pace = f"{gap(mean(new_pace), mean(old_pace)):+.1f}%"
        return [case, mean(old), mean(new), change, pace]

    cases = [case for group in groups for case in GROUPS[group]]
    print_table(["case", "cost then", "cost now", "change", "moves a second"], map(row, cases))


def city_cost(tree: Path, city: str, seed: int, seconds: float) -> float:
    name, *depots = CITIES[city].split()
    if not depots:
        return solved(tree, name, seed, seconds)[0]
    with tempfile.TemporaryDirectory() as output:
        flags = "--depots", depots[0], "--capacity", _CITY_CAPACITY, "--skip-unreachable"
        limits = "--time-limit", seconds, "--seed", seed, "--threads", 1
        steps = Path(output, "plan.csv")
        run(tree, "-m", "hgap", "solve", public(name), *flags, *limits, "--out", steps)
        confirm_on_map(plan := read_plan(_city(name, depots[0]), steps))
    return plan.cost


@cache
def _city(name: str, depots: str) -> Instance:
    return read(public(name), depots=depots, capacity=_CITY_CAPACITY, skip_unreachable=True)


def cities(trees: list[Path], seeds: int, seconds: float) -> None:
    """One longer run of the earlier commit, beside all the seeds of this version."""

    def row(city: str) -> list[object]:
        with ThreadPoolExecutor(1) as pool:
            then = pool.submit(city_cost, trees[0], city, 1, _EARLIER_SECONDS)
            now = [city_cost(trees[1], city, seed + 1, seconds) for seed in range(seeds)]
        changes = (f"{gap(cost, then.result()):+.2f}%" for cost in (statistics.mean(now), max(now)))
        return [city, then.result(), statistics.mean(now), *changes]

    header = ["city", f"then, {_EARLIER_SECONDS} s", f"now, {seconds:g} s", "change", "worst seed"]
    print_table(header, map(row, CITIES))


def compiling(trees: list[Path]) -> None:
    sample = ROOT / "sample_instances" / "millbrook.json"
    jobs: dict[str, list[Any]] = {
        "a first plan": ["-m", "hgap", "solve", sample, "--time-limit", 0.001],
        "a whole search": ["-m", "hgap", "solve", sample, "--time-limit", 1],
        "every kernel": ["-m", "scripts.compile_kernels"],
    }

    def seconds(tree: Path, core: int, words: list[Any]) -> str:
        # A thread's affinity passes to the processes that it starts.
        os.sched_setaffinity(0, [core])
        with tempfile.TemporaryDirectory() as empty:
            started = time.perf_counter()
            run(tree, *words, env={"XDG_CACHE_HOME": empty, "TMPDIR": empty})
            return f"{time.perf_counter() - started:.1f}"

    with ThreadPoolExecutor(2) as pool:
        cores = sorted(os.sched_getaffinity(0))
        rows = ([job, *pool.map(seconds, trees, cores, [words] * 2)] for job, words in jobs.items())
        print_table(["with nothing compiled", "seconds then", "seconds now"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("what", nargs="+", choices=[*GROUPS, "cities", "compiling"])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=10)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", args.commit], cwd=ROOT)
        subprocess.run(["tar", "-xC", folder], input=archive, check=True)
        trees = [Path(folder), ROOT]
        if groups := [group for group in args.what if group in GROUPS]:
            searching(trees, groups, args.seeds, args.seconds)
        if "cities" in args.what:
            cities(trees, args.seeds, args.seconds)
        if "compiling" in args.what:
            compiling(trees)


if __name__ == "__main__":
    main()
