"""Finding and moving a stop with the mouse and the keyboard."""

from playwright.sync_api import expect

import hgap
from tests.browser.driving import button, enter, go_to, keyed, settle, upload, wait_for_plot
from tests.browser.test_network import MAP, click_on, panel, pick, saved
from tests.editing.test_stops import AS_READ, places, work

HOUSES = "id,address,x,y,kg\nH1,1 Main,20,10,10\nH2,2 Main,60,-9,5\nH3,3 Long,370,5,2\n"


def test_a_stop_is_found_and_moved_to_another_street_and_kerb(page, tmp_path):
    hgap.write(AS_READ, tmp_path / "town.json")
    (tmp_path / "houses.csv").write_text(HOUSES)
    upload(page, tmp_path / "town.json")
    go_to(page, "Network")
    expect(keyed(page, "network-tool")).not_to_contain_text("Stops")
    button(page, "By an area, a list or stops").click()
    pick(page, "choice-kind", "Stops")
    page.locator('[class*="st-key-choice-file-"] input').set_input_files(tmp_path / "houses.csv")
    expect(panel(page)).to_contain_text("With 3 stops (17 kg)")
    settle(page)

    click_on(page, (20, 3.6))
    card = keyed(page, "stop-card")
    expect(card).to_contain_text("A stop on Main")
    card.get_by_text("Right kerb").click()
    settle(page)
    enter(page, "stop-search", "h3")
    expect(card).to_contain_text("3 Long")
    wait_for_plot(page, MAP, "Math.abs(plot.layout.xaxis.range.reduce((a, b) => a + b) - 740) < 1")
    keyed(page, "move-stop").locator("button").click()
    settle(page)
    click_on(page, (30, 55))
    expect(card).to_contain_text("A stop on Back")

    town = saved(page)
    kerbs = {title: (street, side) for title, (street, _, side) in places(town).items()}
    assert kerbs == {
        "1 Main": ("Main", "right"),
        "2 Main": ("Main", "right"),
        "3 Long": ("Back", "right"),
    }
    assert work(town) == [(True, 15), (False, 0), (True, 2), (False, 0)]

    pick(page, "network-tool", "Delete")
    click_on(page, (50, 40))
    expect(page.get_by_test_id("stToast")).to_contain_text("Moved to a street close by")
    assert places(saved(page))["3 Long"] == ("Long", 0.9, "left")
