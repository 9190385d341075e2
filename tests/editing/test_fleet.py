from dataclasses import replace

import pytest

from hgap.editing.fleet import enough_vehicles, side_effects, with_drive_speed
from hgap.model import Fleet, InputError, Instance, Street


def test_rules_keep_their_meaning_when_costs_turn_to_time_and_back():
    fleet = Fleet(shift=36_000, unload_cost=500, u_turn_cost=20)
    metres = Instance((), fleet=fleet, length_unit="m", turns=[(("A", "B", "C"), 30)])
    timed = with_drive_speed(metres, 36)
    assert (timed.fleet.shift, timed.fleet.unload_cost, timed.fleet.u_turn_cost) == (3600, 50, 2)
    assert timed.turns[0].cost == 3
    assert with_drive_speed(timed, 50).fleet.shift == 3600
    serving = replace(timed, fleet=replace(timed.fleet, serve_speed=9))
    assert with_drive_speed(serving, None) == metres


def test_the_first_vehicle_counts_can_carry_the_demand():
    streets = tuple(Street("A", "B", 1, 10) for _ in range(10))
    assert enough_vehicles(Instance(streets, ("A", "B"), 25)) == (3, 3)
    assert enough_vehicles(Instance(streets, ("A", "B"))) == (1, 1)


def school_run(**hours):
    fleet = Fleet(drive_speed=36, serve_speed=18, start_time="05:00")
    street = Street("A", "B", 100, name="School Lane", **hours)
    return Instance((street,), ("A",), fleet=fleet, length_unit="m")


def test_a_streets_hours_in_the_unit_of_the_costs_follow_the_speed():
    street = with_drive_speed(school_run(earliest=60, latest=600), None).streets[0]
    assert (street.earliest, street.latest) == (600, 6000)


def test_the_speed_stays_while_a_clock_time_needs_it():
    with pytest.raises(InputError, match='"07:30" in the hours of School Lane'):
        with_drive_speed(school_run(latest="07:30"), None)


def test_what_else_a_cleared_setting_changes_is_said():
    timed = school_run()
    (line,) = side_effects(timed, with_drive_speed(timed, None), "drive_speed")
    assert line == "That also cleared the serving speed, the start time."
    due = school_run(latest="07:30")
    cleared = replace(due, fleet=replace(due.fleet, start_time=None))
    (line,) = side_effects(due, cleared, "start_time")
    assert "means 7 h 30 min after the routes leave" in line
    assert side_effects(due, with_drive_speed(due, 50), "drive_speed") == []
    untimed = replace(due, fleet=Fleet())
    assert side_effects(untimed, with_drive_speed(untimed, 50), "drive_speed") == [line]
