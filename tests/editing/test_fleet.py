from dataclasses import replace

from hgap.editing.fleet import enough_vehicles, with_drive_speed
from hgap.model import Fleet, Instance, Street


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
