"""A driver's link, from the planner's click to its withdrawal."""

import re

from playwright.sync_api import expect

from tests.browser.driving import button, choose, enter, go_to, serve, settle, solve, upload
from tests.browser.phoning import PHONE

STREETS = "from,to,cost,demand,name\nA,B,5,1,Alder Road\nA,C,7,1,Birch Road\n"
PUBLIC = "import os; os.environ['HGAP_PUBLIC_URL'] = 'https://routes.example.org'"


def test_a_link_shows_one_route_and_changes_nothing(browser, new_page, tmp_path):
    (tmp_path / "town.csv").write_text(STREETS)
    with serve(prelude=PUBLIC, data=tmp_path) as server:
        page = new_page(url=server.url)
        upload(page, tmp_path / "town.csv")
        choose(page, "depots", "A")
        enter(page, "capacity", 1)
        solve(page)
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
        with browser.new_context(**PHONE) as context:
            phone, asked = context.new_page(), []
            context.on("request", lambda request: asked.append(request.url))
            content = phone.goto(link).text()
            assert ("Alder Road" in content) != ("Birch Road" in content)
            assert workspace not in content
            assert not phone.locator("a, form, iframe").count()
            phone.click("#next")
            assert [context.request.fetch(link, method=m).status for m in ("POST", "DELETE")] == [
                405
            ] * 2
            assert context.request.get(f"{server.url}/drive/{workspace}").status == 404
            assert not context.cookies()

            phone.evaluate("navigator.serviceWorker.ready.then(() => 0)")
            while not phone.evaluate("Boolean(navigator.serviceWorker.controller)"):
                phone.wait_for_timeout(50)
            context.set_offline(True)
            context.route("**", lambda route: route.abort())
            phone.reload()
            expect(phone.locator("#instruction")).to_contain_text("Make a U-turn")
            context.unroute("**")
            context.set_offline(False)
            assert set(asked) <= {link, f"{server.url}/drive/offline.js"}
            assert store.read_bytes() == before

            button(page, "Send to a phone").click()
            button(page, "Withdraw").click()
            expect(button(page, "Make a link to this route")).to_be_visible()
            assert phone.reload().status == 404
            expect(phone.locator("body")).to_contain_text("withdrawn")
