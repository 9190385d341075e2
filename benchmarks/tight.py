"""Limits that are 2% above what a known plan needs. Every search has one thread.

python -m benchmarks.tight plans     in how many of 50 cases a plan is found, and how soon
python -m benchmarks.tight moscow    the same for the data folder's two projects, over several seeds
python -m benchmarks.tight advice    the advised fleet beside the known one
python -m benchmarks.tight times     advised shifts, cycles and sites' hours beside the known ones
python -m benchmarks.tight build     only build the cases, and have their known plans confirmed

--seed makes a fresh set of cases, and --only picks those whose names match.
"""

import argparse
import gzip
import re
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import platformdirs

from benchmarks.common import gap, print_table, public
from benchmarks.tight_cases import RECIPES, read_witness, witness
from benchmarks.tight_checks import confirm_limits
from hgap.model import Instance, NoPlanError, Plan, Progress, Settings
from hgap.planning.advice import remedies
from hgap.planning.easing import LaterClosing, LongerCycles, LongerShifts, easings
from hgap.solver import solve

_CACHE = platformdirs.user_cache_path("hgap-benchmarks", False) / "tight"
_CUT = 0.8
_LIMITS: dict[type, str] = {
    LongerShifts: "shift",
    LongerCycles: "cycles",
    LaterClosing: "sites' hours",
}
_Cases = Iterator[tuple[str, Plan]]


def seconds_to_a_plan(instance: Instance, seconds: float, seed: int = 1) -> float | None:
    """The search ends at its first valid plan, which is then confirmed. None if it finds none."""
    found = threading.Event()

    def watch(progress: Progress) -> None:
        if progress.cost is not None:
            found.set()

    try:
        result = solve(
            instance, time_limit=seconds, seed=seed, threads=1, on_progress=watch, stop=found
        )
    except NoPlanError as error:
        if error.proved:
            raise SystemExit(f"A case with a known plan was refused: {error}") from None
        return None
    confirm_limits(result.plan)
    return result.history[0].seconds


def _said(seconds: float | None) -> str:
    return "none" if seconds is None else f"{seconds:.1f} s"


def _counts(instance: Instance) -> list[int]:
    return [vehicle.count or 0 for vehicle in instance.vehicle_types]


def build(cases: _Cases) -> None:
    def rows() -> Iterator[list[object]]:
        for name, known in cases:
            confirm_limits(known)
            instance = known.instance
            yield [name, len(instance.tasks), sum(_counts(instance)), instance.fleet.objective]

    print_table(["case", "tasks", "vehicles", "objective"], rows())


def plans(cases: _Cases, seconds: float) -> None:
    times: list[float | None] = []

    def rows() -> Iterator[list[object]]:
        for name, known in cases:
            times.append(seconds_to_a_plan(instance := known.instance, seconds))
            yield [name, len(instance.tasks), sum(_counts(instance)), _said(times[-1])]

    print_table(["case", "tasks", "vehicles", "first plan"], rows())
    print(f"A plan for {len(times) - times.count(None)} of {len(times)} in {seconds:g} s.")


def moscow_cases() -> _Cases:
    for name in ("moscow-deadlines", "moscow-windows"):
        with tempfile.TemporaryDirectory() as folder:
            files = [Path(folder, name + end) for end in (".json", "-valid.csv")]
            for file in files:
                file.write_bytes(gzip.decompress(public(f"tight/{file.name}.gz").read_bytes()))
            yield name, read_witness(*files)


def moscow(seeds: range) -> None:
    rows = (
        [name, f"{limit} s", *(_said(seconds_to_a_plan(known.instance, limit, s)) for s in seeds)]
        for name, known in moscow_cases()
        for limit in (3, 10)
    )
    print_table(["project", "time limit", *(f"seed {seed}" for seed in seeds)], rows)


def _refused(instance: Instance, seconds: float) -> tuple[Instance, NoPlanError] | None:
    """Take a quarter of the vehicles away, from the most numerous types, until there is no plan."""
    while sum(counts := _counts(instance)) > 1:
        for _ in range(max(1, sum(counts) // 4)):
            counts[counts.index(max(counts))] -= 1
        types = tuple(
            replace(t, count=n) for t, n in zip(instance.fleet.types, counts, strict=False)
        )
        fleet = replace(instance.fleet, types=types, vehicles=None if types else tuple(counts))
        try:
            solve(instance := replace(instance, fleet=fleet), time_limit=seconds, threads=1)
        except NoPlanError as error:
            return instance, error
    return None


def _advised(instance: Instance, refusal: NoPlanError) -> tuple[list[Instance], str]:
    """The instance of each remedy, as after a search of 10 s, and how long they took."""
    began = time.perf_counter()
    found = remedies(instance, Settings(threads=1, time_limit=10), refusal=refusal)
    took = _said(time.perf_counter() - began)
    for remedy in found:
        confirm_limits(remedy.plan)
    return [remedy.plan.instance for remedy in found], took


def advice(cases: _Cases, seconds: float) -> None:
    close: list[bool] = []

    def rows() -> Iterator[list[object]]:
        for name, known in cases:
            if not (refusal := _refused(known.instance, seconds)):
                continue
            (found, took), short = _advised(*refusal), refusal[0]
            sizes = [sum(_counts(e)) for e in found if e == short or _counts(e) != _counts(short)]
            needed = sum(_counts(known.instance))
            close.append(any(size <= max(needed + 1, 1.1 * needed) for size in sizes))
            yield [name, sum(_counts(short)), needed, min(sizes, default="none"), took]

    print_table(["case", "refused", "known", "advised", "advice took"], rows())
    print(f"{sum(close)} of {len(close)} are within one vehicle or 10% of the known fleet.")


def times(cases: _Cases, seconds: float) -> None:
    """Each limit on time is cut by a fifth. Of several cycles, say, the worst advice counts."""

    def rows() -> Iterator[list[object]]:
        for name, known in cases:
            for easing in easings(known.instance)[1:]:
                short = easing.at(_CUT, known, 0)
                try:
                    solve(short, time_limit=seconds, threads=1)
                except NoPlanError as refusal:
                    found, took = _advised(short, refusal)
                    cut = type(easing)(short)
                    levels = [cut.level(e) for e in found if e == short or cut.level(e) > 1]
                    gaps = [f"{gap(_CUT * level, 1):+.1f}%" for level in levels]
                    yield [name, _LIMITS[type(easing)], *(gaps or ["none"]), took]

    print_table(["case", "limit", "advised, against the known", "advice took"], rows())


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("what", choices=["plans", "moscow", "advice", "times", "build"])
    parser.add_argument("--seed", type=int, default=1, help="of the cases")
    parser.add_argument("--only", default="", metavar="PATTERN")
    parser.add_argument("--cases", type=Path, default=_CACHE, metavar="FOLDER")
    parser.add_argument("--seconds", type=float, help="for a search: 10, or 1 before advice")
    parser.add_argument("--seeds", type=int, default=4, help="of the searches in Moscow")
    args = parser.parse_args()
    chosen = (recipe for recipe in RECIPES if re.search(args.only, recipe.name))
    cases = ((recipe.name, witness(recipe, args.seed, args.cases)) for recipe in chosen)
    if args.what == "plans":
        plans(cases, args.seconds or 10)
    elif args.what == "advice":
        advice(cases, args.seconds or 1)
    elif args.what == "times":
        times(cases, args.seconds or 1)
    elif args.what == "moscow":
        moscow(range(1, args.seeds + 1))
    else:
        build(cases)


if __name__ == "__main__":
    main()
