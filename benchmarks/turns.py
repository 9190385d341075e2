"""Turn costs and bans, beside HGS-CARP. Each run has one thread, and two runs go at once.

python -m benchmarks.turns                                    against the listed costs
python -m benchmarks.turns --hgs-carp BINARY --files FOLDER   side by side

The binary must have turn penalties built in, and the folder hold its own files of the same names.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.checkers import confirm
from benchmarks.common import gap, listed, print_table, public
from benchmarks.rivals import hgs_carp_cost
from hgap.solver import warm_up


def ours(case: Path, seconds: int, seed: int) -> float:
    """The cost of our plan."""
    flags = (case / "flags").read_text().split()
    search = ["--time-limit", str(seconds), "--threads", "1", "--seed", str(seed)]
    flags = [str(case / word) if word.endswith(".csv") else word for word in flags]
    streets = case / "streets.csv"
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder, "plan.csv")
        solve = [sys.executable, "-m", "hgap", "solve", str(streets), *flags, *search]
        done = subprocess.run(
            [*solve, "--json", "--out", str(plan)], capture_output=True, check=True
        )
        cost = float(json.loads(done.stdout)["cost"])
        confirm(cost, "check_rules.py", streets, plan, *flags)
        return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hgs-carp", type=Path, metavar="BINARY")
    parser.add_argument("--files", type=Path, metavar="FOLDER")
    parser.add_argument("--seeds", type=int, default=3)
    args, cases = parser.parse_args(), sorted(public("rules/turns").iterdir())
    warm_up()
    with ThreadPoolExecutor(2) as pool:
        if args.hgs_carp:
            files = [args.files / f"{case.name}.dat" for case in cases]
            peers = list(
                pool.map(lambda file: hgs_carp_cost(args.hgs_carp, file, "-type", "34"), files)
            )
        else:
            known = {row["case"]: float(row["cost_60s"]) for row in listed("rules/peers.csv")}
            peers = [known[f"turns/{case.name}"] for case in cases]
        seeds = range(1, args.seeds + 1)
        runs = [[pool.submit(ours, case, 10, seed) for seed in seeds] for case in cases]
    rows = []
    for case, peer, own in zip(cases, peers, runs, strict=True):
        costs = [run.result() for run in own]
        rows.append([case.name, peer, *costs, f"{gap(max(costs), peer):+.2f}%"])
    titles = [f"hgap+, 10 s, seed {seed}" for seed in seeds]
    print_table(["case", "HGS-CARP, 60 s", *titles, "our worst against it"], rows)


if __name__ == "__main__":
    main()
