"""hgap+ on one thread: its mean gap on each public set, and its cost on each multi-depot file."""

import argparse
import re
import statistics
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from itertools import zip_longest
from pathlib import Path

from benchmarks.common import DATA, best_known, gap, print_table, set_of, solve_checked
from hgap.io import read
from hgap.solver import warm_up

_COLUMNS = 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--only", default="", metavar="PATTERN")
    args = parser.parse_args()
    known = best_known()
    multi_depot = sorted((f"mdcarp/{path.name}" for path in DATA.glob("mdcarp/*")), key=_in_order)
    files = [file for file in dict.fromkeys([*known, *multi_depot]) if re.search(args.only, file)]
    warm_up()
    with ProcessPoolExecutor(args.jobs) as pool:
        costs = dict(zip(files, pool.map(_cost, files), strict=True))
    sets = defaultdict(list)
    for file in files:
        if file in known:
            sets[set_of(file)].append(gap(costs[file], known[file]))
    print_table(
        ["set", "files", "mean gap", "worst gap", "at or below best known"],
        (
            [
                name,
                len(gaps),
                f"{statistics.mean(gaps):.2f}%",
                f"{max(gaps):.2f}%",
                sum(g <= 0 for g in gaps),
            ]
            for name, gaps in sets.items()
        ),
    )
    cells = [(Path(file).stem, costs[file]) for file in multi_depot if file in costs]
    height = -(-len(cells) // _COLUMNS)
    columns = [cells[i * height : (i + 1) * height] for i in range(_COLUMNS)]
    rows = (
        [part for cell in row for part in cell] for row in zip_longest(*columns, fillvalue=("", ""))
    )
    print_table(["file", "cost"] * _COLUMNS, rows)


def _cost(file: str) -> float:
    """The limit grows with the file. The Lpr files get the 10 s of the panel."""
    tasks = sum(read(DATA / file).passes)
    seconds = 10 if "Lpr" in file else 1 if tasks <= 100 else 5 if tasks < 5000 else 20
    return solve_checked(file, time_limit=seconds, threads=1).plan.cost


def _in_order(file: str) -> list[str]:
    return [part.zfill(4) if part.isdigit() else part for part in re.split(r"(\d+)", file.lower())]


if __name__ == "__main__":
    main()
