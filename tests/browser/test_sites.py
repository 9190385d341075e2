"""The Sites tab, on a network whose answers are known."""

from playwright.sync_api import expect

from tests.browser.driving import (
    PATIENCE,
    button,
    chart_pixel,
    choose,
    enter,
    go_to,
    open_tab,
    upload,
    wait_for_plot,
)


def test_candidates_are_clicked_and_the_best_is_chosen(page, tmp_path):
    """Four streets in a row, two to a vehicle: 12 from A alone, 10 with B, and 8 with C."""
    streets, junctions = tmp_path / "row.csv", tmp_path / "junctions.csv"
    rows = "".join(f"{a},{b},1,1\n" for a, b in ("AB", "BC", "CD", "DE"))
    streets.write_text(f"from,to,cost,demand\n{rows}")
    junctions.write_text("id,x,y\n" + "".join(f"{j},{x},0\n" for x, j in enumerate("ABCDE")))
    upload(page, streets, junctions)
    choose(page, "depots", "A")
    enter(page, "capacity", 2)
    go_to(page, "Compare")
    open_tab(page, "Sites")
    expect(button(page, "Choose the best")).to_be_disabled()
    for x, numbers in ((1, "1"), (4, "1,2"), (2, "1,2,3"), (4, "1,2")):
        page.mouse.click(*chart_pixel(page, "sites-map", x, 0))
        wait_for_plot(page, "sites-map", f"plot.data.at(-1).text.join() === '{numbers}'")
    enter(page, "sites-seconds", 0.6)
    button(page, "Choose the best").click()
    distance = page.locator(".hgap-pair tr").filter(has_text="Distance driven")
    expect(distance).to_contain_text("(−33.3%)", timeout=PATIENCE)
    expect(page.get_by_text("Open depot C")).to_be_visible()
