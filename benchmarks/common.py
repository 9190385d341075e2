"""The public data, runs that an outside checker confirms, and Markdown tables."""

import csv
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from hgap.io import read, write
from hgap.model import Params, Result

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
CHECKER = DATA.parent / "check_plan.py"


def listed(name: str) -> list[dict[str, str]]:
    """The rows of one of the data folder's tables."""
    return list(csv.DictReader((DATA / name).read_text("utf-8").splitlines()))


def best_known() -> dict[str, float]:
    """By file. For mdgdb, the paper's values."""
    known = {row["file"]: float(row["hgap"]) for row in listed("paper_results.csv")}
    return known | {row["file"]: float(row["best_known"]) for row in listed("best_known.csv")}


def gap(cost: float, reference: float) -> float:
    return 100 * (cost / reference - 1)


def set_of(file: str) -> str:
    """The name of the public set that a file belongs to."""
    name = Path(file).stem
    if re.match("egl-[es]", name):
        return "egl-e and egl-s"
    if re.match(r"[CE]\d", name):
        return "C and E"
    return "Danish" if "_g-" in name else re.split(r"-?\d|-[abc]-", name)[0]


def solve_checked(file: str, params: Params | None = None, **options: Any) -> Result:
    """Solve a file, and have the cost confirmed by a program that shares no code with ours."""
    # The benchmarks of reading use this module too, and must not count the solver's memory.
    from hgap.solver import solve

    result = solve(read(DATA / file), params, **options)
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder, "plan.csv")
        write(result.plan, plan)
        checked = subprocess.check_output([sys.executable, CHECKER, DATA / file, plan])
    if float(checked) != result.plan.cost:
        raise SystemExit(f"{file}: we say {result.plan.cost}, the checker {float(checked)}")
    return result


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Numbers are spelt whole; pass text for anything finer."""
    print(f"| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        cells = (f"{cell:,.0f}" if isinstance(cell, int | float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
    print()
