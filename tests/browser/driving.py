"""Start the dashboard and a browser on loopback, and act in it as a user would."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

from tests.browser.answers import is_awaiting, listen

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 120_000
"""In milliseconds. The first solve may have to wait for compilation."""
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
BROWSERS = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
"""The shell is the same engine, and spares each new user the cost of a window."""
expect.set_options(timeout=30_000)


class Server(NamedTuple):
    url: str
    pid: int
    data: Path


@contextmanager
def serve(
    *options: str, prelude: str = "", data: Path | None = None, port: int = 0
) -> Iterator[Server]:
    """Run the dashboard, on a free port and an empty store unless they are given. It ends killed.

    `prelude` is Python that its process runs first.
    """
    if not port:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
    scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    environment = os.environ | {"HGAP_DATA": str(data or scratch.name), "TMPDIR": scratch.name}
    script = f"{prelude}\nfrom streamlit.web.cli import main\nmain()"
    command = [sys.executable, "-c", script, "run", "app.py", f"--server.port={port}"]
    command += ["--server.address=127.0.0.1", "--server.headless=true", *options]
    process = subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.DEVNULL)
    try:
        while not _listens(port):
            assert process.poll() is None, "The dashboard did not start."
            time.sleep(0.1)
        yield Server(f"http://127.0.0.1:{port}", process.pid, data or Path(scratch.name))
    finally:
        process.kill()
        process.wait()
        scratch.cleanup()


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def open_browser(flags: list[str] = QUIET) -> Iterator[Browser]:
    """Chromium from PATH, or else the one that Playwright has installed."""
    found = filter(None, map(shutil.which, BROWSERS))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=next(found, None), args=flags)
        yield browser
        browser.close()


def open_page(browser: Browser, url: str, **options: Any) -> Page:
    """A new user's page, from which no request leaves the machine."""
    options.setdefault("viewport", {"width": 1440, "height": 900})
    context = browser.new_context(**options)
    context.set_default_timeout(60_000)
    context.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), lambda route: route.abort())
    page = context.new_page()
    listen(page)
    page.goto(url)
    page.wait_for_url(re.compile("workspace="), timeout=PATIENCE)
    settle(page)
    return page


def settle(page: Page) -> None:
    """Wait until the page has taken in the last action, and fail if it shows a traceback."""
    _let_browser_catch_up(page, 200)
    deadline = time.monotonic() + PATIENCE / 1000
    while True:
        while is_awaiting(page):
            assert time.monotonic() < deadline, "The server did not finish its answer."
            page.wait_for_timeout(50)
        page.wait_for_selector('.stApp[data-test-script-state="notRunning"]', timeout=PATIENCE)
        _let_browser_catch_up(page)
        if not is_awaiting(page):
            break
    faults = page.get_by_test_id("stException").or_(page.locator(".st-key-fault"))
    assert not faults.count(), faults.first.inner_text()


def _let_browser_catch_up(page: Page, pause: int = 0) -> None:
    """Pause by the page's own clock, and then until it is idle. Components lag behind a redraw."""
    script = """pause => new Promise((done) =>
        setTimeout(() => requestIdleCallback(() => done(true), { timeout: 5000 }), pause))"""
    page.wait_for_function(script, arg=pause)


def wait_until_recalled(page: Page) -> None:
    """Wait until the bare address leads to this workspace. A script sees to it after the redraw."""
    script = "document.cookie.includes('=' + new URL(location).searchParams.get('workspace'))"
    page.wait_for_function(script)


def go_to(page: Page, title: str) -> None:
    page.get_by_test_id("stTopNavLink").filter(has_text=title).click()
    path = "/" if title == "Plan" else f"/{title.lower()}"
    page.wait_for_url(re.compile(rf"\d{path}\?workspace="))
    settle(page)


def upload(page: Page, *paths: Path) -> None:
    """Upload onto a page at rest. A download, for one, is followed by a redraw."""
    settle(page)
    field = page.locator('[class*="st-key-upload-"]')
    before = re.findall(r"st-key-upload-\d+", field.get_attribute("class") or "")[0]
    field.locator("input").set_input_files(paths)
    try:
        expect(page.locator(f".{before}")).to_have_count(0, timeout=PATIENCE)
    except AssertionError as error:
        error.add_note(f"The uploader shows: {field.aria_snapshot()}")
        raise
    settle(page)


