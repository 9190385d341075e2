"""The flags of waste collection, and the fleet table's further loads."""

import shlex
from pathlib import Path

import pytest

from hgap.cli import build_parser
from hgap.cli.loading import load_project
from hgap.io import read, write
from hgap.io.tables.fleet_rows import fleet_rows, with_fleet_rows
from hgap.model import InputError
from tests.maps import noted

FILES = {
    "streets.csv": "from,to,length (m),demand (kg),demand:volume (l),demand:green_waste\n"
    "A,B,100,5,240,1\n",
    "idle.csv": "from,to,cost,required\nA,B,1,no\n",
    "points.csv": "at,demand,demand:Green Waste\nB,2,3\n",
    "fleet.csv": "type,Capacity: Volume (m3),capacity:GreenWaste\nvan,2.5,\ntruck,unlimited,9\n",
    "sites.csv": "site,unload_time\nB,1 min\n",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


def loaded(line):
    args = build_parser().parse_args(["solve", *shlex.split(line), "--depots", "A"])
    return load_project(args).instance


def test_capacities_are_converted_to_the_units_of_their_demands():
    instance = loaded(
        'streets.csv --capacity "VOLUME=22 m3" --capacity "8 t" --capacity "green waste=2 t"'
    )
    assert instance.capacity == 8000
    assert instance.capacities == (("green_waste", 2), ("volume", 22_000))
    assert instance.load_units == {"volume": "l", "green_waste": "t"}
    assert noted(instance, "green_waste name no unit, and so are taken to be in t")


def test_a_fleet_table_has_a_column_for_each_load():
    van, truck = loaded("streets.csv --fleet fleet.csv --capacity volume=7").vehicle_types
    assert (van.capacity, van.capacities) == (None, (("volume", 2500),))
    assert truck.capacities == (("green_waste", 9), ("volume", 7))


def test_a_column_of_the_fleet_can_be_chosen_for_a_load():
    Path("fleet.csv").write_text("type,capacity: t,Body\nvan,3,4 m3\n")
    (van,) = loaded("streets.csv --fleet fleet.csv --column capacity:volume=Body").fleet.types
    assert (van.capacity, van.capacities) == (3000, (("volume", 4000),))


def test_the_rows_of_the_page_keep_and_edit_them():
    instance = loaded("streets.csv --fleet fleet.csv")
    van, truck = fleet_rows(instance)
    assert (van["capacity:volume"], truck["capacity:volume"]) == ("2500", "")
    edited = with_fleet_rows(instance, [van, {**truck, "capacity:volume": "3 m3"}]).instance
    assert [dict(vehicle.capacities) for vehicle in edited.fleet.types] == [
        {"volume": 2500},
        {"green_waste": 9, "volume": 3000},
    ]


def test_all_files_share_one_spelling_of_a_load():
    instance = loaded("streets.csv --points points.csv --fleet fleet.csv")
    assert instance.load_names == ("green_waste", "volume")
    assert instance.points[0].demands == (("green_waste", 3),)


def test_points_need_no_required_street():
    assert [task.demand for task in loaded("idle.csv --points points.csv").tasks] == [2]


def test_each_is_kept_in_a_project_and_can_be_switched_off():
    on = loaded(
        "streets.csv --drive-speed 30 --one-side --drive-on left --stop-time 20s --capacity 9 "
        "--capacity volume=500 --sites sites.csv --points points.csv"
    )
    fleet = {"drive_speed": 30, "one_side": True, "drive_on": "left", "stop_time": "20s"}
    given = {"capacities": {"volume": 500}, "sites": "sites.csv", "points": "points.csv"}
    assert on == read("streets.csv", depots="A", capacity=9, fleet=fleet, **given)
    write(on, "saved.json")
    assert loaded("saved.json") == on
    off = loaded(
        "saved.json --no-one-side --drive-on right --stop-time none --capacity none "
        "--capacity volume=none --sites none --points none"
    )
    assert off == loaded("streets.csv --drive-speed 30") != on


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--capacity volume=", "write Q or NAME=Q"),
        ("--capacity volume=2,glass=3", "repeat the flag for each load"),
        ("--capacity volume=big", "'big' is not a number"),
        ("--capacity volume=-1", "capacity of volume"),
        ("--capacity 'volume=2 t'", "is a mass, but the demands of volume are in l"),
        ("--capacity 'green_waste=2 km'", "is a length"),
        ("--stop-time soon", "must be a length of time"),
        ("--drive-on middle", "invalid choice"),
        ("--sites sites.csv --sites sites.csv", "takes one file"),
        ("--sites sites.csv --unload-at B", "takes the place of --unload-at"),
        ("--fleet fleet.csv --column capacity:volume=Body", 'no column "Body"'),
    ],
)
def test_refusals(flags, message):
    with pytest.raises(InputError, match=message):
        loaded(f"streets.csv {flags}")
