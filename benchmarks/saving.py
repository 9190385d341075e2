"""What saving adds to a click, and whether the store survives being killed.

python -m benchmarks.saving edits                 edits of 20,000 streets, with and without a store
python -m benchmarks.saving kills [--count 100]   kills at seeded moments, in a real browser
"""

import argparse
import json
import statistics
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import cycle, islice
from pathlib import Path

from benchmarks.common import print_table
from benchmarks.maps import grid
from hgap import read
from hgap.editing.changes import change_streets
from hgap.model import Instance, Project
from hgap.workspace.jobs import JobQueue
from hgap.workspace.store import Store
from hgap.workspace.workspace import Workspace
from hgap.workspace.workspaces import Workspaces

SIDE = 101
REPEATS = 15
EDITS: dict[str, Callable[[Instance, int], Instance]] = {
    "the capacity": lambda town, n: replace(town, capacity=1000 + n),
    "one street's name": lambda town, n: change_streets(town, [n * 997], name=f"New {n}"),
    "one street deleted": lambda town, n: replace(town, streets=town.streets[1:]),
    "every street's demand": lambda town, n: change_streets(
        town, range(len(town.streets)), demand=n + 0.5
    ),
}


def edits(folder: Path) -> None:
    features = [
        {
            "type": "Feature",
            "properties": {"name": name, **{f"column {c}": f"value {c * n}" for c in range(10)}},
            "geometry": {"type": "LineString", "coordinates": line},
        }
        for n, (name, line) in enumerate(grid(SIDE))
    ]
    path = folder / "grid.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    town, queue, store = read(path), JobQueue(1), Store(folder)
    saved, unsaved = (
        Workspaces(queue, store).create(Project(town)),
        Workspace(Project(town), queue),
    )
    rows = [
        [
            f"opening its {len(town.streets):,} streets",
            f"{_timed(saved.open, Project(town)):.2f}",
            "",
        ]
    ]
    for name, edit in EDITS.items():
        added = []
        for number in range(REPEATS):
            edited = edit(saved.instance, number)
            added.append(_timed(saved.edit, edited) - _timed(unsaved.edit, edited))
        rows.append([name, f"{statistics.median(added):.3f}", f"{max(added):.3f}"])
    started = time.perf_counter()
    again = Workspaces(queue, store).find(saved.id)
    assert again is not None
    assert again.instance == saved.instance
    rows.append(["reading it after a restart", f"{time.perf_counter() - started:.2f}", ""])
    print_table(["change", "seconds added, median", "worst"], rows)
    print(f"The store, with 50 steps to undo: {store.path.stat().st_size / 1e6:.1f} MB")


def _timed(change: Callable[..., object], value: object) -> float:
    started = time.perf_counter()
    change(value)
    return time.perf_counter() - started


def kills(count: int) -> None:
    """It ends at the first loss."""
    from tests.browser.driving import open_browser
    from tests.browser.killing import MOMENTS, kill_repeatedly

    with open_browser() as browser:
        counts = kill_repeatedly(browser, list(islice(cycle(MOMENTS), count)), seed=2)
    print_table(["kills", *counts], [[count, *counts.values()]])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("measure", choices=["edits", "kills"])
    parser.add_argument("--count", type=int, default=100)
    args = parser.parse_args()
    if args.measure == "kills":
        kills(args.count)
    else:
        with tempfile.TemporaryDirectory() as folder:
            edits(Path(folder))


if __name__ == "__main__":
    main()
