"""One night from end to end: the supervisor's pages, and a driver's phone on a link."""

from itertools import pairwise

from playwright.sync_api import expect

import hgap
from tests.browser.driving import (
    PATIENCE,
    button,
    choose,
    download,
    go_to,
    open_tab,
    settle,
    upload,
)
from tests.browser.phoning import PHONE
from tests.browser.test_links import exchange
from tests.browser.test_phone import LISTEN, move
from tests.browser.test_rest import rows_of
from tests.planning.rest.ring import ruled
from tests.trucks import plan_of
from tests.ui.test_track import THIRDS, TOWN


def drive(phone, junctions):
    """Give the phone eight positions on each street."""
    places = [TOWN.coordinates[junction] for junction in junctions]
    for (x, y), (to_x, to_y) in pairwise(places):
        for share in (step / 8 for step in range(1, 9)):
            move(phone, {"longitude": x + share * (to_x - x), "latitude": y + share * (to_y - y)})


def lose(page, title):
    choose(page, "rest-out", title)
    page.locator(".st-key-plan-the-rest button").click()
    expect(button(page, "Send to the phones")).to_be_visible(timeout=PATIENCE)
    settle(page)
    button(page, "Send to the phones").click()
    settle(page)


def test_a_phone_is_followed_and_takes_its_new_route(page, browser, tmp_path, request):
    even = ruled(TOWN, vehicles=(3,), objective="longest")
    hgap.write(plan_of(even, *THIRDS), tmp_path / "night.json")
    upload(page, tmp_path / "night.json")
    go_to(page, "Routes")
    button(page, "Send to a phone").click()
    button(page, "Make a link to this route").click()
    page.get_by_text("This link reports progress").click()
    expect(page.get_by_role("dialog")).to_contain_text("UTC · reports")
    link = page.get_by_role("dialog").locator("code").inner_text()
    page.get_by_role("button", name="Close").click()
    settle(page)
    go_to(page, "Track")

    # With no signal, the driver passes the dead end by. It is 80 m long.
    context = browser.new_context(**PHONE, permissions=["geolocation"])
    request.addfinalizer(context.close)
    context.add_init_script(LISTEN)
    phone = context.new_page()
    phone.goto(link)
    expect(phone.locator("#reporting")).to_contain_text("sees which lines are done")
    phone.click("#follow")
    context.set_offline(True)
    drive(phone, ["A0", "B0", "C0", "D0"])
    expect(phone.get_by_role("status")).to_contain_text("Missed: Oak Close")
    exchange(phone)
    expect(phone.locator("#reporting")).to_contain_text("No signal")
    context.set_offline(False)
    expect(page.locator(".st-key-figures")).to_contain_text("80 m")

    open_tab(page, "Plan the rest")
    lose(page, "Route 2")
    button(page, "Download").click()
    rows = rows_of(download(page, "Solution table (CSV)"))
    page.keyboard.press("Escape")
    # All 18 streets but the two of Low Road. The line that the truck is on is not reported yet.
    assert len({row["street"] for row in rows if row["action"] == "serve"}) == 16
    way = ["D0", "C0", *(row["to"] for row in rows if row["route"] == "1")]
    exchange(phone)
    phone.get_by_role("button", name="Take it").click()
    phone.wait_for_url(lambda url: url != link)
    expect(phone.locator("#follow")).to_have_attribute("aria-pressed", "true")
    drive(phone, way[:4])
    exchange(phone)

    # Its own truck is given up for lost, by mistake.
    button(page, "Something else has happened").click()
    settle(page)
    lose(page, "Route 1")
    exchange(phone)
    expect(phone.locator("#offer.ended")).to_contain_text("Your truck has no more work.")
    button(page, "Go back").click()
    settle(page)
    exchange(phone)
    expect(phone.locator("#offer")).to_be_hidden()
    drive(phone, way[3:])
    expect(phone.locator("#instruction")).to_have_text("The route is done.")
    exchange(phone)
    open_tab(page, "Progress")
    expect(page.get_by_role("row").filter(has_text="Route 1")).to_contain_text("100%")
