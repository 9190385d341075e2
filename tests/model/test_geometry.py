import pytest

from hgap.model import InputError, Instance, Street
from hgap.model.roads.geometry import length, nearest_junction, street_points
from tests.maps import GEOD


@pytest.mark.parametrize(
    "line",
    [
        [(0, 0), (0.05, 0)],
        [(24.9, 60.1), (24.95, 60.15)],
        [(-70.6, -33.4), (-70.6, -33.45)],
        [(179.99, -16.8), (-179.99, -16.79)],
    ],
)
def test_lengths_agree_with_geodesics(line):
    assert length(line, True) == pytest.approx(GEOD.line_length(*zip(*line, strict=True)), abs=0.01)


def test_a_flat_line_is_measured_in_its_own_unit():
    assert length([(0, 0), (3, 4), (3, 10)], False) == 11


def test_the_nearest_junction_is_nearest_on_the_ground():
    # At 70° north, 0.002° east is 76 m and 0.001° north is 112 m.
    places = {"north": (20, 70.001), "east": (20.002, 70)}
    instance = Instance((Street("north", "east", 1),), coordinates=places, geographic=True)
    assert nearest_junction(instance, (20, 70)) == "east"


def test_a_position_cannot_pick_a_junction_without_coordinates():
    with pytest.raises(InputError, match="no coordinates"):
        nearest_junction(Instance((Street("A", "B", 1),)), (0, 0))


def test_a_street_follows_its_bends_in_the_direction_driven():
    street = Street("A", "B", 3, shape=((1, 1), (2, 1)))
    instance = Instance((street,), coordinates={"A": (0, 0), "B": (3, 0)})
    assert street_points(instance, 0) == [(0, 0), (1, 1), (2, 1), (3, 0)]
    assert street_points(instance, 0, forward=False) == [(3, 0), (2, 1), (1, 1), (0, 0)]
