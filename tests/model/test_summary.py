from dataclasses import replace

from hgap.model import Fleet, Instance, Move, Plan, Street, VehicleType, drive
from hgap.model.check import violations
from hgap.model.summary import cost_line, plan_lines, total_figures, total_lines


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


def salted(**rules):
    """10 km out and back twice at 60 km/h, with a refill and a break between."""
    fleet = Fleet(drive_speed=60, passes=4, rate=40, unload_at=["A"], **rules)
    streets = [Street("A", "B", 10, priority=1)]
    town = Instance(streets, ["A"], 800, fleet=fleet, length_unit="km", load_unit="kg")
    trip = [Move("serve", 0), Move("serve", 0, False), Move("unload")]
    return Plan(town, (drive(town, "A", [*trip, Move("break"), *trip]),))


def test_a_winter_plan_is_told_in_lanes_salt_cycles_and_breaks():
    plan = salted(job="salt", cycle="1=2h", breaks="30min@25min-40min")
    assert cost_line(plan).endswith("40 min 00 s without its waits and breaks.")
    assert total_lines(plan)[0] == "Distance 40 km, of which 40 km is salted. Deadhead is 0%."
    assert plan_lines(plan) == [
        "Salted 40.0 lane-km, on 10 km of streets.",
        "Salt 1.6 t in all, with 2 refills.",
        "Longest cycles: 1 h 15 min for priority 1 (limit 2 h 00 min).",
        "Priorities are done: 1 after 1 h 15 min.",
        "Drivers take 1 break, 30 min in all, on 1 of 1 route.",
        "Vehicles wait 5 min in all, for breaks to begin.",
        "The routes make 2 U-turns, all of them at dead ends.",
    ]
    assert total_figures(plan) == {
        "duration": 4500,
        "makespan": 2400,
        "lane_distance": 40,
        "load": 1600,
        "unloads": 2,
        "cycles": {"1": 4500},
        "breaks_taken": 1,
    }


def test_a_cycle_that_is_too_long_is_said_to_be():
    plan = salted(cycle="1=1h", breaks="30min@20min-40min")
    assert "1 h 10 min for priority 1 (over its limit of 1 h 00 min)" in plan_lines(plan)[2]


def test_every_prioritys_cycle_is_told_and_the_u_turns_that_could_be_avoided():
    """A road of twelve blocks, with a false start that turns round at its first junction."""
    streets = [Street(str(i), str(i + 1), 1, priority=i + 1) for i in range(12)]
    fleet = Fleet(drive_speed=60, job="salt", cycle="1=1h")
    town = Instance(streets, ["0"], fleet=fleet, length_unit="km")
    moves = [
        Move("deadhead", 0),
        Move("deadhead", 0, False),
        *(Move("serve", i) for i in range(12)),
    ]
    moves += [Move("deadhead", i, False) for i in reversed(range(12))]
    lines = plan_lines(Plan(town, (drive(town, "0", moves),)))
    assert lines[1] == (
        "Longest cycles: 26 min for priority 1 (limit 1 h 00 min), "
        "26 min for priorities 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 and 12."
    )
    assert lines[-1] == "The routes make 3 U-turns, 2 of them at dead ends."


def test_it_says_why_no_route_takes_a_break():
    types = [VehicleType("van", "7")]
    plan = out_and_back(Street("7", "8", 10), types=types, breaks="5@15-25")
    assert plan_lines(plan)[-1] == "No route takes a break, since each is home by 25 km."


def test_without_the_rules_of_winter_nothing_is_added():
    plan = out_and_back(Street("7", "8", 10), types=[VehicleType("van", "7")])
    assert (plan_lines(plan), total_figures(plan)) == (["Routes by type: van 1."], {})
