"""What a driver is handed: the sheets' pages, the phone's place on a route, and a city's exports.

python -m benchmarks.drivers [exports] [sheets] [phone] [--seconds 10]
python -m benchmarks.drivers mistakes [--town cambridge.geojson] [--routes 4]
"""

import argparse
import io
import random
import statistics
import tempfile
import time
from collections import Counter, defaultdict
from itertools import pairwise, product
from pathlib import Path

from benchmarks.checkers import confirm_on_map
from benchmarks.common import public
from hgap.io import read, to_bytes
from hgap.io.export import phone_page, run_sheet
from hgap.model import Plan
from hgap.solver import solve
from tests.browser.driving import open_browser
from tests.browser.mistakes import Signal, drive_of, fixes_of, followed, score
from tests.browser.phoning import PHONE, fixes, true_path

DEPOTS = {
    "georgetown_snow_priority.geojson": ["@38.19288,-84.56527", "@38.23533,-84.54598"],
    "lexington.zip": ["@38.0555493,-84.5097403"],
    "cambridge.geojson": ["@42.37047,-71.09884"],
    "krems.osm.gz": ["@48.409077,15.6106277"],
}
TOWN, CITY, *OTHER_TOWNS = DEPOTS
"""The phone's tracker was tuned on the first, so the last two measure it."""
SIGNALS = {
    "good": Signal(3, 4),
    "noisy": Signal(15),
    "poor": Signal(5, 10, outliers=0.005, outages=0.002),
    "every 5 s": Signal(3, 6, every=5),
}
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
    lags, slips, sizes = [], Counter[str](), []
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
            for was, now in pairwise(shown):
                slips.update(back=now < was, over=max(0, now - was - 1))
            slips["unfinished"] += shown[-1] != len(starts) + 1
            lags += [along - starts[now - 1] for along, now in changes if 0 < now <= len(starts)]
            page.close()
    low, *_, high = statistics.quantiles(lags, n=20)
    print(
        f"{len(lags):,} instructions on {len(plan.routes)} routes. Steps back: {slips['back']}. "
        f"Passed over: {slips['over']}. Routes that did not end: {slips['unfinished']}. "
        f"Metres past the turn: median {statistics.median(lags):.0f}, nine in ten from {low:.0f} "
        f"to {high:.0f}, all from {min(lags):.0f} to {max(lags):.0f}. "
        f"The largest page has {max(sizes) / 1000:.0f} kB."
    )


def mistakes(plan: Plan, routes: int | None) -> None:
    """Each route is driven with mistakes and without, under each signal."""
    erring: dict[str, Counter[str]] = defaultdict(Counter)
    correct: dict[str, Counter[str]] = defaultdict(Counter)
    with open_browser() as browser:
        for index in range(len(plan.routes))[:routes]:
            page = browser.new_page(**PHONE)
            page.set_content(phone_page(plan, index))
            for (name, signal), chance in product(SIGNALS.items(), (0.35, 0)):
                rng = random.Random(f"{index} {name}")
                drive = drive_of(plan, index, rng, chance)
                alongs, positions = zip(*fixes_of(drive, signal, rng), strict=True)
                tally = score(drive, alongs, followed(page, positions))
                (erring if chance else correct)[name] += tally
            page.close()
    print(
        f"| {plan.instance.name} | Skips named | Listed at the end | Undriven, yet done "
        "| Back at a missed turn | Correct km | False alarms | Lines listed |\n|---|" + "--:|" * 7
    )
    for name, own in erring.items():
        print(
            f"| {name} | {own['named']} of {own['skips']} | {own['listed']} "
            f"| {own['undriven but done']} of {own['undriven']} "
            f"| {own['came back']} of {own['missed turns']} | {correct[name]['km']} "
            f"| {correct[name]['false alarms']} | {correct[name]['listed without cause']} |"
        )


def main() -> None:
    jobs = {"exports": (exports, CITY), "sheets": (sheets, TOWN), "phone": (phone, TOWN)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join([*jobs, "mistakes"]))
    parser.add_argument("--seconds", type=float, default=10, help="for each search")
    parser.add_argument("--town", choices=DEPOTS, help="for the mistakes")
    parser.add_argument("--routes", type=int, help="the most to drive with mistakes")
    arguments = parser.parse_args()
    for name in arguments.names or [*jobs, "mistakes"]:
        if name == "mistakes":
            for town in [arguments.town] if arguments.town else OTHER_TOWNS:
                mistakes(planned(town, arguments.seconds), arguments.routes)
        else:
            job, town = jobs[name]
            job(planned(town, arguments.seconds))


if __name__ == "__main__":
    main()
