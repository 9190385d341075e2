"""Visits, kerbs, parts and further loads in the solution CSV, out and in."""

import csv
from dataclasses import replace

import pytest

from hgap.io import read_plan, to_bytes, write
from hgap.io.earlier_plan import read_earlier
from hgap.model import Fleet, Instance, InvalidPlanError, Move, Plan, Stop, Street, check, drive
from hgap.model.roads.street import with_stops
from tests.io.saving import saved
from tests.support import ROOT
from tests.waste_town import COSTS, FARM, PLAN, SKIP, TOWN, household

TABLE = ROOT / "tests" / "fixtures" / "plan-4.csv"


def columns_of(plan):
    rows = csv.reader(to_bytes(plan, ".csv").decode().splitlines())
    return {header: ",".join(cells) for header, *cells in zip(*rows, strict=True)}


def without(*headers):
    rows = list(csv.reader(TABLE.read_text().splitlines()))
    kept = [place for place, header in enumerate(rows[0]) if header not in headers]
    return "\n".join(",".join(row[place] for place in kept) for row in rows)


def one_route(instance, *moves):
    return Plan(instance, (drive(instance, "A", moves),))


def test_each_rule_adds_its_column():
    columns = columns_of(PLAN)
    assert list(columns)[-5:] == ["time", "point", "side", "part", "load:volume"]
    assert columns["cost"] == ",".join(map(str, COSTS))
    assert columns["street"] == "1,,,2,,2,1,1,,1"
    assert columns["point"] == ",2,,,1,,,,,"
    assert columns["side"] == "left,left,,left,,right,right,left,,"
    assert columns["part"] == "1,,,,,,3,2,,"
    assert columns["load:volume"] == "2,3,0,1,1,2,2,3,0,0"
    assert columns["name"].split(",")[1:5:3] == ["Hill School", "'=Skip"]


@pytest.mark.parametrize(
    ("rules", "ways", "added"),
    [
        ({}, "+.", []),
        ({"both_sides": True}, "+-", []),
        ({"one_side": True}, "+-", ["side"]),
        ({"passes": 3}, "+-+.", ["part"]),
    ],
)
def test_a_column_is_there_only_when_it_says_something(tmp_path, rules, ways, added):
    stops = [Stop(side="right", demand=1), Stop(side="left", demand=2)]
    lane = Instance([with_stops(Street("A", "B", 1), stops)], ["A"], fleet=Fleet(**rules))
    moves = [Move("serve", 0, way == "+", part) for part, way in enumerate(ways.strip("."))]
    plan = one_route(lane, *moves, *[Move("deadhead", 0, False)] * ways.count("."))
    assert list(columns_of(plan))[11:] == added
    assert read_plan(lane, saved(tmp_path, to_bytes(plan, ".csv"))) == plan


@pytest.mark.parametrize("reader", [read_plan, read_earlier])
def test_a_stored_table_reads_back(reader):
    assert reader(TOWN, TABLE) == PLAN


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.json"])
def test_a_written_plan_reads_back(tmp_path, name):
    write(PLAN, tmp_path / name)
    assert read_plan(TOWN, tmp_path / name) == PLAN


@pytest.mark.parametrize(
    "headers",
    [("part",), ("part", "side"), ("part", "side", "cost", "demand", "load", "load:volume")],
)
def test_the_parts_are_found_from_what_a_table_does_say(tmp_path, headers):
    assert read_plan(TOWN, saved(tmp_path, without(*headers))) == PLAN


