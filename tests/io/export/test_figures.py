"""Distance, time and money in each export, for a plan that is worked out by hand.

The van serves High Street, 1,000 m, in 100 s and 40 s more, and drives home in 50 s. The truck
drives there in 100 s, waits 500 s, serves Mill Lane, 500 m, in 100 s, and drives home in 150 s.
"""

import html
import io
import json
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pyogrio
import pytest

from hgap.io import to_bytes, write
from hgap.io.export import directions, phone_page, run_sheet
from hgap.io.export.briefing import unknowns
from hgap.io.export.phone.page import pages_of
from hgap.model import Fleet, Instance, Move, Plan, Street, VehicleType, drive
from tests.maps import at

VAN = VehicleType("van", "1", fixed_cost=7200, drive_speed=72, serve_speed=36, cost_per_day=30)
TRUCK = VehicleType("truck", "1", cost_per_km=3, co2_per_km=1)
RULES = {"drive_speed": 36, "serve_speed": 18, "cost_per_km": 1, "cost_per_hour": 36}
RULES |= {"co2_per_km": 0.25, "currency": "£", "types": (VAN, TRUCK)}
VANS_MONEY, TRUCKS_MONEY = 30 + 2 * 1 + 1.9, 3 * 3 + 8.5


def town(*, miles=False, names=(), **rules):
    streets = (
        Street("1", "2", 1000, 100, name="High Street", service_time=40),
        Street("2", "3", 500, 50, name="Mill Lane", earliest=600),
    )
    places = {"1": at(0, 0), "2": at(1000, 0), "3": at(1000, 500)}
    instance = Instance(streets, ("1",), 200, coordinates=places, geographic=True, load_unit="kg")
    fleet = Fleet(**RULES | rules)
    instance = replace(instance, fleet=fleet, place_names=dict(names), shown_in_miles=miles)
    home = Move("deadhead", 0, False)
    lane = Move("deadhead", 0), Move("serve", 1), Move("deadhead", 1, False), home
    van = drive(instance, "1", [Move("serve", 0), home], "van")
    return Plan(instance, (van, drive(instance, "1", lane, "truck")))


def columns(plan, sheet):
    rows = openpyxl.load_workbook(io.BytesIO(to_bytes(plan, ".xlsx")))[sheet].values
    return {title: cells for title, *cells in zip(*rows, strict=True)}


def words(page):
    return " ".join(
        re.sub("<[^>]*>", " ", re.sub("<style>.*</style>", "", page, flags=re.S)).split()
    )


def facts(plan, index):
    return json.loads(re.search(r'"facts":(\[.*?\])', phone_page(plan, index))[1])


def test_the_supervisor_reads_of_one_u_turn_in_the_singular():
    plan = town()
    plan = replace(plan, routes=plan.routes[:1])
    assert any(line.endswith("The plan has 1 U-turn.") for line in unknowns(plan))


EACH_OBJECTIVE = pytest.mark.parametrize(
    ("minimise", "title", "costs"),
    [
        (None, "Cost (s)", [7200 + 190, 350]),
        ("distance", "Cost (m)", [7200 + 2000, 3000]),
        ("money", "Cost (£)", [7200 + VANS_MONEY, TRUCKS_MONEY]),
    ],
)


@EACH_OBJECTIVE
def test_only_the_workbooks_cost_changes_with_what_is_minimised(minimise, title, costs):
    routes = columns(town(minimise=minimise), "Routes")
    assert routes.pop(title) == pytest.approx(costs)
    assert routes == {
        "Route": [1, 2],
        "Depot": ["High Street"] * 2,
        "Distance (m)": [2000, 3000],
        "Served (m)": [1000, 500],
        "Time (s)": [190, 350],
        "Demand (kg)": [100, 50],
        "Unloads": [0, 0],
        "U-turns": [1, 1],
        "Vehicle": ["van", "truck"],
        "Deadhead (m)": [1000, 2500],
        "Waiting (s)": [0, 500],
        "Duration (h)": pytest.approx([190 / 3600, 850 / 3600], abs=1e-6),
        "Money (£)": [VANS_MONEY, TRUCKS_MONEY],
        "CO2 (kg)": [0.5, 3],
    }


@EACH_OBJECTIVE
def test_a_geopackage_has_each_routes_figures(tmp_path, minimise, title, costs):
    write(town(minimise=minimise), tmp_path / "plan.gpkg")
    routes = pyogrio.read_dataframe(tmp_path / "plan.gpkg", "routes")
    names = ["length_m", "duration_s", "wait_s", "money", "co2_kg", "cost"]
    assert routes[names].values.tolist() == [
        pytest.approx([2000, 190, 0, VANS_MONEY, 0.5, costs[0]]),
        pytest.approx([3000, 850, 500, TRUCKS_MONEY, 3, costs[1]]),
    ]
    assert list(pyogrio.read_dataframe(tmp_path / "plan.gpkg", "streets")["end_s"]) == [140, 700]


