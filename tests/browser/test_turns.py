"""Banning and allowing turns on the Network page."""

from playwright.sync_api import expect

import hgap
from hgap.model import Instance, Street
from hgap.model.roads.turn import Turn
from tests.browser.driving import button, keyed, plot, settle, upload, wait_for_plot
from tests.browser.test_network import MAP, click_on, panel, pick, saved


def test_a_ban_cuts_a_street_off_until_it_is_undone(new_page, tmp_path):
    streets = Street("W", "X", 100, name="Quay"), Street("X", "N", 100, name="Mill <b>Lane")
    places = {"W": (-100, 0), "X": (0, 0), "N": (0, 100)}
    hgap.write(Instance(streets, ("W",), coordinates=places), tmp_path / "corner.json")
    page = new_page("network")
    upload(page, tmp_path / "corner.json")
    expect(keyed(page, "show-bans")).to_have_count(0)
    pick(page, "network-tool", "Turns")
    click_on(page, (0, 0))
    expect(keyed(page, "exit-1")).to_contain_text("Left into Mill <b>Lane")
    pick(page, "exit-1", "Banned")
    expect(panel(page)).to_contain_text("cut off by banned turns")
    expect(keyed(page, "show-bans")).to_be_visible()
    expect(plot(page, MAP)).to_contain_text("Has a ban")
    wait_for_plot(page, MAP, "JSON.stringify(plot.data).includes('cut off by banned')")
    button(page, "Undo").click()
    expect(panel(page)).not_to_contain_text("cut off")
    settle(page)

    (tmp_path / "turns.csv").write_text("from,via,to,cost\nN,X,W,7\n")
    page.get_by_text("Upload a table").click()
    page.locator('[class*="st-key-choice-file-"] input').set_input_files(tmp_path / "turns.csv")
    expect(keyed(page, "report")).to_contain_text("1 turn set")
    settle(page)
    pick(page, "turns", "Barrier")
    instance = saved(page)
    assert (instance.turns, instance.barriers) == ((Turn(tuple("NXW"), 7),), ("X",))
