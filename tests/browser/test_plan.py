import csv
import re
from collections import Counter
from urllib.parse import urlsplit

from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from hgap.io import read, read_plan
from hgap.io.samples import FOLDER
from hgap.model import check
from tests.browser.driving import (
    PATIENCE,
    button,
    chart_pixel,
    choose,
    download,
    enter,
    go_to,
    keyed,
    plot,
    serve,
    settle,
    shown_cost,
    solve,
    upload,
    wait_for_plot,
)
from tests.support import CASES, ROOT

SHOWS_ONE_ROUTE = "plot.data.some(trace => trace.marker?.angle)"


def rows_of(page):
    with download(page, "Download solution CSV").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def x_range(page):
    return plot(page, "map").evaluate("plot => plot._fullLayout.xaxis.range")


def status(page):
    return page.locator(".st-key-status")


def test_upload_slider_solve_watch_zoom_refresh_stop_and_download(page):
    expect(page.locator(".st-key-map")).to_contain_text("OpenStreetMap")
    town = FOLDER / "ringford.json"
    upload(page, town)
    page.get_by_role("slider", name="Restarts (nr)").press("ArrowRight")
    settle(page)
    enter(page, "time-limit", 3000)
    button(page, "Solve").click()

    curve = plot(page, "curve")
    whole = x_range(page)
    plot(page, "map").hover()
    page.mouse.wheel(0, -400)
    wait_for_plot(page, "map", f"plot.layout.xaxis.range[0] > {whole[0]}")
    zoomed = x_range(page)
    drawn_until = curve.evaluate("plot => plot.data[1].x.at(-1)")
    wait_for_plot(page, "curve", f"plot.data[1].x.at(-1) > {drawn_until + 1.5}")
    choose(page, "route", "Route 1")
    wait_for_plot(page, "map", SHOWS_ONE_ROUTE)
    assert x_range(page) == zoomed

    hosts = set()
    page.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
    page.reload()
    expect(page.get_by_role("progressbar")).to_be_visible()
    assert download(page, "CSV template").read_bytes() == (FOLDER / "template.csv").read_bytes()
    expect(page.get_by_role("slider", name="Restarts (nr)")).to_have_value("3")
    button(page, "Stop").click()
    expect(status(page)).to_contain_text("Stopped after")
    instance = read(town)
    cost = check(read_plan(instance, download(page, "Download solution CSV")))
    assert shown_cost(page) == round(cost / 1000, 2)

    before = shown_cost(page)
    enter(page, "time-limit", 0.2)
    solve(page, "Keep improving")
    assert shown_cost(page) <= before
    assert hosts - {None} == {"127.0.0.1"}


def test_two_users_keep_their_own_plans_and_no_plan_shows_on_another_network(new_page):
    first, second = new_page(), new_page()
    for page, case in ((first, "parallel.csv"), (second, "ring.csv")):
        upload(page, CASES / case)
        choose(page, "depots", "A")
        enter(page, "capacity", 1)
    for page in (first, second):
        solve(page)
    assert (shown_cost(first), shown_cost(second)) == (13, 9)
    expect(second.locator(".st-key-quality")).to_contain_text("proved optimal", timeout=PATIENCE)

    go_to(first, "Routes")
    expect(keyed(first, "capacity").locator("input")).to_have_value("1")
    expect(keyed(first, "depots").get_by_text("A", exact=True)).to_be_visible()
    first.go_back()
    expect(first.locator(".st-key-cost")).to_contain_text("13")
    choose(first, "sample", "Gridley")
    expect(first.locator(".st-key-cost")).to_have_count(0)
    choose(first, "sample", "parallel")
    assert shown_cost(first) == 13
    upload(first, CASES / "ring.csv")
    expect(first.locator(".st-key-cost")).to_have_count(0)
    expect(button(first, "Download solution CSV")).to_have_count(0)


def test_a_shift_and_vehicle_counts_are_kept(page):
    upload(page, CASES / "shift.csv")
    choose(page, "depots", "A")
    go_to(page, "Fleet")
    enter(page, "shift", 11)
    go_to(page, "Plan")
    solve(page)
    expect(status(page)).to_contain_text("B-C")
    page.get_by_role("link", name="Fleet rules").click()
    enter(page, "shift", 13)
    go_to(page, "Plan")
    solve(page)
    costs = Counter()
    for row in rows_of(page):
        costs[row["route"]] += float(row["cost"])
    assert (len(costs), sum(costs.values()), max(costs.values()) <= 13) == (2, 24, True)

    upload(page, CASES / "two-yards.csv")
    for depot in "AZ":
        choose(page, "depots", depot)
    enter(page, "capacity", 1)
    go_to(page, "Fleet")
    page.get_by_text("Limit the vehicles at each depot").click()
    for position in (0, 1):
        enter(page, f"vehicles-{position}", 1)
    for _ in ("off", "on"):
        page.get_by_text("Limit the vehicles at each depot").click()
        settle(page)
    go_to(page, "Plan")
    solve(page)
    assert shown_cost(page) == 24
    assert sorted({row["route"]: row["depot"] for row in rows_of(page)}.values()) == ["A", "Z"]