@pytest.mark.parametrize("minimise", [None, "distance", "money"])
def test_a_driver_is_told_the_routes_own_time_and_no_money(minimise):
    plan = town(minimise=minimise, start_time="05:00")
    assert [line.duration for line in directions(plan, 0)] == [140, 50]
    assert columns(plan, "Directions")["Time (s)"] == [140, 50, 100, 100, 50, 100]
    assert {"Time: 3 min", "Hours: 05:00 to 05:03"} <= {*facts(plan, 0)}
    sheet = words(run_sheet(plan, [1]))
    assert "Time 14 min Hours 05:00 to 05:14" in sheet
    assert "wait until 05:10" in sheet
    for text in (sheet, words(run_sheet(plan, [0])), " ".join(facts(plan, 0))):
        assert re.findall("£|Money|Cost", text) == []
    tracks = ElementTree.fromstring(to_bytes(plan, ".gpx")).iterfind("{*}trk/{*}desc")
    assert next(tracks).text == "2.0 km in 3 min from High Street depot, van"


def test_without_speeds_a_driver_is_told_no_money_either():
    types = replace(VAN, drive_speed=None, serve_speed=None), TRUCK
    unset = dict.fromkeys(("drive_speed", "serve_speed", "cost_per_hour"))
    plan = town(types=types, minimise="money", **unset)
    assert [fact.partition(":")[0] for fact in facts(plan, 0)[2:]] == [
        *("Distance", "Of which served", "Fullest load", "U-turns")
    ]
    assert columns(plan, "Routes")["Cost (£)"] == [7200 + 30 + 2, 9]


def test_the_office_is_told_the_totals():
    plan = town()
    archive = zipfile.ZipFile(io.BytesIO(to_bytes(plan, ".zip")))
    first_page = words(run_sheet(plan).split("<section>")[1])
    notes = " ".join(columns(plan, "Notes")["Note"])
    for text in (first_page, notes, archive.read("README.txt").decode()):
        for figure in ("5.0 km", "70%", "17 min", "£51.40", "3.5 kg"):
            assert figure in text
    assert (
        "Route 1 · van · High Street depot 2.0 km 50% 3 min 100 kg (50%) 33.90 0.5 kg" in first_page
    )
    layer = json.loads(archive.read("plan.geojson"))
    assert layer["totals"] == {
        "distance": 5000,
        "duration": 1040,
        "makespan": 350,
        "money": 51.4,
        "co2": 3.5,
    }
    assert [layer["units"][name] for name in ("cost", "distance", "money")] == ["s", "m", "£"]
    assert "Unit of cost and money: £." in columns(town(minimise="money"), "Notes")["Note"][0]


def test_miles_bring_feet_and_pounds_and_the_workbook_keeps_the_files_units_too():
    plan = town(miles=True)
    first_page = words(run_sheet(plan).split("<section>")[1])
    assert "1.2 mi 50% 3 min 220 lb (50%) 33.90 1.1 lb" in first_page
    routes = columns(plan, "Routes")
    assert routes["Distance (m)"] == [2000, 3000]
    found = [routes[title][0] for title in ("Distance (mi)", "Deadhead (mi)", "Demand (lb)")]
    assert found == pytest.approx([1.24274, 0.62137, 220.462], rel=1e-5)
    assert routes["CO2 (lb)"][1] == pytest.approx(6.61387)


@pytest.mark.parametrize("currency", ["<b>&", "=1+1"])
def test_the_currency_stays_text(currency):
    plan = town(currency=currency, minimise="money")
    sheet = run_sheet(plan)
    assert f"51.40 {html.escape(currency)}" in sheet
    assert f"Money ({html.escape(currency)})" in sheet
    assert columns(plan, "Routes")[f"Money ({currency})"] == [VANS_MONEY, TRUCKS_MONEY]
    assert json.loads(to_bytes(plan, ".geojson"))["units"]["money"] == currency


@pytest.mark.parametrize(
    ("names", "said"),
    [({}, "the depot on High Street"), ({"1": "North Yard"}, "North Yard (High Street)")],
)
def test_a_depot_goes_by_its_name_or_else_by_its_street(names, said):
    assert f"Start and end at {said}" in facts(town(names=names), 0)


def test_a_link_that_the_second_release_stored_is_still_of_its_route():
    streets = (Street("1", "2", 111.32, name="High Street"),)
    places, fleet = {"1": (0, 0), "2": (0.001, 0)}, Fleet(drive_speed=30, unload_at=("2",))
    lane = Instance(streets, ("1",), fleet=fleet, coordinates=places, geographic=True)
    moves = Move("serve", 0), Move("unload"), Move("deadhead", 0, False)
    pages = pages_of(Plan(lane, (drive(lane, "1", moves),)))
    assert "Unload or refill at High Street." in pages.page(0)
    assert pages.fingerprint(0) == "de146758436abe5d"
