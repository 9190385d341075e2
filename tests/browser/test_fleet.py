"""The Fleet page, from pasted vehicle types to a timetable."""

import csv
import re

from playwright.sync_api import expect

from tests.browser.driving import (
    button,
    choose,
    download,
    enter,
    go_to,
    keyed,
    open_tab,
    plot,
    settle,
    solve,
    upload,
)

# At 60 km/h, a kilometre takes a minute.
RING = """from,to,length (km),demand,name,Class
A,B,4,30,High Street,
B,C,3,40,Mill Lane,
C,D,5,50,Church Road,
D,A,6,20,Bypass,P1
"""


def test_types_are_pasted_and_a_priority_is_done_by_its_deadline(page, tmp_path):
    (tmp_path / "ring.csv").write_text(RING)
    upload(page, tmp_path / "ring.csv")
    choose(page, "depots", "A")
    go_to(page, "Fleet")
    enter(page, "drive-speed", 60)
    enter(page, "start-time", "5 am")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("navigator.clipboard.writeText('van\\tA\\t1\\t40\\ntruck\\tA\\t1\\t100')")
    table = page.get_by_test_id("stDataFrame")
    table.click(position={"x": 80, "y": 52})
    expect(page.locator("#portal textarea")).to_be_focused()
    page.keyboard.press("Control+v")
    expect(page.locator("#portal textarea")).to_have_value(re.compile("truck"))
    settle(page)
    page.keyboard.press("Enter")
    expect(page.get_by_text("Limit the vehicles at each depot")).to_have_count(0)

    open_tab(page, "Priorities and hours")
    choose(page, "priority-column", "Class")
    enter(page, "deadline-1", "half past")
    expect(page.locator(".st-key-priorities")).to_contain_text("must be a time")
    enter(page, "deadline-1", "05:06")
    expect(keyed(page, "deadline-1").locator("input")).to_have_value("05:06")
    go_to(page, "Plan")
    expect(page.get_by_role("link", name="Fleet rules")).to_contain_text("1 deadline")
    solve(page)
    text = download(page, "Download solution CSV").read_text("utf-8-sig")
    served = {r["name"]: r for r in csv.DictReader(text.splitlines()) if r["action"] == "serve"}
    assert (served["Bypass"]["time"], served["Bypass"]["vehicle"]) == ("360", "truck")
    assert served["Mill Lane"]["vehicle"] == "van"
    go_to(page, "Fleet")
    open_tab(page, "Timetable")
    page.reload()
    expect(plot(page, "timeline")).to_contain_text("van")
    expect(page.get_by_text("Priorities are done")).to_contain_text(re.compile("1 at 05:.?06"))
    expect(button(page, "Undo")).to_be_enabled()
