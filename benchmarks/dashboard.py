"""The dashboard under strain, in a real browser on this machine.

python -m benchmarks.dashboard repeat [--runs 200]   blank pages, Stop's delay, and memory
python -m benchmarks.dashboard cold                  the first plan, with nothing compiled
python -m benchmarks.dashboard crowd [--users 10]    many browsers that solve at once
python -m benchmarks.dashboard watch Beijing-10.txt  what watching a run costs the search
python -m benchmarks.dashboard draw FILE...          laying out and drawing large networks
python -m benchmarks.dashboard metropolis FILE --depots ID... --capacity C   each step in a city
"""

import argparse
import random
import statistics
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import psutil
from playwright.sync_api import Page, expect

from hgap import io
from hgap.editing.layout import positions
from hgap.io.overrides import override
from hgap.io.samples import FOLDER
from hgap.model import Params, Project, Settings, check
from hgap.plotting.network import network_figure
from hgap.plotting.routes import plan_figure
from hgap.solver import cores, solve
from tests.browser import driving
from tests.browser.driving import PATIENCE, button, open_browser, open_page, serve

TOWN = FOLDER / "ringford.json"
# Run in the server, so that each search's own clock is known to more places than the page shows.
STOPWATCH = """
import psutil
psutil.Process().cpu_affinity([{core}])
import hgap.solver
def timed(*args, solve=hgap.solver.solve_with, **options):
    result = solve(*args, **options)
    with open({path!r}, "a") as file:
        print(result.seconds, file=file)
    return result
hgap.solver.solve_with = timed
"""
PAINTED = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def repeat(runs: int) -> None:
    """Solve again and again. Every other run is stopped, at any moment of the page's polling."""
    chance, delays, memory, broken = random.Random(1), [], {}, 0
    with serve() as server, open_browser() as browser:
        page = open_page(browser, server.url)
        driving.upload(page, TOWN)
        for run in range(1, runs + 1):
            stopping = run % 2 == 0
            driving.enter(page, "time-limit", 600 if stopping else round(chance.uniform(0.1, 1), 2))
            button(page, "Solve").click()
            if stopping:
                expect(page.get_by_role("progressbar")).to_be_visible()
                page.wait_for_timeout(chance.uniform(100, 600))
                button(page, "Stop").click()
            pressed = time.perf_counter()
            _wait_for_run(page, run)
            if stopping:
                delays.append(time.perf_counter() - pressed)
            broken += not _is_whole(page)
            if run % max(1, runs // 4) == 0:
                memory[run] = psutil.Process(server.pid).memory_info().rss / 1e6
    print("| measure | result |\n|---|---|")
    print(f"| pages not whole after {runs} solves in a row | {broken} |")
    print(f"| Stop to finished page, median | {statistics.median(delays):.2f} s |")
    print(f"| Stop to finished page, worst of {len(delays)} | {max(delays):.2f} s |")
    for run, megabytes in memory.items():
        print(f"| server memory after {run} runs | {megabytes:,.0f} MB |")


def cold(folder: Path) -> None:
    """Press Solve as soon as the first page is there, with no kernel compiled."""
    prelude = f"import os; os.environ['XDG_CACHE_HOME'] = {str(folder)!r}"
    with serve(prelude=prelude) as server, open_browser() as browser:
        page = open_page(browser, server.url)
        button(page, "Solve").click()
        pressed = time.perf_counter()
        expect(driving.keyed(page, "status")).to_contain_text("only a first plan", timeout=PATIENCE)
        shown = time.perf_counter() - pressed
        _wait_for_run(page, 1)
        ended = time.perf_counter() - pressed
    print(f"The first plan came {shown:.1f} s after Solve, and the search ended at {ended:.0f} s.")


def crowd(users: int, folder: Path) -> None:
    """Each user has another capacity, and must get the plan that the API gives for it."""
    town = io.read(FOLDER / "three-bridges.json")
    settings = Settings(params=Params(method="hgap", ni=100), threads=1)
    instances = [
        replace(town, capacity=round((town.capacity or 1) * (1 + i / 10))) for i in range(users)
    ]
    with serve() as server, open_browser() as browser:
        pages = [open_page(browser, server.url) for _ in instances]
        for page, instance in zip(pages, instances, strict=True):
            io.write(Project(instance, settings), folder / "town.json")
            driving.upload(page, folder / "town.json")
        moment = time.time() + 3
        for page in pages:
            button(page, "Solve").evaluate(
                """(button, moment) => {
                    setTimeout(() => button.click(), moment - Date.now());
                    new MutationObserver(() => {
                        const place = document.body.textContent.match(/number (\\d+) in the queue/);
                        window.place = Math.max(window.place ?? 0, place?.[1] ?? 0);
                    }).observe(document.body, { subtree: true, childList: true });
                }""",
                1000 * moment,
            )
        for page in pages:
            _wait_for_run(page, 1)
        seconds = time.time() - moment
        places = [page.evaluate("window.place") for page in pages]
        megabytes = psutil.Process(server.pid).memory_info().rss / 1e6
        costs = [
            check(io.read_plan(instance, driving.download(page, "Download solution CSV")))
            for page, instance in zip(pages, instances, strict=True)
        ]
    alone = [solve(instance, settings.params, threads=1).plan.cost for instance in instances]
    right = sum(cost == expected for cost, expected in zip(costs, alone, strict=True))
    print("| users | cores | right plans | shown a place in the queue | all done | server memory |")
    print("|---|---|---|---|---|---|")
    waited = f"{sum(map(bool, places))}, up to number {max(places)}"
    print(f"| {users} | {cores()} | {right} | {waited} | {seconds:.0f} s | {megabytes:,.0f} MB |")


def watch(path: Path, seconds: float, folder: Path) -> None:
    """Time one and the same search, with the page closed and with it open.

    A browser with no graphics card would take every core, so it is kept to one, and the server to
    another. The server's drawing and the bound are thus paid for wholly by the search.
    """
    instance, clock = io.read(path), folder / "seconds.txt"
    short, long = (solve(instance, Params(ni=ni), threads=1).seconds for ni in (20, 120))
    params = Params(ni=max(20, round(100 * (seconds - short) / max(long - short, 0.1))))
    io.write(Project(instance, Settings(params=params, threads=1)), folder / "city.json")
    clock.write_text("")
    *_, for_browser, for_server = psutil.Process().cpu_affinity()
    psutil.Process().cpu_affinity([for_browser])
    prelude = STOPWATCH.format(path=str(clock), core=for_server)
    with serve(prelude=prelude) as server, open_browser() as browser:
        page = open_page(browser, server.url)
        driving.upload(page, folder / "city.json")
        address = page.url
        for run, watched in enumerate((True, False, True, False, True), 1):
            button(page, "Solve").click()
            expect(page.get_by_role("progressbar")).to_be_visible()
            if not watched:
                page.goto("about:blank")
            while len(clock.read_text().split()) < run:
                time.sleep(0.5)
            if not watched:
                page.goto(address)
            _wait_for_run(page, run)
            expect(page.get_by_text("still being proved")).to_have_count(0, timeout=PATIENCE)
            page.wait_for_timeout(2000)
    first, *others = map(float, clock.read_text().split())
    closed, opened = statistics.mean(others[::2]), statistics.mean(others[1::2])
    print(f"| {instance.name}, one thread, ni {params.ni} | seconds | cost to the search |")
    print(f"|---|---|---|\n| page closed | {closed:.1f} | |")
    print(f"| page open | {opened:.1f} | {opened / closed - 1:.1%} |")
    print(f"| page open, lower bound beside it | {first:.1f} | {first / closed - 1:.1%} |")


def draw(paths: list[Path]) -> None:
    """The server's share of the work, in processor time."""
    print("| network | streets | layout | network map | plan map | traces |\n" + "|---" * 6 + "|")
    for path in paths:
        instance = io.read(path)
        plan = solve(instance, time_limit=0).plan
        clock = [time.process_time()]
        for step in (positions, network_figure):
            step(instance)
            clock.append(time.process_time())
        traces = plan_figure(plan)["data"]
        clock.append(time.process_time())
        times = " | ".join(f"{after - before:.2f} s" for before, after in pairwise(clock))
        print(f"| {instance.name} | {len(instance.streets):,} | {times} | {len(traces)} |")


def metropolis(path: Path, depots: list[str], capacity: float, seconds: float) -> None:
    """A planner's steps with a large file, each until the browser has drawn its outcome."""
    instance = override(io.read(path), depots=depots, capacity=capacity)
    instance = replace(instance, skip_unreachable=True)
    # Compilation is not what is measured.
    solve(instance, time_limit=0.1)
    print(f"| {instance.name}, {len(instance.streets):,} streets | result |\n|---|---|")
    with serve() as server, open_browser() as browser, peak_memory(server.pid) as peaks:
        page = open_page(browser, server.url)

        @contextmanager
        def step(title: str, chart: str) -> Iterator[None]:
            started = time.perf_counter()
            yield
            driving.settle(page)
            driving.plot(page, chart).evaluate(PAINTED)
            print(f"| {title} | {time.perf_counter() - started:.1f} s |", flush=True)

        def pan(title: str, chart: str) -> None:
            with step(f"{title}: pan, in 10 moves", chart):
                x, y = driving.chart_pixel(page, chart, *middle_of(page, chart))
                page.mouse.move(x, y)
                page.mouse.down()
                page.mouse.move(x + 40, y + 20, steps=10)
                page.mouse.up()

        with step("Plan: upload, read and draw", "map"):
            driving.upload(page, path)
        for depot in instance.depots:
            driving.enter(page, "depots", depot)
            page.keyboard.press("Escape")
        with step("Plan: set the capacity", "map"):
            driving.enter(page, "capacity", f"{capacity:g}")
        if instance.unreachable:
            button(page, "Skip unreachable streets").click()
            driving.settle(page)
        pan("Plan", "map")
        driving.enter(page, "time-limit", f"{seconds:g}")
        with step(f"Plan: Solve to finished page, with a limit of {seconds:g} s", "map"):
            button(page, "Solve").click()
            _wait_for_run(page, 1)
        pan("Plan with routes", "map")
        with step("Plan: download the solution", "map"):
            solution = driving.download(page, "Download solution CSV")
        with step("Routes: open", "route-map"):
            driving.go_to(page, "Routes")
        with step("Routes: next route", "route-map"):
            driving.keyed(page, "next-route").locator("button").first.click()
        pan("Routes", "route-map")
        with step("Network: open", "network-map"):
            driving.go_to(page, "Network")
        pan("Network", "network-map")
        with step("Network: select a street", "network-map"):
            spot = instance.coordinates[instance.depots[0]]
            page.mouse.click(*driving.chart_pixel(page, "network-map", *spot))
            expect(page.get_by_text("1 street (")).to_be_visible()
        with step("Network: close it", "network-map"):
            button(page, "Close").click()
        cost = check(io.read_plan(instance, solution))
    print(f"| the downloaded plan's checked cost | {cost:,.0f} |")
    print(f"| server's peak memory | {peaks[0] / 1e6:,.0f} MB |")
    print(f"| the same, with the lower bound's process | {peaks[1] / 1e6:,.0f} MB |")


def middle_of(page: Page, chart: str) -> list[float]:
    script = "({ layout }) => [layout.xaxis.range, layout.yaxis.range]"
    return [statistics.mean(ends) for ends in driving.plot(page, chart).evaluate(script)]


@contextmanager
def peak_memory(pid: int) -> Iterator[list[int]]:
    """The most bytes that a process has held, alone and with its children."""
    peaks, done, process = [0, 0], threading.Event(), psutil.Process(pid)

    def sample() -> None:
        while not done.wait(0.1):
            with suppress(psutil.Error):
                sizes = [one.memory_info().rss for one in (process, *process.children(True))]
                peaks[:] = max(peaks[0], sizes[0]), max(peaks[1], sum(sizes))

    threading.Thread(target=sample, daemon=True).start()
    try:
        yield peaks
    finally:
        done.set()


def _wait_for_run(page: Page, number: int) -> None:
    """Until the page, and not just its polled part, shows that the run has ended."""
    page.wait_for_function(
        """(run) => document.querySelector(".st-key-status")?.textContent.includes(run)
            && document.querySelector(".st-key-solve button:enabled")""",
        arg=f", run {number} ",
        polling=20,
        timeout=PATIENCE,
    )


def _is_whole(page: Page) -> bool:
    driving.settle(page)
    parts = (".st-key-map .main-svg", ".st-key-curve .main-svg", ".hgap-totals")
    shown = [page.locator(part).first for part in parts]
    shown += [driving.keyed(page, "ps"), button(page, "Download solution CSV")]
    try:
        for part in shown:
            expect(part).to_be_visible(timeout=5000)
    except AssertionError:
        return False
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    measures = parser.add_subparsers(dest="measure", required=True)
    measures.add_parser("repeat").add_argument("--runs", type=int, default=200)
    measures.add_parser("cold")
    measures.add_parser("crowd").add_argument("--users", type=int, default=10)
    measures.add_parser("draw").add_argument("files", type=Path, nargs="+")
    watching = measures.add_parser("watch")
    watching.add_argument("file", type=Path)
    watching.add_argument("--seconds", type=float, default=15, help="about how long each run takes")
    city = measures.add_parser("metropolis")
    city.add_argument("file", type=Path)
    city.add_argument("--depots", nargs="+", required=True, help="ids, or @latitude,longitude")
    city.add_argument("--capacity", type=float, required=True)
    city.add_argument("--seconds", type=float, default=15, help="the search's time limit")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if args.measure == "repeat":
            repeat(args.runs)
        elif args.measure == "cold":
            cold(Path(folder))
        elif args.measure == "crowd":
            crowd(args.users, Path(folder))
        elif args.measure == "draw":
            draw(args.files)
        elif args.measure == "metropolis":
            metropolis(args.file, args.depots, args.capacity, args.seconds)
        else:
            watch(args.file, args.seconds, Path(folder))


if __name__ == "__main__":
    main()