def test_the_stated_demand_tells_a_one_way_streets_kerbs_apart(tmp_path):
    ring = Street("A", "A", 1, one_way=True, demand_left=2, demand_right=3)
    town = Instance([ring], ["A"], fleet=Fleet(one_side=True))
    text = "route,depot,street,from,to,action,demand\n1,A,1,A,A,serve,2\n1,A,1,A,A,serve,3\n"
    assert columns_of(read_plan(town, saved(tmp_path, text)))["side"] == "left,right"


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        (
            "160,,left,,1",
            "160,,left,,5",
            "row 5 of the plan: its load:volume is 5, but should be 1",
        ),
        ("160,,left,,1", "160,,left,,x", 'the load:volume "x" is not a number'),
        ("load:volume", "load:glass", "its load:glass is 2, but nothing has such a load"),
        ("160,,left", "160,,right", "step 4: it serves the right kerb of Mill Lane from across"),
        ("160,,left", "160,,north", 'the side "north" is not left or right'),
        ("50,2,left", "50,2,right", r"Hill School \(row 6\) has no work on the right kerb"),
        (",right,3", ",left,3", "part 3 of Elm Street is on the right kerb"),
        (",right,3", ",right,4", 'Elm Street has no part "4". Its last is 3'),
        ("170,1,", "170,3,", 'there is no point "3". The last is 2'),
        ("170,1,", "170,,", "a visit needs the number of its point"),
        (",C,C,visit", ",C,A,visit", "a visit must start and end at one junction"),
    ],
)
def test_a_wrong_cell_is_named(tmp_path, old, new, rule):
    with pytest.raises(InvalidPlanError, match=rule):
        check(read_plan(TOWN, saved(tmp_path, TABLE.read_text().replace(old, new))))


def test_a_visit_to_another_point_is_named_before_the_loads_that_follow_from_it(tmp_path):
    with pytest.raises(InvalidPlanError, match=r"step 5: Hill School .* lies on Elm Street"):
        check(read_plan(TOWN, saved(tmp_path, TABLE.read_text().replace("170,1,", "170,2,"))))


def test_a_kerb_that_is_served_twice_does_not_pass_for_the_other(tmp_path):
    ring = Street("A", "A", 1, one_way=True, demand_left=2, demand_right=2)
    town = Instance([ring], ["A"], fleet=Fleet(one_side=True))
    text = "route,depot,street,from,to,action,side\n" + "1,A,1,A,A,serve,right\n" * 2
    with pytest.raises(InvalidPlanError, match="The left kerb of A-A is not served"):
        check(read_plan(town, saved(tmp_path, text)))


@pytest.mark.parametrize("reader", [read_plan, read_earlier])
@pytest.mark.parametrize("rules", [{"one_side": True}, {"both_sides": True}])
def test_a_loop_is_read_back_the_way_round_that_its_kerbs_need(tmp_path, reader, rules):
    stops = [Stop(side="right", demand=1), Stop(side="left", demand=1)]
    stops.append(Stop(side="left", listed=True))
    loop = Instance([with_stops(Street("A", "A", 1), stops)], ["A"], fleet=Fleet(**rules))
    plan = one_route(loop, Move("serve", 0, False, 1), Move.visit(0), Move("serve", 0))
    assert reader(loop, saved(tmp_path, to_bytes(plan, ".csv"))) == plan


def visited(town):
    return [town.points[point].name for point in read_earlier(town, TABLE).routes[0].points]


def test_an_earlier_table_finds_its_points_by_name_and_place_once_they_are_numbered_afresh():
    crate = replace(SKIP, name="Crate")
    town = replace(TOWN, stops=(crate, replace(SKIP, number=2), FARM))
    assert visited(town) == ["Hill School", "=Skip"]
    assert visited(replace(TOWN, stops=(replace(SKIP, at="B"),))) == ["Hill School"]
    assert visited(replace(TOWN, stops=())) == ["Hill School"]


def test_an_earlier_table_finds_a_street_with_stops_on_a_map_with_new_ids(tmp_path):
    def lane(ids):
        street = with_stops(Street(*ids, 100, name="Lane"), [household(1, 0.5, "left", 1)])
        fleet, places = Fleet(drive_speed=36, stop_time=7), {ids[0]: (0, 0), ids[1]: (0.001, 0)}
        return Instance([street], ids[:1], fleet=fleet, coordinates=places, geographic=True)

    write(one_route(lane("AB"), Move("serve", 0), Move("deadhead", 0, False)), tmp_path / "a.csv")
    assert read_earlier(lane("XY"), tmp_path / "a.csv").routes[0].streets == [0]
