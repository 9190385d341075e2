import datetime
from dataclasses import replace

import openpyxl
import pytest

from hgap import InputError, Plan, VehicleType, check, read, write
from hgap.io import read_project
from hgap.io.tables.fleet_table import with_fleet_text
from hgap.model import InvalidPlanError, Move, drive
from tests.support import ROOT

STREETS = "from,to,length (km),only,maxheight,hgv\nA,B,1,Van|sweeper,,\nB,C,2,,3.2,\nC,A,3,,,no\n"


@pytest.fixture
def town(tmp_path):
    (tmp_path / "streets.csv").write_text(STREETS)
    return read(tmp_path / "streets.csv", depots="A,C", fleet={"drive_speed": 30})


def test_a_table_as_a_spreadsheet_gives_it(town):
    pasted = (
        "Vehicle type\tYard\tNumber\tCapacity\tShift\tFixed cost (min)\tEnd\tWeight (kg)\n"
        "van\ta\t2\t1,5\t7:30\t10\tAnywhere\t3500\ntruck\tC\tunlimited\t\t8\t\tB\t\n"
    )
    assert with_fleet_text(town, pasted).fleet.types == (
        VehicleType(
            "van", "A", 2, capacity=1.5, shift=27000, fixed_cost=600, end="anywhere", weight=3.5
        ),
        VehicleType("truck", "C", shift=28800, end="B"),
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("type,count\nvan,1", 'recognised as "depot"'),
        ("type,depot\nvan,B", 'row 2, the column "depot" is "B", but must be a depot: "A", "C"'),
        ("type,depot\nvan,A\nVan,A", "Van at depot A twice"),
        ("type,depot,count\nvan,A,1.5", "must be a whole number"),
        ("type,depot,end\nvan,A,Z", 'must be a junction, "anywhere"'),
        ("type,depot,weight\nvan,A,3500", "must be in tonnes"),
        ("type,depot,shift\nvan,A,7.30", "Write it as 7:30"),
    ],
)
def test_a_bad_table_names_its_cell(town, rows, message):
    with pytest.raises(InputError, match=message):
        with_fleet_text(town, rows)


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("truck,A,,", "truck may not enter A-B .* only for Van, sweeper"),
        ("van,A,,3.5", "has a height limit of 3.2 m"),
        ("van,A,3.6,", "closed to heavy goods vehicles"),
        ("bus,C,,", 'has the type "bus", but depot A has no types'),
    ],
)
def test_a_street_keeps_a_type_out_even_as_deadhead(town, row, fault):
    def round_trip(row):
        instance = with_fleet_text(town, f"type,depot,weight,height\n{row}")
        instance = replace(instance, streets=[replace(s, required=False) for s in town.streets])
        moves = [Move("deadhead", street) for street in range(3)]
        return Plan(instance, (drive(instance, "A", moves, row.split(",")[0]),))

    assert check(round_trip("van,A,3.5,3.2")) == 720
    with pytest.raises(InvalidPlanError, match=fault):
        check(round_trip(row))


@pytest.mark.filterwarnings("ignore:A .csv file does not hold")
def test_a_workbooks_times_and_labels_survive_a_table_and_a_project(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["From", "To", "Length (m)", "Earliest", "Latest", "Priority"])
    book.active.append(["A", "B", 100, datetime.time(7, 30), 0.375, "Priority 2"])
    book.active.append(["B", "A", 100, None, datetime.timedelta(hours=25), "State road"])
    book.save(tmp_path / "streets.xlsx")
    clock = {"drive_speed": 30, "start_time": "06:00"}
    instance = read(tmp_path / "streets.xlsx", depots="A", fleet=clock)
    assert instance.windows == {0: (5400, 10800), 1: (0, 19 * 3600)}
    assert [street.priority for street in instance.streets] == [2, None]
    assert any('"State road", so that comes last' in note for note in instance.notes)
    for name in ("again.csv", "again.json"):
        write(instance, tmp_path / name)
        again = read(tmp_path / name, depots="A", fleet=clock)
        assert (again.windows, again.streets[0].priority) == (instance.windows, 2)


def test_columns_that_only_share_a_name_are_left_alone_but_a_bad_time_is_not(tmp_path):
    (path := tmp_path / "old.csv").write_text(
        "from,to,cost,latest,priority,only,speed\nA,B,1,2021-03-04,designated,yes,fast\n"
    )
    (street,) = read(path).streets
    assert (street.latest, street.priority, street.only, street.speed) == (None, None, (), None)
    path.write_text("from,to,cost,latest\nA,B,1,20\nB,C,1,soon\n")
    with pytest.raises(InputError, match='row 3, the column "latest" is "soon"'):
        read(path)


def test_a_stored_project_with_every_rule_of_time_and_vehicles_opens_whole():
    project = read_project(ROOT / "tests" / "fixtures" / "format-2-fleet.json")
    fleet = project.instance.fleet
    assert (fleet.deadline, fleet.start_time) == (((1, "6:00"),), "05:00")
    assert fleet.types == (VehicleType("van", "A", 1, shift=7200, fixed_cost=60, end="anywhere"),)
    assert (check(project.plan), project.plan.finished) == (240, {1: 1980})


@pytest.mark.parametrize(
    ("demand", "capacity", "carried"),
    [
        ("demand (t)", "capacity (kg)", 0.8),
        ("demand (kg)", "capacity (t)", 800_000),
        ("demand (l)", "capacity (litres)", 800),
        ("demand", "capacity (kg)", 800),
        ("other", "capacity (m)", 0.8),
        ("demand (kg)", "capacity (m3)", None),
        ("demand (t)", "capacity (tons)", 800),
        ("demand (lb)", "capacity (tons)", 1_600_000),
    ],
)
def test_a_capacity_is_read_in_the_unit_of_the_demands(tmp_path, demand, capacity, carried):
    (tmp_path / "lane.csv").write_text(f"from,to,length (km),{demand}\nA,B,1,2\n")
    lane, rows = read(tmp_path / "lane.csv", depots="A"), f"type,{capacity}\nvan,800"
    if carried:
        assert with_fleet_text(lane, rows).fleet.types[0].capacity == carried
    else:
        with pytest.raises(InputError, match="but the streets' demands are in"):
            with_fleet_text(lane, rows)


def test_a_table_replaces_a_projects_vehicle_counts_whatever_the_depots(town, tmp_path):
    write(replace(town, fleet=replace(town.fleet, vehicles=(1, 1))), tmp_path / "town.json")
    (tmp_path / "fleet.csv").write_text("type,count\nvan,2\n")
    fleet = read(tmp_path / "town.json", depots="B", fleet=tmp_path / "fleet.csv").fleet
    assert (fleet.vehicles, fleet.types) == (None, (VehicleType("van", "B", 2),))
