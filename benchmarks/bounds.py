"""How far the lower bound lies below the best known costs: `python -m benchmarks.bounds`.

It fails if any bound passes a known cost.
"""

import argparse
import csv
import re
import statistics
import sys
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from hgap.bounds import bound
from hgap.bounds.separation import warm_up
from hgap.io import read

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--only", default="", metavar="PATTERN", help="such as 'gdb|egl-[es]'")
    args = parser.parse_args()
    known = _costs(args.data / "best_known.csv", "best_known")
    known = _costs(args.data / "paper_results.csv", "hgap") | known
    files = [file for file in known if re.search(args.only, file)]
    warm_up()
    with ProcessPoolExecutor(args.jobs) as pool:
        paths = [args.data / file for file in files]
        measured = list(pool.map(partial(_measure, args.time_limit), paths))

    sets, passed = defaultdict(list), []
    for file, (value, seconds) in zip(files, measured, strict=True):
        sets[_set_of(file)].append((100 * (1 - value / known[file]), seconds))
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


def _costs(path: Path, column: str) -> dict[str, float]:
    rows = csv.DictReader(path.read_text("utf-8").splitlines())
    return {row["file"]: float(row[column]) for row in rows}


def _measure(time_limit: float, path: Path) -> tuple[float, float]:
    instance = read(path)
    started = time.perf_counter()
    return bound(instance, time_limit=time_limit), time.perf_counter() - started


def _set_of(file: str) -> str:
    name = Path(file).stem
    if re.match("egl-[es]", name):
        return "egl-e and egl-s"
    if re.match(r"[CE]\d", name):
        return "C and E"
    return "Danish" if "_g-" in name else re.split(r"-?\d|-[abc]-", name)[0]


if __name__ == "__main__":
    main()
