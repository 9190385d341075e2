"""A driver's link, from the planner's click to its withdrawal."""

import re
import time

import pytest
from playwright.sync_api import Error, expect

from hgap import Instance, Plan, Street, write
from hgap.ui.server import BURST, MOST_BYTES
from hgap.workspace import links
from tests.browser.driving import button, go_to, serve, settle, upload
from tests.browser.phoning import PHONE
from tests.io.export.village import plan_of
from tests.workspace.test_reports import Depot, batch, numbered

ROADS = {"AB": "Alder Road", "AC": "Depot Lane", "CD": "Birch Road"}
STREETS = [Street(*ends, 5, name=name) for ends, name in ROADS.items()]
PUBLIC = "import os; os.environ['HGAP_PUBLIC_URL'] = 'https://routes.example.org'"

POOR_PHONE = """{
    const [now, send] = [Date.now, fetch];
    Date.now = () => now() - 86400e3;
    fetch = (url, how) => (how.body && localStorage.isCut ? Promise.reject() : send(url, how));
}"""
"""Its clock is a day slow, and its reports can be cut off."""


def test_a_link_shows_one_route_and_changes_nothing(browser, new_page, tmp_path, request):
    town = Instance(STREETS, ("A",))
    routes = plan_of(town, "s0 d0'").routes + plan_of(town, "s1 s2 d2' d1'").routes
    write(Plan(town, routes), tmp_path / "town.json")
    context = browser.new_context(**PHONE)
    request.addfinalizer(context.close)
    with serve(prelude=PUBLIC, data=tmp_path) as server:
        page = new_page(url=server.url)
        upload(page, tmp_path / "town.json")
        go_to(page, "Routes")
        button(page, "Send to a phone").click()
        button(page, "Make a link to this route").click()
        public = page.get_by_role("dialog").locator("code").inner_text()
        assert re.fullmatch(r"https://routes\.example\.org/drive/[\w-]{22}", public)
        page.get_by_role("button", name="Close").click()
        settle(page)
        button(page, "Print run sheets").click()
        codes = page.frame_locator(".hgap-sheet iframe").locator("a:has(.qr)")
        expect(codes).to_have_attribute("href", public)
        page.get_by_role("button", name="Close").click()
        settle(page)

        store, link = tmp_path / "workspaces.sqlite", server.url + public.partition(".org")[2]
        before, workspace = store.read_bytes(), page.url.partition("workspace=")[2]
        phone, asked = context.new_page(), []
        context.on("request", lambda sent: asked.append(sent.url))
        content = phone.goto(link).text()
        assert ("Alder Road" in content, "Birch Road" in content) == (True, False)
        assert workspace not in content
        assert not phone.locator("a, form, iframe").count()
        phone.click("#next")
        for method in ("POST", "PUT", "DELETE"):
            assert context.request.fetch(link, method=method).status == 405
        assert context.request.post(f"{link}/reports", data=batch([0, 1, 0, 0])).status == 403
        assert context.request.get(f"{server.url}/drive/{workspace}").status == 404
        assert not context.cookies()
        assert set(asked) <= {link, f"{link}/status", f"{server.url}/drive/offline.js"}
        assert store.read_bytes() == before

        while not phone.evaluate("Boolean(navigator.serviceWorker.controller)"):
            phone.wait_for_timeout(50)
        button(page, "Send to a phone").click()
        expect(phone.locator("#reporting")).to_be_hidden()
        page.get_by_text("This link reports progress").click()
        expect(page.get_by_role("dialog")).to_contain_text("UTC · reports")
        phone.reload()
        expect(phone.locator("#reporting")).to_contain_text("never your position")
        button(page, "Withdraw").click()
        button(page, "Make a link to this route").click()
        settle(page)
        again = page.get_by_role("dialog").locator("code").inner_text()
        assert phone.reload().status == 404
        expect(phone.locator("body")).to_contain_text("withdrawn")
        assert phone.goto(server.url + again.partition(".org")[2]).ok

    # The server is gone now. The phone keeps the page and its place, but not the withdrawn link.
    phone.reload()
    expect(phone.locator("#instruction")).to_contain_text("Make a U-turn")
    with pytest.raises(Error, match="ERR_"):
        phone.goto(link)


def exchange(phone):
    """Do now what the page does every few seconds."""
    phone.evaluate("link.ask().then(() => link.send())")


def test_a_link_reports_through_an_outage_and_a_new_plan(browser, tmp_path, request):
    depot, began = Depot(tmp_path), time.time()
    context = browser.new_context(**PHONE)
    request.addfinalizer(context.close)
    context.add_init_script(POOR_PHONE)
    with serve(data=tmp_path) as server:
        phone, folder = context.new_page(), f"{server.url}/drive"
        phone.goto(f"{folder}/{depot.link}")
        expect(phone.locator("#reporting")).to_contain_text("sees which lines are done")
        for _ in range(3):
            phone.click("#next")
        exchange(phone)
        assert depot.streets() == [0, 1, 2]
        assert all(began - 1 < one.end < time.time() + 1 for one in depot.driven().passes)

        # With no signal the driver takes Mill Lane back, and the queue outlasts a reload.
        phone.evaluate("localStorage.isCut = 'yes'")
        phone.click("#back")
        phone.reload()
        exchange(phone)
        expect(phone.locator("#reporting")).to_contain_text("No signal. 1 waiting.")
        second = numbered(depot.plan.instance, {1: "d0 s3 d3' d0'"})
        depot.offer(depot.plan, second)
        exchange(phone)
        expect(phone.locator("#offered")).to_have_text("You have a new route: 300 m.")
        phone.get_by_role("button", name="Take it").click()
        [successor] = depot.links(second)
        phone.wait_for_url(f"{folder}/{successor}")
        expect(phone.locator("#reporting")).to_contain_text("sees which lines are done")
        assert depot.streets() == [0, 1, 2]
        phone.evaluate("localStorage.isCut = ''")
        for _ in range(3):
            phone.click("#next")
        exchange(phone)
        assert depot.streets(second) == [0, 1, 0, 3]

        depot.offer(second, numbered(depot.plan.instance, {2: "d0 d0'"}))
        exchange(phone)
        expect(phone.locator("#offer")).to_contain_text("Your truck has no more work.")

        def post(data):
            return context.request.post(f"{folder}/{successor}/reports", data=data).status

        assert [post(b" " * MOST_BYTES + batch()), post(b"{}")] == [413, 400]
        assert 429 in (post(batch()) for _ in range(10 * BURST))
        links.withdraw(depot.store, depot.id, [successor])
        phone.click("#next")
        exchange(phone)
        expect(phone.locator("#reporting")).to_contain_text("withdrawn")
        assert (post(batch([2, 9, 0, 0])), depot.streets()) == (404, [0, 1, 0, 3])
