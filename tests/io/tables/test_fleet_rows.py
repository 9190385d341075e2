from dataclasses import replace

import pytest

from hgap.io.tables.fleet_rows import COLUMNS, fleet_rows, with_fleet_rows, with_types_of
from hgap.io.tables.fleet_table import with_fleet_table
from hgap.model import Fleet, InputError, Instance, Street
from hgap.model.fleet.vehicle_type import VehicleType

YARDS = Instance((Street("A", "B", 900),), ("A", "B"), length_unit="m", place_names={"A": "North"})
TYPES = (
    VehicleType('van, "small"', "A", 0, capacity=1.125, shift=27_000, end="anywhere", width=2),
    VehicleType("truck", "B", capacity=12_000, shift=100.5, fixed_cost=30, end="A", weight=18),
)


def types_of(instance, rows):
    return with_fleet_rows(instance, rows).instance.fleet.types


@pytest.mark.parametrize("speed", [None, 30])
def test_the_rows_read_back_as_the_types_that_they_show(speed):
    instance = replace(YARDS, fleet=Fleet(types=TYPES, drive_speed=speed))
    rows = fleet_rows(instance)
    assert (rows[0]["depot"], rows[0]["shift"]) == ("North", "7:30" if speed else "27000")
    bare = replace(instance, fleet=Fleet(drive_speed=speed))
    assert types_of(bare, [{name: row[name] for name in COLUMNS} for row in rows]) == TYPES
    assert types_of(instance, [{}, {"type": " "}]) == ()


def test_a_paste_may_bring_its_headers_in_another_order():
    pasted = [("Depot", "Type", "Capacity (t)"), ("north", "van", "3")]
    rows = [dict(zip(COLUMNS, row, strict=False)) for row in pasted]
    assert types_of(YARDS, rows) == (VehicleType("van", "A", capacity=3),)
    with pytest.raises(InputError, match="must be a depot"):
        with_fleet_rows(YARDS, rows[1:])


def test_a_paste_into_one_open_cell_is_spread_over_the_table():
    types = types_of(YARDS, [{"type": "van\tA\t2\r\ntruck\tB\t\t9\n"}])
    assert types == (VehicleType("van", "A", 2), VehicleType("truck", "B", capacity=9))


IN_MILES = replace(
    YARDS,
    streets=(Street("A", "B", 900, 5),),
    load_unit="kg",
    shown_in_miles=True,
    fleet=Fleet(drive_speed=30),
)


def test_with_miles_the_cells_are_in_mph_feet_pounds_and_tons():
    typed = {"capacity": "1000", "weight": "10", "height": "12.5", "drive_speed": "25"}
    typed |= {"cost_per_km": "1.609344", "co2_per_km": "2", "cost_per_hour": "40"}
    edited, notes = with_fleet_rows(IN_MILES, [{"type": "van", "depot": "A"} | typed])
    (van,) = edited.fleet.types
    stored = [453.59237, 9.0718474, 3.81, 40.2336, 1, 0.90718474 / 1.609344, 40]
    assert [getattr(van, name) for name in typed] == pytest.approx(stored, rel=1e-12)
    assert (typed.items() <= fleet_rows(edited)[0].items(), notes, edited.notes) == (True, [], ())


def test_an_edit_of_one_cell_leaves_every_digit_of_the_others():
    van = VehicleType("van", "A", capacity=1000, weight=7.5, height=3, drive_speed=50, co2_per_km=1)
    instance = replace(IN_MILES, fleet=Fleet(types=(van,)))
    (row,) = fleet_rows(instance)
    assert (row["capacity"], row["drive_speed"]) == ("2204.62", "31.0686")
    assert types_of(instance, [{**row, "count": "2"}]) == (replace(van, count=2),)


def test_clearing_the_last_speed_in_the_table_turns_its_shifts_and_the_fleets_into_lengths():
    van = VehicleType("van", "A", shift=27_000, fixed_cost=30, drive_speed=36)
    timed = replace(YARDS, fleet=Fleet(types=(van,), u_turn_cost=5))
    untimed = with_fleet_rows(timed, [{**fleet_rows(timed)[0], "drive_speed": ""}]).instance
    in_metres = VehicleType("van", "A", shift=270_000, fixed_cost=300)
    assert untimed.fleet == Fleet(types=(in_metres,), u_turn_cost=50)
    (row,) = fleet_rows(untimed)
    assert with_fleet_rows(untimed, [{**row, "drive_speed": "36"}]).instance == timed
    (retyped,) = types_of(untimed, [{**row, "drive_speed": "36", "shift": "2:00"}])
    assert (retyped.shift, retyped.fixed_cost) == (7200, 30)


def test_a_depot_that_has_only_a_number_goes_by_its_street():
    van = VehicleType("van", "7", end="9")
    town = Instance([Street("7", "9", 900, name="Mill Lane")], ["7", "9"], fleet=Fleet(types=[van]))
    (row,) = fleet_rows(town)
    assert (row["depot"], row["end"]) == ("Mill Lane (7)", "Mill Lane (9)")
    for depot in (row["depot"], "7", "mill lane depot (7)"):
        assert types_of(town, [{**row, "depot": depot}]) == (van,)
    with pytest.raises(InputError, match=r'must be a depot: "Mill Lane \(7\)"'):
        types_of(town, [{**row, "depot": "Mill Lane"}])


def test_a_files_unread_column_is_told_at_once_and_forgotten_once_it_is_read(tmp_path):
    (path := tmp_path / "fleet.csv").write_text("type,depot,cost_per_hour\nvan,A,30\n")
    first, (note,) = with_types_of(YARDS, with_fleet_table(YARDS, path))
    assert '"cost_per_hour" was not read' in note
    timed = replace(first, fleet=replace(first.fleet, drive_speed=30))
    second, notes = with_types_of(timed, with_fleet_table(timed, path))
    assert (second.has_rates, notes, note in second.notes) == (True, [], False)


def test_with_miles_fuel_is_shown_and_typed_in_miles_a_gallon():
    van = VehicleType("van", "A", fuel_per_km=3.785411784 / 1.609344 / 4)
    fleet = Fleet(types=[van])
    streets = [Street("A", "B", 1)]
    instance = Instance(streets, ["A"], fleet=fleet, length_unit="mi", shown_in_miles=True)
    (row,) = fleet_rows(instance)
    assert row["fuel_per_km"] == "4"
    (typed,) = with_fleet_rows(instance, [{**row, "fuel_per_km": "8"}]).instance.fleet.types
    assert typed.fuel_per_km == pytest.approx(van.fuel_per_km / 2)
