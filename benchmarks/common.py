"""The public data, runs that an outside checker confirms, and Markdown tables."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from benchmarks.checkers import confirm_plan
from benchmarks.data import DATA as DATA
from benchmarks.data import sources
from hgap.io import read
from hgap.model import Params, Result

# The paper's costs for its own method, on files 1 to 23.
_PUBLISHED = {
    "mdcarp/mdgdb": "300 321 259 266 361 282 325 328 279 275 387 420 528 96 56 125 91 158 55 121 "
    "154 196 229",
    "carp/gdb": "316 339 275 287 377 298 325 348 303 275 395 458 536 100 58 127 91 164 55 121 156 "
    "200 233",
}
PAPER = {
    f"{stem}{number}.dat": float(cost)
    for stem, costs in _PUBLISHED.items()
    for number, cost in enumerate(costs.split(), 1)
}


def listed(name: str) -> list[dict[str, str]]:
    """The rows of one of the data folder's tables."""
    return list(csv.DictReader(public(name).read_text("utf-8").splitlines()))


def public(name: str) -> Path:
    """A file of the data folder. Without it, the benchmark ends and says what to do."""
    if not (DATA / name).exists():
        is_public = any(source.file.startswith(name) for source in sources())
        way_out = "Run: python -m benchmarks.data" if is_public else "It has no public source."
        raise SystemExit(f"{DATA} has no {name}. {way_out}")
    return DATA / name


def best_known() -> dict[str, float]:
    """By file. For mdgdb, the paper's values."""
    return PAPER | {row.file: float(row.best_known) for row in sources() if row.best_known}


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

    result = solve(read(public(file)), params, **options)
    confirm_plan(result.plan, "check_plan.py", DATA / file)
    return result


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Numbers are spelt whole; pass text for anything finer."""
    print(f"| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        cells = (f"{cell:,.0f}" if isinstance(cell, int | float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
    print()
