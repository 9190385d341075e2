"""The rules of waste in the model. A block has four sides of 100, and its depot at A."""

import pickle
from dataclasses import replace

import pytest

from hgap import Fleet, InputError, Instance, Params, Plan, Street, VehicleType, check, solve
from hgap.model import InvalidPlanError, Move, Step, Stop, drive
from hgap.model.roads.street import kerb_demands, turned, with_stops
from hgap.model.rules import rule_notes
from hgap.model.rules.further_loads import loads_along
from hgap.model.stops import calls, unserved

BRIEF = Params(ni=100)
ROUND = [Move("deadhead", index) for index in range(4)]


def block(stops=(), *, first=None, capacity=None, capacities=(), points=(), **fleet):
    streets = [Street(a, b, 100, required=False) for a, b in ("AB", "BC", "CD", "DA")]
    street = with_stops(replace(streets[0], name="Mill Lane", **first or {}), stops)
    streets[0] = replace(street, required=bool(first) or any(not s.is_point for s in stops))
    fields = {"capacities": capacities, "stops": points, "length_unit": "m"}
    return Instance(streets, ["A"], capacity, fleet=Fleet(**fleet), **fields)


def bins(*sides, demand=1, **fields):
    return [
        Stop(number=n, side=side, along=n / 10, demand=demand, source=f"row {n + 1}", **fields)
        for n, side in enumerate(sides, 1)
    ]


def plan_of(instance, *moves):
    return Plan(instance, (drive(instance, "A", moves),))


def served(plan):
    steps = (step for route in plan.routes for step in route.steps)
    return [(step.start, step.end, step.demand) for step in steps if step.action == "serve"]


def best(instance):
    return solve(instance, BRIEF, threads=1).plan


@pytest.mark.parametrize(("drive_on", "ends"), [("right", ("B", "A")), ("left", ("A", "B"))])
def test_a_kerb_is_served_from_its_own_side_and_an_empty_one_not_at_all(drive_on, ends):
    plan = best(block(bins("left", "left"), one_side=True, drive_on=drive_on))
    assert (served(plan), plan.cost) == ([(*ends, 2)], 200)


def test_the_far_kerb_of_a_one_way_street_is_a_second_pass_the_same_way():
    instance = block(bins("left", "right", "right"), first={"one_way": True}, one_side=True)
    assert (sorted(served(plan := best(instance))), plan.cost) == (
        [("A", "B", 1), ("A", "B", 2)],
        800,
    )
    assert "far kerb of 1 one-way street: Mill Lane" in " ".join(rule_notes(instance))


def test_demands_by_kerb_add_up_unless_vehicles_collect_on_one_side():
    kerbs = {"demand": 4, "demand_left": 1, "demand_right": 3, "demands": {"volume": 8}}
    assert [(t.demand, t.demands) for t in block(first=kerbs).tasks] == [(8, (8,))]
    tasks = block(first=kerbs, one_side=True).tasks
    assert [(t.arcs, t.demand, t.demands) for t in tasks] == [((0,), 6, (6,)), ((1,), 2, (2,))]


def test_a_note_says_where_the_kerbs_may_be_counted_twice():
    kerbs = {"demand_left": 1, "demand_right": 3}
    assert rule_notes(block(first=kerbs)) == []
    assert "equals the two kerbs' together" in rule_notes(block(first=kerbs | {"demand": 4}))[0]
    assert "Each pass loads both kerbs'" in rule_notes(block(first=kerbs, both_sides=True))[0]


def test_stops_weigh_the_same_however_many_passes_there_are():
    for passes in (1, 2, 3, 4):
        instance = block(bins("left", "right", "right", ""), first={"passes": passes})
        assert (len(instance.tasks), sum(task.demand for task in instance.tasks)) == (passes, 4)


def test_a_street_that_is_turned_round_keeps_its_stops_where_they_are():
    street = turned(block(bins("left", "left", "right"), first={"demand_left": 5}).streets[0])
    assert [(s.side, s.along) for s in street.stops] == [
        ("right", 0.9),
        ("right", 0.8),
        ("left", 0.7),
    ]
    assert kerb_demands(street) == (1, 7)


def test_a_demand_that_is_set_for_the_street_is_shared_among_its_stops():
    street = with_stops(Street("A", "B", 9), [Stop(demand=1), Stop(demand=3)])
    assert street.demand == 4
    assert [stop.demand for stop in replace(street, demand=10).stops] == [2.5, 7.5]


@pytest.mark.parametrize("limits", [{"capacity": 10}, {"capacities": {"volume": 5}}])
def test_more_stops_than_a_vehicle_carries_are_served_in_parts(limits):
    plan = best(block(bins(*["left"] * 5, demand=4, demands={"volume": 2}), **limits))
    assert sorted(demand for *_, demand in served(plan)) == [4, 8, 8]
    assert sorted(call.stop.number for call in calls(plan)) == [1, 2, 3, 4, 5]


