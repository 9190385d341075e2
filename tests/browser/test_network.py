"""Drawing and editing a network with the mouse and the keyboard."""

import csv
import json
from contextlib import suppress

from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect

import hgap
from tests.browser.driving import (
    button,
    chart_pixel,
    download,
    go_to,
    keyed,
    outline,
    settle,
    shown_cost,
    solve,
    upload,
)
from tests.support import CASES

MAP = "network-map"


def pick(page, key, label):
    keyed(page, key).get_by_text(label, exact=True).click()
    settle(page)


def click_on(page, *points):
    """Click as fast as a hand can, without waiting for the page."""
    for spot in [chart_pixel(page, MAP, *point) for point in points]:
        page.mouse.click(*spot)
    settle(page)


def drag(page, start, *onward):
    outline(page, MAP, start, *onward)


def panel(page):
    return page.locator(".st-key-right")


def saved(page):
    return hgap.read(download(page, "Save project"))


def test_a_drawn_network_is_solved_saved_and_reopened_at_the_same_cost(new_page):
    page = new_page("network")
    button(page, "New").click()
    expect(panel(page)).to_contain_text("draw your first street")
    settle(page)
    click_on(page, (200, 200), (500, 200), (500, 600), (200, 200), (200, 800), (200, 800))
    expect(panel(page)).to_contain_text("4 streets to serve")
    button(page, "Place a depot").click()
    settle(page)
    click_on(page, (500, 200))
    pick(page, "network-tool", "Move")
    drag(page, (200, 800), (200, 700))
    page.reload()
    expect(panel(page)).to_contain_text("4 junctions and 1 depot")
    for step in ("Undo", "Redo"):
        button(page, step).click()
        settle(page)

    go_to(page, "Plan")
    solve(page)
    cost = shown_cost(page)
    # Round a 300, 400, 500 triangle, and up and down a dead end of 500. A pixel is about 2.
    assert abs(cost - 2200) < 20
    go_to(page, "Network")
    project = download(page, "Save project")

    other = new_page()
    upload(other, project)
    assert shown_cost(other) == cost
    solve(other)
    assert shown_cost(other) == cost


def test_streets_are_marked_by_attribute_and_by_lasso_and_the_cut_off_skipped(new_page, tmp_path):
    lines = {
        "main": [[10, 50], [10.002, 50]],
        "lane": [[10.002, 50], [10.002, 50.001]],
        "quay": [[10, 50.0005], [10.001, 50.0005]],
    }
    features = [
        {
            "type": "Feature",
            "properties": {"class": kind},
            "geometry": {"type": "LineString", "coordinates": line},
        }
        for kind, line in lines.items()
    ]
    layer = tmp_path / "town.geojson"
    layer.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    page = new_page("network")
    upload(page, layer)
    pick(page, "network-tool", "Depot")
    click_on(page, (10, 50))
    expect(panel(page)).to_contain_text("22% of the work, in 1 street")
    button(page, "Skip them").click()
    expect(panel(page)).to_contain_text("Skipped")

    panel(page).get_by_test_id("stMultiSelect").locator("input").click()
    page.get_by_role("option", name="lane").click()
    settle(page)
    page.keyboard.press("Escape")
    button(page, "Serve only this").click()
    expect(panel(page)).to_contain_text("1 street (111 m) to serve")
    pick(page, "network-tool", "Lasso")
    drag(page, (10.0008, 49.99998), (10.0012, 49.99998), (10.001, 50.0002))
    pick(page, "right", "Required")
    panel(page).get_by_label("Name", exact=True).fill("High Street")
    page.keyboard.press("Enter")
    settle(page)
    # What is typed is all in view, and a click on another street keeps it.
    pick(page, "network-tool", "Select")
    page.set_viewport_size({"width": 1280, "height": 720})
    length = panel(page).get_by_label("Length (m)", exact=True)
    length.fill("1234567.25")
    assert length.evaluate("field => field.scrollWidth <= field.clientWidth")
    length.fill("150")
    settle(page)
    click_on(page, (10.002, 50.0005))
    expect(panel(page)).to_contain_text("Street 2")

    instance = saved(page)
    assert [(s.cost, s.demand) for s in instance.streets if s.name == "High Street"] == [(150, 150)]
    required = {street.attributes["class"] for street in instance.streets if street.required}
    assert (required, instance.skip_unreachable) == ({"main", "lane"}, True)


