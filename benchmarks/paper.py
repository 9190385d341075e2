"""The paper's two tables, by its method over ten seeds and by hgap+ in 2 s."""

import argparse
import statistics
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.common import PAPER, print_table, solve_checked
from benchmarks.data import DATA, download, sources
from hgap.model import Params
from hgap.solver import warm_up


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    if failures := download((one for one in sources() if one.file in PAPER), DATA):
        raise SystemExit("\n".join(failures))
    warm_up()
    with ProcessPoolExecutor(parser.parse_args().jobs) as pool:
        runs = dict(zip(PAPER, pool.map(_measure, PAPER), strict=True))
    cells = [
        [Path(file).stem, PAPER[file], min(costs), f"{statistics.mean(costs):.1f}", plus]
        for file, (costs, _, plus) in runs.items()
    ]
    half = len(cells) // 2
    header = ["file", "paper", "best", "mean", "hgap+"]
    print_table(header * 2, (a + b for a, b in zip(cells[:half], cells[half:], strict=True)))
    for name, reached in (
        ("hgap", [file for file, run in runs.items() if min(run[0]) <= PAPER[file]]),
        ("hgap+", [file for file, run in runs.items() if run[2] <= PAPER[file]]),
    ):
        print(f"{name} reaches {len(reached)} of {len(PAPER)} values.")
    print(f"Seed 1 of hgap takes {sum(run[1] for run in runs.values()):.1f} s over all files.")


def _measure(file: str) -> tuple[list[float], float, float]:
    """The cost for each seed, the first seed's seconds, and the cost by hgap+."""
    runs = [solve_checked(file, Params(method="hgap"), seed=s, threads=1) for s in range(1, 11)]
    plus = solve_checked(file, time_limit=2, threads=1)
    return [run.plan.cost for run in runs], runs[0].seconds, plus.plan.cost


if __name__ == "__main__":
    main()
