"""A driver's link, from the planner's click to its withdrawal."""

import re

import pytest
from playwright.sync_api import Error, expect

from hgap import Instance, Plan, Street, write
from tests.browser.driving import button, go_to, serve, settle, upload
from tests.browser.phoning import PHONE
from tests.io.export.village import plan_of

ROADS = {"AB": "Alder Road", "AC": "Depot Lane", "CD": "Birch Road"}
STREETS = [Street(*ends, 5, name=name) for ends, name in ROADS.items()]
PUBLIC = "import os; os.environ['HGAP_PUBLIC_URL'] = 'https://routes.example.org'"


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
        assert context.request.get(f"{server.url}/drive/{workspace}").status == 404
        assert not context.cookies()
        assert set(asked) <= {link, f"{server.url}/drive/offline.js"}
        assert store.read_bytes() == before

        while not phone.evaluate("Boolean(navigator.serviceWorker.controller)"):
            phone.wait_for_timeout(50)
        button(page, "Send to a phone").click()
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