def test_a_part_cannot_stand_in_for_another():
    instance = block(bins("left", "left", demand=6), capacity=10, unload_cost=1)
    trip = Move("serve", 0), Move("deadhead", 0, False), Move("unload")
    with pytest.raises(InvalidPlanError, match="Some of the work on Mill Lane is not served"):
        check(plan_of(instance, *trip, *trip))
    assert check(plan_of(instance, *trip, Move("serve", 0, part=1), *trip[1:])) == 402


def test_each_stop_takes_its_own_time_or_the_fleets_and_is_met_in_turn():
    stops = [*bins("left", "right"), Stop(number=3, along=0.5, service_time="1 min")]
    instance = block(stops, drive_speed=36, serve_speed=3.6, stop_time="20 s")
    plan = plan_of(instance, Move("deadhead", 0), Move("serve", 0, False))
    assert check(plan) == 10 + 100 + 100
    assert [(call.stop.number, call.time) for call in calls(plan)] == [(3, 60), (2, 150), (1, 180)]


def test_the_time_at_stops_is_no_distance():
    instance = block(bins("left"), stop_time="20 s")
    assert best(instance).cost == 200
    assert "time at stops was not counted" in " ".join(rule_notes(instance))


def test_a_visit_is_no_turn_and_excuses_none():
    instance = block(points=[Stop(at="B", service_time=3)], u_turn_cost=50)
    there_and_back = plan_of(instance, ROUND[0], Move.visit(0), Move("deadhead", 0, False))
    assert check(there_and_back) == best(instance).cost == 253
    assert check(plan_of(instance, ROUND[0], Move.visit(0), *ROUND[1:])) == 403
    assert best(replace(instance, fleet=Fleet(no_u_turns=True))).cost == 403


def test_a_point_with_many_ways_to_it_is_met_by_the_best():
    """Of the five roads into X, only the last lets a vehicle go on for nothing."""
    streets = [Street("A", "X", 10 + n, required=False, one_way=True) for n in range(4)]
    streets += [Street(*ends, 9, required=False, one_way=True) for ends in ("AB", "BX", "XA")]
    turns = [(("A", "X", "A"), 50)]
    assert best(Instance(streets, ["A"], turns=turns, stops=[Stop(at="X")])).cost == 27


def test_a_point_on_a_street_is_met_from_its_own_kerb():
    instance = block([Stop(listed=True, side="left", name="School")], one_side=True)
    back = Move("deadhead", 0, False)
    assert check(plan_of(instance, ROUND[0], back, Move.visit(0))) == best(instance).cost == 200
    with pytest.raises(InvalidPlanError, match="visits School from across the street"):
        check(plan_of(instance, ROUND[0], Move.visit(0), back))
    with pytest.raises(InvalidPlanError, match="School lies on Mill Lane, which it has not just"):
        check(plan_of(instance, Move.visit(0)))


def test_points_on_one_street_are_met_in_turn_or_it_is_driven_again():
    near, far = (Stop(listed=True, number=n, along=n / 3, name=f"Shop {n}") for n in (1, 2))
    instance = block([near, far], first={"one_way": True})
    serve, *home = Move("serve", 0), *ROUND[1:]
    assert [route.points for route in best(instance).routes] == [[0, 1]]
    with pytest.raises(InvalidPlanError, match="has passed Shop 1 on its way to Shop 2"):
        check(plan_of(instance, serve, Move.visit(1), Move.visit(0), *home))
    hours = [replace(near, earliest=300), replace(far, latest=200)]
    assert best(block(hours, first={"one_way": True})).cost == 800


def test_stops_beyond_a_point_come_after_its_visit():
    school = Stop(number=9, along=0.15, listed=True, service_time=60)
    instance = block([*bins("left", "left"), school])
    plan = plan_of(instance, Move("serve", 0), Move.visit(0), Move("deadhead", 0, False))
    assert [call.time for call in calls(plan) if call.stop is not school] == [10, 80]


def test_a_stop_with_hours_or_days_is_a_point_beside_its_streets_other_stops():
    school = Stop(name="School", demand=5, earliest=150, days="Mon+Thu")
    plan = best(block([*bins("left"), school], week="Mon-Fri"))
    assert (plan.cost, sorted(r.day for r in plan.routes if r.points)) == (400, ["Mon", "Thu"])
    assert min(call.time for call in calls(plan) if call.stop is school) >= 150


