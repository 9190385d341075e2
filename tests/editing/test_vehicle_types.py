"""No edit of a depot or of a name loses a vehicle type, or the streets that it alone may enter."""

from dataclasses import replace

import pytest

from hgap.editing import changes, drawing, vehicle_types
from hgap.editing.matching import carried_plan
from hgap.model import Fleet, InputError, Instance, Move, Plan, Street, drive
from hgap.model.fleet.vehicle_type import VehicleType

TRUCK, VAN = VehicleType("truck", "A", 2, capacity=9), VehicleType("van", "C", 1, capacity=3)
STREETS = (Street("A", "B", 1), Street("B", "C", 1, only=("Van",)))
TOWN = Instance(STREETS, ("A", "C"), fleet=Fleet(types=(TRUCK, VAN)))


def with_types(instance, *types):
    return replace(instance, fleet=Fleet(types=types))


def test_a_depots_types_wait_for_the_next_depot():
    removed = changes.toggle_depot(TOWN, "C")
    assert vehicle_types.without_a_depot(removed) == [VAN]
    assert vehicle_types.without_a_depot(drawing.delete_junctions(TOWN, ["C"])) == [VAN]
    assert changes.toggle_depot(removed, "C") == TOWN
    assert changes.toggle_depot(removed, "B").fleet.types == (TRUCK, replace(VAN, depot="B"))
    assert vehicle_types.without_waiting_types(removed).fleet.types == (TRUCK,)


def test_a_further_depot_gets_the_types_of_the_first_and_a_closed_one_takes_its_own():
    assert changes.toggle_depot(TOWN, "B").fleet.types == (TRUCK, VAN, replace(TRUCK, depot="B"))
    assert changes.set_depots(TOWN, ["A"]).fleet.types == (TRUCK,)


def test_moved_types_join_their_like_but_no_mere_namesake():
    like = changes.toggle_depot(with_types(TOWN, TRUCK, replace(TRUCK, depot="C", count=3)), "C")
    assert vehicle_types.moved_to(like, "A").fleet.types == (replace(TRUCK, count=5),)
    unlike = with_types(like, TRUCK, replace(VAN, name="Truck"))
    with pytest.raises(InputError, match="two different types"):
        vehicle_types.moved_to(unlike, "A")


def renamed(instance, row, name):
    types = list(instance.fleet.types)
    types[row] = replace(types[row], name=name)
    return vehicle_types.with_names_followed(instance, with_types(instance, *types))


def test_a_renamed_type_keeps_its_streets_and_its_routes():
    assert renamed(TOWN, 1, "mini").streets[1].only == ("mini",)
    assert renamed(TOWN, 0, "lorry").streets == STREETS
    moves = [Move("serve", 1, False), Move("serve", 0, False)]
    moves += [Move("deadhead", 0), Move("deadhead", 1)]
    plan = Plan(TOWN, (drive(TOWN, "C", moves, vehicle="van"),))
    assert carried_plan(plan, renamed(TOWN, 1, "mini")).routes[0].vehicle == "mini"


def test_a_type_at_two_depots_is_renamed_one_row_at_a_time():
    half = renamed(with_types(TOWN, replace(VAN, depot="A"), VAN), 0, "mini")
    assert half.streets[1].only == ("Van", "mini")
    assert renamed(half, 1, "mini").streets[1].only == ("mini",)


def test_a_rename_opens_no_street_to_another_type():
    assert renamed(TOWN, 1, "truck").streets == STREETS