def test_a_list_is_reported_narrowed_and_served_and_a_street_closed(new_page, tmp_path):
    rounds = tmp_path / "rounds.csv"
    rounds.write_text("Road,Day\nAsh Street,Mon\nBirch Street,Tue\nCedar St,Mon\n<b>Dael</b>,Mon")
    page = new_page("network")
    upload(page, CASES / "maps" / "stray-depot.geojson")
    button(page, "By an area, a list or stops").click()
    pick(page, "choice-kind", "List")
    page.locator('[class*="st-key-choice-file-"] input').set_input_files(rounds)
    expect(panel(page)).to_contain_text("3 streets (333 m) selected")
    expect(keyed(page, "report")).to_contain_text('Row 5 ("<b>Dael</b>") was not matched')

    pick(page, "select-mode", "Remove")
    click_on(page, (0.001, 0.0005))
    expect(panel(page)).to_contain_text("2 streets (223 m) selected")
    for label in ("Serve only these", "Clear"):
        button(page, label).click()
        settle(page)
    click_on(page, (0.001, 0.0005))
    button(page, "Close").click()
    expect(button(page, "Reopen")).to_be_visible()
    streets = saved(page).streets
    assert [(s.name, s.attributes) for s in streets if s.required] == [
        ("Ash St", {"Day": "Mon"}),
        ("Cedar St", {"Day": "Mon"}),
    ]
    assert [street.name for street in streets if street.closed] == ["Birch St"]


def type_in_cell(page, row, column, text):
    """The grid is a canvas, so the keyboard finds the cell."""
    page.get_by_test_id("data-grid-canvas").wait_for()
    field = page.locator("#portal").locator("input, textarea")
    # The grid's first column holds the row markers.
    selected = page.locator(f'[data-testid="glide-cell-{column + 1}-{row}"][aria-selected="true"]')
    # A grid that is being redrawn drops keys, so try until the right cell is open.
    for _ in range(10):
        page.locator(".dvn-scroller").click(position={"x": 60, "y": 52 + 35 * row})
        for _ in range(column):
            page.wait_for_timeout(80)
            page.keyboard.press("ArrowRight")
        with suppress(BrowserTimeout):
            selected.wait_for(state="attached", timeout=3000)
            page.keyboard.press("Enter")
            field.wait_for(timeout=5000)
            break
        page.keyboard.press("Escape")
    field.fill(text)
    page.wait_for_timeout(100)
    field.press("Enter")
    page.wait_for_timeout(300)
    settle(page)


def test_a_bad_cell_is_named_and_nothing_typed_is_lost(new_page):
    page = new_page("network")
    upload(page, CASES / "risky-names.csv")
    pick(page, "network-tab", "Streets")
    type_in_cell(page, 0, 4, "-5")
    message = page.get_by_test_id("stAlertContentError")
    expect(message).to_contain_text("Street 1: the cost is -5")
    type_in_cell(page, 1, 4, "7")
    page.reload()
    expect(message).to_contain_text("Street 1: the cost is -5")
    assert [street.cost for street in saved(page).streets] == [1, 7, 1]
    type_in_cell(page, 0, 4, "5")
    expect(message).to_have_count(0)

    button(page, "Export").click()
    with download(page, "Street table (CSV)").open(encoding="utf-8-sig") as table:
        assert [row["cost"] for row in csv.DictReader(table)] == ["5", "7", "1"]
