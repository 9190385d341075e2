from dataclasses import replace

from hgap.model import Fleet, Instance, Move, Plan, Street, drive
from hgap.model.summary import plan_lines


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
