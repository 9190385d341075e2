from dataclasses import replace

from hgap.editing import drawing
from hgap.editing import turn_editing as edit
from hgap.editing.carrying import carry_over
from hgap.model import Fleet, Instance, Street
from hgap.model.roads.turn import Turn

ARMS = {"W": (-100, 0), "N": (0, 100), "E": (100, 0), "S": (0, -100)}
CROSS = Instance(
    tuple(Street(arm, "X", 100) for arm in ARMS), ("W",), coordinates={"X": (0, 0), **ARMS}
)
LEFT, RIGHT = tuple("WXN"), tuple("WXS")


def from_the_west(instance):
    return [(w.path[-1], w.side, w.ban or w.cost) for w in edit.approaches_to(instance, "X")[0]]


def on_the_map(instance, ids, shift=0):
    """With other ids, near 0°, 0°, and moved east by so many degrees."""
    new = dict(zip("XWNES", ids, strict=True))
    return Instance(
        tuple(Street(new[s.tail], new[s.head], s.cost) for s in instance.streets),
        coordinates={new[j]: (x / 1e5 + shift, y / 1e5) for j, (x, y) in CROSS.coordinates.items()},
        geographic=True,
        turns=tuple(Turn(tuple(map(new.get, path)), cost) for path, cost in instance.turns),
        barriers=tuple(map(new.get, instance.barriers)),
    )


def test_exits_run_from_left_to_right_with_every_rules_cost_or_ban():
    fleet = Fleet(right_turn_cost=5, no_u_turns=True)
    instance = replace(CROSS, fleet=fleet, turns=(Turn(LEFT), Turn(RIGHT, 2)))
    assert from_the_west(instance) == [
        ("N", "left", "is not allowed"),
        ("E", "straight", 0),
        ("S", "right", 7),
        ("W", "u-turn", "is a U-turn, where there is another way on"),
    ]
    compass = [edit.comes_from(instance, arc) for arc in edit.approaches_to(instance, "X")]
    assert compass == ["west", "north", "east", "south"]


def test_a_sketch_has_no_left_or_right():
    bare = replace(CROSS, coordinates={})
    for instance in (bare, drawing.with_positions(bare, CROSS.coordinates)):
        assert [side for _, side, _ in from_the_west(instance)] == ["", "", "", "u-turn"]


def test_a_cost_replaces_the_last_and_outlasts_a_ban():
    priced = edit.set_cost(edit.set_cost(CROSS, LEFT, 9), LEFT, 4)
    banned = edit.set_banned(priced, LEFT, True)
    assert banned.turns == (Turn(LEFT, 4), Turn(LEFT))
    assert edit.set_banned(banned, LEFT, True) == banned
    assert edit.set_cost(edit.set_banned(banned, LEFT, False), LEFT, None) == CROSS


def test_a_manoeuvre_belongs_to_the_junctions_that_it_passes():
    turn = Turn(tuple("WXNX"))
    instance = replace(CROSS, turns=(turn, Turn(LEFT)))
    assert [edit.manoeuvres_through(instance, j) for j in "WXN"] == [[], [turn], [turn]]
    assert edit.lift(instance, turn).turns == (Turn(LEFT),)


def test_changes_go_over_to_a_map_with_other_ids_and_the_rest_follows_the_file():
    read = replace(CROSS, turns=(Turn(LEFT), Turn(tuple("NXS"))), barriers=("N", "S"))
    edited = edit.set_cost(edit.set_banned(read, LEFT, False), RIGHT, 3)
    edited = edit.set_barrier(edit.set_barrier(edited, "N", False), "E", True)
    fresh = replace(CROSS, turns=(Turn(LEFT), Turn(tuple("EXW"))), barriers=("N", "W"))
    before = on_the_map(read, "12345"), on_the_map(edited, "12345")
    carried = carry_over(*before, on_the_map(fresh, "xwnes", shift=1e-5))
    assert carried.turns == (Turn(tuple("exw")), Turn(tuple("wxs"), 3))
    assert (carried.barriers, carried.notes) == (("w", "e"), ())
    # 44 m away, they are other junctions.
    elsewhere = on_the_map(fresh, "xwnes", shift=4e-4)
    carried = carry_over(*before, elsewhere)
    assert (carried.turns, carried.barriers) == (elsewhere.turns, elsewhere.barriers)
    assert "4 changes of yours could not be carried over" in carried.notes[0]


def test_cutting_a_street_lifts_no_ban_and_deleting_one_takes_its_bans():
    read = replace(CROSS, turns=(Turn(LEFT),), barriers=("N",))
    assert carry_over(read, drawing.split_street(read, 0, (-50, 0))[0], read).turns == read.turns
    carried = carry_over(read, drawing.delete_streets(read, [1]), read)
    assert (carried.turns, carried.barriers) == ((), ())