def keyed(page: Page, key: str) -> Locator:
    """The widget with this key, whichever copy of it is on show."""
    return page.locator(f'.st-key-{key}, [class*="st-key-{key}--"]')


def choose(page: Page, key: str, option: str) -> None:
    """Pick an option in the select box or multiselect with this key."""
    field = keyed(page, key).locator("input")
    field.click()
    field.fill(option)
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)
    page.evaluate("document.activeElement.blur()")


def enter(page: Page, key: str, value: object) -> None:
    """Type into the field with this key."""
    field = keyed(page, key).locator("input")
    field.fill(str(value))
    field.press("Enter")
    settle(page)


def button(page: Page, label: str) -> Locator:
    return page.get_by_role("button", name=re.compile(rf"(^|\s){re.escape(label)}$")).first


def solve(page: Page, label: str = "Solve") -> None:
    """Press Solve, and wait for the plan or the refusal."""
    ended = page.locator(".st-key-status").get_by_text(re.compile(r", run \d+"))
    before = re.findall(r", run \d+\D", ended.inner_text())[0] if ended.count() else "\0"
    button(page, label).click()
    settle(page)
    refused = page.locator(".st-key-status").get_by_test_id("stAlertContentError")
    expect(ended.filter(has_not_text=before).or_(refused)).to_be_visible(timeout=PATIENCE)
    expect(button(page, "Solve")).to_be_enabled()
    settle(page)


def run_cases(page: Page, seconds: float = 0.05) -> None:
    """Press Run on the Compare page, and wait for the answer."""
    button(page, "Effort").click()
    enter(page, "scenario-seconds", seconds)
    page.keyboard.press("Escape")
    button(page, "Run").click()
    expect(button(page, "Report")).to_be_visible(timeout=PATIENCE)
    settle(page)


def shown_cost(page: Page) -> float:
    """The headline cost as a number, in the unit shown."""
    text = page.locator(".st-key-cost").get_by_test_id("stMetricValue").inner_text()
    return float(text.split()[0].replace(",", ""))


def plot(page: Page, key: str) -> Locator:
    """The Plotly element of the chart with this key, once it is drawn."""
    drawn = page.locator(f".st-key-{key} .js-plotly-plot")
    expect(drawn.locator(".main-svg").first).to_be_visible(timeout=PATIENCE)
    return drawn


def wait_for_plot(page: Page, key: str, condition: str) -> None:
    """Wait until some JavaScript about `plot` holds. A chart is drawn later than its page."""
    page.wait_for_function(
        f"plot => plot.data && ({condition})", arg=plot(page, key).element_handle()
    )


def chart_pixel(page: Page, key: str, x: float, y: float) -> tuple[float, float]:
    """Where on the screen a chart shows a point."""
    script = """(plot, [x, y]) => {
        const { xaxis, yaxis } = plot._fullLayout, box = plot.getBoundingClientRect();
        return [box.left + xaxis._offset + xaxis.l2p(x), box.top + yaxis._offset + yaxis.l2p(y)];
    }"""
    return tuple(plot(page, key).evaluate(script, [x, y]))


def outline(page: Page, key: str, start: tuple[float, float], *onward: tuple[float, float]) -> None:
    """Drag the mouse through these points of a chart. A lasso waits until it would not pan."""
    if len(onward) > 1:
        wait_for_plot(page, key, "plot._fullLayout.dragmode === false")
    page.mouse.move(*chart_pixel(page, key, *start))
    page.mouse.down()
    for point in onward:
        page.mouse.move(*chart_pixel(page, key, *point), steps=2)
    page.mouse.up()
    settle(page)


def type_place(page: Page, key: str, text: str) -> None:
    """Type a street's name or a position into the junction picker with this key."""
    field = keyed(page, key).locator("input")
    field.click()
    field.fill(text)
    page.get_by_role("option").filter(has_text=text).first.click()
    settle(page)
    page.evaluate("document.activeElement.blur()")


def open_tab(page: Page, title: str) -> None:
    page.get_by_test_id("stButtonGroup").get_by_text(title, exact=True).click()
    settle(page)


def download(page: Page, label: str) -> Path:
    """Press a download button, and give the file. It lasts as long as the page."""
    with page.expect_download() as started:
        button(page, label).click()
    folder = Path(tempfile.mkdtemp(dir=started.value.path().parent))
    started.value.save_as(folder / started.value.suggested_filename)
    return folder / started.value.suggested_filename
