"""A planner's afternoon: changes by hand, a repair, today's routes, and too small a fleet."""

import csv

import numpy as np
from playwright.sync_api import expect

from hgap import check, io
from hgap.io.samples import FOLDER
from hgap.plotting.canvas import canvas_of
from tests.browser.driving import (
    PATIENCE,
    button,
    chart_pixel,
    choose,
    download,
    enter,
    go_to,
    keyed,
    open_tab,
    outline,
    run_cases,
    serve,
    settle,
    solve,
    type_place,
    upload,
)

ROUNDS = """from,to,length (km),demand,name,Round
A,B,4,30,High Street,East
B,C,3,40,Mill Lane,West
C,D,5,50,Church Road,East
D,A,6,20,Bypass,West
"""


def saved_plan(page):
    go_to(page, "Network")
    return io.read_project(download(page, "Save project")).plan


def overloading_box(plan, giver, taker):
    """Round the giver's most central street, with a fifth of a load more than the taker can add."""
    instance, middles = plan.instance, canvas_of(plan.instance).middles
    given = middles[plan.routes[giver].streets]
    centre = given[np.abs(given - np.median(middles, axis=0)).max(axis=1).argmin()]
    reach = np.abs(middles - centre).max(axis=1)
    others = [s for index, route in enumerate(plan.routes) if index != taker for s in route.streets]
    others.sort(key=lambda street: reach[street])
    loads = plan.routes[taker].demand + np.cumsum([instance.streets[s].demand for s in others])
    half = reach[others[np.searchsorted(loads, 1.2 * instance.capacity)]]
    return (centre - half).tolist(), (centre + half).tolist()


def test_solve_move_repair_lock_close_repair_and_restart(new_page, tmp_path):
    with serve(data=tmp_path) as server:
        page = new_page(url=server.url)
        upload(page, FOLDER / "helsinki.json")
        enter(page, "time-limit", 1)
        solve(page)
        expect(page.locator(".st-key-status")).to_contain_text("compact")
        first = saved_plan(page)
        taker, giver, kept, *_ = np.argsort([-route.demand for route in first.routes]).tolist()
        (west, south), (east, north) = overloading_box(first, giver, taker)

        go_to(page, "Routes")
        open_tab(page, "Adjust")
        open_tab(page, "Lasso")
        outline(page, "adjust-map", (west, south), (east, south), (east, north), (west, north))
        keyed(page, "target").locator("input").fill(f"{first.title(taker)} ")
        page.get_by_role("option", name=f"{first.title(taker)} ·").click()
        button(page, "Move").click()
        expect(page.locator(".st-key-right")).to_contain_text("over the capacity", timeout=PATIENCE)
        expect(page.locator(".hgap-change")).to_contain_text(first.title(giver))
        open_tab(page, "Hand out")
        expect(button(page, "Print run sheets")).to_have_count(0)
        button(page, "Repair the rest around my change").click()
        expect(button(page, "Print run sheets")).to_be_visible(timeout=PATIENCE)

        open_tab(page, "Adjust")
        choose(page, "marked", first.title(kept))
        enter(page, "route-name", "=Riverside")
        page.get_by_text("Locked", exact=True).click()
        settle(page)
        repaired = saved_plan(page)
        (locked,) = [route for route in repaired.routes if route.locked]
        driven = {step.street for step in locked.steps}
        others = [s for route in repaired.routes for s in route.streets if s not in driven]
        closed = max(others, key=lambda street: repaired.instance.streets[street].cost)
        spot = canvas_of(repaired.instance).middles[closed].tolist()
        page.mouse.click(*chart_pixel(page, "network-map", *spot))
        button(page, "Close").click()
        settle(page)
        go_to(page, "Plan")
        for skip in page.locator(".st-key-unreachable button").all():
            skip.click()
        solve(page, "Repair the plan")
        expect(page.locator(".st-key-status")).to_contain_text("changes route")
        before = download(page, "Download solution CSV").read_bytes()
        query = page.url.rpartition("/")[2]

    with serve(data=tmp_path) as server:
        page = new_page(query, url=server.url)
        path = download(page, "Download solution CSV")
        assert path.read_bytes() == before
        repaired = saved_plan(page)
        plan = io.read_plan(repaired.instance, path)
        assert check(plan) == plan.cost
        assert sum(street.closed for street in plan.instance.streets) == 1
        assert io.to_bytes(plan, ".csv") == io.to_bytes(repaired, ".csv")
        # Only the project says which way round a loop is driven.
        (riverside,) = [route for route in repaired.routes if route.name == "=Riverside"]
        assert riverside.steps == locked.steps


def test_todays_routes_are_compared_and_a_short_fleet_gets_advice(page, tmp_path):
    (tmp_path / "rounds.csv").write_text(ROUNDS)
    upload(page, tmp_path / "rounds.csv")
    type_place(page, "depots", "High Street & Bypass")
    enter(page, "capacity", 70)
    go_to(page, "Compare")
    button(page, "Use today's routes").click()
    button(page, "Compare with these").click()
    run_cases(page)
    expect(page.get_by_text("Today's routes break rules")).to_be_visible()
    button(page, "Open on the Plan page").click()
    expect(page.locator(".st-key-right")).to_contain_text("East is 10 over")
    expect(button(page, "Download solution CSV")).to_have_count(0)
    solve(page)
    rows = csv.DictReader(
        download(page, "Download solution CSV").read_text("utf-8-sig").splitlines()
    )
    assert {row["depot"] for row in rows} == {"A"}
    go_to(page, "Compare")
    open_tab(page, "Runs")
    # East drives the whole ring, 18 km. West does too, or out and back in 26.
    expect(page.locator(".hgap-pair")).to_contain_text("Distance driven36 km")
    expect(page.get_by_text("What moved")).to_be_visible()

    go_to(page, "Fleet")
    page.get_by_text("Limit the vehicles at each depot").click()
    enter(page, "vehicles-0", 1)
    go_to(page, "Plan")
    solve(page)
    expect(page.locator(".st-key-remedies")).to_contain_text(
        "needs at most 2 vehicles", timeout=PATIENCE
    )
    button(page, "Use this").click()
    expect(button(page, "Download solution CSV")).to_be_visible()
    assert saved_plan(page).instance.fleet.vehicles == (2,)
