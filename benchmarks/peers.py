"""hgap+ for 10 s beside PyVRP and HGS-CARP for 60 s, each on one thread, in one run.

python -m benchmarks.peers panel --hgs-carp BINARY [--plot docs/images/gaps.png]
python -m benchmarks.peers tips
"""

import argparse
import math
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.common import DATA, best_known, gap, print_table, solve_checked
from benchmarks.rivals import Curve, run_hgs_carp, run_pyvrp
from hgap.solver import warm_up

OURS = "hgap+"
SETS = {
    "panel": [
        *(f"carp/{name}.dat" for name in ("val10D", "C15", "egl-e4-C", "egl-s2-B", "egl-s4-C")),
        *(f"carp/{name}.dat" for name in ("egl-g1-A", "egl-g2-E")),
        *(f"mdcarp/md{n}.dat" for n in ("val10D", "egl-e4-C", "egl-s4-C", "EGL-G1-A", "EGL-G2-E")),
    ],
    "tips": [
        *(f"mixed/Lpr_IF-{kind}-{size}.txt" for size in ("03", "05") for kind in "abc"),
        *("mixed/Act-IF-a.txt", "mixed/Cen-IF-a.dat"),
    ],
}
SEEDS = (1, 2, 3)
Curves = dict[str, dict[str, list[Curve]]]
"""By solver, by file, for each seed."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", choices=SETS)
    parser.add_argument("--hgs-carp", type=Path, metavar="BINARY")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--peer-seconds", type=float, default=60, help="0 leaves PyVRP out")
    parser.add_argument("--jobs", type=int, default=1, help="at most one for each core")
    parser.add_argument("--plot", type=Path)
    args = parser.parse_args()
    files = SETS[args.set]
    warm_up()
    with ProcessPoolExecutor(args.jobs) as pool:
        runs = []
        for file in files:
            limits = DATA / file, args.peer_seconds, 1
            if args.hgs_carp:
                runs.append(("HGS-CARP", file, pool.submit(run_hgs_carp, args.hgs_carp, *limits)))
            if args.peer_seconds:
                runs.append(("PyVRP", file, pool.submit(run_pyvrp, *limits)))
            runs += [(OURS, file, pool.submit(_ours, file, args.seconds, seed)) for seed in SEEDS]
        curves: Curves = {}
        for solver, file, run in runs:
            curves.setdefault(solver, {}).setdefault(file, []).append(run.result())
            print(solver, file, *run.result()[-1:], file=sys.stderr)
    _print(curves, files, args.seconds, args.peer_seconds)
    if args.plot:
        _plot(curves, args.seconds, args.peer_seconds, args.plot)


def _ours(file: str, seconds: float, seed: int) -> Curve:
    result = solve_checked(file, time_limit=seconds, threads=1, seed=seed)
    return [(sample.seconds, sample.best) for sample in result.history]


def _cost(curves: list[Curve], by: float = math.inf) -> float:
    """The median over seeds of the best cost by a time."""
    return statistics.median(
        min((cost for at, cost in curve if at <= by), default=math.inf) for curve in curves
    )


def _print(curves: Curves, files: list[str], seconds: float, peer_seconds: float) -> None:
    known, rows, wins = best_known(), [], 0
    peers = [solver for solver in curves if solver != OURS]
    for file in files:
        ours, theirs = _cost(curves[OURS][file]), [_cost(curves[peer][file]) for peer in peers]
        wins += ours <= min(theirs, default=math.inf)
        lead = f"{gap(ours, min(theirs)):+.2f}%" if theirs else ""
        rows.append([Path(file).stem, known.get(file, ""), ours, *theirs, lead])
    titles = [f"{OURS}, {seconds:g} s", *(f"{peer}, {peer_seconds:g} s" for peer in peers)]
    print_table(["file", "best known", *titles, "against the better peer"], rows)
    print(f"No worse than the better peer on {wins} of {len(files)}.")
    for solver, by_file in curves.items():
        if gaps := [gap(_cost(by_file[file]), known[file]) for file in files if file in known]:
            print(f"{solver}: mean gap {statistics.mean(gaps):.2f}% on {len(gaps)} files.")


def _plot(curves: Curves, seconds: float, peer_seconds: float, path: Path) -> None:
    from matplotlib.figure import Figure

    known, figure = best_known(), Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    styles = {OURS: ("#0072B2", "-"), "HGS-CARP": ("#D55E00", "--"), "PyVRP": ("#009E73", ":")}
    for solver, by_file in curves.items():
        times = np.geomspace(0.1, 1.01 * (seconds if solver == OURS else peer_seconds), 200)
        files = [file for file in by_file if file in known]
        gaps = [np.mean([gap(_cost(by_file[f], at), known[f]) for f in files]) for at in times]
        colour, dashes = styles[solver]
        axes.plot(times, gaps, dashes, color=colour, label=solver, linewidth=2)
    axes.set(xscale="log", xlabel="seconds, one thread", ylabel="mean gap to best known, %")
    axes.set_xticks(
        [0.1, 1, seconds, peer_seconds], ["0.1", "1", f"{seconds:g}", f"{peer_seconds:g}"]
    )
    axes.set_ylim(0, 6)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    main()
