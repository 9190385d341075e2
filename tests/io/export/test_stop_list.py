"""Each stop with its route, day and time."""

import csv
import io
import json
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from hgap.cli import main
from hgap.io import to_bytes
from hgap.io.export import stops_csv
from hgap.model import Plan
from hgap.model.plan import built_up
from tests.io.export.bins import BINS, SKIP, bin_at, bins, collection, route_of


def cells(plan, columns):
    rows = csv.DictReader(io.StringIO(stops_csv(plan).decode("utf-8-sig")))
    return [",".join(row[name] for name in columns.split()) for row in rows]


def test_each_stop_has_its_route_and_time_in_the_sources_order():
    """No. 3 is 20 m along at 5 m/s, and No. 2 is 60 m and one stop of 20 s further.

    After the wait for the school, 90 m of its street are still to drive, which takes 9 s.
    """
    assert cells(collection(), "id kind street_name side route time time_s demand account") == [
        "H1,stop,High Street,left,1,06:36,2149,10,001",
        "H2,stop,High Street,right,1,06:01,36,10,002",
        "H3,stop,High Street,right,1,06:00,4,10,003",
        "H4,stop,High Street,right,1,06:02,130,10,004",
        "H5,stop,Oak Close,right,1,06:35,2079,10,005",
        "S-1,point,Mill Lane,right,1,06:30,1800,100,",
        ",point,,,1,06:01,60,50,",
    ]


def test_a_stop_that_is_not_served_is_there_with_the_cause():
    loose = SKIP, bin_at(6, 0.5, ""), bin_at(7, 0.5, "", at="C", required=False)
    instance = replace(bins(loose=loose, one_way=[3]), skip_unreachable=True)
    plan = Plan(instance, (route_of(instance, "s0 s0'1 u"),))
    assert cells(plan, "id status cause route time")[2:7] == [
        "H3,served,,1,06:00",
        "H4,not served,on no route,,",
        "H5,not served,out of reach,,",
        "H6,not served,on no street,,",
        "H7,not served,not chosen to serve,,",
    ]


def test_a_week_has_a_row_for_each_visit_with_what_has_built_up():
    instance = bins([BINS[1], (), (), ()], loose=(), week="Mon-Fri", demand_per_day=True)
    routes = (route_of(instance, "s0 d0' u", day=day) for day in ("Thu", "Mon"))
    plan = built_up(Plan(instance, tuple(routes)))
    assert cells(plan, "id route day demand demand:volume") == ["H4,2,Mon,40,1", "H4,1,Thu,30,0.75"]


def test_a_stop_that_is_shared_along_a_street_has_a_row_for_each_route():
    share = bin_at(1, 0.5, "", continued=True)
    instance = bins([[share], [replace(share, continued=False)], (), [share]], loose=())
    routes = route_of(instance, "d0 s3 d3' d0' u"), route_of(instance, "s0 s1 d1' d0' u")
    assert cells(Plan(instance, routes), "kind route demand") == ["stop,2,20", "share,1,10"]


def test_the_sources_columns_keep_their_cells_and_run_no_formula():
    stop = bin_at(1, 0.5, "", name="=1+1", attributes={"Route": "Old 7", "lat": "north"})
    plan = collection("s0 d0' u", stops=[[stop], (), (), ()], loose=())
    assert cells(plan, "name route source_Route source_lat lat") == ["'=1+1,1,Old 7,north,50"]


def test_the_workbook_and_the_geopackage_have_the_stops(tmp_path):
    plan = collection(loose=(SKIP, bin_at(6, 0.5, "")))
    book = load_workbook(io.BytesIO(to_bytes(plan, ".xlsx")))
    header, *rows = book["Stops"].values
    assert [row[header.index("account")] for row in rows[:6]] == [f"00{n}" for n in range(1, 7)]
    route = dict(zip(*book["Routes"].values, strict=True))
    assert [route[key] for key in ("Stops", "Points", "Demand: volume (m3)")] == [5, 2, 1.25]
    header, *rows = book["Directions"].values
    assert sum(row[header.index("Stops")] or 0 for row in rows) == 5
    assert [row[2] for row in rows if row[4] == "Visit"][1] == "Collect from Hill School."

    (path := tmp_path / "plan.gpkg").write_bytes(to_bytes(plan, ".gpkg"))
    with closing(sqlite3.connect(path)) as layers:
        stops = layers.execute("select id, route, account, geom is null from stops").fetchall()
        assert stops[4:6] == [("H5", 1, "005", 0), ("H6", None, "006", 1)]
        totals = layers.execute('select stops, points, "demand:volume" from routes').fetchall()
        assert totals == [(5, 2, 1.25)]
        passes = layers.execute("select side, stops from streets where street = 1").fetchall()
        assert passes == [("right", 2), ("left", 1)]


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "streets.csv").write_text("from,to,cost,demand\nA,B,10,1\nC,D,10,0\n")
    (tmp_path / "points.csv").write_text("at,name,demand\nB,School,2\nD,Island,3\n")
    return lambda flags: main(
        ["solve", "streets.csv", "--depots", "A", "--ni", "1", *flags.split()]
    )


def test_the_command_writes_them_and_warns_of_a_point_that_is_left_out(command, capsys, tmp_path):
    assert command("--points points.csv --skip-unreachable --out-stops stops.csv --json") == 0
    out, err = capsys.readouterr()
    figures = json.loads(out)
    keys = "stops", "points", "load", "skipped_stops", "skipped_points", "skipped_load"
    assert [figures[key] for key in keys] == [0, 1, 3, 0, 1, 3]
    assert "left out 1 point (a load of 3)." in err
    rows = csv.DictReader(io.StringIO((tmp_path / "stops.csv").read_text()))
    assert [(row["name"], row["route"], row["cause"]) for row in rows] == [
        ("School", "1", ""),
        ("Island", "", "out of reach"),
    ]


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--out-stops stops.csv", "There are no stops to list."),
        ("--points points.csv --out-stops points.csv", "would overwrite an input"),
        ("--points points.csv --out points.csv", "would overwrite an input"),
        ("--points points.csv --out-stops stops.xlsx", "writes a .csv file"),
        ("--points points.csv --out-stops a.csv --out ./a.csv", "both name a.csv"),
    ],
)
def test_the_command_refuses_before_the_search(command, capsys, flags, said):
    assert command(f"{flags} --skip-unreachable") == 2
    assert said in capsys.readouterr().err
