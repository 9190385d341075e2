"""Edits to depots, sites and street values, and their history."""

from dataclasses import replace

import pytest

from hgap.editing import changes
from hgap.model import Fleet, InputError, Instance, Street

LINE = Instance(
    (
        Street("A", "B", 3, 3, attributes={"class": "main"}),
        Street(
            "C", "B", 4, 0, required=False, shape=((1, 1), (2, 2)), attributes={"class": "lane"}
        ),
        Street("C", "D", 5, 5),
    ),
    ("A", "D"),
    fleet=Fleet(vehicles=(2, 0)),
)


def flags(instance, name):
    return [getattr(street, name) for street in instance.streets]


def test_vehicle_counts_stay_with_their_depots():
    added = changes.toggle_depot(LINE, "B")
    assert (added.depots, added.fleet.vehicles) == (("A", "D", "B"), (2, 0, 2))
    removed = changes.toggle_depot(added, "A")
    assert (removed.depots, removed.fleet.vehicles) == (("D", "B"), (0, 2))


def test_a_depot_after_none_gets_one_vehicle():
    assert changes.toggle_depot(changes.set_depots(LINE, []), "C").fleet.vehicles == (1,)


def test_an_unlimited_fleet_stays_unlimited():
    assert changes.toggle_depot(replace(LINE, fleet=Fleet()), "B").fleet.vehicles is None


def test_a_site_toggles():
    once = changes.toggle_site(LINE, "C")
    assert once.fleet.unload_at == ("C",)
    assert changes.toggle_site(once, "C") == LINE


def test_a_mixed_selection_is_switched_on_and_then_off():
    on = changes.toggle_streets(LINE, [0, 1], "required")
    assert flags(on, "required") == [True, True, True]
    assert flags(changes.toggle_streets(on, [0, 1], "required"), "required") == [False, False, True]


def test_demand_follows_cost_where_capacity_is_length_served():
    assert flags(changes.change_streets(LINE, [0], cost=7), "demand") == [7, 0, 5]
    assert flags(changes.change_streets(LINE, [1], required=True), "demand") == [3, 4, 5]


def test_demands_that_were_given_stay():
    given = changes.change_streets(LINE, [2], demand=1)
    edited = changes.change_streets(given, [0, 1], cost=7, required=True)
    assert flags(edited, "demand") == [3, 0, 1]


def test_a_negative_cost_is_refused_by_name():
    with pytest.raises(InputError, match="A-B: the cost is -1"):
        changes.change_streets(LINE, [0], cost=-1)


def test_reversing_keeps_the_shape_on_the_ground():
    street = changes.reverse_streets(LINE, [1]).streets[1]
    assert (street.tail, street.shape, street.head) == ("B", ((2, 2), (1, 1)), "C")


@pytest.mark.parametrize(("index", "ends"), [(0, "AB"), (1, "BC")])
def test_three_clicks_go_through_both_directions_and_back(index, ends):
    instance, seen = LINE, []
    for _ in range(3):
        instance = changes.cycle_direction(instance, index)
        street = instance.streets[index]
        seen.append(street.tail + street.head if street.one_way else "two-way")
    assert seen == [ends, ends[::-1], "two-way"]


def test_a_bare_loop_has_one_direction():
    once = changes.cycle_direction(Instance((Street("A", "A", 1),)), 0)
    assert flags(once, "one_way") == [True]
    assert flags(changes.cycle_direction(once, 0), "one_way") == [False]


def test_requiring_by_attribute():
    groups = changes.streets_by_attribute(LINE)
    assert groups == {"class": {"main": [0], "lane": [1], "": [2]}}
    assert flags(changes.require_only(LINE, groups["class"]["lane"]), "required") == [0, 1, 0]
