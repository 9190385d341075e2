"""The map of one route as it is driven."""

import numpy as np

from hgap.model import Instance, Move, Plan, Street, drive
from hgap.plotting.playback import route_figure, with_vehicle

TOWN = Instance(
    (Street("A", "B", 1), Street("B", "C", 1), Street("C", "Far", 1, required=False)),
    ("A",),
    coordinates={"A": (0, 0), "B": (100, 0), "C": (100, 50), "Far": (9000, 9000)},
)
MOVES = [Move("serve", 0), Move("serve", 1), Move("deadhead", 1, False), Move("deadhead", 0, False)]
PLAN = Plan(TOWN, (drive(TOWN, "A", MOVES),))


def points(trace):
    return [(x, y) for x, y in zip(trace["x"], trace["y"], strict=True) if not np.isnan(x)]


def test_the_map_frames_the_route_and_not_the_network():
    layout = route_figure(PLAN, 0, "")["layout"]
    assert (layout["xaxis"]["range"], layout["yaxis"]["range"]) == ([-8, 108], [-8, 58])


def test_the_vehicle_stands_at_the_end_of_the_line_just_driven():
    trail, now, *_, vehicle = with_vehicle(route_figure(PLAN, 0, ""), PLAN, 0, 1, 1)["data"]
    assert points(trail) == [(0, 0), (100, 0)]
    assert points(now) == [(100, 0), (100, 50)]
    assert points(vehicle) == [(100, 50)]
