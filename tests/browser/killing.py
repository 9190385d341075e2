"""Kill the server while a user works, start it again, and look at what is left."""

import random
import re
import sqlite3
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

import psutil
from playwright.sync_api import Browser, Page, expect

from hgap import io
from hgap.model import check
from hgap.workspace.jobs import JobQueue
from hgap.workspace.store import FILE_NAME, Store
from hgap.workspace.workspaces import Workspaces
from tests.browser import driving
from tests.browser.answers import listen
from tests.browser.driving import PATIENCE, button, download, enter, keyed, settle

MOMENTS = ("run", "upload", "edit", "save")
EAGER = """
import hgap.model.checkpoints, hgap.ui.plan.bounding
hgap.model.checkpoints.FIRST_SECONDS = 0.2
hgap.ui.plan.bounding.start_bound = lambda *_: None
"""
"""For the server: a run saves its plan early, and no proof of optimality ends it."""
_IDLE = "import hgap.ui.compilation as kernels; kernels._ready = lambda *_, **__: None"
"""It loads the solver only when it has a search to make."""


@dataclass
class Confirmed:
    """What the page has shown as done."""

    networks: set[str] = field(default_factory=set)
    capacities: set[str] = field(default_factory=set)
    """The last one shown, and one that was on its way."""
    solution: bytes = b""
    runs: int = 0


def kill_repeatedly(browser: Browser, moments: Sequence[str], seed: int) -> Counter[str]:
    """Kill at each of the moments, on one store. Counts the kills, and those that cut a write."""
    rng, confirmed, counts = random.Random(seed), Confirmed(), Counter[str]()
    with tempfile.TemporaryDirectory() as name, closing(browser.new_context()) as context:
        folder, address = Path(name), ""
        context.set_default_timeout(PATIENCE)
        # Loading and drawing the charts would take most of the time.
        context.route(re.compile("plotly.min.js"), lambda route: route.abort())
        for number, moment in enumerate([*moments, None]):
            with driving.serve(prelude=EAGER + _IDLE, data=folder) as server:
                page = context.new_page()
                listen(page)
                page.goto(server.url)
                page.wait_for_url(re.compile("workspace="))
                settle(page)
                if not address:
                    address = page.url.rpartition("=")[2]
                    driving.wait_until_recalled(page)
                    _begin(page, folder, confirmed)
                assert page.url.endswith(address), "The bare address led elsewhere."
                _verify_page(page, confirmed)
                if moment:
                    kill = psutil.Process(server.pid).kill
                    _interrupt(page, folder, moment, number, rng, confirmed, kill)
                page.close()
            if moment:
                counts.update([moment, *["cut a write"] * _journal(folder).exists()])
                _verify_store(folder, address, confirmed)
    return counts


def _town(folder: Path, name: str, side: int) -> Path:
    rows = [
        f"{x}-{y},{x + across}-{y + 1 - across},{1 + (7 * x + 3 * y + len(name)) % 9},1"
        for x in range(side)
        for y in range(side)
        for across in (0, 1)
    ]
    path = folder / f"{name}.csv"
    path.write_text("\n".join(["from,to,cost,demand", *rows]))
    return path


def _begin(page: Page, folder: Path, confirmed: Confirmed) -> None:
    driving.upload(page, _town(folder, "home", 7))
    driving.choose(page, "depots", "0-0")
    enter(page, "capacity", 20)
    enter(page, "time-limit", 0.3)
    driving.solve(page)
    confirmed.solution = download(page, "Download solution CSV").read_bytes()
    confirmed.networks, confirmed.capacities, confirmed.runs = {"home"}, {"20"}, 1
    enter(page, "time-limit", 3600)


def _verify_page(page: Page, confirmed: Confirmed) -> None:
    if not page.locator(".st-key-cost").count():
        driving.choose(page, "sample", "home")
    if button(page, "Not now").count():
        button(page, "Not now").click()
        settle(page)
    either = re.compile(f"^({'|'.join(confirmed.capacities)})$")
    expect(keyed(page, "capacity").locator("input")).to_have_value(either)
    assert download(page, "Download solution CSV").read_bytes() == confirmed.solution


def _interrupt(
    page: Page,
    folder: Path,
    moment: str,
    number: int,
    rng: random.Random,
    confirmed: Confirmed,
    kill: Callable[[], None],
) -> None:
    """Make one change whole, and kill during the next. A larger capacity leaves the plan valid."""
    capacity = 21 + 2 * number
    edition = page.evaluate("window.hgapTab.shown")
    enter(page, "capacity", capacity)
    page.wait_for_function("edition => window.hgapTab.shown !== edition", arg=edition)
    confirmed.capacities = {str(capacity)}
    delay = rng.random()
    if moment == "run":
        button(page, "Solve").click()
        expect(page.get_by_text(re.compile("Searching|Restart "))).to_be_visible(timeout=PATIENCE)
        time.sleep(2 * delay)
    elif moment == "upload":
        field = page.locator('[class*="st-key-upload-"] input')
        field.set_input_files(_town(folder, f"town {number}", 40))
        time.sleep(1.5 * delay)
        if page.locator(".st-key-status").get_by_text(f"town {number}", exact=True).count():
            confirmed.networks.add(f"town {number}")
    else:
        watcher = threading.Thread(target=_kill_in_a_write, args=[folder, delay / 1000, kill])
        if moment == "save":
            watcher.start()
        confirmed.capacities.add(str(capacity + 1))
        typed = keyed(page, "capacity").locator("input")
        typed.fill(str(capacity + 1))
        typed.press("Enter")
        if moment == "save":
            watcher.join()
            return
        time.sleep(delay / 10)
    kill()


def _journal(folder: Path) -> Path:
    return folder / f"{FILE_NAME}-journal"


def _kill_in_a_write(folder: Path, delay: float, kill: Callable[[], None]) -> None:
    """SQLite's journal is there from a transaction's first write until its commit."""
    journal, deadline = _journal(folder), time.monotonic() + 5
    while not journal.exists() and time.monotonic() < deadline:
        pass
    time.sleep(delay)
    kill()


def _verify_store(folder: Path, address: str, confirmed: Confirmed) -> None:
    """Read every step and every run from a copy, so that the next server meets the journal too."""
    with tempfile.TemporaryDirectory() as name:
        for file in folder.glob(f"{FILE_NAME}*"):
            Path(name, file.name).write_bytes(file.read_bytes())
        with closing(sqlite3.connect(Path(name, FILE_NAME))) as connection:
            assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        workspace = Workspaces(JobQueue(1), Store(Path(name))).find(address)
        assert workspace is not None
        networks = workspace.contents.networks
        assert confirmed.networks <= {network.name for network in networks}
        for network in networks:
            history = network.history
            assert all(step.instance.value.streets for step in (history.present, *history.past))
            assert network.upload is not None
            assert network.upload.file.value.data.startswith(b"from,to")
        assert len(workspace.runs) >= confirmed.runs
        assert all(check(run.plan) == run.figures.cost for run in workspace.runs)
        assert io.to_bytes(workspace.runs[0].plan, ".csv") == confirmed.solution
        confirmed.runs = len(workspace.runs)
    assert not list(folder.glob("*damaged*"))
