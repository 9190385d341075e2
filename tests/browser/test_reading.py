"""What the page asks of a file, and what it says of the work that it leaves out."""

from playwright.sync_api import expect

from tests.browser.driving import (
    button,
    choose,
    keyed,
    settle,
    shown_cost,
    solve,
    upload,
    wait_for_plot,
)
from tests.support import CASES

ARROWS = "plot.data.filter(trace => trace.marker?.symbol === 'arrow').length"


def test_one_way_codes_are_asked_for_with_arrows_on_the_map(page):
    upload(page, CASES / "maps" / "oneway-0-1-2.geojson")
    expect(page.get_by_text("Which way does traffic run?", exact=True)).to_be_visible()
    wait_for_plot(page, "directions", f"{ARROWS} === 1")
    keyed(page, "way-1").get_by_text("Reversed").click()
    settle(page)
    wait_for_plot(page, "directions", f"{ARROWS} === 2")
    button(page, "Use these directions").click()
    settle(page)
    choose(page, "depots", "1")
    solve(page)
    assert shown_cost(page) == 3.77


def test_skipped_work_stands_beside_the_cost(page):
    upload(page, CASES / "maps" / "stray-depot.geojson")
    choose(page, "depots", "5")
    button(page, "Skip unreachable streets").click()
    settle(page)
    solve(page)
    expect(keyed(page, "skipped")).to_contain_text("Skipped, 98%")
    expect(keyed(page, "skipped")).to_contain_text("444 m")
    expect(keyed(page, "right")).to_contain_text("not joined to a depot's streets")
