"""The guide's waste path: from a planner's four tables to the sheets and the list of stops."""

import csv
from collections import Counter

from playwright.sync_api import expect

from hgap.io.samples import FOLDER
from tests.browser.driving import (
    button,
    choose,
    download,
    enter,
    go_to,
    keyed,
    plot,
    settle,
    solve,
    upload,
)
from tests.browser.test_laptop import LAPTOP, assert_in_view

TABLES = FOLDER / "waste"


def press(page, label):
    page.get_by_text(label, exact=True).first.click()
    settle(page)


def drop(page, menu, name, kind=None):
    press(page, menu)
    body = page.get_by_test_id("stPopoverBody")
    if kind:
        body.get_by_text(kind, exact=True).click()
        settle(page)
    body.locator("input[type=file]").set_input_files(TABLES / name)
    expect(body).to_have_count(0)
    settle(page)


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_four_tables_become_a_week_of_sheets_and_a_day_for_each_household(new_page):
    page = new_page("network", viewport=LAPTOP)
    upload(page, TABLES / "streets.csv")
    choose(page, "depots", "Yard")
    drop(page, "By an area, a list or stops", "stops.csv", "Stops")
    drop(page, "By an area, a list or stops", "points.csv", "Points")

    tools = keyed(page, "network-tool").get_by_test_id("stButtonGroup").locator("button")
    assert len({tool.bounding_box()["y"] for tool in tools.all()}) == 1

    go_to(page, "Fleet")
    choose(page, "job", "Collecting")
    fields = {"drive-speed": 30, "serve-speed": 10, "shift": 7, "start-time": "06:00"}
    fields |= {"stop-time": "30 s", "capacity": 5000, "further-capacity-0": 12}
    for key, value in fields.items():
        enter(page, key, value)
    expect(page.get_by_test_id("stToast").filter(has_text="Chapel School")).to_have_count(0)
    drop(page, "Sites from a file", "sites.csv")
    expect(page.get_by_text("Each tip (minutes)")).to_have_count(0)
    for label in ("Add a break", "Collect on one side only", "Plan Monday to Friday"):
        press(page, label)
    press(page, "Fewest vehicles")

    go_to(page, "Plan")
    enter(page, "time-limit", 1)
    solve(page)
    expect(summary := keyed(page, "achieved")).to_contain_text("1,953 stops and 2 points")
    table = page.locator(".hgap-totals")
    assert_in_view(page, summary, table, plot(page, "curve"), button(page, "Download solution CSV"))
    assert table.evaluate("table => table.scrollWidth <= table.clientWidth")

    go_to(page, "Routes")
    press(page, "Download")
    sheets = download(page, "Run sheets (HTML)").read_text("utf-8")
    assert "behind the kitchen gate" in sheets
    rows = rows_of(download(page, "Stops and their routes (CSV)"))
    households = [row["id"] for row in rows_of(TABLES / "stops.csv")]
    assert [row["id"] for row in rows if row["kind"] == "stop"] == households
    assert Counter(row["status"] for row in rows) == {"served": len(households) + 3}
    assert [row["day"] for row in rows if row["name"] == "Market Hall"] == ["Mon", "Thu"]
    school = next(row for row in rows if row["name"] == "Chapel School")
    assert "06:30" <= school["time"] <= "06:56"

    page.keyboard.press("Escape")
    choose(page, "day", school["day"])
    point = page.locator(".hgap-directions li", has_text="Chapel School")
    for _ in {row["route"] for row in rows}:
        if point.count():
            break
        keyed(page, "next-route").get_by_role("button").first.click()
        settle(page)
    expect(point.last).to_contain_text("by 07:00")
    point.last.click()
    expect(plot(page, "route-map")).to_contain_text("Vehicle")
