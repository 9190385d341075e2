from dataclasses import replace

import pytest

from hgap.io.tables.fleet_rows import COLUMNS, fleet_rows, with_fleet_rows
from hgap.model import Fleet, InputError, Instance, Street
from hgap.model.fleet.vehicle_type import VehicleType

YARDS = Instance((Street("A", "B", 900),), ("A", "B"), length_unit="m", place_names={"A": "North"})
TYPES = (
    VehicleType('van, "small"', "A", 0, capacity=1.125, shift=27_000, end="anywhere", width=2),
    VehicleType("truck", "B", capacity=12_000, shift=100.5, fixed_cost=30, end="A", weight=18),
)


@pytest.mark.parametrize("speed", [None, 30])
def test_the_rows_read_back_as_the_types_that_they_spell(speed):
    instance = replace(YARDS, fleet=Fleet(types=TYPES, drive_speed=speed))
    rows = fleet_rows(instance)
    assert (rows[0]["depot"], rows[0]["shift"]) == ("North", "7:30" if speed else "27000")
    assert with_fleet_rows(instance, rows).fleet.types == TYPES
    assert with_fleet_rows(instance, [{}, {"type": " "}]).fleet.types == ()


def test_a_paste_may_bring_its_own_headers_in_another_order():
    pasted = [("Depot", "Type", "Capacity (t)"), ("north", "van", "3")]
    rows = [dict(zip(COLUMNS, row, strict=False)) for row in pasted]
    assert with_fleet_rows(YARDS, rows).fleet.types == (VehicleType("van", "A", capacity=3),)
    with pytest.raises(InputError, match="must be a depot"):
        with_fleet_rows(YARDS, rows[1:])


def test_a_paste_into_one_open_cell_is_spread_over_the_table():
    types = with_fleet_rows(YARDS, [{"type": "van\tA\t2\r\ntruck\tB\t\t9\n"}]).fleet.types
    assert types == (VehicleType("van", "A", 2), VehicleType("truck", "B", capacity=9))
