"""A truck is lost, and the supervisor plans the rest."""

import csv
from collections import Counter

import pytest
from playwright.sync_api import expect

import hgap
from tests.browser.driving import (
    PATIENCE,
    button,
    choose,
    download,
    enter,
    go_to,
    open_tab,
    settle,
    upload,
)
from tests.planning.rest.ring import night, ring
from tests.support import public


def lose_a_truck(page, plan, folder, at, title):
    """Give the rows of the new routes' CSV."""
    hgap.write(plan, folder / "night.json")
    upload(page, folder / "night.json")
    go_to(page, "Track")
    open_tab(page, "Plan the rest")
    enter(page, "rest-at", at)
    choose(page, "rest-out", title)
    page.locator(".st-key-plan-the-rest button").click()
    expect(page.get_by_text("All that was left is on a route.")).to_be_visible(timeout=PATIENCE)
    settle(page)
    expect(page.get_by_role("row").filter(has_text=title)).to_contain_text("no route")
    button(page, "Download").click()
    return rows_of(download(page, "Solution table (CSV)"))


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def require_one_night(plan, folder, seconds, rest, lost):
    """Each street is served once, and each route goes on from where it was, and ends at home."""
    hgap.write(plan, folder / "night.csv")
    whole = rows_of(folder / "night.csv")
    done = [row for row in whole if float(row["time"]) <= seconds]
    served, needed = (
        Counter(row["street"] for row in rows if row["action"] == "serve")
        for rows in (done + rest, whole)
    )
    assert served == needed
    assert set(served.values()) == {1}
    assert len(done) > 0 < len(rest)
    places = {row["route"]: row["to"] for row in done if row["route"] != lost}
    for row in rest:
        assert (row["from"], float(row["time"]) > seconds) == (places[row["route"]], True)
        places[row["route"]] = row["to"]
    assert places == {row["route"]: row["depot"] for row in whole if row["route"] != lost}


def test_a_lost_trucks_work_is_shared_out(page, tmp_path):
    plan = night(ring(start_time="22:00"))
    rest = lose_a_truck(page, plan, tmp_path, "22:02", "Route 2")
    require_one_night(plan, tmp_path, 120, rest, "2")


@pytest.mark.slow
def test_georgetown_loses_a_truck_at_the_third_hour(page, tmp_path):
    fleet = {"vehicles": [3, 3], "drive_speed": 30, "serve_speed": 15, "start_time": "22:00"}
    town = hgap.read(
        public("streets/georgetown_snow_priority.geojson"),
        depots=["@38.19288,-84.56527", "@38.23533,-84.54598"],
        capacity=30_000,
        skip_unreachable=True,
        fleet=fleet | {"unload_cost": 900, "objective": "longest"},
    )
    plan = hgap.solve(town, hgap.Params(ni=50, nr=0), threads=1).plan
    rest = lose_a_truck(page, plan, tmp_path, "01:00", "Route 2")
    require_one_night(plan, tmp_path, 3 * 3600, rest, "2")
