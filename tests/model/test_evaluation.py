"""Distance, duration, cost and money of one route, worked out by hand."""

import pickle
from dataclasses import replace

import pytest

from hgap.model import (
    Fleet,
    InputError,
    Instance,
    InvalidPlanError,
    Move,
    NoPlanError,
    Plan,
    Street,
    VehicleType,
    check,
    drive,
)
from hgap.model.check import violations
from hgap.model.costing import costing, route_cost
from hgap.model.evaluation import Eval
from hgap.model.feasibility import require_plannable
from hgap.model.rules import RULES
from hgap.model.tasks import Task, Window

LANE = Street("A", "B", 1000, 1, name="Mill Lane")
OUT_AND_BACK = (Move("serve", 0), Move("deadhead", 0, False), Move("unload"))
RATES = {"cost_per_km": 2, "cost_per_hour": 36, "cost_per_day": 7, "co2_per_km": 0.5}
VAN = VehicleType("van", "A")


def lane(street=LANE, unit="m", **rules):
    return Instance([street], ["A"], length_unit=unit, fleet=Fleet(**rules))


def driven(instance, moves=OUT_AND_BACK[:2]):
    return Plan(instance, (drive(instance, "A", moves, instance.vehicle_types[0].name),))


def with_everything(**rules):
    """It waits 50 s, serves for 200 + 240, turns for 20, drives 100 and unloads for 60."""
    van = replace(VAN, fixed_cost=1000, drive_speed=36, serve_speed=18)
    street = replace(LANE, service_time="4 min", earliest=50)
    instance = lane(street, types=[van], u_turn_cost=20, unload_cost=60, **RATES, **rules)
    return driven(instance, OUT_AND_BACK)


@pytest.mark.parametrize(
    ("minimise", "costs"),
    [
        (None, [1440, 120, 60]),
        ("time", [1440, 120, 60]),
        ("distance", [2000, 1000, 0]),
        ("money", [1013.9, 3.2, 0.6]),
    ],
)
def test_only_the_cost_depends_on_what_is_minimised(minimise, costs):
    plan = with_everything(minimise=minimise)
    assert [step.cost for step in plan.routes[0].steps] == costs
    assert plan.evals == (
        (
            Eval(1000, 490, 50, costs[0], 7 + 2 + 4.9, 0.5),
            Eval(1000, 120, 0, costs[1], 3.2, 0.5),
            Eval(0, 60, 0, costs[2], 0.6, 0),
        ),
    )
    assert plan.totals == plan.route_totals[0] == Eval(2000, 670, 50, check(plan), 17.7, 1)
    assert (plan.duration, plan.makespan, plan.money, plan.co2) == (670, 620, 17.7, 1)
    assert plan.deadhead_share == 0.5
    assert plan.timetables[0] == ((50, 50, 490), (0, 510, 610), (0, 610, 670))
    assert pickle.loads(pickle.dumps(plan)) == plan


@pytest.mark.parametrize(
    ("minimise", "cost", "is_duration"),
    [(None, 1200 + 30 + 20 + 1000, True), ("distance", 2220, False), ("money", 7 + 4, False)],
)
def test_without_speeds_a_duration_is_a_length(minimise, cost, is_duration):
    street = replace(LANE, service_cost=1200, service_time=30)
    instance = lane(street, u_turn_cost=20, cost_per_km=2, cost_per_day=7, minimise=minimise)
    plan = driven(instance)
    assert (check(plan), plan.distance, plan.duration, plan.money) == (cost, 2000, 2250, 11)
    assert costing(instance, instance.vehicle_types[0]).cost_is_duration == is_duration
    assert not instance.cost_is_distance


def test_rates_are_per_km_in_any_unit():
    plan = driven(lane(replace(LANE, cost=5), "mi", cost_per_km=1, co2_per_km=2))
    assert (plan.money, plan.co2) == (16.09344, 32.18688)


def test_a_plan_without_routes_has_no_figures():
    plan = Plan(lane(**RATES, drive_speed=36), ())
    assert (plan.totals, plan.makespan, plan.deadhead_share) == (Eval(0, 0, 0, 0, 0, 0), 0, 0)


@pytest.mark.parametrize(
    ("by_type", "for_all", "seconds"),
    [
        ({}, {"drive_speed": 36}, (100, 100)),
        ({"drive_speed": 18}, {"drive_speed": 36}, (200, 200)),
        ({"drive_speed": 18}, {"serve_speed": 9}, (400, 200)),
        ({"serve_speed": 4}, {"drive_speed": 36, "serve_speed": 9}, (900, 100)),
    ],
)
def test_a_speed_is_the_types_or_else_the_fleets(by_type, for_all, seconds):
    plan = driven(lane(types=[replace(VAN, **by_type)], **for_all))
    assert tuple(step.duration for step in plan.evals[0]) == seconds


def test_types_that_cost_alike_share_a_costing():
    types = [
        VAN,
        replace(VAN, name="hired", cost_per_day=90),
        replace(VAN, name="slow", cost_per_km=0),
    ]
    by_time = lane(types=types, drive_speed=36, **RATES)
    by_money = replace(by_time, fleet=replace(by_time.fleet, minimise="money"))
    assert (len(by_time.costings), len(by_money.costings)) == (1, 2)
    assert [route_cost(by_time, vehicle) for vehicle in types] == [0, 0, 0]
    assert [route_cost(by_money, vehicle) for vehicle in types] == [7, 90, 7]
    assert by_money.drive_costs == (1,)


