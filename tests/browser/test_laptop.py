"""The main job on a small laptop's screen, with all that can press on it."""

from dataclasses import replace
from itertools import product

from playwright.sync_api import expect

from hgap import Params, io, solve
from hgap.model import Fleet, Instance, Project, Settings, Street
from hgap.ui.plan.settings import SLIDERS
from tests.browser.driving import (
    PATIENCE,
    button,
    go_to,
    keyed,
    open_tab,
    plot,
    settle,
    upload,
    wait_for_plot,
)

LAPTOP = {"width": 1280, "height": 720}
SIDE = 9
MORE = "element => getComputedStyle(element, '::after').visibility"


def crowded_town():
    """A grid with 14.4 km of streets, five depots, and streets out of reach for three reasons."""
    cells = list(product(range(SIDE), repeat=2))
    points = {f"{x}-{y}": (10 + x / 700, 50 + y / 1100) for x, y in cells}
    ends = [(f"{x}-{y}", f"{x + dx}-{y + 1 - dx}") for (x, y), dx in product(cells, (0, 1))]
    streets = [Street(a, b, 100, 100, name=f"Long Meadow Road {a}") for a, b in ends if b in points]
    points |= {name: (9.998, 50 + place / 1100) for place, name in enumerate("abcde")}
    streets += [
        Street("a", "b", 100, 100),
        Street("0-2", "c", 100, 100, one_way=True),
        Street("0-3", "d", 100, 100, closed=True),
        Street("d", "e", 100, 100),
    ]
    fleet = Fleet(
        drive_speed=30,
        serve_speed=10,
        shift=1200,
        unload_cost=240,
        u_turn_cost=20,
        left_turn_cost=5,
        start_time="05:00",
        cost_per_km=1.5,
        cost_per_day=900,
        co2_per_km=0.9,
        currency="CHF",
    )
    depots = ("0-0", "8-8", "0-8", "8-0", "4-4")
    return Instance(
        tuple(replace(street, priority=1 + index % 9) for index, street in enumerate(streets)),
        depots,
        900,
        fleet=fleet,
        skip_unreachable=True,
        coordinates=points,
        geographic=True,
        name="A town with a long name, as the county's own file has it",
        notes=tuple(f"Note {number}: {'something was assumed, ' * 12}" for number in range(25)),
        place_names={depot: f"Yard at {depot}" for depot in depots},
    )


def assert_in_view(page, *parts):
    sliders = [keyed(page, symbol).get_by_test_id("stSlider") for symbol, *_ in SLIDERS]
    for part in (*sliders, plot(page, "map"), *parts):
        expect(part).to_be_in_viewport(ratio=0.99)
    assert plot(page, "map").bounding_box()["height"] > 400


def test_the_main_job_is_in_view_before_during_and_after_a_search(new_page, tmp_path):
    io.write(Project(crowded_town(), Settings(time_limit=3000)), tmp_path / "town.json")
    page = new_page(viewport=LAPTOP)
    upload(page, tmp_path / "town.json")
    expect(page.get_by_text("Note 0")).to_be_in_viewport()
    assert_in_view(page, button(page, "Solve"), keyed(page, "skipped"))

    button(page, "Solve").click()
    table = page.locator(".hgap-totals")
    expect(table).to_be_visible(timeout=PATIENCE)
    assert_in_view(page, button(page, "Stop"), plot(page, "curve"), table)

    page.locator(".st-key-actions").get_by_role("button", name="Stop").click()
    expect(saving := button(page, "Download solution CSV")).to_be_visible()
    settle(page)
    assert_in_view(page, saving, plot(page, "curve"), table, keyed(page, "skipped"))
    assert plot(page, "curve").bounding_box()["height"] > 120
    assert table.bounding_box()["height"] > 170
    assert table.evaluate("table => table.scrollWidth <= table.clientWidth")

    last = table.locator("tr").last
    expect(last).not_to_be_in_viewport()
    assert table.evaluate(MORE) == "visible"
    table.evaluate("table => table.scrollTo(0, table.scrollHeight)")
    expect(last).to_be_in_viewport()
    page.wait_for_function(f"table => ({MORE})(table) === 'hidden'", arg=table.element_handle())


def test_a_routes_figures_and_a_change_in_money_fit_the_screen(new_page, tmp_path):
    town = replace(crowded_town(), capacity=5000)
    io.write(solve(town, Params(ni=20, nr=0)).plan, tmp_path / "town.json")
    page = new_page(viewport=LAPTOP)
    upload(page, tmp_path / "town.json")
    go_to(page, "Routes")
    figures = keyed(page, "figures").get_by_test_id("stMetric")
    expect(figures.last).to_contain_text("U-turns")
    assert len({figure.bounding_box()["y"] for figure in figures.all()}) == 1

    open_tab(page, "Adjust")
    plot(page, "adjust-map")
    open_tab(page, "Lasso")
    box = plot(page, "adjust-map").bounding_box()
    wait_for_plot(page, "adjust-map", "plot._fullLayout.dragmode === false")
    left, top = box["x"] + box["width"] / 2 - 60, box["y"] + box["height"] / 2 - 60
    page.mouse.move(left, top)
    page.mouse.down()
    for x, y in ((120, 0), (120, 120), (0, 120)):
        page.mouse.move(left + x, top + y, steps=2)
    page.mouse.up()
    keyed(page, "target").locator("input").click()
    page.get_by_role("option").first.click()
    settle(page)
    button(page, "Move").click()
    expect(table := page.locator(".hgap-change")).to_contain_text("CHF", timeout=PATIENCE)
    assert table.evaluate("table => table.scrollWidth <= table.clientWidth")
