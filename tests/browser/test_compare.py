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


def test_a_what_if_is_tabled_compared_and_reopened(yards):
    page = yards
    expect(page.get_by_text("No runs yet")).to_be_visible()
    open_tab(page, "What if")
    enter(page, "what-if-seconds", 0.05)
    conduct(page, "Plan each case", 5)
    table = downloaded(page, "Download table")
    assert [[row[name] for name in ("Case", "Cost", "Change (%)", "Routes")] for row in table] == [
        ["Today", "4", "0", "2"],
        ["Without depot A", "44", "1000", "2"],
        ["Without depot Z", "4", "0", "2"],
    ]

    open_tab(page, "Runs")
    wait_for_plot(page, "compare-curves", "plot.data.length === 3")
    plot(page, "compare-right-map")
    expect(page.locator(".hgap-pair tbody tr").first).to_contain_text("same")
    choose(page, "compare-left", "Run 2: Without depot A, 44, two-yards")
    steps = downloaded(page, "Download solution CSV")
    assert sum(int(step["cost"]) for step in steps) == 44
    button(page, "Open on the Plan page").click()
    expect(button(page, "Solve")).to_be_visible()
    settle(page)
    assert shown_cost(page) == 44
