"""Stops and points through every edit. The answers are worked out on a plan of four streets."""

import random
import re
from dataclasses import replace

import pytest

from hgap.editing import changes, drawing, stops
from hgap.editing.carrying import carry_over
from hgap.editing.kerb_places import KerbPlace, beside
from hgap.editing.stops import StopIndex
from hgap.model import Fleet, InputError, Instance, Street
from hgap.model.fleet.sites import Site
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import turned, with_stops
from hgap.model.stops import NO_STREET, all_stops, count_of, unserved

#  D --- Back --- C
#                 | Side
#  A --- Main --- B ------- Long ------- E
AS_READ = Instance(
    (
        Street("A", "B", 100, 100, name="Main", source="row 2"),
        Street("B", "C", 40, 40, name="Side", source="row 3"),
        Street("C", "D", 100, 100, name="Back", source="row 4"),
        Street("B", "E", 300, 300, name="Long", source="row 5"),
    ),
    ("A",),
    coordinates={"A": (0, 0), "B": (100, 0), "C": (100, 40), "D": (0, 40), "E": (400, 0)},
)
ONE = Stop(number=1, position=(20, 10), along=0.2, side="left", demand=10, demands={"volume": 1})
TWO = Stop(number=2, position=(60, -30), along=0.6, side="right", demand=5)
THREE = Stop(number=3, position=(370, 5), along=0.9, side="left", demand=2)
TIP = Site("E", 30, latest=900)
TOWN = replace(
    AS_READ,
    streets=tuple(
        with_stops(replace(street, demand=0, required=bool(held)), held)
        for street, held in zip(AS_READ.streets, ([ONE, TWO], [], [], [THREE]), strict=True)
    ),
    stops=(Stop(number=1, name="School", listed=True, at="D", demand=7),),
    fleet=Fleet(sites=(TIP,)),
    capacities={"volume": 9},
    load_units={"volume": "m3"},
)
FIRST, THIRD, SCHOOL = StopIndex(0, 0), StopIndex(3, 0), StopIndex(NO_STREET, 0)


def places(instance):
    """Each stop's street or junction, its share along it and its kerb."""
    return {
        s.title: (s.at if i == NO_STREET else instance.streets[i].name, round(s.along, 6), s.side)
        for i, s in all_stops(instance)
    }


def work(instance):
    return [(street.required, street.demand) for street in instance.streets]


def test_a_point_is_found_beside_a_bent_line():
    line = [(0, 0), (10, 0), (10, 10)]
    assert beside(line, (5, 2), False) == (0.25, "left")
    assert beside(line, (13, 5), False) == (0.75, "right")


def test_a_street_is_required_from_its_first_stop_to_its_last():
    moved = stops.move_stops(TOWN, {THIRD: KerbPlace(2, 0.3, "right")})
    assert places(moved)["stop 3"] == ("Back", 0.3, "right")
    assert work(moved) == [(True, 15), (False, 0), (True, 2), (False, 0)]
    assert moved.streets[2].stops[0].position == THREE.position
    assert moved.streets[0] is TOWN.streets[0]


def test_a_stop_takes_its_day_to_a_street_that_has_none():
    town = changes.change_streets(TOWN, [3], days="Tue", route="7")
    back = stops.move_stops(town, {THIRD: KerbPlace(2, 0.3, "right")}).streets[2]
    main = stops.move_stops(town, {THIRD: KerbPlace(0, 0.3, "right")}).streets[0]
    assert (back.days, back.route, main.days, main.route) == ("Tue", "7", "", "")


def test_a_street_with_work_by_kerb_stays_required_without_its_stops():
    town = changes.change_streets(TOWN, [3], demand_left=4)
    assert work(stops.remove_stop(town, THIRD))[3] == (True, 0)


def test_a_streets_own_demand_does_not_give_way_in_silence():
    town = changes.change_streets(TOWN, [2], required=True, demand=50)
    moved = stops.move_stops(town, {THIRD: KerbPlace(2, 0.3, "right")})
    assert moved.notes == ("Back (row 4) now has the demand of its stops, and not its own 50.",)


def test_nothing_is_put_on_a_closed_street():
    town = changes.change_streets(TOWN, [2], closed=True)
    with pytest.raises(InputError, match=r"Back \(row 4\) is closed"):
        stops.move_stops(town, {THIRD: KerbPlace(2, 0.3, "right")})


