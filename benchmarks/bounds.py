"""How far the lower bound lies below the best known costs: `python -m benchmarks.bounds`.

It fails if any bound passes a known cost.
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

from benchmarks.common import DATA, best_known, set_of
from hgap.bounds import bound
from hgap.bounds.separation import warm_up
from hgap.io import read


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--only", default="", metavar="PATTERN", help="such as 'gdb|egl-[es]'")
    args = parser.parse_args()
    known = best_known()
    files = [file for file in known if re.search(args.only, file)]
    warm_up()
    with ProcessPoolExecutor(args.jobs) as pool:
        paths = [DATA / file for file in files]
        measured = list(pool.map(partial(_measure, args.time_limit), paths))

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
