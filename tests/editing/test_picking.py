"""Finding what was clicked or ringed."""

from math import nan

from hgap.editing.picking import inside, junction_at, place_at, street_at

PLACES = {"A": (0, 0), "B": (100, 0), "C": (100, 100)}
GAP = (nan, nan)
LINES = [(0, 0), (100, 0), GAP, (0, 0), (50, -80), (100, 0), GAP, (0, 100), (100, 100), GAP]
MIDDLES = [(50, 0), (50, -80), (100, 50)]


def test_reach_is_measured_on_the_screen():
    assert junction_at(PLACES, (100, 85), (2, 2)) == "C"
    assert junction_at(PLACES, (100, 85), (2, 1)) is None


def test_a_marker_wins_over_a_nearer_junction_under_it():
    assert place_at(PLACES, ["B"], (30, 0), (10, 10)) == "B"
    assert place_at(PLACES, ["B"], (30, 0), (1, 1)) == "A"


def test_a_street_is_picked_anywhere_along_its_line():
    assert street_at(LINES, (20, 3), (1, 1)) == 0
    assert street_at(LINES, (75, -45), (1, 1)) == 1
    assert street_at(LINES, (105, 100), (1, 1)) == 2


def test_nothing_lies_between_one_street_and_the_next():
    assert street_at(LINES, (50, 50), (1, 1)) is None


def test_a_lasso_takes_what_it_holds():
    assert inside(MIDDLES, [(40, -10), (140, -10), (100, 90)]) == [0, 2]


def test_a_lasso_may_cross_itself():
    assert inside(MIDDLES, [(40, 10), (60, 10), (40, -90), (60, -90)]) == [0, 1]


def test_an_empty_canvas_has_nothing_to_pick():
    assert junction_at({}, (0, 0), (1, 1)) is street_at([], (0, 0), (1, 1)) is None
    assert inside([], list(PLACES.values())) == []
