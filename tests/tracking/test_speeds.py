"""A lap of the ring is 6 km. The two streets at its depot are left out."""

from dataclasses import replace

import pytest

from hgap.model import Plan, Route, VehicleType
from hgap.tracking.driven import Driven
from hgap.tracking.speeds import offered_speeds, shown_speeds, with_speeds
from tests.planning.rest.ring import ring
from tests.tracking.test_tally import drove

SERVING, DRIVING = "s0 s1 s2 s3 s4 s5", "d0 d1 d2 d3 d4 d5"


def offered(instance, made, plan=None, **routes):
    speeds = offered_speeds(instance, shown_speeds(instance, Driven(made, routes), plan))
    return {group: pytest.approx(tuple(pair)) for group, pair in speeds.items()}


def test_serving_and_driving_each_have_their_speed():
    made = drove("a", SERVING, each=200) + drove("a", DRIVING, start=1200, each=80)
    assert offered(ring(drive_speed=None), made) == {"": (45, 18)}


def test_a_speed_of_which_the_logs_say_nothing_stays():
    assert offered(ring(), drove("a", SERVING, each=200)) == {"": (36, 18)}
    assert offered(ring(), drove("a", "s1")) == {}


@pytest.mark.parametrize(("halt", "speed"), [(100, 28.8), (1800, 36)])
def test_a_short_halt_slows_the_speed_and_a_break_does_not(halt, speed):
    made = drove("a", "s0 s1 s2") + drove("a", "s3 s4 s5", start=300 + halt)
    assert offered(ring(), made) == {"": (36, speed)}


def test_a_plan_at_these_speeds_takes_as_long_with_its_service_times_and_limits():
    """Of 800 s, 200 s are service and 300 s the slow street, which leaves 300 s for 3 km."""
    instance = ring(streets={1: {"service_time": 200}, 2: {"speed": 12}}, drive_speed=50)
    assert offered(instance, drove("a", SERVING, each=200)) == {"": (50, 36)}


def test_in_miles_a_speed_is_a_round_tenth():
    instance = replace(ring(), shown_in_miles=True)
    assert offered(instance, drove("a", SERVING)) == {"": (36, 22.4 * 1.609344)}


def test_a_type_with_speeds_of_its_own_gets_those_of_its_own_vehicles():
    types = VehicleType("van", "A", drive_speed=60), VehicleType("truck", "A")
    plan = Plan(ring(types=types), tuple(Route("A", (), vehicle=one.name) for one in types))
    driven = Driven(drove("a", SERVING) + drove("b", SERVING, each=400), {"a": 1, "b": 2})
    speeds = offered_speeds(plan.instance, shown_speeds(plan.instance, driven, plan))
    fleet = with_speeds(plan.instance, speeds).instance.fleet
    assert [fleet.speeds_of(vehicle) for vehicle in fleet.types] == [(60, 36), (36, 9)]
