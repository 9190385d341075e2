"""GPS logs with a known truth: how well they are read, beside fastmm, and how fast.

python -m benchmarks.gps accuracy [TOWN...]    by gps_trial.py, with the plan and without
python -m benchmarks.gps tuning                fastmm's best settings, on a log that is not measured
python -m benchmarks.gps speed                 a million fixes through the command
"""

import argparse
import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from benchmarks.checkers import ask, confirm_on_map
from benchmarks.common import print_table, public
from benchmarks.data import checker
from benchmarks.gps_rival import Rival, Tuning, tuned
from benchmarks.shape import TOWNS, town
from hgap.io import write
from hgap.io.driven import driven_csv
from hgap.io.logs import read_logs
from hgap.model import Plan, Settings
from hgap.solver import solve_with
from hgap.tracking.driven import Driven
from hgap.tracking.log import UNKNOWN, Log
from hgap.tracking.matching import match, warm_up

TUNED_ON = "Georgetown"
"""With the seed 1. No table measures that log."""
MEASURED = ("Georgetown", "Cambridge", "Krems", "Moscow", "Andorra")
SEEDS = (2, 3, 4)
NOISE = {5: 8, 15: 8, 60: 10}
"""In metres, by the seconds between fixes."""
FASTMM = {
    5: Tuning(64, 240, 320, 32, 0.25),
    15: Tuning(32, 120, 160, 16, 0.25),
    60: Tuning(32, 30, 160, 8, 0),
}
"""As `tuning` found them."""
FIXES = 1_000_000


class Trial:
    """A compact plan of a town, and trucks that drive it."""

    def __init__(self, name: str, seconds: float, folder: Path) -> None:
        settings = Settings(time_limit=seconds, style="tidy", threads=1)
        self.plan: Plan = solve_with(town(name), settings).plan
        confirm_on_map(self.plan)
        self.other = solve_with(self.plan.instance, Settings(time_limit=1, threads=1, seed=2)).plan
        """A plan that nobody drove."""
        self.folder, self.log_file = folder, folder / "log.csv"

    def drive(self, every: int, seed: int) -> Log:
        write(self.plan, routes := self.folder / "plan.geojson")
        files = routes, self.log_file, self.folder / "truth.csv"
        flags = "--every", every, "--noise", NOISE[every], "--seed", seed
        words = sys.executable, checker("gps_trial.py"), "drive", *files, *flags
        subprocess.run(list(map(str, words)), check=True)
        return read_logs([("log.csv", self.log_file.read_bytes())])

    def score(self, driven: Driven) -> dict[str, float]:
        (path := self.folder / "driven.csv").write_bytes(driven_csv(self.plan.instance, driven))
        return dict(ask("gps_trial.py", "score", self.folder / "truth.csv", path))


def _readings(
    trial: Trial, rival: Rival | None, log: Log, every: int
) -> Iterator[tuple[str, Driven]]:
    instance, plan = trial.plan.instance, trial.plan
    if rival:
        yield "fastmm", rival.match(log, FASTMM[every])
    yield "no plan", match(instance, log).driven
    yield "plan", match(instance, log, plan).driven
    if every == 15:
        yield "wrong plan", match(instance, log, trial.other).driven
        yield (
            "plan, no spreader",
            match(instance, replace(log, state=np.full_like(log.state, UNKNOWN)), plan).driven,
        )


def accuracy(names: list[str], seconds: float, folder: Path) -> None:
    if not (has_rival := find_spec("fastmm")):
        print("fastmm is not installed, so it is left out.", file=sys.stderr)
    rows = []
    for name in names or MEASURED:
        trial = Trial(name, seconds, folder)
        rival = Rival(trial.plan.instance, folder) if has_rival else None
        for every in NOISE:
            scores = defaultdict(list)
            for seed in SEEDS:
                for reader, driven in _readings(trial, rival, trial.drive(every, seed), every):
                    scores[reader].append(trial.score(driven))
            for reader, each in scores.items():
                means = (f"{statistics.mean(one[key] for one in each):.1f}" for key in each[0])
                rows.append((name, f"{every} s", reader, *means))
    print_table(["town", "every", "reading", "mismatch", "invented", "overlooked", "caught"], rows)


def tuning(_: list[str], seconds: float, folder: Path) -> None:
    trial = Trial(TUNED_ON, seconds, folder)
    rival = Rival(trial.plan.instance, folder)
    for every in NOISE:
        log = trial.drive(every, 1)
        print(every, tuned(lambda one: trial.score(rival.match(log, one))["mismatch"]))  # noqa: B023


def speed(_: list[str], seconds: float, folder: Path) -> None:
    """One night's trucks, again and again under other names, with a fix every 15 s."""
    trial = Trial(TUNED_ON, seconds, folder)
    trial.drive(15, SEEDS[0])
    header, *rows = csv.reader(trial.log_file.read_text("utf-8").splitlines())
    with trial.log_file.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        for number in range(FIXES):
            night, row = divmod(number, len(rows))
            when, vehicle, lat, lon, state = rows[row]
            # Each night has times and positions of its own, as a real log would.
            moment = np.datetime64(when) + np.timedelta64(night, "D")
            writer.writerow((moment, f"{vehicle}-{night}", f"{lat}{night}", f"{lon}{night}", state))
    write(trial.plan, plan := folder / "plan.csv")
    warm_up()
    words = ["match", public(f"streets/{TOWNS[TUNED_ON][0]}"), trial.log_file, "--json"]
    words += ["--out", folder / "driven.csv"]
    runs = {"no plan": words, "plan": [*words, "--plan", plan]}
    header = ["", "fixes", "matched", "s", "processor s", "MB"]
    print_table(header, ((name, *_timed(each)) for name, each in runs.items()))


def _timed(words: list) -> tuple[object, ...]:
    started = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "hgap", *words], stdout=subprocess.PIPE)
    output = process.stdout.read() if process.stdout else b""
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("hgap match failed.")
    found, wall = json.loads(output), time.perf_counter() - started
    used = usage.ru_utime + usage.ru_stime
    return found["fixes"], f"{found['matched']:.1%}", wall, used, usage.ru_maxrss / 1024


def main() -> None:
    parts = {part.__name__: part for part in (accuracy, tuning, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("towns", nargs="*", metavar="TOWN", help=", ".join(TOWNS))
    parser.add_argument("--seconds", type=float, default=5, help="for each plan")
    arguments = parser.parse_args()
    if not checker("gps_trial.py"):
        raise SystemExit("This needs gps_trial.py beside the data folder, to make and score logs.")
    with tempfile.TemporaryDirectory() as folder:
        parts[arguments.part](arguments.towns, arguments.seconds, Path(folder))


if __name__ == "__main__":
    main()
