import pytest

from hgap.model import Instance, Street
from hgap.ui.places import _placed

SPOTS = {"A": (-84.5, 38.1), "B": (-84.501, 38.1)}
LANE = Instance((Street("A", "B", 88),), coordinates=SPOTS, geographic=True)


@pytest.mark.parametrize("typed", ["@38.1,-84.501", "38.1,-84.501", " 38.10001, -84.50099 "])
def test_a_position_is_taken_as_a_web_map_copies_it(typed):
    assert _placed(LANE, [typed], are_sites=False) == ["B"]
