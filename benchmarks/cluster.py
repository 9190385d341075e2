"""How much sooner two Dask workers finish a batch than one: `python -m benchmarks.cluster`."""

import argparse
import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.common import DATA
from benchmarks.local_cluster import local_cluster


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--file", type=Path, default=DATA / "mdcarp" / "mdegl-e1-A.dat")
    parser.add_argument("--seeds", type=int, default=30)
    args = parser.parse_args()
    measured = []
    with local_cluster(0) as cluster:
        for workers in (1, 2):
            cluster.add_workers(1)
            _bench(args.file, cluster.address, workers, "--ni", "1")  # Loads the kernels.
            measured.append(_bench(args.file, cluster.address, args.seeds))
    (alone, costs), (_, costs_of_two) = measured
    print(f"{args.seeds} seeds of {args.file.name}, the paper's method, whole command.\n")
    print("| workers | seconds | speed-up |\n|---|---|---|")
    for workers, (seconds, _) in enumerate(measured, 1):
        print(f"| {workers} | {seconds:.1f} | {alone / seconds:.2f} |")
    if costs != costs_of_two:
        sys.exit("The two batches gave different costs.")


def _bench(file: Path, address: str, seeds: int, *flags: str) -> tuple[float, dict[str, str]]:
    """Time a batch whose work is fixed by iteration counts, and give its cost for each seed."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "runs.csv"
        command = [sys.executable, "-m", "hgap", "bench", str(file), "--method", "hgap", *flags]
        command += ["--seeds", str(seeds), "--out", str(out), "--scheduler", address]
        started = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        seconds = time.perf_counter() - started
        rows = csv.DictReader(out.read_text("utf-8").splitlines())
        return seconds, {row["seed"]: row["cost"] for row in rows}


if __name__ == "__main__":
    main()
