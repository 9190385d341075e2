"""Finding what was clicked or ringed."""

from hgap.model import Instance, Street
from hgap.model.picking import junction_at, street_at, streets_in

PLACES = {"A": (0, 0), "B": (100, 0), "C": (100, 100)}
STREETS = (Street("A", "B", 1), Street("A", "B", 1, shape=((50, -80),)), Street("B", "C", 1))
TOWN = Instance(STREETS, coordinates=PLACES)


def test_reach_is_measured_on_the_screen():
    assert junction_at(PLACES, (100, 85), (2, 2)) == "C"
    assert junction_at(PLACES, (100, 85), (2, 1)) is None


def test_a_street_is_picked_along_its_true_shape():
    assert street_at(TOWN, (20, 3), (1, 1)) == 0
    assert street_at(TOWN, (50, -75), (1, 1)) == 1
    assert street_at(TOWN, (50, -25), (1, 1)) is None


def test_a_lasso_takes_the_streets_whose_middle_it_holds():
    assert streets_in(TOWN, [(40, -10), (140, -10), (100, 90)]) == [0, 2]


def test_a_lasso_may_cross_itself():
    assert streets_in(TOWN, [(40, 10), (60, 10), (40, -90), (60, -90)]) == [0, 1]


def test_an_empty_canvas_has_nothing_to_pick():
    empty = Instance(())
    assert junction_at({}, (0, 0), (1, 1)) is street_at(empty, (0, 0), (1, 1)) is None
    assert streets_in(empty, list(PLACES.values())) == []