def test_clicked_depots_and_one_click_to_skip_unreachable_streets(page):
    upload(page, CASES / "bridge.geojson")
    page.get_by_text("Base map").click()
    settle(page)
    page.mouse.click(*chart_pixel(page, "map", 10, 50))
    expect(status(page)).to_contain_text("Flyover")
    button(page, "Skip unreachable streets").click()
    settle(page)
    solve(page)
    expect(page.locator(".st-key-right")).to_contain_text(re.compile("Skipped .* 1 street"))
    assert "Flyover" not in {row["name"] for row in rows_of(page)}
    expect(page.locator(".st-key-map .tiles img").first).to_be_attached()


def test_the_map_stays_through_a_search_and_then_takes_clicks(page):
    upload(page, CASES / "t-junction.geojson")
    page.mouse.click(*chart_pixel(page, "map", 10, 50))
    expect(status(page)).to_contain_text("Set a capacity")
    plot(page, "map").evaluate(
        """plot => new MutationObserver(() => (window.blinked ||= !plot.isConnected))
            .observe(document.body, { childList: true, subtree: true })"""
    )
    solve(page)
    expect(page.locator("#plan-pulse")).to_have_count(0, timeout=PATIENCE)
    assert page.evaluate("window.blinked") is False
    # Neither widget may still report to the fragment that is gone.
    choose(page, "route", "Route 1")
    wait_for_plot(page, "map", SHOWS_ONE_ROUTE)
    page.mouse.click(*chart_pixel(page, "map", 10.0005, 50.0005))
    wait_for_plot(page, "map", f"!{SHOWS_ONE_ROUTE}")


def test_unknown_columns_are_asked_for_and_a_refusal_loses_nothing(page, tmp_path):
    name = "**Mill** <i>$x$</i> :red[Lane] :smile: [a](b) www.example.org -> a@example.org"
    (tmp_path / "bad.csv").write_text("from,to,cost\nA,B,far\n")
    (tmp_path / "odd.csv").write_text(f"here,there,cost,demand,name\nA,B,4,9,{name}\n")
    sidebar = page.get_by_test_id("stSidebar")
    upload(page, tmp_path / "bad.csv")
    expect(sidebar).to_contain_text("row 2")
    expect(status(page)).to_contain_text("Central Helsinki")

    upload(page, tmp_path / "odd.csv")
    choose(page, "column-from", "here")
    choose(page, "column-to", "there")
    choose(page, "depots", "A")
    enter(page, "capacity", 5)
    solve(page)
    assert name in status(page).inner_text().replace("\u2060", "")
    assert status(page).locator("a, i, strong").count() == 0


def test_the_finished_view_comes_even_if_polling_never_starts(page):
    def lossy(socket):
        def forward(message):
            if ForwardMsg.FromString(message).WhichOneof("type") != "auto_rerun":
                socket.send(message)

        socket.connect_to_server().on_message(forward)

    page.route_web_socket("**/stream", lossy)
    page.reload()
    enter(page, "time-limit", 0.5)
    solve(page)
    expect(button(page, "Download solution CSV")).to_be_visible()


def test_a_deep_link_after_a_restart_and_a_failure_in_the_thread(new_page):
    broken = "import hgap.solver; hgap.solver.solve_with = lambda *args, **options: 1 / 0"
    with serve(prelude=broken) as server:
        page = new_page("routes?workspace=from-before-the-restart", server.url)
        expect(page.get_by_test_id("stTopNavLink")).to_have_count(
            len(list(ROOT.glob("pages/*.py")))
        )
        expect(page).to_have_url(re.compile(r"/routes\?workspace=(?!from-before)"))
        go_to(page, "Plan")
        solve(page)
        expect(status(page)).to_contain_text("ZeroDivisionError")
        expect(plot(page, "map")).to_be_visible()


def test_the_first_depot_is_placed_and_a_file_saved_while_the_solver_compiles(new_page):
    slow = (
        "import time, unittest.mock\n"
        "unittest.mock.patch.multiple('hgap.ui.compilation', "
        "_ready=lambda *_, **__: time.sleep(600), _follow=lambda _: None).start()"
    )
    with serve(prelude=slow) as server:
        page = new_page("network", server.url)
        upload(page, CASES / "t-junction.geojson")
        go_to(page, "Plan")
        page.mouse.click(*chart_pixel(page, "map", 10, 50))
        expect(status(page)).to_contain_text("Set a capacity")
        go_to(page, "Network")
        # Leaving the field starts a rerun, which the click then crosses.
        keyed(page, "capacity").locator("input").fill("555")
        saved = read(download(page, "Save project"))
        assert (len(saved.depots), saved.capacity) == (1, 555)


def test_a_widget_whose_code_comes_after_a_rerun_still_shows_its_value(page):
    held = []
    page.route(re.compile(r"/(Slider|NumberInput)[^/]*\.js"), lambda route: held.append(route))
    page.reload()
    page.get_by_text("Set depots", exact=True).first.click()
    settle(page)
    assert held
    for route in held:
        route.continue_()
    expect(page.get_by_role("slider", name="Population size (ps)")).to_have_value("30")
    expect(keyed(page, "capacity").locator("input")).to_have_value("3500")