def test_a_stop_that_is_switched_off_is_kept_and_named():
    off = stops.change_stop(TOWN, THIRD, required=False)
    assert work(off)[3] == (False, 0)
    assert [one.stop.number for one in unserved(off)] == [3]
    assert stops.change_stop(off, THIRD, required=True) == TOWN


def test_hours_make_a_point_whose_load_leaves_its_street():
    timed = stops.change_stop(TOWN, FIRST, latest=500)
    assert work(timed)[0] == (True, 5)
    assert [point.title for point in timed.points] == ["School", "stop 1"]


def test_a_point_is_added_and_removed():
    added, index = stops.add_point(TOWN, KerbPlace(1, 0.25, "left"), demand=3)
    assert places(added)["point 2"] == ("Side", 0.25, "left")
    assert work(added) == work(TOWN)
    assert stops.remove_stop(added, index) == TOWN
    assert stops.add_point(TOWN, "C")[0].points[1].at == "C"


def test_turning_a_street_leaves_its_stops_where_they_lie():
    assert places(changes.reverse_streets(TOWN, [0]))["stop 1"] == ("Main", 0.8, "right")


def test_a_split_gives_each_stop_to_its_piece_and_shares_the_rest():
    town = changes.change_streets(TOWN, [0], demand_left=10, demands={"volume": 5})
    first, *_, second = drawing.split_street(town, 0, (40, 0))[0].streets
    assert [(s.number, s.along) for s in first.stops] == [(1, 0.5)]
    assert [(s.number, round(s.along, 6)) for s in second.stops] == [(2, 0.333333)]
    assert (first.demand, first.demand_left, first.demands) == (10, 4, (("volume", 2),))
    assert (second.demand, second.demand_left, second.demands) == (5, 6, (("volume", 3),))


def test_a_piece_with_no_stop_is_only_driven():
    assert work(drawing.split_street(TOWN, 3, (200, 0))[0])[3:] == [(False, 0), (True, 2)]


def vague_town():
    """A stop known only by its street's name, on a street that was then cut at a third."""
    town = stops.change_stop(TOWN, THIRD, position=None, along=0.5, side="", demand=9)
    return drawing.split_street(town, 3, (200, 0))[0]


def test_a_stop_that_may_lie_anywhere_on_its_street_is_shared_by_the_pieces():
    town = vague_town()
    assert work(town)[3:] == [(True, 3), (True, 6)]
    assert count_of(stop for _, stop in all_stops(town)) == 4
    assert work(stops.change_stop(town, THIRD, demand=30))[3:] == [(True, 10), (True, 20)]
    moved = stops.move_stops(town, {StopIndex(4, 0): KerbPlace(1, 0.1, "left")})
    assert work(moved)[1:] == [(True, 9), (False, 0), (False, 0), (False, 0)]
    (share,) = drawing.delete_streets(town, [3]).streets[3].stops
    assert (share.demand, share.continued) == (9, False)


def test_the_stops_of_a_deleted_street_go_close_by_or_are_kept_on_none():
    town = changes.place_depots(TOWN, ["B"])
    town = drawing.delete_streets(changes.change_streets(town, [1], closed=True), [0, 3])
    # Back runs west, so a house to its south is on its left. The others are over 35 away.
    assert places(town)["stop 1"] == ("Back", 0.8, "left")
    assert work(town)[1] == (True, 10)
    assert [stop.number for stop in town.stops if not stop.at] == [2, 3]
    moved, left = town.notes
    assert re.match(r"Moved to a street close by.*: Stop 1\.", moved)
    assert re.match(r"Left on no street.* 2 stops \(a load of 7\): Stop 2, Stop 3\.", left)


def test_stops_that_were_not_chosen_do_not_become_work_by_a_deletion():
    town = drawing.delete_streets(changes.change_streets(TOWN, [0], required=False), [0])
    assert work(town) == [(False, 0), (False, 0), (True, 2)]


def test_points_and_sites_follow_a_junction_that_is_merged():
    town = drawing.merge_junctions(drawing.merge_junctions(TOWN, "D", "A"), "E", "C")
    assert town.points[0].at == "A"
    assert (town.fleet.sites, town.fleet.unload_at) == ((TIP._replace(site="C"),), ("C",))


