"""Edits to where junctions and streets lie."""

from dataclasses import replace

import pytest

from hgap.editing import changes, drawing
from hgap.model import Fleet, InputError, Instance, Street


def sketch(*points, geographic=False):
    """Click the points in turn on an empty canvas. Their ids are 1, 2, 3 and so on."""
    instance, last = Instance((), geographic=geographic), None
    for point in points:
        instance, junction = drawing.add_junction(instance, point)
        instance = drawing.add_street(instance, last, junction) if last else instance
        last = junction
    return instance


def rows(instance):
    return [(s.tail, s.head, s.cost, s.demand) for s in instance.streets]


CORNER = sketch((0, 0), (300, 0), (300, 400))


def test_a_new_street_costs_its_drawn_length():
    assert rows(drawing.add_street(CORNER, "3", "1")) == [
        ("1", "2", 300, 300),
        ("2", "3", 400, 400),
        ("3", "1", 500, 500),
    ]


def test_on_a_map_it_costs_metres():
    # A hundredth of a degree of longitude is 1,113 m at the equator, and 558 m at 60 degrees.
    assert sketch((10, 60), (10.01, 60), geographic=True).streets[0].cost == 558


def test_a_new_street_is_in_the_unit_of_the_others():
    picture = sketch(*[(1000 * i, 0) for i in range(6)])
    miles = changes.change_streets(picture, range(5), cost=0.5, demand=8)
    assert rows(drawing.add_street(miles, "1", "4"))[-1] == ("1", "4", 1.5, 8)


def test_a_drawn_cost_follows_a_move_and_a_typed_one_stays():
    typed = changes.change_streets(CORNER, [1], cost=7)
    moved = drawing.move_junction(typed, "2", (0, 150))
    assert moved.coordinates["2"] == (0, 150)
    assert rows(moved) == [("1", "2", 150, 150), ("2", "3", 7, 7)]


def test_a_junction_stays_on_the_globe():
    with pytest.raises(InputError, match="off the globe"):
        drawing.move_junction(sketch((10, 60), geographic=True), "1", (10, 95))


def test_splitting_shares_the_amounts_and_the_bends():
    bent = Street("A", "B", 0.3, 40, service_cost=8, one_way=True, shape=((10, 0), (10, 20)))
    instance = Instance((bent,), coordinates={"A": (0, 0), "B": (20, 20)})
    split, junction = drawing.split_street(instance, 0, (12, 5))
    assert split.coordinates[junction] == (10, 5)
    assert split.streets == (
        Street("A", "1", 0.112, 15, service_cost=3, one_way=True, shape=((10, 0),)),
        Street("1", "B", 0.188, 25, service_cost=5, one_way=True, shape=((10, 20),)),
    )


@pytest.mark.parametrize(
    ("time", "seconds"), [(120, [30, 90]), ("2 min", [30, 90]), (None, [0, 0])]
)
def test_the_pieces_of_a_street_share_its_service_time(time, seconds):
    street, ends = Street("A", "B", 400, service_time=time), {"A": (0, 0), "B": (400, 0)}
    fleet = Fleet(drive_speed=9)
    instance = Instance([street], coordinates=ends, fleet=fleet, length_unit="m")
    split, _ = drawing.split_street(instance, 0, (100, 0))
    assert [task.service_time for task in split.tasks] == seconds


def test_merging_joins_streets_and_adds_up_vehicles():
    gap = sketch((0, 0), (300, 0), (300, 400), (0, 10))
    gap = replace(gap, depots=("4", "2", "1"), fleet=Fleet(vehicles=(1, 5, 2), unload_at=("4",)))
    ring = drawing.merge_junctions(gap, "4", "1")
    assert rows(ring)[-1] == ("3", "1", 500, 500)
    assert list(ring.junctions) == ["1", "2", "3"]
    assert (ring.depots, ring.fleet) == (("1", "2"), Fleet(vehicles=(3, 5), unload_at=("1",)))


def test_merging_the_ends_of_a_street_leaves_no_loop():
    assert rows(drawing.merge_junctions(CORNER, "2", "1")) == [("1", "3", 500, 500)]


def test_deleting_a_junction_takes_its_streets_depot_and_site():
    fleet = Fleet(vehicles=(4, 1), unload_at=("2",))
    left = drawing.delete_junctions(replace(CORNER, depots=("2", "3"), fleet=fleet), ["2"])
    assert left == Instance((), ("3",), fleet=Fleet(vehicles=(1,)), coordinates={"3": (300, 400)})


def test_deleting_a_street_leaves_no_stray_junction():
    assert list(drawing.delete_streets(CORNER, [0]).junctions) == ["2", "3"]


def test_a_typed_junction_gets_a_place_of_its_own():
    typed = [Street("3", "X", 1), Street("3", "Y", 1), Street("P", "Q", 1)]
    grown = drawing.set_streets(CORNER, [*CORNER.streets, *typed])
    assert len(set(grown.coordinates.values())) == len(grown.junctions) == 7


def test_a_layout_is_pinned_once_and_noted():
    layout = {"A": (0, 0), "B": (1, 0)}
    placed = drawing.with_positions(Instance((Street("A", "B", 1),)), layout)
    assert (placed.coordinates, placed.notes) == (layout, (drawing.LAID_OUT,))
    assert drawing.with_positions(placed, {}) is placed
