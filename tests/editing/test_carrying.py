from dataclasses import replace
from itertools import pairwise

import pytest

from hgap import io
from hgap.editing import changes, drawing
from hgap.editing.carrying import carry_over
from hgap.io.options import ReadOptions
from hgap.model import Fleet, InputError, Instance, Street
from tests.io.selection.towns import geojson

READ = Instance(tuple(Street(a, b, 5, 5) for a, b in ("AB", "BC", "CA")), length_unit="km")
WITH_SALT = replace(READ, streets=tuple(Street(a, b, 5, 9) for a, b in ("DA", "AB", "BC", "CA")))


def test_rules_and_edits_go_over_to_a_file_with_a_new_row_and_a_new_column():
    fleet = Fleet(vehicles=(2, 3), unload_at=("B",), drive_speed=30)
    edited = replace(READ, depots=("C", "A"), fleet=fleet, skip_unreachable=True)
    edited = changes.change_streets(edited, [0], required=False)
    edited = changes.change_streets(changes.reverse_streets(edited, [1]), [1], one_way=True, cost=6)
    edited = drawing.delete_streets(edited, [2])
    carried = carry_over(READ, edited, WITH_SALT)
    assert carried.streets == (
        Street("D", "A", 5, 9),
        Street("A", "B", 5, 9, required=False),
        Street("C", "B", 6, 9, one_way=True),
    )
    assert (carried.depots, carried.fleet, carried.skip_unreachable) == (("C", "A"), fleet, True)
    assert not carried.notes


def test_what_the_user_left_alone_follows_the_file():
    fresh = replace(WITH_SALT, depots=("D",), capacity=7, fleet=Fleet(shift=50))
    read = replace(READ, depots=("A",), capacity=5)
    assert carry_over(read, read, fresh) == fresh


def test_a_street_that_was_cut_in_two_stays_whole_and_the_loss_is_noted():
    placed = drawing.with_positions(READ, {"A": (0, 0), "B": (4, 0), "C": (0, 4)})
    edited, junction = drawing.split_street(placed, 0, (2, 0))
    fleet = Fleet(vehicles=(4, 2))
    carried = carry_over(READ, replace(edited, depots=(junction, "B"), fleet=fleet), WITH_SALT)
    assert carried.streets == WITH_SALT.streets
    assert (carried.depots, carried.fleet.vehicles) == (("B",), (2,))
    assert "3 changes of yours could not be carried over" in carried.notes[0]


def test_on_a_map_junctions_go_by_position():
    west, east = (10, 50), (10.01, 50)
    read = Instance((Street("1", "2", 5, 5),), coordinates={"1": west, "2": east}, geographic=True)
    fresh = replace(read, streets=(Street("2", "1", 5, 5),), coordinates={"2": west, "1": east})
    edited = changes.change_streets(replace(read, depots=("1",)), [0], one_way=True)
    carried = carry_over(read, edited, fresh)
    assert (carried.depots, carried.streets) == (("2",), (Street("2", "1", 5, 5, one_way=True),))


def test_of_two_streets_between_two_junctions_the_right_one_is_edited():
    main, crescent = Street("A", "B", 1, 1, name="Main"), Street("A", "B", 5, 5, name="Crescent")
    read, fresh = Instance((main, crescent)), Instance((replace(crescent, demand=50), main))
    assert carry_over(read, drawing.delete_streets(read, [0]), fresh).streets == fresh.streets[:1]
    skipped = carry_over(read, changes.change_streets(read, [0], required=False), fresh)
    assert [street.required for street in skipped.streets] == [True, False]


def test_a_one_way_street_keeps_its_way_when_the_file_swaps_its_ends():
    edited = changes.change_streets(READ, [1], one_way=True)
    fresh = changes.reverse_streets(READ, [1])
    assert carry_over(READ, edited, fresh).streets[1] == Street("B", "C", 5, 5, one_way=True)


def test_lengths_follow_a_new_unit():
    edited = changes.change_streets(
        replace(READ, capacity=10, fleet=Fleet(shift=20)), [0], cost=1.5
    )
    in_metres = tuple(replace(street, cost=5000, demand=5000) for street in READ.streets)
    carried = carry_over(READ, edited, Instance(in_metres, length_unit="m"))
    assert (carried.streets[0].cost, carried.capacity, carried.fleet.shift) == (1500, 10000, 20000)


def test_a_moved_junction_goes_back_with_its_lengths_and_is_noted():
    read = replace(READ, coordinates={"A": (0, 0), "B": (5, 0), "C": (0, 5)})
    carried = carry_over(read, drawing.move_junction(read, "B", (9, 0)), read)
    assert carried == read
    assert "1 change of yours" in carried.notes[0]


def test_a_streets_priority_hours_and_days_go_over():
    rules = {
        "priority": 1,
        "earliest": 2,
        "latest": 30,
        "speed": 20,
        "visits": 2,
        "days": "Mon+Thu",
    }
    edited = changes.change_streets(READ, [0], **rules, only=("van",))
    carried = carry_over(READ, edited, WITH_SALT)
    assert carried.streets[1] == Street("A", "B", 5, 9, **rules, only=("van",))
    assert carried.notes == ()


def test_demands_from_stops_stay_shared_and_a_lists_columns_go_over():
    listed = changes.change_streets(READ, [0], attributes={"Round": "North"}, demand=3)
    edited = replace(listed, passes_share_demand=True, load_unit="bins")
    carried = carry_over(READ, edited, WITH_SALT)
    assert (carried.passes_share_demand, carried.load_unit) == (True, "bins")
    assert carried.streets[1].attributes == {"Round": "North"}


def read_as(path, crs):
    return io.read_project(path, ReadOptions(crs=crs)).instance


def test_work_follows_the_map_through_a_wrong_coordinate_system_and_back(tmp_path):
    corners = [(500_000 + 100 * step, 5_540_000 + 70 * (step % 2)) for step in range(5)]
    lines = [("LineString", pair, {}) for pair in pairwise(corners)]
    path = geojson(tmp_path / "zigzag.geojson", *lines)
    right, wrong = read_as(path, "EPSG:32633"), read_as(path, "EPSG:32632")
    edited = replace(right, depots=("2", "4"), fleet=Fleet(vehicles=(1, 3), unload_at=("3",)))
    edited = changes.change_streets(edited, [2], closed=True)
    back = carry_over(wrong, carry_over(right, edited, wrong), right)
    assert (back, back.notes) == (edited, right.notes)


def test_a_reading_that_shrinks_the_town_to_a_speck_is_refused(tmp_path):
    lines = [("LineString", [(10, 50), (10.1, 50.1), (10.2, y)], {}) for y in (50, 50.2)]
    path = geojson(tmp_path / "town.geojson", *lines)
    right = read_as(path, None)
    with pytest.raises(InputError, match="Correct or clear the coordinate system"):
        carry_over(right, replace(right, depots=("1", "2")), read_as(path, "EPSG:3857"))


def test_a_depot_far_from_the_new_streets_is_not_moved_in_silence():
    streets = (Street("1", "2", 5), Street("2", "3", 5))
    points = {"1": (10, 50), "2": (10.01, 50), "3": (11, 50)}
    read = Instance(streets, coordinates=points, geographic=True)
    fresh = drawing.delete_streets(read, [1])
    carried = carry_over(read, replace(read, depots=("1", "3")), fresh)
    assert (carried.depots, "1 change of yours" in carried.notes[0]) == (("1",), True)
