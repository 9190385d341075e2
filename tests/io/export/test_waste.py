"""Stops, kerbs, points, further loads and sites' hours, in all that a driver is handed."""

import html
import io
import json
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from hgap.io.export import bundle, gpx, run_sheet
from hgap.io.export.tracks import geojson
from hgap.model import Plan, check
from hgap.model.fleet.sites import Site
from tests.io.export import test_sheets
from tests.io.export.bins import BINS, SCHOOL, SKIP, bin_at, bins, collection, route_of
from tests.io.export.test_winter import phone_data, texts, words

TIP = [Site("T", earliest="07:00", latest="15:00"), Site("A")]
RISKY = "<img src=x onerror=alert(1)> & =1+1"


def rows(plan):
    return [html.unescape(row) for row in test_sheets.rows(run_sheet(plan, [0]))]


def on(street, *stops):
    return [stops if index == street else () for index in range(4)]


def test_a_sheet_counts_the_stops_and_names_the_points_where_they_are_met():
    check(plan := collection(sites=TIP))
    assert rows(plan) == [
        "1 High Street (head east) collect to Oak Close 2 stops on the right 100 m 06:00",
        "2 ★ Collect from Market skip at B (High Street / Oak Close) 06:01",
        "3 ↑ High Street collect 1 stop on the right 100 m 06:02",
        "4 ← Mill Lane drive to the tipping site 150 m 06:03",
        "★ Hill School after 60 m, on the right wait until 06:30, by 07:00 Gate code 1234 06:30",
        "5 Tip at T (Mill Lane), about 180 kg and 0.75 m3 of volume (open 07:00 to 15:00) "
        "Wait 28 min for it to open. 07:00",
        "6 Mill Lane (head west) drive 150 m 07:02",
        "7 → High Street drive 100 m 07:02",
        "8 ← Oak Close collect in, drive out 1 stop on the right ⇅ 50 m 07:02",
        "9 ← High Street collect to the tipping site 1 stop on the right 100 m 07:04",
        "10 Tip at A (High Street), about 20 kg and 0.5 m3 of volume 07:04",
    ]
    sheet = run_sheet(plan)
    assert sheet.count('<path class="point"') == 2
    for said in (
        "Stops 5 Points 2",
        "Fullest load 180 kg (45%) Fullest in volume 0.75 m3 (38%)",
        "Tipping site T is open 07:00 to 15:00.",
        "None. Every stop is on a route.",
    ):
        assert said in words(sheet)


def test_a_point_on_the_way_does_not_cut_its_line():
    stops = [
        (replace(SCHOOL, number=2, name="Inn", earliest=None, latest=None),),
        (SCHOOL,),
        (),
        (),
    ]
    plan = collection("d0 v1 d1 v0 d2", stops=stops, loose=())
    assert texts(plan)[0] == (
        "Head east on High Street and drive to Mill Lane. "
        "On the way, collect from Inn and Hill School."
    )
    assert [row.split(",")[0] for row in rows(plan)[1:3]] == [
        "★ Inn after 40 m",
        "★ Hill School after 140 m",
    ]
    assert [visit["along"] for visit in phone_data(plan)["instructions"][0]["visits"]] == [40, 140]


def test_points_with_no_hours_are_listed_as_they_are_met():
    points = (bin_at(n, along, "left", listed=True) for n, along in ((1, 0.1), (2, 0.7)))
    plan = collection("d0 d0' v0 v1", stops=on(0, *points), loose=())
    assert [row.partition(" 06")[0] for row in rows(plan)[1:]] == [
        "★ No. 2 after 30 m of the way back, on the right",
        "★ No. 1 after 90 m of the way back, on the right",
    ]


@pytest.mark.parametrize(
    ("moves", "place", "after"),
    [
        ("v0 d0", "A", "Head east on High Street"),
        ("d0 v0 d3", "B", "Turn right onto Oak Close"),
        ("d0 v0 d0'", "B", "Make a U-turn on High Street"),
    ],
)
def test_the_turn_after_a_point_at_a_junction_is_still_told(moves, place, after):
    plan = collection(moves, stops=on(0), loose=[replace(SKIP, at=place)])
    assert texts(plan)[-1].startswith(after)
    assert "★ Collect from Market skip" in rows(plan)[-2]


def test_a_route_that_only_visits_its_depot_has_every_export():
    check(plan := collection("v0 u", stops=on(0), loose=[replace(SKIP, at="A")]))
    with zipfile.ZipFile(io.BytesIO(bundle(plan))) as archive:
        said = words(archive.read("run-sheets.html").decode())
        assert {"stops.csv", "plan.gpkg", "phone/route-1.html"} <= set(archive.namelist())
    assert "Collect from Market skip at A (High Street)" in said
    assert "Deadhead" not in said


def test_a_point_that_is_visited_after_a_break_is_back_on_its_street():
    plan = collection("d0 d1 d2 b v0", stops=on(2, SCHOOL), loose=(), breaks="30min@06:00-06:20")
    assert texts(plan)[-1] == "Collect from Hill School back on Mill Lane."


