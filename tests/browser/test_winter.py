"""From a table of streets with lanes to a gritter's directions, on a laptop's screen."""

from playwright.sync_api import expect

from tests.browser.driving import (
    button,
    choose,
    enter,
    go_to,
    keyed,
    open_tab,
    plot,
    settle,
    solve,
    upload,
)
from tests.browser.test_laptop import LAPTOP, assert_in_view

# At 60 km/h, a kilometre takes a minute.
ROADS = """from,to,length (km),name,Lanes,Priority
A,B,10,High Street,4,1
A,C,25,Mill Lane,2,2
"""


def test_lanes_salt_a_cycle_and_a_break_reach_the_directions(new_page, tmp_path):
    (tmp_path / "roads.csv").write_text(ROADS)
    page = new_page("fleet", viewport=LAPTOP)
    upload(page, tmp_path / "roads.csv")
    choose(page, "depots", "A")
    choose(page, "job", "Salting")
    choose(page, "passes-column", "Lanes")
    enter(page, "rate", 20)
    enter(page, "drive-speed", 60)
    button(page, "Add a break").click()
    settle(page)
    enter(page, "break-0-latest", "45 min")
    open_tab(page, "Priorities and hours")
    enter(page, "cycle-1", "45 min")
    go_to(page, "Plan")
    solve(page)
    summary = keyed(page, "achieved")
    expect(summary).to_contain_text("Salted 90.0 lane-km")
    expect(summary).to_contain_text("Salt 1.8 t")
    expect(summary).to_contain_text("40 min for priority 1")
    assert summary.evaluate("text => text.scrollHeight <= text.clientHeight + 1")
    assert_in_view(page, summary, plot(page, "curve"), button(page, "Download solution CSV"))

    # Only the route along Mill Lane is out for long enough to need the break.
    go_to(page, "Routes")
    lines = page.locator(".hgap-directions")
    expect(lines).to_contain_text("Pass 1 of")
    if "Mill Lane" not in lines.inner_text():
        keyed(page, "next-route").get_by_role("button").first.click()
    expect(lines.locator("li.break")).to_contain_text("Break for 30 min")
    expect(plot(page, "route-map")).to_contain_text("Break")
