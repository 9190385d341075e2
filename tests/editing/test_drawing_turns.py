from math import inf

from hgap import Instance, Street
from hgap.editing.drawing import delete_junctions, delete_streets, merge_junctions, split_street

POINTS = {"A": (0, 0), "B": (10, 0), "C": (20, 0), "D": (30, 0), "E": (40, 0)}


def network(streets, *bans, barriers=()):
    streets = [Street(*s, 10) if isinstance(s, str) else s for s in streets]
    turns = [(tuple(path), inf) for path in bans]
    return Instance(streets, coordinates=POINTS, turns=turns, barriers=barriers)


def banned(instance):
    return {"".join(turn.path) for turn in instance.turns}


def test_a_split_keeps_the_leg_at_the_via_and_all_of_a_via_street():
    lane = network(["AB", "BC", "CD"], "ABC", "BCD", "ABCD", "BCB", barriers=["B"])
    split, _ = split_street(lane, 1, (15, 0))
    assert banned(split) == {"AB1", "1CD", "AB1CD", "1C1"}
    assert split.barriers == ("B",)


def test_a_split_beside_a_parallel_street_keeps_the_ban_from_one_to_the_other():
    split, _ = split_street(network(["AB", "BA"], "ABA"), 0, (5, 0))
    assert banned(split) == {"ABA", "1BA", "AB1", "1B1"}


def test_a_merge_drops_the_leg_that_shrinks_to_nothing():
    lane = network(["AB", "BC", "CD", "DD"], "ABCD", "ABC", "CDD", barriers=["B", "C"])
    merged = merge_junctions(lane, "B", "C")
    assert banned(merged) == {"ACD", "CDD"}
    assert merged.barriers == ("C",)


def test_a_merge_keeps_a_leg_that_becomes_a_loop():
    bent = Street("B", "C", 14, shape=((15, 5),))
    assert banned(merge_junctions(network(["AB", bent, "CD"], "ABCD"), "B", "C")) == {"ACCD"}


def test_turns_and_barriers_go_with_their_streets():
    lane = network(["AB", "BC", "CD", "DE"], "ABC", "CDE", barriers=["A", "D"])
    for less in (delete_streets(lane, [0]), delete_junctions(lane, ["A"])):
        assert (banned(less), less.barriers) == ({"CDE"}, ("D",))
