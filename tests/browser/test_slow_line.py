"""Acting again before the page has answered, as on a slow line or beside a busy server."""

import json
from functools import partial

from playwright.sync_api import expect

from hgap import read
from tests.browser.driving import button, download, enter, keyed, settle

HOLD = """() => {
    const send = WebSocket.prototype.send;
    window.held = [];
    WebSocket.prototype.send = function (message) {
        const copy = message.slice();
        held.push(() => send.call(this, copy));
    };
    window.release = async (gap) => {
        WebSocket.prototype.send = send;
        for (const deliver of held) {
            deliver();
            await new Promise((done) => setTimeout(done, gap));
        }
    };
}"""


def act_in_haste(page, gap, *actions):
    """Hold back the actions' requests, and then let them through, `gap` milliseconds apart."""
    page.evaluate(HOLD)
    for action in actions:
        sent = page.evaluate("held.length")
        action()
        page.wait_for_function(f"held.length > {sent}")
    page.evaluate(f"release({gap})")
    settle(page)


def tool(page, name):
    return keyed(page, "network-tool").get_by_text(name, exact=True)


def test_an_undone_change_is_not_handed_in_again(new_page):
    page = new_page("network")
    enter(page, "capacity", 555)
    act_in_haste(page, 1000, button(page, "Undo").click, tool(page, "Box").click)
    expect(button(page, "Redo")).to_be_enabled()
    expect(keyed(page, "capacity").locator("input")).to_have_value("3500")


def test_the_network_that_was_left_does_not_come_back(new_page):
    page = new_page("network")
    act_in_haste(page, 1000, button(page, "New").click, tool(page, "Box").click)
    assert not json.loads(download(page, "Save project").read_text())["network"]["streets"]


def test_changes_and_clicks_in_a_burst_all_count(new_page):
    page = new_page("network")
    field = keyed(page, "capacity").locator("input")
    for gap in range(10):
        field.fill(str(4000 + gap))
        actions = partial(field.press, "Enter"), button(page, "Save project").click
        with page.expect_download(timeout=30_000) as started:
            act_in_haste(page, gap, *actions, tool(page, ("Box", "Lasso")[gap % 2]).click)
        assert json.loads(started.value.path().read_text())["network"]["capacity"] == 4000 + gap


def test_going_back_to_an_earlier_view_in_a_burst_keeps_the_connection(new_page):
    page = new_page("network")
    tool(page, "Box").click()
    settle(page)
    names = ["Lasso", "Draw", "Move", "Delete", "Select", "Box"]
    act_in_haste(page, 400, *(tool(page, name).click for name in names))
    assert read(download(page, "Save project")).capacity == 3500
