"""From an uploaded layer to what a driver is handed."""

from dataclasses import replace
from xml.etree import ElementTree

from playwright.sync_api import expect

from hgap.io.export import run_sheet
from hgap.model.roads.geometry import length
from tests.browser.driving import (
    button,
    chart_pixel,
    choose,
    download,
    go_to,
    plot,
    settle,
    solve,
    upload,
)
from tests.io.export.village import village
from tests.support import CASES

RISKY = ["=1+1", '<b>Elm</b> & "Oak"', "*Rue* $5 Étoile$"]


def test_from_a_geojson_upload_and_a_clicked_depot_to_a_gpx_file(new_page):
    page = new_page("routes")
    expect(page.get_by_text("No routes yet")).to_be_visible()
    go_to(page, "Plan")
    upload(page, CASES / "t-junction.geojson")
    page.mouse.click(*chart_pixel(page, "map", 10, 50))
    settle(page)
    solve(page)
    go_to(page, "Routes")
    expect(page.locator(".st-key-figures")).to_contain_text("509 m")

    lines = page.locator(".hgap-directions li")
    button(page, "Play").click()
    expect(lines.last).to_have_attribute("aria-current", "step")
    lines.nth(1).click()
    expect(lines.nth(1)).to_have_attribute("aria-current", "step")
    page.get_by_role("slider").press("ArrowLeft")
    expect(lines.first).to_have_attribute("aria-current", "step")
    expect(plot(page, "route-map")).to_contain_text("Vehicle")

    button(page, "Download").click()
    track = ElementTree.parse(download(page, "Tracks for a satnav (GPX)"))
    points = [(float(p.get("lon")), float(p.get("lat"))) for p in track.iterfind(".//{*}trkpt")]
    assert points[0] == points[-1] == (10, 50)
    assert abs(length(points, geographic=True) - 509) < 5


def test_risky_names_stay_text_on_both_pages_and_on_paper(page):
    upload(page, CASES / "risky-names.csv")
    choose(page, "depots", "A")
    solve(page)
    go_to(page, "Network")
    page.locator(".st-key-right").get_by_test_id("stMultiSelect").locator("input").click()
    for name in RISKY:
        expect(page.get_by_role("option").filter(has_text=name)).to_be_visible()
    page.get_by_role("option").filter(has_text="Elm").click()
    page.keyboard.press("Escape")
    expect(page.get_by_role("textbox", name="Name")).to_have_value(RISKY[1])

    go_to(page, "Routes")
    button(page, "Print run sheets").click()
    sheet = page.frame_locator(".hgap-sheet iframe").locator("body")
    for name in RISKY:
        expect(page.locator(".hgap-directions")).to_contain_text(name)
        expect(sheet).to_contain_text(name)
    page.locator(".hgap-sheet iframe").evaluate(
        "frame => frame.contentWindow.addEventListener('beforeprint', () => frame.id = 'printed')"
    )
    button(page, "Print 1 route").click()
    expect(page.locator("#printed")).to_be_attached()


def test_a_long_table_for_the_supervisor_keeps_to_its_pages(browser):
    plan = village(load_unit="kilogrammes", notes=("A long note. " * 40,) * 6)
    routes = [replace(plan.routes[0], name=f"Round {n}" * (n % 5 + 1)) for n in range(45)]
    with browser.new_page() as page:
        page.set_content(run_sheet(replace(plan, routes=tuple(routes))))
        page.emulate_media(media="print")
        sizes = "pages => pages.map(page => Math.max(page.offsetHeight, page.scrollHeight))"
        assert set(page.locator("section").evaluate_all(sizes)) == {972}
        page.add_style_tag(content=".notes { font: 24px/30px Arial }")
        spill = "pages => pages.map(page => page.scrollHeight - page.offsetHeight)"
        assert set(page.locator("section").evaluate_all(spill)) == {0}
