"""Work outlasts the server, the tab and other tabs."""

from playwright.sync_api import expect

from tests.browser import killing
from tests.browser.driving import (
    PATIENCE,
    button,
    choose,
    download,
    enter,
    go_to,
    keyed,
    serve,
    settle,
    solve,
    upload,
    wait_until_recalled,
)
from tests.support import CASES


def test_a_kill_at_any_moment_loses_no_confirmed_change(browser):
    """A kill in a save is the worst of those in an edit. `benchmarks.saving` makes many more."""
    moments = "run", "upload", "save"
    counts = killing.kill_repeatedly(browser, moments, seed=1)
    assert all(counts[moment] == 1 for moment in moments)


def test_a_run_outlives_its_browser_and_is_offered_after_a_restart(new_page, tmp_path):
    with serve(prelude=killing.EAGER, data=tmp_path) as server:
        page = new_page(url=server.url)
        enter(page, "time-limit", 3600)
        button(page, "Solve").click()
        settle(page)
        query = page.url.rpartition("/")[2]
        page.close()
        page = new_page(f"saved{query}", url=server.url)
        for _ in range(PATIENCE // 1000):
            if page.locator(".st-key-row-run-1").count():
                break
            page.wait_for_timeout(700)
            go_to(page, "Saved")
    with serve(data=tmp_path) as server:
        page = new_page(query, url=server.url)
        expect(page.get_by_text("did not get to its end")).to_be_visible()
        button(page, "Open that plan").click()
        expect(page.locator(".st-key-status")).to_contain_text("run 1")
        expect(page.get_by_text("did not get to its end")).to_have_count(0)


def test_the_list_renames_copies_and_deletes_and_a_link_is_not_taken_for_ones_own(new_page, server):
    page, other = new_page(), new_page()
    upload(page, CASES / "ring.csv")
    choose(page, "depots", "A")
    solve(page)
    go_to(page, "Saved")
    rows = page.locator('[class*="st-key-row-network"]')
    rows.get_by_role("button", name="Rename").click()
    page.get_by_role("textbox", name="Name", exact=True).fill("**North** <b>")
    page.keyboard.press("Enter")
    expect(rows).to_contain_text("**North** <b>")
    rows.get_by_role("button", name="Copy").click()
    expect(rows).to_have_count(2)
    rows.first.get_by_role("button", name="Delete").click()
    button(page, "Delete for good").click()
    expect(rows).to_have_count(1)
    expect(rows).to_contain_text("(copy)")

    enter(other, "seed", 5)
    own = other.url
    wait_until_recalled(other)
    go_to(other, "Saved")
    expect(other.locator('[class*="st-key-row-"]')).to_have_count(0)
    other.goto(page.url)
    expect(other.locator('[class*="st-key-row-network"]')).to_have_count(1)
    other.goto(server.url)
    other.wait_for_url(own)

    before = page.url
    button(page, "Start afresh").click()
    button(page, "Keep this one too").click()
    expect(page).not_to_have_url(before)
    wait_until_recalled(page)
    expect(rows).to_have_count(0)
    page.goto(f"{server.url}/saved")
    button(page, "Earlier workspaces").click()
    assert page.url != before
    button(page, "UTC").click()
    page.wait_for_url(before)
    expect(rows).to_have_count(1)


def test_tabs_follow_each_other_and_one_that_is_behind_changes_nothing(new_page, server):
    page = new_page("network")
    enter(page, "capacity", 500)
    tab, elsewhere = page.context.new_page(), new_page(page.url.removeprefix(f"{server.url}/"))
    tab.goto(page.url)
    expect(keyed(tab, "capacity").locator("input")).to_have_value("500")
    enter(page, "capacity", 600)
    expect(keyed(tab, "capacity").locator('input[value="600"]')).to_be_visible()
    button(elsewhere, "Undo").click()
    expect(elsewhere.get_by_text("changed in another tab")).to_be_visible()
    expect(keyed(elsewhere, "capacity").locator('input[value="600"]')).to_be_visible()


def test_a_disk_that_takes_nothing_gives_a_warning_and_the_project(new_page, tmp_path):
    (tmp_path / "data").write_text("A file is in the way.")
    with serve(data=tmp_path / "data") as server:
        page = new_page(url=server.url)
        enter(page, "capacity", 4321)
        expect(page.get_by_text("Your latest changes are not saved")).to_be_visible()
        assert b"4321" in download(page, "Download the project").read_bytes()
