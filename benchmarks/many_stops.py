"""The dashboard with a city's households, in a real browser on this machine.

python -m benchmarks.many_stops [--count 100000] [--pictures FOLDER]
"""

import argparse
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Page, expect

from benchmarks.common import public
from benchmarks.dashboard import PAINTED, middle_of, peak_memory
from benchmarks.households import write_households
from hgap import io
from hgap.model import Point
from hgap.model.roads.geometry import nearest_junction
from hgap.plotting.canvas import canvas_of
from tests.browser import driving
from tests.browser.driving import PATIENCE, button, keyed, open_browser, open_page, serve

_MAP = "network-map"
_YARD = (-84.5097403, 38.0555493)
_RINGED = """({ data }) => data.filter((trace) => trace.marker?.size === 20)
    .flatMap((trace) => [trace.x[0], trace.y[0]])"""


class Stopwatch:
    """Prints a row for each step, which lasts until the browser has drawn its outcome."""

    def __init__(self, page: Page, server: int, pictures: Path | None) -> None:
        self.page, self.server, self.pictures = page, psutil.Process(server), pictures
        self.received = self.steps = 0
        watcher = page.context.new_cdp_session(page)
        watcher.on("Network.webSocketFrameReceived", self._count)
        watcher.send("Network.enable")

    def _count(self, frame: dict[str, dict[str, str]]) -> None:
        self.received += len(frame["response"]["payloadData"]) * 3 // 4  # It comes as base 64.

    @contextmanager
    def step(self, title: str, chart: str = _MAP) -> Iterator[None]:
        started, spent, self.received = time.perf_counter(), sum(self.server.cpu_times()[:2]), 0
        yield
        driving.settle(self.page)
        driving.plot(self.page, chart).evaluate(PAINTED)
        seconds, spent = time.perf_counter() - started, sum(self.server.cpu_times()[:2]) - spent
        print(f"| {title} | {seconds:.1f} s | {spent:.1f} s | {self.received / 1e3:,.0f} kB |")
        self.steps += 1
        if self.pictures:
            self.page.screenshot(path=self.pictures / f"{self.steps}.png")


def measure(count: int, folder: Path, pictures: Path | None) -> None:
    streets, households = public("streets/lexington.zip"), folder / "households.csv"
    city = io.read(streets)
    write_households(city, households, count)
    print(f"| Lexington, {count:,} stops | in all | server's processor | sent |\n|---|--:|--:|--:|")
    with serve() as server, open_browser() as browser, peak_memory(server.pid) as peaks:
        page = open_page(browser, server.url, viewport={"width": 1280, "height": 720})
        driving.upload(page, streets)
        driving.enter(page, "depots", nearest_junction(city, _YARD))
        page.keyboard.press("Escape")
        watch = Stopwatch(page, server.pid, pictures)
        _steps(page, watch, households, f"H{count // 2:06}", canvas_of(city).middles)
    print(f"| server's peak memory | {peaks[0] / 1e6:,.0f} MB | | |")


def _steps(page: Page, watch: Stopwatch, households: Path, stop: str, middles: np.ndarray) -> None:
    def click(spot: Point, right: float) -> None:
        x, y = driving.chart_pixel(page, _MAP, *spot)
        page.mouse.click(x + right, y)

    def pan() -> None:
        x, y = driving.chart_pixel(page, _MAP, *middle_of(page, _MAP))
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 40, y + 20, steps=10)
        page.mouse.up()

    with watch.step("Network: open, with no stops yet"):
        driving.go_to(page, "Network")
    button(page, "By an area, a list or stops").click()
    keyed(page, "choice-kind").get_by_text("Stops", exact=True).click()
    driving.settle(page)
    with watch.step("Upload, place, store and draw the stops"):
        page.locator('[class*="st-key-choice-file-"] input').set_input_files(households)
        expect(keyed(page, "report")).to_be_visible(timeout=PATIENCE)
    with watch.step("First draw, in a new tab"):
        page.reload()
        driving.plot(page, _MAP)
    with watch.step("Pan the whole city, in 10 moves"):
        pan()
    with watch.step("Find a stop by its id"):
        driving.enter(page, "stop-search", stop)
        expect(keyed(page, "stop-card")).to_be_visible()
    with watch.step("Pan a few streets, in 10 moves"):
        pan()
    spot = tuple(driving.plot(page, _MAP).evaluate(_RINGED))
    with watch.step("Click a stop"):
        click(spot, 8)
    keyed(page, "move-stop").locator("button").click()
    driving.settle(page)
    with watch.step("Move it to another street"):
        click(tuple(middles[np.argsort(np.abs(middles - spot).sum(1))[3]]), 4)
        expect(keyed(page, "move-stop").first).to_contain_text("Move")
    with watch.step("Undo"):
        button(page, "Undo").click()
    with watch.step("Open the table of streets, and the map again"):
        driving.open_tab(page, "Streets")
        driving.open_tab(page, "Map")
    with watch.step("Plan: open", "map"):
        driving.go_to(page, "Plan")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--pictures", type=Path, help="a folder for a screenshot of each step")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        measure(args.count, Path(folder), args.pictures)


if __name__ == "__main__":
    main()
