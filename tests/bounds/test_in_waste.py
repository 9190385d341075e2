"""The bound under kerbs, stops, points, further loads, sites and weeks."""

import csv
from dataclasses import replace

import pytest

from hgap.bounds import bound
from hgap.io import read
from hgap.model import Fleet, Instance, Street, VehicleType
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import with_stops
from tests.rich_oracle import best_objective_value
from tests.support import DATA, needs_data
from tests.test_waste import tiny

AMPLE = 600
ONE_SIDE = Fleet(one_side=True)


def ring(*work, size=5, **fields):
    """Streets of length 1 round the depot 0, with no work but that given for the first few."""
    streets = [Street(str(i), str((i + 1) % size), 1, required=False) for i in range(size)]
    for index, given in enumerate(work):
        if isinstance(given, list):
            is_passed = any(not stop.is_point for stop in given)
            streets[index] = replace(with_stops(streets[index], given), required=is_passed)
        elif given:
            streets[index] = replace(streets[index], required=True, **given)
    return Instance(streets, ["0"], **fields)


def point(**fields):
    return Stop(listed=True, **fields)


def test_kerbs_that_face_one_way_are_served_in_one_round_and_others_need_a_way_back(method):
    right, left = {"demand_right": 1}, {"demand_left": 1}
    assert bound(ring(*[right] * 5, fleet=ONE_SIDE), time_limit=AMPLE) == 5
    # The street that faces the other way is driven there, back, and there again.
    assert bound(ring(right, right, left, right, right, fleet=ONE_SIDE), time_limit=AMPLE) == 7
    assert bound(ring(left, left, right, left, left, fleet=ONE_SIDE), time_limit=AMPLE) == 7


def test_the_far_kerb_of_a_one_way_street_takes_another_round(method):
    lane = {"one_way": True, "demand_right": 1}
    instance = ring(lane | {"demand_left": 1}, *[lane] * 4, fleet=ONE_SIDE)
    assert bound(instance, time_limit=AMPLE) == 10


def test_each_part_of_a_dead_end_s_kerb_has_a_drive_back_and_a_u_turn():
    spur = with_stops(Street("A", "B", 3), [Stop(demand=4, side="right")] * 3)
    instance = Instance([spur], ["A"], 5, fleet=Fleet(one_side=True, u_turn_cost=10))
    assert bound(instance) == 3 * (6 + 10)


@pytest.mark.parametrize(
    ("rules", "cost"),
    [
        ({}, 120 + 60),
        ({"minimise": "distance"}, 2),
        ({"minimise": "money", "cost_per_hour": 60}, 3),
    ],
)
def test_the_time_at_stops_costs_what_is_minimised(rules, cost):
    spur = with_stops(Street("A", "B", 1), [Stop(), Stop(service_time=30), point()])
    fleet = Fleet(drive_speed=60, stop_time="15 s", **rules)
    assert bound(Instance([spur], ["A"], fleet=fleet, length_unit="km")) == cost


def test_the_time_at_stops_fills_shifts(method):
    stops = [Stop(service_time=10)]
    assert bound(ring({}, stops, stops, stops, fleet=Fleet(shift=16)), time_limit=AMPLE) == 43


def test_points_at_junctions_are_reached_and_load_vehicles(method):
    points = [point(at="2", demand=2), point(at="3", demand=2), point(at="0", demand=2)]
    assert bound(ring(stops=points), time_limit=AMPLE) == 5
    assert bound(ring(stops=points, capacity=2), time_limit=AMPLE) == 8
    assert bound(ring(stops=points[2:]), time_limit=AMPLE) == 0


def test_a_point_at_a_dead_end_excuses_no_u_turn():
    spur = Street("A", "B", 3, required=False)
    assert bound(Instance([spur], ["A"], stops=[point(at="B")], fleet=Fleet(u_turn_cost=10))) == 16


def test_points_share_a_drive_along_their_street_with_each_other_and_its_stops(method):
    right, left = point(side="right"), point(side="left")
    assert bound(ring({}, {}, [right, right, left]), time_limit=AMPLE) == 5
    assert bound(ring({}, {}, [right, Stop(side="right")], fleet=ONE_SIDE), time_limit=AMPLE) == 5
    assert bound(ring({}, {}, [left, Stop(side="right")], fleet=ONE_SIDE), time_limit=AMPLE) == 6


def test_each_load_counts_where_it_is_the_tightest(method):
    heavy, bulky = {"demand": 5}, {"demands": {"volume": 5}}
    instance = ring(heavy, heavy, {}, bulky, bulky, capacity=5, capacities={"volume": 5})
    # Each route takes one of each, or else goes to the end of one street and back.
    assert bound(instance, time_limit=AMPLE) == 2 + 2 + 5
    assert bound(replace(instance, capacities=()), time_limit=AMPLE) == 2 + 5


def test_a_further_load_alone_calls_for_the_quickest_site_and_for_vehicles():
    streets = [Street("A", "B", 1, demands={"glass": 3}, passes=4)]
    fleet = Fleet(unload_cost=50, sites=[("A", 7, 0, 100), ("B", None)])
    assert bound(Instance(streets, ["A"], capacities={"glass": 6}, fleet=fleet)) == 4 + 2 * 7
    types = [VehicleType("van", "A", capacities={"glass": 6}, fixed_cost=100)]
    assert bound(Instance(streets, ["A"], fleet=Fleet(types=types))) == 4 + 2 * 100


def test_a_week_adds_up_its_visits_and_what_builds_up(method):
    week = Fleet(week="Mon-Fri")
    twice = {"demand": 1, "visits": 2}
    assert bound(ring({}, {}, twice, capacity=1, fleet=week), time_limit=AMPLE) == 10
    daily = replace(week, demand_per_day=True)
    once = {"demand": 1}
    assert bound(ring({}, once, {}, once, capacity=7, fleet=daily), time_limit=AMPLE) == 8


def test_a_further_visit_that_is_cheaper_than_a_deadhead_may_take_its_place():
    lanes = [Street(*ends, 10, one_way=True) for ends in ("AB", "BA")]
    lanes[0] = replace(lanes[0], days="Mon+Tue")
    lanes[1] = replace(lanes[1], days="Mon|Mon+Tue", service_cost=1)
    assert bound(Instance(lanes, ["A"], fleet=Fleet(week="Mon-Tue"))) == 22


@pytest.mark.slow
@pytest.mark.parametrize("method", ["simplex", "first order"], indirect=True)
def test_no_bound_passes_the_optimum(method):
    bounded = reached = 0
    for seed in range(100, 160):
        instance = tiny(seed)
        instance = replace(instance, fleet=replace(instance.fleet, objective="total"))
        if sum(instance.item_passes) <= 4 and (best := best_objective_value(instance)):
            value = bound(instance, time_limit=AMPLE)
            assert value <= best[-1] + 1e-4, seed
            bounded, reached = bounded + 1, reached + (value > best[-1] - 1e-4)
    assert reached > 0.5 * bounded > 8


@needs_data
@pytest.mark.parametrize(("file", "gap"), [("BHW6.dat", 0), ("mgval_0.25_10D.dat", 1)])
def test_public_instances_with_points(file, gap, few_nodes):
    with (DATA / "nearp/reference.csv").open() as rows:
        best = int(dict(csv.reader(rows))[file])
    assert best * (1 - gap / 100) <= bound(read(DATA / "nearp" / file), time_limit=AMPLE) <= best
