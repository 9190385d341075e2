"""The same steps in a better order. Junctions are letters, and a walk is written as they come."""

from dataclasses import replace
from itertools import pairwise

import pytest

from benchmarks.runs import Runs, runs_of
from hgap.editing.changes import change_streets
from hgap.editing.finishing import finished
from hgap.model import Fleet, Instance, Plan, Street, check
from hgap.model.preferences import Preferences
from hgap.model.roads.turn import Turn
from tests.editing.walks import path_of, walk

# A lane from the depot A to B, and a block B-C-D, of which B-C is driven three times.
BLOCK = Instance(tuple(Street(a, b, 1, 1) for a, b in ("AB", "BC", "CD", "DB")), ("A",))
ROUND = "ABCbcDBa"
COMPACT = Preferences(territories=True, smooth_turns=True)


def road(junctions, passes, name="Main Street"):
    return tuple(Street(a, b, 1, 1, passes=passes, name=name) for a, b in pairwise(junctions))


def finish(instance, path, preferences=Preferences()):  # noqa: B008
    before = Plan(instance, (walk(instance, path),))
    after = finished(before, preferences)
    assert check(after) <= check(before)
    return path_of(after.routes[0])


def test_a_loop_is_driven_the_other_way_round_to_spare_a_u_turn():
    # Two of the three passes of B-C must still follow one another.
    better = finish(BLOCK, ROUND)
    assert (walk(BLOCK, ROUND).u_turns, walk(BLOCK, better).u_turns) == (2, 1)


def test_a_one_way_street_is_never_reversed():
    assert finish(change_streets(BLOCK, [2], one_way=True), ROUND).upper() == ROUND.upper()


def test_a_pass_keeps_its_direction_where_another_route_has_the_other():
    instance = replace(BLOCK, fleet=Fleet(both_sides=True), capacity=4)
    plan = Plan(instance, (walk(instance, ROUND), walk(instance, "AbDCBA")))
    assert check(finished(plan, Preferences())) == 12


@pytest.mark.parametrize(("is_late", "u_turns"), [(False, 1), (True, 2)])
def test_a_plan_that_is_late_is_handed_over_as_it_is(is_late, u_turns):
    plan = finished(Plan(BLOCK, (walk(BLOCK, ROUND),)), Preferences(), lambda: is_late)
    assert (check(plan), plan.routes[0].u_turns) == (7, u_turns)


@pytest.mark.parametrize("preferences", [Preferences(), COMPACT])
@pytest.mark.parametrize("passes", [4, 6])
@pytest.mark.parametrize("name", ["Main Street", ""])
def test_a_straight_road_of_ten_blocks_takes_one_run_for_each_lane(name, passes, preferences):
    junctions = "ABCDEFGHIJK"
    instance = Instance(road(junctions, passes, name), ("A",))
    out = "".join(b + (a + b) * (passes // 2 - 1) for a, b in pairwise(junctions))
    there_and_back = junctions[1:] + junctions[-2::-1]
    block_by_block = "A" + out + junctions[-2::-1]
    assert finish(instance, block_by_block, preferences) == "A" + there_and_back * (passes // 2)


def test_an_odd_lane_is_served_in_one_run_and_the_way_home_is_all_deadhead():
    instance = Instance(road("ABCD", 3), ("A",))
    assert finish(instance, "ABABCBCDCDcba") == "ABCDCBABCDcba"


@pytest.mark.parametrize("known_by", ["name", "position"])
def test_a_crossing_is_driven_straight_over(known_by):
    # W-X-E crosses N-X-S. Lanes that need no service join E to N, and S to W.
    names = ("Main Street", "Side Street") if known_by == "name" else ("", "")
    lanes = tuple(Street(a, b, 1, required=False) for a, b in ("EN", "SW"))
    places = {"X": (0, 0), "W": (-1, 0), "E": (1, 0), "N": (0, 1), "S": (0, -1)}
    instance = Instance(
        road("WXE", 2, names[0]) + road("NXS", 2, names[1]) + lanes,
        ("W",),
        coordinates=places if known_by == "position" else {},
    )
    path = finish(instance, "WXNeXSXEnXW")
    assert {path[i - 1 : i + 2].upper() for i, at in enumerate(path) if at == "X"} >= {"NXS", "SXN"}


FOUR_LANES = Instance(road("ABC", 4), ("A",))
IN_RUNS = "ABCBABCBA"


def test_a_street_that_is_due_is_not_put_off():
    # The last pass of B-C ends at 5 if that block is done first, and at 7 in long runs.
    early = change_streets(FOUR_LANES, [1], latest=5)
    assert finish(early, "ABCBCBABA") == "ABCBCBABA"
    assert finish(change_streets(FOUR_LANES, [1], latest=7), "ABCBCBABA") == IN_RUNS


def test_the_rest_of_a_road_is_driven_in_runs_beside_a_block_that_is_due():
    instance = change_streets(Instance(road("ABCDE", 4), ("A",)), [3], latest=7)
    assert finish(instance, "ABCDEDEDCDCBCBABA") == "ABCDEDEDCBABCDCBA"


def test_a_priority_that_comes_first_is_finished_no_later():
    ranked = change_streets(FOUR_LANES, [1], priority=1)
    first = replace(ranked, fleet=Fleet(objective="priority", vehicles=(1,)))
    assert finish(first, "ABCBCBABA") == "ABCBCBABA"
    assert finish(ranked, "ABCBCBABA") == IN_RUNS


def test_a_banned_or_dearer_turn_is_not_made():
    # By way of the side street, B-C is reached with no turn into it from A-B.
    streets = (*road("ABC", 4), *road("BD", 2, "Side Street"))
    path = "ABDBCBCBABA"
    free = Instance(streets, ("A",))
    assert "ABC" in finish(free, path)
    for turn in (Turn(("A", "B", "C")), Turn(("A", "B", "C"), 1)):
        assert "ABC" not in finish(replace(free, turns=(turn,)), path)


def test_a_listed_manoeuvre_is_not_entered():
    instance = Instance(road("ABCDE", 4), ("A",), turns=(Turn(("A", "B", "C", "D")),))
    path = "ABABCBCDCDEDEDCBA"
    assert "ABCD" in finish(replace(instance, turns=()), path)
    assert "ABCD" not in (better := finish(instance, path))
    assert walk(instance, better).u_turns < walk(instance, path).u_turns


def test_no_pass_moves_past_a_refill():
    instance = replace(FOUR_LANES, capacity=6, fleet=Fleet(unload_at=("A",)))
    assert finish(instance, "ABA+BCBCBA+") == "ABA+BCBCBA+"


def test_a_break_is_placed_again_among_the_runs():
    instance = replace(FOUR_LANES, fleet=Fleet(breaks=("2@4-4",)))
    assert finish(instance, "ABABC.BCBA") == "ABCBA.BCBA"


def test_the_benchmark_measures_runs_as_they_are_counted_by_hand():
    # Six runs serve the eight passes, and two of the five U-turns are at B.
    by_blocks = Plan(FOUR_LANES, (walk(FOUR_LANES, "ABABCBCBA"),))
    assert runs_of(by_blocks) == Runs(0, 2, 2, 8 / 6, 8 / 6)
    shared = Plan(FOUR_LANES, (walk(FOUR_LANES, "ABCBCBA"), walk(FOUR_LANES, "ABA")))
    assert runs_of(shared).split == 0.5
