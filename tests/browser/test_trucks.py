"""The Trucks tab, on a network whose answers are known."""

from playwright.sync_api import expect

from tests.browser.driving import (
    PATIENCE,
    button,
    chart_pixel,
    choose,
    enter,
    go_to,
    keyed,
    settle,
    shown_cost,
    upload,
    wait_for_plot,
)


def test_a_size_is_clicked_on_the_chart_and_opened(page, tmp_path):
    """Four dead ends of length 1, so each takes 2."""
    streets = tmp_path / "star.csv"
    streets.write_text("from,to,cost\n" + "".join(f"O,{end},1\n" for end in "ABCD"))
    upload(page, streets)
    choose(page, "depots", "O")
    go_to(page, "Compare")
    keyed(page, "compare-tab").get_by_text("Trucks").click()
    settle(page)
    enter(page, "trucks-to", 5)
    enter(page, "trucks-seconds", 0.05)
    button(page, "Plan each size").click()
    expect(page.get_by_text("Of 5, only 4 would go out.")).to_be_visible(timeout=PATIENCE)
    page.reload()
    wait_for_plot(page, "trucks-chart", "plot.data[0].y.join() === '8,4,4,2,2'")
    page.mouse.click(*chart_pixel(page, "trucks-chart", 2, 4))
    expect(page.locator(".hgap-totals .picked th")).to_have_text("2")
    settle(page)
    button(page, "Open on the Plan page").click()
    expect(button(page, "Solve")).to_be_visible()
    settle(page)
    assert shown_cost(page) == 8
    expect(page.get_by_test_id("stSidebarUserContent")).to_contain_text("2 vehicles")