def test_a_one_way_streets_far_kerb_is_warned_of():
    plan = collection("s0:1", stops=on(0, *BINS[0]), loose=(), one_way=[0])
    assert "1 stop on the left the far kerb" in rows(plan)[0]
    assert "collect 1 stop on the left (the far kerb), to" in texts(plan)[0]
    assert phone_data(plan)["instructions"][0]["stops"] == "1 stop on the left, the far kerb"


def test_a_kerb_with_no_stops_to_count_is_still_told():
    instance = bins(on(0), loose=())
    streets = replace(instance.streets[0], required=True, demand_left=5), *instance.streets[1:]
    instance = replace(instance, streets=streets)
    plan = Plan(instance, (route_of(instance, "d0 s0' u"),))
    assert rows(plan)[0].endswith("collect 100 m to the tipping site right kerb 06:00")
    assert texts(plan)[1].endswith("collect on the right, to the tipping site.")


def test_no_kerb_is_told_where_both_are_collected():
    assert rows(collection("s0 s1 d2", one_side=False))[0].endswith("collect 4 stops 200 m 06:00")


@pytest.mark.parametrize(
    ("move", "said"),
    [
        ("s0", "the first 2 of the block's 5 stops, No. 1 to No. 2"),
        ("s0:1", "the 3rd to the 4th of the block's 5 stops, No. 3 to No. 4"),
        ("s0:2", "the last of the block's 5 stops, No. 5"),
        ("d0 s0'0", "the last 2 of the block's 5 stops, No. 2 to No. 1"),
    ],
)
def test_a_part_says_which_stops_it_takes(move, said):
    stops = on(0, *(bin_at(n, n / 10, "right") for n in range(1, 6)))
    plan = collection(move, stops=stops, loose=(), capacity=20, one_side=False)
    assert texts(plan)[-1].endswith(f"Take only {said}.")
    assert f"only {said}" in rows(plan)[0]
    assert "pass" not in rows(plan)[0]


@pytest.mark.parametrize(("side", "south", "arrow"), [("right", 1, "↶"), ("left", -1, "↷")])
def test_lanes_and_u_turns_follow_the_traffic(side, south, arrow):
    plan = collection("s0 d0'", stops=on(0, bin_at(1, 0.5, side)), loose=(), drive_on=side)
    sheet = run_sheet(plan, [0])
    east, west = (
        float(re.search(rf'<path class="{kind}" d="M\S+ (\S+)', sheet)[1])
        for kind in ("serve", "deadhead")
    )
    assert (east - west) * south > 0
    assert f"1 stop on the {side} ; {arrow} turn round" in rows(plan)[0]
    assert phone_data(plan).get("keepsLeft", False) == (side == "left")


def test_many_points_on_one_block_run_on_over_the_pages():
    points = [
        bin_at(n, n / 200, "right", listed=True, note="Round the back") for n in range(1, 151)
    ]
    moves = " ".join(["d0", *(f"v{n}" for n in range(150))])
    pages = run_sheet(collection(moves, stops=on(0, *points), loose=()), [0]).split("<section>")
    counts = [page.count('<li class="point"') for page in pages]
    assert sum(counts) == 150
    assert max(counts) <= 42


def test_points_are_waypoints_and_features_where_they_lie():
    plan = collection(sites=TIP)
    found = {
        point[0].text: (float(point.get("lon")), float(point.get("lat")), point[1].text)
        for point in ElementTree.fromstring(gpx(plan)).findall("{*}wpt")
    }
    assert found["Hill School"][:2] == pytest.approx(SCHOOL.position, abs=1e-7)
    assert found["Hill School"][2].endswith("wait until 06:30, by 07:00 · Gate code 1234")
    assert found["Tipping site T (Mill Lane)"][2] == "open 07:00 to 15:00"
    features = json.loads(geojson(plan))["features"]
    places = [
        f["geometry"]["coordinates"] for f in features if f["properties"]["action"] == "visit"
    ]
    assert places == [list(plan.instance.coordinates["B"]), list(SCHOOL.position)]


def test_users_text_stays_text():
    point, loads = {"name": RISKY, "note": RISKY}, {"demands": {RISKY: 1}}
    stops = [[bin_at(n, n / 10, "right", name=RISKY, **loads) for n in (1, 2)], (), (), ()]
    stops[2] = [replace(SCHOOL, **point)]
    loose = replace(SKIP, **point), bin_at(9, 0.5, "", name=RISKY)
    plan = collection("s0 v1 d1 d2 v0 u", stops=stops, loose=loose, capacity=10)
    with zipfile.ZipFile(io.BytesIO(bundle(plan))) as archive:
        for name in ("run-sheets.html", "phone/route-1.html", "plan.gpx"):
            text = archive.read(name).decode()
            assert "onerror" in text
            assert "<img" not in text