def test_rules_expand_streets_into_tasks():
    streets = [
        replace(LANE, both_sides=True, service_time="1 min", priority=1, earliest=10, days="Tue"),
        Street("B", "C", 5, required=False),
        Street("C", "A", 5, 3, one_way=True, both_sides=True, route="North"),
        Street("C", "A", 5, 3, closed=True),
        Street("C", "B", 5, 4),
    ]
    fleet = Fleet(drive_speed=36, deadline={1: 900}, week="Mon-Tue")
    side = Task(0, (0,), 1, 60, Window(10, 900), 1, (("Tue",),))
    either_day = (("Mon",), ("Tue",))
    assert Instance(streets, ["A"], length_unit="m", fleet=fleet).tasks == (
        side,
        side._replace(arcs=(1,)),
        Task(2, (4,), 3, patterns=either_day, pin="North"),
        Task(4, (8, 9), 4, patterns=either_day),
    )


@pytest.mark.parametrize("minimise", ["distance", "time", "money"])
def test_a_shift_is_a_duration_whatever_is_minimised(minimise):
    rules = {"drive_speed": 36, "minimise": minimise, **RATES}
    assert not violations(driven(lane(shift=200, **rules)))
    late = driven(lane(shift=140, **rules))
    assert violations(late) == ["Route 1 is 60 s over the shift: 3 min against 2 min."]
    with pytest.raises(InvalidPlanError, match=r" 200( s)?, over the shift of 140"):
        check(late)


@pytest.mark.parametrize("week", ["", "Mon"])
@pytest.mark.parametrize("minimise", ["distance", "money"])
def test_shifts_are_held_to_the_quickest_types_time_of_serving(minimise, week):
    def fleet(shift):
        quick = VehicleType("quick", "A", 1, drive_speed=36, shift=shift)
        slow = VehicleType("slow", "A", 1, drive_speed=1, shift=shift)
        absent = VehicleType("absent", "A", 0, drive_speed=360)
        street = replace(LANE, service_time=20)
        return lane(street, types=[quick, slow, absent], minimise=minimise, week=week, **RATES)

    require_plannable(fleet(60))
    with pytest.raises(NoPlanError, match=r"shifts add up to .* alone takes 2 min"):
        require_plannable(fleet(59))


def test_a_window_must_hold_the_service_time():
    street = replace(LANE, service_time=20, latest=119)
    with pytest.raises(NoPlanError, match=r"Mill Lane .* serving it takes 2 min"):
        require_plannable(lane(street, drive_speed=36, minimise="money", **RATES))
    require_plannable(lane(replace(street, latest=120), drive_speed=36, minimise="distance"))


@pytest.mark.parametrize(
    ("instance", "cause"),
    [
        (lane(minimise="time"), "Minimising time needs a driving speed"),
        (lane(minimise="money", cost_per_km=0, co2_per_km=1), "Minimising money needs a rate"),
        (lane(cost_per_hour=30), "A cost per hour needs a driving speed"),
        (lane(types=[replace(VAN, cost_per_hour=30)]), "A cost per hour needs a driving speed"),
        (lane(unit="", cost_per_km=1), "A cost per km needs streets of known length"),
        (lane(unit="", co2_per_km=1), "CO2 per km needs streets of known length"),
        (
            lane(types=[replace(VAN, drive_speed=30), VehicleType("lorry", "A")]),
            "No driving speed is given for lorry at depot A, but van at depot A has a speed",
        ),
        (lane(types=[replace(VAN, serve_speed=9)]), "No driving speed is given for van"),
        (lane(replace(LANE, service_time="1:30"), drive_speed=9), "or minutes and seconds"),
    ],
)
def test_a_setting_that_lacks_another_is_refused_by_planning_and_by_costing(instance, cause):
    for attempt in (require_plannable, driven):
        with pytest.raises(InputError, match=cause):
            attempt(instance)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Fleet(minimise="fuel"), "must be distance or time or money"),
        (lambda: Fleet(cost_per_km=-1), "The cost per km is -1"),
        (lambda: Fleet(currency="a\nb"), "The currency must be a short label"),
        (lambda: Fleet(serve_speed=9, types=[VAN]), "A serving speed needs a driving speed"),
        (lambda: replace(VAN, drive_speed=0), "of van at depot A must be above 0"),
        (lambda: replace(LANE, service_time=-1), "Mill Lane: the service time is -1"),
        (lambda: lane(unit="", types=[replace(VAN, drive_speed=9)]), "streets of known length"),
    ],
)
def test_a_senseless_value_is_refused_at_once(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_a_type_without_rates_beside_others_gets_a_note():
    instance = lane(types=[replace(VAN, cost_per_km=1), VehicleType("lorry", "A")])
    (note,) = (note for rule in RULES for note in rule.notes(instance))
    assert note.startswith("No rate is given for lorry,")


def test_a_street_out_of_reach_is_named_where_only_the_types_have_driving_speeds():
    island = Street("X", "Y", 5, name="Isle Road")
    instance = lane(serve_speed=9, types=[replace(VAN, drive_speed=30)])
    with pytest.raises(NoPlanError, match="No depot can reach Isle Road"):
        require_plannable(replace(instance, streets=[LANE, island]))
