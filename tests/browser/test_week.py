"""A week in the page: its days, a move to another day, and today's days as the baseline."""

import csv

from playwright.sync_api import expect

from tests.browser.driving import (
    PATIENCE,
    button,
    chart_pixel,
    choose,
    download,
    enter,
    go_to,
    keyed,
    open_tab,
    run_cases,
    settle,
    solve,
    upload,
)

STREETS = (
    "from,to,cost,demand,name,Bins\nA,B,4,1,Ash,monday\nA,C,3,1,Birch,WED\nA,D,5,1,Cedar,Fri\n"
)
JUNCTIONS = "id,x,y\nA,0,0\nB,4,0\nC,0,3\nD,-5,0\n"


def days_of(page):
    text = download(page, "Download solution CSV").read_text("utf-8-sig")
    return {
        r["name"]: r["day"] for r in csv.DictReader(text.splitlines()) if r["action"] == "serve"
    }


def test_todays_days_are_the_baseline_and_a_street_is_pinned_to_another(page, tmp_path):
    for name, text in (("streets.csv", STREETS), ("junctions.csv", JUNCTIONS)):
        (tmp_path / name).write_text(text)
    upload(page, tmp_path / "streets.csv", tmp_path / "junctions.csv")
    choose(page, "depots", "A")
    enter(page, "time-limit", 0.3)
    go_to(page, "Fleet")
    button(page, "Plan Monday to Friday").click()
    expect(page.get_by_text("Demand builds up every day")).to_be_visible()
    go_to(page, "Compare")
    button(page, "Use today's routes").click()
    open_tab(page, "Days")
    choose(page, "today-column", "Bins · 3 values")
    button(page, "Compare with these").click()
    run_cases(page)
    button(page, "Open on the Plan page").click()
    expect(page.locator(".st-key-status")).to_contain_text("Today's routes")
    expect(page.locator(".hgap-totals")).to_contain_text("Wed 1 vehicle")
    expect(keyed(page, "day")).to_be_visible()
    assert days_of(page) == {"Ash": "Mon", "Birch": "Wed", "Cedar": "Fri"}

    go_to(page, "Routes")
    button(page, "Download").click()
    published = download(page, "Streets and their days (CSV)").read_text("utf-8-sig")
    assert published.split()[1:] == ["Ash,all,Mon", "Birch,all,Wed", "Cedar,all,Fri"]
    page.keyboard.press("Escape")
    open_tab(page, "Adjust")
    page.mouse.click(*chart_pixel(page, "adjust-map", 2.5, 0))
    choose(page, "target", "Thu, on the nearest route")
    button(page, "Move").click()
    expect(page.locator(".hgap-change")).to_be_visible(timeout=PATIENCE)
    settle(page)
    page.mouse.click(*chart_pixel(page, "adjust-map", 2.5, 0))
    button(page, "Pin to the day").click()
    expect(button(page, "Free the day")).to_be_visible()
    go_to(page, "Plan")
    solve(page)
    assert days_of(page)["Ash"] == "Thu"