def test_a_deleted_junction_takes_its_site_but_not_its_point():
    town = drawing.delete_junctions(TOWN, ["D", "E"])
    assert (town.fleet.sites, town.fleet.unload_at) == ((), ())
    assert places(town)["School"] == ("", 0.5, "")
    assert town.stops[-1].position == (0, 40)


def test_a_street_drawn_among_stops_is_only_driven():
    assert work(drawing.add_street(TOWN, "A", "D"))[-1] == (False, 0)


def test_no_run_of_edits_loses_a_stop_or_its_load():
    chance = random.Random(1)
    for _ in range(40):
        town = vague_town()
        for _ in range(6):
            if len(town.streets) < 2:
                break
            street = chance.randrange(len(town.streets))
            one, other = chance.sample(list(town.junctions), 2)
            spot = chance.uniform(0, 300), chance.uniform(-20, 60)
            stop = chance.choice([index for index, _ in stops.indexed_stops(town)])
            edit, *arguments = chance.choice(
                [
                    (lambda *given: drawing.split_street(*given)[0], street, spot),
                    (drawing.delete_streets, [street]),
                    (drawing.delete_junctions, [one]),
                    (drawing.merge_junctions, one, other),
                    (drawing.move_junction, one, spot),
                    (changes.reverse_streets, [street]),
                    (stops.move_stops, {stop: KerbPlace(street, 0.4, "left")}),
                ]
            )
            town = edit(town, *arguments)
            held = [stop for _, stop in all_stops(town)]
            assert count_of(held) == 4
            assert sum(stop.demand for stop in held) == pytest.approx(31)


def test_stops_that_the_planner_brought_and_moved_outlast_a_new_reading():
    edited = stops.move_stops(TOWN, {FIRST: KerbPlace(2, 0.8, "left")})
    main, side, back, long = AS_READ.streets
    fresh = replace(AS_READ, streets=(Street("A", "D", 40, 40), long, turned(back), side, main))
    carried = carry_over(AS_READ, edited, fresh)
    assert places(carried) == places(edited) | {"stop 1": ("Back", 0.2, "right")}
    assert work(carried) == [(False, 0), (True, 2), (True, 10), (False, 0), (True, 5)]
    assert (carried.fleet.sites, carried.capacities) == ((TIP,), (("volume", 9),))
    assert (carried.load_units, carried.notes) == ({"volume": "m3"}, ())


def test_stops_find_their_kerbs_on_streets_that_a_new_reading_cuts_differently():
    edited = stops.change_stop(TOWN, FIRST, side="right")
    carried = carry_over(AS_READ, edited, drawing.split_street(AS_READ, 0, (40, 0))[0])
    assert places(carried)["stop 1"] == ("Main", 0.5, "right")
    assert places(carried)["stop 2"] == ("Main", 0.3333, "right")
    assert work(carried) == [(True, 10), (False, 0), (False, 0), (True, 2), (True, 5)]


def test_a_files_own_stops_are_read_anew_but_for_those_that_the_planner_changed():
    edited = stops.remove_stop(stops.move_stops(TOWN, {FIRST: KerbPlace(2, 0.8, "left")}), SCHOOL)
    fresh = stops.change_stop(stops.change_stop(TOWN, THIRD, demand=20), FIRST, demand=99)
    carried = carry_over(TOWN, edited, fresh)
    assert work(carried) == [(True, 5), (False, 0), (True, 10), (True, 20)]
    assert not carried.points


def test_a_street_whose_stops_were_not_chosen_stays_so_after_a_new_reading():
    edited = changes.change_streets(TOWN, [3], required=False)
    assert carry_over(AS_READ, edited, AS_READ).streets == edited.streets


def test_a_demand_by_kerb_keeps_its_kerb_on_a_street_that_is_read_the_other_way():
    edited = changes.change_streets(AS_READ, [0], demand_left=3)
    fresh = changes.reverse_streets(AS_READ, [0])
    main = carry_over(AS_READ, edited, fresh).streets[0]
    assert (main.tail, main.demand_left, main.demand_right) == ("B", 0, 3)
