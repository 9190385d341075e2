"""Advice, the baseline and moves by hand keep durations and money apart."""

from dataclasses import replace

from hgap.model import Fleet, Instance, Move, Params, Plan, Settings, Street, VehicleType, drive
from hgap.model.check import violations
from hgap.planning.advice import remedies
from hgap.planning.baseline import baseline
from hgap.planning.by_hand import moved

BRIEF = Settings(params=Params(ni=20, nr=0), threads=1)
STREETS = [Street("A", end, 1000, 1, service_time="100 s", route=end) for end in "BC"]
"""At 36 km/h, each takes 300 s there and back."""


def in_money(streets=STREETS, **rules):
    rates = {"cost_per_km": 2, "cost_per_hour": 36, "cost_per_day": 10}
    fleet = Fleet(drive_speed=36, minimise="money", **rates, **rules)
    return Instance(streets, ["A"], fleet=fleet, length_unit="m")


def test_advice_gives_the_shift_in_time():
    instance = in_money([replace(s, route="") for s in STREETS], shift=300, vehicles=(1,))
    more, longer = remedies(instance, BRIEF)
    assert (more.text, more.plan.cost) == (
        "The work needs at most 2 vehicles, 1 more than the fleet has.",
        2 * (10 + 4 + 3),
    )
    assert longer.text.endswith("needs a shift of at most 10 min.")
    assert (longer.plan.instance.fleet.shift, longer.plan.cost) == (600, 10 + 8 + 6)


def test_a_baseline_over_the_shift_is_costed_in_money_and_over_in_time():
    result = baseline(in_money(shift=240), BRIEF)
    assert result.plan.cost == 2 * (10 + 4 + 3)
    assert "Route B is 60 s over the shift: 5 min against 4 min." in result.notes


def test_a_street_moved_by_hand_takes_the_speed_and_rates_of_its_new_vehicle():
    types = [VehicleType("van", "A"), VehicleType("cart", "A", drive_speed=9, cost_per_km=0)]
    instance = in_money([replace(s, route="") for s in STREETS], types=types)
    routes = [
        drive(instance, "A", [Move("serve", street), Move("deadhead", street, False)], vehicle.name)
        for street, vehicle in enumerate(types)
    ]
    plan = moved(Plan(instance, tuple(routes)), [0], 1)
    assert not violations(plan)
    assert (plan.duration, plan.cost) == (2 * 900, 10 + 18)