def test_a_point_may_be_for_one_type():
    types = [VehicleType("van", "A"), VehicleType("crane", "A", fixed_cost=9)]
    instance = block(points=[Stop(at="C", only="crane", name="Bottle bank")], types=types)
    assert [(route.vehicle, route.cost) for route in best(instance).routes] == [("crane", 409)]
    by_van = drive(instance, "A", [*ROUND[:2], Move.visit(0), *ROUND[2:]], "van")
    with pytest.raises(InvalidPlanError, match="Bottle bank is only for crane"):
        check(Plan(instance, (by_van,)))


def test_unloading_empties_every_load_and_is_needed_for_any():
    points = [Stop(at=at, demands={"glass": 3}) for at in "BC"]
    instance = block(points=points, capacities={"glass": 5}, unload_at=["B"])
    route = best(instance).routes[0]
    assert sum(r.unloads for r in best(instance).routes) == 2
    assert max(loads_along(instance, route)) == (3,)
    with pytest.raises(InvalidPlanError, match="is 1 over the capacity for glass: 6 against 5"):
        check(plan_of(instance, ROUND[0], Move.visit(0), ROUND[1], Move.visit(1), *ROUND[2:]))


def test_the_papers_method_keeps_stops_and_adds_up_a_load_with_no_capacity():
    paper, stops = Params(method="hgap", ni=1), bins("left", "right", demands={"volume": 2})
    assert solve(block(stops, capacity=1, stop_time=5), paper).plan.cost == 410
    with pytest.raises(InputError, match="cannot plan with several loads"):
        solve(block(stops, capacities={"volume": 3}), paper)


def test_a_vehicle_waits_for_a_site_or_takes_a_dearer_one_that_is_open():
    plan = best(block(bins("left"), sites=[("B", 7, 500, None)]))
    assert (plan.cost, plan.duration) == (207, 607)
    plan = best(block(bins("left"), sites=[("B", 7, 500, None), ("C", 1)], shift=450))
    assert (plan.cost, plan.duration) == (401, 401)


def test_a_site_that_has_closed_is_named():
    instance = block(bins("left"), sites=[("A", 7, None, 210)])
    moves = Move("serve", 0), *ROUND[1:], Move("unload")
    with pytest.raises(InvalidPlanError, match="197 m late: it closes at 210 m"):
        check(plan_of(instance, *moves))


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (block(bins("left", demand=12), capacity=10), r"Stop 1 \(row 2\) needs 12, but a vehicle"),
        (
            block(bins("left", demands={"volume": 3}), capacities={"volume": 2}),
            r"Stop 1 \(row 2\) needs 3 of volume, but a vehicle carries 2",
        ),
        (
            block(
                bins("left", "left", demands={"volume": 3}), capacities={"volume": 4}, vehicles=[1]
            ),
            "The fleet carries 4 of volume, but the work needs 6",
        ),
        (block(bins("left"), sites=[("C", 9, None, 205)]), "before it closes at 205 m"),
        (block(bins("left"), sites=[("C", 9, 300, 305)]), "but a call there takes 9 m"),
        (
            block(points=[Stop(at="C", name="Skip", latest=150)]),
            "No vehicle can finish Skip in time",
        ),
        (block(points=[Stop(at="C", only="bus")], types=[VehicleType("van", "A")]), "has only van"),
        (block(bins("left", service_time="1:30")), "could be hours and minutes"),
    ],
)
def test_what_cannot_be_done_is_named_before_the_search(instance, message):
    with pytest.raises(InputError, match=message):
        best(instance)


def test_stops_out_of_reach_are_refused_or_else_counted_and_named():
    island = with_stops(Street("X", "Y", 50), bins("left", "right", demand=20))
    instance = block(bins("left"))
    points = [Stop(at="X", name="Boathouse", demand=5, listed=True), Stop(name="Far away")]
    instance = replace(instance, streets=(*instance.streets, island), stops=points, load_unit="kg")
    with pytest.raises(InputError, match=r"in 1 street with 2 stops \(40 kg\)"):
        best(instance)
    result = solve(skipping := replace(instance, skip_unreachable=True), BRIEF)
    assert "out of reach: 3 stops (45 kg): Stop 1 (row 2), Stop 2 (row 3), Boathouse." in "".join(
        result.notes
    )
    assert (len([*calls(result.plan)]), len(unserved(skipping))) == (1, 4)


def test_a_step_still_has_nine_fields_and_keeps_its_part():
    instance = block(bins("left", "right", demands={"volume": 2}), one_side=True)
    step = plan_of(instance, Move("serve", 0, False, 1)).routes[0].steps[0]
    assert (len(step), isinstance(step, Step), step.part, step.demands) == (9, True, 1, (2,))
    assert pickle.loads(pickle.dumps(step)) == step == step._replace(u_turn=False) != Step(*step)
