"""What a driver is handed: the sheets' pages, the phone's place on a route, and a city's exports.

python -m benchmarks.drivers [exports] [sheets] [phone] [--seconds 10]
"""

import argparse
import io
import statistics
import tempfile
import time
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

from benchmarks.checkers import confirm_on_map
from benchmarks.common import public
from hgap.io import read, to_bytes
from hgap.io.export import phone_page, run_sheet
from hgap.model import Plan
from hgap.solver import solve
from tests.browser.driving import open_browser
from tests.browser.phoning import PHONE, fixes, true_path

DEPOTS = {
    "georgetown_snow_priority.geojson": ["@38.19288,-84.56527", "@38.23533,-84.54598"],
    "lexington.zip": ["@38.0555493,-84.5097403"],
}
TOWN, CITY = DEPOTS
FEED = "navigator.geolocation.watchPosition = (onFix) => ((window.feed = onFix), 1)"
DRIVE = """(all) => all.map((coords) => {
    feed({ coords });
    return +document.getElementById("coming").dataset.index;
})"""


def planned(name: str, seconds: float) -> Plan:
    path = public(f"streets/{name}")
    instance = read(path, depots=DEPOTS[name], capacity=40000, skip_unreachable=True)
    confirm_on_map(plan := solve(instance, time_limit=seconds).plan)
    return plan


def exports(plan: Plan) -> None:
    print(
        f"| {len(plan.routes)} routes | s | MB | Longest wait for progress, s |\n|---|--:|--:|--:|"
    )
    moments: list[float] = []
    for suffix in (".zip", ".html", ".xlsx", ".gpkg", ".geojson", ".gpx"):
        moments[:] = [time.perf_counter()]
        data = to_bytes(plan, suffix, lambda _: moments.append(time.perf_counter()))
        moments.append(time.perf_counter())
        silence = max(later - earlier for earlier, later in pairwise(moments))
        print(
            f"| {suffix} | {moments[-1] - moments[0]:.1f} | {len(data) / 1e6:.1f} | {silence:.1f} |"
        )


def sheets(plan: Plan) -> None:
    from pypdf import PdfReader

    with open_browser() as browser:
        page, counts = browser.new_page(), defaultdict(list)
        for index in range(len(plan.routes)):
            page.set_content(run_sheet(plan, [index]))
            for paper in ("A4", "Letter"):
                counts[paper].append(len(PdfReader(io.BytesIO(page.pdf(format=paper))).pages))
    for paper, own in counts.items():
        print(f"Pages a route on {paper}: {own}, at most {max(own)}")


def phone(plan: Plan) -> None:
    """How far past a turn the vehicle truly is when the page goes on to the next."""
    lags, orderly, sizes = [], 0, []
    with open_browser() as browser, tempfile.TemporaryDirectory() as folder:
        for index in range(len(plan.routes)):
            file, page = Path(folder, f"{index}.html"), browser.new_page(**PHONE)
            sizes.append(file.write_bytes(phone_page(plan, index).encode()))
            page.add_init_script(FEED)
            page.goto(file.as_uri())
            page.click("#follow")
            path, starts = true_path(plan, index)
            alongs, positions = zip(*fixes(path, seed=index), strict=True)
            shown = [0, *page.evaluate(DRIVE, list(positions))]
            changes = [
                (a, now)
                for a, (was, now) in zip(alongs, pairwise(shown), strict=True)
                if now != was
            ]
            orderly += [now for _, now in changes] == list(range(1, len(starts) + 2))
            lags += [along - starts[now - 1] for along, now in changes if 0 < now <= len(starts)]
            page.close()
    low, *_, high = statistics.quantiles(lags, n=20)
    print(
        f"{orderly} of {len(plan.routes)} routes wholly in order, with {len(lags):,} instructions. "
        f"Metres past the turn: median {statistics.median(lags):.0f}, nine in ten from {low:.0f} "
        f"to {high:.0f}, all from {min(lags):.0f} to {max(lags):.0f}. "
        f"The largest page has {max(sizes) / 1000:.0f} kB."
    )


def main() -> None:
    jobs = {"exports": (exports, CITY), "sheets": (sheets, TOWN), "phone": (phone, TOWN)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(jobs))
    parser.add_argument("--seconds", type=float, default=10, help="for each search")
    arguments = parser.parse_args()
    for job, name in map(jobs.__getitem__, arguments.names or jobs):
        job(planned(name, arguments.seconds))


if __name__ == "__main__":
    main()
