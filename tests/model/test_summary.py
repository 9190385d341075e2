from dataclasses import replace

from hgap.model import Fleet, Instance, Move, Plan, Street, VehicleType, drive
from hgap.model.check import violations
from hgap.model.summary import cost_line, plan_lines


def test_in_a_week_a_priority_is_done_on_the_last_day_that_serves_it():
    """At 60 km/h, a kilometre takes a minute."""
    streets = [Street("A", "B", 30, priority=1), Street("A", "C", 14, priority=1)]
    fleet = Fleet(week="Mon-Fri", drive_speed=60, start_time="06:00")
    town = Instance(streets, ["A"], fleet=fleet, length_unit="km")

    def said(*days):
        moves = ([Move("serve", index), Move("deadhead", index, False)] for index in range(2))
        routes = (replace(drive(town, "A", m), day=d) for m, d in zip(moves, days, strict=True))
        return plan_lines(Plan(town, tuple(routes)))[-1]

    assert said("Thu", "Mon") == "Priorities are done: 1 on Thu at 06:30."
    assert (
        said("Mon", "Thu") == "Priorities are done: 1 on Thu at 06:14 (by 06:30 on earlier days)."
    )


def out_and_back(street, **rules):
    town = Instance([street], ["7"], fleet=Fleet(**rules), length_unit="km")
    moves = [Move("serve", 0), Move("deadhead", 0, False)]
    return Plan(town, (drive(town, "7", moves, "van"),))


def test_the_cost_line_has_its_unit_and_says_that_the_longest_route_has_no_waits():
    street, van = Street("7", "8", 10, earliest="1 h"), VehicleType("van", "7", fixed_cost=3)
    plan = out_and_back(street, types=[van], drive_speed=60, minimise="distance")
    assert cost_line(plan) == (
        "Cost 23 km in 1 route, the longest 20 min 00 s without its waits. "
        "Of that cost, 3 km is fixed costs."
    )


def test_a_message_calls_a_depot_by_its_street():
    types = [VehicleType("van", "7", count=0), VehicleType("cart", "7")]
    plan = out_and_back(Street("7", "8", 10, name="Mill Lane"), types=types)
    assert violations(plan) == ["Mill Lane depot has 0 vehicles of the type van, but 1 route."]
