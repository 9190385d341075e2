"""The network's tables: good cells are taken, and a bad one is named and loses nothing."""

import pytest

from hgap.model import Fleet, Instance, Street
from hgap.ui.network import rows

BENT = Street("007", "B", 3, 3, shape=((1, 1), (2, 1)), attributes={"class": "main"})
TOWN = Instance(
    (BENT, Street("B", "C", 4, 4, service_cost=6, name="=1+1")),
    ("007",),
    coordinates={"007": (0, 0), "B": (3, 0), "C": (3, 4), "alone": (9, 9)},
)


def edit(cells=None, added=(), deleted=()):
    changes = {"edited_rows": cells or {}, "added_rows": added, "deleted_rows": deleted}
    return rows.with_street_rows(TOWN, rows.edited_rows(rows.street_rows(TOWN), changes))


def test_untouched_tables_give_the_same_network():
    assert edit() == (TOWN, [])
    assert rows.with_junction_rows(TOWN, rows.junction_rows(TOWN)) == (TOWN, [])


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ({"cost": -2.0}, "the cost is -2, but"),
        ({"cost": None}, "the cost is empty"),
        ({"demand": 1e300}, "the demand is"),
        ({"service_cost": -1}, "the service cost is -1"),
        ({"to": " "}, "“to” is empty"),
    ],
)
def test_a_bad_cell_is_named_and_other_rows_are_taken(cell, words):
    edited, (fault,) = edit({0: cell, 1: {"cost": 9}})
    assert fault.startswith(f"Street 1: {words}")
    assert (edited.streets[0], edited.streets[1].cost) == (BENT, 9)


def test_a_new_row_waits_until_it_is_complete():
    assert edit(added=[{"required": True}]) == (TOWN, [])
    edited, (fault,) = edit(added=[{"from": "C", "to": "D"}])
    assert edited == TOWN
    assert fault.startswith("New row: the cost is empty")
    edited, faults = edit(added=[{"from": "C ", "to": "D", "cost": 5}])
    assert (edited.streets[2], faults) == (Street("C", "D", 5, 5), [])


def test_a_shape_belongs_to_its_two_ends():
    assert edit({0: {"from": "B", "to": "007"}})[0].streets[0].shape == ((2, 1), (1, 1))
    assert edit({0: {"to": "C"}})[0].streets[0].shape == ()


def test_deleting_rows_keeps_depots_and_lone_junctions():
    edited, _ = edit(deleted=[0, 1])
    assert (edited.streets, edited.depots) == ((), ("007",))
    assert list(edited.junctions) == ["007", "alone"]


def test_junction_rows_move_and_mark():
    table = rows.junction_rows(TOWN)
    table[1] |= {"x": None, "depot": True}
    table[2] |= {"y": 8, "site": True}
    edited, (fault,) = rows.with_junction_rows(TOWN, table)
    assert fault.startswith("Junction B needs two numbers")
    assert (edited.depots, edited.sites, edited.streets[1].cost) == (("007", "B"), ("C",), 8)


def test_with_miles_rows_are_in_feet_and_pounds_and_only_what_is_typed_changes():
    streets = (Street("A", "B", 100, 7), Street("B", "C", 33.3, 1))
    town = Instance(streets, length_unit="m", load_unit="kg", shown_in_miles=True)
    first, second = rows.street_rows(town)
    assert (first["cost"], first["demand"]) == (328.084, 15.4324)
    edited, faults = rows.with_street_rows(town, [first, {**second, "cost": 1000, "demand": 100}])
    assert (edited.streets, faults) == ((streets[0], Street("B", "C", 304.8, 45.359237)), [])


def test_a_service_time_is_typed_with_its_unit_and_a_bad_one_is_named():
    town = Instance((Street("A", "B", 100),), length_unit="m", fleet=Fleet(drive_speed=30))
    (row,) = rows.street_rows(town)
    edited, _ = rows.with_street_rows(town, [{**row, "service_time": "1.5 min"}])
    assert edited.service_times == {0: 90}
    assert rows.street_rows(edited)[0]["service_time"] == "1 min 30 s"
    kept, (fault,) = rows.with_street_rows(edited, [{**row, "service_time": "soon"}])
    assert (kept, 'the service time is "soon"' in fault) == (edited, True)
