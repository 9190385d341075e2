"""A supervisor uploads a log, answers a claim, and watches a phone's reports come in."""

import csv
import json

from playwright.sync_api import expect

import hgap
from hgap.io import read_project
from hgap.workspace import links, reports
from hgap.workspace.store import Store
from tests.browser.driving import PATIENCE, chart_pixel, download, go_to, settle, upload
from tests.trucks import EPOCH, position
from tests.ui.test_track import PLAN, SKIPPING


def test_a_log_gives_a_streets_record_and_a_phone_is_followed(new_page, server, tmp_path):
    page = new_page(viewport={"width": 1280, "height": 720}, timezone_id="UTC")
    hgap.write(PLAN, tmp_path / "night.json")
    upload(page, tmp_path / "night.json")
    store, workspace = Store(server.data), page.url.partition("workspace=")[2]
    links.hand_out(
        store, workspace, read_project(tmp_path / "night.json").plan, [1], reporting=True
    )
    go_to(page, "Track")
    (tmp_path / "south.csv").write_bytes(SKIPPING)
    page.locator('[class*="st-key-logs-"] input').set_input_files(tmp_path / "south.csv")
    figures = page.locator(".st-key-figures")
    expect(figures).to_contain_text("2.2 km", timeout=PATIENCE)
    settle(page)
    expect(page.locator(".st-key-track-looks")).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("row").filter(has_text="Truck 7")).to_be_in_viewport(ratio=1)

    [link] = links.links_of(store, workspace)
    batch = {"format": 1, "run": "a", "clock": EPOCH + 80, "lines": [(0, 0, EPOCH, EPOCH + 80)]}
    reports.receive(store, link.id, json.dumps(batch).encode(), EPOCH + 80)
    expect(figures).to_contain_text("2.0 km")
    settle(page)

    page.mouse.click(*chart_pixel(page, "track-map", *position(300, 0)))
    expect(page.locator(".st-key-right")).to_contain_text("=Low <b>Road")
    rows = csv.DictReader(download(page, "This block").read_text("utf-8-sig").splitlines())
    assert [(row["street"], row["vehicle"], row["action"]) for row in rows] == [
        ("2", "Truck 7", "serve"),
        ("2", "Truck 7", "deadhead"),
    ]
