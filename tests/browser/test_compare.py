"""The Compare page, on a network whose answers are known."""

import csv

import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    PATIENCE,
    button,
    choose,
    download,
    enter,
    go_to,
    keyed,
    plot,
    run_cases,
    settle,
    shown_cost,
    upload,
    wait_for_plot,
)
from tests.support import CASES


@pytest.fixture
def yards(page):
    """Two streets beside depot A, and a depot Z far away. The best plan costs 4."""
    upload(page, CASES / "two-yards.csv")
    for depot in "AZ":
        choose(page, "depots", depot)
    enter(page, "capacity", 1)
    go_to(page, "Compare")
    return page


def open_tab(page, title):
    keyed(page, "compare-tab").get_by_text(title).click()
    settle(page)


def conduct(page, label, runs):
    button(page, label).click()
    expect(page.get_by_text(f"Done: {runs} of {runs} runs.")).to_be_visible(timeout=PATIENCE)
    settle(page)


def downloaded(page, label):
    return list(csv.DictReader(download(page, label).read_text("utf-8-sig").splitlines()))


def test_a_sweep_runs_stops_and_downloads(yards):
    page = yards
    open_tab(page, "Research")
    enter(page, "sweep-seeds", 2)
    enter(page, "sweep-seconds", 0.05)
    conduct(page, "Run the sweep", 4)
    wait_for_plot(page, "sweep-boxes", "plot.data[0].x.join() === '4,4,4,4'")
    table = downloaded(page, "Download table")
    assert [[row[name] for name in ("Settings", "Runs", "Best", "Spread")] for row in table] == [
        ["ps 10", "2", "4", "0"],
        ["ps 30", "2", "4", "0"],
    ]

    enter(page, "sweep-seconds", 3600)
    button(page, "Run the sweep").click()
    expect(page.get_by_text("Finished 0 of 4 runs")).to_be_visible()
    page.reload()
    button(page, "Stop").click()
    expect(page.get_by_text("Stopped after 0 of 4 runs")).to_be_visible()

    enter(page, "sweep-pm", "1.5")
    page.keyboard.press("Escape")
    expect(page.get_by_text("must be from 0 to 1")).to_be_visible()
    expect(button(page, "Run the sweep")).to_be_disabled()


def test_scenarios_are_tabled_outlast_a_reload_and_are_reported_and_reopened(yards):
    page = yards
    button(page, "Add a scenario").click()
    button(page, "Close each depot in turn").click()
    enter(page, "runs-a-year", 10)
    run_cases(page)
    page.reload()
    table = page.locator(".hgap-cases")
    expect(table.locator("thead")).to_have_text("A yearTodayClose depot AClose depot Z")
    expect(table.locator("tbody tr").first).to_contain_text("40440 +1000.0%40")
    choose(page, "case", "Close depot A")
    plot(page, "case-map-1")
    button(page, "Report").click()
    assert "What would “Close depot A”" in download(page, "Download report").read_text("utf-8")

    open_tab(page, "Research")
    wait_for_plot(page, "compare-curves", "plot.data.length > 0")
    open_tab(page, "Runs")
    plot(page, "compare-right-map")
    choose(page, "compare-left", "Run 2: Close depot A, 44, two-yards")
    steps = downloaded(page, "Download solution CSV")
    assert sum(int(step["cost"]) for step in steps) == 44
    button(page, "Open on the Plan page").click()
    expect(button(page, "Solve")).to_be_visible()
    settle(page)
    assert shown_cost(page) == 44
    go_to(page, "Compare")
    open_tab(page, "Scenarios")
    button(page, "Back to today").click()
    settle(page)
    expect(keyed(page, "depots")).to_contain_text("A")
