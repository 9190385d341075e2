"""Passes, cycle times and breaks in pictures."""

from dataclasses import replace

import plotly.graph_objects as go

from hgap.model import Fleet, Instance, Move, Plan, Street, drive
from hgap.model.resting import with_breaks
from hgap.plotting.coverage import cycle_limit_map, cycle_map, passes_map
from hgap.plotting.network import street_labels
from hgap.plotting.routes import plan_figure
from hgap.plotting.schedule import timeline_figure
from tests.plotting.test_maps import points, traces

# At 6 km/h, a pass of 1 km takes 10 min.
ROAD = Instance(
    (Street("A", "B", 1000, 1000, priority=1), Street("A", "C", 4000, 4000, priority=2)),
    ("A",),
    fleet=Fleet(
        job="salt", drive_speed=6, passes="2,1=4", cycle="1=45min", breaks="5min@40min-45min"
    ),
    coordinates={"A": (0, 0), "B": (1000, 0), "C": (0, 4000)},
    length_unit="m",
)
MAIN, SIDE = [(0, 0), (1000, 0)], [(0, 0), (0, 4000)]


def there_and_back(street, times):
    moves = [Move("serve", street), Move("serve", street, False)] * times
    return with_breaks(ROAD, drive(ROAD, "A", moves))


PLAN = Plan(ROAD, (there_and_back(0, 2), there_and_back(1, 1)))


def legend(figure):
    go.Figure(figure)
    return {trace["name"]: points(trace) for trace in traces(figure, showlegend=True)}


def test_streets_are_coloured_by_their_passes_and_their_cycles():
    assert legend(passes_map(ROAD)) == {"2 passes": SIDE, "4 passes": MAIN}
    assert legend(cycle_limit_map(ROAD)) == {"No cycle time": SIDE, "Every 45 min": MAIN}
    # The routes are out for 40 min, and for 85 min with the break.
    assert legend(cycle_map(PLAN)) == {"Within 45 min": MAIN, "Within 1 h 30 min": SIDE}


def test_each_of_four_passes_has_a_lane_of_its_own():
    for route in (None, 0):
        lines = traces(plan_figure(PLAN, route=route), mode="lines")[1:]
        lanes = sorted(y for line in lines for x, y in points(line) if x == 1000)
        assert len(set(lanes)) == 4
        assert lanes == [-y for y in reversed(lanes)]


def test_a_break_is_marked_where_and_when_it_is_taken():
    (mark,) = traces(plan_figure(PLAN, route=1), name="Break")
    assert (points(mark), mark["hovertext"]) == ([(0, 4000)], ["Route 2: break, 40 min to 45 min"])
    assert not traces(plan_figure(PLAN, route=0), name="Break")
    bars = {bar["name"]: bar for bar in timeline_figure(PLAN)["data"]}
    assert list(bars) == ["Salting", "Break"]
    assert (bars["Break"]["base"], list(bars["Break"]["x"])) == ([2400], [300])


def test_a_label_follows_the_rate_though_the_streets_stay_the_same():
    for rate in (20, 30):
        town = replace(ROAD, fleet=replace(ROAD.fleet, rate=rate), load_unit="kg")
        assert street_labels(town)[0].endswith(f"4 passes, salt {rate} kg a pass")
